import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { toGeoJson, toWkt, utf8, warningsOf } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'
import { cardiff } from '../support/shapefile.ts'
import { collection, feature, line, polygon, square } from '../support/shapes.ts'

const source = collection([
  feature(
    line([
      [1.5, 2],
      [3, 4],
    ]),
    { name: 'Café – Tórshavn' },
  ),
  feature(
    line([
      [5, 6],
      [7, 8],
    ]),
    { name: 'B' },
  ),
])
const utf16 = (text: string) => Buffer.from(text, 'utf16le')

const SAVED_AS: Record<string, (text: string) => Uint8Array> = {
  'UTF-8 with a mark': (text) => utf8(`\ufeff${text}`),
  'UTF-16 from PowerShell': (text) => utf16(`\ufeff${text}`),
  'UTF-16 with no mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('–', '\x96'), 'latin1'),
  CRLF: (text) => utf8(text.replace(/\r?\n/g, '\r\n')),
  'blank lines around it': (text) => utf8(`\n\n${text}\n\n`),
  gzip: (text) => gzipSync(text),
  'gzip in two members': (text) => Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
}

describe.each([
  'wkt',
  'ewkb',
  'geojson',
  'esri',
  'kml',
  'gpx',
  'csv',
  'tsv',
  'polyline',
  'flexpolyline',
  'geojson-polyline',
] as const)('%s', (format) => {
  it.each(Object.keys(SAVED_AS))('reads the same as %s', (how) => {
    const text = write(source, format)
    expect(toGeoJson(SAVED_AS[how](text))).toEqual(toGeoJson(text, { from: format }))
  })
})

describe('text encodings', () => {
  const cyrillic = (before: string, after: string) =>
    Buffer.concat([utf8(before), Uint8Array.of(0xcc, 0xe8, 0xf0), utf8(after)])

  it('says when it guesses, and takes the option or a declaration instead', () => {
    const csv = cyrillic('name,lat,lon\n', ',1,2')
    expect(warningsOf(csv)).toContain('Windows-1252')
    expect(read(csv, { encoding: 'windows-1251' }).features[0].properties).toEqual({ name: 'Мир' })
    const gpx = cyrillic(
      '<?xml version="1.0" encoding="windows-1251"?><gpx><wpt lat="1" lon="2"><name>',
      '</name></wpt></gpx>',
    )
    expect(read(gpx).features[0].properties).toEqual({ name: 'Мир' })
  })

  it('lets one stray byte spoil only itself', () => {
    const csv = Buffer.concat([utf8('name,lat,lon\nÅåé'), Uint8Array.of(0xeb), utf8(',1,2')])
    expect(read(csv).features[0].properties).toEqual({ name: 'Ååé\ufffd' })
  })
})

describe('what cannot be read is named', () => {
  it.each([
    [utf8('PK\x03\x04....'), /zip archive.*zetland\/gis/],
    [Uint8Array.of(0, 0, 0x27, 0x0a, 0, 0), /shapefile.*zetland\/gis.*ogr2ogr/],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), /workbook.*CSV/],
    ['{"type":"Topology","arcs":[]}', /TopoJSON.*zetland\/gis/],
    ['<TrainingCenterDatabase/>', /TCX.*zetland\/gis/],
    [cardiff().dbf, /\.dbf.*Zip it/],
    [cardiff().prj, /\.prj.*Zip it/],
    ['<!DOCTYPE html><html><body>', /HTML page/],
    ['<osm version="0.6"/>', /"osm"/],
    [' \r\n', /empty/],
    ['Dear team, see attached.', /no format known/],
    [gzipSync('POINT(1 2)').subarray(0, -6), /gzip.*cut short/],
    [gzipSync('POINT(1 2)', { level: 0 }).map((byte) => (byte === 0x31 ? 0x37 : byte)), /gzip.*damaged/],
    [42, /text, bytes or a GeoJSON object/],
  ])('%#: %s', (input, cause) => {
    expect(refusal(() => read(input as never)).message).toMatch(cause)
  })
})

