// Files as people really have them. Those in test/fixtures/faults were each once misread.
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'
import { cardiff, dbfFile, named, shapeFiles, zip } from '../support/shapefile.ts'
import { collection, feature, line } from '../support/shapes.ts'

const fault = (name: string) => readFileSync(`test/fixtures/faults/${name}`)
const point = (x: number) => ({ type: 'Point', coordinates: [x, 2] })

describe('JSON that holds features', () => {
  it("reads a uMap's layers, and not its centre", () => {
    const model = read(fault('backup.umap'))
    expect([toWkt(model), model.features[0].properties]).toEqual(['LINESTRING(3 45,4 46)', { name: 'Ridge' }])
    expect(model.warnings).toEqual([expect.stringMatching(/centre/)])
  })

  it('names the layer of each feature, in groups too, and reports one that is only a link', () => {
    const layers = [
      { ...collection([feature(point(1), {})]), _umap_options: { name: 'Huts' } },
      {
        properties: { name: 'Group' },
        layers: [{ ...collection([feature(point(2), {})]), properties: { name: 'Inns' } }],
      },
      { ...collection([]), _umap_options: { name: 'Live', remoteData: { url: 'https://example.com' } } },
    ]
    const map = { type: 'umap', geometry: point(9), layers }
    for (const { features, warnings } of [read(map), read(JSON.stringify(map))]) {
      expect(features.map(({ properties }) => properties?.layer)).toEqual(['Huts', 'Inns'])
      expect(warnings[0]).toMatch(/"Live" only links/)
    }
  })

  const held = collection([feature(point(2), {}), feature(point(3), {})])
  it.each([
    [{ name: 'Park', geometry: point(1), parts: { data: held } }, '1,2,3'],
    [{ type: 'site', geom: point(1), children: held.features }, '1,2,3'],
    [{ geometry: point(1), features: held.features }, '1,2,3'],
    [{ status: 'ok', result: held }, '2,3'],
  ])('reads all of %j', (json, xs) => {
    const model = read(JSON.stringify(json))
    expect(
      toGeoJson(model)
        .features.map(({ geometry }) => geometry.coordinates[0])
        .join(),
    ).toBe(xs)
    expect(model.warnings).toEqual([expect.stringMatching(/features inside/)])
  })

  it.each([
    { ...feature(point(1), {}), others: held },
    { ...collection([feature(point(1), {})]), others: [held] },
    { geom: point(1), others: [{ place: point(2) }] },
  ])('warns of the geometry that %j keeps as data', (json) => {
    expect(read(JSON.stringify(json)).warnings).toEqual([
      expect.stringMatching(/geometry in "others" was kept as data/),
    ])
  })
})

describe('a .prj', () => {
  const lngLatOf = (input) => [...read(input, { toSrid: 4326 }).xy].map((value) => Number(value.toFixed(5)))
  const WEB_MERCATOR =
    'PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],' +
    'PROJECTION["Mercator_Auxiliary_Sphere"],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Auxiliary_Sphere_Type",0.0],UNIT["Meter",1.0],AUTHORITY["EPSG","3857"]]'
  const shapefile = (prj: string) => zip(named('a', { ...shapeFiles(1, [[[[1113194.908, 6446275.841]]]]), prj }))

  it('counts every parameter, whatever its name', () => {
    expect(lngLatOf(fault('mercator-false-easting.zip'))).toEqual([5.50842, 50])
    expect([read(shapefile(WEB_MERCATOR)).srid, lngLatOf(shapefile(WEB_MERCATOR))]).toEqual([3857, [10, 50]])
    expect(lngLatOf(shapefile(WEB_MERCATOR.replace('Meridian",0.0', 'Meridian",150')))).toEqual([160, 50])
    expect(lngLatOf(shapefile(WEB_MERCATOR.replace('"Meter",1.0', '"Foot",0.3048')))[0]).toBe(3.048)
  })

  it('may be in Robinson', () => expect(lngLatOf(fault('robinson.zip'))).toEqual([30, 50]))

  it.each([
    [
      'Winkel_Tripel',
      WEB_MERCATOR.replace('Mercator_Auxiliary_Sphere"],P', 'Winkel_Tripel"],P').replace(/,AUTH.*/, ']'),
    ],
    ['Mercator_Auxiliary_Sphere', WEB_MERCATOR.replace('Type",0.0', 'Type",2.0')],
  ])('is named, with its projection, if that is not known: %s', (method, prj) => {
    const model = read(shapefile(prj))
    expect(toWkt(model)).toBe('POINT(1113194.908 6446275.841)')
    expect(refusal(() => write(model, 'kml'))).toMatchObject({
      code: 'not-geographic',
      message: expect.stringMatching(`"WGS_1984_Web.*\\.prj.*"${method}"`),
    })
  })
})

