import mapbox from '@mapbox/polyline'
import { describe, expect, it } from 'vitest'
import { decodePolyline, encodePolyline, read, write } from '../../src/index.ts'
import { withDecoder } from '../../src/kernel/codec.ts'
import { readSent } from '../../src/read-stored.ts'
import { type Random, seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'

/** The format by its definition, in integers that cannot overflow. */
function model(points: number[][], precision: number) {
  const snap = (value: number) => {
    const scaled = Math.abs(value * 10 ** precision)
    return BigInt(Math.sign(value)) * BigInt(Math.floor(scaled) + Number(scaled % 1 >= 0.5))
  }
  const grid = points.map(([lng, lat]) => [snap(lat), snap(lng)])
  let text = ''
  for (const [index, point] of grid.entries()) {
    for (const axis of [0, 1]) {
      const step = point[axis] - (grid[index - 1]?.[axis] ?? 0n)
      let rest = step < 0n ? -step * 2n - 1n : step * 2n
      for (; rest >= 32n; rest /= 32n) text += String.fromCharCode(Number(rest % 32n) + 95)
      text += String.fromCharCode(Number(rest) + 63)
    }
  }
  return { text, xy: grid.flatMap(([lat, lng]) => [Number(lng) / 10 ** precision, Number(lat) / 10 ** precision]) }
}

/** Steps of every size up to `maxBits` bits, so that values of every length meet in every lane. */
function walk(random: Random, count: number, precision: number, maxBits: number) {
  const place = [0, 0]
  return times(count, () =>
    [180, 90].map((limit, axis) => {
      const next = place[axis] + (random.between(-1, 1) * 2 ** random.int(0, maxBits)) / 10 ** precision
      place[axis] = Math.abs(next) <= limit ? next : random.between(-limit, limit)
      return place[axis]
    }),
  )
}

describe('the codec', () => {
  it.each(times(11, (precision) => precision))(
    'agrees with a BigInt model at precision %i, at every tail',
    (precision) => {
      const random = seeded(precision)
      for (let count = 0; count < 70; count++) {
        const points = walk(random, count, precision, random.pick([4, 19, 20, 44]))
        const { text, xy } = model(points, precision)
        expect(encodePolyline(points, precision)).toBe(text)
        expect(encodePolyline(Float64Array.from(points.flat()), precision)).toBe(text)
        expect([...decodePolyline(text, precision)]).toEqual(xy)
      }
    },
  )

  it('agrees with @mapbox/polyline', () => {
    const random = seeded(99)
    for (let round = 0; round < 200; round++) {
      const precision = random.pick([5, 6])
      const points = walk(random, random.int(1, 200), precision, 22)
      const text = mapbox.encode(
        points.map(([lng, lat]) => [lat, lng]),
        precision,
      )
      expect(encodePolyline(points, precision)).toBe(text)
      expect([...decodePolyline(text, precision)]).toEqual(
        mapbox.decode(text, precision).flatMap(([lat, lng]) => [lng, lat]),
      )
    }
  })

  it('rounds halves away from zero, and nothing else, in every lane', () => {
    const values = [0.5, 1.5, 2.5, 0.49999999999999994, 0.5000000000000001, 1.4999999999999998, 88.5].flatMap((v) => [
      v,
      -v,
    ])
    const points = values.flatMap((lng) => values.map((lat) => [lng, lat]))
    expect(encodePolyline(points, 0)).toBe(model(points, 0).text)
  })

  it.each([2047, 2048, 2049, 4097, 65_535, 65_536, 300_000])(
    'carries a line of %i points across batches and memory growth',
    (count) => {
      const points = walk(seeded(count), count, 10, 44)
      const { text, xy } = model(points, 10)
      expect(encodePolyline(points, 10) === text).toBe(true)
      expect(decodePolyline(text, 10).every((value, at) => value === xy[at])).toBe(true)
      expect(encodePolyline([[2, 1]])).toBe('_ibE_seK')
    },
  )

  it.each([1, 4, 9, 19, 20])('decodes long runs of steps of up to %i bits, at every tail', (bits) => {
    const random = seeded(bits)
    for (const count of [...times(12, () => random.int(200, 1100)), 70_000]) {
      const { text, xy } = model(walk(random, count, 5, bits), 5)
      expect(decodePolyline(text).join() === xy.join()).toBe(true)
    }
  })

  it('finds where a run of short steps leaves the globe, even if it comes back', () => {
    for (let count = 1; count < 600; count += 7) {
      const inside = times(count, (point) => [0, 90 - (point % 2) / 1e5])
      const { text } = model([...inside, [0, 90.00001], ...inside], 5)
      const offset = model(inside, 5).text.length
      expect(refusal(() => decodePolyline(text))).toMatchObject({ code: 'out-of-range', offset })
    }
  })

  it('encodes and decodes thousands of lines in one call', () => {
    const random = seeded(7)
    const lines = times(3000, (index) => walk(random, index % 500 === 0 ? 2048 : random.int(2, 9), 5, 18))
    const text = lines.map((points) => `${model(points, 5).text}\n`).join('')
    expect(write({ type: 'MultiLineString', coordinates: lines }, 'polyline') === text).toBe(true)
    const { xy, ringOffsets } = read(text, { from: 'polyline' })
    expect(ringOffsets.length).toBe(3001)
    expect([...xy].join() === lines.flatMap((points) => model(points, 5).xy).join()).toBe(true)
  })

  it('finds a bad point or character wherever it lies', () => {
    const points = walk(seeded(3), 40, 5, 12)
    const { text } = model(points, 5)
    for (let at = 0; at < points.length; at++) {
      for (const bad of [[Number.NaN, 0], [0, Infinity], [0, 90.00001], [-361, 0], [null, 1], ['1', 1], [1], null]) {
        expect(refusal(() => encodePolyline(points.with(at, bad as never))).message).toContain(`point ${at},`)
      }
    }
    for (let at = 1; at < text.length; at++) {
      for (const bad of ['!', 'é'])
        expect(refusal(() => decodePolyline(text.slice(0, at) + bad + text.slice(at))).offset).toBe(at)
    }
  })

  it.each([-1, 11, 1.5])('refuses precision %s', (precision) => {
    expect(refusal(() => encodePolyline([], precision)).code).toBe('bad-option')
  })
})

describe('the instance', () => {
  const current = () => withDecoder((codec) => codec)

  it('is kept after a small job, and dropped after a large one, once the caller yields', async () => {
    await null
    const first = current()
    expect(current()).toBe(first)
    withDecoder((codec) => codec.exports.allocate(20e6))
    expect(current().bytes.length).toBeGreaterThan(20e6)
    await null
    expect(current()).not.toBe(first)
  })

  it('is dropped, if it has grown, when the service reads a large file', () => {
    const file = (length: number) => new TextEncoder().encode('POINT(1 2)'.padEnd(length))
    withDecoder((codec) => codec.exports.allocate(4e6))
    const grown = current()
    readSent(file(1e6), {})
    expect(current()).toBe(grown)
    readSent(file(5e6), {})
    expect(current()).not.toBe(grown)
  })

  it('is dropped after a trap, and the next job is right', () => {
    const first = current()
    expect(() => withDecoder((codec) => codec.exports.createDecoder(2 ** 30, 2 ** 30 + 16))).toThrow(
      WebAssembly.RuntimeError,
    )
    expect(current()).not.toBe(first)
    expect([...decodePolyline('_ibE_seK')]).toEqual([2, 1])
  })
})
