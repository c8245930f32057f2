// Shapes in the tiles' kernel, ranked for every zoom, and the selections that are made of them.
import type { Address, Handle } from './exports.ts'
import { type Grid, LEVELS, type TileAddress, type TileKernel } from './tiles.ts'

const BATCH_POINTS = 2048

/** As in a model. */
interface Shapes {
  xy: Float64Array
  ringOffsets: Uint32Array
  partOffsets: Uint32Array
  partKinds: Uint8Array
}

export interface Selection {
  handle: Handle<'selection'>
  /** For each level, the points that are drawn at it. */
  drawn: number[]
  /** Points in the tile or its buffer. The rest only lead there, or go round it. */
  inside: number
  /** A feature's markers count as one. */
  rings: number
}

export interface Ranking {
  /** Four numbers for each: its key, its kind, its first part and its end part. */
  groups: Int32Array
  /** Whether the shapes reach all round the world, so that their two ends may meet. */
  goesRound: boolean
  /** The range of levels in which to start drawing every point. */
  earliest: number
  finest: number
}

/** It lasts as long as the job that loaded it. */
export class TileShapes {
  /** The level from which every point is drawn. */
  readonly wholeLevel: number
  readonly #kernel: TileKernel
  readonly #handle: Handle<'shapes'>
  readonly #counts: Address

  /** `onLoaded` is called once `shapes` is no longer needed. */
  constructor(kernel: TileKernel, shapes: Shapes, grid: Grid, ranking: Ranking, onLoaded: () => void) {
    const { allocate, createPlane, createSource, projectPoints, addPoints, createShapes } = kernel.exports
    const { xy, ringOffsets, partOffsets, partKinds } = shapes
    const { groups, goesRound, earliest, finest } = ranking
    const plane = createPlane(1, 1, grid.west, grid.north, 1, false, false, false, false)
    const source = createSource(plane, kernel.put(ringOffsets), ringOffsets.length - 1)
    const batch = allocate(BATCH_POINTS * 16)
    for (let first = 0; first * 2 < xy.length; first += BATCH_POINTS) {
      const values = xy.subarray(first * 2, (first + BATCH_POINTS) * 2)
      kernel.floats.set(values, batch / 8)
      projectPoints(batch, values.length / 2, grid.world)
      addPoints(source, batch, first, values.length / 2)
    }
    const [offsets, kinds, table] = [partOffsets, partKinds, groups].map((column) => kernel.put(column))
    onLoaded()
    this.#handle = createShapes(
      source,
      offsets,
      kinds,
      table,
      groups.length / 4,
      grid.world,
      goesRound,
      earliest,
      finest,
    )
    this.wholeLevel = kernel.result(0)
    this.#counts = allocate(LEVELS * 4)
    this.#kernel = kernel
  }

  get tilesCrossed(): number {
    return this.#kernel.exports.tilesCrossed(this.#handle)
  }

  /** With copies from `westmost` to `eastmost` worlds east. */
  selectAll(westmost: number, eastmost: number): Handle<'selection'> {
    return this.#kernel.exports.selectAll(this.#handle, westmost, eastmost)
  }

  #select(parent: Handle<'selection'>, tile: TileAddress): Selection {
    const kernel = this.#kernel
    const handle = kernel.exports.select(this.#handle, parent, ...tile, this.#counts)
    const { ints } = kernel
    const drawn: number[] = []
    for (let level = 0, sum = 0; level < LEVELS; level++) {
      sum += ints[this.#counts / 4 + level]
      drawn.push(sum)
    }
    return { handle, drawn, inside: kernel.result(0), rings: kernel.result(1) }
  }

  /** The keys are in WASM memory, and last until the next call. */
  contentsOf({ handle }: Selection): { keys: Int32Array; rings: number; labels: number } {
    const kernel = this.#kernel
    const keys = kernel.scoped(() => kernel.exports.keysIn(this.#handle, handle))
    return { keys: kernel.intsAt(keys, kernel.result(0)), rings: kernel.result(1), labels: kernel.result(2) }
  }

  /**
   * Visits the quadtree from its top, depth first. It goes on below a tile if `visit` gives something, which each of
   * the four tiles there is then given.
   */
  walk<T>(
    all: Handle<'selection'>,
    visit: (tile: TileAddress, selection: Selection, above?: T) => T | undefined,
  ): void {
    const { arenaTop, release } = this.#kernel.exports
    const enter = (tile: TileAddress, parent: Handle<'selection'>, parentPoints: number, above?: T): void => {
      const [z, x, y] = tile
      const mark = arenaTop()
      const selection = this.#select(parent, tile)
      const points = selection.drawn[LEVELS - 1]
      const own = visit(tile, selection, above)
      // Otherwise a shape that is all in one square would be held again at every depth.
      const isWorthKeeping = points <= parentPoints / 2
      if (!isWorthKeeping) release(mark)
      for (let quarter = 0; quarter < 4 && own !== undefined; quarter++) {
        const below: TileAddress = [z + 1, x * 2 + (quarter & 1), y * 2 + (quarter >> 1)]
        if (isWorthKeeping) enter(below, selection.handle, points, own)
        else enter(below, parent, parentPoints || points, own)
      }
      release(mark)
    }
    enter([0, 0, 0], all, 0)
  }

  cellOf({ handle }: Selection, maxLevel: number): Uint8Array {
    const kernel = this.#kernel
    return kernel.scoped(() => {
      const start = kernel.exports.writeCell(this.#handle, handle, maxLevel)
      return kernel.bytes.slice(start, start + kernel.result(0))
    })
  }
}
