// Callers who send or read little must not hold the memory that others need. In Node, with a fake clock:
// workerd's cache would take real time, which that clock would run ahead of.
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { bodyOf } from '../../src/worker/http/body.ts'
import app from '../../src/worker/index.ts'
import { Lease, MAX_BODY_BYTES } from '../../src/worker/isolate/memory.ts'
import { times } from '../support/random.ts'

const KB = 1024
const MB = 1024 * KB

let stopAll: (() => Promise<unknown>)[] = []
beforeEach(() => vi.useFakeTimers())
afterEach(async () => {
  const stopped = Promise.all(stopAll.map((stop) => stop()))
  await vi.advanceTimersByTimeAsync(500)
  await stopped
  stopAll = []
  vi.useRealTimers()
})

/** An upload that the test feeds by hand. It starts as a point, and goes on as spaces. */
function upload(declared?: number) {
  let controller: ReadableStreamDefaultController
  const body = new ReadableStream({
    start(given) {
      controller = given
    },
  })
  const headers = declared ? { 'Content-Length': String(declared) } : undefined
  const reply = app.request('/v1/convert?to=wkt', { method: 'POST', body, headers, duplex: 'half' })
  let [sent, isOpen] = [0, true]
  const end = () => {
    if (isOpen) controller.close()
    isOpen = false
    return reply
  }
  stopAll.push(end)
  return {
    end,
    send(bytes: number) {
      const chunk = new Uint8Array(bytes).fill(32)
      if (sent === 0) new TextEncoder().encodeInto('POINT(1 2)', chunk)
      sent += bytes
      controller.enqueue(chunk)
    },
  }
}

async function textAfter(milliseconds: number, bytes: number, meanwhile = () => {}) {
  const { send, end } = upload(bytes)
  send(bytes)
  const reply = end()
  for (let waited = 0; waited <= milliseconds; waited += 100) {
    meanwhile()
    await vi.advanceTimersByTimeAsync(Math.min(100, milliseconds - waited))
  }
  // The clock stands still from here, so a request that is still waiting for its turn never gets it.
  return (await reply).text()
}

it.each([
  ['1 MB and send nothing', MB, 0],
  ['1 MB and send a byte', MB, 1],
  ['25 MB and send a byte', 25 * MB, 1],
  ['no length and send a byte', undefined, 1],
])('keeps nobody waiting behind 200 uploads that declare %s', async (_, declared, bytes) => {
  for (const { send } of times(200, () => upload(declared))) if (bytes) send(bytes)
  await vi.advanceTimersByTimeAsync(0)
  expect([await textAfter(0, 10), await textAfter(0, 2 * MB)]).toEqual(['POINT(1 2)', 'POINT(1 2)'])
})

it('takes the memory back within a second from an upload that slows to a trickle, and only as much as is needed', async () => {
  const uploads = times(8, () => upload(MB))
  for (const { send } of uploads) send(MB - 100)
  await vi.advanceTimersByTimeAsync(0)
  const trickle = () => {
    for (const { send } of uploads) send(1)
  }
  expect(await textAfter(1100, 10, trickle)).toBe('POINT(1 2)')
  for (const { send } of uploads) send(88)
  const replies = await Promise.all(uploads.map(({ end }) => end()))
  expect(replies.map(({ status }) => status).sort()).toEqual([...times(7, () => 200), 408])
  expect((await replies.find(({ ok }) => !ok)?.json())?.detail).toMatch(/slowed down/)
})

it('never takes an upload that lost its memory for a complete one', async () => {
  const uploads = times(8, () => upload())
  for (const { send } of uploads) send(MB)
  await vi.advanceTimersByTimeAsync(1000)
  await textAfter(0, 10)
  expect((await Promise.all(uploads.map(({ end }) => end()))).map(({ status }) => status)).toContain(408)
})

it('lets a large upload pass a slow one, which still finishes if there is room for both', async () => {
  const slow = upload()
  slow.send(2 * MB)
  await vi.advanceTimersByTimeAsync(0)
  expect(await textAfter(1200, 3 * MB, () => slow.send(KB))).toBe('POINT(1 2)')
  const reply = slow.end()
  await vi.advanceTimersByTimeAsync(100)
  expect(await (await reply).text()).toBe('POINT(1 2)')
})

it('keeps the turn for an upload that keeps pace', async () => {
  const [steady, other] = [upload(), upload(2 * MB)]
  steady.send(2 * MB)
  await vi.advanceTimersByTimeAsync(0)
  other.send(2 * MB)
  for (let step = 0; step < 32; step++) {
    steady.send(70 * KB)
    await vi.advanceTimersByTimeAsync(500)
  }
  expect([(await other.end()).status, (await steady.end()).status]).toEqual([503, 200])
})

it('cuts off a large reply that is read at a trickle, once its memory is needed', async () => {
  const pieces = times(100, () => new Uint8Array(64 * KB))
  const reader = ((await bodyOf(pieces, new Lease())) as ReadableStream).getReader()
  const trickle = async () => {
    const { value } = await reader.read()
    await vi.advanceTimersByTimeAsync(0)
    await vi.advanceTimersByTimeAsync(3000)
    return value
  }
  const [starting, needing] = [new Lease(), new Lease()]
  await trickle()
  // An upload that has only begun needs none of it.
  expect(starting.tryResize(KB, MAX_BODY_BYTES)).toBe(true)
  starting.release()
  expect([(await trickle()).length, (await trickle()).length]).toEqual([64 * KB, 64 * KB])
  expect(needing.tryResize(2 * MB)).toBe(true)
  needing.release()
  await expect(trickle().then(trickle)).rejects.toThrow(/not read in time/)
})
