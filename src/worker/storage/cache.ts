// The Cache API behind the Worker, and Workers Cache in front. Either may be absent, or fail, and no request fails for it.
import type { RequestContext } from '../env.ts'
import { logFault } from '../log.ts'

/** A write is waited for this long, so that the caller's next request finds it. */
const WRITE_WAIT_MS = 100

export interface Entry {
  body: Uint8Array
  contentType: string
  /** As the X-Warnings header gives them. */
  warnings?: string
  /** A digest of the body, where the request alone does not decide it. */
  digest?: string
}

interface WorkersCache {
  purge(options: { tags: string[] }): Promise<{ success: boolean }>
}

function cache(): Cache | undefined {
  return (globalThis.caches as (CacheStorage & { default?: Cache }) | undefined)?.default
}

// The Cache API takes only GET requests, so a POST is filed under a made-up one.
function addressOf(c: RequestContext, key: string): string {
  const { url } = c.req
  return `${url.slice(0, url.indexOf('/', 'https://'.length))}/.cache/${key}`
}

export async function readCache(c: RequestContext, key: string): Promise<Entry | undefined> {
  try {
    const response = await cache()?.match(addressOf(c, key))
    if (!response) return undefined
    const { headers } = response
    const body = new Uint8Array(await response.arrayBuffer())
    const [contentType = '', warnings, digest] = ['Content-Type', 'X-Warnings', 'X-Digest'].map(
      (name) => headers.get(name) ?? undefined,
    )
    return { body, contentType, warnings, digest }
  } catch (error) {
    logFault('cache', error)
    return undefined
  }
}

export async function writeCache(
  c: RequestContext,
  key: string,
  { body, contentType, warnings, digest }: Entry,
  seconds: number,
): Promise<void> {
  const headers = {
    'Content-Type': contentType,
    'Cache-Control': `max-age=${seconds}`,
    ...(warnings && { 'X-Warnings': warnings }),
    ...(digest && { 'X-Digest': digest }),
  }
  const put = async (): Promise<void> => cache()?.put(addressOf(c, key), new Response(body as BodyInit, { headers }))
  const written = put().catch((error) => logFault('cache', error))
  contextOf(c)?.waitUntil(written)
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, WRITE_WAIT_MS)
    written.then(() => resolve(clearTimeout(timer)))
  })
}

/** What Workers Cache files the replies about a shape under, by its id or by a name. */
export function cacheTagOf(shape: string): string {
  return `zetland-shape-${shape}`
}

export async function purgeShape(c: RequestContext, shape: string): Promise<void> {
  try {
    const result = await contextOf(c)?.cache?.purge({ tags: [cacheTagOf(shape)] })
    if (result && !result.success) throw new Error('Not purged')
  } catch (error) {
    logFault('cache', error)
  }
}

/** Outside a Worker there is none, and Hono throws. */
function contextOf(c: RequestContext): (RequestContext['executionCtx'] & { cache?: WorkersCache }) | undefined {
  try {
    return c.executionCtx
  } catch {
    return undefined
  }
}
