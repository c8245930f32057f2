import { describe, expect, it } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import { corpusText, hasCorpus } from '../support/corpus.ts'
import { atlas, countries } from '../support/countries.ts'
import { invalidity, overlaps } from '../support/jts.ts'
import { crowd, mapPoints, mosaic } from '../support/lattice.ts'
import { seeded, times } from '../support/random.ts'
import { coast, collection, feature, patchwork, polygon, polygonsOf, square } from '../support/shapes.ts'
import {
  decode,
  distanceTo,
  EXTENT,
  locate,
  project,
  ringArea,
  tilesOver,
  unproject,
  windingAt,
} from '../support/tiles.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1000) / 25
/** The tolerance, and half a unit's diagonal for rounding. */
const MAX_ERROR = 3.6

const numbered = (geometries: object[]) => collection(geometries.map((each, id) => ({ ...feature(each), id })))
const isSpeck = ({ area, rings }) => area === 1 && rings[0].length === 5

/** Every feature is valid, and is filled wherever the source is, apart from close to its outline. */
function expectFaithful(geometries, tiles, [z, x, y], random, { mayOverlap = false, reach = [-64, 4160] } = {}) {
  const features = decode(tiles.tile(z, x, y))
  for (const { geometry } of features) expect(invalidity(geometry), `${z}/${x}/${y}`).toBeUndefined()
  if (!mayOverlap) expect(overlaps(features.filter((each) => !isSpeck(each)).map((each) => each.geometry))).toEqual([])
  for (const [id, geometry] of geometries.entries()) {
    const source = polygonsOf(mapPoints(geometry, (point) => project(point, z, x, y))).flatMap((rings) =>
      rings.map((ring, at) => (ringArea(ring) > 0 === (at === 0) ? ring : ring.toReversed())),
    )
    const drawn = features.find((each) => each.id === id)?.rings ?? []
    for (const sample of times(20, () => times(2, () => random.between(reach[0], reach[1])))) {
      const isWrong = windingAt(drawn, sample) !== Number(windingAt(source, sample) !== 0)
      if (isWrong) expect(distanceTo(source, sample), `${z}/${x}/${y} at ${sample}`).toBeLessThan(MAX_ERROR)
    }
  }
  return features
}

describe.each([
  ['neighbours', mosaic],
  ['holes and islands', crowd],
])('%s on a lattice', (_, make) => {
  it('stay valid, apart and in place, from smaller than a unit to larger than a tile', () => {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed)
      // The lattice's middle falls on the corner of the tile, or of its buffer. Whole steps make ties.
      const corner = random.pick([0, -64, -64.5])
      const step = random.pick([0.25, 0.5, 1, 2, 3, random.between(0.1, 6), random.between(5, 600)])
      const geometries = make(random).map((geometry) =>
        mapPoints(geometry, (point) =>
          unproject(
            [0, 1].map((axis) => corner + (point[axis] - 15) * step),
            9,
            300,
            200,
          ),
        ),
      )
      if (geometries.length === 0) continue
      const tiles = tileSet(numbered(geometries))
      const reach = [Math.max(-64, corner - 16 * step), Math.min(4160, corner + 16 * step)]
      expectFaithful(geometries, tiles, [9, 300, 200], random, { reach })
      for (const tile of [
        [9, 299, 199],
        [9, 300, 199],
        [8, 149, 99],
        [11, 1200, 800],
      ]) {
        expectFaithful(geometries, tiles, tile, random)
      }
    }
  })
})

it('makes a valid polygon of a tangle, filled wherever it winds', () => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed)
    const [size, isWhole] = [random.pick([6, 40, 3000, 20_000]), random.next() < 0.5]
    const corner = () => times(2, () => -64 + (isWhole ? random.int(-size, size) / 2 : random.between(-size, size)))
    const geometries = times(2, () => {
      const ring = times(random.int(4, 30), () => unproject(corner(), 9, 300, 200))
      return polygon([...ring, ring[0]])
    })
    const reach = [-64, Math.min(4160, size - 64)]
    expectFaithful(geometries, tileSet(numbered(geometries)), [9, 300, 200], random, { mayOverlap: true, reach })
  }
})

it('follows a long coast with a lake at every zoom, through cells of every depth', () => {
  const [shell, lake] = [coast(30_000), coast(3000, { seed: 2, radius: 0.2 })]
  const tiles = tileSet(polygon(shell, lake))
  const random = seeded(1)
  for (let z = 0; z <= 20; z++) {
    for (const place of [random.pick(shell), random.pick(lake)]) {
      const { tile, at } = locate(place, z)
      const [{ rings, geometry }] = decode(tiles.tile(...tile))
      const source = [shell, lake].map((ring) => ring.map((point) => project(point, ...tile)))
      expect(invalidity(geometry)).toBeUndefined()
      if (z > 2) expect(distanceTo(rings, at), `zoom ${z}`).toBeLessThan(z < 18 ? MAX_ERROR : 1.5)
      for (const sample of times(4, () => times(2, () => random.between(0, EXTENT)))) {
        const isWrong = windingAt(rings, sample) !== Math.abs(windingAt(source, sample)) % 2
        if (isWrong) expect(distanceTo(source, sample)).toBeLessThan(MAX_ERROR)
      }
    }
  }
})

