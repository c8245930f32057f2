import { expect, it, vi } from 'vitest'
import { unlessRefused } from '../../src/errors.ts'
import { staticMapUrl } from '../../src/index.ts'
import { PROVIDERS } from '../../src/providers/registry.ts'
import { times } from '../support/random.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, line, polygon, square } from '../support/shapes.ts'

const ring = coast(1010, { digits: 5 })
const route = ring.slice(0, 505)
const shapes = collection([feature(polygon(ring)), feature(line(route)), feature(polygon(square(5, 60, 0.1)))])

it('keeps every nth point, with rings closed and line ends in place', () => {
  const result = staticMapUrl(shapes, { method: 'nth', every: 20 })
  const sampled = (points: number[][]) => points.filter((_, at) => at % 20 === 0 || at === points.length - 1)
  expect(outlinesOf(readUrl(result))).toEqual([sampled(ring), sampled(route)])
  expect(result.rings).toEqual({ in: 3, out: 2 })
})

it.each([400, 900, 2083])('takes the smallest step that fits in %i characters', (maxLength) => {
  const urls = times(80, (index) => unlessRefused(() => staticMapUrl(shapes, { every: index + 1, maxLength }).url))
  expect(staticMapUrl(shapes, { method: 'nth', maxLength }).url).toBe(urls.find(Boolean))
})

it.each([2, undefined])('gives the length that would work, with every=%s', (every) => {
  const { minLength = 0 } = refusal(() => staticMapUrl(shapes, { method: 'nth', every, maxLength: 80 }))
  expect(staticMapUrl(shapes, { method: 'nth', every, maxLength: minLength }).length).toBe(minLength)
})

it('says when no step can fit', () => {
  const strokes = {
    type: 'MultiLineString',
    coordinates: times(50_000, (at) => [
      [at / 1000, 0],
      [at / 1000, 1],
    ]),
  }
  for (const every of [1, undefined])
    expect(refusal(() => staticMapUrl(strokes, { method: 'nth', every })).message).toContain('method=best')
})

it('writes few URLs before it refuses many short lines and one long one', () => {
  const coordinates = [
    ...times(2000, (at) => [
      [at / 100, 0],
      [at / 100, 1],
    ]),
    coast(40_000),
  ]
  const write = vi.spyOn(PROVIDERS.google, 'write')
  expect(refusal(() => staticMapUrl({ type: 'MultiLineString', coordinates }, { method: 'nth' })).code).toBe(
    'budget-too-small',
  )
  expect(write.mock.calls.length).toBeLessThan(3)
})
