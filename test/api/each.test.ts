import { expect, it } from 'vitest'
import { staticMapUrl, staticMapUrls, ZetlandError } from '../../src/index.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, line, polygon } from '../support/shapes.ts'

const INPUT = collection([
  { ...feature(polygon(coast(3000)), { name: 'a', fill: '#00ff00' }), id: 7 },
  feature(null, { name: 'b' }),
  feature(
    line([
      [400_000, 1],
      [2, 3],
    ]),
    null,
  ),
  feature(polygon(coast(50, { x: 20, seed: 2 })), { name: 'd' }),
])

it('gives each feature the URL that it has alone, or its error', () => {
  const options = { maxLength: 900, provider: 'mapbox' } as const
  const alone = (index: number) => staticMapUrl(INPUT, { ...options, feature: index })
  expect([...staticMapUrls(INPUT, options)]).toEqual([
    { index: 0, id: 7, properties: { name: 'a', fill: '#00ff00' }, ...alone(0) },
    { index: 1, properties: { name: 'b' }, error: refusal(() => alone(1)), warnings: [] },
    { index: 2, properties: {}, error: expect.any(ZetlandError), warnings: [] },
    { index: 3, properties: { name: 'd' }, ...alone(3) },
  ])
  expect([...staticMapUrls(INPUT, { feature: 'd' })].map(({ index }) => index)).toEqual([3])
})

it('refuses bad input or options at once', () => {
  expect(refusal(() => staticMapUrls('POINT(1')).code).toBe('syntax-error')
  expect(refusal(() => staticMapUrls(INPUT, { size: 'big' })).code).toBe('bad-option')
})
