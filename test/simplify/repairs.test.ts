// Shapes that are hard to keep valid, and every warning that the exit gives.
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { staticMapUrl, write } from '../../src/index.ts'
import { crossings, linesOf, mercator, metresApart } from '../support/brute-force.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { sample } from '../support/corpus.ts'
import { invalidity, overlaps } from '../support/jts.ts'
import { seeded, times } from '../support/random.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { coast, collection, feature, line, multiPolygon, polygon, round, square } from '../support/shapes.ts'

describe('files', () => {
  it.each([
    [
      'holes that touch each other',
      'POLYGON((0 0,5 -0.9,10 0,10 10,0 10,0 0),(4.8 -0.5,5 -0.5,4.9 -0.3,4.8 -0.5),(5 -0.5,5.2 -0.5,5.1 -0.3,5 -0.5))',
      150_000,
    ],
    ['a crossing through a vertex', 'POLYGON((0 0,5 -0.9,10 0,10 10,9 10,9 0,5 -0.5,1 0,1 10,0 10,0 0))', 105_000],
    [
      'parts that would share an edge',
      'MULTIPOLYGON(((8 47,8.01 47,8.0099 47.005,8.01 47.01,8 47.01,8 47)),((8.02 47,8.02 47.01,8.01 47.01,8.0101 47.005,8.01 47,8.02 47)))',
      20,
    ],
    [
      'a speck at the far side of the world',
      'MULTIPOLYGON(((0 0,0.0000001 0,0.0000001 0.0000001,0 0.0000001,0 0)),((170 0,171 0,171 1,170 0)))',
      1000,
    ],
  ])('stay valid with %s', (_, wkt, tolerance) => {
    expect([invalidity(toGeoJson(wkt, { tolerance })), warningsOf(wkt, 'wkt', { tolerance })]).toEqual([undefined, ''])
  })

  it('rounds a point the other way rather than lose an 11 km notch', () => {
    const wkt = 'POLYGON((0 0,0.1 0.000006,0.1 0.1,0.06 0.1,0.06 0.000004,0.04 0.1,0 0.1,0 0))'
    const result = toGeoJson(write(wkt, 'polyline', { tolerance: 1 }), { as: 'polygon' })
    expect([invalidity(result), metresApart(linesOf(toGeoJson(wkt)), linesOf(result)) < 1]).toEqual([undefined, true])
  })

  it('keeps to a tolerance finer than the kernel can see across the world', () => {
    const wkt = 'MULTILINESTRING((0 0,1 0.0000002,2 0),(170 0,171 0))'
    expect(toWkt(wkt, { tolerance: 0.01 })).toBe(wkt)
  })

  it('keeps a hole that is too small to show, if an enclave lies in it', () => {
    const enclave = square(0.5, 0.5, 0.001)
    const { features } = toGeoJson(
      collection([feature(polygon(square(0, 0, 9), enclave, square(2, 2, 0.001))), feature(polygon(enclave))]),
      { zoom: 2 },
    )
    expect([features[0].geometry.coordinates.length, overlaps(features.map(({ geometry }) => geometry))]).toEqual([
      2,
      [],
    ])
  })

  it('lets a tangled track spoil nothing else', () => {
    const random = seeded(2)
    const laps = times(20_000, (at) =>
      [-1.3 + Math.cos(at / 9) / 3, 60.3 + Math.sin(at / 9) / 5].map((value) => round(value + random.between(0, 0.01))),
    )
    const islands = toGeoJson(sample())
    const input = collection([feature(line(laps)), ...(islands.features ?? [islands])])
    const { features } = toGeoJson(input, { tolerance: 300 })
    expect([invalidity(features[1].geometry), warningsOf(input, 'geojson', { tolerance: 300 })]).toEqual([
      undefined,
      '',
    ])
  })

  it.each([{ tolerance: 1 }, { zoom: 0 }, { maxLength: 95 }])(
    'makes no edge longer than 180 degrees, with %j',
    (options) => {
      const [ring] = linesOf(
        toGeoJson(write('POLYGON((-100 0,0 0,100 0,100 40,0 40,-100 40,-100 0))', 'geojson', options)),
      )
      expect(ring.filter(([x], at) => at > 0 && Math.abs(x - ring[at - 1][0]) >= 180)).toEqual([])
    },
  )
})

describe('maps', () => {
  const drawn = (name: string, options: object) => {
    const result = staticMapUrl(readFileSync(`test/fixtures/rings/${name}.geojson`), { fill: 'none', ...options })
    return [
      crossings(
        outlinesOf(readUrl(result)).map((ring) => ring.map(mercator)),
        9,
      ),
      result.warnings,
    ]
  }

  it('repairs rings that are sent whole, but rounded', () => {
    for (const maxLength of [2800, 3100, 3500])
      expect(drawn('close-rings', { provider: 'azure', maxLength })).toEqual([0, []])
  })

  it('judges crossings in Mercator, where they are drawn', () => {
    expect(drawn('continental-rings', { maxLength: 2083 })).toEqual([0, []])
  })

  it('gives a URL or a refusal for shapes too small for the grid', () => {
    const specks = 'MULTILINESTRING((0 0,0.0000001 0),(120 0,120.0000001 0))'
    for (const maxLength of [130, 160, 2083])
      expect(staticMapUrl(specks, { maxLength }).length).toBeLessThanOrEqual(maxLength)
  })

  it('draws a blunt headland with a blunt tip', () => {
    const headlands = times(12, (at) =>
      [
        [0, 0],
        [0.4, 0],
        [0.45, 0.5],
        [0.47, 0.9],
        [0.48, 0.95],
        [0.55, 0.95],
        [0.56, 0.9],
        [0.57, 0.5],
        [0.6, 0],
      ].map(([x, y]) => [at + x, y]),
    )
    const [route] = outlinesOf(readUrl(staticMapUrl(line(headlands.flat()), { maxLength: 420 })))
    const tips = route.filter(([, y]) => y > 0.7)
    expect(tips.length).toBeGreaterThan(1.5 * new Set(tips.map(([x]) => Math.floor(x))).size)
  })
})

