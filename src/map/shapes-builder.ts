import { discard } from '../buffers.ts'
import { IntList } from '../geometry/int-list.ts'
import { boundsOf } from '../geometry/planar.ts'
import type { StyledShapes } from './shapes.ts'
import type { Style } from './styles.ts'

/** Assembles styled shapes out of others, point by point or ring by ring. */
export class ShapesBuilder {
  xy = new Float64Array(1024)
  count = 0
  readonly #likelyLength: number
  readonly #ringOffsets = new IntList()
  readonly #partOffsets = new IntList()
  readonly #kinds = new IntList()
  readonly #styles = new IntList()
  readonly #features = new IntList()

  /** It grows quickly up to `likelyLength` numbers, and slowly after that. */
  constructor(likelyLength: number) {
    this.#likelyLength = likelyLength
    this.#ringOffsets.push(0)
    this.#partOffsets.push(0)
  }

  add(x: number, y: number): void {
    if (this.count * 2 === this.xy.length) {
      const larger = new Float64Array(
        Math.max(this.xy.length * 1.5, Math.min(this.xy.length * 8, this.#likelyLength)) & ~1,
      )
      larger.set(this.xy)
      discard(this.xy)
      this.xy = larger
    }
    this.xy[this.count * 2] = x
    this.xy[this.count++ * 2 + 1] = y
  }

  /** Ends a ring, after adding any `points` to it. */
  addRing(points: ArrayLike<number> = []): void {
    for (let at = 0; at < points.length; at += 2) this.add(points[at], points[at + 1])
    this.#ringOffsets.push(this.count)
  }

  /** Makes a part of the rings added since the last one, if there are any. */
  endPart(kind: number, style: number, feature?: number): void {
    if (this.#ringOffsets.length - 1 === this.#partOffsets.values[this.#partOffsets.length - 1]) return
    this.#partOffsets.push(this.#ringOffsets.length - 1)
    this.#kinds.push(kind)
    this.#styles.push(style)
    if (feature !== undefined) this.#features.push(feature)
  }

  finish(styles: Style[]): StyledShapes {
    const xy = this.xy.subarray(0, this.count * 2)
    const [ringOffsets, partOffsets, partStyles] = [this.#ringOffsets, this.#partOffsets, this.#styles].map(
      (list) => new Uint32Array(list.view()),
    )
    return {
      xy,
      bounds: boundsOf(xy),
      ringOffsets,
      partOffsets,
      partKinds: new Uint8Array(this.#kinds.view()),
      partStyles,
      partFeatures: this.#features.length > 0 ? new Uint32Array(this.#features.view()) : undefined,
      styles,
    }
  }
}
