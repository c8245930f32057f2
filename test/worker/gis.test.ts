import { expect, it } from 'vitest'
import { call, json, problemOf, store, text } from '../support/call-worker.ts'
import { cardiff, dbfFile, named, zip } from '../support/shapefile.ts'

const dbf = dbfFile([['NAME', 'C', 4]], [[Uint8Array.of(0x95, 0x5c)]])
const layers = () => zip({ ...named('wards', { ...cardiff(), dbf, cpg: '932' }), ...named('roads', cardiff()) })

it('maps a zipped shapefile as it does the same shape in degrees', async () => {
  const geoJson = await text('/v1/convert?to=geojson&toSrid=4326&layer=wards', { body: layers() })
  expect(geoJson).toMatch(/"NAME":"表".*\[-3\.18\d+,51\.47\d+\]/)
  const [projected, plain] = [
    await json('/v1/url?layer=wards', { body: layers() }),
    await json('/v1/url', { body: geoJson }),
  ]
  expect([projected.url, projected.warnings]).toEqual([plain.url, [expect.stringContaining('SRID 27700')]])
})

it('stores one with its layer, and asks for a layer if there is none', async () => {
  expect(await text(`/v1/convert?to=ewkt&shape=${await store(layers(), '?layer=roads')}`)).toMatch(
    /^SRID=27700;POLYGON/,
  )
  expect(await problemOf(await call('/v1/url', { body: layers() }))).toMatchObject({
    status: 422,
    code: 'ambiguous-input',
  })
})

it('takes srid and toSrid together', async () => {
  expect(await text('/v1/convert?to=wkt&digits=2&srid=27700&toSrid=4326&geometry=POINT(318000+176000)')).toBe(
    'POINT(-3.18 51.48)',
  )
})
