import { env } from 'cloudflare:workers'
import { afterEach, describe, expect, it, vi } from 'vitest'
import sample from '../../samples/perth.pmtiles'
import { mapImage } from '../../src/image.ts'
import { signLink } from '../../src/index.ts'
import { Lease, MAX_BODY_BYTES } from '../../src/worker/isolate/memory.ts'
import local from '../../src/worker/local.ts'
import { call, json, problemOf, store, TOKEN } from '../support/call-worker.ts'
import { pixelsOf } from '../support/pixels.ts'
import { polygon, square } from '../support/shapes.ts'

const archive = new Uint8Array(sample)
const VIEW = { center: '115.822,-31.938', zoom: '15', size: '200x200' }
const PERTH = `/v1/image?${new URLSearchParams(VIEW)}`
const SECRET = 'link-secret'
const shape = await store(JSON.stringify(polygon(square(115.821, -31.939, 0.002))))
await env.SHAPES.put('maps/perth.pmtiles', archive)
const STREETS = { BASEMAP_ARCHIVE: 'maps/perth.pmtiles' }
const OPEN = { ...STREETS, BASEMAP_KEYS: '*' }

afterEach(() => vi.restoreAllMocks())

const bytesOf = async (response: Response) => new Uint8Array(await response.arrayBuffer())
const expected = async (options = {}) => (await mapImage(null, { ...VIEW, archive, ...options })).png
const plain = (colour: string) => ({
  version: 8,
  sources: {},
  layers: [{ id: 'a', type: 'background', paint: { 'background-color': colour } }],
})

/** Stands in for every server, with these files. Gives the requests that are made. */
function serveFiles(files: Record<string, () => Uint8Array | object>) {
  const requests: Request[] = []
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
    const request = new Request(url, init)
    requests.push(request)
    const file = files[new URL(request.url).pathname]?.()
    if (!(file instanceof Uint8Array)) return file ? Response.json(file) : new Response(null, { status: 404 })
    const [first, last] = (request.headers.get('Range')?.match(/\d+/g) ?? []).map(Number)
    const part = file.slice(first, last + 1)
    const headers = {
      'Content-Range': `bytes ${first}-${first + part.length - 1}/${file.length}`,
      ETag: `"${file.length}"`,
    }
    return new Response(part, { status: 206, headers })
  })
  return { requests, origin: `https://${crypto.randomUUID()}.test` }
}

it("draws the library's picture from the bucket, in any built-in style, and fetches nothing", async () => {
  const { requests } = serveFiles({})
  for (const [query, options] of [
    ['', {}],
    ['&style=dark&language=de', { style: 'dark', language: 'de' }],
  ] as const) {
    const response = await call(PERTH + query, { bindings: OPEN })
    expect([response.headers.get('X-Warnings'), response.headers.get('Cache-Control')]).toEqual([
      null,
      'public, max-age=60',
    ])
    expect(await bytesOf(response)).toEqual(await expected(options))
  }
  expect(requests).toEqual([])
})

it('has the same streets for everyone under npm start', async () => {
  const response = await local.fetch(new Request(`https://local.test${PERTH}`), { SHAPES: env.SHAPES })
  expect(await bytesOf(response)).toEqual(await expected())
})

it.each(['the bucket', 'a server'])('never serves the old picture once an archive in %s has changed', async (place) => {
  let current = archive
  const { origin, requests } = serveFiles({ '/a.pmtiles': () => current })
  const key = `maps/${crypto.randomUUID()}`
  const bindings = {
    ...OPEN,
    BASEMAP_ARCHIVE: place === 'a server' ? `${origin}/a.pmtiles` : key,
    BASEMAP_USER_AGENT: 'Acme/1',
  }
  const ask = async (headers = {}) => {
    await env.SHAPES.put(key, current)
    return call(PERTH, { bindings, headers })
  }
  const [first, second] = [await ask(), await ask()]
  expect([second.headers.get('X-Cache'), await bytesOf(second)]).toEqual(['HIT', await expected()])
  // Its header now says that it stops at zoom 12.
  current = archive.with(101, 12)
  const changed = await ask({ 'If-None-Match': first.headers.get('ETag') })
  expect([changed.status, await bytesOf(changed)]).toEqual([200, await expected({ archive: current })])
  expect(new Set(requests.map(({ headers }) => headers.get('User-Agent')))).toEqual(
    new Set(place === 'a server' ? ['Acme/1'] : []),
  )
})

it('makes under 44 subrequests in all for the largest picture', async () => {
  const key = `maps/${crypto.randomUUID()}`
  await env.SHAPES.put(key, archive)
  const get = vi.fn((...given) => env.SHAPES.get(...given))
  const response = await call('/v1/image?center=115.818,-31.934&zoom=16&size=2048x2048', {
    bindings: { ...OPEN, BASEMAP_ARCHIVE: key, SHAPES: { get } },
  })
  expect([response.status, response.headers.has('ETag'), get.mock.calls.length > 1]).toEqual([200, true, true])
  expect(get.mock.calls.length).toBeLessThan(42)
})

