// A geometry in the kernel, and what can be learnt of it before it is simplified.
import type { Address, Handle } from './exports.ts'
import type { Kernel } from './kernel.ts'

const BATCH_POINTS = 2048

export type Bounds = [west: number, south: number, east: number, north: number]

/** How degrees become the kernel's integers. assembly/simplify/source/plane.ts explains the flags. */
export interface Plane {
  /** Decimal places of the cells. */
  digits: number
  /** The integers are this many times finer. */
  step: number
  /** They count from the south-west corner, and must not overflow anywhere in the box. */
  box: Bounds
  /** Pixels or metres. */
  perDegree: number
  isMercator: boolean
  isMap: boolean
  hasCells: boolean
  isVerbatim: boolean
}

/** Arc a has the ends 2a and 2a + 1. A ref is the end that an arc is entered at, so `ref ^ 1` runs the other way. */
export interface Arcs {
  count: number
  /** Each end's source point, and its node: a number that is the same for all ends that meet. */
  points: Int32Array
  nodes: Int32Array
  /** In pixels or metres. Summed round a ring, the sweeps give its area: positive if it runs counter-clockwise. */
  lengths: Float64Array
  sweeps: Float64Array
  /** Ring r is `refs` from `refOffsets[r]` up to `refOffsets[r + 1]`. */
  refs: Int32Array
  refOffsets: Int32Array
  areShared: boolean
}

/** Pairs of a first and a last point. Item i has the pairs from `offsets[i]` up to `offsets[i + 1]`. */
export interface Runs {
  offsets: Int32Array
  runs: Int32Array
}

/** One comparison of a source with a drawing. With `areMarkers`, runs are rows of markers, compared one way only. */
export interface Comparison {
  sourceRuns: Int32Array
  drawnRuns: Int32Array
  areMarkers: boolean
}

/** It lasts as long as the job that loaded it. Its points are the input's, less repeats. */
export class KernelSource {
  readonly kernel: Kernel
  readonly plane: Plane
  readonly handle: Handle<'source'>
  readonly #plane: Handle<'plane'>
  readonly #ringOffsets: Address

