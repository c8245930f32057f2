import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'
import { propertiesOf } from '../support/tables.ts'

const table = (header: string, rows: string) => `${header}\n${rows.replaceAll(' ', '\n')}`
const outcome = (input, options) => [toWkt(input, options), read(input, options).warnings.join('\n')]

describe('groupBy and orderBy', () => {
  it('give back the shapes whose vertices were shuffled into a table', () => {
    const random = seeded(2)
    const shapes = times(30, (at) => [
      [coast(30, { x: at, y: 50, radius: 0.4, seed: at }), coast(12, { x: at, y: 50, radius: 0.02, seed: at })],
      [coast(15, { x: at, y: 52, radius: 0.1, seed: at })],
    ])
    const rows = shapes.flatMap((parts, at) =>
      parts.flatMap((rings, part) =>
        rings.flatMap((ring, index) =>
          ring.map(([x, y], n) => `D${at},Town ${at >> 2},${part},${index},${n},${y},${x}`),
        ),
      ),
    )
    const shuffled = rows.map((row) => [random.between(0, 1), row] as const).sort(([a], [b]) => a - b)
    const csv = `District,Town,Part,Ring,N,Lat,Long\n${shuffled.map(([, row]) => row).join('\n')}`
    const model = read(csv, { as: 'polygon', groupBy: 'district', orderBy: 'n' })
    expect([model.features.length, model.warnings]).toEqual([30, []])
    for (const [at, coordinates] of shapes.entries()) {
      const expected = feature({ type: 'MultiPolygon', coordinates }, { District: `D${at}`, Town: `Town ${at >> 2}` })
      expect(toGeoJson(model, { feature: `D${at}` })).toEqual({ ...expected, id: `D${at}` })
    }
  })

  it('keep what is constant in each feature, and name the rest', () => {
    const model = read(table('k,a,lon,lat', 'p,1,1,1 p,1,2,2 q,1,3,3 q,2,4,4 ,5,5,5'), { groupBy: 'k' })
    expect([toWkt(model), propertiesOf(model)]).toEqual([
      'MULTIPOINT((1 1),(2 2))\nMULTIPOINT((3 3),(4 4))\nPOINT(5 5)',
      [{ k: 'p', a: '1' }, { k: 'q' }, { a: '5' }],
    ])
    expect(model.warnings).toEqual([expect.stringContaining('no "k"'), expect.stringMatching(/differs.*"a"/)])
  })

  it.each([
    ['10 9 9.5', /^$/],
    ['"1,000" -2 20', /^$/],
    ['P10 P2 p9', /^$/],
    ['2024-01-01T10:00Z 2024-01-01T11:00+03:00 2024-01-01T09:00Z', /^$/],
    ['x 1 2', /not numbers/],
    ['2 1 1', /the same "k"/],
    ['3/1/2024 1/1/2024 2/1/2024', /no date/],
  ])('sort %s', (keys, warnings) => {
    const csv = `k,lon,lat\n${keys
      .split(' ')
      .map((key, at) => `${key},${at + 5},1`)
      .join('\n')}`
    expect(outcome(csv, { as: 'line', orderBy: 'k' })).toEqual([
      'LINESTRING(6 1,7 1,5 1)',
      expect.stringMatching(warnings),
    ])
  })

  it('say when two values differ only in case', () => {
    expect(outcome(table('k,lon,lat', 'ZE1,1,1 ze1,2,2'), { groupBy: 'k' })[1]).toMatch(/"ZE1" and "ze1"/)
  })

  it('sort and merge rows that are features already', () => {
    const csv = table(
      'k,n,c,wkt',
      'a,10,x,POINT(1|1|7) b,2,y,"LINESTRING(2|2,3|3)" a,9,x,POINT(4|4|8) b,1,z,POINT(5|5)',
    ).replaceAll('|', ' ')
    expect(toWkt(csv, { orderBy: 'n' })).toBe('POINT(5 5)\nLINESTRING(2 2,3 3)\nPOINT Z (4 4 8)\nPOINT Z (1 1 7)')
    for (const input of [csv, write(csv, 'geojson')]) {
      const model = read(input, { groupBy: 'k', orderBy: 'n' })
      expect([toWkt(model), propertiesOf(model), model.warnings]).toEqual([
        'MULTIPOINT Z ((4 4 8),(1 1 7))\nGEOMETRYCOLLECTION(POINT(5 5),LINESTRING(2 2,3 3))',
        [{ k: 'a', c: 'x' }, { k: 'b' }],
        [expect.stringContaining('"c"')],
      ])
    }
  })

  it("leave the caller's own objects alone", () => {
    const input = collection([2, 1].map((n) => feature(polygon(coast(9000, { seed: n })), { n: String(n) })))
    const before = JSON.stringify(input)
    const model = read(input, { orderBy: 'n', numeric: 'auto', join: 'n,a\n1,b', joinOn: 'n' })
    expect([propertiesOf(model), JSON.stringify(input) === before]).toEqual([[{ n: 1, a: 'b' }, { n: 2 }], true])
  })

  it.each(['groupBy', 'orderBy'])('name the columns when %s is none of them', (option) => {
    for (const as of ['line', undefined] as const)
      expect(refusal(() => read('zone,lat,lon\na,1,2', { as, [option]: 'k' })).message).toMatch(
        /no such column.*"zone"/,
      )
  })
})

