import type { Context } from 'hono'
import type { ProviderName } from '../index.ts'

/** The part of an R2 bucket that is used. */
export interface ShapeBucket {
  head(key: string): Promise<ObjectDetails | null>
  get(key: string, options?: { range: { offset: number; length: number } }): Promise<ShapeObject | null>
  put(
    key: string,
    value: Uint8Array | ReadableStream,
    options?: { customMetadata: Record<string, string>; sha256?: string },
  ): Promise<unknown>
  delete(key: string): Promise<void>
  list?(options: { prefix: string; limit: number; cursor?: string }): Promise<Listing>
}

interface ObjectDetails {
  etag?: string
  customMetadata?: Record<string, string>
}

export interface Listing {
  objects: (ObjectDetails & { key: string; size: number; uploaded: Date })[]
  truncated: boolean
  cursor?: string
}

export interface ShapeObject extends ObjectDetails {
  size: number
  body: ReadableStream
  arrayBuffer(): Promise<ArrayBuffer>
}

interface RateLimiter {
  limit(options: { key: string }): Promise<{ success: boolean }>
}

/** Bindings, variables and secrets. The Worker runs with any of them missing. */
export type Bindings = {
  SHAPES?: ShapeBucket
  MISS_LIMITER?: RateLimiter
  TILE_LIMITER?: RateLimiter
  /** "off" ignores both limiters. */
  RATE_LIMIT?: string
  /** "on" reads a refused upload to its end before answering, which `wrangler dev` needs. */
  DRAIN_UPLOADS?: string
  API_TOKEN?: string
  /** With it, the operator's keys need a signed link or the token. */
  LINK_SECRET?: string
  GOOGLE_SIGNING_SECRET?: string
  TILESERVER_URL?: string
  /** A PMTiles archive of streets: a key in SHAPES, or an address. */
  BASEMAP_ARCHIVE?: string
  /** From the names that callers may give as `style=` to the addresses of MapLibre styles. It may be JSON. */
  BASEMAP_STYLES?: string | Record<string, string>
  /** More scripts for the built-in styles: an address with {fontstack} and {range}. */
  BASEMAP_GLYPHS?: string
  /** Public keys between commas, any of which as `key=` gets a base map for any view; or `*` for everyone. */
  BASEMAP_KEYS?: string
  BASEMAP_USER_AGENT?: string
  /** The most requests for one picture. The default suits the free plan. */
  BASEMAP_MAX_REQUESTS?: string | number
  /** Raster tiles for images, with {z}, {x} and {y}. It may hold a key. */
  BASEMAP_URL?: string
  BASEMAP_ATTRIBUTION?: string
  /** The hosts that a `marker-url` may be fetched from, between commas. */
  ICON_HOSTS?: string
} & { [Name in ProviderName as `${Uppercase<Name>}_KEY`]?: string }

export interface SignedLink {
  /** False if the service has no LINK_SECRET to check it with. */
  isVerified: boolean
  /** In seconds since 1970. */
  expires?: number
}

export interface Env {
  Bindings: Bindings
  Variables: {
    hasToken: boolean
    /** Present if the request has `sig=`. */
    link?: SignedLink
    /** For the log. */
    inputBytes?: number
  }
}

export type RequestContext = Context<Env>

/** An app that is called directly, outside a Worker, has no bindings at all. */
export function bindingsOf(c: RequestContext): Bindings {
  return c.env ?? {}
}
