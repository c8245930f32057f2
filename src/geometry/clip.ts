// Sutherland and Hodgman's clipping. Where a path leaves the box it follows the box's edge instead, so it stays whole.
import { latitudeAt, mercatorY } from './mercator.ts'
import type { Bounds } from './planar.ts'

export type Emit = (x: number, y: number) => void

/** Gives `emit` the points of the path as clipped. A closed path stays closed. */
export function clipPath(xy: Float64Array, box: Bounds, isClosed: boolean, emit: Emit): void {
  const stages: Stage[] = []
  for (let side = 3; side >= 0; side--) stages.unshift(new Stage(side, box[side], stages[0]?.add ?? emit))
  for (let at = 0; at < xy.length; at += 2) stages[0].add(xy[at], xy[at + 1])
  if (isClosed) for (const stage of stages) stage.close()
}

/** Where a segment that is straight on the map meets a meridian (axis 0) or a parallel (axis 1): the other ordinate. */
export function crossingOf(ax: number, ay: number, bx: number, by: number, axis: number, at: number): number {
  // Neighbours run along their border in opposite directions, and must get the very same point.
  if (ax > bx || (ax === bx && ay > by)) return crossingOf(bx, by, ax, ay, axis, at)
  const [from, to] = [mercatorY(ay), mercatorY(by)]
  if (axis === 0) return ay === by ? ay : latitudeAt(from + ((to - from) * (at - ax)) / (bx - ax))
  return ax + (bx - ax) * (from === to ? (at - ay) / (by - ay) : (mercatorY(at) - from) / (to - from))
}

class Stage {
  readonly #axis: number
  readonly #sign: number
  readonly #edge: number
  readonly #next: Emit
  #x = Number.NaN
  #y = Number.NaN
  #wasInside = false
  #first?: [number, number]
  #endsAtFirst = false

  constructor(side: number, edge: number, next: Emit) {
    this.#axis = side % 2
    this.#sign = side < 2 ? 1 : -1
    this.#edge = edge
    this.#next = next
  }

  readonly add: Emit = (x, y) => {
    const isInside = ((this.#axis === 0 ? x : y) - this.#edge) * this.#sign >= 0
    if (isInside !== this.#wasInside && !Number.isNaN(this.#x)) {
      const other = crossingOf(this.#x, this.#y, x, y, this.#axis, this.#edge)
      if (this.#axis === 0) this.#emit(this.#edge, other)
      else this.#emit(other, this.#edge)
    }
    if (isInside) this.#emit(x, y)
    this.#x = x
    this.#y = y
    this.#wasInside = isInside
  }

  close(): void {
    if (this.#first && !this.#endsAtFirst) this.#next(...this.#first)
  }

  #emit(x: number, y: number): void {
    this.#first ??= [x, y]
    this.#endsAtFirst = x === this.#first[0] && y === this.#first[1]
    this.#next(x, y)
  }
}
