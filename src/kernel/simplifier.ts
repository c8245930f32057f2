import { CHAIN_FIELD, CHAIN_WORDS, type ChainTable } from './chain-table.ts'
import type { Address } from './exports.ts'
import type { Kernel } from './kernel.ts'
import type { Box, Source } from './source.ts'

const BATCH_POINTS = 2048
/** Mirrors Outcome in assembly/fit/untangle.ts. */
const CROSSED = 1

/** The escaped length of each of the 64 polyline characters, or what every point costs in a format of plain numbers. */
export type PointPrice = Uint8Array | number

export interface Simplified {
  /** All chains' vertices, as longitude and latitude. */
  xy: Float64Array
  offsets: Int32Array
  /** Whether crossings that the source did not have remain. */
  isCrossed: boolean
}

/** Simplifies one set of chains of a source, as often as wanted. Make it within `kernel.scoped`, one at a time. */
export class Simplifier {
  readonly #kernel: Kernel
  readonly #count: number
  readonly #table: Address
  #outcomes: Address = 0
  #hasVertices = false
  readonly #nudges: boolean

  constructor({ kernel, plane }: Source, table: ChainTable, movableArea?: Box) {
    const { exports } = kernel
    this.#kernel = kernel
    this.#count = table.endRef.length
    this.#table = exports.allocate(this.#count * CHAIN_WORDS * 4)
    for (const field of ['endRef', 'flags', 'minSegments', 'ringTags', 'weight'] as const)
      this.#setColumn(field, table[field])
    this.setMinPrices(new Float32Array(this.#count))
    exports.setChains(this.#table, this.#count, kernel.put(table.refs))
    this.#nudges = !!movableArea
    const [west, south] = plane.box
    exports.allowMoves(...(movableArea ?? [west, south, west, south]))
  }

  /** Keeps every chain within a distance of its source. */
  within(tolerance: number): Simplified {
    this.#kernel.exports.keepWithin(tolerance)
    return this.#finish(() => this.#kernel.exports.untangle(tolerance, true))
  }

  /** Prepares for `choose`, with about so many points to choose from. */
  rateShortcuts(candidates: number, pointPrice: PointPrice): void {
    const kernel = this.#kernel
    if (typeof pointPrice === 'number') kernel.exports.setPrices(0, pointPrice)
    else kernel.exports.setPrices(kernel.put(pointPrice), 0)
    kernel.exports.rateShortcuts(candidates, this.#nudges)
    kernel.exports.beginChoosing()
    this.#outcomes = kernel.exports.allocate(this.#count * 24)
  }

  setMinPrices(prices: Float32Array): void {
    this.#setColumn('minPrice', prices)
  }

  /**
   * Chooses the points worth their characters at a price.
   * Gives each chain's error, characters and segments in turn, as a view that holds until the next call of any method.
   */
  choose(price: number): Float64Array {
    this.#kernel.exports.choosePaths(price, this.#outcomes)
    return this.#kernel.floatsAt(this.#outcomes, this.#count * 3)
  }

  /** Draws the latest choice, which was made at `price`. */
  drawChosen(price: number, mayAddVertices: boolean): Simplified {
    const { exports } = this.#kernel
    exports.keepChosen()
    return this.#finish(() => {
      if (this.#nudges) exports.nudgeVertices(price)
      return exports.untangle(Infinity, mayAddVertices)
    })
  }

  #finish(improve: () => number): Simplified {
    const kernel = this.#kernel
    const { allocate, beginVertices, countKept, updateVertices, vertexLayout, readVertices } = kernel.exports
    if (!this.#hasVertices) kernel.exports.noteContainment()
    // One drawing is much like the last, so only what changed is nudged and checked again.
    if (!this.#hasVertices || !updateVertices()) {
      beginVertices(countKept())
      updateVertices()
    }
    this.#hasVertices = true
    return kernel.scoped(() => {
      const isCrossed = improve() === CROSSED
      const offsets = kernel.intsAt(vertexLayout(), this.#count + 1).slice()
      const total = offsets[this.#count]
      const xy = new Float64Array(total * 2)
      const batch = allocate(BATCH_POINTS * 16)
      for (let first = 0; first < total; first += BATCH_POINTS) {
        const count = Math.min(BATCH_POINTS, total - first)
        readVertices(first, count, batch)
        xy.set(kernel.floatsAt(batch, count * 2), first * 2)
      }
      return { xy, offsets, isCrossed }
    })
  }

  #setColumn(field: keyof typeof CHAIN_FIELD, values: Int32Array | Float32Array): void {
    const bits = new Int32Array(values.buffer, values.byteOffset, values.length)
    const { ints } = this.#kernel
    for (let chain = 0; chain < bits.length; chain++)
      ints[this.#table / 4 + chain * CHAIN_WORDS + CHAIN_FIELD[field]] = bits[chain]
  }
}
