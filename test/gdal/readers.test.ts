// What GDAL writes must be read back as it went in.
import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { staticMapUrl, write } from '../../src/index.ts'
import { toGeoJson } from '../support/convert.ts'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { geometryOfType, TYPES, workspace } from '../support/gdal.ts'
import { seeded, times } from '../support/random.ts'
import { cardiff, dbfFile, named, shapeFiles, zip } from '../support/shapefile.ts'
import { collection, feature } from '../support/shapes.ts'

const contentsOf = (input) =>
  toGeoJson(input, { winding: 'ccw' }).features.map(({ geometry, properties }) => ({ geometry, properties }))

it.each(
  TYPES.flatMap(
    (type) =>
      [
        [type, false],
        [type, true],
      ] as const,
  ),
)('reads a shapefile of %s, heights %s', (type, hasZ) => {
  const random = seeded(type.length)
  const features = times(8, (at) =>
    feature(at === 3 ? null : geometryOfType(random, type, hasZ), {
      name: at === 2 ? null : `Tórshavn ${at}`,
      count: -at,
      share: at + 0.25,
      day: `2024-03-0${at + 1}`,
    }),
  )
  const { run, path } = workspace({ 'in.json': JSON.stringify(collection(features)) })
  run('ogr2ogr -lco ENCODING=UTF-8 out.shp.zip in.json')
  const model = read(readFileSync(path('out.shp.zip')))
  expect(contentsOf(model)).toEqual(contentsOf(collection(features)))
  // GDAL does not wind the rings of a polygon that has heights.
  const warnings = hasZ && type.endsWith('Polygon') ? [expect.stringMatching(/as holes/)] : []
  expect([model.srid, model.warnings]).toEqual([4326, warnings])
})

it.each([
  ['UTF-8', 'Мир 北'],
  ['CP1251', 'Мир'],
  ['ISO-8859-2', 'Łódź'],
  ['CP932', '表ソ北海道'],
  ['CP850', 'Tórshavn Ø'],
  ['LDID/201', 'Мир'],
  ['LDID/77', '北京'],
])('reads attributes in %s', (encoding, name) => {
  const { run, path } = workspace({
    'in.json': JSON.stringify(feature({ type: 'Point', coordinates: [1, 2] }, { name })),
  })
  run(`ogr2ogr -lco ENCODING=${encoding} out.shp.zip in.json`)
  expect(read(readFileSync(path('out.shp.zip')))).toMatchObject({ features: [{ properties: { name } }], warnings: [] })
})

it('reads a KMZ whose layers are files of their own', () => {
  const { run, path } = workspace({ 'in.json': sample() })
  run('ogr2ogr -f LIBKML out.kmz in.json')
  const model = read(readFileSync(path('out.kmz')))
  expect([model.xy.length, model.warnings.join()]).toEqual([
    read(sample()).xy.length,
    expect.not.stringMatching(/network|zip/),
  ])
})

it("reads the tests' own shapefiles as GDAL does", () => {
  const [theirs] = workspace(named('a', cardiff())).features('a.shp')
  expect(theirs).toMatchObject({
    properties: { NAME: 'Caerdydd' },
    geometry: { coordinates: [expect.arrayContaining([[318000, 177000]])] },
  })
})

function expectSameMap(geoJson: string | Uint8Array, srid: number) {
  const { run, path } = workspace({ 'in.json': geoJson })
  run(`ogr2ogr -t_srs EPSG:${srid} out.shp.zip in.json`)
  const model = read(readFileSync(path('out.shp.zip')))
  expect(model.srid).toBe(srid)
  expect(staticMapUrl(model).url).toBe(staticMapUrl(geoJson).url)
}

it.each([27700, 32630, 3035])('gives the same map of Shetland from a shapefile in EPSG:%i', (srid) => {
  expectSameMap(sample(), srid)
})

it.skipIf(!hasCorpus)('gives the same map of Wales from a shapefile in the British grid', () => {
  expectSameMap(corpusFile('shapes/wales.geojson'), 27700)
})

const byId = (features) => features.map(({ id, geometry, properties }) => ({ id, geometry, properties }))

it.each([512, 4096, 65536])('reads a GeoPackage with pages of %i bytes as GDAL does', (pageSize) => {
  const random = seeded(pageSize)
  const features = times(3000, (at) =>
    feature(at === 3 ? null : geometryOfType(random, TYPES[at % TYPES.length], true), {
      'a "name", (quoted)': at === 2 ? null : `Tórshavn ${'北'.repeat(at % 500 === 1 ? 40_000 : at % 200)}`,
      count: (-3) ** (at % 33),
      share: at / 4,
      open: at % 2 === 0,
      day: `2024-03-0${(at % 9) + 1}`,
    }),
  )
  const { run, path, features: theirs } = workspace({ 'in.json': JSON.stringify(collection(features)) })
  run('ogr2ogr -nln places out.gpkg in.json')
  const changes = `DELETE FROM places WHERE fid % 7 = 0; ALTER TABLE places ADD COLUMN note TEXT DEFAULT 'it''s, new';`
  run('sqlite3 out.gpkg', `PRAGMA page_size = ${pageSize}; VACUUM; ${changes}`)
  const model = read(readFileSync(path('out.gpkg')))
  expect([model.srid, model.warnings]).toEqual([4326, []])
  expect(byId(toGeoJson(model).features)).toEqual(byId(theirs('out.gpkg -preserve_fid')))
})

