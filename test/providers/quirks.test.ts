// Where a service would refuse a URL, or quietly draw something else.
import { describe, expect, it } from 'vitest'
import { previewMap, staticMapUrl } from '../../src/index.ts'
import { resolveRequest } from '../../src/static-map/request.ts'
import { coats } from '../support/brute-force.ts'
import { imageOf, readUrl } from '../support/read-url.ts'
import { refusal } from '../support/refusal.ts'
import { feature } from '../support/shapes.ts'

const BOX = 'POLYGON((0 0,2 0,2 1,0 1,0 0))'
const FIJI = 'POLYGON((177 -19,-178 -19,-178 -16,177 -16,177 -19))'
const tileserver = { provider: 'tileserver', baseUrl: 'http://localhost:8080' }

const map = (input, options) => staticMapUrl(input, options)
const pin = (properties: object) => feature({ type: 'Point', coordinates: [1, 2] }, properties)

describe('the models of the services', () => {
  it.each([
    [tileserver, '%23ff000033', '%23f003'],
    [tileserver, 'stroke=red', 'stroke=lime'],
    [tileserver, '640x640', '512x640'],
    [tileserver, /static\/[^/]+/, 'static/1,0,0.5'],
    [tileserver, /static\/[^/]+/, 'static/181,0,5'],
    [tileserver, '&linejoin=round', ''],
    [tileserver, /enc:.*/, 'enc:?_gsia@?_ibE'],
    [{ provider: 'mapbox' }, 'path-2', 'path-0'],
    [{ provider: 'mapbox' }, 'path-2', 'pin-s-100+f00(1,2),path-2'],
    [{ provider: 'mapbox' }, 'streets-v12', 'standard'],
    [{ provider: 'maptiler' }, 'api.maptiler.com', 'localhost'],
    [{ provider: 'google' }, 'weight:2', 'weight:2.5'],
    [{ provider: 'google' }, 'size=', 'width=1&size='],
    [{ provider: 'bing' }, 'Road', 'BirdsEye'],
    [{ provider: 'azure' }, '&path', '&pins=default|coFF0000||181+0&path'],
    [{ provider: 'azure' }, /base\.road(.*)zoom=\d+/, 'imagery$1zoom=20'],
  ])('of %j refuse %s changed to %s', (options, from, to) => {
    const { url, provider } = map(BOX, options)
    expect(readUrl({ url, provider }).paths).toHaveLength(1)
    expect(() => readUrl({ url: url.replace(from, to), provider })).toThrow(/would refuse/)
  })
})

describe('tileserver-gl', () => {
  it('is sent the default fill, and green, in forms that it knows', () => {
    expect(readUrl(map(BOX, tileserver)).paths[0].fill).toEqual(['ff0000', 0.2])
    expect(
      readUrl(
        map(
          feature(
            {
              type: 'LineString',
              coordinates: [
                [0, 0],
                [1, 1],
              ],
            },
            { stroke: 'lime' },
          ),
          tileserver,
        ),
      ).paths[0].stroke,
    ).toEqual(['00ff00', 1])
  })

  it('is sent a shape across 180 degrees whole, running west of a western centre', () => {
    const { paths, view = [] } = readUrl(map(FIJI, tileserver))
    expect([view[0], paths.map(({ points }) => points.map(([x]) => x))]).toEqual([
      -180,
      [[-183, -178, -178, -183, -183]],
    ])
  })

  it('shows all of a tall shape in a wide image, and stops at zoom 22 for close markers', () => {
    const image = imageOf(map('POLYGON((0 -60,9 -60,9 60,0 60,0 -60))', { ...tileserver, size: '1200x300' }))
    expect([-59, 59].map((lat) => coats(image, image.pixelsOf([4, lat])[0]))).toEqual([1, 1])
    expect(imageOf(map('MULTIPOINT(1 2,1.00001 2)', tileserver)).zoom).toBe(22)
  })

  it('has dots for markers, in the preview too', () => {
    expect(previewMap('POINT(1 2)', tileserver as never).svg).toContain('translate(320.0 320.0)"><circle r="6"')
  })
})

describe('Mapbox', () => {
  it.each(['a', 'Z', '0', 99, 'airport', 'fire-station'])('is sent the label %s', (label) => {
    const result = map(pin({ 'marker-symbol': label }), { provider: 'mapbox' })
    expect([
      result.url.includes(`pin-s-${String(label).toLowerCase()}+`),
      readUrl(result).markers,
      result.warnings,
    ]).toEqual([true, [[1, 2]], []])
  })

  it('is sent no marker past the edge of its map, however it is rounded', () => {
    const request = resolveRequest({ provider: 'mapbox' })
    const markers = [{ x: 1, y: 85.1, colour: 'ff0000ff', size: 'small' } as const]
    const url = request.provider.write({ ...request, paths: [], markers, precision: 5 }) ?? ''
    expect(readUrl({ url, provider: 'mapbox' }).markers).toEqual([[1, 85.0511]])
  })
})

