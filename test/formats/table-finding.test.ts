import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { toGeoJson, toWkt } from '../support/convert.ts'
import { refusal } from '../support/refusal.ts'
import { propertiesOf, tableFile } from '../support/tables.ts'

const outcome = (input, options = {}) => [toWkt(input, options), read(input, options).warnings.join('\n')]

describe('among several columns of coordinates', () => {
  it.each([
    [tableFile('xy-and-degrees.csv'), /"lat_wgs84", "lon_wgs84", not "y", "x"/],
    ['POINT_X,POINT_Y,GPSLatitude,GPSLongitude\n451000,206000,51.752,-1.258', /column=/],
    ['X;Y;Breitengrad;Längengrad\n1;2;51,752;-1,258', /column=/],
    ['x,lat,lon_dd\n1,51.752,-1.258', /not "x"/],
    ['x,y,lat,lon\n1,2,51.752,-1.258', /^$/],
    ['x,y,lat_error,lon_error\n-1.258,51.752,5,4', /^$/],
    ['x,y,lat_band,long_name\n-1.258,51.752,high,Oxford', /^$/],
    ['x,y,Breite,Länge\n-1.258,51.752,5,4', /^$/],
    ['x,y,lat_e7,lon_e7\n-1.258,51.752,517520000,-12580000', /^$/],
    ['x,y,old_lat,old_lon\n-1.258,51.752,,', /not "old_lat"/],
    ['x,y,from_lat,from_lon,to_lat,to_lon\n-1.258,51.752,1,2,3,4', /not "from_lat"/],
    ['gps_lat,gps_lon,lat_sd,lon_sd,delta_lat,delta_lon\n51.752,-1.258,1,2,3,4', /^$/],
    ['stop_lat,stop_lon,long_term\n51.752,-1.258,1', /^$/],
    ['緯度,経度,緯度誤差,経度誤差\n51.752,-1.258,1,2', /^$/],
  ])('finds the right ones in %#', (input, warnings) => {
    expect(outcome(input)).toEqual(['POINT(-1.258 51.752)', expect.stringMatching(warnings)])
  })

  it('passes over their errors', () => {
    expect(outcome(tableFile('accuracy.csv'))).toEqual(['POINT(6.1 46.2)', ''])
  })

  it('does not take a length for a longitude', () => {
    expect(refusal(() => read('name,Latitude,length\na,1,2')).code).toBe('unknown-format')
  })

  it('takes x and y when srid says that they are meant', () => {
    expect(toWkt('x,y,lat_wgs84,lon_wgs84\n451000,206000,51.7,-1.2', { srid: 27700 })).toBe('POINT(451000 206000)')
  })

  it.each(['source_lat,source_lon,target_lat,target_lon', '起点緯度,起点経度,終点緯度,終点経度'])(
    'asks which of %s',
    (header) => {
      expect(refusal(() => read(`${header}\n1,2,3,4`)).code).toBe('ambiguous-input')
    },
  )
})

it.each(
  `緯度,経度 纬度,经度 緯度,經度 北緯,東経 위도,경도 Широта,Долгота широта,довгота Enlem,Boylam ENLEM,BOYLAM Lintang,Bujur Vĩ_độ,Kinh_độ
  अक्षांश,देशांतर অক্ষাংশ,দ্রাঘিমাংশ ละติจูด,ลองจิจูด خط_العرض,خط_الطول عرض_جغرافیایی,طول_جغرافیایی קו_רוחב,קו_אורך
  Γεωγραφικό_πλάτος,Γεωγραφικό_μήκος Breitengrad,Längengrad BREITE,LAENGE Geogr._Breite,Geogr._Länge breedtegraad,lengtegraad
  breddegrad,længdegrad Breddegrad,Lengdegrad breddgrad,längdgrad leveysaste,pituusaste laiuskraad,pikkuskraad
  Szerokość_geograficzna,Długość_geograficzna zeměpisná_šířka,zeměpisná_délka zemepisná_šírka,zemepisná_dĺžka
  geografska_širina,geografska_dužina Географска_ширина,Географска_дължина Szélesség,Hosszúság platuma,ilguma
  latitudine,longitudine latitud,longitud latitude,lonxitude`
    .split(/\s+/)
    .map((names) => names.replaceAll('_', ' ').split(',')),
)('reads %s and %s, in either order', (latitude, longitude) => {
  const texts = [`n,${latitude},${longitude}\na,35.5,39.5`, `${longitude};${latitude}\n39.5;35.5`]
  expect(texts.map((text) => outcome(text))).toEqual(Array(2).fill(['POINT(39.5 35.5)', '']))
  expect(toWkt(texts[0], { column: `${latitude},${longitude}` })).toBe('POINT(39.5 35.5)')
})

