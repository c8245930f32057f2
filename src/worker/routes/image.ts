// The map itself. Its base map comes only from the operator's settings, on the terms of their other resources.
import {
  anyText,
  archiveVersion,
  checkImageOptions,
  discard,
  IMAGE_FORMATS,
  type ImageHost,
  type ImageOptions,
  MB,
  type Model,
  option,
  parseOptions,
  prepareImage,
  read,
  SERVED_IMAGE_OPTIONS,
  servedPixelsFor,
  withOverlaysRead,
} from '../../library.ts'
import { baseMapFor, maxRequestsOf } from '../access/base-maps.ts'
import { iconHostsOf } from '../access/icon-hosts.ts'
import { hasConsent } from '../access/operator-resources.ts'
import { respond } from '../http/respond.ts'
import { modelBytes, shelf } from '../isolate/memory.ts'
import { type Draft, type GeometryRequest, type GeometryWork, geometryRoute } from './geometry.ts'
import type { Call } from './route.ts'

const HOST = {
  timeoutMs: 20_000,
  cache: shelf('base map'),
  maxHeldBytes: 24 * MB,
  // Cloudflare then keeps tiles as their headers allow, whatever their names end in, with no call to the Cache API.
  init: { cf: { cacheEverything: true } },
  // The operator has one archive, and may have styles of other tiles too.
  isArchiveOptional: true,
}
/** In about nanoseconds. The paid plan allows 30 seconds. */
const MAX_WORK = { withConsent: 1e10, stranger: 2e9 }
/** Six icons on their way, at the largest. */
const ICON_BYTES = 6 * MB
/** The middle of a large city, inflated. */
const VECTOR_TILE = { bytes: 1.25 * MB, pixels: 512 }
/** The Worker's own cache is keyed by the archive's version, but those in front of it cannot be. Nor is any by a style's. */
const STREET_SECONDS = { reply: 60, cache: 3600 }

const OPTIONS = {
  ...SERVED_IMAGE_OPTIONS,
  key: option("One of the service's BASEMAP_KEYS, which gets a base map for any view.", anyText),
}

export const image = geometryRoute({
  name: 'image',
  summary: 'The map itself, on streets, raster tiles or the built-in world, as a PNG, JPEG or WebP',
  options: OPTIONS,
  replies: { 200: { description: 'The map', types: IMAGE_FORMATS.map((format) => `image/${format}`) } },
  work: imageWork,
})

export async function imageWork(
  { c, lease, scratch }: Call,
  { location, options }: GeometryRequest,
): Promise<GeometryWork<ImageOptions>> {
  // The library would take `style` for an address, so only what the operator's settings make of it goes on.
  const { key, style, ...given } = parseOptions<ImageOptions & { key?: string; style?: string }>(OPTIONS, options)
  const wantsNoCredit = given.attribution === 'false'
  if (wantsNoCredit) given.attribution = undefined
  const base = baseMapFor(c, { ...given, key, style, shape: location.shape })
  if (wantsNoCredit) base.warnings.push("Ignored attribution=false: a service always draws its base map's credit.")
  const iconHosts = iconHostsOf(c)
  checkImageOptions({ ...given, ...base.options }, servedPixelsFor(given))
  const { archive, basemap, userAgent } = base.options ?? {}
  const isStreets = basemap === 'streets'
  const limits = { ...HOST, maxRequests: maxRequestsOf(c) }
  const host = {
    ...limits,
    maxWork: MAX_WORK[hasConsent(c) ? 'withConsent' : 'stranger'],
    streetsAdvice: base.advice,
    onInflated: (tile: Uint8Array) => scratch.push(tile),
    onHeld: (bytes: number) => lease.growTo(bytes),
  }
  const version = archive && (await archiveVersion(archive, { ...limits, userAgent }))
  const draftOn = (under: ImageOptions | undefined, model: Model | null, all: ImageOptions, notes: string[]): Draft =>
    draftImage(model, { ...all, ...under, iconHosts }, [...notes, ...base.warnings], host)
  const hasView = (given.center && given.zoom !== undefined) || given.bbox || given.overlay
  return {
    // This may hold a key, but is seen only as part of a digest.
    name: ['image', base.options ?? base.advice, version, base.warnings, iconHosts],
    options: given,
    usesResource: !!base.options && !base.isUnlocked,
    maxSeconds: isStreets ? STREET_SECONDS.cache : undefined,
    draft: (model, all, notes) => draftOn(base.options, model, all, notes),
    fallback: given.basemap ? undefined : (model, all, notes) => draftOn(undefined, model, all, notes),
    withoutGeometry: hasView ? (notes) => draftOn(base.options, null, given, notes) : undefined,
    deliver(answer) {
      const response = respond(c, isStreets ? { ...answer, seconds: STREET_SECONDS.reply } : answer)
      if (base.styles.length > 0) response.headers.set('X-Styles', base.styles.join(', '))
      return response
    },
  }
}

/** No closure here may refer to the model, or its properties would be held while the base map is fetched. */
function draftImage(model: Model | null, options: ImageOptions, notes: string[], host: Partial<ImageHost>): Draft {
  const { xy, z, m } = model ?? {}
  for (const unused of [z, m]) discard(unused)
  const prepared = prepareImage(model, withOverlaysRead(options, read), { ...host, onPainted: () => discard(xy) })
  const held = (model ? modelBytes(model) : 0) + prepared.iconBytes
  const toFetch = baseMapBytes(options, prepared.pixels) + (prepared.fetchesIcons ? ICON_BYTES : 0)
  return {
    showsShape: prepared.showsGeometry,
    memory: toFetch > 0 ? { held, toFetch } : undefined,
    async finish() {
      const { bytes, type, warnings, isComplete } = await prepared.draw()
      return {
        pieces: [bytes],
        contentType: type,
        warnings: [...notes, ...warnings],
        isTransient: !isComplete,
        isChangeable: toFetch > 0,
      }
    },
  }
}

/** A guess, by which a picture waits its turn before it fetches. If it is too low, the lease grows. */
function baseMapBytes({ basemap, tileUrl, scale = 1 }: ImageOptions, pixels: number): number {
  // Raster tiles are about a byte a pixel.
  if (basemap !== 'streets') return tileUrl ? pixels : 0
  const tilesAcross = Math.ceil(Math.sqrt(pixels) / scale / VECTOR_TILE.pixels) + 1
  // The rest is for the encoded picture and its copies. Without it, large ones overlap, and peak 15 MB higher.
  return tilesAcross ** 2 * VECTOR_TILE.bytes + pixels * 4
}
