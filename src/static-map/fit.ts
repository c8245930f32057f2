// Draws shapes within a URL's length: whole if they fit, and otherwise by the method asked for.
import { ZetlandError } from '../errors.ts'
import { type Bounds, intersection } from '../geometry/planar.ts'
import type { StyledShapes } from '../map/shapes.ts'
import type { Viewport } from '../map/viewport.ts'
import { budgetTooSmall } from '../simplify/budget/length.ts'
import { MIN_CUT_AREA } from '../simplify/budget/rows.ts'
import type { MapError } from '../simplify/measure.ts'
import { simplify } from '../simplify/simplify.ts'
import type { Source } from '../simplify/source.ts'
import { drawBest } from './best.ts'
import { type Draft, withMapSource, writeDraft } from './draft.ts'
import { Sampler } from './every-nth.ts'
import type { MapRequest } from './request.ts'
import { digitChoices, UrlWriter } from './url-writer.ts'

/** To repair shapes that are sent whole, a vertex may move this many pixels, or this many cells if that is more. */
const WHOLE_REACH = { pixels: 0.5, cells: 2 }
/** The whole of a geometry is weighed against its coarsest drawing only if it is about this short. */
const SHORT_LENGTH = 2000
const RIVAL_DIGITS = 2
/** Between rivals, outlines that cross count as this much mean error. */
const FAULT_PIXELS = 0.25

/** Called while the drawing's source is still loaded. If it `isRival` to another, its error must be measured. */
type Report<T> = (draft: Draft, source: Source, isRival: boolean) => T

/** Vertices stay within `limits`. */
export function fitShapes<T extends { error?: MapError }>(
  shapes: StyledShapes,
  request: MapRequest,
  viewport: Viewport,
  limits: Bounds,
  report: Report<T>,
): T {
  const { maxLength, method, every } = request
  const writers = digitChoices(request, viewport).map((digits) => new UrlWriter(request, viewport, digits))
  const areaOf = ({ plane }: Source): Bounds => intersection(plane.box, limits)

  // Plain numbers trade digits for points. With few digits, which way is better shows only in the results.
  const rivals = writers.slice(-RIVAL_DIGITS)
  const hasRivals = method === 'best' && rivals.length > 1
  const wholeWriters =
    every || shapes.xy.length > Math.max(maxLength, SHORT_LENGTH) ? [] : writers.slice(0, hasRivals ? -1 : undefined)

  let wholeLength = Infinity
  for (const writer of wholeWriters) {
    const sampler = new Sampler(shapes, writer)
    // With all holes cut out if that fits, or else with the small ones only outlined.
    for (const minCutArea of shapes.ringOffsets.length > shapes.partOffsets.length ? [0, MIN_CUT_AREA] : [0]) {
      const length = sampler.lengthAt(1, Math.max(maxLength, SHORT_LENGTH), minCutArea)
      if (length > maxLength) wholeLength = Math.min(wholeLength, length)
      if (length > maxLength) continue
      const reports = withMapSource(shapes, writer, false, (source) => {
        const reach = Math.max(WHOLE_REACH.pixels, (WHOLE_REACH.cells * viewport.pixelsPerDegree) / 10 ** writer.digits)
        const simplified = simplify(source, { tolerance: -1, moves: { reach, area: areaOf(source) } })
        const draft = writeDraft(shapes, writer, simplified, sampler.markersAt(1), minCutArea)
        const isBeatable = hasRivals && writer !== writers[0] && simplified.warnings.length > 0
        return draft.length <= maxLength && !isBeatable ? [report(draft, source, false)] : []
      })
      if (reports.length > 0) return reports[0]
    }
  }

  if (method === 'best') {
    let minLength = wholeLength
    const results = rivals.flatMap((writer) =>
      withMapSource(shapes, writer, false, (source) => {
        const draft = drawBest(shapes, source, writer, areaOf(source))
        minLength = Math.min(minLength, draft.length)
        if (draft.length > maxLength) return []
        const result = report(draft, source, hasRivals)
        return { result, error: (result.error?.meanPixels ?? 0) + draft.simplified.warnings.length * FAULT_PIXELS }
      }),
    )
    if (results.length === 0) throw tooLong(request, 'even the coarsest drawing', minLength)
    return results.reduce((best, each) => (each.error < best.error ? each : best)).result
  }
  const writer = writers[writers.length - 1]
  const sampler = new Sampler(shapes, writer)
  const { step, length } = every ? { step: every, length: sampler.lengthAt(every) } : sampler.smallestStep()
  if (length === 0)
    throw new ZetlandError('nothing-to-draw', `every=${every} leaves no ring with enough points. Use a smaller step.`)
  if (length > maxLength) throw tooLong(request, every ? `every=${every}` : 'any sampling of this geometry', length)
  return withMapSource(shapes, writer, true, (source) => {
    const simplified = simplify(source, { every: step, shows: (ring, part) => sampler.shows(ring, part, step) })
    if (step > 1) simplified.warnings.unshift(`Kept one point in every ${step}.`)
    const draft = writeDraft(shapes, writer, simplified, sampler.markersAt(step), MIN_CUT_AREA)
    if (draft.length > maxLength) throw tooLong(request, `every=${step}`, draft.length)
    return report(draft, source, false)
  })
}

/** A length is infinite if the provider's limits on counts are broken too. */
function tooLong({ maxLength, method }: MapRequest, subject: string, minLength: number): ZetlandError {
  if (minLength < Infinity) return budgetTooSmall(maxLength, subject, minLength)
  const advice = method === 'best' ? 'Use another provider.' : 'Use method=best, which keeps to both.'
  return new ZetlandError('budget-too-small', `Neither maxLength nor the provider allows for ${subject}. ${advice}`)
}