describe('code pages', () => {
  const textOf = (model) => Object.values(model.features[0].properties)[0]
  const shapefile = (bytes: number[] | string, cpg?: string, driver = 0) =>
    zip(
      named('a', {
        ...cardiff(),
        dbf: dbfFile([['NAME', 'C', 20]], [[Buffer.from(bytes as string)]], driver),
        ...(cpg && { cpg }),
      }),
    )

  it.each([
    ['cp852.zip', 'Łódź', []],
    ['cpg-spelling.zip', '臺南', []],
    ['cst.zip', 'Győr', []],
    ['wrong-cpg.zip', 'Río Álamo', [expect.stringMatching(/said to be windows-1252, but is UTF-8/)]],
  ])('reads %s', (name, text, warnings) => {
    const model = read(fault(name))
    expect([textOf(model), model.warnings]).toEqual([text, warnings])
  })

  it.each([
    ['KOI8R', [0xed, 0xc9, 0xd2], 'Мир'],
    ['eucJP', [0xcb, 0xcc], '北'],
    ['ANSI 1251', [0xcc, 0xe8, 0xf0], 'Мир'],
    ['OEM 857', [0xa6, 0x98], 'Ğİ'],
    ['885915', [0xa4], '€'],
    ['28592', [0xf5], 'ő'],
    ['IBM737', [0x80], 'Α'],
    ['LDID/36', [0x84], 'ã'],
    ['CP949', [0x8c, 0x63, 0x41, 0xb0, 0xa1], '똠A가'],
    ['866', [0xe0, 0xa0, 0xa4], 'рад'],
  ])('knows %s, in a .cpg and as an option', (cpg, bytes, text) => {
    expect(read(shapefile(bytes, cpg))).toMatchObject({ features: [{ properties: { NAME: text } }], warnings: [] })
    if (cpg.startsWith('LDID')) return
    expect(textOf(read(shapefile(bytes, 'UTF-8'), { encoding: cpg }))).toBe(text)
    expect(textOf(read(Buffer.from([...Buffer.from('lat,lon,name\n1,2,'), ...bytes]), { encoding: cpg }))).toBe(text)
  })

  it('finds UTF-8 under any code page, unless the option says otherwise', () => {
    expect(textOf(read(shapefile('北京', 'GBK')))).toBe('北京')
    expect(textOf(read(shapefile('Москва', undefined, 201)))).toBe('Москва')
    expect(textOf(read(shapefile('é', '1252'), { encoding: 'cp1252' }))).toBe('Ã©')
  })

  it('warns of bytes that mean nothing in the code page', () => {
    expect(read(shapefile([0x81, 0x20, 0x41], 'SJIS')).warnings).toEqual([
      expect.stringMatching(/not known in shift_jis/),
    ])
  })
})