  /** `adjust` may change each batch of numbers, which starts at `xy[at]`, on its way in. */
  constructor(
    kernel: Kernel,
    plane: Plane,
    xy: Float64Array,
    ringOffsets: Uint32Array,
    adjust?: (batch: Float64Array, at: number) => void,
  ) {
    const { createPlane, createSource, addPoints, allocate } = kernel.exports
    const { digits, step, box, perDegree, isMercator, isMap, hasCells, isVerbatim } = plane
    const [west, south] = box.map((degrees) => Math.floor(degrees * 10 ** digits))
    this.kernel = kernel
    this.plane = plane
    this.#plane = createPlane(10 ** digits, step, west, south, perDegree, isMercator, isMap, hasCells, isVerbatim)
    this.#ringOffsets = kernel.put(ringOffsets)
    this.handle = createSource(this.#plane, this.#ringOffsets, ringOffsets.length - 1)
    const batch = allocate(BATCH_POINTS * 16)
    for (let first = 0; first * 2 < xy.length; first += BATCH_POINTS) {
      const values = xy.subarray(first * 2, (first + BATCH_POINTS) * 2)
      kernel.floats.set(values, batch / 8)
      adjust?.(kernel.floatsAt(batch, values.length), first * 2)
      addPoints(this.handle, batch, first, values.length / 2)
    }
  }

  firstPointOf(ring: number): number {
    return this.kernel.ints[this.#ringOffsets / 4 + ring]
  }

  longitudeOf(point: number): number {
    return this.kernel.exports.longitudeOf(this.handle, point)
  }

  latitudeOf(point: number): number {
    return this.kernel.exports.latitudeOf(this.handle, point)
  }

  /** A point's index in the input. */
  inputOf(point: number): number {
    return this.kernel.exports.inputOf(this.handle, point)
  }

  /** Memory grows with the visits that rings make to nodes. Past `maxVisits`, nothing is shared. */
  findArcs(ringKinds: Uint8Array, maxVisits: number): Arcs {
    const { kernel, handle } = this
    const { allocate, markNodes, cutArcs, measureArcs } = kernel.exports
    return kernel.scoped(() => {
      const kinds = kernel.put(ringKinds)
      const marks = allocate(this.firstPointOf(ringKinds.length))
      kernel.bytes.fill(0, marks, marks + this.firstPointOf(ringKinds.length))
      const visits = maxVisits < 0 ? 0 : markNodes(handle, kinds, marks, 0)
      const areShared = visits <= maxVisits
      const capacity = ringKinds.reduce((sum, kind) => sum + Math.sign(kind), areShared ? visits : 0)
      const [points, nodes, refs, offsets] = [capacity * 2, capacity * 2, capacity, ringKinds.length + 1].map((size) =>
        allocate(size * 4),
      )
      const count = cutArcs(handle, kinds, areShared ? marks : 0, capacity, points, nodes, refs, offsets)
      const [lengths, sweeps] = [allocate(count * 8), allocate(count * 8)]
      measureArcs(handle, points, count, lengths, sweeps)
      const refOffsets = kernel.intsAt(offsets, ringKinds.length + 1).slice()
      return {
        count,
        points: kernel.intsAt(points, count * 2).slice(),
        nodes: kernel.intsAt(nodes, count * 2).slice(),
        lengths: kernel.floatsAt(lengths, count).slice(),
        sweeps: kernel.floatsAt(sweeps, count).slice(),
        refs: kernel.intsAt(refs, refOffsets[ringKinds.length]).slice(),
        refOffsets,
        areShared,
      }
    })
  }

  /** See assembly/simplify/rank.ts. */
  rank(
    { offsets, runs }: Runs,
    lengths: Float64Array,
    costs: Float64Array,
    fillGains: Float64Array,
  ): { order: Int32Array; gains: Float64Array; dotGains: Float64Array } {
    const { kernel } = this
    const count = lengths.length
    return kernel.scoped(() => {
      const given = [offsets, runs, lengths, costs].map((column) => kernel.put(column))
      const [gains, dotGains, order] = [0, 1, 2].map(() => kernel.put(fillGains))
      kernel.exports.rankPaths(this.handle, count, ...given, gains, dotGains, order)
      return {
        order: kernel.intsAt(order, count).slice(),
        gains: kernel.floatsAt(gains, count).slice(),
        dotGains: kernel.floatsAt(dotGains, count).slice(),
      }
    })
  }

  /** Within a view: each comparison's mean distance, and the largest of all in pixels and in degrees on the ground. */
  measure(
    drawnXy: Float64Array,
    comparisons: Comparison[],
    view: Bounds,
    samples: number,
  ): { means: number[]; max: number; maxOnGround: number } {
    const { kernel, handle } = this
    const { createPoints, measure } = kernel.exports
    return kernel.scoped(() => {
      const drawn = createPoints(this.#plane, kernel.put(drawnXy), drawnXy.length / 2)
      const corners = createPoints(this.#plane, kernel.put(Float64Array.from(view)), 2)
      const out = kernel.put(new Float64Array(2))
      const means = comparisons.map(({ sourceRuns, drawnRuns, areMarkers }) => {
        const [ours, theirs] = [drawnRuns, sourceRuns].map((runs) => [kernel.put(runs), runs.length / 2] as const)
        const missed = measure(handle, ...theirs, areMarkers, drawn, ...ours, corners, samples, out)
        return areMarkers
          ? missed
          : (missed + measure(drawn, ...ours, false, handle, ...theirs, corners, samples, out)) / 2
      })
      const [max, maxOnGround] = kernel.floatsAt(out, 2)
      return { means, max, maxOnGround }
    })
  }
}
