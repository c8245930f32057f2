import { encode } from 'fast-png'
import { afterEach, describe, expect, inject, it, vi } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { encodePolyline, signLink } from '../../src/index.ts'
import { Lease, MAX_BODY_BYTES } from '../../src/worker/isolate/memory.ts'
import { call, freshShape, problemOf, store, TOKEN } from '../support/call-worker.ts'
import { LAND, pixelsOf } from '../support/pixels.ts'
import { times } from '../support/random.ts'
import { coast, collection, feature, polygon, square } from '../support/shapes.ts'

const KEY = 'tile-secret'
const SECRET = 'link-secret'
const WHOLE_WORLD = 'size=512x512&center=0,0&zoom=1'
const shape = await store(JSON.stringify(polygon(square(0, 0, 3))))

afterEach(() => vi.restoreAllMocks())

/** Tiles at an address of their own, on the server of test/support/serve-worker-tiles.ts. */
function tiles(query = '') {
  const root = `${inject('tileServer')}/${crypto.randomUUID()}`
  return {
    bindings: { BASEMAP_URL: `${root}/{z}/{x}/{y}.png?key=${KEY}&${query}`, BASEMAP_ATTRIBUTION: '© Tiles' },
    requests: async () => (await fetch(root)).json(),
    heal: async () => (await fetch(`${root}?heal`)).json(),
  }
}

const headersOf = ({ headers }: Response, ...names: string[]) => names.map((name) => headers.get(name))

it('gives what the library does, fetches nothing, and is cached like other replies', async () => {
  const fetch = vi.spyOn(globalThis, 'fetch')
  const body = freshShape()
  const send = (headers = {}) => call('/v1/image?size=300x200&scale=2&stroke=00f', { body, headers })
  const [first, second] = [await send(), await send()]
  const { png } = await mapImage(body, { size: '300x200', scale: 2, stroke: '00f' })
  expect([new Uint8Array(await first.arrayBuffer()), new Uint8Array(await second.arrayBuffer())]).toEqual([png, png])
  expect(headersOf(first, 'Content-Type', 'X-Cache', 'Cache-Control')).toEqual([
    'image/png',
    'MISS',
    'public, max-age=86400',
  ])
  expect(second.headers.get('X-Cache')).toBe('HIT')
  expect((await send({ 'If-None-Match': first.headers.get('ETag') })).status).toBe(304)
  expect(fetch).not.toHaveBeenCalled()
})

it('answers a mail client or a link preview, which send no credentials and may ask with HEAD', async () => {
  for (const method of ['HEAD', 'GET']) {
    const response = await call(`/v1/image?shape=${shape}&zoom=12`, { method, headers: { Accept: 'image/*' } })
    expect([response.status, ...headersOf(response, 'Content-Type', 'Cache-Control', 'X-Warnings')]).toEqual([
      200,
      'image/png',
      'public, max-age=3600, stale-if-error=0',
      expect.stringContaining('BASEMAP_ARCHIVE'),
    ])
  }
})

it.each([
  ['tileUrl=http://127.0.0.1/{z}/{x}/{y}', /no option "tileUrl"/],
  ['basemap=tiles', /no BASEMAP_URL/],
  ['size=1100x1100&scale=2', /at most 4.5 million pixels/],
  ['iconHosts=127.0.0.1', /no option "iconHosts"/],
])('refuses %s, even with the token', async (query, detail) => {
  const problem = await problemOf(await call(`/v1/image?shape=${shape}&${query}`, { headers: TOKEN }))
  expect(problem).toMatchObject({ status: 400, detail: expect.stringMatching(detail) })
})

