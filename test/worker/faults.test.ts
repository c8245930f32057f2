import { afterEach, expect, it, vi } from 'vitest'
import { staticMapUrl, write } from '../../src/index.ts'
import { withKernel } from '../../src/kernel/kernel.ts'
import { LEASE_MS, Lease, MAX_BODY_BYTES } from '../../src/worker/isolate/memory.ts'
import { call, freshShape, json, problemOf, store, TOKEN, text } from '../support/call-worker.ts'
import { times } from '../support/random.ts'

const MB = 1024 * 1024
const fail = () => Promise.reject(new Error('down'))
const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds))

afterEach(async () => {
  vi.restoreAllMocks()
  vi.useRealTimers()
  // Whatever went wrong, the next request gets the right answer, and all the memory is free for it.
  const body = freshShape()
  expect(await json('/v1/url?maxLength=700', { body })).toEqual(staticMapUrl(body, { maxLength: 700 }))
  const lease = new Lease()
  expect(lease.tryResize(MAX_BODY_BYTES)).toBe(true)
  lease.release()
})

function streamOf(next: (index: number) => Promise<string | Uint8Array | undefined>) {
  let index = 0
  return new ReadableStream({
    async pull(controller) {
      const chunk = await next(index++)
      if (chunk === undefined) controller.close()
      else controller.enqueue(typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk)
    },
  })
}

it('answers when the cache or the rate limiter throws', async () => {
  const spies = [
    vi.spyOn(caches.default, 'match').mockImplementation(fail),
    vi.spyOn(caches.default, 'put').mockImplementation(fail),
    vi.fn(fail),
  ]
  const bindings = { RATE_LIMIT: undefined, MISS_LIMITER: { limit: spies[2] } }
  expect(await text('/v1/encode?geometry=POINT(2+1)', { bindings })).toBe('_ibE_seK\n')
  for (const spy of spies) expect(spy).toHaveBeenCalled()
})

it('answers 503, and acknowledges nothing, when R2 throws', async () => {
  const id = await store(freshShape())
  const init = { headers: TOKEN, bindings: { SHAPES: { head: fail, get: fail, put: fail, delete: fail } } }
  const cutOff = {
    get: async () => ({ size: 9, customMetadata: { formatVersion: '1', readOptions: '{}' }, arrayBuffer: fail }),
  }
  for (const response of [
    await call('/v1/shapes', { ...init, body: 'POINT(1 2)' }),
    await call(`/v1/shapes/${id}`, init),
    await call(`/v1/shapes/${id}`, { ...init, method: 'DELETE' }),
    await call(`/v1/url?shape=${id}`, init),
    await call(`/v1/url?shape=${id}`, { bindings: { SHAPES: cutOff } }),
  ]) {
    expect([response.headers.get('Retry-After'), await problemOf(response)]).toMatchObject([
      '5',
      { status: 503, code: 'storage-unavailable' },
    ])
  }
  expect((await call(`/v1/url?shape=${id}`)).status).toBe(200)
})

it.each([
  ['has finished', [{}], [fail], 201],
  ['is still writing', [null, {}], [fail, fail], 201],
  ['has just deleted it', [null], [fail, async () => ({})], 201],
  ['never stores it', [null, null], [fail, fail], 503],
])('answers rightly when R2 refuses a write, and another caller %s', async (_, heads, puts, status) => {
  vi.useFakeTimers()
  const SHAPES = {
    put: () => puts.shift()?.(),
    async head() {
      vi.advanceTimersByTimeAsync(2000)
      return heads.shift()
    },
  }
  const response = await call('/v1/shapes', { body: 'POINT(1 2)', headers: TOKEN, bindings: { SHAPES } })
  expect([response.status, heads, puts]).toEqual([status, [], []])
})

it('uses nothing of an upload whose client disconnects', async () => {
  const body = streamOf(async (index) => (index < 2 ? `POINT(1 2)${' '.repeat(MB)}` : fail()))
  expect(await problemOf(await call('/v1/shapes', { body, headers: TOKEN }))).toMatchObject({
    status: 400,
    code: 'bad-upload',
  })
})