it('keeps to BASEMAP_MAX_REQUESTS, and does not cache what that leaves incomplete', async () => {
  const key = `maps/${crypto.randomUUID()}`
  await env.SHAPES.put(key, archive)
  const { headers } = await call(PERTH, { bindings: { ...OPEN, BASEMAP_ARCHIVE: key, BASEMAP_MAX_REQUESTS: '1' } })
  expect([headers.get('Cache-Control'), headers.get('X-Warnings')]).toEqual([
    'no-store',
    expect.stringContaining('limit of 1 '),
  ])
})

it('fetches no tile until there is memory for it', async () => {
  const key = `maps/${crypto.randomUUID()}`
  await env.SHAPES.put(key, archive)
  const others = new Lease()
  await others.resize(MAX_BODY_BYTES)
  const reply = call(PERTH, { bindings: { ...OPEN, BASEMAP_ARCHIVE: key } })
  const early = await Promise.race([reply, new Promise((resolve) => setTimeout(resolve, 1000, 'waiting'))])
  others.release()
  expect([early, (await reply).status]).toEqual(['waiting', 200])
})

describe('BASEMAP_STYLES', () => {
  const roads = {
    version: 8,
    sources: { own: { type: 'vector', tiles: ['https://unused.test/{z}/{x}/{y}'] } },
    layers: [{ id: 'roads', type: 'line', source: 'own', 'source-layer': 'roads' }],
  }
  const colourOf = async (query: string, bindings: object) =>
    pixelsOf(await bytesOf(await call(PERTH + query, { bindings }))).at(1, 1)

  it('names styles, of which "default" or else the first is used unasked', async () => {
    const { origin } = serveFiles({ '/red': () => plain('#f00'), '/blue': () => plain('#00f') })
    const styles = { red: `${origin}/red`, blue: `${origin}/blue` }
    const bindings = { BASEMAP_KEYS: '*', BASEMAP_STYLES: JSON.stringify(styles) }
    const withArchive = { ...OPEN, BASEMAP_STYLES: { ...styles, default: styles.blue } }
    const [red, blue] = [
      [255, 0, 0, 255],
      [0, 0, 255, 255],
    ]
    expect([
      await colourOf('', bindings),
      await colourOf('&style=blue', bindings),
      await colourOf('', withArchive),
    ]).toEqual([red, blue, blue])
  })

  it('does not use aerial pictures unasked, if there is any other base map', async () => {
    const { origin, requests } = serveFiles({ '/air': () => plain('#f00'), '/road': () => plain('#00f') })
    const satellite = `${origin}/air`
    const aerial = { BASEMAP_KEYS: '*', BASEMAP_STYLES: { satellite } }
    const tiled = { ...aerial, BASEMAP_URL: `${origin}/{z}/{x}/{y}`, BASEMAP_ATTRIBUTION: 'A' }
    await call(PERTH, { bindings: tiled })
    expect(requests[0].url).toContain(`${origin}/15/`)
    expect([
      await colourOf('', { ...aerial, BASEMAP_STYLES: { satellite, road: `${origin}/road` } }),
      await colourOf('&style=satellite', tiled),
      await colourOf('', aerial),
    ]).toEqual([
      [0, 0, 255, 255],
      [255, 0, 0, 255],
      [255, 0, 0, 255],
    ])
  })

  it("draws a style from the archive if it suits, in place of the style's own tiles", async () => {
    const { origin, requests } = serveFiles({ '/roads': () => roads })
    const response = await call(`${PERTH}&style=roads`, {
      bindings: { ...OPEN, BASEMAP_STYLES: { roads: `${origin}/roads` } },
    })
    expect([await bytesOf(response), requests.map(({ url }) => url)]).toEqual([
      await expected({ style: roads }),
      [`${origin}/roads`],
    ])
  })

  it.each([
    'https://other.test/style.json',
    '//other.test/a',
    '../style.json',
    'samples/style',
    'openfreemap/liberty',
    'constructor',
  ])('refuses style=%s, even with the token, and fetches nothing', async (style) => {
    const { requests } = serveFiles({})
    for (const bindings of [OPEN, {}]) {
      const problem = await problemOf(
        await call(`${PERTH}&style=${encodeURIComponent(style)}`, { bindings, headers: TOKEN }),
      )
      expect([problem.code, requests]).toEqual(['bad-option', []])
    }
  })

  it.each(['archive', 'glyphs', 'userAgent'])('has no option %s', async (name) => {
    expect((await json(`${PERTH}&${name}=x`, { bindings: OPEN })).code).toBe('unknown-option')
  })
})

it.each([
  [{ BASEMAP_STYLES: '{"a": "https://secret' }, 500],
  [{ BASEMAP_STYLES: '{"a": "secret.json"}' }, 500],
  [{ BASEMAP_STYLES: 'null' }, 500],
  [{ BASEMAP_GLYPHS: 'https://fonts.test/secret' }, 500],
  [{ SHAPES: undefined }, 500],
  [{ BASEMAP_ARCHIVE: 'absent.pmtiles' }, 502],
  [{ BASEMAP_ARCHIVE: 'https://maps.test/absent?key=secret' }, 502],
])('does not blame the caller for the setting %j, or show it', async (setting, status) => {
  serveFiles({})
  const problem = await problemOf(await call(PERTH, { bindings: { ...OPEN, ...setting } }))
  expect([problem.status, problem.detail.includes('secret')]).toEqual([status, false])
})

