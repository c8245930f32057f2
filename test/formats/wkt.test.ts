import { describe, expect, it } from 'vitest'
import { read, staticMapUrl, write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'

describe('WKT', () => {
  it.each([
    ['LINESTRING(-2.5E-06 51.2,1e+1 52)', 'LINESTRING(-0.0000025 51.2,10 52)'],
    ['POINT(-.5 1.)', 'POINT(-0.5 1)'],
    ['POINT(1e-7 -1.25e-9)', 'POINT(0.0000001 -0.00000000125)'],
    ['point (1 2)', 'POINT(1 2)'],
    ['\n LineString\t(\r\n1\t2 ,\n3\n4 ) ;', 'LINESTRING(1 2,3 4)'],
    ['"POINT(1 2)"', 'POINT(1 2)'],
    ['POLYGON((30+10,10+20,20+-40,30+10))', 'POLYGON((30 10,10 20,20 -40,30 10))'],
    ['POINT+Z+(1+2+3)', 'POINT Z (1 2 3)'],
    ['MULTIPOINT(5 6,7 8)', 'MULTIPOINT((5 6),(7 8))'],
    ['MULTIPOINT Z((1 2 30),(4 5 60))', 'MULTIPOINT Z ((1 2 30),(4 5 60))'],
    ['LINESTRING(1 2 3,4 5 6)', 'LINESTRING Z (1 2 3,4 5 6)'],
    ['POINT(1 2 3 4)', 'POINT ZM (1 2 3 4)'],
    ['POINTM(1 2 9)', 'POINT M (1 2 9)'],
    ['GEOMETRYCOLLECTIONM(POINT(1 2 9))', 'GEOMETRYCOLLECTION M (POINT M (1 2 9))'],
    ['BOX(1 2,3 4)', 'POLYGON((1 2,1 4,3 4,3 2,1 2))'],
    ['SRID=4326;POINT(1 2)', 'POINT(1 2)'],
    ['POLYLINE(1 2,3 4)', 'LINESTRING(1 2,3 4)'],
  ])('reads %j as %s', (text, wkt) => {
    expect(toWkt(text)).toBe(wkt)
  })

  it.each([
    'POINT EMPTY',
    'POINT ZM EMPTY',
    'MULTIPOINT(EMPTY,(1 2))',
    'MULTILINESTRING((1 2,3 4),EMPTY)',
    'MULTIPOLYGON(EMPTY,((0 0,1 0,1 1,0 0),EMPTY))',
    'GEOMETRYCOLLECTION M EMPTY',
    'GEOMETRYCOLLECTION(POLYGON EMPTY,GEOMETRYCOLLECTION(POINT(1 2),MULTIPOINT EMPTY))',
  ])('keeps %s through WKT and WKB', (wkt) => {
    expect([toWkt(wkt), toWkt(write(wkt, 'wkb')), toWkt(write(wkt, 'ewkb'))]).toEqual([wkt, wkt, wkt])
  })

  it('never turns a measure into a height', () => {
    expect(toGeoJson('POINT M(1 2 9)').coordinates).toEqual([1, 2])
    expect(warningsOf('POINT M(1 2 9)')).toMatch(/measures/)
  })

  it.each([
    ['one on each line', 'POINT(1 2)\r\n\r\nMULTIPOINT((3 4),(5 6))\r\n'],
    [
      'psql output',
      '        st_astext\n-------------------------\n POINT(1 2)\n MULTIPOINT((3 4),(5 6))\n(2 rows)\n\n',
    ],
    [
      'psql output with columns',
      ' id | geom\n----+------\n  1 | POINT(1 2)\n  2 | MULTIPOINT((3 4),(5 6))\n(2 rows)\n',
    ],
    [
      'psql output in Unicode',
      ' id │ geom\n────┼──────\n  1 │ POINT(1 2)\n  2 │ MULTIPOINT((3 4),(5 6))\n(2 Zeilen)\n',
    ],
    [
      'MySQL output',
      '+------+\n| g    |\n+------+\n| POINT(1 2) |\n| MULTIPOINT((3 4),(5 6)) |\n+------+\n2 rows in set (0.00 sec)\n',
    ],
    ['a Markdown fence', '```wkt\nPOINT(1 2)\nMULTIPOINT((3 4),(5 6))\n```\n'],
  ])('gives a feature for each geometry in %s', (_, text) => {
    for (const from of [undefined, 'wkt']) expect(toWkt(text, { from })).toBe('POINT(1 2)\nMULTIPOINT((3 4),(5 6))')
  })

  it('closes an open ring, heights and all, with a warning', () => {
    const open = 'MULTIPOLYGON Z(((0 0 1,1 0 2,1 1 3)),((5 5 4,6 5 5,6 6 6,5 5 4)))'
    expect(toWkt(open)).toBe('MULTIPOLYGON Z (((0 0 1,1 0 2,1 1 3,0 0 1)),((5 5 4,6 5 5,6 6 6,5 5 4)))')
    expect(read(open).warnings).toEqual(['Closed 1 ring that had been left open.'])
  })

  it('converts projected geometry unchanged, but refuses to map or encode it', () => {
    const ewkt = 'SRID=27700;POINT(447000 1141000)'
    for (const format of ['ewkt', 'ewkb', 'geojson', 'esri', 'csv'] as const)
      expect(write(write(ewkt, format), 'ewkt')).toBe(ewkt)
    expect(warningsOf(ewkt, 'wkt')).toContain('SRID 27700')
    for (const call of [() => staticMapUrl(ewkt), () => write(ewkt, 'polyline'), () => write(ewkt, 'kml')]) {
      expect(refusal(call).message).toMatch(/27700.*ST_Transform/)
    }
  })

  it.each([
    ['CIRCULARSTRING(0 0,1 1,2 0)', /CIRCULARSTRING.*ST_CurveToLine/],
    ['GEOMETRYCOLLECTION(CURVEPOLYGON Z EMPTY)', /CURVEPOLYGON.*ST_CurveToLine/],
    ['010800000000000000', /CIRCULARSTRING.*ST_CurveToLine/],
    ['SRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)', /mixes SRID 4326 with SRID 3857/],
    ['-[ RECORD 1 ]--\ngeom | POINT(1 2)', /expanded display/],
  ])('refuses %j, naming the cause', (text, cause) => {
    expect(refusal(() => read(text)).message).toMatch(cause)
  })

  it.each([
    ['POLYGON((0 0,\n 1 x))', 2, 4, /a finite number but found "x\)\)"/],
    ['LINESTRING(1 2,3 4 5 6)', 1, 23, /2 numbers in each position/],
    ['POINT Z (1 2)', 1, 13, /3 numbers/],
    ['POINT(1 2', 1, 10, /cut short/],
    ['POINT(1 2))', 1, 11, /a geometry type/],
    ['POLIGON((0 0,1 0,1 1,0 0))', 1, 1, /a geometry type/],
  ])('places the fault in %j', (text, line, column, cause) => {
    expect(refusal(() => read(text))).toMatchObject({
      code: 'syntax-error',
      line,
      column,
      message: expect.stringMatching(cause),
    })
  })
})

describe('WKB', () => {
  const wkt = 'LINESTRING Z (1 2 3,4 5 6)'

  it.each(['little', 'big'] as const)('reads back %s-endian hex and bytes', (byteOrder) => {
    for (const format of ['wkb', 'ewkb'] as const) {
      const hex = write(wkt, format, { byteOrder })
      const bytes = write(wkt, format, { byteOrder, binary: true })
      expect(Buffer.from(bytes).toString('hex')).toBe(hex.toLowerCase())
      for (const input of [bytes, hex, `\\x${hex.toLowerCase()}`, `0x${hex}\n`, hex.replace(/.{30}/g, '$&\n')])
        expect(toWkt(input)).toBe(wkt)
    }
  })

  it('refuses a count that the input cannot hold, before making room for it', () => {
    expect(refusal(() => read('0102000000FFFFFFFF0000')).message).toMatch(/4294967295 points/)
    expect(refusal(() => read(Uint8Array.of(1, 7, 0, 0, 0, 255, 255, 255, 255))).message).toMatch(/cut short/)
  })
})
