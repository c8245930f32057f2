import { IntList } from '../geometry/int-list.ts'
import { LINE, type Shapes } from '../geometry/model.ts'
import type { Arcs, Ref } from '../kernel/arcs.ts'

/** A border is a trail along edges that neighbours share, drawn over their merged fill. */
export const ROLE = { line: 0, border: 1, shell: 2, hole: 3 } as const
export type Role = (typeof ROLE)[keyof typeof ROLE]

/** The things that can each be drawn or left out, as runs of arcs. Columns, as there may be half a million. */
export class Paths {
  readonly arcs: Arcs
  readonly lengths: number[] = []
  /** Positive if counter-clockwise. */
  readonly areas: number[] = []
  readonly #refs = new IntList()
  readonly #refEnds = new IntList()
  readonly #roles = new IntList()
  readonly #parts = new IntList()
  readonly #shells = new IntList()

  constructor(arcs: Arcs) {
    this.arcs = arcs
  }

  get count(): number {
    return this.#roles.length
  }

  /** `part` is the source part that it takes its style from. Gives its index. */
  add(refs: Iterable<Ref>, role: Role, part: number): number {
    let length = 0
    let area = 0
    for (const ref of refs) {
      this.#refs.push(ref)
      length += this.arcs.length(ref)
      area += this.arcs.sweep(ref)
    }
    this.#refEnds.push(this.#refs.length)
    this.#roles.push(role)
    this.#parts.push(part)
    this.#shells.push(-1)
    this.lengths.push(length)
    return this.areas.push(role >= ROLE.shell ? area : 0) - 1
  }

  makeHole(path: number, shell: number): void {
    this.#roles.values[path] = ROLE.hole
    this.#shells.values[path] = shell
  }

  /** Turns the latest path round if it is a clockwise ring. */
  #windLatest(): void {
    const path = this.count - 1
    if (this.areas[path] >= 0) return
    this.areas[path] *= -1
    const refs = this.refsOf(path).reverse()
    for (let at = 0; at < refs.length; at++) refs[at] = ~refs[at]
  }

  refsOf(path: number): Int32Array {
    return this.#refs.values.subarray(path > 0 ? this.#refEnds.values[path - 1] : 0, this.#refEnds.values[path])
  }

  firstRefOf(path: number): Ref {
    return this.#refs.values[path > 0 ? this.#refEnds.values[path - 1] : 0]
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

  /** -1 unless it is a hole. */
  shellOf(path: number): number {
    return this.#shells.values[path]
  }

  /**
   * A path for each ring of a part that has any length, in order. Calls `note` with each path and its ring.
   * Without that, nothing ties a path to its ring, so all are wound alike: the input's winding then changes nothing.
   */
  addPart({ partOffsets, partKinds }: Shapes, part: number, note?: (path: number, ring: number) => void): void {
    let shell = -1
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      const refs = this.arcs.refsOf(ring)
      if (refs.length === 0 && shell < 0) return
      if (refs.length === 0) continue
      const path = this.add(refs, partKinds[part] === LINE ? ROLE.line : ROLE.shell, part)
      if (shell >= 0) this.makeHole(path, shell)
      else shell = path
      if (note) note(path, ring)
      else this.#windLatest()
    }
  }
}