it('leaves neither gap nor overlap in a patchwork: each inner edge is used once each way', () => {
  const tiles = tileSet(numbered(patchwork(24, 24, 12).map((ring) => polygon(ring))))
  for (const z of [11, 12, 14]) {
    const features = decode(tiles.tile(...locate([5.5, 45.5], z).tile))
    expect(features.reduce((sum, { area }) => sum + area, 0)).toBe((EXTENT + 128) ** 2)
  }
  for (const z of [4, 5, 6]) {
    const { tile } = locate([5.5, 45.5], z)
    const edges = decode(tiles.tile(...tile)).flatMap(({ rings }) =>
      rings.flatMap((ring) => ring.slice(1).map((point, at) => [ring[at], point])),
    )
    const known = new Set(edges.map(String))
    const [[left, top], [right, bottom]] = [project([5.02, 45.98], ...tile), project([5.98, 45.02], ...tile)]
    const inner = edges.filter((edge) =>
      edge.every(
        ([x, y]) =>
          x > Math.max(0, left) && x < Math.min(EXTENT, right) && y > Math.max(0, top) && y < Math.min(EXTENT, bottom),
      ),
    )
    expect(known.size).toBe(edges.length)
    expect(inner.length).toBeGreaterThan(500)
    expect(inner.filter((edge) => !known.has(String(edge.toReversed())))).toEqual([])
  }
})

it('keeps an island of another feature out of a bay that simplifying would fill', () => {
  const at = (ring: number[][]) => ring.map((point) => unproject(point, 9, 300, 200))
  const land = polygon(
    at([
      [0, 0],
      [900, 0],
      [900, 500],
      [700, 500],
      [450, 497.4],
      [200, 500],
      [0, 500],
      [0, 0],
    ]),
  )
  const alone = decode(tileSet(land).tile(9, 300, 200))
  const both = decode(tileSet(numbered([land, polygon(at(square(440, 498.6, 20)))])).tile(9, 300, 200))
  expect(alone[0].rings[0]).toHaveLength(5)
  expect(overlaps(both.map(({ geometry }) => geometry))).toEqual([])
})

it('keeps a shortcut that strays by a sixth of a unit from passing a neighbour that touches the outline', () => {
  const at = (...ring: number[][]) => polygon([...ring, ring[0]].map((point) => unproject(point, 9, 300, 200)))
  const land = at([37, 32], [29, 37], [29.5, 34], [29.5, 32.5], [26, 31], [31.5, 26])
  const tiles = tileSet(numbered([land, at([29.5, 33.5], [28, 34.5], [28, 32.5])]))
  expect(overlaps(decode(tiles.tile(9, 300, 200)).map(({ geometry }) => geometry))).toEqual([])
})

it.each([
  [
    'US counties',
    () => atlas('us-atlas/counties-10m', 'counties'),
    [
      [0, 0, 0],
      [4, 4, 6],
      [7, 36, 49],
    ],
  ],
  [
    'countries',
    countries,
    [
      [0, 0, 0],
      [2, 2, 1],
      [4, 8, 4],
    ],
  ],
])('gives valid tiles of %s, with none missing from the top one', (_, load, addresses) => {
  const all = load()
  const tiles = tileSet(numbered(all.map(({ geometry }) => geometry)))
  for (const [z, x, y] of addresses) {
    const features = decode(tiles.tile(z, x, y))
    expect(features.flatMap(({ geometry }) => invalidity(geometry) ?? [])).toEqual([])
    expect(features.length).toBeGreaterThanOrEqual(z === 0 ? all.length : 5)
  }
})

it.skipIf(!hasCorpus).each(['wales', 'shetland-wards', 'ab-districts'])('keeps %s valid and apart', (name) => {
  const tiles = tileSet(corpusText(`shapes/${name}.geojson`))
  for (const tile of [3, 5, 7].flatMap((z) => tilesOver(tiles.tileJson('').bounds, z))) {
    const geometries = decode(tiles.tile(...tile)).flatMap((each) => (isSpeck(each) ? [] : each.geometry))
    expect(geometries.flatMap((geometry) => invalidity(geometry) ?? [])).toEqual([])
    expect(overlaps(geometries)).toEqual([])
  }
})