it.each([
  [tableFile('japanese.csv'), 'POINT(139.7671 35.6812)'],
  ['名称,緯度経度\n駅,"35.5,39.5"', 'POINT(39.5 35.5)'],
  ['名称,经纬度\n站,"39.5,35.5"', 'POINT(39.5 35.5)'],
  ['Latitud Sur,Longitud Oeste\n33.45,70.67', 'POINT(-70.67 -33.45)'],
  [tableFile('comma.tsv'), 'POINT(440287.125 4474312.5)'],
  ['x;y\n108,125;47,125', 'POINT(108.125 47.125)'],
  ['easting;northing\n150,125;50,5', 'POINT(150.125 50.5)'],
  ['x;y\n447,125;1234,5', 'POINT(447.125 1234.5)'],
  ['x;y\n440.287,125;4.474.312,5', 'POINT(440287.125 4474312.5)'],
  ['x,y\n"440,287.125","4,474,312.5"', 'POINT(440287.125 4474312.5)'],
])('reads the names and numbers of %#', (input, wkt) => {
  expect(toWkt(input)).toBe(wkt)
})

it.each([
  tableFile('bad-first-row.csv'),
  'Parcels,2024\nfid,geom\n1,unknown\n2,POINT(1 2)',
  'fid,outline\n1,unknown\n2,POINT(1 2)',
  'fid,outline\n1,N/A\n2,POINT(1 2)',
  'fid,outline\n1,"POLYGON((0 0,1 1"\n2,POINT(1 2)',
  'fid,lat_lon\n1,unknown\n2,"2.0,1.0"',
  'fid,polyline\n1,not known\n2,_seK_ibE',
])('does not take a bad first row for the header, in %#', (input) => {
  expect(toGeoJson(input).features.map(({ geometry, properties }) => [geometry?.coordinates, properties])).toEqual([
    [undefined, { fid: '1' }],
    [[1, 2], { fid: '2' }],
  ])
})

describe('where the coordinates are blank', () => {
  const lastPoint = (text, options = {}) => toGeoJson(text, options).features.at(-1).geometry?.coordinates

  it.each([
    [tableFile('blank-pair.csv'), [-122.4376, 37.7965]],
    ['lat,lon,where\n47.1,8.2,"8.2, 47.1"\n,,"9.5, 46.5"', [9.5, 46.5]],
    ['lat,lon,location\n47.1,8.2,\n,,"46.5, 9.5"', [9.5, 46.5]],
    ['lat,lon,Location 1\n,,"1 Main St\nTown\n(37.5, -122.5)"', [-122.5, 37.5]],
  ])('a pair is read instead, in %#', (input, point) => {
    expect([lastPoint(input), read(input).warnings]).toEqual([point, [expect.stringContaining('Took the position')]])
  })

  it('a pair of another place is not', () => {
    expect(lastPoint('lat,lon,depot location\n47.1,8.2,"37.5, -122.5"\n,,"37.5, -122.5"')).toBeUndefined()
  })

  it('the order of a pair is not guessed', () => {
    const text = 'lat,lon,point\n,,"(46.5, 9.5)"'
    expect([lastPoint(text), read(text).warnings[0]]).toEqual([undefined, expect.stringContaining('axis=')])
    expect(lastPoint(text, { axis: 'latlng' })).toEqual([9.5, 46.5])
  })
})

