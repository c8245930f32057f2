// At every zoom the picture is kept, and tiles stay valid.
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import {
  areaAt,
  closed,
  covered,
  grid,
  lengthOf,
  nearness,
  numbered,
  pathsOf,
  piecesOf,
  placing,
  plots,
  point,
  regular,
  zoomOf,
} from '../support/crowds.ts'
import { invalidity, overlaps } from '../support/jts.ts'
import { seeded, times } from '../support/random.ts'
import { line, multiPolygon, square } from '../support/shapes.ts'
import { decode, project, unproject } from '../support/tiles.ts'

const SEEDS = times(Math.ceil(Number(process.env.FUZZ_ROUNDS ?? 1000) / 2000), (seed) => seed)
const merged = (z: number) => expect.stringMatching(`^At zoom ${z}: Merged`)

function expectCovered(tiles, rings: number[][][], z: number, within: number) {
  const zoom = zoomOf(tiles, z)
  expect(Math.abs(covered(zoom) / areaAt(rings, z) - 1), `zoom ${z}`).toBeLessThan(within)
  // JTS is slow, so it is given a few hundred small features of each tile.
  const some = zoom.flatMap(({ features }) => features.filter((_, at) => at % 40 === 0))
  expect(some.flatMap(({ rings, geometry }) => (rings.length < 500 && invalidity(geometry)) || [])).toEqual([])
}

describe('touching cells cover their ground to within 3%', () => {
  it('for 200 by 200 squares, each with its own number', () => {
    const rings = grid(200, 200, (column, row) => square(-100 + column * 0.03, 30 + row * 0.03, 0.03))
    const tiles = tileSet(plots(rings, false))
    for (const z of [0, 2, 4]) expectCovered(tiles, rings, z, 0.01)
    expect(tiles.warnings).toContainEqual(merged(4))
    expect(decode(tiles.tile(2, 0, 1)).filter(({ id, properties }) => properties.value !== id + 0.5)).toEqual([])
  })

  const CELLS = {
    hexagons: (u: number, v: number) => regular((u + (v % 2) / 2) * Math.sqrt(3), v * 1.5, 1, 6),
    'bricks, which meet where their neighbours have no point': (u: number, v: number) => square(u + (v % 2) / 2, v, 1),
    triangles: (u: number, v: number) => closed(square(u >> 1, v, 1).slice(u % 2 ? 0 : 2, u % 2 ? 3 : 5)),
  }
  it.each(Object.keys(CELLS))('for %s', (name) => {
    for (const seed of SEEDS) {
      const random = seeded(seed + name.length)
      const place = placing(random, random.between(0.01, 0.02))
      const rings = grid(150, 150, (u, v) => CELLS[name](u, v).map(place))
      const tiles = tileSet(plots(rings, false))
      for (const z of [2, random.int(3, 5)]) expectCovered(tiles, rings, z, 0.03)
      expect(tiles.warnings).toContainEqual(merged(2))
    }
  })

  it('and do not come to overlap', () => {
    const place = placing(seeded(1), 0.02)
    const rings = grid(150, 150, (u, v) => square(u + (v % 2) / 2, v, 1).map(place))
    const [{ features }] = zoomOf(tileSet(plots(rings, false)), 2).sort((a, b) => b.size - a.size)
    expect(overlaps(features.slice(0, 400).flatMap(({ area, geometry }) => (area > 1 ? geometry : [])))).toEqual([])
  })
})

describe('tiny parts cover their ground to within 15%', () => {
  it('for 8 by 8 dissolved plots', () => {
    const rings = grid(8, 8, (column, row) => square(5 + column * 0.01, 8 + row * 0.01, 0.009))
    const tiles = tileSet(readFileSync('test/fixtures/dissolved-plots.wkt'))
    for (let z = 2; z <= 9; z++) expectCovered(tiles, rings, z, 0.15)
  })

  it('for plots of any shape and spacing in one feature', () => {
    for (const seed of times(SEEDS.length * 8, (at) => at)) {
      const random = seeded(seed)
      const [place, sides, radius] = [
        placing(random, random.between(0.005, 0.02)),
        random.pick([3, 4, 6, 20]),
        random.between(0.15, 0.49),
      ]
      const rings = grid(random.int(20, 40), 30, (u, v) =>
        regular(u, v, radius * random.between(0.7, 1), sides).map(place),
      )
      const tiles = tileSet(plots(rings, true))
      for (let z = 2; z <= 8; z++) expectCovered(tiles, rings, z, 0.15)
    }
  })

  it.each([true, false])('for more plots than a tile can hold (dissolved: %s)', (isDissolved) => {
    for (const seed of SEEDS) {
      const random = seeded(seed)
      const [place, side] = [placing(random, 0.01), random.between(0.5, 0.9)]
      const rings = grid(isDissolved ? 260 : 170, 200, (u, v) => square(u, v, side).map(place))
      const tiles = tileSet(plots(rings, isDissolved))
      for (const z of [1, 4, 6]) expectCovered(tiles, rings, z, 0.15)
    }
  })

  it('for houses that touch in pairs, in one feature', () => {
    const place = placing(seeded(1), 0.01)
    const rings = grid(80, 60, (u, v) => square((u >> 1) * 3 + (u % 2), v * 2, 1).map(place))
    const tiles = tileSet(plots(rings, true))
    for (let z = 1; z <= 5; z++) expectCovered(tiles, rings, z, 0.15)
  })

  it('for a field of plots in the same feature as a far larger part', () => {
    const rings = grid(30, 30, (u, v) => square(5 + u * 0.01, 8 + v * 0.01, 0.008))
    const tiles = tileSet(multiPolygon([[square(-60, 0, 40)], ...rings.map((ring) => [ring])]))
    for (const z of [2, 3, 4, 5]) {
      const east = zoomOf(tiles, z).filter(({ tile }) => tile[1] === 2 ** (z - 1))
      expect(Math.abs(covered(east) / areaAt(rings, z) - 1), `zoom ${z}`).toBeLessThan(0.15)
    }
  })

  it('for small features, which keep their corners', () => {
    const rings = grid(20, 20, (u, v) =>
      regular(u * 9.37, v * 9.37, 2.3, u % 2 ? 4 : 16).map((each) => unproject(each, 9, 99, 99)),
    )
    expectCovered(tileSet(plots(rings, false)), rings, 9, 0.15)
  })
})