describe('warnings', () => {
  it.each([
    [
      'POLYGON((8 47,8.0002 47,8.0002 47.00004,8 47.00004,8 47))',
      'wkt',
      { digits: 4 },
      'Rounding to 4 digits makes outlines',
    ],
    [
      'POLYGON((8 47,8.0002 47,8.0002 47.000004,8 47.000004,8 47))',
      'polyline',
      {},
      'Rounding to 5 digits makes outlines',
    ],
    [
      'SRID=27700;POLYGON((400000 900000,400009 900000,400009 900000.4,400000 900000))',
      'ewkt',
      { digits: 0 },
      'Rounding to 0 digits makes outlines',
    ],
    [
      'POLYGON((8 47,8.0002 47,8.0002 47.00001,8 47.00001,8 47))',
      'wkt',
      { digits: 4, tolerance: 0 },
      'Rounding to 4 digits makes outlines',
    ],
    ['POLYGON((0 0,1 1,1 1.00000000000001,0 0))', 'wkt', { digits: 4 }, 'Rounding to 4 digits makes outlines'],
    [
      'POLYGON((0 0,1 1,2 0,2 2,1 1.000000000001,0 2,0 0))',
      'wkt',
      { digits: 4 },
      'Rounding to 4 digits makes outlines',
    ],
    [
      'MULTIPOLYGON(((0 0,1 0,1 1,0 0)),((1.000000000001 0,2 0,1.000000000001 1,1.000000000001 0)))',
      'wkt',
      { digits: 4 },
      'Rounding to 4 digits makes outlines',
    ],
    ['LINESTRING(8 47,8.00001 47)', 'wkt', { digits: 4 }, 'leaves a line with no length, which is invalid'],
  ] as const)('says that rounding spoils %s as %s', (wkt, format, options, warning) => {
    expect(warningsOf(wkt, format, options)).toContain(warning)
  })

  it('does not blame rounding for what it leaves as it was', () => {
    const [bowTie, ring] = ['POLYGON((0 0,1.00001 1,1 0,0 1,0 0))', polygon(coast(2000))]
    expect([bowTie, ring].map((shape) => warningsOf(shape, 'wkt', { digits: 4 }))).toEqual(['', ''])
  })

  const nested = polygon(coast(3000), coast(3000, { radius: 0.995 }))

  it('says that sampling makes rings cross', () => {
    expect(staticMapUrl(polygon(coast(3000), coast(2900, { radius: 0.995 })), { every: 20 }).warnings).toEqual([
      'Kept one point in every 20.',
      'Sampling makes outlines cross, touch or collapse, so the result may be invalid.',
    ])
  })

  it('keeps close rings apart if it can, and says when the length is too short for that', () => {
    expect(staticMapUrl(nested, { maxLength: 4000 }).warnings.join()).not.toContain('invalid')
    const turns = 2
    const spiral = (gap: number) =>
      times(turns * 60, (at) =>
        [Math.cos((at / 30) * Math.PI), Math.sin((at / 30) * Math.PI)].map((value) =>
          round(value * (1 + at / 60_000 + gap)),
        ),
      )
    const coil = [...spiral(0), ...spiral(0.0005).reverse()]
    expect(staticMapUrl(polygon([...coil, coil[0]]), { maxLength: 400 }).warnings).toEqual([
      'So short a length makes outlines cross, touch or collapse, so the result may be invalid.',
    ])
  })

  it('says when outlines are too crowded to check', () => {
    const pile = collection(times(3000, (at) => feature(polygon(square(at / 10_000, at / 9000, 1)))))
    expect(warningsOf(pile, 'geojson', { tolerance: 10 })).toBe(
      'Some outlines are too crowded or tangled to check and repair, so they may cross or be invalid.',
    )
  })

  it('says when there are too many junctions to share borders', () => {
    const cells = multiPolygon(
      times(260 * 260, (at) => [square((at % 260) / 128, Math.floor(at / 260) / 128, 1 / 128)]),
    )
    expect(staticMapUrl(cells).warnings.join()).toContain('too many points to keep their borders shared')
  })

  it('counts the borders that it leaves out', () => {
    const cells = multiPolygon(times(400, (at) => [square((at % 20) / 8, Math.floor(at / 20) / 8, 1 / 8)]))
    expect(staticMapUrl(cells, { maxLength: 1500 }).warnings.join()).toMatch(/Left out \d+ borders between neighbours/)
  })

  it('counts the rings that a file has no room for', () => {
    expect(warningsOf(sample(), 'geojson', { maxLength: 2000 })).toMatch(/^Left out \d+ rings: dropped to fit.$/)
  })
})
