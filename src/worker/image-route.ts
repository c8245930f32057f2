// /v1/image. Tiles come only from the operator's BASEMAP_URL, on the terms of their other resources.
import {
  checkImageOptions,
  discard,
  type ImageOptions,
  Lru,
  type Model,
  parseOptions,
  prepareImage,
  SERVED_IMAGE_OPTIONS,
  ZetlandError,
} from '../library.ts'
import { answer } from './answer.ts'
import { misconfigured } from './credentials.ts'
import { bindingsOf, type RequestContext } from './env.ts'
import { busy, type Lease, MAX_BODY_BYTES, SMALL_BYTES } from './memory.ts'
import { mayUseResources, shapeNotShown, useResource } from './operator-resources.ts'
import { ServiceError } from './problem.ts'
import { respond } from './respond.ts'
import type { Location } from './source.ts'

const HOST = {
  // The free plan allows 50 subrequests. The rest are for the cache, the bucket and the limiter.
  maxRequests: 44,
  cache: new Lru(4 * 1024 * 1024),
  maxHeldBytes: 24 * 1024 * 1024,
  // Cloudflare then keeps tiles as their headers allow, whatever their names end in, with no call to the Cache API.
  init: { cf: { cacheEverything: true } },
  // About ten seconds, of the 30 that the paid plan allows.
  maxWork: 1e10,
}
/** A feature with a few properties. */
const FEATURE_BYTES = 250
const NOT_SHOWN = 'It is out of view, or too faint to see.'

export async function image(c: RequestContext, location: Location, query: object): Promise<Response> {
  const given = parseOptions<ImageOptions>(SERVED_IMAGE_OPTIONS, query)
  const tiles = tilesFor(c, location, given)
  const { mustShowShape = false } = tiles ? useResource(c) : {}
  checkImageOptions({ ...given, ...tiles })
  const answered = await answer(c, {
    // This may hold a key, but is seen only as part of a digest.
    name: `image ${JSON.stringify(tiles)}`,
    location,
    options: given,
    mustShowShape,
    async run(model, options, notes, lease) {
      const host = { ...HOST, onPainted: () => discard(model.xy) }
      let prepared = prepareImage(model, { ...options, ...tiles }, host)
      const isRefused = mustShowShape && !prepared.showsGeometry()
      if (isRefused && given.basemap) throw shapeNotShown(NOT_SHOWN)
      if (isRefused) prepared = prepareImage(model, options, host)
      else if (tiles) await holdWhileFetching(lease, model, prepared.pixels)
      const { png, warnings, isComplete } = await prepared.draw()
      return {
        pieces: [png],
        contentType: 'image/png',
        warnings: [...notes, ...(isRefused ? [shapeNotShown(NOT_SHOWN).message] : []), ...warnings],
        isPartial: !isComplete,
      }
    },
  })
  return respond(c, answered)
}

/** Other requests run while tiles are fetched, so the model and the tiles, at about a byte a pixel, need a lease. */
async function holdWhileFetching(lease: Lease, model: Model, pixels: number): Promise<void> {
  const modelBytes = model.xy.byteLength + model.features.length * FEATURE_BYTES
  const bytes = Math.min(MAX_BODY_BYTES, modelBytes + pixels)
  // To wait for a turn is to hold the model too, which only a small one may.
  if (modelBytes <= SMALL_BYTES) await lease.resize(bytes)
  else if (!lease.tryResize(bytes)) throw busy()
}

/** The options that draw on the operator's tiles, if this request is to. */
function tilesFor(
  c: RequestContext,
  location: Location,
  { basemap, attribution }: ImageOptions,
): ImageOptions | undefined {
  const { BASEMAP_URL, BASEMAP_ATTRIBUTION } = bindingsOf(c)
  if (basemap === 'world' || basemap === 'none') return undefined
  if (BASEMAP_URL && mayUseResources(c, location)) {
    const own = operatorsTiles(BASEMAP_URL, BASEMAP_ATTRIBUTION)
    // A caller may add a credit, but not replace this one.
    return attribution ? { ...own, attribution: `${own.attribution} · ${attribution}` } : own
  }
  if (!basemap) return undefined
  if (!BASEMAP_URL)
    throw new ZetlandError(
      'bad-option',
      'basemap is "tiles", but this service has no BASEMAP_URL; expected world or none.',
    )
  const ways = bindingsOf(c).LINK_SECRET ? 'a signed link or the token' : 'a stored shape or the token'
  throw new ServiceError('forbidden', `This service's tiles need ${ways}. Or pass basemap=world.`)
}

function operatorsTiles(tileUrl: string, attribution: string | undefined): ImageOptions {
  try {
    return checkImageOptions({ tileUrl, attribution })
  } catch (error) {
    return misconfigured(error)
  }
}
