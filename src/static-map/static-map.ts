// A model and a request in, a URL out.

import { MAX_MERCATOR_LATITUDE } from '../geometry/mercator.ts'
import { type Model, POINT, type Shapes } from '../geometry/model.ts'
import { type Bounds, intersection } from '../geometry/planar.ts'
import { compose } from '../map/compose.ts'
import type { StyledShapes } from '../map/shapes.ts'
import { styledShapesOf } from '../map/styled-shapes.ts'
import { type Viewport, viewportOf } from '../map/viewport.ts'
import { collectWarnings } from '../map/warnings.ts'
import type { ProviderName } from '../providers/registry.ts'
import { budgetTooSmall } from '../simplify/budget/length.ts'
import { countDrawn, type MapError, measureError } from '../simplify/measure.ts'
import { counted } from '../wording.ts'
import { crop, widen } from './crop.ts'
import { fitShapes } from './fit.ts'
import type { MapRequest } from './request.ts'
import { UrlWriter, type WrittenUrl } from './url-writer.ts'

/** How far outside a fixed view paths are cut, in pixels, beyond their stroke. A pin this far out can still show. */
const CROP_MARGIN = 24
const MAP: Bounds = [-Infinity, -MAX_MERCATOR_LATITUDE, Infinity, MAX_MERCATOR_LATITUDE]

export interface MapUrl {
  url: string
  length: number
  maxLength: number
  provider: ProviderName
  /** Those in the input, and those that the URL holds. */
  points: { in: number; out: number }
  /** Rings and lines: those in the input, and those of them that show. */
  rings: { in: number; out: number }
  error: MapError
  warnings: string[]
}

export interface StaticMap {
  result: Omit<MapUrl, 'error'>
  /** If it was measured. */
  error?: MapError
  shapes: Shapes
  viewport: Viewport
  /** The URL with only what it draws of the input, if overlays, circles or ends were added to that. */
  inputUrl?: string
}

export function fitStaticMap(model: Model, request: MapRequest, isMeasured: boolean): StaticMap {
  const { name, provider, maxLength } = request
  const { warnings, warn } = collectWarnings(model.warnings)
  const whole = compose(model, request, warn)
  const shapes = styledShapesOf(whole, request, warn)
  const viewport = viewportOf(shapes.bounds, shapes.partKinds.includes(POINT), request)
  for (const warning of [...request.warnings, ...viewport.warnings]) warnings.add(warning)
  const widestStroke = shapes.styles.reduce((widest, { width }) => Math.max(widest, width), 0)
  const cropBox = viewport.frame && widen(viewport.frame, (CROP_MARGIN + widestStroke) / viewport.pixelsPerDegree)
  const inView = cropBox ? crop(shapes, cropBox) : shapes
  const given = census(shapes)
  const visible = inView === shapes ? given : census(inView)

  const describe = ({ url, points }: WrittenUrl, rings: number, notes: string[], error?: MapError): StaticMap => {
    if (url.length > provider.maxLength)
      notes.push(`The URL is longer than the ${provider.maxLength} characters that ${name} is known to take.`)
    const counts = { points: { in: whole.xy.length / 2, out: points }, rings: { in: given.rings, out: rings } }
    const all = [...warnings, ...losses(given, visible, 'out of view'), ...notes]
    return {
      result: { url, length: url.length, maxLength, provider: name, ...counts, warnings: all },
      error,
      shapes,
      viewport,
    }
  }
  if (inView.xy.length === 0) {
    const empty = new UrlWriter(request, viewport, 0).write([], [])
    if (empty.length > maxLength) throw budgetTooSmall(maxLength, 'even an empty map', empty.length)
    return describe(empty, 0, [], { meanPixels: 0, maxPixels: 0, maxMetres: 0 })
  }
  const drawn = { ...inView, maxPoints: model.maxPoints }
  return fitShapes(drawn, request, viewport, intersection(cropBox ?? MAP, MAP), (draft, source, isRival) => {
    const { simplified, markers } = draft
    const shows = (part: number): boolean => isOutline(inView, part)
    const { rings, lostBorders } = countDrawn(source, simplified, shows)
    const notes = losses(visible, { rings, markers: markers.length }, 'dropped to fit')
    if (lostBorders > 0) notes.push(`Left out ${counted(lostBorders, 'border')} between neighbours.`)
    notes.push(...simplified.warnings)
    const inputUrl = whole.xy.length > model.xy.length ? draft.inputUrl() : undefined
    if (!isMeasured && !isRival) return { ...describe(draft, rings, notes), inputUrl }
    const view = intersection(source.plane.box, viewport.frame ?? source.plane.box)
    const places = markers.flatMap(({ x, y }) => [x, y])
    return { ...describe(draft, rings, notes, measureError(source, simplified, places, shows, view)), inputUrl }
  })
}

interface Census {
  rings: number
  markers: number
}

/** Not so a polar cap's fill, whose outlines are parts of their own. */
function isOutline({ styles, partStyles }: StyledShapes, part: number): boolean {
  return !styles[partStyles[part]].isUnderlay
}

function census(shapes: StyledShapes): Census {
  const { partKinds, partOffsets } = shapes
  const counts = { rings: 0, markers: 0 }
  for (let part = 0; part < partKinds.length; part++) {
    const count = partOffsets[part + 1] - partOffsets[part]
    if (partKinds[part] === POINT) counts.markers += count
    else if (isOutline(shapes, part)) counts.rings += count
  }
  return counts
}

function losses(before: Census, after: Census, reason: string): string[] {
  const nouns = { rings: 'ring', markers: 'marker' }
  return (['rings', 'markers'] as const)
    .filter((what) => after[what] < before[what])
    .map((what) => `Left out ${counted(before[what] - after[what], nouns[what])} of ${before[what]}: ${reason}.`)
}