it('stops reading a chunked body at the limit', async () => {
  let sent = 0
  const body = streamOf(async () => (++sent < 100 ? new Uint8Array(MB).fill(32) : undefined))
  expect(await problemOf(await call('/v1/url', { body }))).toMatchObject({ status: 413, code: 'too-large' })
  expect(sent).toBeLessThan(30)
})

it('reads a refused body to its end where the local proxy needs that', async () => {
  let sent = 0
  const body = streamOf(async () => (++sent < 40 ? new Uint8Array(MB).fill(32) : undefined))
  expect([(await call('/v1/url', { body, bindings: { DRAIN_UPLOADS: 'on' } })).status, sent]).toEqual([413, 40])
})

it('refuses a declared length past the limit without reading the body', async () => {
  const body = streamOf(() => new Promise(() => {}))
  expect((await call('/v1/url', { body, headers: { 'Content-Length': String(30 * MB) } })).status).toBe(413)
})

it('gives up on an upload that stalls', async () => {
  vi.useFakeTimers()
  const response = call('/v1/url', { body: streamOf(() => new Promise(() => {})) })
  await vi.advanceTimersByTimeAsync(LEASE_MS)
  expect(await problemOf(await response)).toMatchObject({ status: 408 })
})

it('answers 500 to a kernel trap', async () => {
  // With the arena's top at the end of the address space, the next allocation traps.
  withKernel((kernel) => kernel).exports.release(-16)
  expect(await problemOf(await call('/v1/url', { body: freshShape() }))).toMatchObject({
    status: 500,
    code: 'internal-error',
  })
})

it('takes large uploads one at a time, and small ones meanwhile', async () => {
  let [reading, mostAtOnce] = [0, 0]
  const upload = (x: number) =>
    streamOf(async (index) => {
      if (index === 5) mostAtOnce = Math.max(mostAtOnce, ++reading)
      await pause(5)
      if (index < 12) return index === 0 ? `POINT(${x} 0)` : ' '.repeat(MB)
      reading--
      return undefined
    })
  const large = Promise.all(times(4, (x) => text('/v1/convert?to=wkt', { body: upload(x) })))
  expect(await Promise.race([large, pause(40).then(() => text('/v1/convert?to=wkt', { body: 'POINT(9 9)' }))])).toBe(
    'POINT(9 9)',
  )
  expect([await large, mostAtOnce]).toEqual([times(4, (x) => `POINT(${x} 0)`), 1])
})

it('answers 503 while the memory stays taken, and takes it back from a request that vanished', async () => {
  vi.useFakeTimers()
  const holder = new Lease()
  holder.onLapse = vi.fn()
  holder.tryResize(MAX_BODY_BYTES)
  const send = () =>
    call('/v1/url', { body: `POINT(1 2)${' '.repeat(2 * MB)}`, headers: { 'Content-Length': String(2 * MB + 10) } })
  const renewing = setInterval(() => holder.renew(), 1000)
  const refused = send()
  await vi.advanceTimersByTimeAsync(16_000)
  expect([(await refused).headers.get('Retry-After'), (await problemOf(await refused)).code]).toEqual(['5', 'busy'])
  clearInterval(renewing)
  await vi.advanceTimersByTimeAsync(LEASE_MS + 1000)
  expect([(await send()).status, vi.mocked(holder.onLapse).mock.calls.length]).toEqual([200, 1])
})

it('keeps interleaved requests apart', async () => {
  const bodies = times(24, (index) => freshShape(200 + index * 90))
  const trickle = (body: string) =>
    streamOf((index) => pause(body.length % 3).then(() => body.slice(index * 5000, (index + 1) * 5000) || undefined))
  const replies = bodies.map((body, index) =>
    text(index % 2 ? '/v1/encode' : `/v1/url?maxLength=800&key=k${index}`, { body: trickle(body) }),
  )
  const expected = bodies.map((body, index) =>
    index % 2 ? write(body, 'polyline') : JSON.stringify(staticMapUrl(body, { maxLength: 800, key: `k${index}` })),
  )
  expect(await Promise.all(replies)).toEqual(expected)
})
