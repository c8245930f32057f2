// The options that images and URLs share.
import geographiclib from 'geographiclib-geodesic'
import { describe, expect, it } from 'vitest'
import { groundCircle } from '../../src/geometry/circle.ts'
import { fitMap, PROVIDER_NAMES, prepareImage, staticMapUrl } from '../../src/library.ts'
import { parseColour } from '../../src/map/colour.ts'
import { boxOf, draw, hexOf, point } from '../support/draw.ts'
import { seeded, times } from '../support/random.ts'
import { imageOf, readUrl } from '../support/read-url.ts'
import { coast, collection, feature, line, polygon, square } from '../support/shapes.ts'

const { WGS84 } = geographiclib.Geodesic
const BOX = polygon(square(10, 10, 1))
const urlOn = (provider: string, input, options = {}) =>
  staticMapUrl(input, {
    provider,
    baseUrl: provider === 'tileserver' ? 'http://localhost' : undefined,
    size: '600x400',
    ...options,
  })
const near = (values: number[]) => values.map((value) => expect.closeTo(value, -0.5))

describe('colours', () => {
  it.each([
    ['DarkOrange', 'ff8c00ff'],
    ['rebeccapurple', '663399ff'],
    ['0b6e99', '0b6e99ff'],
    ['0b6e9980', '0b6e9980'],
    ['#f003', 'ff000033'],
    ['rgba(1,2,3,.5)', '01020380'],
    ['RGB(100% 0% 0% / 20%)', 'ff000033'],
    ['hsl(0.5turn 100% 25%)', '008080ff'],
    ['hwb(120 0% 50%)', '008000ff'],
    ['lab(54.29 80.8 69.89)', 'ff0000ff'],
    ['oklch(62.8% 0.2577 29.23)', 'ff0000ff'],
    ['color(display-p3 0 1 0)', '00ff00ff'],
  ])('%s is %s, in an option or a property', async (text, colour) => {
    expect(hexOf((await draw(BOX, { fill: text, size: '30x30' })).at(15, 15))).toBe(colour)
    expect(staticMapUrl(BOX, { stroke: text }).url).toContain(`color:0x${colour}`)
    expect(staticMapUrl(feature(BOX, { stroke: text })).url).toContain(`color:0x${colour}`)
  })

  it('that are damaged give a colour or nothing', () => {
    for (const whole of [
      'rgb(1 2 3 / 4%)',
      'color(srgb 1e999 none 0)',
      'oklch(1 1e308 9deg)',
      'constructor',
      '__proto__',
    ])
      for (let at = 0; at <= whole.length; at++)
        for (const text of [whole.slice(0, at), whole.slice(0, at) + whole.slice(at + 1)])
          expect(parseColour(text) ?? '00000000', text).toMatch(/^[\da-f]{8}$/)
  })

  it.each(['none', 'transparent'])('that are %s stay so, whatever the opacity beside them', async (clear) => {
    const unfilled = feature(BOX, { fill: clear, 'fill-opacity': 0.5 })
    const unstroked = feature(BOX, { stroke: clear, 'stroke-opacity': 1 })
    expect(staticMapUrl(unfilled).url).toBe(staticMapUrl(BOX, { fill: 'none' }).url)
    expect(staticMapUrl(unstroked).url).toBe(staticMapUrl(feature(BOX, { stroke: clear })).url)
    expect(hexOf((await draw(unfilled, { size: '30x30' })).at(15, 15))).toBe('00000000')
  })

  it('that are clear leave a marker out of a URL', () => {
    const result = staticMapUrl(collection([point(0, 0, { 'marker-color': '#00000000' }), point(1, 1)]))
    expect([readUrl(result).markers, result.warnings]).toEqual([
      [[1, 1]],
      [expect.stringContaining('Left out 1 shape')],
    ])
  })
})

