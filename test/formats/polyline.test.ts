import { describe, expect, it } from 'vitest'
import { decodePolyline, encodePolyline, read, write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'
import { square } from '../support/shapes.ts'

const GOOGLE = '_p~iF~ps|U_ulLnnqC_mqNvxq`@'
const ROUTE = [
  [-120.2, 38.5],
  [-120.95, 40.7],
  [-126.453, 43.252],
]

describe('polylines', () => {
  it.each([
    [ROUTE, 5, GOOGLE],
    [[[-179.9832104, 0]], 5, '?`~oia@'],
    [[[-0.000025, 0]], 5, '?D'],
    [
      [
        [150, 10],
        [-150, 10],
      ],
      7,
      '_oov}D_ov_lxA?~~m`yqD',
    ],
    // Positions are rounded, never differences.
    [
      [
        [0.000006, 0],
        [0.000002, 0],
      ],
      5,
      '?A?@',
    ],
  ])('encodes %j at precision %i as %s', (points, precision, text) => {
    expect(encodePolyline(points, precision)).toBe(text)
  })

  it('reads values padded to six characters', () => {
    expect([...decodePolyline('_p~if?~ps|u?')]).toEqual(ROUTE[0])
  })

  it('names the precision at which an out-of-range polyline would read', () => {
    const text = '_ixvzA_}{|T_ibE_ibE'
    expect(refusal(() => read(text)).message).toMatch(/latitude 481.*\(48\.1,11\.5\).*from=polyline6/)
    expect(toWkt(text, { from: 'polyline6' })).toBe('LINESTRING(11.5 48.1,11.6 48.2)')
  })

  it('never un-doubles backslashes, but says when that would help', () => {
    const error = refusal(() => read('??\\\\S'))
    expect([error.offset, /un-doubled/.test(error.message)]).toEqual([5, true])
    expect(toWkt('??\\\\')).toBe('LINESTRING(0 0,-0.00015 -0.00015)')
    expect(warningsOf('\\\\?\\\\?')).toMatch(/doubled/)
  })

  it.each([
    ['_ibE_seK_seK', 12],
    ['_ibE_seK_se', 11],
    ['"enc:_ibE_seK_seK"', 17],
    ['_ibE%5FseK_seK', 14],
    ['_ibE_seK_seK\r\n_ibE_seK', 12],
    ['_ibE_seK\r\n_ibE', 14],
  ])('says that %j ends inside a point at offset %i', (text, offset) => {
    const error = refusal(() => read(text, { from: 'polyline' }))
    expect([error.offset, /inside a point/.test(error.message)]).toEqual([offset, true])
  })

  it.each(['"_ibE_seK"', "'_ibE_seK'", 'enc:_ibE_seK', 'enc%3A%5FibE%5fseK', '_ibE_seK\n', ' _ibE_seK \r\n'])(
    'reads %j',
    (text) => {
      expect([toWkt(text), [...decodePolyline(text)]]).toEqual(['POINT(2 1)', [2, 1]])
    },
  )

  it.each(['{ibE_seK', '[_seK', '[]??', '{}??'])('sniffs %s as a polyline, not as JSON', (text) => {
    expect(read(text).xy).toEqual(decodePolyline(text))
  })

  it.each([
    [1, 'POINT(0 0)'],
    [2, 'LINESTRING(0 0,1 0)'],
    [3, 'POLYGON((0 0,1 0,1 1,0 0))'],
    [5, 'POLYGON((0 0,1 0,1 1,0 1,0 0))'],
    [6, 'POLYGON((0 0,1 0,1 1,0 1,0 0))'],
  ])('reads %i points with as=polygon as %s', (count, wkt) => {
    expect(toWkt(encodePolyline([...square(0, 0, 1), [0, 0]].slice(0, count)), { as: 'polygon' })).toBe(wkt)
  })

  it('reads as=points, and tells holes from shells among several lines', () => {
    expect(toWkt('_ibE_seK??', { as: 'points' })).toBe('MULTIPOINT((2 1),(2 1))')
    const wkt = 'MULTIPOLYGON(((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1)),((20 0,29 0,29 9,20 0)))'
    expect(toWkt(write(wkt, 'polyline'), { as: 'polygon' })).toBe(wkt)
  })

  it('keeps holes, parts and properties in geojson-polyline', () => {
    const feature = {
      type: 'Feature',
      id: 7,
      properties: { a: [1] },
      geometry: { type: 'MultiPolygon', coordinates: [[square(0, 0, 9), square(1, 1, 2)]] },
    }
    const text = write(feature, 'geojson-polyline')
    expect(JSON.parse(text).geometry.coordinates).toEqual([
      [encodePolyline(square(0, 0, 9)), encodePolyline(square(1, 1, 2))],
    ])
    expect(toGeoJson(text)).toEqual(feature)
  })
})

describe("routing services' replies", () => {
  const six = encodePolyline(ROUTE, 6)
  it.each([
    ['OSRM', { code: 'Ok', routes: [{ geometry: GOOGLE, legs: [] }] }],
    ['OSRM at precision 6', { routes: [{ geometry: six }], waypoints: [{ location: ROUTE[0] }] }],
    ['OSRM with GeoJSON', { routes: [{ geometry: { type: 'LineString', coordinates: ROUTE } }] }],
    ['Valhalla', { trip: { legs: [{ shape: six }] } }],
    ['Google Directions', { status: 'OK', routes: [{ overview_polyline: { points: GOOGLE } }] }],
    ['Google Routes', { routes: [{ polyline: { encodedPolyline: GOOGLE } }] }],
    ['HERE', { routes: [{ sections: [{ polyline: write(GOOGLE, 'flexpolyline').trim() }] }] }],
  ])('reads the route from %s', (_, reply) => {
    for (const from of [undefined, 'polyline'])
      expect(toGeoJson(JSON.stringify(reply, null, 1), { from }).coordinates).toEqual(ROUTE)
  })

  it('says which field to send when there is no route', () => {
    expect(refusal(() => read('{"routes":[]}')).message).toContain('routes[0].geometry')
  })
})

describe('flexible polylines', () => {
  it("reads and writes the example in HERE's specification", () => {
    const wkt = 'LINESTRING(8.69821 50.10228,8.69567 50.10201,8.6915 50.10063,8.68752 50.09878)'
    expect([toWkt('BFoz5xJ67i1B1B7PzIhaxL7Y'), write(wkt, 'flexpolyline')]).toEqual([wkt, 'BFoz5xJ67i1B1B7PzIhaxL7Y\n'])
  })

  it('keeps heights', () => {
    const wkt = 'LINESTRING Z (8.5 50.25 10.25,8.75 50.5 -3)'
    expect(toWkt(write(wkt, 'flexpolyline'))).toBe(wkt)
  })

  it('refuses one that is cut short, and asks when either alphabet would do', () => {
    expect(refusal(() => read('BFoz5xJ67i1B1B7')).offset).toBe(15)
    expect(refusal(() => read('BFAA')).code).toBe('ambiguous-input')
  })
})
