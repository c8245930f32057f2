// The lists in GeoJSON's coordinateProperties have a value for each point, which must stay with it.
import { expect, it } from 'vitest'
import { read, toGeoJson, write } from '../../src/index.ts'
import { toGeoJson as parsed, warningsOf } from '../support/convert.ts'
import { times } from '../support/random.ts'
import { collection, feature, line, polygon, square } from '../support/shapes.ts'

const BENT = [0, 0, 1, 2, 2].map((y, x) => [x, y])
const timeAt = (minute: number) => `2024-03-05T10:0${minute}:00+01:00`
const listing = (geometry, coordinateProperties) => feature(geometry, { name: 'Run', coordinateProperties })
const lines = (...coordinates: number[][][]) => ({ type: 'MultiLineString', coordinates })

function expectLists(input, options, expected) {
  const before = JSON.stringify(input)
  for (const output of [parsed(input, options), toGeoJson(input, options), toGeoJson(before, options)])
    expect(output.properties).toEqual({ name: 'Run', coordinateProperties: expected })
  expect(JSON.stringify(input)).toBe(before)
}

it.each([{ tolerance: 1000 }, { zoom: 8 }])('keeps every list, as it was spelt, through %j', (options) => {
  const listsOf = (points: number[]) => ({ times: points.map(timeAt), heart: points.map((at) => 90 + at), unit: 'bpm' })
  const track = { ...listing(line(BENT), listsOf([0, 1, 2, 3, 4])), title: 'Foreign' }
  expectLists(track, options, listsOf([0, 1, 3, 4]))
  expect([parsed(track, options).title, warningsOf(track, 'geojson', options)]).toEqual(['Foreign', ''])
  expect(write(track, 'csv', options)).toContain('[90,91,93,94]')
})

it('counts the lists in maxLength', () => {
  const points = times(500, (at) => [at, Math.round(Math.sin(at / 9) * 500)].map((value) => value / 100))
  const text = write(listing(line(points), { times: times(500, (at) => 1.7e12 + at) }), 'geojson', { maxLength: 2000 })
  const { geometry, properties } = JSON.parse(text)
  expect(text.length).toSatisfy((length: number) => length > 1800 && length <= 2000)
  expect(properties.coordinateProperties.times).toEqual(geometry.coordinates.map(([x]) => 1.7e12 + Math.round(x * 100)))
})

it('drops the list of a line that is dropped', () => {
  const speck = [9, 9.000001].map((x) => [x, 9])
  const heart = [times(2, (at) => at + 7), times(5, (at) => at)]
  expectLists(listing(lines(speck, BENT), { heart }), { zoom: 8 }, { heart: [[0, 1, 3, 4]] })
})

it('follows a ring that is turned round', () => {
  const ring = listing(polygon(square(0, 0, 1)), { depth: [[0, 1, 2, 3, 4]] })
  expectLists(ring, { winding: 'cw' }, { depth: [[4, 3, 2, 1, 0]] })
})

it('follows a line of one point, which is written last', () => {
  const track = listing(lines([[9, 9]], BENT.slice(0, 2)), { heart: [[7], [0, 1]] })
  expectLists(track, {}, { heart: [[0, 1], [7]] })
})

it('leaves the measures and times of other features, and the model, as they were', () => {
  const measured = feature(line(BENT.map(([x, y]) => [x, y + 5, 0, 50 + x])))
  const model = read(collection([measured, listing(line(BENT), { heart: [0, 1, 2, 3, 4] })]))
  const before = structuredClone(model)
  expect(write(model, 'csv', { tolerance: 1000 })).toMatch(/0 5 0 50,1 5 0 51,3 7 0 53,4 7 0 54.*\[0,1,3,4\]/s)
  expect(model).toEqual(before)
})

it('warns of a list that fits no points, even if it comes to', () => {
  const track = listing(line(BENT), { times: times(4, timeAt) })
  for (const options of [{}, { tolerance: 1000 }]) {
    const warnings: string[] = []
    toGeoJson(track, { ...options, onWarning: (warning) => warnings.push(warning) })
    expect(warnings).toEqual([expect.stringMatching(/times .* not one for each point/)])
    for (const format of ['geojson', 'geojson-polyline']) expect(warningsOf(track, format, options)).toBe(warnings[0])
    expect(warningsOf(track, 'kml', options)).toContain(warnings[0])
  }
  expect(warningsOf(track, 'gpx', { tolerance: 1000 })).toMatch(/not one for each point/)
})

it('names the lists beside the times that GPX has no place for', () => {
  const track = listing(line(BENT), { times: times(5, timeAt), heart: times(5, (at) => 90 + at) })
  expect(warningsOf(track, 'gpx')).toBe('GPX has no place for the properties "coordinateProperties.heart".')
})
