import { env } from 'cloudflare:workers'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { Instance } from '../../src/kernel/instance.ts'
import { call, freshShape, json, store, TOKEN } from '../support/call-worker.ts'
import { times } from '../support/random.ts'

afterEach(() => {
  vi.restoreAllMocks()
  vi.useRealTimers()
})

const cacheOf = async (path: string, init = {}) => (await call(path, init)).headers.get('X-Cache')

it('keys on the input and the options as normalised, for POST and GET alike', async () => {
  const body = freshShape(40)
  expect(await cacheOf('/v1/url?maxLength=900&stroke=%23F00', { body })).toBe('MISS')
  expect(await cacheOf('/v1/url?stroke=ff0000ff&provider=Google&maxLength=9e2', { body })).toBe('HIT')
  expect(await cacheOf(`/v1/map?maxLength=900&stroke=f00&geometry=${encodeURIComponent(body)}`)).toBe('HIT')
  expect(await cacheOf('/v1/url?maxLength=901&stroke=f00', { body })).toBe('MISS')
  expect(await cacheOf('/v1/url?maxLength=900&stroke=f00', { body: `${body} ` })).toBe('MISS')
  expect(await cacheOf('/v1/preview?maxLength=900&stroke=f00', { body })).toBe('MISS')
})

it('ignores what mailers and adverts add to a link, and leaves it out of the key', async () => {
  const shape = await store(freshShape(40))
  const added = 'utm_source=mail&utm_source=x&UTM_Campaign=y&fbclid=x&gclid=1&msclkid=2&mc_eid=3&v=2&_=9'
  for (const path of [`image?shape=${shape}&size=99x99`, `map?shape=${shape}`, `tiles/${shape}.json?labels=true`])
    expect([await cacheOf(`/v1/${path}&${added}`), await cacheOf(`/v1/${path}`)]).toEqual(['MISS', 'HIT'])
})

it('parses and fits nothing on a hit, and does not fetch a stored shape', async () => {
  const body = freshShape()
  const shape = await store(body)
  const kernelUse = vi.spyOn(Instance.prototype, 'result')
  const first = [await json('/v1/url', { body }), await json(`/v1/url?shape=${shape}`)]
  expect(kernelUse).toHaveBeenCalled()
  kernelUse.mockClear()
  expect([await json('/v1/url', { body }), await json(`/v1/url?shape=${shape}`, { bindings: { SHAPES: {} } })]).toEqual(
    first,
  )
  expect(kernelUse).not.toHaveBeenCalled()
})

it('answers 304 to its own ETag only', async () => {
  const body = freshShape()
  const etag = (await call('/v1/url?key=A', { body })).headers.get('ETag') ?? ''
  const statusWith = async (key: string, tags: string) =>
    (await call(`/v1/url?key=${key}`, { body, headers: { 'If-None-Match': tags } })).status
  expect([
    await statusWith('A', etag),
    await statusWith('A', `"x", W/${etag}`),
    await statusWith('A', '"x"'),
    await statusWith('B', etag),
  ]).toEqual([304, 304, 200, 200])
})

it("puts the caller's key in after the cache, and never stores it", async () => {
  const body = freshShape()
  const stored: string[] = []
  const put = caches.default.put.bind(caches.default)
  vi.spyOn(caches.default, 'put').mockImplementation(async (address, response) => {
    stored.push(JSON.stringify([address, [...response.headers], await response.clone().text()]))
    return put(address, response)
  })
  const replies = []
  for (const key of ['SECRET1', 'SECRET2', 'SECRET+%26+LONGER']) {
    const response = await call(`/v1/url?maxLength=600&key=${key}`, { body })
    const { url, length } = await response.json()
    expect([url.length, length <= 600, response.headers.get('Cache-Control')]).toEqual([
      length,
      true,
      'private, max-age=86400',
    ])
    replies.push([response.headers.get('X-Cache'), new URL(url).searchParams.get('key')])
  }
  expect(replies).toEqual([
    ['MISS', 'SECRET1'],
    ['HIT', 'SECRET2'],
    ['MISS', 'SECRET & LONGER'],
  ])
  expect([stored.length, stored.join().includes('SECRET')]).toEqual([2, false])
})

it('lets shared caches keep only what depended on no Authorization', async () => {
  const shape = await store(freshShape())
  const controlOf = async (path: string, init = {}) => (await call(path, init)).headers.get('Cache-Control')
  expect(await controlOf('/v1/map?geometry=POINT(1+2)')).toBe('public, max-age=86400')
  expect(await controlOf(`/v1/map?shape=${shape}`)).toBe('public, max-age=3600, stale-if-error=0')
  expect(await controlOf(`/v1/map?shape=${shape}`, { headers: TOKEN })).toBe('no-store')
  expect(await controlOf(`/v1/shapes/${shape}`)).toBe('no-store')
})

it("lets no cache but the caller's keep the operator's key", async () => {
  const shape = await store(freshShape())
  const put = vi.spyOn(caches.default, 'put').mockResolvedValue(undefined)
  for (const route of ['map', 'url']) {
    const { headers } = await call(`/v1/${route}?shape=${shape}`, { bindings: { GOOGLE_KEY: 'SECRET' } })
    expect(headers.get('Cache-Control')).toBe('private, max-age=3600, stale-if-error=0')
  }
  const stored = await Promise.all(put.mock.calls.map(async ([address, response]) => address + (await response.text())))
  expect(stored).toEqual(times(2, () => expect.stringContaining('&key=xxxxxx')))
})

describe('after a delete', () => {
  const remove = (shape: string, workersCache?: object) =>
    call(`/v1/shapes/${shape}`, { method: 'DELETE', headers: TOKEN, workersCache })

  it('serves no cached answer, and purges Workers Cache by the tag that the replies had', async () => {
    const shape = await store(freshShape(40))
    const paths = ['map', 'preview', 'encode'].map((route) => `/v1/${route}?shape=${shape}`)
    const purge = vi.fn(async () => ({ success: true }))
    const replies = await Promise.all(paths.map((path) => call(path)))
    await remove(shape, { purge })
    for (const { headers } of replies)
      expect(purge).toHaveBeenCalledExactlyOnceWith({ tags: [headers.get('Cache-Tag')] })
    for (const path of paths) expect((await call(path)).status).toBe(404)
  })

  it('that another isolate took, stops within a minute, having asked R2 once a minute', async () => {
    const shape = await store(freshShape(40))
    const path = `/v1/encode?shape=${shape}`
    const head = vi.fn((key) => env.SHAPES.head(key))
    const hit = () => cacheOf(path, { bindings: { SHAPES: { head } } })
    await call(path)
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 })
    expect([await hit(), await hit(), head.mock.calls.length]).toEqual(['HIT', 'HIT', 1])
    vi.setSystemTime(Date.now() + 60_000)
    head.mockRejectedValueOnce(new Error('down'))
    expect(await hit()).toBe('HIT')
    await env.SHAPES.delete(`shapes/${shape}`)
    vi.setSystemTime(Date.now() + 60_000)
    expect((await call(path)).status).toBe(404)
  })

  it.each([async () => ({ success: false }), () => Promise.reject(new Error('down'))])(
    'logs a purge that fails, and still deletes',
    async (purge) => {
      const shape = await store(freshShape(40))
      const log = vi.spyOn(console, 'error').mockImplementation(() => {})
      expect([(await remove(shape, { purge })).status, (await call(`/v1/shapes/${shape}`)).status]).toEqual([204, 404])
      expect(JSON.parse(log.mock.calls[0][0])).toMatchObject({ event: 'fault', source: 'cache' })
    },
  )
})