describe('a network stays connected and visible', () => {
  it('for 60 rows of 1,000 lines, end to end', () => {
    const paths = grid(1000, 60, (u, v) => [u, u + 1].map((step) => [step * 0.008, 45 + v * 0.1]))
    const tiles = tileSet(numbered(paths.map(line)))
    const drawn = pathsOf(zoomOf(tiles, 4).filter(({ tile }) => tile[1] === 8))
    expect(tiles.warnings).toEqual([expect.any(String), merged(4)])
    expect(piecesOf(drawn)).toBe(60)
    expect(lengthOf(drawn) / lengthOf(paths.map((path) => path.map((each) => project(each, 4))))).toBeCloseTo(1, 1)
  })

  it('for 500 by 300 diagonals in one feature', () => {
    const paths = grid(500, 300, (u, v) => [0, 0.004].map((step) => [-100 + u * 0.006 + step, 40 + v * 0.0066 + step]))
    const tiles = tileSet({ type: 'MultiLineString', coordinates: paths })
    for (let z = 0; z <= 6; z++) {
      const isNear = nearness(pathsOf(zoomOf(tiles, z)), 4)
      expect(
        paths.filter(([start], at) => at % 37 === 0 && !isNear(project(start, z))),
        `zoom ${z}`,
      ).toEqual([])
    }
  })

  it.each([true, false])('for a random tree, with lone specks round it (dissolved: %s)', (isDissolved) => {
    for (const seed of SEEDS) {
      const random = seeded(seed)
      const side = isDissolved ? 400 : 220
      const nodes = grid(side, side, (u, v) => [u, v].map((step) => 1000 + ((step + random.next()) * 2000) / side))
      const parentOf = (at: number) => (at < side || (at % side > 0 && random.next() < 0.5) ? at - 1 : at - side)
      const tree = nodes.slice(1).map((node, at) => [node, nodes[parentOf(at + 1)]])
      const specks = times(20, (at) => [0, 0.3].map((step) => [200 + at * 150 + step, 300]))
      const paths = [...tree, ...specks].map((path) => path.map((each) => unproject(each, 6, 33, 22)))
      const tiles = tileSet(isDissolved ? { type: 'MultiLineString', coordinates: paths } : numbered(paths.map(line)))
      const drawn = pathsOf(zoomOf(tiles, 6))
      expect(tiles.warnings).toContainEqual(merged(6))
      expect(piecesOf(drawn)).toBe(1 + specks.length)
      const isNear = nearness(drawn, 16)
      expect(paths.filter(([start], at) => at % 11 === 0 && !isNear(project(start, 6)))).toEqual([])
    }
  })
})

it('keeps a marker near each of a crowd, and every one that stands alone', () => {
  for (const seed of SEEDS) {
    const random = seeded(seed)
    const town = times(50_000, () => times(2, () => 2000 + 900 * random.next() * random.between(-1, 1)))
    const farms = times(30, (at) => [100 + at * 120, random.between(100, 900)])
    const places = [...farms, ...town].map((each) => unproject(each, 6, 33, 22))
    const zoom = zoomOf(tileSet(numbered(places.map(point))), 6)
    const ids = zoom[0].features.map(({ id }) => id)
    expect([ids.length < 40_000, ids.slice(0, 30)]).toEqual([true, times(30, (id) => id)])
    const isNear = nearness(pathsOf(zoom), 8)
    expect(places.filter((place) => !isNear(project(place, 6)))).toEqual([])
  }
})
