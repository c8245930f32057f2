import { afterEach, expect, it, vi } from 'vitest'
import { Kernel } from '../../src/kernel/kernel.ts'
import { call, freshShape, json, store, TOKEN } from '../support/call-worker.ts'

afterEach(() => vi.restoreAllMocks())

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

it('parses and fits nothing on a hit, and does not fetch a stored shape', async () => {
  const body = freshShape()
  const shape = await store(body)
  const kernelUse = vi.spyOn(Kernel.prototype, 'result')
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
  expect(await controlOf(`/v1/map?shape=${shape}`)).toBe('public, max-age=3600')
  expect(await controlOf(`/v1/map?shape=${shape}`, { headers: TOKEN })).toBe('no-store')
  expect(await controlOf(`/v1/shapes/${shape}`)).toBe('no-store')
})
