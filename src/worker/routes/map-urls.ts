// Google's and Mapbox's own URLs for static maps. Each is only read, and is then a request to /v1/image.
import { evenIfBlank, imageOfUrl, servedPixelsFor } from '../../library.ts'
import { styleNamesOf } from '../access/base-maps.ts'
import type { Query } from '../http/query.ts'
import { type Draft, planGeometry } from './geometry.ts'
import { imageWork } from './image.ts'
import type { CachedRoute, Call, Plan } from './route.ts'

const COMMON = {
  methods: ['GET'],
  access: 'link',
  limiter: 'MISS_LIMITER',
  replies: { 200: { description: 'The map', types: ['image/png', 'image/jpeg'] } },
  plan,
} satisfies Partial<CachedRoute>

export const googleUrl: CachedRoute = {
  ...COMMON,
  name: 'googleUrl',
  summary: "The map that this query draws in Google's Maps Static API",
  path: '/maps/api/staticmap',
  patterns: ['/maps/api/staticmap', '/maps/api/staticmap/'],
}

export const mapboxUrl: CachedRoute = {
  ...COMMON,
  name: 'mapboxUrl',
  summary:
    "The map that this path draws in Mapbox's Static Images API. `picture` is the overlays, the view and the size",
  path: '/styles/v1/{user}/{style}/static/{picture}',
  patterns: ['/styles/v1/:user/:style/static/*'],
}

async function plan(call: Call): Promise<Plan> {
  const { c } = call
  const { geometry, options, key, warnings } = imageOfUrl(c.req.url, styleNamesOf(c))
  const [width, height] = options.size.split('x').map(Number)
  const mostScale = Math.floor(Math.sqrt(servedPixelsFor(options) / (width * height)) * 20) / 20
  // A page gives an image its size, so one with fewer pixels will still do.
  if (options.scale > mostScale && mostScale >= 1) {
    options.scale = mostScale
    warnings.push(`Drew at a scale of ${mostScale}, as @2x would be too many pixels here.`)
  }
  const given = Object.entries({ ...options, key }).filter(([, value]) => value !== undefined)
  const query: Query = Object.fromEntries(given.map(([name, value]) => [name, String(value)]))
  const location = { geometry: geometry ? JSON.stringify(geometry) : undefined }
  const work = await imageWork(call, { location, options: query })
  const draft: typeof work.draft = (model, all, notes, mustShowShape) =>
    evenIfBlank(
      () => work.draft(model, all, notes, mustShowShape),
      (warning) => work.withoutGeometry?.([...notes, warning]) as Draft,
    )
  return planGeometry(call, location, { ...work, draft }, warnings)
}