describe("who gets the operator's tiles", () => {
  const ELSEWHERE = `shape=${shape}&center=100,40&zoom=5`
  const SENT = 'geometry=POINT(1+2)&zoom=5'

  it.each([
    ['anyone', `shape=${shape}`, undefined, 'tiles'],
    ['anyone', ELSEWHERE, undefined, 'world'],
    ['anyone', `shape=${shape}&stroke=ff000002&fill=none`, undefined, 'world'],
    ['anyone', SENT, undefined, 'world'],
    ['a signer', SENT, undefined, 'world'],
    ['the token', SENT, undefined, 'tiles'],
    ['the token', ELSEWHERE, SECRET, 'tiles'],
    ['anyone', `shape=${shape}`, SECRET, 'world'],
    ['a signer', ELSEWHERE, SECRET, 'tiles'],
    ['a signer', SENT, SECRET, 'tiles'],
  ])('%s, for %s, with a LINK_SECRET of %s: %s', async (who, query, LINK_SECRET, expected) => {
    const { bindings, requests } = tiles()
    const ask = async (more: string, headers = who === 'the token' ? TOKEN : {}) => {
      const path = `/v1/image?size=99x99&${query}${more}`
      const link = who === 'a signer' ? await signLink(path, SECRET) : path
      const response = await call(link, { bindings: { ...bindings, LINK_SECRET }, headers })
      // The test's tiles have less red than anything in the built-in world.
      return response.ok
        ? pixelsOf(await response.arrayBuffer()).at(1, 1)[0] < 150
          ? 'tiles'
          : 'world'
        : response.status
    }
    const outcomes = async () => [await ask(''), await ask('&basemap=tiles'), await ask('&basemap=world')]
    const wanted = [expected, expected === 'tiles' ? 'tiles' : 403, 'world']
    expect([await outcomes(), (await requests()).length > 0]).toEqual([wanted, expected === 'tiles'])
    // What was drawn for the token is not served to others from the cache.
    expect([await ask('', TOKEN), await ask('&basemap=tiles', TOKEN), await outcomes()]).toEqual([
      'tiles',
      'tiles',
      wanted,
    ])
  })

  it("a caller's credit goes beside the operator's, and a new address starts the cache afresh", async () => {
    for (const { bindings } of [tiles(), tiles()]) {
      const response = await call(`/v1/image?shape=${shape}&size=200x200&attribution=Mine`, { bindings })
      const options = { size: '200x200', tileUrl: bindings.BASEMAP_URL, attribution: '© Tiles · Mine' }
      expect(new Uint8Array(await response.arrayBuffer())).toEqual(
        (await mapImage(polygon(square(0, 0, 3)), options)).png,
      )
      expect(response.headers.get('X-Cache')).toBe('MISS')
    }
  })
})

/** Gives a function that gives all that has been logged since. */
function watchLog() {
  const spies = (['log', 'warn', 'error'] as const).map((level) => vi.spyOn(console, level))
  return () => JSON.stringify(spies.map(({ mock }) => mock.calls))
}

