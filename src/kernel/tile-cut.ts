// One tile's geometry, cut from a cell by the tiles' kernel.
import { type Grid, LEVELS, PRIORITIES, type TileAddress, withTileKernel } from './tiles.ts'

/** No more would fit in a tile, and this many take about 25 MB to cut. */
export const MAX_TILE_POINTS = 200_000
/** The least that a cell spends on a point. */
const POINT_BYTES = 3
/** Cutting takes this many times the memory for a point that other jobs do. */
const POINT_WEIGHT = 4
/** The size of `Feature` in assembly/tiles/cut/clip.ts. */
const FEATURE_INTS = 8
const NO_BYTES = new Uint8Array()

export interface CutRequest {
  cell: Uint8Array
  grid: Grid
  tile: TileAddress
  hasLabels: boolean
}

/** Points beyond `level` are left out, and so is whatever has a priority that is not kept. */
export interface Detail {
  level: number
  isKept?: Uint8Array
}

export interface CutFeature {
  key: number
  kind: number
  /** Its place among the commands. */
  start: number
  end: number
}

export interface Cut {
  /** Undefined if there was too much to cut. */
  features?: CutFeature[]
  /** The features' geometry, as MVT has it. */
  commands: Uint8Array
  /** The markers and segments that reach the tile or its buffer. */
  pieces: number
}

export function cutCell({ cell, grid, tile, hasLabels }: CutRequest, { level, isKept }: Detail): Cut {
  const capacity = Math.min(MAX_TILE_POINTS, Math.ceil(cell.length / POINT_BYTES))
  return withTileKernel((kernel) => {
    const { createView, cutTile } = kernel.exports
    const view = createView(grid.world, grid.west, grid.north, ...tile)
    const table = cutTile(
      kernel.put(cell),
      cell.length,
      view,
      level,
      isKept ? kernel.put(isKept) : 0,
      hasLabels,
      capacity,
    )
    const [count, start, pieces] = [kernel.result(0), kernel.result(1), kernel.result(2)]
    const commands = table === 0 || count === 0 ? NO_BYTES : kernel.bytes.slice(start, start + kernel.result(3))
    if (table === 0) return { commands, pieces }
    const { ints } = kernel
    const features: CutFeature[] = []
    for (let at = table / 4; at < table / 4 + count * FEATURE_INTS; at += FEATURE_INTS) {
      if (ints[at + 3] === ints[at + 2]) continue
      features.push({ key: ints[at], kind: ints[at + 1], start: ints[at + 2], end: ints[at + 3] })
    }
    return { features, commands, pieces }
  }, capacity * POINT_WEIGHT)
}

/** Counts the points up to `level` that are in or next to the tile. */
export function surveyCell(
  { cell, grid, tile, hasLabels }: CutRequest,
  level: number,
): { byLevel: Int32Array; byPriority: Int32Array } {
  return withTileKernel((kernel) => {
    const { createView, survey } = kernel.exports
    const view = createView(grid.world, grid.west, grid.north, ...tile)
    const [levels, priorities] = [LEVELS, PRIORITIES].map((length) => kernel.put(new Int32Array(length)))
    survey(kernel.put(cell), cell.length, view, level, hasLabels, levels, priorities)
    return { byLevel: kernel.intsAt(levels, LEVELS).slice(), byPriority: kernel.intsAt(priorities, PRIORITIES).slice() }
  }, cell.length / POINT_BYTES)
}
