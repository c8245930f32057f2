import { expect, it } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import { invalidity } from '../support/jts.ts'
import { seeded, times } from '../support/random.ts'
import { collection, feature, line, patchwork, polygon, square } from '../support/shapes.ts'
import { decode, EXTENT, unproject } from '../support/tiles.ts'

const TILE = [6, 33, 22] as const
const random = seeded(1)
const place = (x = random.between(0, EXTENT), y = random.between(0, EXTENT)) => unproject([x, y], ...TILE)
const marker = () => ({ type: 'Point', coordinates: place() })
const text = (length: number) => times(length / 8, () => random.int(1e7, 1e8 - 1)).join('')

function thinned(input: object) {
  const tiles = tileSet(input)
  const bytes = tiles.tile(...TILE)
  expect(bytes.length).toBeLessThan(500_000)
  expect(tiles.tileJson('').warnings).toEqual(tiles.warnings)
  return { tiles, bytes, features: decode(bytes), warnings: tiles.warnings.join('\n') }
}

it('merges markers evenly, and has them all again further in', () => {
  const coordinates = times(300_000, () => place())
  const { tiles, features, warnings } = thinned({ type: 'MultiPoint', coordinates })
  const kept = features[0].rings.flat()
  expect(warnings).toBe('At zoom 6: Merged small shapes and points into their neighbours to keep a tile under 500 kB.')
  expect(kept.length).toBeGreaterThan(100_000)
  expect(kept.filter(([x]) => x < EXTENT / 4).length / kept.length).toBeCloseTo(0.25, 2)
  const isOwn = (point: number[]) => point.every((units) => units >= 0 && units < EXTENT)
  const children = [0, 1, 2, 3].flatMap((at) =>
    decode(tiles.tile(7, 66 + (at & 1), 44 + (at >> 1)))[0]
      .rings.flat()
      .filter(isOwn),
  )
  expect(children).toHaveLength(coordinates.length)
})

it('simplifies further before it leaves anything out', () => {
  const rows = times(300, (row) =>
    feature(line(times(1000, (at) => place(at * 4, row * 13 + (at % 2) * random.between(3, 9))))),
  )
  const { features, warnings } = thinned(collection(rows))
  expect([features.length, warnings]).toEqual([
    300,
    expect.stringMatching(/^At zoom 6: Simplified outlines further[^\n]*$/),
  ])
})

it('keeps large features, and the properties of all that it keeps', () => {
  const large = feature(polygon(square(...place(1000, 3000), 2)), { name: 'large' })
  const small = times(60_000, (at) => feature(polygon(square(...place(), 0.002)), { name: `small ${at}` }))
  const { features, warnings } = thinned(collection([...small, large]))
  expect(features.length).toBeGreaterThan(10_000)
  expect(features.at(-1).properties).toEqual({ name: 'large' })
  expect(features.filter(({ properties }) => !properties.name)).toEqual([])
  expect(warnings).toMatch(/Merged small shapes/)
})

it.each([
  ['many long texts', () => times(500, (at) => feature(marker(), { at, essay: text(2000) }))],
  ['one huge text', () => [feature(marker(), { at: 0, essay: 'é'.repeat(3e6) })]],
  ['texts of three bytes a letter', () => times(3, (at) => feature(marker(), { at, essay: '語'.repeat(60_000 + at) }))],
])('leaves out the heaviest property for %s, and names it', (_, make) => {
  const given = make()
  const { features, warnings } = thinned(collection(given))
  expect(features.map(({ properties }) => properties)).toEqual(given.map((_, at) => ({ at })))
  expect(warnings).toBe('At zoom 6: Left out the properties "essay" to keep a tile under 500 kB.')
})

it('leaves out each of several properties that share one huge text', () => {
  const essay = text(600_000)
  expect(thinned(feature(marker(), { a: essay, b: essay })).features[0].properties).toEqual({})
})

it('gives a valid polygon for a scribble that crosses itself millions of times', () => {
  const ring = times(6000, () => place())
  const { features, warnings } = thinned(polygon([...ring, ring[0]]))
  expect([features.length, invalidity(features[0].geometry)]).toEqual([1, undefined])
  expect(warnings).toMatch(/Simplified outlines further/)
})

it('thins a line that no tolerance helps with, and a pile of polygons that each cover the tile', () => {
  expect(thinned(line(times(250_000, () => place()))).features).toHaveLength(1)
  const { features } = thinned(collection(times(40_000, () => feature(polygon(square(0, 40, 20))))))
  expect(features.map(({ area }) => area)).toEqual([(EXTENT + 128) ** 2])
})

it('leaves a few districts as they are under a crowd of markers', () => {
  const districts = patchwork(3, 3, 40).map((ring) => feature(polygon(ring.map(([x, y]) => [x + 1, y + 1]))))
  const crowd = feature({ type: 'MultiPoint', coordinates: times(200_000, () => place()) })
  const { features, warnings } = thinned(collection([...districts, crowd]))
  const alone = decode(tileSet(collection(districts)).tile(...TILE))
  expect([alone.length, warnings]).toEqual([9, expect.stringMatching(/^At zoom 6: Merged[^\n]*$/)])
  expect(features.slice(0, 9).map(({ rings }) => rings)).toEqual(alone.map(({ rings }) => rings))
})