describe('simplestyle', () => {
  it.each(['stroke-width', 'stroke-opacity', 'fill-opacity'])('takes a blank %s for none given, and not 0', (name) => {
    expect(staticMapUrl(feature(BOX, { [name]: ' ' }))).toEqual(staticMapUrl(BOX))
  })

  it('that is wrong in many features leaves room for other warnings', () => {
    const wrong = times(30, (at) => feature(BOX, { stroke: `shade ${at}` }))
    const others = [feature(BOX, { 'stroke-width': 'wide' }), feature(BOX, { stroke: 'none', fill: 'none' })]
    expect(staticMapUrl(collection([...wrong, ...others])).warnings).toEqual([
      ...times(3, (at) => expect.stringContaining(`"shade ${at}"`)),
      'Ignored the style stroke in more features too.',
      expect.stringContaining('"wide"'),
      expect.stringContaining('Left out 1 shape'),
    ])
  })
})

describe('the view', () => {
  it.each([
    [
      [9, 9, 13, 12],
      [9, 13],
    ],
    ['170,-10,-170,0', [170, -170]],
  ])('is the bbox %j, with or without geometry', async (bbox, sides) => {
    for (const input of [null, BOX]) {
      const { project } = await draw(input, { bbox, size: '300x300' })
      expect(sides.map((x) => project([x, 0])[0])).toEqual([expect.closeTo(0, 2), expect.closeTo(300, 2)])
    }
  })

  it.each(PROVIDER_NAMES)('holds the bbox on %s, and what is outside it is reported', (provider) => {
    const result = urlOn(provider, collection([feature(BOX), point(50, 50)]), { bbox: '9,9,13,12' })
    const [[left, bottom], [right, top]] = [
      [9, 9],
      [13, 12],
    ].map((place) => imageOf(result).pixelsOf(place)[0])
    expect([right > left, bottom - top > 200, result.warnings]).toEqual([
      true,
      true,
      [expect.stringContaining('out of view')],
    ])
  })

  it.each([
    [
      [10, 20, 30, 140],
      [140, 20],
    ],
    ['10,80', [80, 80]],
  ])('has the padding %j', async (padding, [left, right]) => {
    const box = boxOf(await draw(BOX, { size: '300x300', padding, stroke: 'none' }))
    expect([box[0], 300 - box[2]]).toEqual(near([left, right]))
  })

  it.each(PROVIDER_NAMES)('keeps uneven padding on %s', (provider) => {
    const { pixelsOf } = imageOf(urlOn(provider, BOX, { padding: '150,10,20,300' }))
    const [[left, bottom], [right, top]] = [
      [10, 10],
      [11, 11],
    ].map((place) => pixelsOf(place)[0])
    expect([top > 149, right < 591, bottom < 381, left > 299, bottom - top > 115]).toEqual(times(5, () => true))
  })

  it.each(PROVIDER_NAMES)('goes no closer than maxZoom on %s', (provider) => {
    const zoomOf = (input, maxZoom?: number) => imageOf(urlOn(provider, input, { maxZoom })).zoom
    expect([zoomOf(BOX, 4), zoomOf(point(1, 1), 17), zoomOf(BOX, 15)]).toEqual([4, 17, zoomOf(BOX)])
  })

  it('of an image goes no closer than maxZoom, which zoom outranks', async () => {
    expect((await draw(BOX, { maxZoom: 4.5 })).zoom).toBe(4.5)
    expect(await draw(BOX, { maxZoom: 4, zoom: 6 })).toMatchObject({
      zoom: 6,
      warnings: ['Ignored maxZoom, as zoom fixes the view.'],
    })
  })

  it('is reported if its numbers look swapped', async () => {
    const saysSo = async (options: object) =>
      /swapped/.test((await draw(point(-0.12, 51.5), { size: '9x9', ...options })).warnings.join())
    const views = [
      { center: '51.5,-0.12', zoom: 12 },
      { center: '51.5,-0.12' },
      { bbox: '51,-1,52,0' },
      { center: '-0.12,51.5' },
      { center: '2,48' },
    ]
    expect(await Promise.all(views.map(saysSo))).toEqual([true, true, true, false, false])
  })

  it.each([
    [{ bbox: '1,2,3' }, /west,south,east,north/],
    [{ bbox: '1,5,3,4' }, /west,south,east,north/],
    [{ bbox: '1,2,3,4', zoom: 3 }, /either bbox/],
    [{ padding: '1,2,3,4,5' }, /up to four/],
    [{ padding: '0,400,0,240' }, /leave some/],
    [{ radius: -1 }, /metres/],
    [{ radius: '3km' }, /no feature has that property/],
    [{ overlay: ['POINT(1 2)', 'POINT(1'] }, /^Overlay 2: /],
    [{ overlay: 'POINT(400000 300000)' }, /^The overlay needs longitude and latitude/],
    [{ overlay: times(101, () => 'POINT(1 2)') }, /at most 100/],
    [{ overlay: times(3, () => 'MULTIPOINT(1 2,3 4)'), maxPoints: 5 }, /more than 5 points/],
  ])('refuses what is wrong: %#', async (options, message) => {
    expect(() => staticMapUrl(BOX, options)).toThrow(message)
    await expect(draw(BOX, options)).rejects.toThrow(message)
  })
})

