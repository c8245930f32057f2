import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { feature as toFeatures } from 'topojson-client'
import { topology } from 'topojson-server'
import { describe, expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { toGeoJson, toWkt, utf8 } from '../support/convert.ts'
import { quirk, TCX } from '../support/fixtures.ts'
import { seeded, times } from '../support/random.ts'
import { randomGeometry } from '../support/random-geometry.ts'
import { refusal } from '../support/refusal.ts'
import { cardiff, dbfFile, named, shapeFiles, zip } from '../support/shapefile.ts'
import { collection, feature, square } from '../support/shapes.ts'

const TRIANGLE = 'POLYGON((318000 176000,318000 177000,319000 177000,318000 176000))'
const points = (count: number) =>
  shapeFiles(
    1,
    times(count, (x) => [[[x, 0]]]),
  )
const shapefile = (files: object, options = {}) => read(zip(named('a', { ...cardiff(), ...files })), options)
const propertiesOf = ({ features }) => features.map(({ properties }) => properties)

/** With a field of its last directory entry changed. */
function forged(archive: Uint8Array, at: number, ...bytes: number[]) {
  const copy = Buffer.from(archive)
  copy.set(bytes, copy.lastIndexOf('PK\x01\x02', -1, 'latin1') + at)
  return copy
}

describe('shapefiles', () => {
  it('reads shapes, attributes and the system, from a folder and past what a Mac adds', () => {
    const files = {
      ...named('data/Wards', cardiff()),
      '__MACOSX/data/._Wards.shp': 'x',
      'data/Wards.shp.xml': '<m/>',
      'readme.txt': 'Hello',
    }
    for (const input of [zip(files), zip(files, 0), gzipSync(zip(files))]) {
      const model = read(input)
      expect([toWkt(model), propertiesOf(model), model.srid, model.warnings]).toEqual([
        TRIANGLE,
        [{ NAME: 'Caerdydd' }],
        27700,
        [],
      ])
    }
  })

  it('says what a bare .shp lacks', () => {
    expect(read(cardiff().shp).warnings).toEqual([
      expect.stringMatching(/\.prj.*srid=/),
      expect.stringMatching(/\.dbf/),
    ])
    expect(read(cardiff().shp, { srid: 27700 })).toMatchObject({
      srid: 27700,
      warnings: [expect.stringMatching(/\.dbf/)],
    })
  })

  it.each([
    [11, [[[1, 2, 3, 4]]], 'POINT ZM (1 2 3 4)'],
    [21, [[[1, 2, -1e39]]], 'POINT(1 2)'],
    [
      18,
      [
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
      ],
      'MULTIPOINT Z ((1 2 3),(4 5 6))',
    ],
    [
      23,
      [
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        [
          [7, 8, 9],
          [1, 1, 1],
        ],
      ],
      'MULTILINESTRING M ((1 2 3,4 5 6),(7 8 9,1 1 1))',
    ],
    [5, [square(1, 1, 1), square(0, 0, 3).reverse()], 'POLYGON((0 0,0 3,3 3,3 0,0 0),(1 1,2 1,2 2,1 2,1 1))'],
  ])('reads type %i', (type, shape, wkt) => {
    expect(toWkt(read(shapeFiles(type, [shape]).shp))).toBe(wkt)
  })

  it('keeps rows with their shapes, past null, bad and deleted records', () => {
    const dbf = dbfFile(
      [['N', 'N', 1]],
      times(4, (at) => [String(at)]),
    )
    dbf[dbf.length - 4] = 0x2a
    const model = shapefile({ ...shapeFiles(1, [null, [[[Number.NaN, 0]]], [[[2, 0]]], [[[3, 0]]]]), dbf })
    expect([propertiesOf(model), [...model.xy]]).toEqual([
      [{ N: 0 }, { N: 1 }, { N: 3 }],
      [3, 0],
    ])
    expect(model.warnings).toEqual([expect.stringMatching(/Record 2 of/), expect.stringMatching(/1 record.*deleted/)])
  })

  it('follows the index, and says if the rows and shapes differ in number', () => {
    const { shp, shx } = points(2)
    const model = shapefile({
      shp,
      shx: Buffer.concat([shx.subarray(0, 100), shx.subarray(108), shx.subarray(100, 108)]),
    })
    expect([[...model.xy], model.warnings]).toEqual([[1, 0, 0, 0], [expect.stringMatching(/2 shapes.*1 row/)]])
  })

  it('refuses an index that has it read one record again and again', () => {
    const { shp, shx } = shapeFiles(
      5,
      times(9, () => [square(0, 0, 1)]),
    )
    const first = shx.subarray(100, 108)
    const input = { shp: shp.subarray(0, 300), shx: Buffer.concat([shx.subarray(0, 100), ...times(9, () => first)]) }
    expect(refusal(() => shapefile(input)).message).toMatch(/overlap/)
  })

  it('gives each attribute its type', () => {
    const fields = [
      ['T', 'C', 4],
      ['N', 'N', 20],
      ['D', 'D', 8],
      ['L', 'L', 1],
      ['M', 'M', 10],
    ]
    const rows = [
      ['007', '  -1.50', '20240305', 'T', '1'],
      ['', '****', '00000000', '?', ''],
      ['a', '9007199254740993', '', 'n', ''],
    ]
    const model = shapefile({ ...points(3), dbf: dbfFile(fields as never, rows) })
    expect(propertiesOf(model)).toEqual([
      { T: '007', N: -1.5, D: '2024-03-05', L: true },
      { T: null, N: null, D: null, L: null },
      { T: 'a', N: '9007199254740993', D: null, L: false },
    ])
    expect(model.warnings.join()).toMatch(/Left out.*"M".*"N" as text/)
  })

  it.each([
    [{ cpg: 'ANSI 1251\r\n' }, 0, [0xcc, 0xe8, 0xf0], 'Мир'],
    [{ cpg: '88592' }, 0, [0xa3], 'Ł'],
    [{ cpg: '1252' }, 201, [0x80], '€'],
    [{ cpg: 'OEM 850' }, 0, [0x9d], 'Ø'],
    [{}, 19, [0x95, 0x5c], '表'],
    [{}, 3, [0xc3, 0xa9], 'é'],
    [{ cpg: 'UTF-8' }, 0, [0xcc, 0xe8, 0xf0], 'Мир', { encoding: 'windows-1251' }],
  ])('decodes text by %j, or driver %i', (files, driver, bytes, text, options?) => {
    const model = shapefile({ ...files, dbf: dbfFile([['A', 'C', 9]], [[Uint8Array.from(bytes)]], driver) }, options)
    expect([propertiesOf(model), model.warnings]).toEqual([[{ A: text }], []])
  })

  it.each(['shp', 'dbf'])('refuses a .%s that is cut short', (part) => {
    expect(refusal(() => shapefile({ [part]: cardiff()[part].subarray(0, -5) })).message).toContain(
      `.${part} is damaged or cut short`,
    )
  })
})

describe('zip archives', () => {
  const layers = zip({
    ...named('2023/wards', cardiff()),
    ...named('2024/wards', points(2)),
    ...named('Sites', points(3)),
  })

  it('lists its layers, and reads the one that layer names', () => {
    expect(refusal(() => read(layers))).toMatchObject({
      code: 'ambiguous-input',
      message: expect.stringContaining('"2023/wards", "2024/wards", "Sites". Pass one as layer='),
    })
    expect(['2024/wards', 'sites', 'Sites.shp'].map((layer) => read(layers, { layer }).features.length)).toEqual([
      2, 3, 3,
    ])
    expect(['wards', 'roads'].map((layer) => refusal(() => read(layers, { layer })).code)).toEqual([
      'ambiguous-input',
      'feature-not-found',
    ])
  })

  it('reads any other format too, and names what it passed over', () => {
    const archive = zip({ 'a.geojson': '{"type":"Point","coordinates":[1,2]}', 'b.csv': 'lat,lon\n4,3' })
    expect([toWkt(read(archive)), read(archive).warnings.join()]).toEqual([
      'POINT(1 2)',
      expect.stringMatching(/Left out "b"/),
    ])
    expect(toWkt(read(archive, { layer: 'b' }))).toBe('POINT(3 4)')
  })

  it('reads a KMZ as its KML, with the documents in it that it links to', () => {
    const kml = quirk('kml-style.kml')
    expect(read(zip({ 'doc.kml': kml, 'files/icon.png': 'x' }))).toEqual(read(kml))
    const linking = (href: string) => `<kml><NetworkLink><Link><href>${href}</href></Link></NetworkLink></kml>`
    const linked = zip({ 'doc.kml': linking('in/a.kml'), 'in/a.kml': linking('../in/b.kml'), 'in/b.kml': kml })
    expect(read(linked)).toEqual(read(kml))
    expect(read(zip({ 'doc.kml': linking('doc.kml') })).features).toEqual([])
  })

  const plain = zip({ 'a.wkt': 'POINT(1 2)' }, 0)
  const padded = (megabytes: number) => Buffer.alloc(megabytes * 1024 * 1024, ' ')

  it.each([
    ['cut short', () => layers.subarray(0, -30), /damaged or cut short/],
    ['changed', () => plain.map((byte) => (byte === 0x31 ? 0x37 : byte)), /checksum/],
    ['encrypted', () => forged(plain, 8, 1), /encrypted/],
    ['compressed in another way', () => forged(plain, 10, 12), /method 12/],
    [
      'too large in all',
      () => forged(zip({ 'a.wkt': padded(1), 'b.dbf': '' }), 24, 1, 0, 0x80, 1),
      /larger than 25 MB/,
    ],
    ['larger than it says', () => forged(zip({ 'a.wkt': padded(26) }), 24, 9, 0, 0, 0), /larger than 25 MB/],
    ['empty', () => zip({}), /is empty/],
    ['without geometry', () => zip({ 'a.docx': 'x' }), /holds "a.docx"/],
    ['a workbook', () => zip({ 'content.xml': '' }), /workbook.*CSV/],
  ])('refuses one that is %s', (_, make, cause) => {
    expect(refusal(() => read(make())).message).toMatch(cause)
  })
})

describe('TopoJSON', () => {
  it.each([0, 1e4])('agrees with topojson-client at a quantization of %i', (quantization) => {
    const random = seeded(quantization)
    const geometries = [
      ...times(30, () => randomGeometry(random)),
      null,
      { type: 'GeometryCollection', geometries: [randomGeometry(random)] },
    ]
    const source = topology(
      { all: collection(geometries.map((geometry, id) => ({ ...feature(geometry, { n: id }), id }))) },
      quantization,
    )
    const expected = JSON.parse(JSON.stringify(toFeatures(source, source.objects.all)))
    for (const input of [source, JSON.stringify(source)]) expect(toGeoJson(read(input))).toEqual(expected)
  })

  it('lists its objects, and reads the one that layer names, zipped or not', () => {
    const world = readFileSync('node_modules/world-atlas/countries-110m.json')
    expect(refusal(() => read(world)).message).toMatch(/"countries", "land".*layer=/)
    const expected = toFeatures(JSON.parse(String(world)), 'countries')
    for (const input of [world, zip({ 'world.json': world })]) {
      expect([...read(input, { layer: 'countries' }).xy]).toEqual([...read(expected).xy])
    }
  })

  const withLines = (arcs: number[][], ...lines: number[][]) =>
    JSON.stringify({
      type: 'Topology',
      arcs: [arcs],
      objects: {
        a: { type: 'GeometryCollection', geometries: lines.map((each) => ({ type: 'LineString', arcs: each })) },
      },
    })

  it('loses only the feature that names an arc that is not there', () => {
    const model = read(
      withLines(
        [
          [1, 2],
          [3, 4],
        ],
        [0, 1],
        [-1],
      ),
    )
    expect([[...model.xy], model.warnings]).toEqual([[3, 4, 1, 2], [expect.stringMatching(/^Feature 0 .*found 1/)]])
  })

  it('counts an arc against the limit each time that it is used', () => {
    expect(
      refusal(() =>
        read(
          withLines(
            times(1002, (x) => [x, 0]),
            times(1000, () => 0),
          ),
        ),
      ).code,
    ).toBe('too-many-points')
  })
})

it('reads the activities, courses and course points of TCX', () => {
  const model = read(utf8(TCX))
  expect(toWkt(model).split('\n')).toEqual([
    'MULTILINESTRING Z ((1 50 10,2 50 20,3 50 30),(4 50 40,5 50 50))',
    'LINESTRING Z (6 50 60,7 50 70)',
    'POINT(6 50)',
  ])
  expect(propertiesOf(model)).toEqual([
    { type: 'Biking', time: '2024-03-05T10:00:00Z' },
    { name: 'Loop' },
    { name: 'Café', type: 'Food' },
  ])
  expect(toGeoJson(model).features[0].properties.coordinateProperties.times[1]).toEqual([
    '2024-03-05T10:04:00Z',
    '2024-03-05T10:05:00Z',
  ])
  expect(model.warnings).toEqual([
    expect.stringMatching(/Skipped a point.*line 4/),
    expect.stringMatching(/laps.*sensor readings/),
  ])
})
