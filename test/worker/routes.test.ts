import { exports } from 'cloudflare:workers'
import { Hono } from 'hono'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { inspect, previewMap, signLink, staticMapUrl, write } from '../../src/index.ts'
import { queryOf } from '../../src/worker/http/query.ts'
import { warningHeader } from '../../src/worker/http/respond.ts'
import app from '../../src/worker/index.ts'
import { call, freshShape, json, problemOf, store, text } from '../support/call-worker.ts'
import { times } from '../support/random.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'

const POLYLINE = '_p~iF~ps|U_ulLnnqC_mqNvxq`@'

describe('routes', () => {
  const body = freshShape()

  it('serves /health from the deployed entry', async () => {
    const response = await exports.default.fetch('https://zetland.test/health')
    expect([(await response.json()).status, response.headers.get('Cache-Control')]).toEqual(['ok', 'no-store'])
  })

  it('gives what the library gives', async () => {
    const options = { provider: 'mapbox', maxLength: 1500, key: 'pk.a/b', stroke: '#00f' } as const
    const query = new URLSearchParams(options as never)
    const expected = staticMapUrl(body, options)
    expect(await json(`/v1/url?${query}`, { body })).toEqual(expected)
    const redirect = await call(`/v1/map?${query}`, { body })
    expect([redirect.status, redirect.headers.get('Location')]).toEqual([302, expected.url])
    const preview = await call(`/v1/preview?${query}`, { body })
    expect([preview.headers.get('Content-Type'), await preview.text()]).toEqual([
      'image/svg+xml',
      previewMap(body, options).svg,
    ])
    expect(await json('/v1/inspect', { body })).toEqual(inspect(body))
    expect(await text('/v1/convert?to=kml&zoom=5', { body })).toBe(write(body, 'kml', { zoom: 5 }))
  })

  it('encodes and decodes, by GET and POST', async () => {
    expect(await text('/v1/encode?geometry=LINESTRING(-120.2+38.5,-120.95+40.7,-126.453+43.252)')).toBe(`${POLYLINE}\n`)
    expect((await json('/v1/decode', { body: POLYLINE })).coordinates[0]).toEqual([-120.2, 38.5])
    expect(await text('/v1/decode?to=wkt&as=polygon', { body: POLYLINE })).toBe(
      'POLYGON((-120.2 38.5,-120.95 40.7,-126.453 43.252,-120.2 38.5))',
    )
  })

  it('takes and gives binary WKB', async () => {
    const bytes = await (await call('/v1/convert?to=wkb&binary=true', { body: 'POINT(1 2)' })).arrayBuffer()
    expect([bytes.byteLength, await text('/v1/convert?to=wkt', { body: bytes })]).toEqual([21, 'POINT(1 2)'])
  })

  it('takes the body whatever its Content-Type, gzipped, or in a form', async () => {
    const gzipped = await new Response(
      new Response('POINT(1 2)').body?.pipeThrough(new CompressionStream('gzip')),
    ).blob()
    const [withFile, withField] = [new FormData(), new FormData()]
    withFile.set('upload', gzipped, 'a.gz')
    withField.set('geometry', 'POINT(1 2)')
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' }
    for (const init of [{ body: 'POINT(1+2)', headers }, { body: gzipped }, { body: withFile }, { body: withField }]) {
      expect(await text('/v1/convert?to=wkt', init)).toBe('POINT(1 2)')
    }
    withFile.set('digits', '0')
    expect((await call('/v1/convert?to=wkt', { body: withFile })).headers.get('X-Warnings')).toContain('digits')
    withFile.set('second', gzipped, 'b.gz')
    expect(await problemOf(await call('/v1/convert?to=wkt', { body: withFile }))).toMatchObject({ code: 'bad-upload' })
  })

  it("reports losses in a header that a user's text cannot break, hit or miss", async () => {
    const feature = JSON.stringify({
      type: 'Feature',
      properties: { 'é\r\nSet-Cookie: a': 1 },
      geometry: JSON.parse(freshShape(5)),
    })
    for (const cache of ['MISS', 'HIT']) {
      const { headers } = await call('/v1/convert?to=gpx', { body: feature })
      expect([headers.get('X-Cache'), headers.get('Set-Cookie')]).toEqual([cache, null])
      expect(JSON.parse(headers.get('X-Warnings') ?? '')[0]).toContain('é')
    }
  })

  it("keeps a redirect's headers under 15,000 bytes, or within 1,200 of the maxLength given", async () => {
    const labelled = times(20, (x) =>
      feature({ type: 'Point', coordinates: [x / 99, 60] }, { [x % 2 ? 'fill' : 'stroke']: `${x}${'é'.repeat(9)}` }),
    )
    const shape = await store(JSON.stringify(collection([feature(polygon(coast(9000))), ...labelled])))
    const bindings = { GOOGLE_KEY: 'k'.repeat(39), GOOGLE_SIGNING_SECRET: 'c2VjcmV0' }
    for (const [query, maxLength, maxBytes] of [
      ['', 13_500, 15_000],
      ['&maxLength=2800', 2800, 4000],
      ['&maxLength=16384', 16_384, 17_584],
    ] as const) {
      const { headers } = await call(`/v1/map?shape=${shape}${query}`, { bindings })
      const block = `HTTP/1.1 302 Found\r\n${Array.from(headers, ([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`
      expect(block.length).toBeLessThan(maxBytes)
      expect(headers.get('Location')?.length).toBeGreaterThan(maxLength * 0.95)
      expect(JSON.parse(headers.get('X-Warnings') ?? '').at(-1)).toMatch(/Further warnings/)
    }
  })

  it('leaves out only the warnings that do not fit in the header', () => {
    expect(warningHeader(['Short.', 'x'.repeat(600)], 500)).toBe('["Short.","Further warnings were left out."]')
  })

  it('streams a result too large to cache', async () => {
    const large = write(freshShape(250_000), 'polyline6')
    const response = await call('/v1/decode?from=polyline6', { body: large })
    expect((await response.text()) === write(large, 'geojson', { from: 'polyline6' })).toBe(true)
  })

  it('answers a CORS preflight', async () => {
    const { status, headers } = await call('/v1/shapes', {
      method: 'OPTIONS',
      headers: { 'Access-Control-Request-Headers': 'authorization' },
    })
    expect([status, headers.get('Access-Control-Allow-Origin'), headers.get('Access-Control-Allow-Headers')]).toEqual([
      204,
      '*',
      'authorization',
    ])
  })

  it("mounts in another app, with no bindings, and leaves that app's routes alone", async () => {
    const host = new Hono().route('/maps', app).get('/maps/own', (c) => c.text('own'))
    expect(await (await host.request('/maps/v1/encode?geometry=POINT(2+1)')).text()).toBe('_ibE_seK\n')
    expect((await problemOf(await host.request('/maps/v1/encode?geometry=POINT('))).status).toBe(422)
    const signed = await signLink('/maps/v1/map?geometry=POINT(2+1)', 'secret')
    const { headers } = await host.request(signed, {}, { GOOGLE_KEY: 'KEY', LINK_SECRET: 'secret' })
    expect(headers.get('Location')).toMatch(/&key=KEY$/)
    expect((await host.request('/maps/own')).headers.has('Access-Control-Allow-Origin')).toBe(false)
  })
})