describe('radius', () => {
  it.each([
    ['lon;lat;r\n10,5;50,5;1.500', 1500],
    ['lon;lat;r\n10,5;50,5;2,5', 2.5],
    ['lon,lat,r\n10.5,50.5,"1,500"', 1500],
    ['lon,lat,r\n10.5,50.5,1.500', 1.5],
  ])('is read from %j as the table writes its numbers', (table, metres) => {
    expect(staticMapUrl(table, { radius: 'r' }).url).toBe(staticMapUrl(table, { radius: metres }).url)
  })

  it('is true to a centimetre anywhere, by GeographicLib', () => {
    const random = seeded(1)
    for (let trial = 0; trial < 200; trial++) {
      const [x, y, metres] = [
        random.between(-180, 180),
        random.pick([90, 0, random.between(-90, 90)]),
        10 ** random.between(0, 6.95),
      ]
      const xy = groundCircle(x, y, metres, 12)
      for (let at = 0; at < xy.length; at += 2)
        expect(Math.abs(WGS84.Inverse(y, x, xy[at + 1], xy[at]).s12 - metres)).toBeLessThan(0.01)
    }
  })

  it.each([
    [10, 60, 3000],
    [179.99, -17, 50_000],
    [20, 80, 2_000_000],
    [-100, -75, 2_500_000],
  ])('round %d,%d is filled for %i metres', async (x, y, radius) => {
    const { atPlace, warnings } = await draw(point(x, y), { radius, marker: 'none', stroke: 'none' })
    for (const azimuth of y > 0 ? [100, 180, 260] : [-80, 0, 80]) {
      const places = [0.96, 1.025].map((share) => WGS84.Direct(y, x, azimuth, radius * share))
      expect(places.map(({ lon2, lat2 }) => atPlace(lon2, lat2)[3])).toEqual([51, 0])
    }
    expect(warnings.filter((warning) => !warning.startsWith('Moved latitudes'))).toEqual([])
  })

  it.each(PROVIDER_NAMES)('may be a property, on %s', (provider) => {
    const result = urlOn(provider, collection([point(5, 50, { r: '3000' }), point(5.01, 50, { r: 'far' })]), {
      radius: 'r',
    })
    const { paths, markers } = readUrl(result)
    const circle = paths.filter(({ filled }) => filled)
    const errors = circle[0].points.map(([x, y]) => Math.abs(WGS84.Inverse(50, 5, y, x).s12 - 3000))
    expect([circle.length, Math.max(...errors) < 30, markers.length]).toEqual([1, true, 2])
    expect(result.warnings).toContainEqual(expect.stringContaining('no circle round 1 point of 2'))
  })
})

