// One bad record costs that record, not the file.
import { expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { toWkt } from '../support/convert.ts'
import { quirk } from '../support/fixtures.ts'
import { refusal } from '../support/refusal.ts'

const hex = (wkt: string) => write(wkt, 'wkb')
const geoJson = (coordinates: string) => `{"type":"Feature","geometry":{"type":"Point","coordinates":${coordinates}}}`
const kml = (text: string) => `<Placemark><Point><coordinates>${text}</coordinates></Point></Placemark>`
const esri = (members: string) => `{"geometry":{${members}}}`
const between =
  (first: string, last: string, open = '', close = '', glue = '\n') =>
  (bad: string) =>
    open + [first, bad, last].join(glue) + close

const inWkt = between('POINT(1 2)', 'POINT(3 4)')
const inHex = between(hex('POINT(1 2)'), hex('POINT(3 4)'))
const inGeoJson = between(geoJson('[1,2]'), geoJson('[3,4]'), '{"type":"FeatureCollection","features":[', ']}', ',\n')
const inEsri = between(esri('"x":1,"y":2'), esri('"x":3,"y":4'), '{"features":[', ']}', ',\n')
const inKml = between(kml('1,2'), kml('3,4'), '<kml>', '</kml>')
const inGpx = between('<wpt lon="1" lat="2"/>', '<wpt lon="3" lat="4"/>', '<gpx>', '</gpx>')
const inPoints = between('a,1,2', 'c,3,4', 'name,lon,lat\n')
const inShapes = between('a,POINT(1 2)', 'c,POINT(3 4)', 'name,wkt\n')

it.each([
  inWkt('POINT(5)'),
  inWkt('LINESTRING Z(5 6 7,8 9 9,'),
  inWkt('POINT(5 6))'),
  inWkt('NULL'),
  inWkt('CIRCULARSTRING(0 0,1 1,2 0)'),
  inWkt('GEOMETRYCOLLECTION(\nPOINT(5 x),\nPOINT(7 8)\n)'),
  inHex(hex('POINT(5 6)').slice(0, -8)),
  inHex(`${hex('POINT(5 6)').slice(0, 20)}zz`),
  inGeoJson(geoJson('[5]')),
  inGeoJson(geoJson('[null,null]')),
  inGeoJson(geoJson('["",""]')),
  inGeoJson(geoJson('null')),
  inGeoJson('{"type":"LineString","coordinates":[[5,6,7],[8]]}'),
  inGeoJson('{"type":"Feature","geometry":{}}'),
  inGeoJson('null'),
  JSON.parse(inGeoJson(geoJson('[5,null]'))),
  between(geoJson('[1,2]'), geoJson('[3,4]'))('{"error":"busy"}'),
  inEsri(esri('"x":5')),
  inEsri(esri('"rings":[[[5,6],[7,8],[null,9]]]')),
  inKml(kml('5')),
  inKml(kml(',')),
  inKml(
    '<Placemark><MultiGeometry><Point><coordinates>5,6,7</coordinates></Point><LineString><coordinates>5,6 x,y</coordinates></LineString></MultiGeometry></Placemark>',
  ),
  inGpx('<wpt lat="5"><ele>7</ele></wpt>'),
  inPoints('b,5,'),
  inPoints('b,5,unknown'),
  inShapes('b,POLIGON(5 6)'),
  inShapes('b,"LINESTRING(5 6,7)"'),
])('gives no geometry to the bad one, and its place, in %j', (input) => {
  const { features, xy, warnings } = read(input)
  expect([[...xy], features.map(({ geometry }) => geometry?.hasZ)]).toEqual([
    [1, 2, 3, 4],
    [false, undefined, false],
  ])
  expect(warnings).toEqual([expect.stringMatching(/^Feature 1 has no geometry\. \S/)])
})

it.each([
  ['lat,lon\n1,2\n\n3,x\n', 'POINT(2 1)', /line 4.*column "lon".*"x"/],
  ['lat,lon\n1,2\n60,5,1,25\n', 'POINT(2 1)', /line 3.*4 cells but expected 2/],
  ['about 1,102\n3,104\n', 'POINT(104 3)', /line 1.*"about 1"/],
  [
    '<gpx><trk><trkpt lat="1" lon="2"/>\n<trkpt lat="" lon=""/><trkpt lat="3" lon="4"/></trk></gpx>',
    'LINESTRING(2 1,4 3)',
    /a point.*line 2/,
  ],
  ['_ibE_seK\n_ibE_se\n_ibE_seK', 'MULTIPOINT((2 1),(2 1))', /line 2.*cut short/],
  ['{"matchings":[{"geometry":"??_ibE?"},{"geometry":"_ibE"}]}', 'LINESTRING(0 0,0 1)', /piece 1/],
  ['BFoz5xJ67i1B\nBFoz5xJ67i1B1B7', 'POINT(8.69821 50.10228)', /line 2/],
])('skips a bad piece of the one geometry in %j', (input, wkt, place) => {
  expect([toWkt(input), read(input).warnings]).toEqual([wkt, [expect.stringMatching(place)]])
})

it("keeps a bad record's properties", () => {
  expect(read(quirk('gpx-blank-waypoint.gpx')).features[1]).toEqual({ geometry: null, properties: { name: 'No fix' } })
})

it('counts a misspelt line after a bad one as a record of its own', () => {
  expect(read('POINT(1)\nPOLIGON((1 2))\nPOINT(1 2)').features).toHaveLength(3)
})

it('names the first few and counts the rest, in linear time', () => {
  const { warnings } = read(`${'POINT(1)\n'.repeat(20_000)}POINT(1 2)`)
  expect(warnings.slice(4)).toEqual([expect.stringContaining('line 5,'), 'Could not read 19995 more records.'])
})

it.each([
  ['no record is good', 'POINT(1)\nPOINT(2)', /line 1/],
  ['its syntax is broken', inGeoJson(geoJson('[5,6]')).slice(0, -9), /cut short/],
  ['it mixes systems', 'id,wkt\n1,SRID=4326;POINT(1 2)\n2,SRID=3857;POINT(1 2)', /mixes SRID/],
  ['its polylines have another precision', '_ibE_seK\n_ibE_seK\n_ixvzA_}{|T', /polyline6/],
])('still refuses a file if %s', (_, input, cause) => {
  expect(refusal(() => read(input)).message).toMatch(cause)
})

it('says so when there are more warnings than it keeps', () => {
  const members = Array.from({ length: 30 }, (_, at) => `"k${at}":1,"k${at}":2`)
  expect(read(`{"type":"Feature","properties":{${members}}}`).warnings.at(-1)).toBe('Further warnings were left out.')
})