it("takes a GeoPackage's own definition of a system, and names what it cannot read", () => {
  const { run, path } = workspace({
    'in.json': JSON.stringify({ type: 'Point', coordinates: [10, 50] }),
    'own.txt': '+proj=tmerc +lon_0=9.5 +x_0=123 +datum=WGS84',
    'curve.csv': 'WKT,a\n"CIRCULARSTRING(0 0,1 1,2 0)",1\n',
  })
  run('ogr2ogr -t_srs own.txt own.gpkg in.json')
  expect([...read(readFileSync(path('own.gpkg')), { toSrid: 4326 }).xy]).toEqual([
    expect.closeTo(10, 7),
    expect.closeTo(50, 7),
  ])
  run('ogr2ogr curve.gpkg curve.csv')
  expect(() => read(readFileSync(path('curve.gpkg')))).toThrow(/CIRCULARSTRING.*CONVERT_TO_LINEAR/)
  run('ogr2ogr -f SQLite plain.db in.json')
  expect(() => read(readFileSync(path('plain.db')))).toThrow(/no GeoPackage/)
})

it('decodes the text of every language driver as GDAL does', () => {
  const upperHalf = times(127, (at) => Uint8Array.of(0x41, 0x80 + at, 0x41))
  const wide = [19, 77, 78, 79, 120, 121, 122, 123]
  // GDAL has no table for 104 and 105, and no more than a guess for 87. Its Macintosh pages have names that iconv lacks.
  const drivers = times(256, Number).filter((driver) => ![...wide, 4, 87, 104, 105, 150, 151].includes(driver))
  const files = (driver: number) => ({
    ...shapeFiles(
      1,
      upperHalf.map(() => [[[1, 2]]]),
    ),
    dbf: dbfFile(
      [['A', 'C', 3]],
      upperHalf.map((bytes) => [bytes]),
      driver,
    ),
  })
  const { run } = workspace(Object.assign({}, ...drivers.map((driver) => named(`d${driver}`, files(driver)))))
  const layers = run('ogrinfo -al -mdd SHAPEFILE -geom=NO .').split('Layer name: d').slice(1)
  const known = layers.filter((text) => text.includes('ENCODING_FROM_LDID'))
  expect(known.length).toBeGreaterThan(40)
  for (const text of known) {
    const theirs = Array.from(text.matchAll(/^ {2}A \(String\) = (.*)$/gm), ([, value]) => value)
    const ours = read(zip(named('a', files(Number.parseInt(text, 10))))).features.map((each) => each.properties?.A)
    // It drops a byte that the code page leaves undefined.
    expect(ours.map((value, at) => (theirs[at] === 'AA' ? 'AA' : value))).toEqual(theirs)
  }
})

it('decodes every syllable of Korean as iconv encodes it', () => {
  const text = String.fromCharCode(...times(11_172, (at) => 0xac00 + at)).repeat(4)
  const { run, path } = workspace({ 'in.csv': `lat,lon,name\n1,2,${text}` })
  run('iconv -f UTF-8 -t CP949 -o out.csv in.csv')
  expect(read(readFileSync(path('out.csv')), { encoding: 'cp949' }).features[0].properties?.name).toBe(text)
})

it.each(['EPSG:6933', ...[54030, 54001, 54002, 54010, 54017, 54032].map((code) => `ESRI:${code}`)])(
  'brings a shapefile of the world back from %s',
  (system) => {
    const places = times(35 * 9, (at) => [((at % 9) - 4) * 40.1, (Math.floor(at / 9) - 17) * 4.99])
    const { run, path } = workspace({ 'in.json': JSON.stringify({ type: 'MultiPoint', coordinates: places }) })
    run(`ogr2ogr -t_srs ${system} out.shp.zip in.json`)
    const { xy } = read(readFileSync(path('out.shp.zip')), { toSrid: 4326 })
    expect(Math.max(...places.flat().map((value, at) => Math.abs(value - xy[at])))).toBeLessThan(5e-5)
  },
)

it('writes a track whose times and heights GDAL finds in KML', () => {
  const point = (at: number) =>
    `<trkpt lat="4${at}" lon="7"><ele>${at}</ele><time>2021-03-01T10:0${at}:00Z</time></trkpt>`
  const kml = write(`<gpx><trk><trkseg>${times(2, point).join('')}</trkseg></trk></gpx>`, 'kml')
  const [{ geometry, properties }] = workspace({ 'a.kml': kml }).features('a.kml')
  expect(geometry.coordinates.flat()).toEqual([7, 40, 0, 7, 41, 1])
  expect(JSON.stringify(properties)).toMatch(/10:00:00.*10:01:00/)
})

it('sends a GeoPackage that is too much for a Worker to the command', () => {
  const { run, path } = workspace({ 'in.json': JSON.stringify({ type: 'Point', coordinates: [10, 50] }) })
  run('ogr2ogr -lco SPATIAL_INDEX=NO -nln a out.gpkg in.json')
  run('sqlite3 out.gpkg', 'ALTER TABLE a ADD COLUMN photo BLOB; UPDATE a SET photo = zeroblob(18000000)')
  const file = readFileSync(path('out.gpkg'))
  expect(() => read(file)).toThrow(/bytes in one row.*command/)
  expect(read(file, { maxBytes: 5e7 }).warnings).toEqual(['Left out the binary values of "photo".'])
})
