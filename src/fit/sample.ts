// The geometry as it is, or with only every nth point: the classic way to shorten a URL.
import { IntList } from '../geometry/int-list.ts'
import { RADIANS } from '../geometry/mercator.ts'
import { LINE, POINT, POLYGON, ringsOf, type Span } from '../geometry/model.ts'
import { signedArea } from '../geometry/planar.ts'
import { drawFigures, type Figure, MIN_CUT_AREA } from './figures.ts'
import { markerAt, markerParts } from './markers.ts'
import type { Picture, TooLong } from './picture.ts'
import type { Frame, Sketch, Tariff } from './sketch.ts'

const MARKER_DIGITS = 6
/** Two characters in a polyline; "0+0|" as plain numbers. */
const LEAST_POINT_PRICE = 2
const LEAST_OVERLAY_PRICE = 4
/** Steps are tried one by one for this many points drawn in all, and after that by growing strides. */
const EXACT_SEARCH_POINTS = 300_000
/** A drawing that cannot fit is made only to report its length: if it may be the shortest, and is not huge. */
const NEARLY_NOTHING = 64
const MAX_REPORTED_LENGTH = 200_000

export class Sampler {
  readonly #sketch: Sketch
  readonly #frame: Frame
  readonly #tariff: Tariff
  readonly #markers: Int32Array
  /** The parts that still show at the largest step tried so far. */
  #parts: Int32Array
  readonly #areas = new Map<number, number>()

  constructor(sketch: Sketch, frame: Frame, tariff: Tariff) {
    this.#sketch = sketch
    this.#frame = frame
    this.#tariff = tariff
    this.#markers = markerParts(sketch)
    const parts = new IntList()
    for (let part = 0; part < sketch.partKinds.length; part++) if (sketch.partKinds[part] !== POINT) parts.push(part)
    this.#parts = parts.view()
  }

  /** Everything, if it fits: with all holes cut out, or else with the small ones only outlined. */
  whole(maxLength: number): (Picture & { length: number }) | undefined {
    if (this.#sketch.xy.length / 2 > maxLength / LEAST_POINT_PRICE || this.#leastLength(1) > maxLength) return undefined
    const cut = this.#draw(1, 0)
    const picture = cut.length > maxLength && cut.figures.some(({ holes }) => holes.length > 0) ? this.#draw(1) : cut
    return picture.length <= maxLength ? picture : undefined
  }

  everyNth(step: number): Picture | TooLong | undefined {
    if (this.#leastLength(step) > this.#hopeless()) return { minLength: Infinity }
    const picture = this.#draw(step)
    if (picture.figures.length + picture.markers.length === 0) return undefined
    return picture.length <= this.#tariff.maxLength ? picture : { minLength: picture.length }
  }

  smallestStep(): Picture | TooLong {
    const { maxLength } = this.#tariff
    const { ringOffsets, partKinds } = this.#sketch
    // Lines keep their ends at any step, and past the longest run of points a larger step changes nothing.
    const floor = partKinds.filter((kind) => kind === LINE).length * (LEAST_OVERLAY_PRICE + 2 * LEAST_POINT_PRICE)
    const lastStep = ringOffsets.reduce(
      (most, offset, ring) => Math.max(most, offset - (ringOffsets[ring - 1] ?? 0)),
      this.#markers.length,
    )
    let minLength = Infinity
    let work = 0
    for (let step = 1; floor <= this.#hopeless(); ) {
      const least = this.#leastLength(step)
      if (least === 0) break
      work += this.#parts.length
      if (least <= Math.max(maxLength, NEARLY_NOTHING) || step === lastStep) {
        const picture = this.#draw(step)
        if (picture.length <= maxLength) return picture
        minLength = Math.min(minLength, picture.length)
        work += least
      }
      if (step === lastStep) break
      step = Math.min(lastStep, step + (work < EXACT_SEARCH_POINTS ? 1 : Math.ceil(step / 50)))
    }
    return { minLength }
  }

  #hopeless(): number {
    return Math.max(this.#tariff.maxLength, MAX_REPORTED_LENGTH)
  }

  /** A floor under the length at this step, found without drawing. Steps must not fall from one call to the next. */
  #leastLength(step: number): number {
    const { ringOffsets, partOffsets, partKinds } = this.#sketch
    let length = Math.ceil(this.#markers.length / step) * LEAST_OVERLAY_PRICE
    this.#parts = this.#parts.filter((part) => {
      const ring = partOffsets[part]
      const count =
        ring < partOffsets[part + 1]
          ? sampledCount(ringOffsets[ring + 1] - ringOffsets[ring], step, partKinds[part])
          : 0
      length += count && count * LEAST_POINT_PRICE + LEAST_OVERLAY_PRICE
      return count > 0
    })
    return length
  }

  #draw(step: number, minCutArea = MIN_CUT_AREA): Picture & { length: number } {
    const sketch = this.#sketch
    const figures: Figure[] = []
    let ringsDrawn = 0
    for (const part of this.#parts) {
      const kind = sketch.partKinds[part]
      const style = sketch.partStyles[part]
      const [first, ...others] = ringsOf(sketch, part)
      const xy = first && sampled(sketch.xy, first, step, kind)
      if (!xy) continue
      const holes = others.flatMap((span) => {
        const hole = sampled(sketch.xy, span, step, kind)
        return hole ? { xy: hole, isCut: !sketch.paints[style].isStroked || this.#pixelArea(span) >= minCutArea } : []
      })
      figures.push({ xy, style, isRing: kind === POLYGON, holes })
      ringsDrawn += 1 + holes.length
    }
    const markers = Array.from({ length: Math.ceil(this.#markers.length / step) }, (_, index) =>
      markerAt(sketch, this.#markers[index * step], MARKER_DIGITS),
    )
    const length = this.#tariff.lengthOf({ paths: drawFigures(figures, sketch.paints), markers })
    return { figures, markers, ringsDrawn, length, warnings: step > 1 ? [`Kept one point in every ${step}.`] : [] }
  }

  #pixelArea(span: Span): number {
    const { xy } = this.#sketch
    const area = this.#areas.get(span[0]) ?? Math.abs(signedArea(xy, span))
    this.#areas.set(span[0], area)
    return (area * this.#frame.pixelsPerDegree ** 2) / Math.cos(xy[span[0] * 2 + 1] * RADIANS)
  }
}

/** 0 if too few would be left to draw. A ring that never had an area is drawn as what it is. */
function sampledCount(points: number, step: number, kind: number): number {
  const count = Math.ceil((points - 1) / step) + 1
  return count < (kind === LINE || step === 1 ? 2 : 4) ? 0 : count
}

/** The last point always stays, which keeps rings closed and line ends in place. */
function sampled(xy: Float64Array, [start, end]: Span, step: number, kind: number): Float64Array | undefined {
  const count = sampledCount(end - start, step, kind)
  if (count === 0) return undefined
  if (step === 1) return xy.subarray(start * 2, end * 2)
  const points = new Float64Array(count * 2)
  for (let index = 0; index < count; index++) {
    const point = Math.min(start + index * step, end - 1)
    points[index * 2] = xy[point * 2]
    points[index * 2 + 1] = xy[point * 2 + 1]
  }
  return points
}
