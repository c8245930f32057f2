import { describe, expect, it } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import { atlas } from '../support/countries.ts'
import { seeded, times } from '../support/random.ts'
import {
  coast,
  collection,
  feature,
  line,
  multiPolygon,
  polygon,
  polygonsOf,
  spiral,
  square,
} from '../support/shapes.ts'
import { decode, distanceTo, EXTENT, locate, project, tilesOver, unproject, windingAt } from '../support/tiles.ts'

const point = (...coordinates: number[]) => ({ type: 'Point', coordinates })
const withId = (id: unknown, properties = {}) => ({ ...feature(point(1, 1), properties), id })
const top = (input, options = {}) => decode(tileSet(input, options).tile(0, 0, 0))

describe('a tile', () => {
  it('is version 2 with 4,096 units, and has each kind of part of a feature', () => {
    const geometries = [
      point(90, 0),
      line([
        [0, 0],
        [45, 0],
      ]),
      polygon(square(-90, 0, 45)),
    ]
    const features = top(feature({ type: 'GeometryCollection', geometries }, { name: 'All' }))
    expect(features[0].layer).toMatchObject({ version: 2, extent: EXTENT, name: 'shapes' })
    expect(features.map(({ type, properties }) => [type, properties.name])).toEqual([
      [3, 'All'],
      [2, 'All'],
      [1, 'All'],
    ])
    expect([features[1].rings, features[2].rings]).toEqual([
      [
        [
          [2048, 2048],
          [2560, 2048],
        ],
      ],
      [[[3072, 2048]]],
    ])
  })

  it('winds shells clockwise and holes the other way, however they were given', () => {
    for (const rings of [
      [square(0, 0, 40), square(10, 10, 10)],
      [square(0, 0, 40).reverse(), square(10, 10, 10)],
    ]) {
      expect(top(polygon(...rings))[0].geometry.coordinates.map((each) => each.length)).toEqual([2])
    }
  })

  it('is undefined where nothing shows, as inside a hole, and a full square inside a polygon', () => {
    const tiles = tileSet(polygon(square(0, 0, 40), square(10, 10, 10)))
    const at = (place: number[]) => tiles.tile(...locate(place, 9).tile)
    expect([at([15, 15]), at([-5, 5])]).toEqual([undefined, undefined])
    expect(decode(at([30, 30]))[0].area).toBe((EXTENT + 128) ** 2)
  })

  it.each([
    [[25, 0, 0], /z is 25; expected a whole number from 0 to 24/],
    [[2, 4, 0], /x is 4; expected a whole number from 0 to 3 at zoom 2/],
    [[2, 0, -1], /y is -1/],
    [[1.5, 0, 0], /z is 1.5/],
  ])('is refused at %j', ([z, x, y], message) => {
    expect(() => tileSet(point(1, 1)).tile(z, x, y)).toThrow(message)
  })
})

it('follows a line at every zoom, and clips it to the buffer', () => {
  const path = spiral(40_000, 25)
  const tiles = tileSet(line(path))
  const random = seeded(1)
  for (let z = 0; z <= 16; z++) {
    const { tile } = locate(random.pick(path), z)
    const [{ rings }] = decode(tiles.tile(...tile))
    const source = path.map((each) => project(each, ...tile))
    const inside = source.filter((each) => each.every((units) => units > -60 && units < EXTENT + 60))
    for (const each of times(20, () => random.pick(inside))) expect(distanceTo(rings, each)).toBeLessThan(3.6)
    for (const ring of rings.slice(0, 5)) {
      const at = random.int(1, ring.length - 1)
      const middle = [0, 1].map((axis) => (ring[at - 1][axis] + ring[at][axis]) / 2)
      expect(distanceTo([source], middle)).toBeLessThan(3.6)
    }
    expect(rings.flat(2).filter((units) => units < -64 || units > EXTENT + 64)).toEqual([])
  }
})

