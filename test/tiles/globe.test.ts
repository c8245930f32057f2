import { expect, it } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import { countries } from '../support/countries.ts'
import { invalidity } from '../support/jts.ts'
import { times } from '../support/random.ts'
import { collection, feature, line, multiPolygon, orbit, polygon } from '../support/shapes.ts'
import { decode, distanceTo, EXTENT, locate, project, windingAt } from '../support/tiles.ts'

const box = (west: number, south: number, east: number, north: number) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
]
const cap = (latitude: number) => times(37, (at) => [((at * 10) % 360) - 175, latitude])

/** Which of the places are filled, which must be the same at every zoom. */
function filled(tiles, places: number[][]) {
  const answers = [0, 1, 4, 9].map((z) =>
    places.map((place) => {
      const { tile, at } = locate(place, z)
      const features = decode(tiles.tile(...tile))
      expect(features.flatMap(({ geometry }) => invalidity(geometry) ?? [])).toEqual([])
      return features.some(({ rings }) => windingAt(rings, at) !== 0)
    }),
  )
  expect(new Set(answers.map(String)).size).toBe(1)
  return answers[0]
}

it.each([
  ['jumps', polygon(box(170, -10, -170, 10))],
  ['passes 180', polygon(box(170, -10, 190, 10))],
  ['is cut in two', multiPolygon([[box(170, -10, 180, 10)], [box(-180, -10, -170, 10)]])],
])('fills both sides of 180 degrees for a box that %s, with no seam', (_, geometry) => {
  const tiles = tileSet(geometry)
  expect(
    filled(tiles, [
      [175, 1],
      [-175, 1],
      [0, 1],
      [165, 1],
      [-165, 1],
    ]),
  ).toEqual([true, true, false, false, false])
  for (const x of [0, 511]) expect(decode(tiles.tile(9, x, 255))[0].rings).toHaveLength(1)
  expect(decode(tiles.tile(9, 0, 255))[0].area).toBe((EXTENT + 128) ** 2)
  const { bounds, fit_bounds, center } = tiles.tileJson('')
  expect([bounds, fit_bounds[2] - fit_bounds[0], Math.abs(center[0])]).toEqual([[-180, -10, 180, 10], 20, 180])
})

it('takes the long way round if told to', () => {
  expect(
    filled(tileSet(polygon(box(170, -10, -170, 10)), { antimeridian: 'plain' }), [
      [175, 1],
      [1, 1],
    ]),
  ).toEqual([false, true])
})

it('carries a line across 180 degrees', () => {
  const tiles = tileSet(
    line([
      [179, 5],
      [-179, 5],
    ]),
  )
  for (const { tile, at } of [179.5, -179.5].map((longitude) => locate([longitude, 5], 5))) {
    expect(distanceTo(decode(tiles.tile(...tile))[0].rings, at)).toBeLessThan(1)
  }
  expect(tiles.tile(...locate([0, 5], 5).tile)).toBeUndefined()
})

it.each([1, -1])('fills a ring round a pole, on side %i', (side) => {
  const places = [-179.9, -175.01, 3, 179.9].flatMap((longitude) =>
    [84, 74, 60].map((latitude) => [longitude, latitude * side]),
  )
  const perMeridian = (pattern: boolean[]) => times(4, () => pattern).flat()
  expect(filled(tileSet(polygon(cap(70 * side))), places)).toEqual(perMeridian([true, true, false]))
  expect(filled(tileSet(polygon(cap(70 * side), cap(80 * side))), places)).toEqual(perMeridian([false, true, false]))
})

it.each([
  [
    'Antarctica',
    [
      [0, -84],
      [179.9, -85],
      [-179.9, -85],
      [90, -72],
    ],
    [
      [0, -60],
      [179.9, -70],
      [-179.9, -70],
    ],
  ],
  [
    'Russia',
    [
      [179.5, 67],
      [-179.5, 67],
      [40, 60],
    ],
    [
      [0, 67],
      [-150, 67],
    ],
  ],
])("draws Natural Earth's %s", (name, land, sea) => {
  const tiles = tileSet(countries().find((each) => each.name === name).geometry)
  expect(filled(tiles, [...land, ...sea])).toEqual([...land.map(() => true), ...sea.map(() => false)])
})

it("moves what is beyond the map's edge to it, and says so", () => {
  const tiles = tileSet('MULTIPOINT(10 89,10 -90)')
  expect(tiles.warnings).toEqual([expect.stringMatching(/^Moved latitudes beyond 85/)])
  expect([0, 7].map((y) => decode(tiles.tile(3, 4, y))[0].rings[0][0][1])).toEqual([0, EXTENT - 1])
})

it('draws each lap of a track that goes round and round, and no streak back', () => {
  const track = orbit(5)
  const tiles = tileSet(
    collection([feature(line(track), { name: 'orbit' }), feature(polygon(box(0, 70, 9, 75)), { name: 'box' })]),
  )
  const features = decode(tiles.tile(0, 0, 0))
  expect(features.map(({ type, properties }) => [type, properties.name])).toEqual([
    [2, 'orbit'],
    [3, 'box'],
  ])
  const steps = features[0].rings.flatMap((ring) => ring.slice(1).map(([x], at) => x - ring[at][0]))
  expect(steps.filter((eastward) => eastward < 0)).toEqual([])
  for (const place of track) expect(distanceTo(features[0].rings, project(place, 0))).toBeLessThan(3.6)
})
