import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { write } from '../../src/index.ts'
import { toGeoJson } from '../support/convert.ts'
import { workspace } from '../support/gdal.ts'
import { propertiesOf, tableFile } from '../support/tables.ts'

const POINTS = '-oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo KEEP_GEOM_COLUMNS=NO'
const geometriesOf = (features) => features.map(({ geometry }) => geometry)

it.each(['csv', 'tsv'] as const)(
  'GDAL finds the geometry in %s that is projected, or is all that there is',
  (format) => {
    for (const input of [tableFile('projected.geojson'), 'LINESTRING(1 2,3 4)\nPOINT(5 6)']) {
      const { features } = workspace({ [`a.${format}`]: write(input, format) })
      expect(geometriesOf(features(`a.${format}`))).toEqual(geometriesOf(toGeoJson(input).features))
    }
  },
)

it('reads a workbook that GDAL wrote as the CSV that it was made from', () => {
  const csv =
    'name,lat,lon,day,seen,pop\n"Café ""N"", <1>",60.123456789,-1.25,2024-02-29,2021-03-01T10:00:59,1682\nB,-3,2,1999-12-31,,-0.5\n'
  const { run, path } = workspace({ 'a.csv': csv })
  run('ogr2ogr -f XLSX a.xlsx a.csv -oo AUTODETECT_TYPE=YES')
  expect(toGeoJson(read(readFileSync(path('a.xlsx'))))).toEqual(toGeoJson(csv))
})

it('finds the numbers that GDAL does, where none has a leading zero', () => {
  const csv = 'fips,lat,lon,pop,rate,name\n16001,37.6,-121.9,1682,1e-3,7\n36001,42.6,-74,-4,0.25,b\n'
  const theirs = workspace({ 'a.csv': csv }).features(`a.csv ${POINTS} -oo AUTODETECT_TYPE=YES`)
  expect(propertiesOf(read(csv, { numeric: 'auto' }))).toEqual(propertiesOf({ features: theirs }))
})

it.each([
  ['xy-and-degrees.csv', 'lon_wgs84', 'lat_wgs84'],
  ['accuracy.csv', 'site_lon', 'site_lat'],
  ['japanese.csv', '経度', '緯度'],
  ['comma.tsv', 'X', 'Y'],
])('finds in %s the point that GDAL gives when told the columns', (name, x, y) => {
  const theirs = workspace({ [name]: tableFile(name) }).features(
    `${name} -oo X_POSSIBLE_NAMES=${x} -oo Y_POSSIBLE_NAMES=${y}`,
  )
  expect(geometriesOf(toGeoJson(tableFile(name)).features)).toEqual(geometriesOf(theirs))
})

it("joins what GDAL's SQL joins", () => {
  const files = {
    'a.csv': 'name,wkt\nze1,POINT(1 2)\nfar,POINT(3 4)\nZE2,POINT(5 6)\n',
    'b.csv': 'district,pop\nZe2,5\nx,6\nZE1,7\n',
  }
  const sql = "select a.name as name, b.pop as pop from a left join 'b.csv'.b on a.name = b.district".replaceAll(
    ' ',
    '\t',
  )
  const theirs = propertiesOf({ features: workspace(files).features(`-sql ${sql} a.csv`) })
  const ours = propertiesOf(read(files['a.csv'], { join: files['b.csv'], joinOn: 'name,district' }))
  expect(ours.map(({ pop }) => pop ?? null)).toEqual(theirs.map(({ pop }) => pop ?? null))
})
