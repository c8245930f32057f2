import { afterEach, describe, expect, it, vi } from 'vitest'
import { signMapUrl } from '../../src/index.ts'
import { call, freshShape, json, problemOf, store, TOKEN } from '../support/call-worker.ts'

const SIGNING_SECRET = 'c2lnbmluZy1zZWNyZXQ='
const bindings = {
  GOOGLE_KEY: 'google-key',
  GOOGLE_SIGNING_SECRET: SIGNING_SECRET,
  MAPTILER_KEY: 'maptiler-key',
  TILESERVER_KEY: 'tiles-key',
  TILESERVER_URL: 'https://tiles.test/',
}

afterEach(() => vi.restoreAllMocks())

describe('storing and deleting', () => {
  it.each([
    ['no token', {}, {}, 401],
    ['a wrong token', { Authorization: 'Bearer test-tokeN' }, {}, 401],
    ['part of the token', { Authorization: 'Bearer test' }, {}, 401],
    ['another scheme', { Authorization: 'Basic test-token' }, {}, 401],
    ['no API_TOKEN set', { Authorization: 'Bearer undefined' }, { API_TOKEN: undefined }, 403],
    ['an empty API_TOKEN', { Authorization: 'Bearer ' }, { API_TOKEN: '' }, 403],
  ])('are refused with %s', async (_, headers, bindings, status) => {
    const id = await store('POINT(7 7)')
    expect((await problemOf(await call('/v1/shapes', { body: 'POINT(1 2)', headers, bindings }))).status).toBe(status)
    expect((await problemOf(await call(`/v1/shapes/${id}`, { method: 'DELETE', headers, bindings }))).status).toBe(
      status,
    )
    expect((await call(`/v1/shapes/${id}`)).status).toBe(200)
  })
})

describe("the operator's secrets", () => {
  it('sign a stored shape, or a request with the token, within the budget', async () => {
    const body = freshShape()
    const redirect = await call(`/v1/map?maxLength=900&shape=${await store(body)}`, { bindings })
    const url = redirect.headers.get('Location') ?? ''
    const [unsigned] = url.split('&signature=')
    expect([unsigned.endsWith('&key=google-key'), url.length <= 900, url]).toEqual([
      true,
      true,
      await signMapUrl(unsigned, SIGNING_SECRET),
    ])
    expect(await json('/v1/url?maxLength=900', { body, headers: TOKEN, bindings })).toMatchObject({
      url,
      length: url.length,
    })
  })

  it('are not used for anyone else, even once the answer is cached', async () => {
    const body = freshShape()
    await call('/v1/url', { body, headers: TOKEN, bindings })
    for (const query of ['', '?signed=true', '?key=0123456789&signed=true'])
      expect((await json(`/v1/url${query}`, { body, bindings })).url).not.toMatch(/google-key|signature/)
  })

  it("go only to their provider's own host", async () => {
    const shape = await store('POINT(8 8)')
    const urlFor = async (query: string) =>
      (await json(`/v1/url?shape=${shape}&${query}`, { headers: TOKEN, bindings })).url
    expect(await urlFor('provider=maptiler')).toMatch(/^https:\/\/api.maptiler.com\/.*key=maptiler-key$/)
    expect(await urlFor('provider=tileserver')).toMatch(/^https:\/\/tiles.test\/styles.*key=tiles-key$/)
    for (const query of [
      'provider=maptiler&baseUrl=https://other.test',
      'provider=tileserver&baseUrl=https://tiles.test.other.test',
      'provider=mapbox',
    ]) {
      expect(await urlFor(query)).not.toContain('-key')
    }
  })

  it('appear in no log, nor do keys or geometry', async () => {
    const lines: string[] = []
    for (const level of ['log', 'error'] as const)
      vi.spyOn(console, level).mockImplementation((line) => lines.push(line))
    await call('/v1/url?key=callers-key&geometry=POINT(12.345+54.321)', { bindings })
    await call('/v1/url', { body: 'POINT(12.345 x)', headers: TOKEN, bindings })
    const misconfigured = await call('/v1/url', {
      body: 'POINT(12.345 1)',
      headers: TOKEN,
      bindings: { ...bindings, GOOGLE_SIGNING_SECRET: 'signing secret!' },
    })
    expect(lines.slice(0, 2).map((line) => JSON.parse(line))).toEqual([
      { event: 'request', method: 'GET', route: '/v1/url', status: 200, cache: 'MISS', inputBytes: 20 },
      { event: 'request', method: 'POST', route: '/v1/url', status: 422, code: 'syntax-error', inputBytes: 15 },
    ])
    expect(lines.join() + (await misconfigured.text())).not.toMatch(/12\.345|-key|test-token|signing secret|c2ln/)
  })
})

it('logs a picture of a view alone', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  await call('/v1/image?center=3,4&zoom=2&size=17x19')
  expect(log.mock.calls.map(([line]) => JSON.parse(line))).toEqual([
    { event: 'request', method: 'GET', route: '/v1/image', status: 200, cache: 'MISS', inputBytes: 0 },
  ])
})

it("redirects to the operator's tile server, and never to a caller's", async () => {
  const statusFor = async (query: string) =>
    (await call(`/v1/map?geometry=POINT(1+2)&${query}`, { bindings, headers: TOKEN })).status
  const queries = [
    'provider=tileserver',
    'provider=tileserver&baseUrl=https://other.test',
    'provider=maptiler&baseUrl=https://other.test',
    'baseUrl=https://other.test',
  ]
  expect(await Promise.all(queries.map(statusFor))).toEqual([302, 400, 400, 400])
})

describe('the rate limit', () => {
  it('refuses misses past the real binding, but not hits, the token or other addresses', async () => {
    const from = (address: string, headers = {}) => ({
      headers: { 'CF-Connecting-IP': address, ...headers },
      bindings: { RATE_LIMIT: undefined },
    })
    let [count, response] = [0, new Response()]
    // Up to twice the limit, in case its period turns over on the way.
    for (; response.ok && count < 250; count++)
      response = await call(`/v1/encode?geometry=POINT(${count}+9)`, from(`2001:db8::${count}`))
    expect([count > 120, response.headers.get('Retry-After'), (await problemOf(response)).code]).toEqual([
      true,
      '60',
      'rate-limited',
    ])
    expect((await call('/v1/encode?geometry=POINT(0+9)', from('2001:db8::1'))).status).toBe(200)
    expect((await call('/v1/encode?geometry=POINT(0+10)', from('2001:db8::1', TOKEN))).status).toBe(200)
    expect((await call('/v1/encode?geometry=POINT(0+11)', from('2001:db8:1::1'))).status).toBe(200)
  })
})
