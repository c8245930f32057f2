// One request to a server, with its redirects, within limits of time and size.
import CachePolicy from 'http-cache-semantics'
import manifest from '../../../package.json' with { type: 'json' }
import { Fault } from './fault.ts'
import { readStream, TOO_LARGE } from './inflate.ts'
import { isBrowser } from './node.ts'

export const SILENCE_MS = 4000
export const TIMED_OUT = 'no answer in time'
const NO_RANGES = 'its server does not serve byte ranges'
const MAX_REDIRECTS = 2
const REDIRECTS = [301, 302, 303, 307, 308]
/** Those that say that there is nothing here, rather than that something went wrong. */
const EMPTY_STATUSES = [204, 404]

export interface Reply {
  /** 200 or 206; or 204 or 404, with no bytes. */
  status: number
  bytes: Uint8Array
  /** In milliseconds since 1970. It is absent if the reply may not be kept. */
  expires?: number
  etag?: string
  lastModified?: string
  redirects: number
  /** Where the redirects led. */
  url?: string
}

export interface HttpRequest {
  url: string
  maxBytes: number
  range?: [offset: number, length: number]
  /** An earlier reply, which the server is asked whether it still stands. */
  stale?: Reply
  deadline: number
  userAgent?: string
  init?: object
  /** Called before each request. It throws if there may be no more. */
  spend(): void
}

export async function request(asked: HttpRequest): Promise<Reply> {
  const controller = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  const allowSilence = (): void => {
    clearTimeout(timer)
    if (Date.now() >= asked.deadline) controller.abort()
    timer = setTimeout(() => controller.abort(), Math.min(SILENCE_MS, asked.deadline - Date.now()))
  }
  allowSilence()
  try {
    const { response, url, redirects } = await follow(asked, controller.signal)
    const { status, headers } = response
    const found = { url, redirects, expires: expiryOf(response) }
    if (status === 304 && asked.stale) return { ...asked.stale, ...found }
    if (EMPTY_STATUSES.includes(status)) return { ...found, status, bytes: new Uint8Array() }
    if (status !== 200 && !(asked.range && status === 206)) throw new Fault(`status ${status}`)
    if (asked.range) checkRange(response, asked.range[0])
    const bytes = await readStream(response.body, asked.maxBytes, allowSilence)
    const [etag, lastModified] = ['ETag', 'Last-Modified'].map((name) => headers.get(name) ?? undefined)
    return { ...found, status, bytes, etag, lastModified }
  } catch (error) {
    if (error instanceof Fault) throw asked.range && error.message === TOO_LARGE ? new Fault(NO_RANGES) : error
    throw new Fault(controller.signal.aborted ? TIMED_OUT : 'the connection failed')
  } finally {
    clearTimeout(timer)
    // This frees the connection of any reply that was not read to its end.
    controller.abort()
  }
}

async function follow(
  asked: HttpRequest,
  signal: AbortSignal,
): Promise<{ response: Response; url: string; redirects: number }> {
  // A page is not shown a redirect, so its browser must follow them.
  const init = {
    ...asked.init,
    headers: headersOf(asked),
    signal,
    redirect: isBrowser() ? 'follow' : 'manual',
  } as const
  for (let url = new URL(asked.url), redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    asked.spend()
    const response = await fetch(url, init)
    const location = REDIRECTS.includes(response.status) && response.headers.get('Location')
    if (!location) return { response, url: response.url || url.href, redirects }
    await response.body?.cancel()
    const next = new URL(location, url)
    const isSameHost = next.host === url.host && (next.protocol === url.protocol || next.protocol === 'https:')
    if (!isSameHost) throw new Fault('a redirect to another host')
    url = next
  }
  throw new Fault('too many redirects')
}

function headersOf({ range, stale, userAgent = `Zetland/${manifest.version}` }: HttpRequest): Record<string, string> {
  const headers: Record<string, string> = range ? { Range: `bytes=${range[0]}-${range[0] + range[1] - 1}` } : {}
  // A page must leave the rest to the browser: its own would need the server's consent.
  if (isBrowser()) return headers
  if (stale?.etag) headers['If-None-Match'] = stale.etag
  else if (stale?.lastModified) headers['If-Modified-Since'] = stale.lastModified
  return { ...headers, 'User-Agent': userAgent }
}

/** A server may answer with the whole file, which will do only if that is no more than was asked for. */
function checkRange({ status, headers }: Response, offset: number): void {
  const start = /^bytes (\d+)-/.exec(headers.get('Content-Range') ?? '')?.[1] ?? offset
  if ((status === 206 ? Number(start) : 0) !== offset) throw new Fault(NO_RANGES)
}

function expiryOf({ status, headers }: Response): number | undefined {
  const reply = { status: status === 304 ? 200 : status, headers: Object.fromEntries(headers) }
  const policy = new CachePolicy({ headers: {} }, reply)
  return policy.storable() ? Date.now() + (policy.maxAge() - policy.age()) * 1000 : undefined
}
