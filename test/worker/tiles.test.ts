import { env } from 'cloudflare:workers'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import app from '../../src/worker/index.ts'
import storedV1 from '../fixtures/stored-shapes-v1.json' with { type: 'json' }
import { call, json, problemOf, store, TOKEN } from '../support/call-worker.ts'
import { times } from '../support/random.ts'
import { coast, collection, feature, patchwork, polygon, square } from '../support/shapes.ts'
import { decode, locate } from '../support/tiles.ts'

afterEach(() => vi.restoreAllMocks())

let seed = 0
/** One that no isolate has seen, and too large for one read of its tiles. */
async function storeCoast(points = 30_000) {
  const ring = coast(points, { seed: ++seed })
  const body = JSON.stringify(feature(polygon(ring), { name: 'Coast', made: Date.now() }))
  const id = await store(body)
  const library = tileSet(body)
  const addressOf = (share: number, z = 12) => locate(ring[Math.floor(share * points)], z).tile
  /** Fails unless the tile is the library's. */
  const check = async (share: number, init = {}) => {
    const response = await call(`/v1/tiles/${id}/${addressOf(share).join('/')}.mvt`, init)
    expect([response.status, String(await bytesOf(response))]).toEqual([200, String(library.tile(...addressOf(share)))])
    return response
  }
  return { id, key: `tiles/${id}`, check, addressOf, library }
}

const bytesOf = async (response: Response) => new Uint8Array(await response.arrayBuffer())

/** The real bucket, with its calls noted, and any method replaced. */
function watchedBucket(replaced = {}) {
  const calls: string[] = []
  const watch =
    (name: string) =>
    async (key: string, ...rest) => {
      calls.push(`${name} ${key.split('/')[0]}`)
      return (replaced[name] ?? env.SHAPES[name].bind(env.SHAPES))(key, ...rest)
    }
  return {
    calls,
    bindings: { SHAPES: Object.fromEntries(['get', 'head', 'put', 'delete'].map((name) => [name, watch(name)])) },
  }
}

it('gives TileJSON whose template leads to tiles with the same options', async () => {
  const id = await store(
    JSON.stringify(collection([feature(polygon(square(1, 1, 9)), { 'a&b': 1, c: 2 }), feature(null)])),
  )
  const response = await call(`/v1/tiles/${id}.json?labels=true&properties=a%26b`)
  const { tiles, bounds, vector_layers, warnings } = await response.json()
  expect([bounds, vector_layers.map(({ id, fields }) => [id, fields]), warnings]).toEqual([
    [1, 1, 10, 10],
    [
      ['shapes', { 'a&b': 'Number' }],
      ['labels', { 'a&b': 'Number' }],
    ],
    ['Left out 1 feature with no geometry.'],
  ])
  const path = tiles[0].replace('https://zetland.test', '').replace('{z}/{x}/{y}', '0/0/0')
  const [asked, plain] = await Promise.all([path, path.split('?')[0]].map(async (each) => bytesOf(await call(each))))
  expect([decode(asked)[0].properties, decode(asked, 'labels').length]).toEqual([{ 'a&b': 1 }, 1])
  expect([decode(plain)[0].properties, decode(plain, 'labels').length]).toEqual([{ 'a&b': 1, c: 2 }, 0])
})

it("gives the library's tiles for many features, whose properties are read block by block", async () => {
  const body = JSON.stringify(
    collection(
      patchwork(60, 60, 3).map((ring, id) => ({ ...feature(polygon(ring), { name: `Cell ${id}`.repeat(9) }), id })),
    ),
  )
  const [id, library] = [await store(body), tileSet(body)]
  for (const z of [6, 8, 9, 11, 13]) {
    const { tile } = locate([5.5, 45.5], z)
    const { calls, bindings } = watchedBucket()
    expect(String(await bytesOf(await call(`/v1/tiles/${id}/${tile.join('/')}.mvt`, { bindings })))).toBe(
      String(library.tile(...tile)),
    )
    expect(calls.length).toBeLessThan(12)
  }
})

