import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { pause } from '../src/heartbeat.ts'
import { Lru } from '../src/lru.ts'
import { once } from '../src/once.ts'
import { seeded, times } from './support/random.ts'

describe('once', () => {
  beforeEach(() => void vi.useFakeTimers())
  afterEach(() => void vi.useRealTimers())

  const taking = <T>(milliseconds: number, value: T) => vi.fn(() => pause(milliseconds).then(() => value))

  it('shares work by its key while it is in flight, however long it takes, and keeps nothing after', async () => {
    const [first, second] = [taking(90_000, undefined), taking(10, 'b')]
    const results = Promise.all([...times(5, () => once('a', first)), once('b', second)])
    await vi.advanceTimersByTimeAsync(90_100)
    expect([await results, first.mock.calls.length]).toEqual([[...times(5, () => undefined), 'b'], 1])
    expect(await once('a', async () => 'again')).toBe('again')
  })

  it('gives a failure to its own caller alone, and one waiter takes over', async () => {
    const next = taking(10, 'done')
    const failing = once('c', () => pause(10).then(() => Promise.reject(new Error('down'))))
    const results = Promise.allSettled([failing, ...times(3, () => once('c', next))])
    await vi.advanceTimersByTimeAsync(100)
    expect((await results).map(({ value, reason }) => value ?? reason.message)).toEqual([
      'down',
      'done',
      'done',
      'done',
    ])
    expect(next).toHaveBeenCalledOnce()
  })

  it('takes over in about a second from work that was ended, with its timers', async () => {
    once('d', () => new Promise(() => {}))
    vi.clearAllTimers()
    const next = taking(10, 'done')
    const results = Promise.all(times(3, () => once('d', next)))
    await vi.advanceTimersByTimeAsync(1100)
    expect([await results, next.mock.calls.length]).toEqual([['done', 'done', 'done'], 1])
  })

  it('does not take a long synchronous job for an end', async () => {
    const work = taking(500, 'done')
    const results = Promise.all(times(3, () => once('e', work)))
    vi.setSystemTime(Date.now() + 20_000)
    await vi.advanceTimersByTimeAsync(600)
    expect([await results, work.mock.calls.length]).toEqual([['done', 'done', 'done'], 1])
  })

  it('does not wait at all for work that was ended long ago', async () => {
    once('f', () => new Promise(() => {}))
    vi.clearAllTimers()
    vi.setSystemTime(Date.now() + 61_000)
    expect(await once('f', async () => 'done')).toBe('done')
  })
})

it('keeps in an LRU what a list in order of use would', () => {
  const [random, lru] = [seeded(1), new Lru<number>(10_000)]
  let model: { key: string; value: number; bytes: number }[] = []
  for (let step = 0; step < 3000; step++) {
    const [key, choice] = [String(Math.floor(random.between(10, 30))), random.between(0, 1)]
    const old = model.find((entry) => entry.key === key)
    model = model.filter((entry) => entry !== old)
    if (choice < 0.5) {
      expect(lru.get(key)).toBe(old?.value)
      if (old) model.push(old)
    } else if (choice < 0.6) lru.delete(key)
    else {
      const bytes = choice < 0.62 ? 10_000 : Math.floor(random.between(0, 1500))
      lru.set(key, step, bytes)
      if (bytes < 10_000) model.push({ key, value: step, bytes: bytes + key.length + 256 })
      while (model.reduce((sum, entry) => sum + entry.bytes, 0) > 10_000) model.shift()
    }
  }
})
