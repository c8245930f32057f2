// Who gets the operator's key.
import { afterEach, describe, expect, it, vi } from 'vitest'
import { signLink } from '../../src/index.ts'
import { call, problemOf, store, TOKEN } from '../support/call-worker.ts'
import { polygon, square } from '../support/shapes.ts'

const KEYS = { GOOGLE_KEY: 'operators-key', MAPBOX_KEY: 'operators-key', AZURE_KEY: 'operators-key' }
const SECRET = 'link-secret'
const TOKYO = 'center=139.7,35.68&zoom=17&style=satellite'
// A square with a hole in its middle.
const ring = await store(JSON.stringify(polygon(square(0, 0, 3), square(1, 1, 1))))

afterEach(() => vi.useRealTimers())

/** Whether the reply has the operator's key, or else the cause of its refusal. */
async function outcome(path: string, init = {}) {
  const response = await call(path, { bindings: KEYS, ...init })
  if (response.status === 403) return (await problemOf(response)).detail
  expect(response.status).toBeLessThan(400)
  return `${response.headers.get('Location')}${await response.text()}`.includes('operators-key')
}

describe('with no LINK_SECRET', () => {
  it.each([
    '',
    'zoom=3',
    'center=0,0&zoom=17',
    'center=0.5,0.5&zoom=17',
    'center=20,20',
    'stroke=none&style=satellite',
    'fill=none&provider=mapbox&strokeWidth=0.5',
    'provider=azure&zoom=8&center=3,3',
    'from=geojson&srid=4326',
  ])('a stored shape gets it with "%s"', async (query) => {
    expect(await outcome(`/v1/map?shape=${ring}&${query}`)).toBe(true)
  })

  it.each([
    ['elsewhere', TOKYO],
    ['elsewhere, on Azure', 'provider=azure&center=139.7,35.68&zoom=17'],
    ['just beside the shape', 'center=-0.00354,0.5&zoom=17'],
    ['in its hole', 'center=1.5,1.5&zoom=17'],
    ['in its hole, with no outline', 'center=1.5,1.5&zoom=17&stroke=none'],
    ['inside it, with no fill', 'center=0.5,0.5&zoom=17&fill=none'],
    ['inside it, with next to no fill', 'center=0.5,0.5&zoom=17&fill=ff000001'],
    ['with next to no outline', 'stroke=ff000002&fill=none'],
    ['with a hairline', 'provider=mapbox&strokeWidth=0.01&fill=none'],
    ['too small to reach the shape', 'center=139.7,35.68&size=50x50'],
  ])('a map %s is refused, every time, and made for the token', async (_, query) => {
    for (const route of ['map', 'url']) {
      const path = `/v1/${route}?shape=${ring}&${query}`
      expect([await outcome(path, { headers: TOKEN }), await outcome(path)]).toEqual([
        true,
        expect.stringMatching(/shows the stored shape.*out of view/),
      ])
    }
  })

  it('a marker must be in the image, and a fill must cover a pixel', async () => {
    const [point, speck] = [await store('POINT(5 5)'), await store(JSON.stringify(polygon(square(5, 5, 0.01))))]
    expect(await outcome(`/v1/map?shape=${point}&center=5.003,5&zoom=17`)).toBe(true)
    expect(await outcome(`/v1/map?shape=${point}&center=5.0036,5&zoom=17`)).toMatch(/out of view/)
    expect(await outcome(`/v1/map?shape=${speck}&zoom=3`)).toBe(true)
    expect(await outcome(`/v1/map?shape=${speck}&zoom=3&stroke=none`)).toMatch(/too faint/)
  })

  it.each([
    ['_p~iF~ps|U_ulLnnqC_mqNvxq`@', '', 'from=polyline6'],
    ['10,20\n11,21\n12,20', '?axis=latlng&as=line', 'axis=lnglat'],
    ['LINESTRING(10 20,80 70,90 20)', '', 'srid=3857'],
    ['LINESTRING(10 20,80 70,90 20)', '', 'srid=27700'],
  ])('the shape %j cannot be read as somewhere else', async (body, stored, query) => {
    const shape = await store(body, stored)
    expect(await outcome(`/v1/map?shape=${shape}&as=polygon`)).toBe(true)
    expect(await outcome(`/v1/map?shape=${shape}&${query}`)).toContain(`moved by ${query.split('=')[0]}=`)
  })

  it('a signature gives nothing more, and the reply says that it was not checked', async () => {
    const response = await call(await signLink(`/v1/map?shape=${ring}`, SECRET), { bindings: KEYS })
    expect([response.status, response.headers.get('X-Warnings')]).toEqual([302, expect.stringContaining('LINK_SECRET')])
    expect(await outcome(await signLink(`/v1/map?shape=${ring}&${TOKYO}`, 'undefined'))).toMatch(/out of view/)
    expect(await outcome(await signLink('/v1/map?geometry=POINT(1+2)', 'undefined'))).toBe(false)
  })
})

