import { expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { toGeoJson, toWkt } from '../support/convert.ts'
import { times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { zip } from '../support/shapefile.ts'
import { propertiesOf, tableFile, workbook } from '../support/tables.ts'

const CSV = `name,lat,lon,zip,opened,seen,at,is open,total,note
"Café ""Nord""",60.5,-1.25,06001,2024-02-29,2021-03-01T10:00:59,09:30:00,TRUE,0.3,"two runs\nand a line"
"B, & <C>",-3.123456789012345,2,90210,1999-12-31,,,FALSE,0.3,ab`

it.each(['shared.xlsx', 'inline-1904.xlsx'])('gives from %s what the same table gives as CSV', (name) => {
  const model = read(tableFile(name))
  expect(toGeoJson(model)).toEqual(toGeoJson(CSV))
  expect(model.warnings).toEqual([expect.stringContaining('"Read me"'), expect.stringContaining('above line 3')])
})

it('asks which sheet, if several that are shown have geometry', () => {
  const file = tableFile('sheets.xlsx')
  expect(refusal(() => read(file)).message).toMatch(/2 layers: "Points", "Shapes"\./)
  expect(['shapes', 'Old'].map((layer) => toWkt(read(file, { layer })))).toEqual(Array(2).fill('LINESTRING(1 2,3 4)'))
  const points = read(file, { layer: 'Points' })
  expect([propertiesOf(points), points.warnings]).toEqual([
    [{ day: '2024-02-29' }, { column6: 'aside' }],
    [expect.stringContaining('no stored value')],
  ])
})

it('is found in a zip archive', () => {
  expect(toWkt(read(zip({ 'a.xlsx': tableFile('sheets.xlsx'), 'readme.txt': 'a' }), { layer: 'Shapes' }))).toBe(
    'LINESTRING(1 2,3 4)',
  )
})

const HEADER = '<row><c t="str"><v>lat</v></c><c t="str"><v>lon</v></c><c t="str"><v>a</v></c></row>'
const row = (cell: string) => `<row><c><v>1</v></c><c><v>2</v></c>${cell}</row>`

it('leaves out a guide to pronunciation, and reads escapes', () => {
  const file = workbook(
    HEADER + row('<c t="s"><v>0</v></c>'),
    '<si><t>東京_x0009__x005F_x0041_</t><rPh><t>トウキョウ</t></rPh></si>',
  )
  expect(propertiesOf(read(file))).toEqual([{ a: '東京\t_x0041_' }])
})

it.each([
  [
    'one string in every row',
    () => workbook(HEADER + row('<c t="s"><v>0</v></c>').repeat(99), `<si><t>${'a'.repeat(2e4)}</t></si>`),
    /larger than/,
  ],
  ['a sheet that inflates too far', () => workbook(times(5e4, () => row('')).join('')), /larger than/],
  ['a missing string', () => workbook(HEADER + row('<c r="C2" t="s"><v>4</v></c>')), /damaged.*"C2"/],
  ['a row past the last', () => workbook('<row r="9999999999"><c><v>1</v></c></row>'), /out of place/],
  ['an empty sheet', () => workbook(''), /empty/],
  ['no geometry', () => workbook('<row><c t="str"><v>pop</v></c></row>'), /sheet "S" starts "pop"/],
])('refuses %s', (_, make, message) => {
  expect(refusal(() => read(make(), { maxBytes: 1e6 })).message).toMatch(message)
})
