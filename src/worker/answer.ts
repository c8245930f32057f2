// The way that every geometry route goes: identify the input, look in the cache, and only then do the work.
import buildId from '../../build/build-id.js'
import { discard, type Model, type Pieces, READ_OPTIONS, type ReadOptions, read } from '../library.ts'
import { limitRate } from './access.ts'
import { type Entry, readCache, writeCache } from './cache.ts'
import { sha256 } from './digest.ts'
import type { RequestContext } from './env.ts'
import { Lease } from './memory.ts'
import { bodyOf } from './output.ts'
import { type Location, openSource, type Source } from './source.ts'

/** An answer about a stored shape must not long outlive the shape. Any other is good until the next release. */
const CACHE_SECONDS = { stored: 3600, sent: 86_400 }
const MAX_WARNING_HEADER = 4000

export interface Work<Options> {
  /** Tells apart routes that take the same options. */
  name: string
  location: Location
  /** Normalised, and with no secret among them. */
  options: Options
  /** `warnings` are the request's own, to go before the library's. */
  run(model: Model, options: Options, warnings: string[]): { pieces: Pieces; contentType: string; warnings: string[] }
}

export interface Answer extends Omit<Entry, 'body'> {
  body: Uint8Array | ReadableStream<Uint8Array>
  tag: string
  isHit: boolean
  seconds: number
}

export async function answer<Options extends ReadOptions>(c: RequestContext, work: Work<Options>): Promise<Answer> {
  const lease = new Lease()
  let source: Source | undefined
  let isStreaming = false
  try {
    source = await openSource(c, work.location, lease)
    const seconds = CACHE_SECONDS[source.isStored ? 'stored' : 'sent']
    const tag = await sha256(JSON.stringify([buildId, work.name, source.identity, work.options, source.warnings]))
    const cached = await readCache(c, tag)
    if (cached) return { ...cached, tag, seconds, isHit: true }

    await limitRate(c)
    const stored = await source.load()
    const options = { ...stored.options, ...work.options }
    const readOptions = Object.entries(options).filter(([name]) => name in READ_OPTIONS && name !== 'feature')
    const model = read(stored.input, Object.fromEntries(readOptions))
    // Fitting needs the most memory, so the bytes go first.
    source.discard()
    const { pieces, contentType, warnings } = work.run(model, options, source.warnings)
    const entry = { body: bodyOf(pieces, lease), contentType, warnings: warningHeader(warnings) }
    isStreaming = entry.body instanceof ReadableStream
    if (!isStreaming) {
      for (const array of [model.xy, model.z, model.m]) discard(array)
      await writeCache(c, tag, entry as Entry, seconds)
    }
    return { ...entry, tag, seconds, isHit: false }
  } finally {
    source?.discard()
    if (!isStreaming) lease.release()
  }
}

/** A JSON array in ASCII, so that a user's text cannot break out of the header. */
function warningHeader(warnings: string[]): string | undefined {
  if (warnings.length === 0) return undefined
  const text = JSON.stringify(warnings).replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  return text.length <= MAX_WARNING_HEADER
    ? text
    : warningHeader([...warnings.slice(0, -2), 'Further warnings were left out.'])
}

export interface Delivery {
  /** The reply holds the caller's own key, so no shared cache may keep it. */
  isPrivate?: boolean
  redirectTo?: string
}

export function respond(
  c: RequestContext,
  { body, contentType, warnings, tag, isHit, seconds }: Answer,
  delivery: Delivery = {},
): Response {
  const etag = `"${tag}"`
  const cacheControl = `${delivery.isPrivate ? 'private' : 'public'}, max-age=${seconds}`
  const headers: Record<string, string> = {
    ETag: etag,
    'X-Cache': isHit ? 'HIT' : 'MISS',
    'Cache-Control': c.req.header('Authorization') === undefined ? cacheControl : 'no-store',
    Vary: 'Authorization',
    ...(warnings && { 'X-Warnings': warnings }),
  }
  const isUnchanged = c.req
    .header('If-None-Match')
    ?.split(',')
    .some((each) => [etag, `W/${etag}`, '*'].includes(each.trim()))
  if ((isUnchanged || c.req.method === 'HEAD') && body instanceof ReadableStream) body.cancel()
  if (isUnchanged) return new Response(null, { status: 304, headers })
  if (delivery.redirectTo)
    return new Response(null, { status: 302, headers: { ...headers, Location: delivery.redirectTo } })
  // A converted file or a preview holds the caller's text, and must not run as a page of this origin.
  headers['Content-Security-Policy'] = "default-src 'none'; sandbox"
  return new Response(c.req.method === 'HEAD' ? null : (body as BodyInit), {
    headers: { ...headers, 'Content-Type': contentType },
  })
}
