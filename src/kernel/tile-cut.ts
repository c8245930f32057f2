// One tile's geometry, cut from a cell by the tiles' kernel.
import { type Grid, type TileAddress, withTileKernel } from './tiles.ts'

/** Polygons with this many segments take about 25 MB to cut. */
const MAX_SEGMENTS = 200_000
/** The least that a cell spends on a point. */
const POINT_BYTES = 3
/** Cutting takes this many times the memory for a point that other jobs do. */
const POINT_WEIGHT = 4
/** A few small rings can make several clumps each. */
const SPARE_SEGMENTS = 4096
/** The size of `Feature` in assembly/tiles/cut/clipped.ts. */
const FEATURE_INTS = 8
const TANGLED = -2
const NO_BYTES = new DataView(new ArrayBuffer(0))
const SLAB_BYTES = 65_536

/** A cut's commands have this many bytes after them, so that they can be copied by whole words. */
export const COPY_OVERRUN = 8

export interface CutRequest {
  cell: Uint8Array
  grid: Grid
  tile: TileAddress
}

/** Sets of kinds have the bit `1 << kind` for each. */
export interface Detail {
  /** The kinds to draw. */
  kinds: number
  /** Points beyond it are left out. */
  level: number
  /** The kinds that have the next two in place of that. */
  thinnedKinds: number
  thinnedLevel: number
  /** What falls in one square of this many units a side is merged. 0 merges nothing. */
  grain: number
  /** Polygons that are too small to draw are added up in blocks of this many units a side. */
  block: number
}

export interface CutFeature {
  key: number
  kind: number
  /** Its place among the commands. */
  start: number
  end: number
}

export interface Trial {
  /** About how many features it has, and how many bytes of geometry: Infinity if there was too much to cut. */
  count: number
  bytes: number
  /** The markers and segments that reach the tile or its buffer. */
  pieces: number
  /** The features that do, drawn or not. */
  reached: number
}

export interface Cut extends Trial {
  features: CutFeature[]
  /** The features' geometry, as MVT has it. */
  commands: DataView
  /** Whether it was crossings that there were too many of. */
  isTangled: boolean
}

/** `maxBytes` is the room for its geometry. */
export function cutCell(request: CutRequest, detail: Detail, maxBytes: number): Cut {
  return run(request, detail, maxBytes, false)
}

/** Only clips, which is several times quicker for polygons. */
export function tryCell(request: CutRequest, detail: Detail, maxBytes: number): Trial {
  return run(request, detail, maxBytes, true)
}

let slab = new ArrayBuffer(0)
let slabBytes = new Uint8Array(slab)
let slabUsed = 0

/** Small copies share a buffer, as making one takes longer than cutting a small tile. */
function copyOf(bytes: Uint8Array): DataView {
  if (bytes.length > SLAB_BYTES / 4) return new DataView(bytes.slice().buffer)
  if (slabUsed + bytes.length > slabBytes.length) {
    slab = new ArrayBuffer(SLAB_BYTES)
    slabBytes = new Uint8Array(slab)
    slabUsed = 0
  }
  slabBytes.set(bytes, slabUsed)
  slabUsed += bytes.length
  return new DataView(slab, slabUsed - bytes.length, bytes.length)
}

function run({ cell, grid, tile }: CutRequest, detail: Detail, maxBytes: number, isTrial: boolean): Cut {
  const capacity = Math.min(MAX_SEGMENTS, Math.ceil(cell.length / POINT_BYTES) * 2 + SPARE_SEGMENTS)
  return withTileKernel((kernel) => {
    const { createView, createDetail, cutTile } = kernel.exports
    const { kinds, level, thinnedKinds, thinnedLevel, grain, block } = detail
    const table = cutTile(
      kernel.put(cell),
      cell.length,
      createView(grid.world, grid.west, grid.north, tile[0], tile[1], tile[2]),
      createDetail(kinds, level, thinnedKinds, thinnedLevel, grain, block),
      maxBytes,
      capacity,
      isTrial,
    )
    const [count, start, length] = [kernel.result(0), kernel.result(1), kernel.result(3)]
    const hasCommands = length > 0 && !isTrial
    const { ints } = kernel
    const features: CutFeature[] = []
    for (let at = table / 4; hasCommands && at < table / 4 + count * FEATURE_INTS; at += FEATURE_INTS) {
      if (ints[at + 3] === ints[at + 2]) continue
      features.push({ key: ints[at], kind: ints[at + 1], start: ints[at + 2], end: ints[at + 3] })
    }
    return {
      count,
      bytes: length < 0 ? Infinity : length,
      pieces: kernel.result(2),
      reached: kernel.result(4),
      features,
      commands: hasCommands ? copyOf(kernel.bytes.subarray(start, start + length + COPY_OVERRUN)) : NO_BYTES,
      isTangled: length === TANGLED,
    }
  }, capacity * POINT_WEIGHT)
}
