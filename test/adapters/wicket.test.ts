import { gzipSync } from 'node:zlib'
import { afterEach, describe, expect, it } from 'vitest'
import Wkt, { arcgis, googleMaps } from '../../src/adapters/wicket/index.ts'
import { write } from '../../src/index.ts'
import { arcgisClasses } from '../support/fake-arcgis.ts'
import { maps } from '../support/fake-google.ts'
import { DOUBLES, signed } from '../support/numbers.ts'
import { seeded, times } from '../support/random.ts'

const P = (x: number, y: number) => ({ x, y })
const TRIANGLE = [P(0, 0), P(4, 0), P(4, 4), P(0, 0)]

afterEach(() => {
  Wkt.delimiter = ' '
})

describe("Wicket's own behaviour", () => {
  it.each([
    ['POINT(1 2)', [P(1, 2)], false],
    ['LINESTRING(1 2,3 4)', [P(1, 2), P(3, 4)], false],
    ['POLYGON((0 0,4 0,4 4,0 0))', [TRIANGLE], true],
    ['POLYGON((0 0,4 0,4 4))', [TRIANGLE.slice(0, 3)], true],
    ['MULTIPOINT((1 2),(3 4))', [[P(1, 2)], [P(3, 4)]], true],
    ['MULTILINESTRING((1 2,3 4),(0 0,4 0,4 4,0 0))', [[P(1, 2), P(3, 4)], TRIANGLE], true],
    ['MULTIPOLYGON(((0 0,4 0,4 4,0 0)))', [[TRIANGLE]], true],
    ['BOX(1 2,3 4)', [P(1, 2), P(3, 4)], false],
  ])('reads and writes %s', (text, components, isCollection) => {
    const wkt = new Wkt.Wkt(text)
    expect([wkt.type, wkt.components, wkt.isCollection(), `${wkt}`]).toEqual([
      text.split('(')[0].toLowerCase(),
      components,
      isCollection,
      text,
    ])
  })

  it('writes edited components, with the delimiter', () => {
    Wkt.delimiter = '+'
    const wkt = new Wkt.Wkt().read('linestring (1+2, 3 -4)')
    wkt.components[0].x = 9
    wkt.components.push(P(5, 6))
    expect([wkt.write(), wkt.write([P(0, 0), P(1, 1)]), wkt.base]).toEqual([
      'LINESTRING(9+2,3+-4,5+6)',
      'LINESTRING(0+0,1+1)',
      '1+2, 3 -4',
    ])
    expect(Object.assign(wkt, { type: 'multipoint', wrapVertices: false, delimiter: ' ' }).write()).toBe(
      'MULTIPOINT(9 2,3 -4,5 6)',
    )
    expect(Object.assign(wkt, { type: 'other' }).write()).toBeNull()
  })

  it('gives a BOX as a clockwise polygon with a bbox', () => {
    expect(new Wkt.Wkt('BOX(1 2,3 4)').toJson()).toEqual({
      type: 'Polygon',
      bbox: [1, 2, 3, 4],
      coordinates: [
        [
          [1, 2],
          [1, 4],
          [3, 4],
          [3, 2],
          [1, 2],
        ],
      ],
    })
  })

  it('takes GeoJSON, drops its heights and keeps its properties', () => {
    const feature = { type: 'Feature', properties: { a: 1 }, geometry: { type: 'Point', coordinates: [1, 2, 3] } }
    for (const wkt of [
      new Wkt.Wkt().fromJson(feature),
      new Wkt.Wkt(feature),
      new Wkt.Wkt(JSON.stringify(feature, null, 2)),
    ]) {
      expect([wkt.write(), wkt.properties, wkt.toJson()]).toEqual([
        'POINT(1 2)',
        { a: 1 },
        { type: 'Point', coordinates: [1, 2] },
      ])
    }
  })

  it('merges into the multi type, and refuses other types', () => {
    const [a, b] = ['POLYGON((0 0,4 0,4 4,0 0))', 'POLYGON((5 5,6 5,6 6,5 5))'].map((text) => new Wkt.Wkt(text))
    expect(a.merge(b).merge(b).write()).toBe(
      'MULTIPOLYGON(((0 0,4 0,4 4,0 0)),((5 5,6 5,6 6,5 5)),((5 5,6 5,6 6,5 5)))',
    )
    expect(() => b.merge(a)).toThrow(TypeError)
  })

  it('has the helpers', () => {
    expect([
      Wkt.isArray([]),
      Wkt.trim('  a b '),
      Wkt.trim('++a+', '+'),
      new Wkt.Wkt().sameCoords(P(1, 2), P(1, 2)),
    ]).toEqual([true, 'a b', 'a', true])
  })
})

