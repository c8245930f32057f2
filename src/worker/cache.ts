// The Cache API, which may be absent, and may fail, without any request failing for it.
import type { RequestContext } from './env.ts'
import { logFault } from './log.ts'

/** A write is waited for this long, so that the caller's next request finds it. */
const WRITE_WAIT_MS = 100

export interface Entry {
  body: Uint8Array
  contentType: string
  /** As the X-Warnings header gives them. */
  warnings?: string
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
    return { body, contentType: headers.get('Content-Type') ?? '', warnings: headers.get('X-Warnings') ?? undefined }
  } catch (error) {
    logFault('cache', error)
    return undefined
  }
}

export async function writeCache(
  c: RequestContext,
  key: string,
  { body, contentType, warnings }: Entry,
  seconds: number,
): Promise<void> {
  const headers = {
    'Content-Type': contentType,
    'Cache-Control': `max-age=${seconds}`,
    ...(warnings && { 'X-Warnings': warnings }),
  }
  const put = async (): Promise<void> => cache()?.put(addressOf(c, key), new Response(body as BodyInit, { headers }))
  const written = put().catch((error) => logFault('cache', error))
  try {
    c.executionCtx.waitUntil(written)
  } catch {
    // Outside a Worker there is no execution context, and nothing cuts the write short.
  }
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, WRITE_WAIT_MS)
    written.then(() => resolve(clearTimeout(timer)))
  })
}
