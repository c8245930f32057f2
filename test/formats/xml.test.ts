import { describe, expect, it } from 'vitest'
import { read, staticMapUrl, write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { corpusFile, hasCorpus } from '../support/corpus.ts'
import { refusal } from '../support/refusal.ts'
import { coast, feature, polygon } from '../support/shapes.ts'

const ring = (side: string, tuples: string) =>
  `<${side}BoundaryIs><LinearRing><coordinates>${tuples}</coordinates></LinearRing></${side}BoundaryIs>`
const KML = `<?xml version="1.0"?><!-- <gpx> --><kml xmlns:gx="g"><Document><name>Not a feature</name><Folder>
  <Placemark id="p1"><name>Tom &amp; Jerry</name><description><![CDATA[<b>bold</b>]]></description>
    <ExtendedData><Data name="a"><displayName>A</displayName><value>1</value></Data><SchemaData><SimpleData name="b">2</SimpleData></SchemaData></ExtendedData>
    <MultiGeometry><Polygon>${ring('inner', '5,1 8,1 8,4 5,1')}${ring('outer', '\n0,0\t9, 0 9 ,9 0,0\n')}</Polygon><Polygon>${ring('outer', '20,0 29,0 29,9 20,0')}</Polygon></MultiGeometry></Placemark>
  <Placemark><gx:Track><when>2020</when><gx:coord>1 2 3</gx:coord><gx:coord>4 5 6</gx:coord></gx:Track></Placemark>
  <Placemark><MultiGeometry><Point><coordinates>1,2</coordinates></Point><Point><coordinates>5,6</coordinates></Point><LineString><coordinates>1,2 3,4</coordinates></LineString></MultiGeometry></Placemark>
</Folder></Document></kml>`

const GPX = `<gpx><metadata><name>Not a feature</name></metadata>
  <wpt lat="2" lon="1"><ele>3</ele><name>Cairn</name><link href="x"><text>t</text></link></wpt>
  <rte><name>Way</name><rtept lat="2" lon="1"><name>Start</name></rtept><rtept lon="3" lat="4"/></rte>
  <trk><name>Run</name><extensions><x:name>no</x:name></extensions><trkseg><trkpt lat="2" lon="1"/><trkpt lat="4" lon="3"/></trkseg><trkseg/><trkseg><trkpt lat="6" lon="5"/><trkpt lat="8" lon="7"/></trkseg></trk></gpx>`

const prefixed = (xml: string) => xml.replace(/<(\/?)(?!gx:|x:|b>)(?=[a-z])/gi, '<$1ns:')

describe('KML', () => {
  it.each([KML, prefixed(KML)])('reads multi-geometries, holes, tracks and data (%#)', (kml) => {
    expect(toWkt(kml).split('\n')).toEqual([
      'MULTIPOLYGON(((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1)),((20 0,29 0,29 9,20 0)))',
      'LINESTRING Z (1 2 3,4 5 6)',
      'GEOMETRYCOLLECTION(POINT(1 2),POINT(5 6),LINESTRING(1 2,3 4))',
    ])
    expect(read(kml).features[0]).toMatchObject({
      id: 'p1',
      properties: { name: 'Tom & Jerry', description: '<b>bold</b>', a: '1', b: '2' },
    })
    expect(warningsOf(kml)).toMatch(/times/)
  })

  it('keeps long texts whole, wherever a step of parsing ends in them', () => {
    // The pieces' lengths are odd, so the steps end at every place within one.
    const [name, description] = ['a 😀&amp;&#233;bc', '😀]] <i>.'].map((piece) => piece.repeat(5000))
    const kml = `<Placemark><name>${name}</name><description><![CDATA[${description}]]></description></Placemark>`
    expect(read(kml).features[0].properties).toEqual({ name: 'a 😀&ébc'.repeat(5000), description })
  })

  it('reads coordinates that span many chunks, with spaces after their commas', () => {
    const shape = polygon(coast(30_000))
    expect(toWkt(write(shape, 'kml').replaceAll(',', ', ')) === toWkt(shape)).toBe(true)
  })

  it.skipIf(!hasCorpus)('draws ZE2 from ze.kml as from ze2.geojson', () => {
    const [fromKml, fromGeoJson] = [
      read(corpusFile('shapes/ze.kml'), { feature: 'ZE2' }),
      corpusFile('shapes/ze2.geojson'),
    ]
    // The two files wind their rings in opposite directions.
    expect(write(fromKml, 'polyline', { winding: 'ccw' })).toBe(write(fromGeoJson, 'polyline', { winding: 'ccw' }))
    expect(staticMapUrl(fromKml, { maxLength: 2083 }).url).toBe(staticMapUrl(fromGeoJson, { maxLength: 2083 }).url)
  })
})

describe('GPX', () => {
  it.each([GPX, prefixed(GPX)])('reads waypoints, routes and tracks (%#)', (gpx) => {
    expect(toWkt(gpx)).toBe('POINT Z (1 2 3)\nLINESTRING(1 2,3 4)\nMULTILINESTRING((1 2,3 4),(5 6,7 8))')
    expect(toGeoJson(gpx).features.map(({ properties }) => properties)).toEqual([
      { name: 'Cairn', link: 'x', linkText: 't' },
      { name: 'Way' },
      { name: 'Run' },
    ])
    expect(warningsOf(gpx)).toMatch(/extensions/)
  })

  it('says what it cannot hold', () => {
    expect(warningsOf({ ...feature(polygon(coast(5)), { name: 'a', size: 1 }), id: 1 }, 'gpx')).toMatch(
      /ids.*"size".*no polygons/s,
    )
  })
})

describe('XML', () => {
  it.each([
    [
      '<!DOCTYPE kml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><kml><Placemark><name>&b;</name></Placemark></kml>',
      /not expanded/,
    ],
    [
      '<!DOCTYPE gpx [<!ENTITY x SYSTEM "other.txt">]><gpx><wpt lat="1" lon="2"><name>&x;</name></wpt></gpx>',
      /not expanded/,
    ],
    [GPX.slice(0, GPX.indexOf('</trk>')), /cut short/],
    ['<gpx>\n<wpt lat="1,5" lon="2"/></gpx>', /line 2.*lat.*"1,5"/],
    ['<gpx><wpt lat="1"/></gpx>', /lon/],
    ['<kml><Placemark><Point><coordinates>1 2</coordinates></Point></Placemark></kml>', /longitude,latitude/],
    ['<kml><Placemark></kml>', /well-formed/],
  ])('refuses %s', (xml, cause) => {
    expect(refusal(() => read(xml)).message).toMatch(cause)
  })

  it.each(['kml', 'gpx'] as const)('keeps text as text in %s', (format) => {
    const name = '</name><script a="\'">&amp;]]>'
    const xml = write(
      { ...feature({ type: 'Point', coordinates: [1, 2] }, { name: `${name}\0`, [name]: name }), id: name },
      format,
    )
    expect(xml).not.toContain('<script')
    expect(read(xml).features[0].properties?.name).toBe(`${name}\ufffd`)
  })
})