describe("Wicket's faults", () => {
  it.each([
    ['POLYGON((1e+1 0,4 0,4 4,1e1 0))', 'POLYGON((10 0,4 0,4 4,10 0))'],
    ['SRID=4326;POINT(-.5\n1)', 'POINT(-0.5 1)'],
    ['POINT(1 2 3)', 'POINT Z (1 2 3)'],
    ['LINESTRING M (1 2 3,4 5 6)', 'LINESTRING M (1 2 3,4 5 6)'],
    ['POLYGON EMPTY', 'POLYGON EMPTY'],
    ['GEOMETRYCOLLECTION(POINT(1 2))', 'GEOMETRYCOLLECTION(POINT(1 2))'],
  ])('are gone for %j', (text, written) => {
    expect(new Wkt.Wkt(text).write()).toBe(written)
  })

  it('are gone for merged points, measures and unknown keywords', () => {
    expect(new Wkt.Wkt('POINT(1 2)').merge(new Wkt.Wkt('POINT(3 4)')).toJson().coordinates).toEqual([
      [1, 2],
      [3, 4],
    ])
    expect(new Wkt.Wkt('POINT M(1 2 9)').toJson().coordinates).toEqual([1, 2])
    expect(() => new Wkt.Wkt('BLOB(1 2)')).toThrow(expect.objectContaining({ name: 'WKTError' }))
  })
})

describe('adapters', () => {
  it('behave as the Google Maps one did', () => {
    Wkt.use(googleMaps(maps))
    const polygon = new Wkt.Wkt({
      type: 'Feature',
      properties: { a: 1 },
      geometry: new Wkt.Wkt('POLYGON((0 0,4 0,4 4,0 0))').toJson(),
    }).toObject({ editable: true })
    expect([polygon.options.paths[0].length, polygon.options.editable, polygon.properties]).toEqual([4, true, { a: 1 }])
    expect(new Wkt.Wkt(new Wkt.Wkt('MULTIPOINT(1 2,3 4)').toObject()).write()).toBe('MULTIPOINT((1 2),(3 4))')
    const rectangle = new Wkt.Wkt(new Wkt.Wkt('BOX(1 2,3 4)').toObject())
    expect([rectangle.isRectangle, rectangle.write(), rectangle.toObject() instanceof maps.Rectangle]).toEqual([
      true,
      'POLYGON((1 4,3 4,3 2,1 2,1 4))',
      true,
    ])
    const [circle] = new Wkt.Wkt(new maps.Circle({ center: { lat: 0, lng: 0 }, radius: 1000 })).components
    expect([circle.length, circle[0].y, circle[0].x > 0, circle[1].y > 0]).toEqual([33, 0, true, true])
  })

  it('behave as the ArcGIS one did, reprojecting nothing', () => {
    Wkt.use(arcgis(arcgisClasses))
    const point = new Wkt.Wkt('POINT(500000 600000)').toObject({ srs: { wkid: 102100 } })
    expect([point.spatialReference, new Wkt.Wkt(point).write()]).toEqual([{ wkid: 102100 }, 'POINT(500000 600000)'])
  })
})

describe('with only the readers and the writer that it needs', () => {
  it.each(['', ' Z ', ' M ', ' ZM '])('writes LINESTRING%s as `write` does', (tag) => {
    const random = seeded(1)
    const position = () => signed(random, 2 + tag.trim().length, random.pick(Object.values(DOUBLES))).join(' ')
    const text = `LINESTRING${tag}(${times(200, position)})`
    expect(new Wkt.Wkt(text).write()).toBe(write(text, 'wkt'))
  })

  it('reads WKT in a table, Esri JSON and gzipped GeoJSON', () => {
    const shapes = [
      new Wkt.Wkt('name,wkt\na,POINT(1 2)'),
      new Wkt.Wkt('{"x":1,"y":2}'),
      new Wkt.Wkt().fromJson(gzipSync('{"type":"Point","coordinates":[1,2]}')),
    ]
    expect(shapes.map(String)).toEqual(times(3, () => 'POINT(1 2)'))
  })
})
