import { arcgisToGeoJSON, geojsonToArcGIS } from '@terraformer/arcgis'
import { describe, expect, it } from 'vitest'
import { read, staticMapUrl, write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'
import { collection, feature, multiPolygon, square } from '../support/shapes.ts'

describe('GeoJSON', () => {
  const features = [
    {
      type: 'Feature',
      id: 'a',
      properties: { coordinates: [9, 9], geometry: { type: 'x' }, 'é"\n': null },
      geometry: { type: 'Point', coordinates: [1, 2, 3] },
    },
    { type: 'Feature', id: 0, properties: null, geometry: null, points: [[1, 2], 'x'], paths: [[1]] },
    {
      type: 'Feature',
      properties: {},
      geometry: {
        type: 'LineString',
        coordinates: [
          [1, 2],
          [3, 4, 5],
        ],
      },
    },
  ]
  const collection = { type: 'FeatureCollection', name: 'layer', features }
  const reversed = (_: string, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value

  it.each([
    ['an object', collection],
    ['compact text', JSON.stringify(collection)],
    ['indented text', JSON.stringify(collection, null, '\t').replaceAll('\n', '\r\n')],
    ['coordinates before type', JSON.stringify(collection, reversed, 2)],
    [
      'a crs and a bbox',
      JSON.stringify({
        ...collection,
        bbox: [0, 0, 9, 9],
        crs: { properties: { name: 'urn:ogc:def:crs:OGC:1.3:CRS84' } },
      }),
    ],
  ])('keeps ids, properties and foreign members from %s', (_, input) => {
    expect([toGeoJson(input), warningsOf(input)]).toEqual([collection, ''])
  })

  it.each(['\n', '\n\x1e', ',\n'])('reads features separated by %j', (separator) => {
    expect(toGeoJson(features.map((each) => JSON.stringify(each)).join(separator)).features).toEqual(features)
  })

  it('keeps a property called __proto__ as a property, and long integers whole', () => {
    const { properties } = read(
      '{"type":"Feature","geometry":null,"properties":{"__proto__":{"x":1},"n":9007199254740993}}',
    ).features[0]
    expect(JSON.stringify(properties)).toBe('{"__proto__":{"x":1},"n":"9007199254740993"}')
  })

  it('reads a plain array of positions once its axes are known', () => {
    expect(refusal(() => read('[[1,2],[3,4]]')).code).toBe('ambiguous-input')
    expect(toWkt('[[1,2],[3,4]]', { axis: 'latlng' })).toBe('LINESTRING(2 1,4 3)')
    expect(
      toWkt(
        [
          [100, 2],
          [3, 4],
        ],
        { as: 'points' },
      ),
    ).toBe('MULTIPOINT((100 2),(3 4))')
  })

  it('refuses to map latitudes past 90, and suggests why', () => {
    expect(refusal(() => staticMapUrl({ type: 'Point', coordinates: [38, -120] })).message).toMatch(
      /swapped.*projected/,
    )
  })

  it.each([
    ['{"type":"Polygon","coordinates":[[1,2],[3,4]]}', /column 35.*nesting/],
    ['{"type":"Point","coordinates":[[1,2]]}', /nesting/],
    ['{"type":"Point","coordinates":[1]}', /second number/],
    ['{"type":"Point","coordinates":[1,2]]}', /end of the coordinates/],
    ['{"type":"LineString","coordinates":[[1,2],[3,', /cut short/],
    ['{"type":"Point","coordinates":["1","north"]}', /finite numbers/],
    ['{"type":"Circle","coordinates":[1,2]}', /"Circle"/],
    ['{"type":"Point"}', /without "coordinates"/],
    ['{"type":"Feature","properties":{"a":tru}}', /column 37/],
    ['{"lat":1,"lng":2}', /"lat", "lng"/],
  ])('refuses %s', (text, cause) => {
    expect(refusal(() => read(text)).message).toMatch(cause)
  })
})

it.each([
  ['EPSG::27700,crs:EPSG::5701', 27700],
  ['OGC::CRS84,crs:EPSG::5773', undefined],
])('takes the horizontal part of the compound crs %s', (parts, srid) => {
  const crs = { type: 'name', properties: { name: `urn:ogc:def:crs,crs:${parts}` } }
  expect(read({ type: 'Point', crs, coordinates: [1, 2] })).toMatchObject({ srid, warnings: [] })
})

it('writes no empty member of a collection, of any type', () => {
  const wkt = 'GEOMETRYCOLLECTION(MULTIPOINT EMPTY,GEOMETRYCOLLECTION EMPTY,POINT(1 2))'
  expect(toGeoJson(wkt).geometries).toEqual([{ type: 'Point', coordinates: [1, 2] }])
  expect(warningsOf(wkt)).toMatch(/left out empty members/)
})

describe('Esri JSON', () => {
  const clockwise = (ring: number[][]) => ring.toReversed()
  const islands = multiPolygon([[square(0, 0, 9), clockwise(square(1, 1, 7))], [square(3, 3, 2)], [square(20, 0, 5)]])

  it.each([
    { type: 'Point', coordinates: [1, 2] },
    {
      type: 'MultiPoint',
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    },
    {
      type: 'LineString',
      coordinates: [
        [1, 2, 3],
        [3, 4, 5],
      ],
    },
    { type: 'MultiLineString', coordinates: [square(0, 0, 1), square(5, 5, 1)] },
    islands,
  ])('agrees with @terraformer/arcgis on a $type', (geometry) => {
    const esri = geojsonToArcGIS(geometry)
    // The order of Esri's rings means nothing.
    const inOrder = (json) => ({ ...json, rings: json.rings?.toSorted() })
    expect(inOrder(JSON.parse(write(geometry, 'esri')))).toEqual(inOrder(esri))
    expect(toGeoJson(JSON.stringify(esri), { winding: 'ccw' })).toEqual(arcgisToGeoJSON(esri))
  })

  it('gives each hole to its own shell, in any order', () => {
    const rings = [square(21, 1, 1), clockwise(square(0, 0, 9)), clockwise(square(20, 0, 5))]
    expect([toGeoJson({ rings }).coordinates, warningsOf({ rings })]).toEqual([[[rings[1]], [rings[2], rings[0]]], ''])
  })

  it('takes a clockwise ring for a hole only if it lies wholly inside a shell, and says so', () => {
    const triangle = [
      [0, 0],
      [0, 9],
      [9, 0],
      [0, 0],
    ]
    const [inside, across] = [1, 6].map((size) => ({ rings: [triangle, clockwise(square(1, 1, size))] }))
    expect([toGeoJson(inside).type, warningsOf(inside)]).toEqual(['Polygon', expect.stringMatching(/as holes/)])
    expect([toGeoJson(across).type, warningsOf(across)]).toEqual(['MultiPolygon', ''])
  })

  it('reads a feature set with its ids, measures and envelopes', () => {
    const features = [
      {
        attributes: { FID: 7, name: 'a' },
        geometry: {
          paths: [
            [
              [1, 2, 3],
              [4, 5, 6],
            ],
          ],
        },
      },
      { attributes: { FID: 8 }, geometry: { xmin: 1, ymin: 2, xmax: 3, ymax: 4 } },
    ]
    const text = JSON.stringify({ features, hasM: true, objectIdFieldName: 'FID' })
    expect(toWkt(text)).toBe('LINESTRING M (1 2 3,4 5 6)\nPOLYGON((1 2,1 4,3 4,3 2,1 2))')
    expect(read(text).features[0]).toMatchObject({ id: 7, properties: { name: 'a' } })
  })

  it('unprojects Web Mercator for formats that need degrees, and says so', () => {
    const point = { x: 1113194.9079, y: 6446275.841, spatialReference: { wkid: 102100 } }
    expect([toWkt(write(point, 'polyline')), warningsOf(point, 'polyline')]).toEqual([
      'POINT(10 50)',
      expect.stringMatching(/Unprojected/),
    ])
  })
})

it('tells apart names that start alike, or that only an escape spells', () => {
  const names = ['abc', 'abcd', 'ab', 'abc\\', 'abc\\\\', 'abc"', 'abc\\"', 'abcé', 'abcÃ©', '']
  const features = names.flatMap((first) => names.map((second) => feature(null, { [first]: 1, [second]: 2 })))
  const text = JSON.stringify(collection(features))
  expect(read(text).features.map(({ properties }) => properties)).toEqual(features.map(({ properties }) => properties))
})
