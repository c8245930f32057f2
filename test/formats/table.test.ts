import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { toGeoJson, toWkt, warningsOf } from '../support/convert.ts'
import { times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'

const point = (x: number, y: number, properties: object) => feature({ type: 'Point', coordinates: [x, y] }, properties)
const CLEAN = collection([point(-1.25, 60.5, { name: 'Café' }), point(2, -3.75, { name: 'B' })])

describe('tables', () => {
  it.each([
    'name,lat,lon\nCafé,60.5,-1.25\nB,-3.75,2',
    'X\tname\tY\r\n-1.25\tCafé\t60.5\r\n2\tB\t-3.75\r\n',
    'LONGITUDE;Latitude;name\r-1,25;60,5;Café\r2;-3,75;B\r',
    'sep=;\nlng;lat;name\n-1,25;60,5;Café\n;;\n\n2;-3,75;B\n',
    '"name","Lat (°)","Long (°)"\n"Café","60,5","\u22121,25"\n"B"," -3.75 ",2e0\n',
    'Sites by latitude, longitude\nMade in 2024,,\n\nname,stop_lat,stop_lon,\nCafé,60.5,-1.25,\nname,stop_lat,stop_lon,\nB,-3.75,2,\nTotal,56.75,0.75,\n',
    `name|decimalLatitude|decimalLongitude\nCafé|60°30'N|1° 15' 0" W\nB|3.75 S|E2\n`,
    'name lat lon\nCafé   60.5  -1.25\nB  -3.75   2\n',
    'Points (2024)\nname,shape\nCafé,POINT(-1.25 60.5)\nB,"POINT (2 -3.75)"\n',
    'name,geom\nCafé,SRID=4326;POINT(-1.25 60.5)\nB,SRID=4326;POINT(2 -3.75)\n',
    `name;g\nCafé;${write('POINT(-1.25 60.5)', 'ewkb')}\nB;${write('POINT(2 -3.75)', 'wkb')}\n`,
    `Encoded_Polyline,name\n${write('POINT(-1.25 60.5)', 'polyline').trim()},Café\n${write('POINT(2 -3.75)', 'polyline').trim()},B\n`,
    'name\tjson\nCafé\t{"type":"Point","coordinates":[-1.25,60.5]}\nB\t{"type":"Point","coordinates":[2,-3.75]}',
  ])('reads %j as the clean file', (text) => {
    expect(toGeoJson(text)).toEqual(CLEAN)
  })

  it('settles two bare columns by axis, else by a value past 90, else asks', () => {
    expect(toWkt('1,2\n3,4', { axis: 'latlng' })).toBe('MULTIPOINT((2 1),(4 3))')
    expect(toWkt('1 2\n3 4', { axis: 'lnglat', as: 'line' })).toBe('LINESTRING(1 2,3 4)')
    expect([toWkt('1,5;2\n3;104'), toWkt('a,b\n101,2')]).toEqual(['MULTIPOINT((2 1.5),(104 3))', 'POINT(101 2)'])
    expect(refusal(() => read('1,2\n3,4')).message).toContain('axis=')
    expect(toWkt('lat,lon\n1,2', { axis: 'lnglat' })).toBe('POINT(2 1)')
  })

  it('joins rows into a line with its heights, and says what that loses', () => {
    const track = 'time,lat,lon,ele\n1,2,1,30\n2,4,3,40\n'
    expect([toWkt(track, { as: 'line' }), warningsOf(track, 'wkt', { as: 'line' })]).toEqual([
      'LINESTRING Z (1 2 30,3 4 40)',
      expect.stringContaining('"time"'),
    ])
  })

  it.each([
    ['lat,lon,z\n47.1,8.1,"1,234"', 1234],
    ['lat,lon,z\n47.1,8.1,1.234', 1.234],
    ['lat;lon;z\n47,1;8,1;1.234', 1234],
    ['lat;lon;z\n47,1;8,1;1,234', 1.234],
    ['lat;lon;z\n47,1;8,1;1 234,5', 1234.5],
    ['x;y;z\n2600000;1200000;412.345', 412.345],
  ])("reads the height in %j by the file's decimal mark", (text, height) => {
    expect(read(text).z?.[0]).toBe(height)
  })

  it.each([
    ['easting,northing\n"150,000","50,000"', [150, 50], ['easting', 'northing']],
    ['x,y\n"318,000","176,500"', [318, 176.5], ['y']],
    ['easting;northing\n150,125;50,5', [150.125, 50.5], []],
    ['easting;northing\n318.000;176.500', [318, 176.5], ['easting', 'northing']],
    ['easting,northing\n318.125,1176.500', [318.125, 1176.5], []],
    ['x,y\n151.125,-33.875', [151.125, -33.875], []],
  ])('still reads %j, which may be stored, and says if its marks could be grouping thousands', (text, xy, doubted) => {
    const model = read(text)
    const named = model.warnings.flatMap((warning) => /^Took "." in "(\w+)"/.exec(warning)?.[1] ?? [])
    expect([[...model.xy], named.sort()]).toEqual([xy, doubted])
  })

  it('says that heights are in feet, which GPX would take for metres', () => {
    const log = (unit: string) => `lat,lon,Altitude (${unit})\n47,8,3000\n48,8,3100`
    expect(['ft', 'm'].map((unit) => read(log(unit), { as: 'line' }).warnings)).toEqual([
      ['Kept the heights in feet.'],
      [],
    ])
  })

  it('keeps a row with no geometry, and says so', () => {
    const text = 'id,lat,lon\n007,,\n8,1,2\n'
    expect([read(text).features[0], warningsOf(text)]).toEqual([
      { id: '007', geometry: null, properties: {} },
      'Found no geometry in 1 row, at line 2.',
    ])
  })

  it('reads cells and quoted line breaks across chunks', () => {
    const features = [
      feature(polygon(coast(20_000)), { note: 'a' }),
      ...times(9000, (index) => point(1, 2, { note: `é\n"${index}"` })),
    ]
    expect(write(write(collection(features), 'csv'), 'geojson') === write(collection(features), 'geojson')).toBe(true)
  })

  it.each([
    ['lat,lon\n\n3,x\n', 3, /column "lon".*"x"/],
    ['lat,lon\n60,5,1,25\n', 2, /4 cells but expected 2/],
    ['lat,lon,name\n1,,a\n', 2, /one coordinate/],
    ['x;y\n447,000;1\n', 2, /"447,000"/],
    ['name,lat,lon\n"a\nb",1,2\n"c,3,4\n', 4, /quote/i],
    ['from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n', 1, /could all be coordinates/],
    ['1,2,3\n4,5,6\n', 1, /Add a header/],
  ])('refuses %j at line %i', (text, line, cause) => {
    expect(refusal(() => read(text))).toMatchObject({ line, message: expect.stringMatching(cause) })
  })

  it.each(['=1+1', '+1', '-1+cmd', '@SUM(A1)', "'=1"])(
    'writes %j so that it cannot run as a formula, and reads it back',
    (text) => {
      const csv = write({ ...point(-1, -2, { [text]: text, count: -5 }), id: text }, 'csv')
      expect(csv).toBe(`lat,lon,id,'${text},count\r\n-2,-1,'${text},'${text},-5\r\n`)
      expect(read(csv).features[0]).toMatchObject({ id: text, properties: { [text]: text } })
    },
  )
})