it('has each of 30,000 markers in its own tile, within a unit', () => {
  const random = seeded(2)
  const places = times(30_000, () => [random.between(-3, 3), random.between(-2, 2)])
  const tiles = tileSet({ type: 'MultiPoint', coordinates: places })
  for (const tile of [[0, 0, 0], ...tilesOver([-3, -2, 3, 2], 6), [9, 255, 256]]) {
    const isOwn = (each: number[]) => each.every((units) => units >= 0 && units < EXTENT)
    const expected = places.map((place) => project(place, ...tile)).filter(isOwn)
    const found = decode(tiles.tile(...tile))[0]
      .rings.flat()
      .filter(isOwn)
    expect(found).toHaveLength(expected.length)
    expect(
      Math.max(...found.flatMap((each, at) => each.map((units, axis) => Math.abs(units - expected[at][axis])))),
    ).toBeLessThanOrEqual(1)
  }
})

it('keeps features that are far smaller than a unit, at every zoom', () => {
  const tiles = tileSet(
    collection(
      [polygon(square(7.3, 46.1, 1e-6)), line(square(7.3, 46.1, 1e-6).slice(0, 2))].map((each) => feature(each)),
    ),
  )
  for (let z = 0; z <= 18; z++) {
    const { tile, at } = locate([7.3, 46.1], z)
    const features = decode(tiles.tile(...tile))
    expect(features.map(({ type }) => type)).toEqual([3, 2])
    for (const { rings } of features) expect(distanceTo(rings, at)).toBeLessThan(2)
  }
})

it('leaves out a tiny part or hole until it can be seen, and merges parts that overlap', () => {
  const at = (...box: [number, number, number]) => square(...box).map((each) => unproject(each, 8, 9, 9))
  const tiles = tileSet(multiPolygon([[at(100, 100, 500), at(200, 200, 2)], [at(400, 400, 500)], [at(1500, 1500, 2)]]))
  const ringCounts = (...tile: [number, number, number]) =>
    decode(tiles.tile(...tile))[0].geometry.coordinates.map(({ length }) => length)
  expect([ringCounts(8, 9, 9), ringCounts(9, 18, 18)]).toEqual([[1], [2, 1]])
})

describe('ids and properties', () => {
  it('keep their types, with nested values as JSON and nulls left out', () => {
    const kept = {
      text: 'Añb🌍',
      yes: true,
      no: false,
      whole: 7,
      negative: -7,
      half: 0.5,
      huge: 2 ** 60,
      low: -(2 ** 53) + 1,
      digits: '7',
    }
    const tiles = tileSet(withId(2 ** 40, { ...kept, list: [1, { a: null }], nothing: null }))
    expect(decode(tiles.tile(0, 0, 0))).toMatchObject([{ id: 2 ** 40 }])
    expect(decode(tiles.tile(0, 0, 0))[0].properties).toEqual({ ...kept, list: '[1,{"a":null}]' })
    expect(tiles.tileJson('').vector_layers[0].fields).toMatchObject({
      text: 'String',
      yes: 'Boolean',
      half: 'Number',
      list: 'String',
    })
  })

  it('give an id that a tile cannot hold as a property, and overwrite nothing', () => {
    const idsOf = (...features) => top(collection(features)).map(({ id, properties }) => [id, properties])
    expect(idsOf(withId('ZE2'), withId(-1), withId(0))).toEqual([
      [undefined, { id: 'ZE2' }],
      [undefined, { id: -1 }],
      [0, {}],
    ])
    expect(idsOf(withId('ZE2', { id: 5 }))).toEqual([[undefined, { _id: 'ZE2', id: 5 }]])
  })

  it('are picked by name, in tiles and in TileJSON', () => {
    const input = withId(3, { a: 1, 'b,c': 2, d: 3 })
    expect(
      [
        top(input, { properties: 'd,b,c' })[0],
        top(input, { properties: ['a'] })[0],
        top(input, { properties: '' })[0],
      ].map(({ id, properties }) => [id, properties]),
    ).toEqual([
      [3, { 'b,c': 2, d: 3 }],
      [3, { a: 1 }],
      [3, {}],
    ])
    expect(tileSet(input, { properties: 'd' }).tileJson('').vector_layers[0].fields).toEqual({ d: 'Number' })
    expect(() => tileSet(input, { properties: 'a,e' })).toThrow(/names "e", which no feature has. They have "a"/)
  })
})

