// What GDAL writes must be read back as it went in.
import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { staticMapUrl } from '../../src/index.ts'
import { toGeoJson } from '../support/convert.ts'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { geometryOfType, TYPES, workspace } from '../support/gdal.ts'
import { seeded, times } from '../support/random.ts'
import { cardiff, named } from '../support/shapefile.ts'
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
