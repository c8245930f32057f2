import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { toGeoJson, toWkt } from '../support/convert.ts'
import { quirk } from '../support/fixtures.ts'
import { refusal } from '../support/refusal.ts'
import { feature } from '../support/shapes.ts'

const SANTIAGO = 'POINT(-70.67 -33.45)'
const outcome = (text: string, options = {}) => [
  toWkt(text, { ...options, digits: 6 }),
  read(text, options).warnings.join('\n'),
]

describe('a hemisphere', () => {
  it.each([
    ['LATITUDE,N/S,LONGITUDE,E/W\n33.45,S,70.67,W', /^$/],
    ['NS,lat,EW,lon\nsouth,33.45,West,70.67', /^$/],
    ['lat,lon,name,lon_dir,lat_dir\n33.45,70.67,x,w,s', /^$/],
    ['GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef\n33.45,S,70.67,W', /^$/],
    ['lat,lon,hemisphere\n33.45,70.67,SW', /^$/],
    ['lat,N/S,lon,E/W\n-33.45,S,-70.67,W', /^$/],
    ['LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n33,27,0,S,70,40,12,W', /^$/],
    ['lat_deg,lat_min,lon_deg,lon_min\n-33,27,-70,40.2', /^$/],
    ['lat,,lon,\n33.45,S,70.67,W', /Took the letters/],
    ['lat,side,lon,side\n33.45,S,70.67,W', /Took the letters/],
    ['Latitude (°S),Longitude (°W)\n33.45,70.67', /degrees west.*degrees south/s],
    ['lat_s,West longitude\n33.45,70.67', /degrees west.*degrees south/s],
    ['South,West\n33.45,70.67', /degrees west.*degrees south/s],
    ['Lat (N/S),Lon (E)\n-33.45,-70.67', /^$/],
    ['lat,lon\n70.67W,33.45S', /other way round/],
    ['33.45S,70.67W', /^$/],
  ])('counts in %j', (text, warnings) => {
    expect(outcome(text)).toEqual([SANTIAGO, expect.stringMatching(warnings)])
  })

  it.each([
    ['lat,lon,wind\n1,2,W', /Did not take "wind"/],
    ['lat,lon,E/W\n1,2,O', /"O" may be east or west/],
    ['s_lat,s_lon\n1,2', /^$/],
    ["Ship's latitude,lon\n1,2", /^$/],
    ['lat,lon (negative for west)\n1,2', /^$/],
  ])('is not guessed from %j', (text, warnings) => {
    expect(outcome(text)).toEqual(['POINT(2 1)', expect.stringMatching(warnings)])
  })

  it('is not made of a property by writing it beside the numbers', () => {
    expect(toWkt(write(feature({ type: 'Point', coordinates: [2, 1] }, { ew: 'W' }), 'csv'))).toBe('POINT(2 1)')
  })
})

it.each([
  'S 33° 27.000',
  'S33 27.0',
  '33 27 00 S',
  '33:27:00S',
  '33-27-00S',
  '-33:27',
  '33d27m00sS',
  '-33d 27m 0s',
  `33 deg 27' 0.00" S`,
  '33º 27’ 00’’ South',
  `33°27'0S`,
  `33S27'`,
  '33˚27,0′ s',
])('reads the latitude %s', (cell) => {
  expect(toWkt(`lat\tlon\n${cell}\t-70.67`, { digits: 6 })).toBe(SANTIAGO)
})

it.each([
  'GPSLatitude,GPSLongitude\n-33.45,-70.67',
  'Latitud;Longitud\n-33,45;-70,67',
  'lat|lon|name\n-33.45|-70.67|x',
  'lat_lon\n"-33.45,-70.67"',
  'name,Lat Lon\nx,"-33.45,-70.67"',
  'id,LngLat\n1,"(-70.67, -33.45)"',
  `id;position\n1;33°27'S 70°40.2'W`,
])('finds the coordinates in %j', (text) => {
  expect(outcome(text)).toEqual([SANTIAGO, ''])
})

it('reads a table of bars with one short row', () => {
  expect(toWkt('lat|lon|name\n5|7|x')).toBe('POINT(7 5)')
})

it('asks the order of a pair under a name that does not give it', () => {
  const text = 'name,coordinates\nx,"-33.45,-70.67"'
  expect([refusal(() => read(text)).code, toWkt(text, { axis: 'latlng' })]).toEqual(['ambiguous-input', SANTIAGO])
})

it.each(['wkt', 'wkt\n', 'id,geom\r\n', 'lat,lon\n'])('reads %j as a table with no rows', (text) => {
  expect(read(text).xy).toHaveLength(0)
})

it('names the geometry columns that it passed over, and takes column= instead', () => {
  const text = 'name,centroid,geom\na,POINT(1 1),"POLYGON((0 0,3 0,0 3,0 0))"'
  expect(outcome(text)).toEqual(['POINT(1 1)', expect.stringMatching(/"centroid".*"geom".*column=/)])
  expect(outcome(text, { column: 'GEOM' })).toEqual(['POLYGON((0 0,3 0,0 3,0 0))', ''])
  expect(refusal(() => read(text, { column: 'shape' })).message).toMatch(/no such column.*"centroid"/)
  for (const column of ['to_lon,to_lat', 'to_lat,to_lon'])
    expect(toWkt('from_lat,from_lon,to_lat,to_lon\n1,2,3,4', { column })).toBe('POINT(4 3)')
})

it('keeps a place called Total, but not a row of sums', () => {
  const names = (last: string) =>
    read(`name,lat,lon\nEsso,48.85,2.35\nShell,8.87,2.3\n${last}`).features.map(({ properties }) => properties?.name)
  expect(['Total,48.86,2.36', 'Total,57.72,4.65', 'Total,,'].map((last) => names(last).length)).toEqual([3, 2, 2])
  expect(read('name,wkt\nTotal,POINT(1 2)\nTotal,').features).toHaveLength(1)
})

describe('joined rows', () => {
  it('make a line for each shape of GTFS, in its sequence', () => {
    expect(outcome(quirk('gtfs-shapes.csv') as never, { as: 'line' })).toEqual([
      'LINESTRING(8 47,8 47.01,8.02 47.02)\nLINESTRING(8.1 47.1,8.12 47.11)',
      '',
    ])
    expect(toGeoJson(quirk('gtfs-shapes.csv'), { as: 'line', feature: 'B' }).properties).toEqual({ shape_id: 'B' })
  })

  it('may be interleaved, and keep their heights', () => {
    const text = 'track_id,seq,lon,lat,ele\na,10,3,3,30\nb,1,5,5,50\na,9,1,1,10\nb,2,6,6,60'
    expect(toWkt(text, { as: 'line' })).toBe('LINESTRING Z (1 1 10,3 3 30)\nLINESTRING Z (5 5 50,6 6 60)')
  })

  it('keep their order if the sequence repeats', () => {
    expect(outcome('seq,lon,lat\n2,1,1\n1,2,2\n2,3,3', { as: 'line' })).toEqual([
      'LINESTRING(1 1,2 2,3 3)',
      expect.stringContaining('"seq"'),
    ])
  })
})

it('writes a negative number that came as text with no apostrophe', () => {
  expect(write('lat,lon,a,b\n1,2,-3.5,-3.5+x', 'csv')).toContain(",-3.5,'-3.5+x\r\n")
})