describe('limits', () => {
  it.each([
    ['bytes', () => new Uint8Array(25 * 1024 * 1024 + 1), 'too-large'],
    ['unzipped bytes', () => gzipSync(new Uint8Array(80e6), { level: 1 }), 'too-large'],
    ['points of WKT', () => `LINESTRING(${'1 2,'.repeat(1e6)}1 2)`, 'too-many-points'],
    ['points of a polyline', () => '??'.repeat(1e6 + 1), 'too-many-points'],
    ['empty parts', () => `{"type":"MultiPolygon","coordinates":[${'[],'.repeat(1e6)}[]]}`, 'too-many-points'],
    ['features of WKT', () => 'POINT(1 2)\n'.repeat(100_001), 'too-many-features'],
    ['features of JSON', () => `{"features":[${'{},'.repeat(100_000)}{}]}`, 'too-many-features'],
    ['rows', () => `id,lat,lon\n${'1,1,2\n'.repeat(100_001)}`, 'too-many-features'],
    ['property values', () => `{"type":"Feature","properties":{"a":[${'{},'.repeat(1e6)}0]}}`, 'too-large'],
    ['cells in a row', () => `lat,lon\n1,2\n${','.repeat(1e7)}`, 'too-large'],
    ['nested WKT', () => 'GEOMETRYCOLLECTION('.repeat(65), 'too-deep'],
    ['nested WKB', () => '010700000001000000'.repeat(65), 'too-deep'],
    ['nested JSON', () => `{"type":"Feature","properties":${'['.repeat(1e5)}`, 'too-deep'],
    ['nested XML', () => `<kml>${'<Folder>'.repeat(64)}`, 'too-deep'],
  ])('refuses too many %s', (_, make, code) => {
    expect(refusal(() => read(make())).code).toBe(code)
  })

  it('takes input right up to them', () => {
    expect(read(`LINESTRING(${'1 2,'.repeat(1e6 - 1)}1 2)`).xy.length).toBe(2e6)
    expect(read(write('POINT(1 2)\n'.repeat(100_000), 'geojson')).features.length).toBe(100_000)
  })
})

describe('input that would make a careless search take for ever', () => {
  it.each([
    ['percent signs', `${'%aa'.repeat(160)}!`],
    ['a long word', `${'B'.repeat(400)}"x`],
    [
      'coordinates in tiny pieces',
      `<kml><Point><coordinates>${'1<!---->'.repeat(300_000)}</coordinates></Point></kml>`,
    ],
  ])('is refused: %s', (_, text) => {
    expect(refusal(() => read(text)).code).toMatch(/unknown-format|syntax-error/)
  })
})

describe('output options', () => {
  it('winds shells one way and holes the other', () => {
    const shape = polygon(square(0, 0, 9), square(1, 1, 1))
    expect(toGeoJson(shape, { winding: 'ccw' }).coordinates).toEqual([square(0, 0, 9), square(1, 1, 1).reverse()])
    expect(toGeoJson(shape, { winding: 'cw' }).coordinates).toEqual([square(0, 0, 9).reverse(), square(1, 1, 1)])
    expect(toWkt('POLYGON Z((0 0 1,0 1 2,1 1 3,0 0 1))', { winding: 'ccw' })).toBe(
      'POLYGON Z ((0 0 1,1 1 3,0 1 2,0 0 1))',
    )
  })

  it.each(['wkt', 'wkb', 'geojson', 'esri', 'kml', 'gpx', 'csv', 'flexpolyline'] as const)(
    'rounds %s to digits',
    (format) => {
      expect(toWkt(write('POINT(1.23456 -0.0001)', format, { digits: 2 }), { from: format })).toBe('POINT(1.23 0)')
    },
  )

  it('warns of everything that the target cannot hold', () => {
    const rich = { ...feature({ type: 'Point', coordinates: [1, 2, 3] }, { a: 1 }), id: 1, title: 't' }
    expect(warningsOf(rich, 'polyline')).toBe(
      'Left out what polyline cannot hold: ids, properties, foreign members, heights (Z).',
    )
  })
})
