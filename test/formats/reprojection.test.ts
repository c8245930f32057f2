import { describe, expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import * as main from '../../src/index.ts'
import sample from '../fixtures/gdaltransform.json' with { type: 'json' }
import { toWkt, warningsOf } from '../support/convert.ts'
import { metresBetween } from '../support/haversine.ts'
import { refusal } from '../support/refusal.ts'
import { BRITISH_GRID, cardiff, named, zip } from '../support/shapefile.ts'

const CARDIFF = 'POINT(318000 176000)'
const described = (wkt: string, [x, y] = [318000, 176000]) => ({ x, y, spatialReference: { wkt } })
const missOf = (input, options, expected: number[]) =>
  metresBetween([...read(input, { ...options, toSrid: 4326 }).xy], expected, 6371000)
const inDegrees = (input, options = {}) => toWkt(read(input, options), { toSrid: 4326, digits: 5 })
/** From gdaltransform. */
const EXPECTED = 'POINT(-3.18212 51.47699)'

it.each(sample)(
  'lands within 5 m of gdaltransform in $code, by its code and by its .prj',
  ({ code, xy, lngLat, prj }) => {
    expect(missOf({ type: 'Point', coordinates: xy }, { srid: code }, lngLat)).toBeLessThan(5)
    expect(missOf(described(prj, xy as never), {}, lngLat)).toBeLessThan(5)
  },
)

it('knows a .prj by its definition, whatever its name, and tells twins apart by theirs', () => {
  const prjOf = (code: number) => sample.find((each) => each.code === code)?.prj as string
  const codes = [27700, 25832, 31467, 2263, 3035, 27572]
  expect(codes.map((code) => read(described(prjOf(code))).srid)).toEqual(codes)
  expect(read(described(BRITISH_GRID.replace('British_National_Grid', 'unnamed'))).srid).toBe(27700)
  expect(
    read(described('PROJCRS["OSGB36 / British National Grid",BASEGEOGCRS["x",ID["EPSG",4277]],ID["EPSG",27700]]')).srid,
  ).toBe(27700)
  expect(read(described('PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere"]')).srid).toBe(3857)
})

it.each([
  [`SRID=27700;${CARDIFF}`, {}],
  ['{"type":"Point","coordinates":[318000,176000],"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::27700"}}}', {}],
  ['{"x":318000,"y":176000,"spatialReference":{"wkid":27700}}', {}],
  [`<http://www.opengis.net/def/crs/EPSG/0/27700> ${CARDIFF}`, {}],
  ['Easting,Northing\n318000,176000', { srid: 27700 }],
])('takes the system from %s', (input, options) => {
  expect(inDegrees(input, options)).toBe(EXPECTED)
})

it("puts GeoSPARQL's northing first where the system's authority does", () => {
  expect(toWkt(read('<http://www.opengis.net/def/crs/EPSG/0/31467> POINT(5500000 3500000)'))).toBe(
    'POINT(3500000 5500000)',
  )
})

describe('a projected model', () => {
  const model = read(zip(named('a', cardiff())))
  const degrees = read(model, { toSrid: 4326 })

  it('is reprojected for everything that needs degrees, with a warning, and is itself left as it was', () => {
    expect(main.staticMapUrl(model, { feature: 'Caerdydd' })).toEqual(main.staticMapUrl(degrees))
    expect(main.inspect(model).features[0].areaSquareMetres).toBeCloseTo(500_300, -3)
    for (const format of ['polyline', 'kml', 'gpx'] as const)
      expect(main.write(model, format)).toBe(main.write(degrees, format))
    expect(toWkt(model, { tolerance: 1 })).toBe(toWkt(degrees, { tolerance: 1 }))
    expect([degrees.warnings, model.xy[0]]).toEqual([
      ['Reprojected from SRID 27700 to longitude and latitude.'],
      318000,
    ])
  })

  it('converts unchanged unless toSrid asks', () => {
    expect(main.write(model, 'ewkt')).toMatch(/^SRID=27700;POLYGON\(\(318000 176000,/)
    expect(main.write(model, 'ewkt', { toSrid: 4326 })).toMatch(/^SRID=4326;POLYGON\(\(-3\.18/)
    expect(refusal(() => read(model, { toSrid: 3857 as never })).message).toBe('toSrid is 3857; expected 4326.')
  })

  it('takes the options that it was read with a second time', () => {
    const options = { srid: 27700, toSrid: 4326 } as const
    expect(toWkt(read(CARDIFF, options), { ...options, digits: 5 })).toBe(EXPECTED)
  })
})

describe('nothing is silently out', () => {
  const unknownDatum = BRITISH_GRID.replaceAll('OSGB_1936', 'Local')

  it.each([
    ['a datum that is not listed', described(unknownDatum), /No shift.*hundreds of metres/],
    ['a listed datum with no shift', 'SRID=4610;POINT(110 35)', /No shift.*hundreds of metres/],
    ['a rough shift', 'SRID=4267;POINT(-100 40)', /good to about \d+ m/],
    ['points far from the datum', 'SRID=4277;POINT(100 40)', /outside the area/],
    ['degrees under a grid’s code', 'SRID=27700;POINT(-3 51)', /degrees already/],
    [
      'an unknown projection',
      described(BRITISH_GRID.replace('Transverse_Mercator', 'Bonne'), [1, 2]),
      /Ignored.*srid=/,
    ],
    ['an unknown parameter', described(BRITISH_GRID.replace('Scale_Factor', 'Twist'), [1, 2]), /Ignored.*srid=/],
  ])('warns of %s', (_, input, warning) => {
    expect(warningsOf(read(input), 'kml')).toMatch(warning)
  })

  it('uses the shift that a .prj states for a datum that is not listed', () => {
    const stated = unknownDatum.replace(
      ']],PRIMEM',
      '],TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]],PRIMEM',
    )
    expect(inDegrees(described(stated))).toBe(EXPECTED)
  })

  it('uses the datum of a grid that has no code, and says that formats cannot name it', () => {
    const shifted = read(described(BRITISH_GRID.replace('400000.0', '82000.0'), [0, 176000]))
    expect([shifted.srid, inDegrees(shifted)]).toEqual([undefined, EXPECTED])
    expect(warningsOf(shifted, 'geojson')).toMatch(/no EPSG code.*toSrid=4326/)
  })

  it('lets srid outrank a .prj, and says so', () => {
    expect(read(described(BRITISH_GRID), { srid: 29903 })).toMatchObject({
      srid: 29903,
      warnings: [expect.stringMatching(/in place of/)],
    })
  })

  it.each([
    ['SRID=999999;POINT(1 2)', 'not-geographic'],
    ['SRID=32630;POINT(50000000 5000000)', 'out-of-range'],
    ['SRID=32630;POINT(500000 50000000)', 'out-of-range'],
  ])('converts %s, but refuses to map it', (ewkt, code) => {
    expect([main.write(read(ewkt), 'ewkt'), refusal(() => main.staticMapUrl(read(ewkt))).code]).toEqual([ewkt, code])
  })

  it('names zetland/gis where the main entry cannot reproject', () => {
    expect(refusal(() => main.staticMapUrl(CARDIFF, { srid: 27700 })).message).toContain('zetland/gis')
    expect(main.read(described(BRITISH_GRID)).warnings.join()).toContain('zetland/gis')
  })
})
