import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { crossings, distanceTo, linesOf, segmentsOf, windingNumber } from '../support/brute-force.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { sample } from '../support/corpus.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, line, multiPolygon, patchwork, polygon, square } from '../support/shapes.ts'

describe('tolerance', () => {
  it('is in metres', () => {
    const wkt = 'LINESTRING(8 47,8.01 47.01,8.02 47)'
    expect([5, 1100, 1120].map((tolerance) => toWkt(wkt, { tolerance }))).toEqual([
      wkt,
      wkt,
      'LINESTRING(8 47,8.02 47)',
    ])
  })

  it.each([20, 300, 5000])(
    'of %i m holds for every point, with only source points kept and none crossing',
    (tolerance) => {
      const source = linesOf(toGeoJson(sample()))
      const result = linesOf(toGeoJson(sample(), { tolerance }))
      expect([result.length, crossings(result), result.every((ring) => ring.length > 3)]).toEqual([
        source.length,
        0,
        true,
      ])
      for (const [index, ring] of source.entries()) {
        const known = new Set(ring.map(String))
        expect(result[index].every((point) => known.has(String(point)))).toBe(true)
        for (const [x, y] of ring) {
          const metres = ([lng, lat]: number[]) => [
            (lng - x) * 111_320 * Math.cos((y * Math.PI) / 180),
            (lat - y) * 111_320,
          ]
          expect(distanceTo([0, 0], segmentsOf([result[index].map(metres)]))).toBeLessThanOrEqual(tolerance)
        }
      }
    },
  )

  it('does not let a notch cross the far side', () => {
    const notched = 'POLYGON((0 0,5 -0.9,10 0,10 10,6 10,5 -0.5,4 10,0 10,0 0))'
    expect(crossings(linesOf(toGeoJson(notched, { tolerance: 111_320 })))).toBe(0)
  })

  it('does not leave a hole outside its shell, or an island inside another', () => {
    const bulge = [
      [0, 0],
      [5, -0.9],
      [10, 0],
      [10, 10],
      [5, 9.1],
      [0, 10],
      [0, 0],
    ]
    const shape = multiPolygon([[bulge, square(4.9, -0.5, 0.2)], [square(4.9, 9.5, 0.2)]])
    const [shell, hole, island] = linesOf(toGeoJson(shape, { tolerance: 150_000 }))
    expect([hole, island].map((ring) => Math.abs(windingNumber(ring[0], shell)))).toEqual([1, 0])
  })

  it('keeps shared borders shared, and each feature with its properties', () => {
    const { features } = toGeoJson(
      collection(patchwork(3, 3, 60).map((ring, index) => feature(polygon(ring), { index }))),
      { tolerance: 800 },
    )
    const others = new Set(segmentsOf(linesOf({ features: features.toSpliced(4, 1) })).map(([a, b]) => `${b}${a}`))
    const middle = segmentsOf(linesOf(features[4]))
    expect([middle.length < 120, middle.every(([a, b]) => others.has(`${a}${b}`)), features[4].properties]).toEqual([
      true,
      true,
      { index: 4 },
    ])
  })

  it('keeps heights, measures, points, empties, and longitudes as they were written', () => {
    const wkt =
      'GEOMETRYCOLLECTION ZM (POINT ZM (1 2 3 4),POLYGON ZM EMPTY,LINESTRING ZM (178 0 1 2,179 0 3 4,-179 0 5 6,-178 1 7 8))'
    expect(toWkt(wkt, { tolerance: 10 })).toBe(wkt.replace('179 0 3 4,', ''))
  })

  it('adds no crossing by rounding to few digits', () => {
    const rings = [1, 0.97].map((radius) => coast(800, { radius }))
    expect(crossings(linesOf(toGeoJson(polygon(...rings), { tolerance: 1, digits: 2 })), 2)).toBe(0)
  })
})

describe('zoom', () => {
  it('gives more detail at each level, and drops what would not show', () => {
    const counts = [3, 5, 7, 9].map((zoom) => read(write(sample(), 'geojson', { zoom })).xy.length / 2)
    expect(counts.every((count, at) => count > (counts[at - 1] ?? 3))).toBe(true)
    expect(warningsOf(sample(), 'geojson', { zoom: 3 })).toMatch(/too small to show/)
  })

  it('never drops a whole feature', () => {
    expect(toWkt(polygon(square(0, 0, 0.001)), { zoom: 0 })).toMatch(/^POLYGON\(\(0 0,/)
  })
})

describe('maxLength', () => {
  it.each([
    'polyline',
    'polyline7',
    'geojson-polyline',
    'flexpolyline',
    'wkt',
    'geojson',
    'kml',
    'csv',
    'wkb',
  ] as const)('is nearly filled in %s', (format) => {
    const text = write(sample(), format, { maxLength: 4000 })
    expect([text.length <= 4000, text.length > 3700]).toEqual([true, true])
    expect(crossings(linesOf(toGeoJson(text, { from: format })), 7)).toBe(0)
  })

  it('changes nothing that fits, and gives the smallest length that works', () => {
    expect(toWkt('LINESTRING(0 0,1 0,2 0)', { maxLength: 23 })).toBe('LINESTRING(0 0,1 0,2 0)')
    const { minLength } = refusal(() => write(sample(), 'wkt', { maxLength: 10 }))
    expect(write(sample(), 'wkt', { maxLength: minLength }).length).toBeLessThanOrEqual(minLength as number)
  })

  it('works for a budget of megabytes', () => {
    const { length } = write(line(coast(200_000, { radius: 5 })), 'geojson', { maxLength: 1_000_000 })
    expect([length <= 1_000_000, length > 900_000]).toEqual([true, true])
  })
})