describe('rows that are joined', () => {
  const [A, B, HOLE] = ['1,1 9,1 1,9 1,1', '21,1 29,1 21,9 21,1', '2,2 3,2 2,3 2,2']
  const ring = (points: string) => `(${points.replace(/[, ]/g, (char) => (char === ',' ? ' ' : ','))})`

  it.each([
    [`${A} ${B}`, `MULTIPOLYGON((${ring(A)}),(${ring(B)}))`],
    [`${A} ${HOLE}`, `POLYGON(${ring(A)},${ring(HOLE)})`],
    [`${A} 1,1 ${B} 21,1`, `MULTIPOLYGON((${ring(A)}),(${ring(B)}))`],
    [`${A} ${HOLE} 1,1 ${B} 1,1`, `MULTIPOLYGON((${ring(A)},${ring(HOLE)}),(${ring(B)}))`],
    [`${A} 21,1 29,1 21,9`, `MULTIPOLYGON((${ring(A)}),(${ring(B)}))`],
    [`${A} -5,1 1,-5 1,1`, `MULTIPOLYGON((${ring(A)}),((1 1,-5 1,1 -5,1 1)))`],
    [`${A} 1,1 -5,1 1,-5 1,1 ${B}`, `MULTIPOLYGON((${ring(A)}),((1 1,-5 1,1 -5,1 1)),(${ring(B)}))`],
    [`1,1 ${A}`, `POLYGON(${ring(`1,1 ${A}`)})`],
  ])('end a ring where it closes: %s', (rows, wkt) => {
    const withId = rows.replace(/(^| )/g, '$1s,')
    expect(
      [table('lon,lat', rows), table('shape_id,lon,lat', withId)].map((csv) => toWkt(csv, { as: 'polygon' })),
    ).toEqual([wkt, wkt])
  })

  it('are split by a column of parts, unless it is of something else', () => {
    expect(outcome(table('part,lon,lat', '1,1,1 1,2,2 2,3,3 2,4,4'), { as: 'line' })).toEqual([
      'MULTILINESTRING((1 1,2 2),(3 3,4 4))',
      '',
    ])
    expect(outcome(table('part,lon,lat', 'a,1,1 b,2,2'), { as: 'line' })).toEqual([
      'LINESTRING(1 1,2 2)',
      expect.stringContaining('Ignored "part"'),
    ])
  })

  it.each([
    ['n,Area,District', (at) => `${at},${at >> 3},ZE${at >> 2}`, 'groupBy=District.'],
    ['n,Post Code', (at) => `${at},${'ab'[at % 2]}`, 'groupBy="Post Code".'],
    ['satellites,speed,time of day,boat', (at) => `${at % 3},${at >> 2}.5,10:0${at >> 1},Ada`, undefined],
  ])('are said to be of several things, by %s', (header, cells, advice) => {
    const csv = `${header},lon,lat\n${times(16, (at) => `${cells(at)},${at + 1},1`).join('\n')}`
    expect(/groupBy=.*/.exec(read(csv, { as: 'line' }).warnings.join())?.[0]).toBe(advice)
  })

  it('lose the rows of a track that had no fix, but not a real visit to 0,0', () => {
    expect(outcome(table('lat,lon', '0,0 46,7 0,0 46.001,7'), { as: 'line' })).toEqual([
      'LINESTRING(7 46,7 46.001)',
      expect.stringContaining('0,0'),
    ])
    expect(outcome(table('lat,lon', '-1,-1 0,0 1,1'), { as: 'line' })).toEqual(['LINESTRING(-1 -1,0 0,1 1)', ''])
  })

  it("keep a log's times and heights", () => {
    const csv = table(
      'time,latitude,longitude,altitude',
      '2021-03-01T10:01:00Z,46.001,7,1210 2021-03-01T10:00:00Z,46,7,1200',
    )
    const options = { as: 'line', orderBy: 'time' } as const
    expect(write(csv, 'gpx', options)).toMatch(/<ele>1200<\/ele><time>2021-03-01T10:00:00Z<.*1210.*10:01:00Z/s)
    expect(read(csv, options).warnings).toEqual([])
    expect(warningsOf(csv, 'geojson', options)).toMatch(/^Left out the times of points/)
  })

  it.each(['', '00', ':00'])(
    'are in the order of their times when the clocks go back, in zones that end %j',
    (minutes) => {
      const csv = `time,lat,lon\n2021-10-31 02:10:00+01${minutes},2,2\n2021-10-31 02:50:00+02${minutes},1,1`
      const { xy, m } = read(csv, { as: 'line', orderBy: 'time' })
      expect([[...xy], m?.[0]]).toEqual([[1, 1, 2, 2], Date.UTC(2021, 9, 31, 0, 50)])
    },
  )
})
