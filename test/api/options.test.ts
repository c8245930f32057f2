import { describe, expect, it } from 'vitest'
import * as zetland from '../../src/index.ts'
import { toWkt, warningsOf } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'
import { collection, feature } from '../support/shapes.ts'

const { read, staticMapUrl, write } = zetland

it('exports only what is promised', () => {
  expect(Object.keys(zetland).sort()).toEqual([
    'ZetlandError',
    'decodePolyline',
    'encodePolyline',
    'inspect',
    'previewMap',
    'read',
    'signLink',
    'signMapUrl',
    'staticMapUrl',
    'staticMapUrls',
    'toGeoJson',
    'write',
  ])
})

describe('options', () => {
  it.each([
    ['max_length', 'maxLength'],
    ['strokewidth', 'strokeWidth'],
    ['centre', 'center'],
  ])('suggests the nearest name to %s', (name, nearest) => {
    const error = refusal(() => staticMapUrl('POINT(1 2)', { [name]: 1 }))
    expect([error.code, error.message]).toEqual(['unknown-option', expect.stringContaining(`"${nearest}"`)])
  })

  it.each([
    [{ maxLength: '1e' }, /maxLength is "1e"; expected a whole number/],
    [{ provider: 'here' }, /one of google, mapbox/],
    [{ size: '641x640' }, /provider=google.*640x640/],
    [{ size: '79x200', provider: 'azure' }, /80x80/],
    [{ size: '1100x100', scale: 2, provider: 'tileserver', baseUrl: 'http://localhost' }, /1024x1024/],
    [{ stroke: 'red|weight:9' }, /rrggbb/],
    [{ style: '../../tokens', provider: 'mapbox' }, /base map/],
    [{ style: 'a?b', provider: 'maptiler' }, /base map/],
    [{ zoom: 3.5 }, /whole number/],
    [{ center: [60, 100] }, /longitude,latitude/],
    [{ padding: 320 }, /half/],
    [{ provider: 'tileserver' }, /baseUrl is nothing/],
    [{ provider: 'tileserver', baseUrl: 'javascript:alert(1)' }, /http or https/],
    [{ baseUrl: 'https://example.com' }, /cannot be self-hosted/],
    [{ every: 2, method: 'best' }, /method=nth/],
    [{ signed: true, provider: 'bing' }, /only Google/],
  ])('refuses the map options %j', (options, cause) => {
    expect(refusal(() => staticMapUrl('POINT(1 2)', options as never))).toMatchObject({
      code: 'bad-option',
      message: expect.stringMatching(cause),
    })
  })

  it.each([
    ['svg', {}, /to is "svg"/],
    ['wkt', { tolerance: 1, zoom: 1 }, /only one/],
    ['wkt', { binary: true }, /wkb and ewkb/],
    ['polyline', { digits: 6 }, /polyline0 to polyline10/],
    ['esri', { winding: 'ccw' }, /clockwise/],
  ])('refuses writing %s with %j', (format, options, cause) => {
    expect(refusal(() => write('POINT(1 2)', format as never, options)).message).toMatch(cause)
  })
})

describe('feature', () => {
  const at = (x: number, id: unknown, properties: object) => ({
    ...feature({ type: 'Point', coordinates: [x, 0] }, properties),
    id,
  })
  const features = collection([
    at(0, 1, { Name: 'A', kind: 'k' }),
    at(1, 380, { name: 'B', kind: 'k' }),
    at(2, 'c', { code: 'ZE2' }),
  ])

  it.each([
    [0, 0],
    ['2', 2],
    [380, 1],
    ['c', 2],
    ['A', 0],
    ['ZE2', 2],
    ['id:1', 0],
  ])('%j picks feature %i', (key, x) => {
    expect(toWkt(features, { feature: key })).toBe(`POINT(${x} 0)`)
  })

  it('warns when an index is also an id, and refuses a name that is missing or shared', () => {
    expect(warningsOf(features, 'geojson', { feature: 1 })).toContain('feature=id:1')
    expect(refusal(() => read(features, { feature: 'Z' })).message).toContain('"A", "B", "c"')
    expect(refusal(() => read(features, { feature: 'k' })).code).toBe('ambiguous-input')
  })
})