describe('an array of objects', () => {
  it('is a table, as text, as lines or parsed', () => {
    const text = String(tableFile('rows.json'))
    const school = {
      type: 'Feature',
      geometry: { type: 'Point', coordinates: [139.759, 35.6944] },
      properties: { name: 'School' },
    }
    expect([toGeoJson(text).features, toGeoJson(JSON.parse(text)).features]).toEqual([[school], [school]])
    expect(toGeoJson(`${text.trim().slice(1, -1)}\n`.repeat(2)).features).toEqual([school, school])
  })

  it('keeps the types of its values, and rows with no geometry', () => {
    const more = { n: 1.5, no: null, points: 3, tags: ['a', { b: 1 }], empty: '' }
    const { points: _, ...nested } = more
    const model = read(
      JSON.stringify([{ name: 'a' }, { id: 7, lng: 1, lat: 2, ...nested }, { lng: 3, lat: 4, points: 3 }]),
    )
    expect([propertiesOf(model), model.features[1].id, [...model.xy]]).toEqual([
      [{ name: 'a' }, nested, { points: 3 }],
      7,
      [1, 2, 3, 4],
    ])
  })

  it.each([
    [{ name: 'a', x: 1, y: 2 }],
    [{ name: 'a', type: 'point', lon: 1, lat: 2 }],
    [{ name: 'a', geometry: 'POINT(1 2)' }],
    [{ name: 'a', location: { latitude: '2', longitude: '1' } }],
    [{ name: 'a', latlng: [2, 1] }],
  ])('finds the point in %j', (row) => {
    const model = read(JSON.stringify([row]))
    expect([[...model.xy], model.features[0].properties?.name]).toEqual([[1, 2], 'a'])
  })

  it.each([
    [{ x: 1, y: 2 }, { tags: ['a'] }],
    [{ lon: 1, lat: 2 }, { attributes: { battery: 9 } }],
    [{ lon: 1, lat: 2 }, { routes: ['4', '12'] }],
    [{ lon: 1, lat: 2 }, { features: [] }],
    [
      { lon: 1, lat: 2 },
      { type: 'point', points: 5, tags: [] },
    ],
  ])('is a table at %j, though %j looks like another kind of JSON', (place, properties) => {
    const model = read(JSON.stringify([{ ...place, ...properties }]))
    expect([[...model.xy], propertiesOf(model)]).toEqual([[1, 2], [properties]])
  })

  it('is no table where its objects have a shape or a system of their own', () => {
    const line = {
      name: 'a',
      lon: 9,
      lat: 9,
      paths: [
        [
          [1, 2],
          [3, 4],
        ],
      ],
    }
    const point = { name: 'a', x: 1, y: 2, spatialReference: { wkid: 27700 } }
    expect([toWkt(JSON.stringify([line])), read([point]).srid]).toEqual(['LINESTRING(1 2,3 4)', 27700])
  })

  it('can be joined into a line', () => {
    const rows = [2, 1].map((t) => ({ t, lat: t, lon: 5 }))
    expect(toWkt(rows, { as: 'line', orderBy: 't' })).toBe('LINESTRING(5 1,5 2)')
  })
})

it('writes plain WKT, with a system that it reads back, and never in a lone column', () => {
  const csv = write(tableFile('projected.geojson'), 'csv')
  expect(csv).toMatch(/^wkt,plot,wkt_srid\r\n"POLYGON.*",A,25832\r\n$/)
  expect([read(csv).srid, propertiesOf(read(csv))]).toEqual([25832, [{ plot: 'A' }]])
  const alone = write('LINESTRING(1 2,3 4)', 'csv')
  expect([alone, toGeoJson(alone).type]).toEqual(['wkt,\r\n"LINESTRING(1 2,3 4)",\r\n', 'LineString'])
})
