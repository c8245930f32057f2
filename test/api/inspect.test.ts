import { describe, expect, it } from 'vitest'
import { inspect, write } from '../../src/index.ts'
import postgis from '../fixtures/postgis.json' with { type: 'json' }
import { toWkt } from '../support/convert.ts'
import { coast, collection, feature, multiPolygon, polygon, square } from '../support/shapes.ts'

describe.each(postgis.shapes)('$source', (expected) => {
  it('is counted and measured as PostGIS does', () => {
    const [report] = inspect(expected.source).features
    const { parts, rings, points, wkt } = expected
    expect(report).toMatchObject({ parts, rings, points, wktLength: wkt.length })
    expect(report.centroid ?? []).toEqual(expected.centroid.map((value) => expect.closeTo(value, 8)))
    const near = (value: number | null) =>
      value === null ? null : expect.closeTo(value, -Math.log10(value * 1e-9 + 1e-4))
    expect([report.areaSquareMetres, report.lengthMetres]).toEqual([near(expected.area), near(expected.length)])
  })

  it('is written as PostGIS writes it, and read from all that PostGIS writes', () => {
    expect(write(expected.source, 'wkb').toLowerCase()).toBe(expected.wkb)
    expect(write(expected.source, 'ewkb')).toBe(expected.ewkb)
    expect(write(expected.source, 'ewkb', { byteOrder: 'big' })).toBe(expected.ewkbBig)
    for (const text of [expected.ewkt, expected.wkb, expected.ewkb, expected.ewkbBig])
      expect(toWkt(text)).toBe(expected.wkt)
  })
})

describe('inspect', () => {
  const holed = [square(0, 0, 9), square(1, 1, 1)]
  const features = collection([
    { ...feature(polygon(...holed), { name: 'holed' }), id: 'x' },
    feature(multiPolygon([[coast(50)], [square(20, 20, 1)]])),
    feature(multiPolygon([holed, [square(20, 20, 1)]]), { name: 'both' }),
    feature(null),
  ])
  const indexes = (options: object) => inspect(features, options).features.map(({ index }) => index)

  it('reports each feature', () => {
    const encodedLength = write(polygon(...holed), 'polyline').replaceAll('\n', '').length
    const reports = inspect(features).features
    expect(reports[0]).toMatchObject({
      id: 'x',
      properties: { name: 'holed' },
      type: 'Polygon',
      holes: 1,
      bbox: [0, 0, 9, 9],
      encodedLength,
    })
    expect(reports[3]).toMatchObject({ id: null, type: null, points: 0, bbox: null, centroid: null })
  })

  it('sorts, filters and selects, keeping the indexes', () => {
    expect([
      indexes({ sort: 'complexity' }),
      indexes({ only: 'multipart-with-holes' }),
      indexes({ feature: 'both' }),
    ]).toEqual([[1, 2, 0, 3], [2], [2]])
  })
})