describe('errors', () => {
  it.each([
    [
      '/v1/url?maxlenght=5',
      'POINT(1 2)',
      { status: 400, code: 'unknown-option', detail: expect.stringContaining('maxLength') },
    ],
    ['/v1/url?__proto__=5', 'POINT(1 2)', { status: 400, code: 'unknown-option' }],
    ['/v1/url?size=big', 'POINT(1 2)', { status: 400, code: 'bad-option' }],
    ['/v1/url?zoom=1&zoom=2', 'POINT(1 2)', { status: 400, code: 'bad-option' }],
    ['/v1/url?geometry=POINT(1+2)', 'POINT(1 2)', { status: 400, code: 'bad-option' }],
    ['/v1/url', undefined, { status: 400, code: 'bad-option' }],
    ['/v1/convert', 'POINT(1 2)', { status: 400, code: 'bad-option' }],
    ['/v1/url', '', { status: 422, code: 'empty-input' }],
    ['/v1/url', 'LINESTRING(1 2,\n3 x)', { status: 422, code: 'syntax-error', line: 2, column: 3, offset: 18 }],
    ['/v1/url?maxLength=9', 'POINT(1 2)', { status: 422, code: 'budget-too-small', minLength: 90 }],
    ['/v1/inspect', 'GEOMETRYCOLLECTION('.repeat(99), { status: 413, code: 'too-deep' }],
    ['/v1/nothing', undefined, { status: 404, code: 'not-found' }],
    ['/health', 'x', { status: 405, code: 'method-not-allowed' }],
  ])('%s with %j, and the next request is unharmed', async (path, body, problem) => {
    expect(await problemOf(await call(path, { body }))).toMatchObject(problem)
    const next = freshShape(20)
    expect(await text('/v1/encode', { body: next })).toBe(write(next, 'polyline'))
  })
})

it.each(['markers', 'format', 'radius', 'x'])(
  'makes no guess at the option %s, which is near to none',
  async (name) => {
    expect((await json(`/v1/convert?${name}=1`)).detail).toBe(`There is no option "${name}".`)
  },
)

it.each([
  ['szie', 'size'],
  ['zom', 'zoom'],
  ['colum', 'column'],
])('takes %s for a slip', async (name, meant) => {
  expect((await json(`/v1/url?${name}=1`)).detail).toContain(`Did you mean "${meant}"?`)
})

it('gives the URL alone for reply=text, with its key, under an ETag of its own', async () => {
  const body = freshShape()
  for (const query of ['maxLength=900', 'maxLength=900&key=a%26b']) {
    const [whole, alone] = [
      await call(`/v1/url?${query}`, { body }),
      await call(`/v1/url?${query}&reply=text`, { body }),
    ]
    expect([alone.headers.get('Content-Type'), alone.headers.get('X-Cache'), await alone.text()]).toEqual([
      'text/plain; charset=utf-8',
      'HIT',
      (await whole.json()).url,
    ])
    expect(alone.headers.get('ETag')).not.toBe(whole.headers.get('ETag'))
    expect(alone.headers.get('Cache-Control')).toBe(whole.headers.get('Cache-Control'))
  }
})

it('gathers an option that may be repeated, in order', () => {
  const schemas = { tag: v.optional(v.array(v.string())) }
  expect([queryOf('/?tag=b&tag=a', schemas), queryOf('/?tag=b', schemas)]).toEqual([
    { tag: ['b', 'a'] },
    { tag: ['b'] },
  ])
})