describe('an archive in an archive', () => {
  const inner = zip({ 'roads.wkt': 'LINESTRING(1 2,3 4)' })

  it('is read', () => expect(toWkt(read(fault('zip-of-zip.zip')))).toMatch(/^LINESTRING/))

  it.each([
    { 'roads.zip': inner, 'readme.txt': 'POINT(1 2)', 'notes.txt': 'Roads of the county.' },
    { 'roads.zip': inner, 'codes.csv': 'code,meaning\n1,Motorway\n2,Lane', 'about.json': '{"year":2020}' },
    { 'data/all.zip': zip({ 'roads.zip': inner }) },
    { 'roads.wkt.gz': gzipSync('LINESTRING(1 2,3 4)') },
  ])('is not passed over for what lies beside it: %#', (files) => {
    expect(toWkt(read(zip(files)))).toBe('LINESTRING(1 2,3 4)')
  })

  it('gives way to a file with geometry, with a warning, and can be chosen', () => {
    const input = zip({ 'roads.zip': inner, 'towns.csv': 'lat,lon\n2,1' })
    expect([toWkt(read(input)), read(input).warnings]).toEqual(['POINT(1 2)', [expect.stringMatching(/"roads"/)]])
    expect(toWkt(read(input, { layer: 'roads' }))).toBe('LINESTRING(1 2,3 4)')
  })

  it('has layers of its own', () => {
    const input = zip({ 'all.zip': zip({ 'a.wkt': 'POINT(1 2)', 'b.wkt': 'POINT(3 4)' }) })
    expect(refusal(() => read(input)).message).toMatch(/"a", "b"/)
    for (const layer of ['b', 'all/b']) expect(toWkt(read(input, { layer }))).toBe('POINT(3 4)')
  })

  it('stays within the limits', () => {
    const nested = (depth: number) => (depth === 0 ? inner : zip({ 'a.zip': nested(depth - 1) }))
    expect(refusal(() => read(nested(4))).code).toBe('too-deep')
    const padded = zip({ 'a.zip': zip({ 'a.wkt': `POINT(1 2)${' '.repeat(6000)}` }, 0) })
    expect(refusal(() => read(padded, { maxBytes: 10_000 })).code).toBe('too-large')
  })
})

describe('times and heights', () => {
  const timesIn = (input) => toGeoJson(input).features[0].properties.coordinateProperties.times

  it("of a table's points go to GPX and KML", () => {
    const log = 'Timestamp,latitude,longitude,Altitude (m)\n2021-03-01 10:00:00,46,7,1200\n'
    expect(write(log, 'gpx')).toContain('<wpt lat="46" lon="7"><ele>1200</ele><time>2021-03-01T10:00:00Z</time></wpt>')
    expect(warningsOf(log, 'gpx')).toBe('')
    expect(write(log, 'kml')).toContain('<TimeStamp><when>2021-03-01T10:00:00Z</when></TimeStamp>')
  })

  it('are not guessed from other properties', () => {
    const tree = 'lat,lon,height,altitude,date\n46,7,12,high,May\n'
    expect(write(tree, 'gpx')).toContain('<wpt lat="46" lon="7"/>')
    expect(warningsOf(tree, 'gpx')).toMatch(/"height", "altitude", "date"/)
  })

  it.each([1700000000000, 'noon'])('leave %j out of the <time> of GPX', (time) => {
    const quake = feature({ type: 'Point', coordinates: [7, 46] }, { time })
    expect(write(quake, 'gpx')).toContain('<wpt lat="46" lon="7"/>')
    expect(warningsOf(quake, 'gpx')).toBe('GPX has no place for the properties "time".')
  })

  it('of a track make a gx:Track', () => {
    const kml = write(fault('timed.gpx'), 'kml')
    expect(kml).toMatch(/xmlns:gx=.*<gx:Track><when>2021-03-01T10:00:00Z<\/when>.*<gx:coord>7 46<\/gx:coord>/s)
    expect([timesIn(kml), warningsOf(fault('timed.gpx'), 'kml')]).toEqual([timesIn(fault('timed.gpx')), ''])
  })

  it("do so from GeoJSON's property too, with heights and several lines", () => {
    const coordinates = [0, 1].map((at) => [
      [at, 1, 10],
      [at, 2, 20],
    ])
    const times = [1, 2].map((hour) => [0, 1].map((minute) => `2021-03-01T0${hour}:0${minute}:00Z`))
    const track = feature({ ...line([]), type: 'MultiLineString', coordinates }, { coordinateProperties: { times } })
    expect(toGeoJson(write(track, 'kml')).features).toEqual([track])
  })
})
