import { Arcs } from './arcs.ts'
import type { Address } from './exports.ts'
import type { Kernel } from './kernel.ts'

const BATCH_POINTS = 2048

export type Box = [west: number, south: number, east: number, north: number]

/** How degrees map to the kernel's integers, and to the picture. */
export interface Plane {
  /** Decimal places of the output's grid. */
  precision: number
  /** The kernel's own grid is this many times finer. */
  step: number
  /** Integers count from the south-west corner, and must not overflow anywhere in the box. */
  box: Box
  isMercator: boolean
  /** Pixels or metres. */
  perDegree: number
}

export interface Distances {
  mean: number
  max: number
  /** How far above the box's southern edge the largest is, in the picture's units. */
  maxHeight: number
}

/** A geometry loaded into the kernel, for as long as the job that loaded it runs. One at a time. */
export class Source {
  readonly kernel: Kernel
  readonly plane: Plane
  readonly #ringOffsets: Address
  readonly #ringCount: number

  constructor(kernel: Kernel, plane: Plane, xy: Float64Array, ringOffsets: Uint32Array) {
    const { exports } = kernel
    this.kernel = kernel
    this.plane = plane
    const factor = 10 ** plane.precision
    const [west, south] = plane.box.map((degrees) => Math.floor(degrees * factor))
    exports.beginPlane(factor, plane.step, west, south, plane.isMercator, plane.perDegree)
    exports.beginSource(xy.length / 2)
    for (let first = 0; first * 2 < xy.length; first += BATCH_POINTS) {
      const batch = xy.subarray(first * 2, (first + BATCH_POINTS) * 2)
      kernel.scoped(() => exports.addSourcePoints(kernel.put(batch), first, batch.length / 2))
    }
    this.#ringCount = ringOffsets.length - 1
    this.#ringOffsets = kernel.put(ringOffsets)
    exports.dropRepeats(this.#ringOffsets, this.#ringCount)
  }

  /** Where a ring starts, now that repeated points are gone. */
  ringOffset(ring: number): number {
    return this.kernel.ints[this.#ringOffsets / 4 + ring]
  }

  /** Memory grows with the visits that rings make to points where they meet. Past `maxVisits`, nothing is shared. */
  findArcs(ringKinds: Uint8Array, maxVisits: number): Arcs {
    this.kernel.exports.findArcs(this.#ringOffsets, this.kernel.put(ringKinds), this.#ringCount, maxVisits)
    return new Arcs(this.kernel, this.#ringCount)
  }

  /** See assembly/fit/rank-paths.ts. Updates `gains`, and gives the order. */
  rankPaths(
    refOffsets: Int32Array,
    refs: Int32Array,
    lengths: Float64Array,
    costs: Float64Array,
    gains: Float64Array,
  ): number[] {
    const { kernel } = this
    const count = lengths.length
    return kernel.scoped(() => {
      const gainsAt = kernel.put(gains)
      const order = kernel.exports.allocate(count * 4)
      const [offsetsAt, refsAt, lengthsAt, costsAt] = [refOffsets, refs, lengths, costs].map((array) =>
        kernel.put(array),
      )
      kernel.exports.rankPaths(count, offsetsAt, refsAt, lengthsAt, costsAt, gainsAt, order)
      gains.set(kernel.floatsAt(gainsAt, count))
      return Array.from(kernel.intsAt(order, count))
    })
  }

  /** `runs` holds pairs of a first and a last source point. With `arePoints`, runs and drawings are rows of markers. */
  measure(runs: Int32Array, drawn: Float64Array[], arePoints: boolean, within: Box, samples: number): Distances {
    const { kernel } = this
    const { allocate, measure, measureWithin } = kernel.exports
    return kernel.scoped(() => {
      // Blocks of whole points follow one another without a gap.
      const [drawnAt] = drawn.map((xy) => kernel.put(xy))
      const drawnRuns: number[] = []
      let next = 0
      for (const xy of drawn) {
        const size = arePoints ? 1 : xy.length / 2
        for (let left = xy.length / 2; left > 0; left -= size, next += size) drawnRuns.push(next, next + size - 1)
      }
      const out = allocate(24)
      measureWithin(...within)
      const [runsAt, drawnRunsAt] = [kernel.put(runs), kernel.put(Int32Array.from(drawnRuns))]
      measure(runsAt, runs.length / 2, drawnAt, drawnRunsAt, drawnRuns.length / 2, arePoints, samples, out)
      const [mean, max, maxHeight] = kernel.floatsAt(out, 3)
      return { mean, max, maxHeight }
    })
  }
}