it('caches tiles, and empty ones as 204', async () => {
  const { id, check } = await storeCoast(500)
  const [miss, hit] = [await check(0.1), await check(0.1, { bindings: { SHAPES: {} } })]
  expect([miss, hit].map(({ headers }) => headers.get('X-Cache'))).toEqual(['MISS', 'HIT'])
  expect(Object.fromEntries(hit.headers)).toMatchObject({
    'content-type': 'application/vnd.mapbox-vector-tile',
    'cache-control': expect.stringMatching(/^public, max-age=\d+, stale-if-error=0/),
    'cache-tag': `zetland-shape-${id}`,
    'access-control-allow-origin': '*',
  })
  for (const cache of ['MISS', 'HIT']) {
    const empty = await call(`/v1/tiles/${id}/5/0/0.mvt`)
    expect([empty.status, empty.headers.get('X-Cache'), await empty.text()]).toEqual([204, cache, ''])
  }
  const path = `/v1/tiles/${id}/0/0/0.mvt`
  expect((await call(path, { headers: { 'If-None-Match': (await call(path)).headers.get('ETag') } })).status).toBe(304)
})

it('says in a header what it thinned', async () => {
  const id = await store(JSON.stringify(feature(polygon(square(1, 1, 9)), { essay: 'x'.repeat(600_000) })))
  for (const _ of ['miss', 'hit']) {
    expect(JSON.parse((await call(`/v1/tiles/${id}/0/0/0.mvt`)).headers.get('X-Warnings'))).toEqual([
      'Left out the properties "essay" to keep a tile under 500 kB.',
    ])
  }
})

it.each([
  ['/25/0/0.mvt', 400, /z is 25/],
  ['/1/2/0.mvt', 400, /x is 2; expected a whole number from 0 to 1 at zoom 1/],
  ['/1/0/-1.mvt', 400, /y is "-1"/],
  ['/{z}/{x}/{y}.mvt', 400, /z is "{z}"/],
  ['/0/0/0.png', 400, /does not end in .mvt/],
  ['', 400, /does not end in .json/],
  ['.json?lables=true', 400, /labels/],
  ['/0/0/0.mvt?properties=nope', 400, /"nope", which no feature has/],
  ['0.json', 404, /No stored shape/],
  ['0/0/0/0.mvt', 404, /No stored shape/],
])('explains /v1/tiles/ID%s', async (rest, status, detail) => {
  const response = await call(`/v1/tiles/${await store('POINT(1 2)')}${rest}`)
  expect(await problemOf(response)).toMatchObject({ status, detail: expect.stringMatching(detail) })
})

it.each(storedV1)(
  'has tiles for a shape stored in format version 1: $wkt',
  async ({ key, customMetadata, base64, wkt }) => {
    await env.SHAPES.put(
      key,
      Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)),
      { customMetadata },
    )
    const tile = await bytesOf(await call(`/v1/tiles/${key.replace('shapes/', '')}/0/0/0.mvt`))
    expect(decode(tile).map(({ rings }) => rings)).toEqual(decode(tileSet(wkt).tile(0, 0, 0)).map(({ rings }) => rings))
  },
)

it('remembers that a shape cannot be tiled, and says to store it again', async () => {
  const wkt = 'LINESTRING(400000 300000,401000 301000)'
  const id = await store(wkt)
  const { calls, bindings } = watchedBucket()
  const ask = async (rest: string) => problemOf(await call(`/v1/tiles/${id}${rest}`, { bindings }))
  const problems = [...(await Promise.all(times(4, () => ask('.json')))), await ask('/0/0/0.mvt')]
  expect(problems).toMatchObject(
    times(5, () => ({ status: 422, detail: expect.stringContaining('store it again with srid=') })),
  )
  expect(calls.filter((each) => each === 'get shapes')).toHaveLength(1)
  expect((await call(`/v1/tiles/${await store(wkt, '?srid=27700')}.json`)).status).toBe(200)
})

it('gives each host name its own TileJSON, which no shared cache may keep', async () => {
  const id = await store('POINT(1 2)')
  for (const host of ['https://a.test', 'https://b.test']) {
    const response = await app.request(`${host}/v1/tiles/${id}.json`, {}, env)
    expect([(await response.json()).tiles, response.headers.get('Cache-Control')]).toEqual([
      [`${host}/v1/tiles/${id}/{z}/{x}/{y}.mvt`],
      expect.stringMatching(/^private/),
    ])
  }
})

