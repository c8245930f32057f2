import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { inspect, write } from '../../src/index.ts'

const WARNING = expect.stringMatching(/points at 0,0.*no fix/)
const pairs = (text: string) => text.split(',').map((pair) => pair.split(' '))
const gpx = (...segments: string[]) =>
  `<gpx><trk>${segments.map((text) => `<trkseg>${pairs(text).map(([x, y]) => `<trkpt lon="${x}" lat="${y}"/>`)}</trkseg>`.replaceAll('>,', '>')).join('')}</trk></gpx>`
const kml = (text: string) =>
  `<kml><Placemark><gx:Track>${text.replace(/([^,]+),?/g, '<gx:coord>$1</gx:coord>')}</gx:Track></Placemark></kml>`

it('leaves lost fixes out of a TCX track, and keeps the times with their points', () => {
  const model = read(readFileSync('test/fixtures/faults/no-fix.tcx'))
  expect(inspect(model).features[0].lengthMetres).toBeCloseTo(111.3, 0)
  expect(model.warnings).toEqual([WARNING])
  const { times } = JSON.parse(write(model, 'geojson')).features[0].properties.coordinateProperties
  expect(times).toEqual(['2024-05-01T08:00:10Z', '2024-05-01T08:00:30Z'])
})

describe.each([gpx, kml])('%o', (file) => {
  it.each([
    '0 0,0 0,-3 54,-3 54.001',
    '-3 54,-3 54.001,0 0',
    '-3 54,0 0,0 0,-3 54.001,0 0,-3 54.002',
    '-3 54,0 0,-3 54',
    '179.999 0,0 0,-179.999 0',
    '-0.1 51,-0.1 51.001,0 0,-74 40,-74 40.001',
    '-0.2 5.5,-0.2 5.501,0 0,-0.2 5.502',
  ])('leaves 0,0 out of %s', (track) => {
    const model = read(file(track))
    expect(write(model, 'wkt')).toBe(`LINESTRING(${track.split(',').filter((pair) => pair !== '0 0')})`)
    expect(model.warnings).toEqual([WARNING])
  })

  it.each([
    '-0.002 0,-0.001 0,0 0,0.001 0',
    '0 0,0.001 0.001,0.002 0.001',
    '0 0,10 10',
    '0 0,10 0,10 10,0 10,0 0',
    '-10 0,-10.001 0,0 0,10 0,10.001 0',
    '5 5,5.001 5,5.002 5,5.003 5,3 3,1 1,0 0,1 -1',
  ])('keeps it in %s', (track) => {
    const model = read(file(track))
    expect([write(model, 'wkt'), model.warnings]).toEqual([`LINESTRING(${track})`, []])
  })
})

it('leaves out a whole segment of them, and keeps the other breaks', () => {
  const model = read(gpx('0 0,0 0', '7 46,7 46.001,0 0', '0 0,7 46.002,7 46.003'))
  expect(write(model, 'wkt')).toBe('MULTILINESTRING((7 46,7 46.001),(7 46.002,7 46.003))')
})

it('keeps a waypoint at 0,0', () => {
  expect(write('<gpx><wpt lat="0" lon="0"/><wpt lat="50" lon="1"/></gpx>', 'wkt')).toBe('POINT(0 0)\nPOINT(1 50)')
})
