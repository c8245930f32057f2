// The map itself. Its base map comes only from the operator's settings, on the terms of their other resources.

import {
  checkImageOptions,
  discard,
  IMAGE_FORMATS,
  type ImageOptions,
  type Model,
  parseOptions,
  prepareImage,
  read,
  SERVED_IMAGE_OPTIONS,
  withOverlaysRead,
} from '../../library.ts'
import { tilesFor } from '../access/base-maps.ts'
import { iconHostsOf } from '../access/icon-hosts.ts'
import { hasConsent } from '../access/operator-resources.ts'
import { shelf } from '../isolate/memory.ts'
import { type Draft, type GeometryRequest, type GeometryWork, geometryRoute } from './geometry.ts'
import type { Call } from './route.ts'

const HOST = {
  // The free plan allows 50 subrequests. The rest are for the cache, the bucket and the limiter.
  maxRequests: 44,
  cache: shelf('base map'),
  maxHeldBytes: 24 * 1024 * 1024,
  // Cloudflare then keeps tiles as their headers allow, whatever their names end in, with no call to the Cache API.
  init: { cf: { cacheEverything: true } },
}
/** In about nanoseconds. The paid plan allows 30 seconds. */
const MAX_WORK = { withConsent: 1e10, stranger: 2e9 }
/** What a prepared image keeps of a feature: its style, and none of its properties. */
const FEATURE_BYTES = 250
/** Six icons on their way, at the largest. */
const ICON_BYTES = 6 * 1024 * 1024

export const image = geometryRoute({
  name: 'image',
  summary: 'The map itself, as a PNG, JPEG or WebP',
  options: SERVED_IMAGE_OPTIONS,
  replies: { 200: { description: 'The map', types: IMAGE_FORMATS.map((format) => `image/${format}`) } },
  work: imageWork,
})

export function imageWork({ c }: Call, { location, options }: GeometryRequest): GeometryWork<ImageOptions> {
  const given = parseOptions<ImageOptions>(SERVED_IMAGE_OPTIONS, options)
  const tiles = tilesFor(c, location.shape, given)
  const iconHosts = iconHostsOf(c)
  checkImageOptions({ ...given, ...tiles })
  const maxWork = MAX_WORK[hasConsent(c) ? 'withConsent' : 'stranger']
  return {
    // This may hold a key, but is seen only as part of a digest.
    name: ['image', tiles, iconHosts],
    options: given,
    usesResource: !!tiles,
    draft: (model, all, notes) => draftImage(model, { ...all, ...tiles, iconHosts }, notes, maxWork),
    fallback: given.basemap
      ? undefined
      : (model, all, notes) => draftImage(model, { ...all, iconHosts }, notes, maxWork),
  }
}

/** No closure here may refer to the model, or its properties would be held while the base map is fetched. */
function draftImage(model: Model, options: ImageOptions, notes: string[], maxWork: number): Draft {
  const { xy, z, m, ringOffsets, partOffsets, features } = model
  for (const unused of [z, m]) discard(unused)
  const prepared = prepareImage(model, withOverlaysRead(options, read), {
    ...HOST,
    maxWork,
    onPainted: () => discard(xy),
  })
  const held = [xy, ringOffsets, partOffsets].reduce(
    (sum, { buffer }) => sum + buffer.byteLength,
    features.length * FEATURE_BYTES,
  )
  const isFetched = !!options.tileUrl || prepared.fetchesIcons
  return {
    showsShape: prepared.showsGeometry,
    // Tiles are about a byte a pixel.
    memory: isFetched ? { held, toFetch: prepared.pixels + (prepared.fetchesIcons ? ICON_BYTES : 0) } : undefined,
    async finish() {
      const { bytes, type, warnings, isComplete } = await prepared.draw()
      return {
        pieces: [bytes],
        contentType: type,
        warnings: [...notes, ...warnings],
        isPartial: !isComplete,
        isChangeable: isFetched,
      }
    },
  }
}