it.for(inject('tileFaults'))(
  'a picture with a tile that is %s is not cached, and keeps the key',
  async ([fault, reason]) => {
    const logged = watchLog()
    const { bindings, heal } = tiles(`fault=${fault}`)
    const ask = () => call(`/v1/image?shape=${shape}&${WHOLE_WORLD}`, { bindings })
    const partial = await ask()
    expect([partial.status, ...headersOf(partial, 'Cache-Control', 'ETag', 'X-Warnings')]).toEqual([
      200,
      'no-store',
      null,
      `["Drew plain ground in place of 1 base tile of 4: ${reason}."]`,
    ])
    expect(pixelsOf(await partial.arrayBuffer()).at(99, 99)).toEqual(LAND)
    expect(logged()).toContain('/v1/image')
    expect(logged() + [...partial.headers]).not.toMatch(/tile-secret|127\.0\.0\.1/)

    for (const { headers } of await heal())
      expect(headers).toMatchObject({
        host: expect.stringMatching(/^127\./),
        'user-agent': expect.stringMatching(/^Zetland\//),
      })
    const names = ['X-Cache', 'X-Warnings', 'Cache-Control']
    expect([headersOf(await ask(), ...names), headersOf(await ask(), ...names)]).toEqual(
      ['MISS', 'HIT'].map((state) => [state, null, expect.stringMatching(/^public/)]),
    )
  },
)

it('does not wait for tiles with a large model while others hold the memory', async () => {
  const { bindings, requests } = tiles()
  // A small upload, of many points.
  const body = encodePolyline(coast(100_000))
  const ask = () => call('/v1/image?size=99x99&from=polyline', { body, bindings, headers: TOKEN })
  const others = new Lease()
  await others.resize(MAX_BODY_BYTES)
  const refused = await ask().finally(() => others.release())
  expect([(await problemOf(refused)).code, await requests(), (await ask()).status]).toEqual(['busy', [], 200])
})

it("passes none of the caller's headers on", async () => {
  const { bindings, requests } = tiles()
  await call(`/v1/image?shape=${shape}&size=99x99`, { bindings, headers: { ...TOKEN, Cookie: 'test-token' } })
  expect(JSON.stringify(await requests())).toMatch(/^(?!.*test-token).*Zetland/)
})

it.each([
  ['', null],
  ['moved', null],
])('makes at most 44 requests for the largest picture, from tiles that are "%s"', async (query, warnings) => {
  const { bindings, requests } = tiles(query)
  const response = await call(`/v1/image?shape=${shape}&size=2048x2048&zoom=8.5`, { bindings })
  expect([response.status, response.headers.get('X-Warnings')]).toEqual([200, warnings])
  expect((await requests()).length).toBeLessThanOrEqual(44)
})

it.each([{ BASEMAP_ATTRIBUTION: undefined }, { BASEMAP_URL: `http://127.0.0.1/tiles?key=${KEY}` }])(
  'blames itself for the setting %j, and does not show it',
  async (setting) => {
    const logged = watchLog()
    const problem = await problemOf(
      await call(`/v1/image?shape=${shape}`, { bindings: { ...tiles().bindings, ...setting } }),
    )
    expect(problem.code).toBe('internal-error')
    expect(JSON.stringify(problem) + logged()).not.toContain(KEY)
  },
)

it('draws a view with no geometry, on tiles only for those who may have any view', async () => {
  const { bindings } = tiles()
  const view = { size: '200x200', center: '10,50', zoom: '4' }
  const onTiles = { tileUrl: bindings.BASEMAP_URL, attribution: '© Tiles' }
  for (const [headers, options] of [
    [{}, {}],
    [TOKEN, onTiles],
  ]) {
    const response = await call(`/v1/image?${new URLSearchParams(view)}`, { bindings, headers })
    expect(new Uint8Array(await response.arrayBuffer())).toEqual((await mapImage(null, { ...view, ...options })).png)
  }
  expect((await problemOf(await call('/v1/image?zoom=4'))).detail).toMatch(/no geometry.*center= and zoom=/)
  expect((await problemOf(await call('/v1/image?center=1,2&zoom=4', { body: '' }))).code).toBe('empty-input')
})

it('gives a new ETag when the base tiles have changed, and the same one when they have not', async () => {
  vi.spyOn(caches.default, 'match').mockResolvedValue(undefined)
  const { bindings } = tiles()
  const ask = (red: number, etag = '') => {
    const tile = encode({ width: 256, height: 256, data: new Uint8Array(256 * 256 * 3).fill(red), channels: 3 })
    vi.spyOn(globalThis, 'fetch').mockImplementation(
      async () => new Response(tile, { headers: { 'Cache-Control': 'no-store' } }),
    )
    return call(`/v1/image?shape=${shape}&size=99x99`, { bindings, headers: { 'If-None-Match': etag } })
  }
  const etag = (await ask(10)).headers.get('ETag')
  expect([(await ask(10, etag)).status, (await ask(200, etag)).status]).toEqual([304, 200])
  vi.mocked(caches.default.match).mockRestore()
  const hit = await ask(10)
  expect([
    hit.headers.get('X-Cache'),
    hit.headers.get('ETag') === etag,
    (await ask(10, hit.headers.get('ETag'))).status,
  ]).toEqual(['HIT', false, 304])
})

it.each(['world', 'none', 'tiles'])('says that style= is unused beside basemap=%s', async (basemap) => {
  const response = await call(`/v1/image?shape=${shape}&size=200x200&basemap=${basemap}&style=nonesuch`, tiles())
  expect([response.status, response.headers.get('X-Warnings')]).toEqual([
    200,
    `["Ignored style, as the base map is ${basemap}."]`,
  ])
})

it("says how long a caller's credit may be, after the operator's", async () => {
  const ask = (length: number) =>
    call(`/v1/image?shape=${shape}&size=400x400&attribution=${'a'.repeat(length)}`, tiles())
  expect((await ask(290)).status).toBe(200)
  expect(await problemOf(await ask(291))).toMatchObject({
    code: 'bad-option',
    detail:
      "attribution has 291 characters; expected at most 290, as it goes after the credit of this service's tiles.",
  })
})

it('lets a stranger paint for about two seconds, and the token for ten', async () => {
  const body = JSON.stringify(collection(times(1500, () => feature(polygon(square(0, 0, 3))))))
  const ask = async (headers: object) => (await call('/v1/image?size=1024x1024&scale=2', { body, headers })).status
  expect([await ask({}), await ask(TOKEN)]).toEqual([413, 200])
})