describe('what is prepared', () => {
  it('is made once for a screenful at once, and later tiles do not read the shape', async () => {
    const { check } = await storeCoast()
    const { calls, bindings } = watchedBucket()
    await Promise.all(times(12, (at) => check(at / 12, { bindings })))
    await check(0.99, { bindings })
    expect(calls.filter((each) => each === 'get shapes' || each.startsWith('put'))).toEqual(['get shapes', 'put tiles'])
  })

  it.each([
    ['is missing', () => undefined],
    ['is empty', () => new Uint8Array()],
    ['is cut short', (bytes: Uint8Array) => bytes.subarray(0, 140_000)],
    [
      'has wrong bits',
      (bytes: Uint8Array) => bytes.map((byte, at) => (at > 131_072 && at % 500 === 0 ? byte ^ 4 : byte)),
    ],
    ['is something else', (bytes: Uint8Array) => bytes.toReversed()],
  ])('is made again if it %s', async (_, damage) => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const { key, check } = await storeCoast()
    await check(0)
    const whole = await bytesOf(await env.SHAPES.get(key))
    const damaged = damage(whole)
    await (damaged ? env.SHAPES.put(key, damaged) : env.SHAPES.delete(key))
    for (const share of [0.2, 0.4, 0.6, 0.8]) await check(share)
    expect(String(await bytesOf(await env.SHAPES.get(key))) === String(whole)).toBe(true)
  })

  it("is made again if it is another shape's", async () => {
    const [first, second] = [await storeCoast(), await storeCoast()]
    await first.check(0)
    await env.SHAPES.put(second.key, await bytesOf(await env.SHAPES.get(first.key)))
    await second.check(0.5)
  })

  it('is streamed to R2 when it is large', async () => {
    const { key, check } = await storeCoast(250_000)
    await check(0)
    const { calls, bindings } = watchedBucket()
    await check(0.9, { bindings })
    expect([(await env.SHAPES.head(key)).size > 2 ** 20, calls]).toEqual([true, ['get tiles']])
  })

  it.each([30_000, 250_000])('is not needed: tiles of %i points are right when R2 will not take it', async (points) => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const { check } = await storeCoast(points)
    const { bindings } = watchedBucket({ put: () => Promise.reject(new Error('Too many writes')) })
    for (const share of [0.1, 0.6]) await check(share, { bindings })
  })

  it('goes when the shape is deleted, and so do cached tiles', async () => {
    const id = await store('LINESTRING(170 0,-170 1)')
    const westOf = async (query: string) => (await json(`/v1/tiles/${id}.json${query}`)).fit_bounds[0]
    expect([Math.abs(await westOf('')), await westOf('?antimeridian=plain')]).toEqual([
      expect.toBeOneOf([170, 190]),
      -170,
    ])
    expect((await call(`/v1/tiles/${id}/0/0/0.mvt`)).status).toBe(200)
    const keys = async () => (await env.SHAPES.list()).objects.filter(({ key }) => key.includes(id))
    expect(await keys()).toHaveLength(3)
    await call(`/v1/shapes/${id}`, { method: 'DELETE', headers: TOKEN })
    expect([
      await keys(),
      (await call(`/v1/tiles/${id}.json`)).status,
      (await call(`/v1/tiles/${id}/0/0/0.mvt`)).status,
    ]).toEqual([[], 404, 404])
  })

  it('is not left behind if the shape is deleted meanwhile', async () => {
    const { id, key } = await storeCoast(500)
    const put = async (...given) =>
      (await Promise.all([env.SHAPES.put(...given), env.SHAPES.delete(`shapes/${id}`)]))[0]
    const { status } = await call(`/v1/tiles/${id}.json`, watchedBucket({ put }))
    expect([status, await env.SHAPES.head(key)]).toEqual([404, null])
  })

  it('is remembered for a few shapes only, and then read from R2 without the shape', async () => {
    const { check } = await storeCoast(500)
    const readsFor = async (share: number) => {
      const { calls, bindings } = watchedBucket()
      await check(share, { bindings })
      return calls.filter((each) => each.startsWith('get'))
    }
    await readsFor(0)
    expect(await readsFor(0.3)).toEqual([])
    for (let other = 0; other < 66; other++) {
      await call(
        `/v1/tiles/${await store(JSON.stringify(feature(polygon(square(other, 1, 1)), { text: 'x'.repeat(140_000) })))}.json`,
      )
    }
    expect(await readsFor(0.6)).toEqual(['get tiles'])
  })
})

it('counts missed tiles against a limit of their own, and hits against none', async () => {
  const { id, check } = await storeCoast(500)
  const limiter = (success: boolean) => ({ limit: async () => ({ success }) })
  await check(0, { bindings: { RATE_LIMIT: 'on', MISS_LIMITER: limiter(false), TILE_LIMITER: limiter(true) } })
  const bindings = { RATE_LIMIT: 'on', MISS_LIMITER: limiter(true), TILE_LIMITER: limiter(false) }
  await check(0, { bindings })
  expect(await problemOf(await call(`/v1/tiles/${id}/0/0/0.mvt`, { bindings }))).toMatchObject({ status: 429 })
})