it.each([
  [undefined, 'https://api.maptiler.com/maps/streets-v4/'],
  ['https://api.maptiler.com', 'https://api.maptiler.com/maps/'],
  ['http://localhost:3650', 'http://localhost:3650/api/maps/'],
  ['http://localhost:3650/api/', 'http://localhost:3650/api/maps/'],
])('finds MapTiler at %s', (baseUrl, start) => {
  expect(map(BOX, { provider: 'maptiler', baseUrl }).url.slice(0, start.length)).toBe(start)
})

it("keeps Azure's pins within 180 degrees, beside a path that runs on", () => {
  const { markers, paths } = readUrl(map(`GEOMETRYCOLLECTION(${FIJI},POINT(-178.5 -17))`, { provider: 'azure' }))
  expect([markers, paths[0].points[1]]).toEqual([[[-178.5, -17]], [182, -19]])
})

it.each([
  ['azure', 'microsoft.imagery', 'LINESTRING(1 2,1.00001 2)', 19],
  ['bing', 'BirdsEye', 'POINT(1 2)', 18],
  ['bing', 'BirdsEye', 'LINESTRING(1 2,1.00001 2)', 22],
])('chooses a zoom that %s has for %s', (provider, style, input, zoom) => {
  expect(imageOf(map(input, { provider, style })).zoom).toBe(zoom)
})

describe('what a service would refuse or ignore', () => {
  it.each([
    [{ provider: 'mapbox', style: 'mapbox://styles/mapbox/standard' }, /Standard/],
    [{ provider: 'mapbox', style: 'standard-satellite' }, /Standard/],
    [{ provider: 'azure', style: 'microsoft.imagery', zoom: 20 }, /at most 19/],
    [{ provider: 'bing', style: 'Streetside' }, /base map/],
    [{ provider: 'bing', zoom: 21 }, /at most 20/],
  ])('is an error: %j', (options, cause) => {
    expect(refusal(() => map(BOX, options))).toMatchObject({
      code: 'bad-option',
      message: expect.stringMatching(cause),
    })
  })

  it.each([
    [BOX, { ...tileserver, size: '512x512' }, /511 pixels wide/],
    [BOX, { ...tileserver, size: '200x200', zoom: 0.5 }, /zoom to 1,/],
    [BOX, { ...tileserver, size: '600x1024', zoom: 1, center: [1, 0] }, /zoom to 2,/],
    [BOX, { ...tileserver, center: [1, 60], zoom: 1.5 }, /Moved the centre to 1,20\./],
    ['LINESTRING(178 0,182 0)', { ...tileserver, center: [179, 0] }, /Moved the centre to -180,0,/],
    ['LINESTRING(0 -80,0 80)', { provider: 'mapbox', size: '300x300' }, /out of view/],
    [BOX, { provider: 'bing', style: 'BirdsEye' }, /out of view/],
    ['POINT(1 2)', { provider: 'bing', style: 'BirdsEye', zoom: 9 }, /zoom to 18/],
    [BOX, { provider: 'mapbox', zoom: 5.126 }, /zoom to 5.13/],
    [BOX, { center: [1, 89] }, /Moved the centre to 1,85.0511/],
    [BOX, { zoom: 5, padding: 9 }, /Ignored padding/],
    [BOX, { strokeWidth: 2.5 }, /strokeWidth to 3/],
    [pin({ 'stroke-width': 0.3 }), { provider: 'azure' }, /Rounded stroke-width/],
    [pin({ 'marker-symbol': 100 }), { provider: 'mapbox' }, /marker-symbol: 100/],
    [pin({ 'marker-symbol': 'ab' }), { provider: 'mapbox' }, /marker-symbol: "ab"/],
    [pin({ 'marker-size': 'large' }), { provider: 'google' }, /marker-size: "large"/],
    [pin({ 'marker-size': 'small' }), { provider: 'maptiler' }, /marker-size: "small"/],
    [pin({ 'marker-color': '#00f' }), { provider: 'bing' }, /markers' colours/],
  ])('is mended, with a warning: %j %j', (input, options, cause) => {
    const result = map(input, options)
    expect([result.warnings[0], readUrl(result).size.length]).toEqual([expect.stringMatching(cause), 2])
  })

  it.each([
    ['bing', 'Sepia'],
    ['azure', 'microsoft.weather.radar.main'],
  ])('is sent, with a warning, if it is a base map that %s does not document', (provider, style) => {
    const { url, warnings } = map(BOX, { provider, style })
    expect([url.includes(style), warnings]).toEqual([true, [expect.stringContaining('does not document')]])
  })

  it('is never a number with an exponent', () => {
    const { paths, view } = readUrl(map(BOX, { provider: 'maptiler', zoom: 1e-7, strokeWidth: 1e-7 }))
    expect([view?.[2], paths[0].width]).toEqual([0, 0.01])
  })
})
