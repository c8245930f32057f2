// Turns an answer into a reply, and tells caches how long they may keep it.
import type { RequestContext } from '../env.ts'
import { cacheTagOf, type Entry } from '../storage/cache.ts'
import { NAMED_REPLY_SECONDS, type ShapeRef } from '../storage/names.ts'

/**
 * Node refuses a reply with over 16 KiB of headers. A URL this long, with a redirect's warnings and other headers, stays
 * under 15,000 bytes, which leaves room for those that Cloudflare adds.
 */
export const MAX_REDIRECT_URL = 13_500
const MAX_WARNING_BYTES = { redirect: 500, other: 4000 }

export interface Answer extends Omit<Entry, 'body'> {
  body: Uint8Array | ReadableStream<Uint8Array>
  tag: string
  isHit: boolean
  seconds: number
  /** The stored shape that it is about. */
  shape?: ShapeRef
  /** There is nothing to give, as for an empty tile. */
  isAbsent?: boolean
  /** No cache may keep it, as when another try may do better. */
  isTransient?: boolean
  /** No shared cache may keep it, as when a key is in the reply or its address. */
  isPrivate?: boolean
}

export function respond(c: RequestContext, answer: Answer): Response {
  const { body, contentType } = answer
  const headers = headersOf(c, answer)
  const isUnchanged = matches(c, headers.ETag)
  if ((isUnchanged || c.req.method === 'HEAD') && body instanceof ReadableStream) body.cancel()
  if (isUnchanged) return new Response(null, { status: 304, headers })
  if (answer.isAbsent) return new Response(null, { status: 204, headers })
  // A converted file or a preview holds the caller's text, and must not run as a page of this origin.
  headers['Content-Security-Policy'] = "default-src 'none'; sandbox"
  return new Response(c.req.method === 'HEAD' ? null : (body as BodyInit), {
    headers: { ...headers, 'Content-Type': contentType },
  })
}

export function redirect(c: RequestContext, answer: Answer, url: string, warnings: string[]): Response {
  const headers = headersOf(c, { ...answer, warnings: warningHeader(warnings, MAX_WARNING_BYTES.redirect) })
  if (matches(c, headers.ETag)) return new Response(null, { status: 304, headers })
  return new Response(null, { status: 302, headers: { ...headers, Location: url } })
}

/** A JSON array in ASCII, so that a user's text cannot break out of the header. */
export function warningHeader(warnings: string[], maxBytes = MAX_WARNING_BYTES.other): string | undefined {
  if (warnings.length === 0) return undefined
  for (let count = warnings.length; ; count--) {
    const shown = count < warnings.length ? [...warnings.slice(0, count), 'Further warnings were left out.'] : warnings
    const text = JSON.stringify(shown).replace(
      /[^ -~]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    if (text.length <= maxBytes || count === 0) return text
  }
}

function headersOf(c: RequestContext, answer: Answer): Record<string, string> {
  const { tag, digest = tag, isHit, warnings, shape, isTransient } = answer
  return {
    ...(!isTransient && { ETag: `"${digest}"` }),
    'X-Cache': isHit ? 'HIT' : 'MISS',
    'Cache-Control': cacheControlOf(c, answer),
    Vary: 'Authorization',
    ...(shape && { 'Cache-Tag': [shape.id, shape.name ?? []].flat().map(cacheTagOf).join() }),
    ...(warnings && { 'X-Warnings': warnings }),
  }
}

function cacheControlOf(c: RequestContext, answer: Answer): string {
  const { shape, isTransient, isPrivate } = answer
  if (isTransient || c.req.header('Authorization') !== undefined) return 'no-store'
  const seconds = shape?.name ? Math.min(answer.seconds, NAMED_REPLY_SECONDS) : answer.seconds
  const expires = c.get('link')?.expires
  const isExpiring = expires !== undefined
  const lifetime = isExpiring ? Math.max(0, Math.min(seconds, Math.floor(expires - Date.now() / 1000))) : seconds
  // Each cache in a chain may start the lifetime afresh, so only the caller's own keeps the reply to a link that expires.
  const scope = isPrivate || isExpiring ? 'private' : 'public'
  // Left to itself, Workers Cache serves an old reply for as long as the Worker fails.
  return `${scope}, max-age=${lifetime}${shape || isExpiring ? ', stale-if-error=0' : ''}`
}

function matches(c: RequestContext, etag: string): boolean {
  const given = c.req.header('If-None-Match')?.split(',') ?? []
  return given.some((each) => [etag, `W/${etag}`, '*'].includes(each.trim()))
}
