import type { Kernel } from './kernel.ts'

/** An arc's index, or the complement (`~index`) of that to run along it backwards. */
export type Ref = number

/** The layout of an Arc in assembly/fit/arcs.ts, in 32-bit words. */
const WORDS = 10
const FIELD = { sweep: 0, from: 2, to: 3, startNode: 4, endNode: 5, length: 6, x: 7, y: 8 } as const

export function indexOf(ref: Ref): number {
  return ref < 0 ? ~ref : ref
}

/** The rings cut into arcs, so that a border which neighbours share exists once. A view on the kernel's memory. */
export class Arcs {
  readonly count: number
  readonly nodeCount: number
  readonly areShared: boolean
  /** Ring r is `refs` from `refOffsets[r]` up to `refOffsets[r + 1]`. */
  readonly refs: Int32Array
  readonly refOffsets: Int32Array
  readonly #kernel: Kernel
  readonly #firstWord: number
  #singles = new Float32Array()
  #totalLength = 0

  /** Reads the results of `findArcs`. */
  constructor(kernel: Kernel, ringCount: number) {
    this.#kernel = kernel
    this.#firstWord = kernel.result(0) / 4
    this.count = kernel.result(1)
    this.refOffsets = kernel.intsAt(kernel.result(3), ringCount + 1).slice()
    this.refs = kernel.intsAt(kernel.result(2), this.refOffsets[ringCount]).slice()
    this.nodeCount = kernel.result(4)
    this.areShared = kernel.result(5) === 1
  }

  refsOf(ring: number): Int32Array {
    return this.refs.subarray(this.refOffsets[ring], this.refOffsets[ring + 1])
  }

  startNode(ref: Ref): number {
    return this.#kernel.ints[this.#word(ref) + (ref < 0 ? FIELD.endNode : FIELD.startNode)]
  }

  endNode(ref: Ref): number {
    return this.startNode(~ref)
  }

  /** Its first and last point in the source. */
  run(ref: Ref): [first: number, last: number] {
    const { ints } = this.#kernel
    return [ints[this.#word(ref) + FIELD.from], ints[this.#word(ref) + FIELD.to]]
  }

  /** In the picture's units, as are the rest. */
  length(ref: Ref): number {
    return this.#single(ref, FIELD.length)
  }

  totalLength(): number {
    if (this.#totalLength === 0) for (let arc = 0; arc < this.count; arc++) this.#totalLength += this.length(arc)
    return this.#totalLength
  }

  /** Summed round a ring, its area: positive if it runs counter-clockwise. */
  sweep(ref: Ref): number {
    return this.#kernel.floats[(this.#word(ref) + FIELD.sweep) / 2] * (ref < 0 ? -0.5 : 0.5)
  }

  /** Of one of its ends. */
  x(ref: Ref): number {
    return this.#single(ref, FIELD.x)
  }

  y(ref: Ref): number {
    return this.#single(ref, FIELD.y)
  }

  #word(ref: Ref): number {
    return this.#firstWord + indexOf(ref) * WORDS
  }

  #single(ref: Ref, field: number): number {
    if (this.#singles.length === 0) this.#singles = new Float32Array(this.#kernel.exports.memory.buffer)
    return this.#singles[this.#word(ref) + field]
  }
}
