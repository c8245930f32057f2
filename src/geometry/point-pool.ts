import { discard } from '../buffers.ts'
import type { PointSink } from '../kernel/scanner.ts'
import { LIMITS, type Limits } from '../limits.ts'
import type { Span } from './model.ts'

const DOUBLING_POINTS = 200_000

/** The points that a reader has met, in the order it met them. */
export class PointPool implements PointSink {
  count = 0
  xy: Float64Array = new Float64Array()
  z?: Float64Array
  m?: Float64Array
  readonly #limits: Limits

  constructor(limits: Limits) {
    this.#limits = limits
  }

  add(x: number, y: number, z = Number.NaN, m = Number.NaN): void {
    this.expect(1)
    const index = this.reserve(1)
    this.xy[index * 2] = x
    this.xy[index * 2 + 1] = y
    this.#setExtras(index, z, m)
  }

  /** Adds flat x, y pairs, and may keep or empty the array. Gives the index of the first. */
  addAll(xy: Float64Array): number {
    if (this.count === 0) this.xy = xy
    else this.expect(xy.length / 2)
    const first = this.reserve(xy.length / 2)
    if (first > 0) this.xy.set(xy, first * 2)
    return first
  }

  /** Makes room for points that are about to be added. */
  expect(count: number): void {
    const needed = this.count + count
    if (needed * 2 <= this.xy.length) return
    // Doubling all the way to the usual limit would leave as much garbage as the result is large.
    const isLarge = this.count > DOUBLING_POINTS && needed <= LIMITS.points
    this.#grow(isLarge ? LIMITS.points : Math.max(16, needed, this.xy.length))
  }

  reserve(count: number): number {
    this.count += count
    this.#limits.checkPoints(this.count)
    return this.count - count
  }

  fill(firstPoint: number, xy: Float64Array, zm: Float64Array | undefined, progress: number): void {
    if (firstPoint === 0 && !zm && progress > 0.9) {
      this.xy = new Float64Array(xy)
      return
    }
    // Guessing the final size from the progress saves both copying and the garbage that doubling leaves.
    if (this.count * 2 > this.xy.length) {
      this.#grow(Math.max((1.05 * this.count) / Math.max(progress, 0.001), this.xy.length * 0.75))
    }
    this.xy.set(xy, firstPoint * 2)
    for (let at = 0; zm && at < zm.length; at += 2) this.#setExtras(firstPoint + at / 2, zm[at], zm[at + 1])
  }

  truncate(count: number): void {
    for (const values of [this.z, this.m]) values?.fill(Number.NaN, count, this.count)
    // An empty pool may take an array of another size for `xy`.
    if (count === 0) this.z = this.m = undefined
    this.count = count
  }

  swapAxes(start = 0): void {
    const { xy } = this
    for (let at = start * 2; at < this.count * 2; at += 2) [xy[at], xy[at + 1]] = [xy[at + 1], xy[at]]
  }

  /** `order` gives, for each place, the point that is to be there. */
  reorder(order: Uint32Array): void {
    if (order.every((point, at) => point === at)) return
    const moved = (values: Float64Array, width: number): Float64Array => {
      const result = values.map((value, at) =>
        at < order.length * width ? values[order[Math.floor(at / width)] * width + (at % width)] : value,
      )
      discard(values)
      return result
    }
    this.xy = moved(this.xy, 2)
    this.z &&= moved(this.z, 1)
    this.m &&= moved(this.m, 1)
  }

  copy(from: number, to: number): void {
    this.xy.copyWithin(to * 2, from * 2, from * 2 + 2)
    if (this.z) this.z[to] = this.z[from]
    if (this.m) this.m[to] = this.m[from]
  }

  setHeight(index: number, z: number): void {
    this.#setExtras(index, z, Number.NaN)
  }

  setMeasure(index: number, m: number): void {
    this.#setExtras(index, Number.NaN, m)
  }

  heightsToMeasures([start, end]: Span): void {
    for (let index = start; this.z && index < end; index++) {
      this.setMeasure(index, this.z[index])
      this.z[index] = Number.NaN
    }
  }

  isSamePlace(a: number, b: number): boolean {
    return this.xy[a * 2] === this.xy[b * 2] && this.xy[a * 2 + 1] === this.xy[b * 2 + 1]
  }

  #setExtras(index: number, z: number, m: number): void {
    if (!Number.isNaN(z)) {
      this.z ??= resized(undefined, this.xy.length / 2)
      this.z[index] = z
    }
    if (!Number.isNaN(m)) {
      this.m ??= resized(undefined, this.xy.length / 2)
      this.m[index] = m
    }
  }

  #grow(points: number): void {
    const capacity = Math.min(Math.ceil(points), this.#limits.points)
    if (capacity * 2 <= this.xy.length) return
    const xy = new Float64Array(capacity * 2)
    xy.set(this.xy)
    discard(this.xy)
    this.xy = xy
    this.z &&= resized(this.z, capacity)
    this.m &&= resized(this.m, capacity)
  }
}

function resized(values: Float64Array | undefined, length: number): Float64Array {
  const result = new Float64Array(length).fill(Number.NaN)
  if (values) result.set(values)
  discard(values)
  return result
}
