// Chains in the kernel, from the points that they keep to the vertices that they end up with.
import type { Address, Handle } from './exports.ts'
import type { Kernel } from './kernel.ts'
import type { Bounds, KernelSource, Runs } from './source.ts'

const FIRST_POLYLINE_CHAR = 63

/** What every point costs in a format of plain numbers, or the characters that a polyline must have escaped. */
export type PointCost = number | { escaped: string }

/** A row for each chain. assembly/simplify/chains.ts explains the columns. */
export interface ChainTable extends Runs {
  minSegments: Uint8Array
  isLoop: Uint8Array
  layers: Uint8Array
  links: Int32Array
}

export class KernelChains {
  readonly source: KernelSource
  readonly count: number
  readonly handle: Handle<'chains'>

  constructor(source: KernelSource, { offsets, runs, minSegments, isLoop, layers, links }: ChainTable) {
    const { kernel, plane } = source
    const columns = [offsets, runs, minSegments, isLoop, layers, links].map((column) => kernel.put(column))
    this.source = source
    this.count = layers.length
    this.handle = kernel.exports.createChains(source.handle, this.count, plane.box[2] - plane.box[0] > 180, ...columns)
  }

  keepWithin(tolerance: number): void {
    this.source.kernel.exports.keepWithin(this.handle, tolerance)
  }

  /** For a chain that is the whole of a source ring. */
  keepEvery(chain: number, ring: number, step: number): void {
    const { kernel, handle } = this.source
    kernel.exports.keepEvery(this.handle, chain, handle, this.source.firstPointOf(ring), step)
  }
}

/** What `choose` found for each chain. The views hold until the kernel is next called. */
export interface Choice {
  errors: Float64Array
  characters: Float64Array
  segments: Float64Array
}

export class Shortcuts {
  /** The error that the least of the candidates removes. */
  readonly finestError: number
  readonly #kernel: Kernel
  readonly #count: number
  readonly #handle: Handle<'shortcuts'>
  readonly #costs: Handle<'costs'>
  readonly #lambdas: Address
  readonly #choice: Address[]

  constructor(chains: KernelChains, cost: PointCost, weights: Float64Array, candidates: number, willNudge: boolean) {
    const { kernel } = chains.source
    const { allocate, createCosts, rateShortcuts, finestErrorOf } = kernel.exports
    let escaped = 0n
    if (typeof cost !== 'number')
      for (const char of cost.escaped) escaped |= 1n << BigInt(char.charCodeAt(0) - FIRST_POLYLINE_CHAR)
    this.#kernel = kernel
    this.#count = chains.count
    this.#costs = createCosts(escaped, typeof cost === 'number' ? cost : 0)
    this.#handle = rateShortcuts(chains.handle, this.#costs, kernel.put(weights), candidates, willNudge)
    ;[this.#lambdas, ...this.#choice] = [0, 1, 2, 3].map(() => allocate(chains.count * 8))
    this.finestError = finestErrorOf(this.#handle)
  }

  /** Chooses the points that are worth their characters. A chain whose lambda is negative is passed over. */
  choose(lambdaOf: (chain: number) => number): Choice {
    const kernel = this.#kernel
    const { floats } = kernel
    for (let chain = 0; chain < this.#count; chain++) floats[this.#lambdas / 8 + chain] = lambdaOf(chain)
    kernel.exports.choosePoints(this.#handle, this.#lambdas, ...this.#choice)
    const [errors, characters, segments] = this.#choice.map((address) => kernel.floatsAt(address, this.#count))
    return { errors, characters, segments }
  }

  /** Puts the vertices where the latest choice wants them, nudged if they may leave the outline. */
  apply(vertices: Vertices): void {
    const { keepChosen, placeVertices, nudge } = this.#kernel.exports
    keepChosen(this.#handle, vertices.handle)
    placeVertices(vertices.handle)
    nudge(vertices.handle, this.#costs, this.#lambdas)
  }

  /** Exactly, for a chain that is entered at `ref`. */
  costOf(vertices: Vertices, ref: number, isFirst: boolean): number {
    return this.#kernel.exports.costOf(vertices.handle, this.#costs, ref, isFirst)
  }
}

/** The chains' kept points, on the output's grid. A chain's ends are referred to as an arc's are. */
export class Vertices {
  readonly handle: Handle<'vertices'>
  readonly #chains: KernelChains
  #repair?: Handle<'repair'>

  /** Ring r is `ringRefs` from `ringOffsets[r]`. Within `area`, vertices may leave the outline. */
  constructor(chains: KernelChains, isDrawn: Uint8Array, ringOffsets: Int32Array, ringRefs: Int32Array, area?: Bounds) {
    const { kernel } = chains.source
    const [drawn, offsets, refs] = [isDrawn, ringOffsets, ringRefs].map((column) => kernel.put(column))
    const box = area ? kernel.put(Float64Array.from(area)) : 0
    this.#chains = chains
    this.handle = kernel.exports.createVertices(chains.handle, drawn, offsets, refs, ringOffsets.length - 1, box)
  }

  /** See assembly/simplify/finish/finish.ts. The first call's settings hold for any that follow. */
  finish(tolerance: number, mayEdit: boolean, mayAddVertices: boolean): { conflicts: number; isChecked: boolean } {
    const { kernel } = this.#chains.source
    this.#repair ??= kernel.exports.createRepair(this.handle, tolerance, mayEdit, mayAddVertices)
    const conflicts = kernel.exports.finish(this.#repair)
    return { conflicts, isChecked: kernel.result(0) === 0 }
  }

  segmentsIn(chain: number): number {
    const { firstVertexOf } = this.#chains.source.kernel.exports
    return firstVertexOf(this.handle, chain + 1) - firstVertexOf(this.handle, chain) - 1
  }

  /** Writes a chain's vertices, entering it at `ref`, from point `at` of `xy` on. */
  readPlaces(ref: number, xy: Float64Array, at: number): void {
    const { kernel } = this.#chains.source
    const length = (this.segmentsIn(ref >> 1) + 1) * 2
    const places = kernel.exports.allocate(length * 8)
    kernel.exports.writePlaces(this.handle, ref, places)
    xy.set(kernel.floatsAt(places, length), at * 2)
    kernel.exports.release(places)
  }

  /**
   * As `readPlaces`, for the source point that each vertex stands for, counted on from `start`. One that has been moved
   * gets its place in `moves`. Gives the last point.
   */
  readPoints(ref: number, start: number, points: Int32Array, moves: Map<number, number[]>, at: number): number {
    const { firstVertexOf, pointOf, isMoved, longitudeOf, latitudeOf } = this.#chains.source.kernel.exports
    const { handle } = this
    const segments = this.segmentsIn(ref >> 1)
    const first = firstVertexOf(handle, ref >> 1)
    const origin = pointOf(handle, first + (ref & 1) * segments)
    let point = start
    for (let along = 0; along <= segments; along++) {
      const vertex = first + (ref & 1 ? segments - along : along)
      point = start + Math.abs(pointOf(handle, vertex) - origin)
      points[at + along] = point
      if (isMoved(handle, vertex)) moves.set(at + along, [longitudeOf(handle, vertex), latitudeOf(handle, vertex)])
    }
    return point
  }
}