describe('labels', () => {
  it('are one for each polygon feature at each zoom, and inside it', () => {
    const states = atlas('us-atlas/states-10m', 'states')
    const tiles = tileSet(collection(states.map(({ name, geometry }) => feature(geometry, { name }))), { labels: true })
    for (const z of [0, 3, 5]) {
      const labels = tilesOver([-180, -20, 180, 72], z).flatMap((tile) =>
        decode(tiles.tile(...tile), 'labels').map(({ properties, rings }) => [
          properties.name,
          unproject(rings[0][0], ...tile),
        ]),
      )
      expect(labels.map(([name]) => name).sort()).toEqual(states.map(({ name }) => name).sort())
      for (const [name, place] of z === 5 ? labels : []) {
        const { geometry } = states.find((state) => state.name === name)
        expect([name, Math.abs(windingAt(polygonsOf(geometry).flat(), place))]).toEqual([name, 1])
      }
    }
  })

  it('avoid a hole, go in the largest part, and are absent unless asked for', () => {
    const rings = [square(10, 10, 20), square(12, 12, 17).reverse()]
    const input = collection(
      [multiPolygon([[square(0, 0, 3)], rings]), point(1, 1), line(coast(9))].map((each) => feature(each)),
    )
    const labels = decode(tileSet(input, { labels: true }).tile(0, 0, 0), 'labels')
    expect(labels.map((label) => Math.abs(windingAt(rings, unproject(label.rings[0][0], 0))))).toEqual([1])
    expect(decode(tileSet(input).tile(0, 0, 0), 'labels')).toEqual([])
  })
})

describe('TileJSON', () => {
  it('gives the bounds, zooms and fields', () => {
    const input = collection([
      feature(polygon(square(2, 40, 3)), { a: 1 }),
      feature(point(1, 41), { a: 'x' }),
      feature(null),
    ])
    const zooms = { minzoom: 0, maxzoom: 14 }
    expect(tileSet(input, { labels: true }).tileJson('t/{z}/{x}/{y}')).toEqual({
      tilejson: '3.0.0',
      tiles: ['t/{z}/{x}/{y}'],
      ...zooms,
      bounds: [1, 40, 5, 43],
      fit_bounds: [1, 40, 5, 43],
      center: [3, expect.closeTo(41.5, 1), 6],
      vector_layers: ['shapes', 'labels'].map((id) => ({ id, fields: { a: 'Mixed' }, ...zooms })),
      warnings: ['Left out 1 feature with no geometry.'],
    })
  })

  it('reaches into the next tile where an edge is on a border, as that tile draws half of the outline', () => {
    const tiles = tileSet(polygon(square(0, 0, 45)))
    const { bounds, fit_bounds } = tiles.tileJson('')
    expect([bounds, fit_bounds]).toEqual([
      [-1e-7, -1e-7, 45 + 1e-7, 45],
      [0, 0, 45, 45],
    ])
    expect(decode(tiles.tile(3, 3, 3))[0].rings[0].map(([x]) => x)).toContain(EXTENT)
  })

  it('goes deeper for finer detail, and simplifies nothing at its last zoom', () => {
    const ring = coast(2000, { radius: 0.001, digits: 9 })
    expect(tileSet(polygon(ring)).tileJson('').maxzoom).toBe(18)
    const zigzag = times(101, (at) => unproject([100 + at * 30, 500 + (at % 2) * 2], 10, 3, 3))
    const pointsAt = (maxZoom: number) => decode(tileSet(line(zigzag), { maxZoom }).tile(10, 3, 3))[0].rings[0].length
    expect([pointsAt(10), pointsAt(11)]).toEqual([101, 2])
  })

  it('is refused for no geometry, and for coordinates that are not degrees', () => {
    expect(() => tileSet('POINT EMPTY')).toThrow(/empty/)
    expect(() => tileSet('SRID=27700;POINT(300000 200000)')).toThrow(/27700/)
  })
})
