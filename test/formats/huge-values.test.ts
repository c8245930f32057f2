import { execFileSync } from 'node:child_process'
import { describe, expect, it } from 'vitest'
import { jsonPieces, openObject } from '../../src/formats/text/long-text.ts'
import { read } from '../../src/gis.ts'
import { write } from '../../src/index.ts'
import { readSent, readStored } from '../../src/read-stored.ts'
import { seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { dbfFile, named, shapeFiles, zip } from '../support/shapefile.ts'
import { feature } from '../support/shapes.ts'

const POINT = { type: 'Point', coordinates: [1, 2] }
const MB = 1024 * 1024
const placemark = (inner: string, attributes = '') =>
  `<kml><Placemark${attributes}>${inner}<Point><coordinates>1,2</coordinates></Point></Placemark></kml>`

// `npm run bench:memory -- huge` measures every case in workerd.
it.each([
  'a name of < to KML',
  'a name of < to GPX',
  'control characters to Esri JSON',
  '1.5 million attributes',
  'long attributes',
  'a percent-encoded polyline',
  'table: 10 million doubled quotes',
  'table: a row of cells of quotes',
  'table: a list of quotes to CSV',
])('copes with %s under a heap of 128 MB', { timeout: 120_000 }, (name) => {
  const script = `
    import { HUGE_VALUES } from './test/support/huge-values.ts'
    import { convert } from './src/library.ts'
    const [, make, to, isRefused] = HUGE_VALUES.find(([name]) => name === process.argv[1])
    const input = Buffer.from(make())
    try {
      let length = 0
      for (const piece of convert(input, { to }).pieces) length += Buffer.byteLength(piece)
      console.log(!isRefused && length > 1e6)
    } catch (error) {
      console.log(isRefused && error.code === 'too-large')
    }`
  const flags = ['--max-old-space-size=128', '--input-type=module', '-e', script, name]
  expect(String(execFileSync(process.execPath, flags)).trim()).toBe('true')
})

describe('a long value', () => {
  const random = seeded(5)
  const alphabet = [...'a<&"\\\n\\u😀é']
  const text = `a${times(150_000, () => alphabet[Math.floor(random.between(0, alphabet.length))]).join('')}a`

  it.each(['geojson', 'esri', 'kml', 'gpx'] as const)('comes back whole from %s', (format) => {
    const { properties } = read(write(feature(POINT, { name: text }), format)).features[0]
    expect(properties?.name === text).toBe(true)
  })

  it('is read whole wherever its escapes fall', () => {
    for (let shift = 0; shift < 8; shift++) {
      const json = `"${'a'.repeat(shift)}${'\\u00e9\\\\'.repeat(20_000)}"`
      const { properties } = read(`{"type":"Feature","properties":{"a":${json}},"geometry":null}`).features[0]
      expect(properties?.a === JSON.parse(json)).toBe(true)
    }
  })

  it('is written in short pieces as JSON.stringify would write it', () => {
    const value = { [text]: [text, undefined, {}, []], none: undefined, day: new Date(0), list: times(9000, Number) }
    expect([...jsonPieces(value)].join('') === JSON.stringify(value)).toBe(true)
    expect([...jsonPieces(value, '')].join('') === JSON.stringify(value, null, 2)).toBe(true)
    expect(Math.max(...Array.from(jsonPieces(value), ({ length }) => length))).toBeLessThan(50_000)
    expect([{}, { a: undefined }, { a: {} }].map((each) => [...openObject(each)].join(''))).toEqual([
      '{',
      '{',
      '{"a":{},',
    ])
  })
})

it.each([
  ['in one value', () => JSON.stringify(feature(POINT, { a: 'a'.repeat(10 * MB + 1) }))],
  ['in one value', () => placemark(`<name>${'a'.repeat(10 * MB + 1)}</name>`)],
  ['long values together', () => JSON.stringify(feature(POINT, { a: 'a'.repeat(6 * MB), b: 'b'.repeat(6 * MB) }))],
  ['different names', () => placemark(times(100_001, (at) => `<a${at}/>`).join(''))],
  ['attributes in one element', () => placemark('', times(1001, (at) => ` a${at}=""`).join(''))],
  ['values in one list', () => JSON.stringify(feature(POINT, { a: Array(1_000_001).fill(0) }))],
])('refuses too much (%s), unless the file was stored or maxBytes is raised', (words, make) => {
  const input = make()
  expect(refusal(() => read(input))).toMatchObject({ code: 'too-large', message: expect.stringContaining(words) })
  const stored = readStored(input, {})
  expect([...stored.xy]).toEqual([1, 2])
  expect(JSON.stringify(stored.features) === JSON.stringify(read(input, { maxBytes: 50 * MB }).features)).toBe(true)
})

it.each([
  ['JSON', (text: string) => Buffer.from(JSON.stringify(feature(POINT, { a: Array(100_000).fill(text) })))],
  [
    'a shapefile',
    (text: string) => {
      const fields = times(100, (at): [string, string, number] => [`F${at}`, 'C', 254])
      const dbf = dbfFile(fields, Array(1020).fill(Array(100).fill(text)))
      return zip(named('a', { ...shapeFiles(1, Array(1020).fill([[[1, 2]]])), dbf }), 0)
    },
  ],
])('refuses texts in %s that the service has no memory for, unless stored', { timeout: 120_000 }, (_, make) => {
  const input = make('Ā'.padEnd(253, 'a'))
  expect(refusal(() => readSent(input, {})).message).toMatch(/properties need more memory than the service has/)
  expect(readStored(input, {}).xy[1]).toBe(2)
  expect(readSent(make('é'.padEnd(253, 'a')), {}).xy[1]).toBe(2)
})
