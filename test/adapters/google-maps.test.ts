import { expect, it } from 'vitest'
import { fromObject, toObject } from '../../src/adapters/google-maps/index.ts'
import { windingNumber } from '../support/brute-force.ts'
import { toGeoJson } from '../support/convert.ts'
import { dataGeometry, maps } from '../support/fake-google.ts'
import { metresBetween } from '../support/haversine.ts'
import { refusal } from '../support/refusal.ts'

const path = (...numbers: number[]) =>
  numbers.flatMap((lng, at) => (at % 2 ? [] : new maps.LatLng(numbers[at + 1], lng)))
const wktOf = (object) => fromObject(object, maps, 'wkt')

it.each([
  'POINT(1 2)',
  'MULTIPOINT((1 2),(3 4))',
  'LINESTRING(0 0,1 1,0 1,0 0)',
  'MULTILINESTRING((1 2,3 4),(5 6,7 8))',
  'POLYGON((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1))',
  'MULTIPOLYGON(((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1)),((20 0,29 0,29 9,20 0)))',
  'GEOMETRYCOLLECTION(POINT(1 2),LINESTRING(1 2,3 4))',
])('takes %s there and back', (wkt) => {
  expect(wktOf(toObject(wkt, maps))).toBe(wkt)
})

it('closes a drawn polygon, even of a subclass', () => {
  class Drawn extends maps.Polygon {}
  expect(wktOf(new Drawn({ paths: [path(0, 0, 4, 0, 4, 4)] }))).toBe('POLYGON((0 0,4 0,4 4,0 0))')
})

it('tells shells from holes by containment, whatever their order and direction', () => {
  expect(wktOf(new maps.Polygon({ paths: [path(0, 0, 1, 0, 1, 1), path(5, 5, 6, 6, 6, 5)] }))).toBe(
    'MULTIPOLYGON(((0 0,1 0,1 1,0 0)),((5 5,6 6,6 5,5 5)))',
  )
  expect(wktOf(new maps.Polygon({ paths: [path(0, 0, 8, 1, 8, 4), path(0, 0, 9, 0, 9, 9)] }))).toBe(
    'POLYGON((0 0,9 0,9 9,0 0),(0 0,8 1,8 4,0 0))',
  )
})

it("turns a hole against its shell, and leaves the caller's options alone", () => {
  const options = Object.freeze({ editable: true })
  const [{ options: given }] = toObject('MULTIPOLYGON(((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1)))', maps, options)
  const windings = given.paths.map((ring) =>
    windingNumber(
      [7, 2],
      ring.map((place) => [place.lng(), place.lat()]),
    ),
  )
  expect([windings, given.editable, given.paths[0].length]).toEqual([[1, -1], true, 3])
})

it('makes and reads advanced markers', () => {
  const marker = toObject('POINT(1 2)', maps, { advancedMarkers: true })
  expect([marker instanceof maps.marker.AdvancedMarkerElement, wktOf(marker)]).toEqual([true, 'POINT(1 2)'])
})

it('reads rectangles and bounds, across 180 degrees too', () => {
  expect(wktOf(new maps.Rectangle({ bounds: { west: 1, south: 2, east: 3, north: 4 } }))).toBe(
    'POLYGON((1 4,3 4,3 2,1 2,1 4))',
  )
  expect(wktOf(new maps.LatLngBounds({ west: 170, south: 2, east: -170, north: 4 }))).toBe(
    'POLYGON((170 4,190 4,190 2,170 2,170 4))',
  )
})

it.each([5, 2e6])('reads a circle of %i m as a closed ring at that distance', (radius) => {
  const [ring] = toGeoJson(fromObject(new maps.Circle({ center: { lat: 60, lng: -1 }, radius }), maps)).coordinates
  expect(ring.at(-1)).toEqual(ring[0])
  for (const corner of ring) expect(metresBetween(corner, [-1, 60], 6_378_137)).toBeCloseTo(radius, 5)
})

it('reads Data features with their ids and properties', () => {
  const shape = dataGeometry('MultiPolygon', [
    dataGeometry('Polygon', [dataGeometry('LinearRing', path(0, 0, 4, 0, 4, 4))]),
  ])
  const geometry = dataGeometry('GeometryCollection', [dataGeometry('Point', path(1, 2)[0]), shape])
  const model = fromObject(new maps.Data([new maps.Data.Feature({ id: 3, properties: { a: 1 }, geometry })]), maps)
  expect([model.features[0], model.warnings]).toMatchObject([{ id: 3, properties: { a: 1 } }, []])
  expect(wktOf(geometry)).toBe('GEOMETRYCOLLECTION(POINT(1 2),MULTIPOLYGON(((0 0,4 0,4 4,0 0))))')
})

it('refuses what is not a map object, or not in degrees', () => {
  expect(refusal(() => wktOf({})).message).toContain('Google Maps')
  expect(refusal(() => toObject('SRID=27700;POINT(1 2)', maps)).code).toBe('not-geographic')
})