describe('overlay', () => {
  it('is painted whole above the input, in order, and the view holds it', async () => {
    const above = (x: number, fill: string) =>
      feature(polygon(square(x, 10.2, 1)), { fill, 'fill-opacity': 1, 'stroke-width': 0 })
    const { atPlace } = await draw(BOX, { overlay: [above(10.5, 'blue'), JSON.stringify(above(11.2, 'lime'))] })
    expect([atPlace(11, 10.5), atPlace(11.3, 10.5), atPlace(12.1, 10.5)].map(hexOf)).toEqual([
      '0000ffff',
      '00ff00ff',
      '00ff00ff',
    ])
  })

  it.each([
    ['WKT', 'POINT(12 13)'],
    ['bytes', new TextEncoder().encode('lat,lon\n13,12')],
    ['another system', 'SRID=3857;POINT(1335833.89 1459732.27)'],
  ])('may be %s, whatever the options for the input say', (_, overlay) => {
    const drawn = readUrl(staticMapUrl(collection([feature(BOX), point(0, 0)]), { overlay, feature: 0 }))
    expect([drawn.paths.length, drawn.markers]).toEqual([1, [[12, 13]]])
  })

  it.each(PROVIDER_NAMES)('keeps its pin beside a coast that must be simplified, on %s', (provider) => {
    const result = urlOn(provider, polygon(coast(5000)), { overlay: 'POINT(-1.3 60.3)', maxLength: 1200 })
    expect([result.length <= 1200, result.warnings]).toEqual([true, []])
  })

  it.each([
    [{}, true],
    [{ center: [50, 50], zoom: 8, overlay: 'POINT(50 50)' }, false],
    [{ center: [50, 50], zoom: 8, overlay: polygon(square(49, 49, 2)) }, false],
    [{ center: [50, 50], zoom: 8, radius: 9e6 }, false],
    [{ overlay: 'POINT(11 11)', ends: true }, true],
  ])('with %j, the input counts as shown: %s', (options, isShown) => {
    const input = collection([feature(BOX), point(10, 10)])
    expect([fitMap(input, options, false).showsInput(), prepareImage(input, options).showsGeometry()]).toEqual([
      isShown,
      isShown,
    ])
  })

  it('and ends do not count for an input too faint to see', () => {
    const [input, options] = ['LINESTRING(0 0,1 1)', { stroke: '00000001', ends: true, overlay: 'POINT(0 1)' }]
    expect([
      fitMap(input, options, false).showsInput(),
      prepareImage(input, { ...options, casing: 'red' }).showsGeometry(),
    ]).toEqual([false, false])
  })
})

it.each([
  ['MULTIPOINT(0 0,1 1)', { radius: 5, maxPoints: 99 }, /with those of its circles/],
  ['GEOMETRYCOLLECTION(LINESTRING(0 0,1 1),LINESTRING(2 2,3 3))', { ends: true, maxFeatures: 4 }, /leave ends out/],
])('counts what is made from %s toward the limits', (input, options, message) => {
  expect(() => staticMapUrl(input, options)).toThrow(message)
})

describe('ends, in a URL', () => {
  it('are lettered markers', () => {
    expect(decodeURI(staticMapUrl('LINESTRING(1 2,3 4)', { ends: true }).url)).toContain(
      'markers=color:0x1a9e5c|label:A|2,1&markers=color:0x23282d|label:B|4,3',
    )
  })

  it.each(PROVIDER_NAMES)('of a long loop both show on %s, or it is reported', (provider) => {
    const result = urlOn(provider, line(coast(5000)), { ends: true, maxLength: 1500 })
    const sizes = { google: /size:small/, mapbox: /pin-l.*pin-s/ }[provider]
    if (sizes)
      expect([readUrl(result).markers.length, result.url, result.warnings]).toEqual([
        2,
        expect.stringMatching(sizes),
        [],
      ])
    else expect(result.warnings).toEqual([expect.stringContaining("A loop's finish hides its start")])
  })
})

it.each([
  [20, []],
  [22, ['Further warnings were left out.']],
])('gives 20 of %i warnings, and says if there were more', async (count, rest) => {
  const overlay = times(count, () => 'POLYGON((0 0,1 0,1 1))')
  for (const { warnings } of [urlOn('google', BOX, { overlay }), await draw(BOX, { overlay, size: '99x99' })])
    expect(warnings).toEqual([...times(20, (at) => expect.stringMatching(`^Overlay ${at + 1}: `)), ...rest])
})
