// Whatever changes the meaning of coordinates is applied or named, and whatever is left out is named.
import { describe, expect, it } from 'vitest'
import { read, staticMapUrl, write } from '../../src/index.ts'
import { readStored } from '../../src/library.ts'
import { toGeoJson, toWkt, utf8, warningsOf } from '../support/convert.ts'
import { quirk } from '../support/fixtures.ts'
import { times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { feature, line, polygon, square } from '../support/shapes.ts'

const ROUTE = 'LINESTRING(8.68 49.41,8.683 49.412,8.685 49.415,8.69 49.418)'
const ROUTE_Z = 'LINESTRING Z (8.68 49.41 110,8.683 49.412 112,8.685 49.415 115,8.69 49.418 113)'
const WITH_HEIGHTS = 'okqlH_i~s@onToKwQoKwQoKwQwQg^nK'
const MYSQL = 'E610000001010000000000000000002B400000000000204A40'
const NONE = /^$/
const placemark = (inner: string, before = '') =>
  `<kml><Document>${before}<Placemark>${inner}</Placemark></Document></kml>`
const kmlLine = (text: string) => placemark(`<LineString><coordinates>${text}</coordinates></LineString>`)
const propertiesOf = (input) => read(input).features.map(({ properties }) => properties)
const outcome = (input, options = {}) => [toWkt(input, options), read(input, options).warnings.join('\n')]

it.each([
  ['ors-elevation-reply.json', ROUTE_Z, NONE],
  ['graphhopper-reply.json', ROUTE, NONE],
  ['strava-activity.json', ROUTE, NONE],
  ['osrm-match-split.json', 'MULTILINESTRING((9.54 51.47,9.54 51.46),(9.57 51.44,9.65 51.41))', NONE],
  ['nominatim.json', 'POLYGON((8 47,9 47,9 48,8 47))', NONE],
  ['esri-quantized.json', 'LINESTRING(891000 5948000,891500 5948000,891500 5947500)', NONE],
  ['esri-hole-same-direction.json', 'POLYGON((0 0,0 10,10 10,10 0,0 0),(2 2,2 8,8 8,8 2,2 2))', /as holes/],
  ['esri-extra-coordinates.json', 'POLYGON((0 0,0 1,1 1,0 0))', NONE],
  ['arcgis-truncated.geojson', 'POINT(8 47)', /exceededTransferLimit/],
  ['json-trailing-comma.json', 'POINT(-1.2 60.3)', /comma/],
  ['garmin-route-extension.gpx', 'LINESTRING(6.6 46.5,6.6 46.55,6.7 46.55,6.7 46.5)', NONE],
  ['kml-all-commas.kml', 'LINESTRING Z (13.1 37.5 0,13.2 37.6 0,13.3 37.5 0)', /only commas/],
  ['kml-four-numbers.kml', 'POINT Z (-1.2 60.3 5)', /after the third/],
  ['wkb-spatialite-members.hex', 'MULTIPOINT((5 6),(7 8))', NONE],
  ['mysql-internal-srid4326.hex', 'POINT(13.5 52.25)', NONE],
])('reads %s', (name, wkt, warnings) => {
  expect(outcome(quirk(name))).toEqual([wkt, expect.stringMatching(warnings)])
})

it.each([
  [`{"paths":[{"bbox":[8.68,49.41,8.69,49.418],"points":"${WITH_HEIGHTS}"}]}`, ROUTE_Z, NONE],
  [`{"paths":[{"distance":1170,"points":"${WITH_HEIGHTS}"}]}`, ROUTE_Z, NONE],
  ['{"paths":[{"points_encoded_multiplier":1e6,"points":"_ibE_seK??"}]}', 'LINESTRING(0.2 0.1,0.2 0.1)', NONE],
  [
    '{"paths":[{"points":{"type":"LineString","coordinates":[[1,2],[3,4]]}},{}]}',
    'LINESTRING(1 2,3 4)',
    /alternatives/,
  ],
  ['{"matchings":[{"geometry":"??_ibE?"},{"geometry":"_ibE_seK_ibE?"}]}', 'MULTILINESTRING((0 0,0 1),(2 1,2 2))', NONE],
  ['[{"place_id":1,"type":"city","lat":"47.5","lon":"8.5"}]', 'POINT(8.5 47.5)', NONE],
  ['[{"type":"park","geom":{"type":"Point","coordinates":[1,2]}}]', 'POINT(1 2)', NONE],
  [
    '{"transform":{"originPosition":"lowerLeft","scale":[2,3],"translate":[10,20]},"features":[{"geometry":{"x":1,"y":1}}]}',
    'POINT(12 23)',
    NONE,
  ],
  [
    '{"type":"FeatureCollection","numberMatched":9,"features":[{"type":"Point","coordinates":[1,2]}]}',
    'POINT(1 2)',
    /1 of its 9/,
  ],
  ['{"type":"LineString","coordinates":[[1,2,],[3,4],],}', 'LINESTRING(1 2,3 4)', /comma/],
  ['{"type":"LineString","coordinates":[["1","2"],[3," 4"]]}', 'LINESTRING(1 2,3 4)', /in quotes/],
  ['{"type":"Point","coordinates":[1,2,NaN]}', 'POINT(1 2)', NONE],
  [{ type: 'Point', coordinates: [1, 2, Number.NaN] }, 'POINT(1 2)', NONE],
  [kmlLine('1,2,3,4'), 'LINESTRING(1 2,3 4)', /2 numbers/],
  [kmlLine('8,47,9,47,9,48'), 'LINESTRING(8 47,9 47,9 48)', /2 numbers/],
  [kmlLine('8,47,0, 9,47,0'), 'LINESTRING Z (8 47 0,9 47 0)', /3 numbers/],
  [kmlLine('1,2,3,9 4,5,6,9'), 'LINESTRING Z (1 2 3,4 5 6)', /after the third/],
  [kmlLine('1,2,NaN 3,4,null'), 'LINESTRING(1 2,3 4)', /heights that are not numbers/],
  ['<http://www.opengis.net/def/crs/OGC/1.3/CRS84> POINT(8 47)', 'POINT(8 47)', NONE],
  ['"<http://www.opengis.net/def/crs/EPSG/0/4326> Point(47 8)"^^geo:wktLiteral', 'POINT(8 47)', NONE],
  ['id,wkt\n1,<http://www.opengis.net/def/crs/EPSG/0/4258> POINT(47 8)', 'POINT(8 47)', NONE],
  ['<http://www.wikidata.org/entity/Q405> POINT(8 47)', 'POINT(8 47)', /Ignored the coordinate system/],
  [Buffer.from(MYSQL, 'hex'), 'POINT(13.5 52.25)', NONE],
  [`id,g\n1,0x00000000${MYSQL.slice(8)}`, 'POINT(13.5 52.25)', NONE],
  ['lat,lon,g\n1,2,0xE6100000010C0000000000204A400000000000002B40', 'POINT(2 1)', NONE],
])('reads %j', (input, wkt, warnings) => {
  expect(outcome(input)).toEqual([wkt, expect.stringMatching(warnings)])
})

it('reads a height that is not a number as a missing one', () => {
  expect(toGeoJson('LINESTRING Z(1 2 5,3 4 NaN,5 6 -nan)').coordinates).toEqual([
    [1, 2, 5],
    [3, 4],
    [5, 6],
  ])
})

it.each([2, 3])('reads a long KML line with only commas, at %i numbers a point', (stride) => {
  const points = times(3001, (at) => [8 + at / 1000, 47, 400].slice(0, stride))
  expect(toGeoJson(kmlLine(points.join())).features[0].geometry.coordinates).toEqual(points)
})

it('draws CGCS2000 and the other systems of longitude and latitude as they are', () => {
  expect(staticMapUrl(quirk('cgcs2000.geojson')).url).toBe(staticMapUrl('POINT(116.39 39.9)').url)
  for (const srid of [4979, 4269, 4258, 4283, 7844, 4167, 4617, 4674, 6318, 6668, 4612, 4171])
    expect(warningsOf(`SRID=${srid};POINT(1 2)`, 'kml')).toBe('')
})

it.each([
  [quirk('sqlserver-geography.hex'), /SQL Server.*STAsText/],
  ['47500001E61000000101000000000000000000F03F0000000000000040', /GeoPackage.*ST_AsText/],
  [`0001E6100000${'0'.repeat(64)}7C01000000${'0'.repeat(32)}FE`, /SpatiaLite.*AsText/],
  ['{"type":"Ride","coordinates":5}', /^The JSON has the members .* the type "Ride"/],
  ['{"features":["wifi"],"coordinates":{"lat":1}}', /^The JSON has the members/],
  [Buffer.from('{"type":"Feature","properties":{"a":"\x95\x5c"},"geometry":null}', 'latin1'), /encoding=/],
  ['City\nOslo\nRome', /no coordinates/],
])('refuses %j, naming the cause', (input, cause) => {
  expect(refusal(() => read(input)).message).toMatch(cause)
})

it('takes words for polylines only if told to, or if they were stored as such', () => {
  const words = 'CITY\nOSLO\nROME\nBERN'
  expect(refusal(() => read(words)).message).toMatch(/no coordinates.*from=polyline/)
  expect(read(words, { from: 'polyline' }).xy).toHaveLength(16)
  expect(readStored(utf8(words), {}).xy).toHaveLength(16)
})

describe('KML', () => {
  it('keeps the markup of a description', () => {
    expect(propertiesOf(quirk('kml-markup-description.kml'))[0].description).toBe(
      'Open daily<br/>Ring <b>first</b>, please',
    )
    expect(
      propertiesOf(placemark('<name>A</name><description><a href="x&amp;y"><name>B</name></a></description>')),
    ).toEqual([{ name: 'A', description: '<a href="x&amp;y"><name>B</name></a>' }])
  })

  it('makes properties of folders and details, and names the rest', () => {
    expect(propertiesOf(quirk('kml-folder-silent.kml'))).toEqual([
      { name: 'Well', folder: 'Day 1', snippet: 'deep', phone: '01595 1', visibility: '0' },
    ])
    const kml = `<kml><Folder><name>A</name><Folder><name>B</name><Placemark><atom:link href="x"/><LookAt><range>5</range></LookAt>
      <TimeSpan><begin>2020</begin></TimeSpan><gx:mood>fine</gx:mood></Placemark></Folder><Placemark/></Folder></kml>`
    expect(propertiesOf(kml)).toEqual([{ folder: 'A/B', link: 'x', begin: '2020' }, { folder: 'A' }])
    expect(read(kml).warnings).toEqual(['Left out of the KML: viewpoints; placemark mood.'])
  })

  it('draws a placemark in its style', () => {
    expect(staticMapUrl(quirk('kml-style.kml')).url).toMatch(/color:0x00ff00(ff)?%7Cweight:6/)
    expect(propertiesOf(quirk('kml-style.kml'))[0].time).toBe('2024-03-05')
  })

  it("follows a style map that comes later, under the placemark's own style", () => {
    const pair = (key: string) => `<Pair><key>${key}</key><styleUrl>#${key}</styleUrl></Pair>`
    const kml = `<kml><Placemark><styleUrl>#map</styleUrl><Style><LineStyle><width>3</width></LineStyle></Style><Polygon/></Placemark>
      <StyleMap id="map">${pair('normal')}${pair('highlight')}</StyleMap>
      <Style id="normal"><LineStyle><color>ff563412</color><width>1</width></LineStyle><PolyStyle><color>800000ff</color></PolyStyle></Style>
      <Style id="highlight"><PolyStyle><fill>0</fill></PolyStyle></Style></kml>`
    expect(propertiesOf(kml)).toEqual([
      { stroke: '#123456', 'stroke-opacity': 1, 'stroke-width': 3, fill: '#ff0000', 'fill-opacity': 0.5 },
    ])
  })

  it('writes simplestyle as a style, which alone gives it back', () => {
    const style = { stroke: '#123456', 'stroke-opacity': 0.25, 'stroke-width': 6, fill: '#abcdef', 'fill-opacity': 0.7 }
    const kml = write(feature(polygon(square(0, 0, 1)), style), 'kml')
    expect(propertiesOf(kml.replace(/<ExtendedData>.*<\/ExtendedData>/, ''))).toEqual([style])
  })

  it.each([
    ['red', 'ff0000ff'],
    ['#F038', '883300ff'],
    ['#12345678', '78563412'],
    ['rgba(18, 52, 86, 0.2)', '33563412'],
  ])('writes the colour %s, which a map draws, as %s', (stroke, abgr) => {
    expect(write(feature(polygon(square(0, 0, 1)), { stroke }), 'kml')).toContain(`<LineStyle><color>${abgr}</color>`)
  })

  it("pairs a track's times with its positions, past a blank one", () => {
    const whens = times(3, (at) => `<when>2024-03-05T1${at}:00:00+01:00</when>`).join('')
    const kml = placemark(
      `<gx:Track>${whens}<gx:coord>1 2 3</gx:coord><gx:coord/><gx:coord>4 5 6</gx:coord></gx:Track>`,
    )
    expect(toGeoJson(kml).features[0].properties.coordinateProperties.times).toEqual([
      '2024-03-05T09:00:00Z',
      '2024-03-05T11:00:00Z',
    ])
  })
})

describe('GPX', () => {
  const timesIn = (gpx: string) => Array.from(gpx.matchAll(/<time>(.*?)</g), ([, time]) => time)

  it('keeps links, in both directions', () => {
    const properties = [{ name: 'Ride', link: 'https://example.org/ride', linkText: 'About' }]
    expect(propertiesOf(write(quirk('gpx-track-link.gpx'), 'gpx'))).toEqual(properties)
  })

  it('keeps times, also by way of GeoJSON, and does not pass them off as measures', () => {
    const gpx = quirk('gpx-times.gpx')
    for (const input of [gpx, write(gpx, 'geojson')]) {
      expect([timesIn(write(input, 'gpx')), warningsOf(input, 'gpx')]).toEqual([
        ['2024-03-05T10:00:00Z', '2024-03-05T10:30:00Z'],
        '',
      ])
    }
    expect([toWkt(gpx), warningsOf(gpx, 'wkt')]).toEqual([
      'LINESTRING(-1.3 60.1,-1.2 60.2)',
      expect.stringMatching(/times of points/),
    ])
  })

  it('keeps each time with its point through simplifying', () => {
    const points = [0, 0, 1, 2, 2].map(
      (y, x) => `<trkpt lat="${y}" lon="${x}"><time>2024-03-05T10:0${x}:00Z</time></trkpt>`,
    )
    const gpx = write(`<gpx><trk><trkseg>${points.join('')}</trkseg></trk></gpx>`, 'gpx', { tolerance: 1000 })
    expect(timesIn(gpx).map((time) => time[15])).toEqual(['0', '1', '3', '4'])
    const listed = write(`<gpx><trk><trkseg>${points.join('')}</trkseg></trk></gpx>`, 'geojson')
    for (const format of ['geojson', 'geojson-polyline', 'kml']) {
      expect(warningsOf(listed, format)).toBe('')
      expect(warningsOf(listed, format, { tolerance: 1000 })).toBe('')
      expect(timesIn(write(write(listed, format as never, { tolerance: 1000 }), 'gpx'))).toEqual(timesIn(gpx))
    }
    expect(write(listed, 'gpx', { tolerance: 1000 })).toBe(gpx)
  })

  it('keeps a route a route', () => {
    expect(write(quirk('gpx-route.gpx'), 'gpx')).toMatch(/<rte><name>Plan<\/name><rtept lat="60.1".*<\/rte>/s)
  })

  it('warns only of properties that it did not write', () => {
    expect(warningsOf(quirk('gpx-false-warning.gpx'), 'gpx')).toBe('')
    expect(warningsOf(feature(line(square(0, 0, 1)), { symbol: 'Flag' }), 'gpx')).toContain('"symbol"')
  })
})

it.each(['gpx', 'kml'] as const)('writes Name and DESCRIPTION as the name and description of %s', (format) => {
  const csv = 'Name,DESCRIPTION,lat,lon\nWell,Deep,1,2'
  expect([propertiesOf(write(csv, format)), warningsOf(csv, format)]).toEqual([
    [{ name: 'Well', description: 'Deep' }],
    '',
  ])
})

it.each([
  [quirk('gpx-one-point-segment.gpx'), 'GEOMETRYCOLLECTION(MULTILINESTRING((-1.3 60.1,-1.2 60.2)),POINT(-1.1 60.3))'],
  [quirk('kml-empty-members.kml'), 'GEOMETRYCOLLECTION Z (POINT Z (-1.2 60.3 0))'],
  ['LINESTRING(1 2)', 'POINT(1 2)'],
  ['MULTIPOINT(EMPTY,(1 2))', 'MULTIPOINT((1 2))'],
  [
    'POLYGON((0 0,9 0,9 9,0 0),(5 1,6 1,5 1))\nPOLYGON((0 0,1 1,0 0))',
    'POLYGON((0 0,9 0,9 9,0 0))\nLINESTRING(0 0,1 1,0 0)',
  ],
])('writes no part that GeoJSON or KML forbids (%#)', (input, valid) => {
  for (const format of ['geojson', 'kml'] as const) {
    const same = (wkt: string) => (format === 'kml' ? toWkt(write(wkt, 'kml')) : wkt)
    expect([toWkt(write(input, format)), warningsOf(input, format)]).toEqual([
      same(valid),
      expect.stringMatching(/To keep \w+ valid/),
    ])
  }
})

it('gives Esri JSON a field of the right type for each attribute', () => {
  const point = { type: 'Point', coordinates: [1, 2] }
  const features = [1, 2.5].map((share, id) => ({
    ...feature(point, { count: id, share, name: id ? 'x'.repeat(300) : null }),
    id,
  }))
  expect(JSON.parse(write(features, 'esri')).fields).toMatchObject([
    { name: 'count', type: 'esriFieldTypeInteger' },
    { name: 'share', type: 'esriFieldTypeDouble' },
    { name: 'name', type: 'esriFieldTypeString', length: 300 },
    { name: 'OBJECTID', type: 'esriFieldTypeOID' },
  ])
})