it.each([
  { BASEMAP_STYLES: '{a: 1}' },
  { BASEMAP_STYLES: '{"default": "dark"}', BASEMAP_ARCHIVE: '' },
  { BASEMAP_GLYPHS: 'https://fonts.test/' },
  { BASEMAP_USER_AGENT: 'é' },
  { BASEMAP_MAX_REQUESTS: 'many' },
  { BASEMAP_URL: 'tiles.test', BASEMAP_ATTRIBUTION: 'A', BASEMAP_ARCHIVE: '' },
  { BASEMAP_ATTRIBUTION: undefined, BASEMAP_URL: 'https://tiles.test/{z}/{x}/{y}', BASEMAP_ARCHIVE: '' },
  { ICON_HOSTS: 'a b/c' },
])('names the setting that is wrong in %j', async (setting) => {
  const { status, detail } = await problemOf(await call(PERTH, { bindings: { ...OPEN, ...setting } }))
  expect([status, detail]).toEqual([500, expect.stringContaining(Object.keys(setting)[0])])
})

it('gives a broken base map its title', async () => {
  const response = await call(PERTH, { bindings: { ...OPEN, BASEMAP_ARCHIVE: 'absent.pmtiles' } })
  expect(await response.json()).toMatchObject({ title: 'Bad Gateway' })
})

it("keeps the sources' credit at attribution=false, and does not write the word", async () => {
  const response = await call(`${PERTH}&attribution=false`, { bindings: OPEN })
  expect(response.headers.get('X-Warnings')).toContain('Ignored attribution=false')
  expect(await bytesOf(response)).toEqual(await expected())
})

describe('who gets streets', () => {
  const KEYS = { BASEMAP_KEYS: 'one, two,' }

  it.each([
    ['anyone', '', {}, false],
    ['anyone', `&shape=${shape}`, {}, true],
    ['anyone', `&shape=${shape}&stroke=ff000002&fill=none`, {}, false],
    ['anyone', `&shape=${shape}`, { LINK_SECRET: SECRET }, false],
    ['a signer', '', { LINK_SECRET: SECRET }, true],
    ['the token', '', {}, true],
    ['anyone', '&key=two', KEYS, true],
    ['anyone', '&key=one', { ...KEYS, LINK_SECRET: SECRET }, true],
    ['anyone', `&key=one&shape=${shape}&stroke=ff000002&fill=none`, KEYS, true],
    ['anyone', '', KEYS, false],
    ['anyone', '&key=', KEYS, false],
    ['anyone', '&key=on', KEYS, false],
    ['anyone', '&key=*', KEYS, false],
    ['anyone', '&key=any', { BASEMAP_KEYS: '*' }, true],
  ])('%s, for "%s", with %j: %s', async (who, query, settings, isAllowed) => {
    const ask = async (more: string, headers = who === 'the token' ? TOKEN : {}) => {
      const path = PERTH + query + more
      const response = await call(who === 'a signer' ? await signLink(path, SECRET) : path, {
        bindings: { ...STREETS, ...settings },
        headers,
      })
      return response.ok ? !response.headers.get('X-Warnings')?.includes('plain ground') : response.status
    }
    // What was drawn for the token is not served to others from the cache.
    expect(await ask('', TOKEN)).toBe(true)
    expect([await ask(''), await ask('&style=dark'), await ask('&basemap=streets')]).toEqual([
      isAllowed,
      isAllowed,
      isAllowed || 403,
    ])
  })

  it('says what would get them, and which styles a key has', async () => {
    const bindings = { ...STREETS, ...KEYS }
    const headersFor = async (query: string) => {
      const { headers } = await call(PERTH + query, { bindings })
      return [headers.get('X-Warnings'), headers.get('X-Styles')]
    }
    expect(await headersFor('&key=wrong')).toEqual([
      expect.stringMatching(/Ignored key=.*need key=, a stored shape or the token/),
      null,
    ])
    expect(await headersFor('&key=one&basemap=world')).toEqual([
      expect.stringContaining('basemap=streets'),
      'light, dark, white, grayscale, black',
    ])
  })

  it('shares one cache entry among keys', async () => {
    const cacheFor = async (key: string) =>
      (await call(`${PERTH}&style=white&key=${key}`, { bindings: { ...STREETS, ...KEYS } })).headers.get('X-Cache')
    expect([await cacheFor('one'), await cacheFor('two')]).toEqual(['MISS', 'HIT'])
  })

  it("never unlocks a provider's key", async () => {
    const bindings = { ...OPEN, BASEMAP_KEYS: 'one,*', GOOGLE_KEY: 'operators-key' }
    for (const query of ['', '&key=one'])
      expect((await json(`/v1/url?geometry=POINT(1+2)${query}`, { bindings })).url).not.toContain('operators-key')
  })
})
