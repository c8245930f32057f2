import Papa from 'papaparse'
import { expect, it } from 'vitest'
import { rowsOf } from '../../src/formats/table/rows.ts'
import { read, write } from '../../src/index.ts'
import { Limits } from '../../src/limits.ts'
import { readSent, readStored } from '../../src/read-stored.ts'
import { seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { coast, feature, polygon } from '../support/shapes.ts'

const POINT = { type: 'Point', coordinates: [1, 2] }

it('gives the rows that Papa Parse gives for the whole text, wherever that is cut', () => {
  const random = seeded(3)
  const upTo = (most: number) => Math.floor(random.between(0, most + 1))
  const pick = (choices: string[]) => choices[upTo(choices.length - 1)]
  const text = (alphabet: string) => times(upTo(5), () => pick([...alphabet])).join('')
  const cell = () => pick([`"${text('a_"",\n ').replaceAll('"', '""')}"${text('   ')}`, `b${text('a_" ')}`, ''])
  for (let round = 0; round < 2000; round++) {
    const csv = times(3, () => `x,${times(3, cell)}${pick(['\n', '\r\n', '\r'])}`).join('')
    const { data } = Papa.parse<string[]>(csv.replace(/\r\n?/g, '\n'), { delimiter: ',', newline: '\n' })
    const chunks = csv.match(new RegExp(`.{1,${1 + upTo(6)}}`, 'gs')) as string[]
    const rows = Array.from(rowsOf(chunks, ',', { limits: new Limits() }), ({ cells }) => cells)
    expect(rows, csv).toEqual(data.slice(0, -1).map((cells) => cells.map((each) => each.trim())))
  }
})

it.each(['wkt', 'wkb', 'geojson'] as const)('reads a long cell of %s, and counts the lines after it', (format) => {
  const shape = polygon(coast(30_000))
  const csv = `name,geom,note\na,"${write(shape, format).replaceAll('"', '""')}\n",b\nc,POINT(,d`
  const model = read(csv)
  expect(write(model, 'geojson', { feature: 0 }) === write(feature(shape, { name: 'a', note: 'b' }), 'geojson')).toBe(
    true,
  )
  expect(model.warnings).toEqual([expect.stringContaining('line 4')])
})

it.each(['csv', 'tsv'] as const)('writes long names and values to %s, and reads them back', (format) => {
  const long = `=${'"a,\t\n😀'.repeat(40_000)}z`
  const text = write(feature(POINT, { a: long, b: [long], [long]: 'c' }), format)
  expect(text.includes(`"'=""a`)).toBe(true)
  const expected = JSON.stringify({ a: long, b: JSON.stringify([long]), [long]: 'c' })
  expect(JSON.stringify(read(text).features[0].properties) === expected).toBe(true)
})

it('refuses a cell of over 10 MB, unless the file was stored', () => {
  const csv = `lat,lon,a\n1,2,${'a'.repeat(11e6)}`
  expect(refusal(() => read(csv)).code).toBe('too-large')
  expect(String(readStored(csv, {}).features[0].properties?.a).length).toBe(11e6)
})

it('is refused by the service alone if it would take too much memory', () => {
  const csv = `lat,lon${',a'.repeat(20)}\n${`1,2${',abcdefghij'.repeat(20)}\n`.repeat(70_000)}`
  expect(refusal(() => readSent(csv, {})).message).toMatch(/more memory than the service has/)
  expect(read(csv).features).toHaveLength(70_000)
})