it.each([{}, { LINK_SECRET: SECRET }])("leaves alone what uses no key of the operator's, with %j", async (secret) => {
  for (const path of [
    `map?shape=${ring}&${TOKYO}&key=own`,
    `map?shape=${ring}&provider=bing&center=139.7,35.68&zoom=17`,
    `map?geometry=POINT(1+2)&${TOKYO}`,
    `preview?shape=${ring}&${TOKYO}`,
    `convert?shape=${ring}&to=wkt`,
  ])
    expect([path, await outcome(`/v1/${path}`, { bindings: { ...KEYS, ...secret } })]).toEqual([path, false])
})

describe('with a LINK_SECRET', () => {
  const bindings = { ...KEYS, LINK_SECRET: SECRET }
  const link = `/v1/map?shape=${ring}&zoom=6`

  it('a signed link or the token gets it, for any map, and nothing else does', async () => {
    for (const path of [link, `/v1/url?shape=${ring}&${TOKYO}`, '/v1/map?geometry=POINT(1 2)']) {
      expect(await outcome(await signLink(path, SECRET), { bindings })).toBe(true)
      expect(await outcome(path, { bindings, headers: TOKEN })).toBe(true)
    }
    expect(await outcome(link, { bindings })).toMatch(/need a signed link/)
  })

  it.each([
    ['a value changed', (signed: string) => signed.replace('zoom=6', 'zoom=7')],
    ['a parameter removed', (signed: string) => signed.replace('&zoom=6', '')],
    ['a parameter added', (signed: string) => signed.replace('&sig', '&style=satellite&sig')],
    ['a parameter appended', (signed: string) => `${signed}&style=satellite`],
    ['its signature twice', (signed: string) => signed.replace(/&sig.*/, '$&&style=satellite$&')],
    ['another route', (signed: string) => signed.replace('/map', '/url')],
    ['a later expiry', (signed: string) => signed.replace('expires=4', 'expires=5')],
    ['no expiry', (signed: string) => signed.replace(/&expires=\d+/, '')],
    ['its signature cut short', (signed: string) => signed.slice(0, -1)],
    ['an empty signature', (signed: string) => signed.replace(/sig=.*/, 'sig=')],
    ['another secret', () => signLink(link, 'other')],
  ])('a link with %s is refused, and counts against the rate limit', async (_, alter) => {
    const signed = await signLink(link, SECRET, { expires: 4e9 })
    expect(await outcome(signed, { bindings })).toBe(true)
    const limit = vi.fn(async () => ({ success: true }))
    const limited = { ...bindings, RATE_LIMIT: undefined, MISS_LIMITER: { limit } }
    expect([await outcome(await alter(signed), { bindings: limited }), limit.mock.calls.length]).toEqual([
      expect.stringMatching(/does not match/),
      1,
    ])
  })

  it('what is ignored may be signed, or added before or after the signature', async () => {
    const signed = await signLink(link, SECRET)
    for (const path of [
      `${signed}&utm_source=mail&fbclid=x&v=2`,
      signed.replace('?', '?utm_medium=a&').replace('&sig', '&_=1&sig'),
      `${await signLink(`${link}&v=2`, SECRET)}&gclid=x`,
    ])
      expect(await outcome(path, { bindings })).toBe(true)
    expect(await outcome(`${signed}&v=2&style=satellite&_=1`, { bindings })).toMatch(/does not match/)
  })

  it('a signature does not vouch for a body, nor an expiry for itself', async () => {
    expect(await outcome(await signLink('/v1/map?zoom=6', SECRET), { bindings, body: 'POINT(1 2)' })).toMatch(/body/)
    expect(await outcome(`${link}&expires=4000000000`, { bindings })).toMatch(/no sig=/)
  })

  it.each([link, `/v1/preview?shape=${ring}`])('no cache outlives the expiry of %s', async (path) => {
    const now = Math.ceil(Date.now() / 1000)
    const signed = await signLink(path, SECRET, { expires: now + 5000 })
    const at = (seconds: number) => vi.useFakeTimers({ toFake: ['Date'], now: (now + seconds) * 1000 })
    const controlAt = async (seconds: number, headers = {}) => {
      at(seconds)
      return (await call(signed, { bindings, headers })).headers.get('Cache-Control')
    }
    expect([await controlAt(0), await controlAt(4899.5), await controlAt(4990, { 'If-None-Match': '*' })]).toEqual(
      [3600, 100, 10].map((seconds) => `private, max-age=${seconds}, stale-if-error=0`),
    )
    at(5000)
    expect(await outcome(signed, { bindings })).toMatch(/expired at 20/)
  })
})
