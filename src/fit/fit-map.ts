// Fits a sketch to a tariff, by either method, and says how well that went.
import { ZetlandError } from '../errors.ts'
import { MAX_MERCATOR_LATITUDE } from '../geometry/mercator.ts'
import { POINT } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import type { Source } from '../kernel/source.ts'
import { counted } from '../wording.ts'
import { BestFit } from './best.ts'
import { crop, widen } from './crop.ts'
import { drawFigures } from './figures.ts'
import { measurePicture, type PictureError } from './measure.ts'
import type { Picture, TooLong } from './picture.ts'
import { intersection, ringKindsOf, withSource } from './plane.ts'
import { Sampler } from './sample.ts'
import type { Drawing, Frame, Sketch, Tariff } from './sketch.ts'

/** How far outside a fixed view paths are cut, in pixels, beyond their stroke. A pin this far out can still show. */
const CROP_MARGIN = 24
/** The whole of a geometry is weighed against its coarsest drawing only if it is about this short. */
const SHORT_LENGTH = 2000

export interface Method {
  method: 'best' | 'nth'
  every?: number
  widestStroke: number
}

export interface Fitted {
  drawing: Drawing
  /** Of the tariff that it was fitted to. */
  precision: number
  /** Rings and lines. */
  rings: { in: number; out: number }
  error: PictureError
  warnings: string[]
}

/** `tariffs` differ in their digits. All are tried for the whole geometry, and the last is used to simplify it. */
export function fitMap(whole: Sketch, frame: Frame, tariffs: Tariff[], method: Method): Fitted {
  const coarsest = tariffs[tariffs.length - 1]
  const cropBox = frame.view && widen(frame.view, (CROP_MARGIN + method.widestStroke) / frame.pixelsPerDegree)
  const sketch = cropBox ? crop(whole, cropBox) : whole
  const given = census(whole)
  const inView = sketch === whole ? given : census(sketch)
  const warnings = losses(given, inView, 'out of view')
  if (sketch.xy.length === 0) {
    const drawing = { paths: [], markers: [] }
    const minLength = coarsest.lengthOf(drawing)
    if (minLength > coarsest.maxLength) throw tooLong({ minLength }, coarsest, method)
    const error = { meanPixels: 0, maxPixels: 0, maxMetres: 0 }
    return { drawing, precision: coarsest.precision, rings: { in: given.rings, out: 0 }, error, warnings }
  }

  let picture: Picture | TooLong | undefined
  let tariff = coarsest
  for (const each of method.every ? [] : tariffs) {
    picture ??= new Sampler(sketch, frame, each).whole(each.maxLength)
    tariff = each
    if (picture) break
  }
  const space = {
    bounds: sketch.bounds,
    precision: tariff.precision,
    isMercator: true,
    perDegree: frame.pixelsPerDegree,
  }
  return withSource(sketch, space, (source) => {
    picture ??= shorten(sketch, source, frame, tariff, method, cropBox)
    if ('minLength' in picture) throw tooLong(picture, tariff, method)
    const { box } = source.plane
    const drawn = { rings: picture.ringsDrawn, markers: picture.markers.length }
    return {
      drawing: { paths: drawFigures(picture.figures, sketch.paints), markers: picture.markers },
      precision: tariff.precision,
      rings: { in: given.rings, out: picture.ringsDrawn },
      error: measurePicture(sketch, source, picture, tariff.precision, intersection(box, frame.view ?? box)),
      warnings: [...warnings, ...losses(inView, drawn, 'dropped to fit'), ...picture.warnings],
    }
  })
}

function shorten(
  sketch: Sketch,
  source: Source,
  frame: Frame,
  tariff: Tariff,
  method: Method,
  cropBox?: Bounds,
): Picture | TooLong {
  const sampler = (): Sampler => new Sampler(sketch, frame, tariff)
  if (method.method === 'nth') {
    const sampled = method.every ? sampler().everyNth(method.every) : sampler().smallestStep()
    if (sampled) return sampled
    throw new ZetlandError(
      'nothing-to-draw',
      `every=${method.every} leaves no ring with enough points. Use a smaller step.`,
    )
  }
  const { box } = source.plane
  const movableArea = intersection(intersection(box, worldAround(sketch.bounds)), cropBox ?? box)
  const best = source.kernel.scoped(() => new BestFit(sketch, source, tariff, movableArea).fit())
  return 'minLength' in best
    ? { minLength: Math.min(best.minLength, sampler().whole(SHORT_LENGTH)?.length ?? Infinity) }
    : best
}

/** Nudging must not carry a point off the map, or over 180 degrees if the geometry stops there. */
function worldAround([west, , east]: Bounds): Bounds {
  return [west < -180 ? -720 : -180, -MAX_MERCATOR_LATITUDE, east > 180 ? 720 : 180, MAX_MERCATOR_LATITUDE]
}

interface Census {
  rings: number
  markers: number
}

function census(sketch: Sketch): Census {
  const kinds = ringKindsOf(sketch)
  const markers = kinds.reduce((sum, kind) => sum + Number(kind === POINT), 0)
  return { rings: kinds.length - markers, markers }
}

function losses(before: Census, after: Census, reason: string): string[] {
  const nouns = { rings: 'ring', markers: 'marker' }
  return (['rings', 'markers'] as const)
    .filter((what) => after[what] < before[what])
    .map((what) => `Left out ${counted(before[what] - after[what], nouns[what])} of ${before[what]}: ${reason}.`)
}

function tooLong({ minLength }: TooLong, { maxLength }: Tariff, { method, every }: Method): ZetlandError {
  if (minLength === Infinity) {
    const message =
      'Sampling leaves far more than maxLength or the provider allows. Use method=best, which keeps to both.'
    return new ZetlandError('budget-too-small', message)
  }
  const subject = every
    ? `every=${every}`
    : method === 'nth'
      ? 'any sampling of this geometry'
      : 'even the coarsest drawing'
  const message = `maxLength is ${maxLength}, too short for ${subject}. The smallest length that works is ${minLength}.`
  return new ZetlandError('budget-too-small', message, { minLength })
}
