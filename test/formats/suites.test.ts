// Two public suites, read from the corpus. No vector of either is left out.
import { describe, expect, it } from 'vitest'
import { encodeFlexPolyline } from '../../src/formats/flexpolyline.ts'
import { read, write } from '../../src/index.ts'
import { toGeoJson, toWkt } from '../support/convert.ts'
import { corpusText, hasCorpus } from '../support/corpus.ts'

describe.skipIf(!hasCorpus)('the wkx suite', () => {
  const ENCODINGS = {
    wkb: ['wkb', {}],
    wkbXdr: ['wkb', { byteOrder: 'big' }],
    ewkb: ['ewkb', {}],
    ewkbXdr: ['ewkb', { byteOrder: 'big' }],
    ewkbNoSrid: ['ewkb', { srid: 0 }],
    ewkbXdrNoSrid: ['ewkb', { srid: 0, byteOrder: 'big' }],
  } as const

  it.each(['', 'Z', 'M', 'ZM'])('passes testdata%s', (dimensions) => {
    const vectors = Object.values<Record<string, string>>(
      JSON.parse(corpusText(`suites/wkx/testdata${dimensions}.json`)),
    )
    expect(vectors).toHaveLength(21)
    for (const vector of vectors) {
      // The suite leaves out the brackets round a multipoint's members, which the standard has.
      const wkt = vector.wkt.replace(
        /^(MULTIPOINT[ ZM]*)\((.*)\)$/,
        (_, name, points) => `${name}((${points.replaceAll(',', '),(')}))`,
      )
      expect(toWkt(vector.wkt)).toBe(wkt)
      expect(toGeoJson(vector.wkt)).toEqual(vector.geoJSON)
      expect(toGeoJson(JSON.stringify(vector.geoJSON))).toEqual(vector.geoJSON)
      for (const [key, [format, options]] of Object.entries(ENCODINGS)) {
        expect(write(vector.wkt, format, options).toLowerCase()).toBe(vector[key])
        expect([toWkt(vector[key]), toWkt(Buffer.from(vector[key], 'hex'))]).toEqual([wkt, wkt])
      }
    }
  })
})

describe.skipIf(!hasCorpus)("HERE's flexible polyline suite", () => {
  const lines = (name: string) => corpusText(`suites/flexible-polyline/${name}.txt`).trim().split('\n')
  const parse = (line: string) =>
    [...line.matchAll(/\(([^)]*)\)/g)].map(([, numbers]) => numbers.split(',').map(Number))

  it('encodes every vector', () => {
    const encoded = lines('original')
      .map(parse)
      .map(([[precision, thirdPrecision, kind], ...points]) => {
        const model = {
          xy: Float64Array.from(points.flatMap(([lat, lng]) => [lng, lat])),
          z: Float64Array.from(points, (point) => point[2]),
        }
        return encodeFlexPolyline(
          model,
          [0, points.length],
          precision,
          kind ? { kind, precision: thirdPrecision } : undefined,
        )
      })
    expect(encoded).toHaveLength(3072)
    expect(encoded).toEqual(lines('encoded'))
  })

  it('decodes every vector', () => {
    const expected = lines('decoded').map(parse)
    const wrong = lines('encoded').filter((text, index) => {
      const { xy, z, m } = read(text, { from: 'flexpolyline' })
      const [, ...points] = expected[index]
      const actual = (point: number) => [xy[point * 2 + 1], xy[point * 2], (z ?? m)?.[point] ?? 0]
      return (
        xy.length !== points.length * 2 ||
        points.some((values, point) => values.some((value, axis) => Math.abs(value - actual(point)[axis]) > 1e-15))
      )
    })
    expect(wrong).toEqual([])
  })
})
