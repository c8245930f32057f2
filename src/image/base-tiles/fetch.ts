// One picture's requests to a tile server, within limits of time, size and number.
import CachePolicy from 'http-cache-semantics'
import manifest from '../../../package.json' with { type: 'json' }
import { concatBytes } from '../../buffers.ts'
import type { TileCache } from './cache.ts'
import { reasonOf, TileFault } from './fault.ts'

const TILE_TIMEOUT_MS = 4000
const PICTURE_TIMEOUT_MS = 8000
/** Room for 512 pixels square that do not compress at all. */
const MAX_TILE_BYTES = 1.25 * 1024 * 1024
const MAX_REDIRECTS = 2
const REDIRECTS = [301, 302, 303, 307, 308]
const TIMED_OUT = 'no answer in time'

/** What differs from one platform to another. */
export interface TileHost {
  cache: TileCache
  /** For one picture, redirects included. */
  maxRequests: number
  /** Added to each request's options. */
  init?: object
}

export interface FetchedTile {
  bytes: Uint8Array
  /** Caches it, if its headers allow. For once it is known to be sound. */
  keep?(): void
}

/** A tile, or the reason that there is none. */
export type Outcome = FetchedTile | string

export class TileFetcher {
  readonly #template: string
  readonly #host: TileHost
  readonly #deadline = Date.now() + PICTURE_TIMEOUT_MS
  #requests = 0

  constructor(template: string, host: TileHost) {
    this.#template = template
    this.#host = host
  }

  /** `name` is z/x/y. */
  async get(name: string): Promise<Outcome> {
    const [z, x, y] = name.split('/')
    const url = this.#template.replaceAll('{z}', z).replaceAll('{x}', x).replaceAll('{y}', y)
    const { cache } = this.#host
    const cached = cache.get(url)
    if (cached && cached.expires > Date.now()) return { bytes: cached.bytes }

    const time = Math.min(TILE_TIMEOUT_MS, this.#deadline - Date.now())
    if (time <= 0) return TIMED_OUT
    const controller = new AbortController()
    const timer = setTimeout(() => controller.abort(), time)
    try {
      const response = await this.#follow(new URL(url), controller.signal)
      if (response.status !== 200) return `status ${response.status}`
      const expires = Date.now() + secondsFresh(response) * 1000
      const bytes = await bodyOf(response)
      return { bytes, keep: () => expires > Date.now() && cache.set(url, { bytes, expires }) }
    } catch (error) {
      return reasonOf(error, controller.signal.aborted ? TIMED_OUT : 'the connection failed')
    } finally {
      clearTimeout(timer)
      // This frees the connection of any reply that was not read to its end.
      controller.abort()
    }
  }

  async #follow(first: URL, signal: AbortSignal): Promise<Response> {
    // A page must leave it to the browser: its own would need the server's consent.
    const headers = 'location' in globalThis ? undefined : { 'User-Agent': `Zetland/${manifest.version}` }
    for (let url = first, redirects = 0; ; redirects++) {
      if (++this.#requests > this.#host.maxRequests || redirects > MAX_REDIRECTS)
        throw new TileFault('too many redirects')
      const response = await fetch(url, { ...this.#host.init, headers, signal, redirect: 'manual' })
      const location = REDIRECTS.includes(response.status) && response.headers.get('Location')
      if (!location) return response
      await response.body?.cancel()
      const next = new URL(location, url)
      const isSameHost = next.host === url.host && (next.protocol === url.protocol || next.protocol === 'https:')
      if (!isSameHost) throw new TileFault('a redirect to another host')
      url = next
    }
  }
}

function secondsFresh({ status, headers }: Response): number {
  const policy = new CachePolicy({ headers: {} }, { status, headers: Object.fromEntries(headers) })
  return policy.maxAge() - policy.age()
}

async function bodyOf({ body }: Response): Promise<Uint8Array> {
  const pieces: Uint8Array[] = []
  const reader = body?.getReader()
  for (let length = 0, next = await reader?.read(); next?.value; next = await reader?.read()) {
    length += next.value.length
    if (length > MAX_TILE_BYTES) throw new TileFault('too large')
    pieces.push(next.value)
  }
  return concatBytes(pieces)
}
