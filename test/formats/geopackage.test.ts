// test/fixtures/two-layers.gpkg is from ogr2ogr, with pages of 512 bytes. test/gdal tries many more.
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { unlessRefused } from '../../src/errors.ts'
import { read } from '../../src/gis.ts'
import { read as readPlain } from '../../src/index.ts'
import { toGeoJson, toWkt } from '../support/convert.ts'
import { seeded } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { zip } from '../support/shapefile.ts'

const file = readFileSync('test/fixtures/two-layers.gpkg')

it.each([
  ['bare', file],
  ['zipped', zip({ 'wales.gpkg': file, 'readme.txt': 'Towns and paths' })],
  ['gzipped', gzipSync(file)],
])('reads a layer, with its properties and coordinate system: %s', (_, input) => {
  const model = read(input, { layer: 'towns' })
  expect([model.srid, model.warnings]).toEqual([27700, []])
  expect(toGeoJson(model, { toSrid: 4326, digits: 6 }).features).toEqual([
    {
      type: 'Feature',
      id: 1,
      properties: { name: 'Caerdydd â', count: -3, share: 0.5, open: true, tags: { a: [1] } },
      geometry: { type: 'Point', coordinates: [-3.18, 51.48] },
    },
    {
      type: 'Feature',
      id: 2,
      properties: { name: null, count: 70000, share: 2, open: false, tags: null },
      geometry: null,
    },
  ])
  expect(toWkt(read(input, { layer: 'paths' }))).toBe('LINESTRING Z (3 45 10,4 46 20)')
  expect(refusal(() => read(input)).message).toMatch(/GeoPackage has 2 layers: "towns", "paths"/)
})

it('says how to choose among the layers of several', () => {
  const input = zip({ 'a.gpkg': file, 'b.gpkg': file })
  expect(refusal(() => read(input, { layer: 'b' })).message).toMatch(/Pass one as layer=b\/NAME/)
  expect(read(input, { layer: 'b/paths' }).features).toHaveLength(1)
})

it('is left to zetland/gis', () => {
  expect(refusal(() => readPlain(file)).message).toMatch(/GeoPackage.*zetland\/gis/)
})

it('refuses one that is cut short, and survives any damage', () => {
  expect(refusal(() => read(file.subarray(0, 4096), { layer: 'towns' })).message).toMatch(/damaged or cut short/)
  const random = seeded(3)
  let refused = 0
  for (let round = 0; round < 600; round++) {
    const bytes = Uint8Array.from(file)
    for (let left = 20; left > 0; left--) bytes[Math.floor(random.between(16, bytes.length))] = random.between(0, 256)
    if (!unlessRefused(() => read(bytes, { layer: 'towns' }))) refused++
  }
  expect(refused).toBeGreaterThan(50)
})
