import { IntList } from '../../geometry/int-list.ts'
import { LINE, type Shapes } from '../../geometry/model.ts'
import type { Arcs } from '../../kernel/source.ts'

/** A trail runs along borders that neighbours share, over their merged fill. */
export const ROLE = { line: 0, trail: 1, shell: 2, hole: 3 } as const
export type Role = (typeof ROLE)[keyof typeof ROLE]

/** The things that can each be drawn or left out, as runs of arcs. Columns, as there may be half a million. */
export class Paths {
  readonly arcs: Arcs
  count = 0
  /** Both have room to spare after `count`. An area is positive if the path runs counter-clockwise. */
  lengths: Float32Array
  areas: Float32Array
  /** Coarse copies of rings that only paint. Another path strokes their edge. */
  readonly underlays = new Set<number>()
  /** For each arc, whether it lies between neighbours that have no stroke, and so is not in the picture at all. */
  readonly isHidden: Uint8Array
  readonly #refs: IntList
  readonly #refOffsets: IntList
  readonly #roles: IntList
  readonly #parts: IntList
  readonly #rings: IntList
  readonly #shells: IntList

  constructor(arcs: Arcs, expected: number) {
    const column = (): IntList => new IntList(expected + 1)
    this.arcs = arcs
    this.isHidden = new Uint8Array(arcs.count)
    this.lengths = new Float32Array(expected + 1)
    this.areas = new Float32Array(expected + 1)
    this.#refs = new IntList(arcs.refs.length)
    this.#refOffsets = column()
    this.#roles = column()
    this.#parts = column()
    this.#rings = column()
    this.#shells = column()
    this.#refOffsets.push(0)
  }

  /** `part` is the source part that it takes its style from. Gives its index. */
  add(refs: ArrayLike<number>, role: Role, part: number, from = 0, to = refs.length): number {
    const { lengths, sweeps } = this.arcs
    let length = 0
    let area = 0
    for (let at = from; at < to; at++) {
      this.#refs.push(refs[at])
      length += lengths[refs[at] >> 1]
      area += refs[at] & 1 ? -sweeps[refs[at] >> 1] : sweeps[refs[at] >> 1]
    }
    this.#refOffsets.push(this.#refs.length)
    this.#roles.push(role)
    this.#parts.push(part)
    this.#rings.push(-1)
    this.#shells.push(-1)
    if (this.count === this.lengths.length) [this.lengths, this.areas] = [this.lengths, this.areas].map(doubled)
    this.lengths[this.count] = length
    this.areas[this.count] = role >= ROLE.shell ? area : 0
    return this.count++
  }

  /** A path for each of a part's rings. With `isRewound` all run counter-clockwise, so the input's winding changes nothing. */
  addPart({ partOffsets, partKinds }: Shapes, part: number, isRewound: boolean): void {
    const { refs, refOffsets } = this.arcs
    const shell = this.count
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      if (refOffsets[ring] === refOffsets[ring + 1] && this.count === shell) return
      if (refOffsets[ring] === refOffsets[ring + 1]) continue
      const path = this.add(
        refs,
        partKinds[part] === LINE ? ROLE.line : ROLE.shell,
        part,
        refOffsets[ring],
        refOffsets[ring + 1],
      )
      this.#rings.values[path] = ring
      if (path > shell) this.makeHole(path, shell)
      if (!isRewound || this.areas[path] >= 0) continue
      this.areas[path] *= -1
      const { values, length } = this.#refs
      for (let at = refOffsets[ring]; at < refOffsets[ring + 1]; at++)
        values[length - 1 - at + refOffsets[ring]] = refs[at] ^ 1
    }
  }

  makeHole(path: number, shell: number): void {
    this.#roles.values[path] = ROLE.hole
    this.#shells.values[path] = shell
  }

  refsOf(path: number): Int32Array {
    return this.#refs.values.subarray(this.#refOffsets.values[path], this.#refOffsets.values[path + 1])
  }

  firstRefOf(path: number): number {
    return this.#refs.values[this.#refOffsets.values[path]]
  }

  roleOf(path: number): Role {
    return this.#roles.values[path] as Role
  }

  isRing(path: number): boolean {
    return this.roleOf(path) >= ROLE.shell
  }

  partOf(path: number): number {
    return this.#parts.values[path]
  }

  /** The source ring that it is, or -1. */
  ringOf(path: number): number {
    return this.#rings.values[path]
  }

  /** -1 unless it is a hole. */
  shellOf(path: number): number {
    return this.#shells.values[path]
  }
}

function doubled(values: Float32Array): Float32Array {
  const larger = new Float32Array(values.length * 2)
  larger.set(values)
  return larger
}
