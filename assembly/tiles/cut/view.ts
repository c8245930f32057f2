// Where a tile lies on the shapes' grid. Cutting works in fine units, counted from just outside the buffer's corner so
// that a shift rounds them to pixels. A pixel, here, is one of the tile's units. Doubles multiply them exactly.
import { record } from '../../memory'
import { CellReader } from '../cell'
import { BUFFER, EXTENT, LABEL, logarithmOf, MAX_TURNS, outcodeOf, POINT, SIDE } from '../grid'

export const FINE_BITS = 12
export const FINE = 1 << FINE_BITS
/** The middles of the buffer's outermost pixels, where shapes are clipped. */
export const LOW: f64 = FINE / 2
export const HIGH: f64 = LOW + SIDE * FINE

export const PRIORITIES = 512
/** In pixels. Anything smaller is as likely to be thinned out as a marker is. */
const MARKER_SIZE: f64 = 8

@unmanaged
export class View {
  /** Fine units in one of the grid's, and in the width of the world. */
  scale: f64
  world: f64
  /** Where the grid's origin is. */
  originX: f64
  originY: f64
  markerSize: i32

  @inline
  xOf(reader: CellReader): f64 {
    return floor(<f64>reader.x * this.scale + (this.originX + this.world * (reader.turns - MAX_TURNS)))
  }

  @inline
  yOf(reader: CellReader): f64 {
    return floor(<f64>reader.y * this.scale + this.originY)
  }

  /**
   * Thinning keeps the highest. It is a size divided by a random fraction, so large shapes stay, small ones are
   * sampled evenly, and each fares the same in every tile. Markers count one by one.
   */
  priorityOf(reader: CellReader): i32 {
    const isPoint = reader.kind === POINT
    let hash = <u64>reader.key + 1 + (isPoint ? ((<u64>reader.x) << 20) ^ ((<u64>reader.y) << 34) : 0)
    for (let round = 0; round < 2; round++) hash = (hash ^ (hash >> 29)) * 0x9e3779b97f4a7c15
    const rarity = logarithmOf(<f32>4294967296 / (<f32>(hash >> 32) + 1))
    return rarity + (isPoint ? 0 : min(PRIORITIES / 2 - 1, max(0, reader.size - this.markerSize)))
  }
}

export function createView(world: f64, west: f64, north: f64, z: i32, x: i32, y: i32): View {
  const view = record<View>()
  view.world = <f64>(1 << z) * EXTENT * FINE
  view.scale = view.world / world
  view.originX = west * view.scale + (<f64>BUFFER - <f64>x * EXTENT) * FINE + LOW
  view.originY = north * view.scale + (<f64>BUFFER - <f64>y * EXTENT) * FINE + LOW
  view.markerSize = logarithmOf(<f32>((MARKER_SIZE * FINE) / view.scale))
  return view
}

/** @inline */
export function beyond(x: f64, y: f64): i32 {
  return outcodeOf(x, y, LOW, LOW, HIGH, HIGH)
}

/** @inline */
export function isMarker(kind: i32): bool {
  return kind === POINT || kind === LABEL
}

/**
 * A pixel's column and row, in one number.
 * @inline
 */
export function pixelAt(x: i32, y: i32): i32 {
  return ((x >> FINE_BITS) << 16) | (y >> FINE_BITS)
}

/** @inline */
export function columnOf(pixel: i32): i32 {
  return pixel >> 16
}

/** @inline */
export function rowOf(pixel: i32): i32 {
  return pixel & 0xffff
}

/**
 * Whether it is in the tile itself, with `slack` more pixels to the east and south.
 * @inline
 */
export function isInTile(pixel: i32, slack: i32): bool {
  return max(<u32>(columnOf(pixel) - BUFFER), <u32>(rowOf(pixel) - BUFFER)) < <u32>(EXTENT + slack)
}
