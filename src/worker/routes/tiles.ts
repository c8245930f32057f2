// Vector tiles of stored shapes, and the TileJSON that points to them.
import {
  type CheckedTileOptions,
  checkAddress,
  LAYER_OPTIONS,
  type PackedTiles,
  parseOptions,
  type ReadRanges,
  TILE_OPTIONS,
} from '../../library.ts'
import { limitRate } from '../access/rate-limit.ts'
import { respond } from '../http/respond.ts'
import { ShapeStore, shapeNotFound } from '../storage/shapes.ts'
import { withTiles } from '../storage/tiles.ts'
import type { Call, Plan, Result, Route } from './route.ts'
import { findShape } from './source.ts'

const OPTIONS = { ...LAYER_OPTIONS, antimeridian: TILE_OPTIONS.antimeridian, numeric: TILE_OPTIONS.numeric }
const TILE_TYPE = 'application/vnd.mapbox-vector-tile'

type Cut = (tiles: PackedTiles, from: { id: string; options: CheckedTileOptions; read: ReadRanges }) => Promise<Result>

export const tileJson: Route = {
  name: 'tileJson',
  summary: "TileJSON for a stored shape's vector tiles",
  methods: ['GET'],
  path: '/v1/tiles/{id}.json',
  access: 'anyone',
  limiter: 'TILE_LIMITER',
  options: OPTIONS,
  replies: { 200: { description: 'The TileJSON', json: 'TileJson' } },
  async plan(call) {
    const { origin, pathname } = new URL(call.c.req.url)
    const folder = origin + pathname.slice(0, pathname.lastIndexOf('/'))
    const plan = await planTiles(call, folder, async (tiles, { id, options }) => {
      const query = new URLSearchParams(options as Record<string, string>).toString()
      // By id even if it was asked for by name, so that a map never mixes two versions.
      const described = tiles.tileJson(`${folder}/${id}/{z}/{x}/{y}.mvt${query && `?${query}`}`, options)
      return { pieces: [JSON.stringify(described)], contentType: 'application/json', warnings: described.warnings }
    })
    // It holds the caller's host, which Workers Cache leaves out of its key.
    return { ...plan, deliver: (answer) => respond(call.c, { ...answer, isPrivate: true }) }
  },
}

export const tile: Route = {
  name: 'tile',
  summary: 'One vector tile of a stored shape',
  methods: ['GET'],
  path: '/v1/tiles/{id}/{z}/{x}/{y}.mvt',
  access: 'anyone',
  limiter: 'TILE_LIMITER',
  options: OPTIONS,
  replies: {
    200: { description: 'A Mapbox Vector Tile', types: [TILE_TYPE] },
    204: { description: 'Nothing shows in this tile' },
  },
  async plan(call) {
    const { c, params } = call
    const address = checkAddress(params.z, params.x, params.y)
    const plan = await planTiles(call, address, async (tiles, { options, read }) => {
      const { bytes, warnings } = await tiles.tile(address, options, read)
      return { pieces: bytes ? [bytes] : [], contentType: TILE_TYPE, warnings }
    })
    return {
      ...plan,
      deliver(answer) {
        const response = respond(c, {
          ...answer,
          isAbsent: answer.body instanceof Uint8Array && answer.body.length === 0,
        })
        // Cloudflare does not compress this type unasked. Given the header, the Workers runtime does it on the way out.
        const acceptsGzip = /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(c.req.header('Accept-Encoding') ?? '')
        if (response.status === 200 && acceptsGzip && globalThis.navigator?.userAgent === 'Cloudflare-Workers') {
          response.headers.set('Content-Encoding', 'gzip')
        }
        response.headers.append('Vary', 'Accept-Encoding')
        return response
      },
    }
  },
}

/** `name` is what tells it apart from other work on the shape's tiles. */
async function planTiles(call: Call, name: unknown, cut: Cut): Promise<Plan> {
  const options = parseOptions<CheckedTileOptions>(OPTIONS, call.query)
  const store = new ShapeStore(call.c)
  const shape = await findShape(call, store, call.params.id)
  const { id } = shape
  return {
    key: ['tiles', name, options],
    shape,
    async make() {
      // Prepared tiles can outlive their shape in this isolate's memory.
      if (await store.isDeleted(id)) throw shapeNotFound()
      const { antimeridian } = options
      const numeric = options.numeric?.toString()
      // Each new list of columns costs a whole preparation, which is far more than a tile.
      const beforePreparing = numeric === undefined ? undefined : () => limitRate(call.c, 'MISS_LIMITER')
      const request = { store, id, antimeridian, numeric, lease: call.lease, beforePreparing }
      return withTiles(request, (tiles, read) => cut(tiles, { id, options, read }))
    },
  }
}
