import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { read as readGis } from '../../src/gis.ts'
import { read } from '../../src/index.ts'
import { times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { collection, feature } from '../support/shapes.ts'
import { propertiesOf, tableFile } from '../support/tables.ts'

describe('numeric', () => {
  const column = (cells: string, numeric: string, place = '1.5') => {
    const model = read(
      `lat;lon;a\n${cells
        .split('|')
        .map((cell) => `${place};2;${cell}`)
        .join('\n')}`,
      { numeric },
    )
    return [propertiesOf(model).map(({ a }) => a), model.warnings.join()]
  }

  it('is off by default, and leaves codes as text', () => {
    const figures = (options) => propertiesOf(read(tableFile('numbers.csv'), options))[0]
    expect([{}, { numeric: 'auto' }, { numeric: ['FIPS', 'pop'] }].map(figures)).toEqual([
      { fips: '06001', pop: '1682' },
      { fips: '06001', pop: 1682 },
      { fips: 6001, pop: 1682 },
    ])
    expect(read(tableFile('numbers.csv'), { numeric: 'auto', feature: '1682' }).features).toHaveLength(1)
  })

  it.each([
    ['0|0.5|-3|1e3|1.234||0.30000000000000004', '1.5', [0, 0.5, -3, 1000, 1.234, undefined, 0.1 + 0.2]],
    ['4,100.5|1,234|7', '1.5', [4100.5, 1234, 7]],
    ['0,5|1,234|7', '1,5', [0.5, 1.234, 7]],
    ['2,5|1,234', '1', [2.5, 1.234]],
    ['2.5|1.234', '1', [2.5, 1.234]],
  ])('with auto, reads %s beside the latitude %s', (cells, place, values) => {
    expect(column(cells, 'auto', place)).toEqual([values, ''])
  })

  it.each([
    ['36001|06001', '1.5'],
    ['1|+442079460000', '1.5'],
    ['1|9007199254740993', '1.5'],
    ['1|0.1234567890123456789', '1.5'],
    ['1|1e999', '1.5'],
    ['1|0x10', '1.5'],
    ['1|n/a', '1.5'],
    ['1|1,234', '1.5'],
    ['1|1.234', '1,5'],
  ])('with auto, keeps %s as text beside the latitude %s', (cells, place) => {
    expect(column(cells, 'auto', place)[0]).toEqual(cells.split('|'))
  })

  it('says why a column of mostly numbers stayed text, and reads it once it is named', () => {
    expect(column('1,234', 'auto')[1]).toMatch(/"1,234"/)
    expect(column('1|2|n/a', 'auto')[1]).toMatch(/"a".*"n\/a"/)
    expect(column('1.234,5|n/a|few', 'a', '1,5')).toEqual([[1234.5, null, 'few'], expect.stringContaining('"few"')])
    expect(refusal(() => column('1', 'b')).message).toMatch(/no such column.*"a"/)
  })

  it('gives the same when its model is read again', () => {
    const model = read('lat;lon;a\n1,5;2;1.234', { numeric: 'auto' })
    expect(read(model, { numeric: 'auto' })).toEqual(model)
  })
})

describe('join', () => {
  const point = (name: unknown, more = {}) => feature({ type: 'Point', coordinates: [1, 2] }, { name, ...more })
  const PLACES = JSON.stringify(collection([point('Åby'), point(' ze2 '), point(7), point('ZE2')]))
  const CSV = 'district,pop\nåBY,1.5\n  Ze2,20\n7,3\n'
  const figures = (options) => propertiesOf(readGis(PLACES, { joinOn: 'name,district', numeric: 'auto', ...options }))

  it.each([
    ['text', CSV],
    ['bytes', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
    ['gzip', gzipSync(CSV)],
    ['an export with a title and decimal commas', 'District\n\npop;DISTRICT\n1,5;A\u030aby\n20;ze2\n3;7\n'],
    ['objects', ['Åby', 'ze2', 7].map((district, at) => ({ district, pop: [1.5, 20, 3][at] }))],
    ['JSON', '[{"district":"åby","pop":1.5},{"district":"ze2","pop":"20"},{"district":7,"pop":3}]'],
  ])('takes the table as %s', (_, join) => {
    expect(figures({ join })).toEqual(
      [point('Åby', { pop: 1.5 }), point(' ze2 ', { pop: 20 }), point(7, { pop: 3 }), point('ZE2', { pop: 20 })].map(
        ({ properties }) => properties,
      ),
    )
  })

  it('takes the sheet of a workbook that has the column', () => {
    const model = readGis(tableFile('shared.xlsx'), { join: tableFile('shared.xlsx'), joinOn: 'name,site' })
    expect(propertiesOf(model).map(({ pop }) => pop)).toEqual([undefined, '1682.5'])
  })

  it('counts what it could not use, and names the first few', () => {
    const join = `name,pop\nze2,1\nZE2,2\n7,1,5\n${times(7, (at) => `x${at},0`).join('\n')}`
    const model = read(collection([point('ze2', { pop: 9 }), point('far'), point(7)]), { join, joinOn: 'NAME' })
    expect(propertiesOf(model).map(({ pop }) => pop)).toEqual(['1', undefined, undefined])
    expect(model.warnings).toEqual([
      expect.stringMatching(/^7 rows .*"x0".*"x4" and 2 more\.$/),
      expect.stringMatching(/^2 features .*"far", 7\.$/),
      expect.stringMatching(/^1 row .*repeated.*"ZE2"/),
      expect.stringMatching(/^1 row .*more cells.*"7"/),
      expect.stringMatching(/replaced.*"pop"/),
    ])
  })

  it('matches ids, and gives the same when its model is read again', () => {
    const options = { join: 'code,id,pop\na,b,5', joinOn: 'id,code', numeric: 'auto' }
    const model = read('id,lat,lon\nA,1,2', options)
    expect([propertiesOf(model), model.warnings, read(model, options)]).toEqual([[{ id_2: 'b', pop: 5 }], [], model])
  })

  it.each([
    [{ join: CSV, joinOn: undefined }, /joinOn is missing/],
    [{}, /needs a table/],
    [{ join: CSV, joinOn: 'title,district' }, /"title".*It has "name"/],
    [{ join: CSV, joinOn: 'name' }, /table to join has no such column.*"district", "pop"/],
    [{ join: 5 }, /expected a table/],
    [{ join: `${CSV}"a"b,1` }, /table to join at line 5/],
  ])('refuses %j', (options, message) => {
    expect(refusal(() => figures(options)).message).toMatch(message)
  })
})
