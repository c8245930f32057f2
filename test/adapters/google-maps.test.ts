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

const ACROSS = '(170.1 0,-170.1 0,-170.1 9,170.1 9,170.1 0)'
const WORLD = '(-180 -85,180 -85,180 85,-180 85,-180 -85)'

it.each([
  [ACROSS, '(172 1,172 4,175 4,172 1)'],
  [ACROSS, '(-175.3 1,-175.3 4,-172 4,-175.3 1)'],
  [ACROSS, '(175 1,175 4,-175 4,175 1)'],
  ['(-170 9,170 9,170 0,180 0,-180 0,-170 0,-170 9)', '(172 1,172 4,175 4,172 1)'],
  ['(20 0,170 0,-60 0,-60 9,170 9,20 9,20 0)', '(-75 1,-75 4,-70 4,-75 1)'],
  [WORLD, '(2 1,2 4,5 4,2 1)'],
  [WORLD, '(175 1,175 4,-175 4,175 1)'],
  ['(0 -70,-120 -70,-180 -70,-180 -90,180 -90,180 -70,120 -70,0 -70)', '(2 -80,2 -75,5 -75,2 -80)'],
])('keeps in the shell %s the hole %s, given either way round', (shell, hole) => {
  const reversed = `(${hole.slice(1, -1).split(',').reverse()})`
  for (const given of [hole, reversed])
    expect(wktOf(toObject(`POLYGON(${shell},${given})`, maps))).toBe(`POLYGON(${shell},${hole})`)
})

it('keeps a path of one point beside a shell across 180 degrees', () => {
  expect(wktOf(new maps.Polygon({ paths: [path(170, 0, -170, 0, -170, 9), path(-160, 1)] }))).toBe(
    'GEOMETRYCOLLECTION(POLYGON((170 0,-170 0,-170 9,170 0)),LINESTRING(-160 1,-160 1))',
  )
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
