// Where a tile lies on the shapes' grid. Cutting works in fine units, counted from just outside the buffer's corner so
// that a shift rounds them to pixels. A pixel, here, is one of the tile's units. Doubles multiply them exactly.
import { record, Slice, slice } from '../../memory'
import { BUFFER, EXTENT, LABEL, MAX_TURNS, outcodeOf, POINT, SIDE } from '../grid'

export const FINE_BITS = 12
export const FINE = 1 << FINE_BITS
/** The middles of the buffer's outermost pixels, where shapes are clipped. */
export const LOW: f64 = FINE / 2
export const HIGH: f64 = LOW + SIDE * FINE

@unmanaged
export class View {
  /** Fine units in one of the grid's, and in the width of the world. */
  scale: f64
  world: f64
  /** Where the grid's origin is. */
  originX: f64
  originY: f64
  /** The buffer's corner, in pixels from the world's. */
  column: f64
  row: f64
  /** For each count of turns. A box that is greater in any lane is beyond that side of the buffer. */
  limits: Slice<v128>

  @inline
  originOf(turns: i32): f64 {
    return this.originX + this.world * (turns - MAX_TURNS)
  }

  @inline
  fine(value: i32, origin: f64): f64 {
    return floor(<f64>value * this.scale + origin)
  }
}

export function createView(world: f64, west: f64, north: f64, z: i32, x: i32, y: i32): View {
  const view = record<View>()
  view.world = <f64>(1 << z) * EXTENT * FINE
  view.scale = view.world / world
  view.originX = west * view.scale + (<f64>BUFFER - <f64>x * EXTENT) * FINE + LOW
  view.originY = north * view.scale + (<f64>BUFFER - <f64>y * EXTENT) * FINE + LOW
  view.column = <f64>x * EXTENT - BUFFER
  view.row = <f64>y * EXTENT - BUFFER
  view.limits = slice<v128>(MAX_TURNS * 2 + 1)
  // The world is a power of two, so this is exact.
  const inverse = 1 / view.scale
  for (let turns = 0; turns <= MAX_TURNS * 2; turns++) {
    view.limits[turns] = i32x4(
      <i32>((HIGH + 1 - view.originOf(turns)) * inverse + 1),
      <i32>((HIGH + 1 - view.originY) * inverse + 1),
      <i32>((view.originOf(turns) - LOW) * inverse + 1),
      <i32>((view.originY - LOW) * inverse + 1),
    )
  }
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
