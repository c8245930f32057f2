// Vector tiles of stored shapes, and the TileJSON that points to them.
import buildId from '../../build/build-id.js'
import {
  type CheckedTileOptions,
  checkAddress,
  LAYER_OPTIONS,
  type PackedTiles,
  parseOptions,
  quote,
  type ReadRanges,
  TILE_OPTIONS,
  ZetlandError,
} from '../library.ts'
import { limitRate } from './access.ts'
import { CACHE_SECONDS } from './answer.ts'
import { readCache, writeCache } from './cache.ts'
import { sha256 } from './digest.ts'
import type { RequestContext } from './env.ts'
import { Lease } from './memory.ts'
import { queryOf } from './query.ts'
import { respond, warningHeader } from './respond.ts'
import { ShapeStore, shapeNotFound } from './shape-store.ts'
import { withTiles } from './tile-store.ts'

export const TILE_ROUTE_OPTIONS = { ...LAYER_OPTIONS, antimeridian: TILE_OPTIONS.antimeridian }
export const TILE_TYPE = 'application/vnd.mapbox-vector-tile'

interface TileWork {
  id: string
  /** What else tells it apart from other work on the shape. */
  name: unknown
  contentType: string
  run(
    tiles: PackedTiles,
    options: CheckedTileOptions,
    read: ReadRanges,
  ): Promise<{ bytes?: Uint8Array; warnings: string[] }>
}

export function tileJson(c: RequestContext): Promise<Response> {
  const id = withoutExtension(c, '.json')
  const { origin, pathname } = new URL(c.req.url)
  const folder = origin + pathname.slice(0, pathname.lastIndexOf('/'))
  return answerFromTiles(c, {
    id,
    name: folder,
    contentType: 'application/json',
    async run(tiles, options) {
      const query = new URLSearchParams(options as Record<string, string>).toString()
      const described = tiles.tileJson(`${folder}/${id}/{z}/{x}/{y}.mvt${query && `?${query}`}`, options)
      return { bytes: new TextEncoder().encode(JSON.stringify(described)), warnings: described.warnings }
    },
  })
}

export async function tile(c: RequestContext): Promise<Response> {
  const { id, z, x } = c.req.param()
  const address = checkAddress(z, x, withoutExtension(c, '.mvt'))
  const response = await answerFromTiles(c, {
    id,
    name: address,
    contentType: TILE_TYPE,
    run: (tiles, options, read) => tiles.tile(address, options, read),
  })
  // Cloudflare does not compress this type unasked. Given the header, the Workers runtime does it on the way out.
  const acceptsGzip = /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(c.req.header('Accept-Encoding') ?? '')
  if (response.status === 200 && acceptsGzip && globalThis.navigator?.userAgent === 'Cloudflare-Workers') {
    response.headers.set('Content-Encoding', 'gzip')
  }
  response.headers.append('Vary', 'Accept-Encoding')
  return response
}

function withoutExtension(c: RequestContext, extension: string): string {
  const file = c.req.param('file') ?? ''
  if (file.endsWith(extension)) return file.slice(0, -extension.length)
  const routes = 'TileJSON is at /v1/tiles/{id}.json, and tiles at /v1/tiles/{id}/{z}/{x}/{y}.mvt.'
  throw new ZetlandError('bad-option', `${quote(file)} does not end in ${extension}. ${routes}`)
}

async function answerFromTiles(c: RequestContext, { id, name, contentType, run }: TileWork): Promise<Response> {
  const options = parseOptions<CheckedTileOptions>(TILE_ROUTE_OPTIONS, queryOf(c, TILE_ROUTE_OPTIONS))
  const store = new ShapeStore(c)
  const tag = await sha256(JSON.stringify([buildId, 'tiles', id, name, options]))
  const [isDeleted, cached] = await Promise.all([store.isDeleted(id), readCache(c, tag)])
  if (isDeleted || !cached) await limitRate(c, 'TILE_LIMITER')
  if (isDeleted) throw shapeNotFound()
  let entry = cached
  if (!entry) {
    const lease = new Lease()
    const source = { store, id, antimeridian: options.antimeridian, lease }
    const made = await withTiles(c, source, (tiles, read) => run(tiles, options, read)).finally(() => lease.release())
    entry = { body: made.bytes ?? new Uint8Array(), contentType, warnings: warningHeader(made.warnings) }
    await writeCache(c, tag, entry, CACHE_SECONDS.stored)
  }
  const isAbsent = entry.body.length === 0
  return respond(c, { ...entry, tag, isHit: !!cached, isAbsent, seconds: CACHE_SECONDS.stored, shape: id })
}
