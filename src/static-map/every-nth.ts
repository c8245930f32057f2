// The geometry as it is, or with only every nth point: the classic way to shorten a URL.

import { IntList } from '../geometry/int-list.ts'
import { LINE, POINT } from '../geometry/model.ts'
import type { StyledShapes } from '../map/shapes.ts'
import { markerParts } from '../map/shapes.ts'
import { ShapesBuilder } from '../map/shapes-builder.ts'
import { MIN_CUT_AREA } from '../simplify/budget/rows.ts'
import { holesOver } from './draft.ts'
import { pathsOf } from './holes.ts'
import type { PartMarker } from './markers.ts'
import { markerAt } from './markers.ts'
import type { UrlWriter } from './url-writer.ts'

const MARKER_DIGITS = 6
/** Two characters in a polyline, and more as plain numbers. */
const LEAST_POINT_COST = 2
const LEAST_OVERLAY_COST = 4
/** Steps are tried one by one for this much work, and after that by growing strides. A part looked at is 1. */
const EXACT_SEARCH_WORK = 300_000
const WORK_TO_WRITE_A_PART = 40
/** A sample that cannot fit is written only to report its length: if it may be the shortest, and is not huge. */
const NEARLY_NOTHING = 64
const MAX_REPORTED_LENGTH = 200_000

/** Finds the lengths of samples quickly. The engine then draws the one that is chosen. */
export class Sampler {
  readonly #shapes: StyledShapes
  readonly #writer: UrlWriter
  readonly #markers: Int32Array
  /** The parts that still show at the largest step tried so far. */
  #parts: Int32Array

  constructor(shapes: StyledShapes, writer: UrlWriter) {
    this.#shapes = shapes
    this.#writer = writer
    this.#markers = markerParts(shapes)
    const parts = new IntList()
    for (let part = 0; part < shapes.partKinds.length; part++) if (shapes.partKinds[part] !== POINT) parts.push(part)
    this.#parts = parts.view()
  }

  /** Whether a ring has enough points left to draw. */
  shows(ring: number, part: number, step: number): boolean {
    return this.#countOf(ring, part, step) > 0
  }

  markersAt(step: number): PartMarker[] {
    const count = Math.ceil(this.#markers.length / step)
    return Array.from({ length: count }, (_, index) =>
      markerAt(this.#shapes, this.#markers[index * step], MARKER_DIGITS),
    )
  }

  /** 0 if nothing is left, and infinite if it is surely over `most`. Steps must not fall from one call to the next. */
  lengthAt(
    step: number,
    most = Math.max(this.#writer.request.maxLength, MAX_REPORTED_LENGTH),
    minCutArea = MIN_CUT_AREA,
  ): number {
    const least = this.#leastLength(step)
    if (least === 0 || least > most) return least && Infinity
    const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = this.#shapes
    const builder = new ShapesBuilder(xy.length / step)
    for (const part of this.#parts) {
      for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
        const count = this.#countOf(ring, part, step)
        // The last point always stays, which keeps rings closed and line ends in place.
        for (let index = 0; index < count; index++) {
          const point = Math.min(ringOffsets[ring] + index * step, ringOffsets[ring + 1] - 1)
          builder.add(xy[point * 2], xy[point * 2 + 1])
        }
        if (count > 0) builder.addRing()
      }
      builder.endPart(partKinds[part], partStyles[part])
    }
    const sample = builder.finish(styles)
    const paths = pathsOf(sample, (part) => styles[sample.partStyles[part]], holesOver(minCutArea, this.#writer))
    return this.#writer.write(paths, this.markersAt(step)).length
  }

  /** The smallest step that fits, or else the one that comes nearest. */
  smallestStep(): { step: number; length: number } {
    const { maxLength } = this.#writer.request
    const { ringOffsets } = this.#shapes
    // Past the longest run of points, a larger step changes nothing.
    const lastStep = ringOffsets.reduce(
      (most, offset, ring) => Math.max(most, offset - (ringOffsets[ring - 1] ?? 0)),
      this.#markers.length,
    )
    // Lines keep their ends at any step, and those alone may be too long.
    const least = new Sampler(this.#shapes, this.#writer).lengthAt(lastStep)
    if (least > maxLength) return { step: lastStep, length: least }
    let best = { step: 1, length: Infinity }
    for (let step = 1, work = 0; best.length > maxLength; ) {
      const length = this.lengthAt(step, Math.max(maxLength, NEARLY_NOTHING))
      if (length > 0 && length < best.length) best = { step, length }
      if (length === 0 || step === lastStep) break
      work +=
        this.#parts.length +
        (length < Infinity ? length / LEAST_POINT_COST + this.#parts.length * WORK_TO_WRITE_A_PART : 0)
      step = Math.min(lastStep, step + Math.ceil((step / 50) * Math.floor(work / EXACT_SEARCH_WORK) || 1))
    }
    return best
  }

  /** A floor under the length at this step, found without writing. */
  #leastLength(step: number): number {
    const { partOffsets } = this.#shapes
    let length = Math.ceil(this.#markers.length / step) * LEAST_OVERLAY_COST
    let kept = 0
    for (const part of this.#parts) {
      const count = partOffsets[part] < partOffsets[part + 1] ? this.#countOf(partOffsets[part], part, step) : 0
      if (count === 0) continue
      length += count * LEAST_POINT_COST + LEAST_OVERLAY_COST
      this.#parts[kept++] = part
    }
    this.#parts = this.#parts.subarray(0, kept)
    return length
  }

  /** 0 if too few would be left to draw. A ring that never had an area is drawn as what it is. */
  #countOf(ring: number, part: number, step: number): number {
    const { ringOffsets, partKinds } = this.#shapes
    const count = Math.ceil((ringOffsets[ring + 1] - ringOffsets[ring] - 1) / step) + 1
    return count < (partKinds[part] === LINE || step === 1 ? 2 : 4) ? 0 : count
  }
}
