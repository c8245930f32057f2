// A model and a request in, a URL out.
import { fitMap } from '../fit/fit-map.ts'
import type { PictureError } from '../fit/measure.ts'
import type { Sketch } from '../fit/sketch.ts'
import { type Model, POINT } from '../geometry/model.ts'
import type { ProviderName } from '../providers/registry.ts'
import type { MapRequest } from './request.ts'
import { sketchOf } from './styled-shapes.ts'
import { styleFeatures } from './styles.ts'
import { UrlWriter } from './url-writer.ts'
import { type Viewport, viewportOf } from './viewport.ts'

const MAX_WARNINGS = 20

export interface MapUrl {
  url: string
  length: number
  maxLength: number
  provider: ProviderName
  /** Those in the input, and those that the URL holds. */
  points: { in: number; out: number }
  /** Rings and lines: those in the input, and those of them that show. */
  rings: { in: number; out: number }
  error: PictureError
  warnings: string[]
}

export interface StaticMap {
  result: MapUrl
  shapes: Sketch
  viewport: Viewport
}

export function fitStaticMap(model: Model, request: MapRequest): StaticMap {
  const { name, provider, maxLength, method, every, center } = request
  const warnings = new Set(model.warnings)
  const warn = (message: string): void => {
    if (warnings.size < MAX_WARNINGS) warnings.add(message)
  }
  const styling = styleFeatures(model, request, warn)
  const sketch = sketchOf(model, styling, center?.[0], warn)
  const viewport = viewportOf(sketch.bounds, sketch.partKinds.includes(POINT), request)
  const writer = new UrlWriter(request, styling.styles, viewport, sketch)
  const widestStroke = styling.styles.reduce((widest, { width }) => Math.max(widest, width), 0)
  const fitted = fitMap(sketch, viewport, writer.tariffs(), { method, every, widestStroke })

  const overlays = writer.overlaysOf(fitted.drawing)
  const url = writer.urlOf(overlays, fitted.precision) as string
  for (const warning of fitted.warnings) warnings.add(warning)
  if (url.length > provider.maxLength)
    warnings.add(`The URL is longer than the ${provider.maxLength} characters that ${name} is known to take.`)
  const pointsOut = overlays.paths.reduce((sum, { xy }) => sum + xy.length / 2, overlays.markers.length)
  const result: MapUrl = {
    ...{ url, length: url.length, maxLength, provider: name },
    points: { in: model.xy.length / 2, out: pointsOut },
    rings: fitted.rings,
    error: fitted.error,
    warnings: [...warnings],
  }
  return { result, shapes: sketch, viewport }
}
