import geographiclib from 'geographiclib-geodesic'
import { describe, expect, it } from 'vitest'
import { read, toGeoJson, ZetlandError } from '../../src/index.ts'
import { BUILT_IN_STYLES, checkImageOptions, imageOfUrl } from '../../src/library.ts'
import { seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 2000)
const GOOGLE = 'https://maps.googleapis.com/maps/api/staticmap'
const MAPBOX = 'https://api.mapbox.com/styles/v1/mapbox'
const POLYLINE = '_p~iF~ps|U_ulLnnqC_mqNvxq`@'
const LINE = [
  [-120.2, 38.5],
  [-120.95, 40.7],
  [-126.453, 43.252],
]
const RING = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 0],
]
const ICON = 'https://icons.example/a(1).png?b=1&c=2'

/** As @mapbox/mapbox-sdk 0.16.2 and @vis.gl/react-google-maps 1.10.2 wrote them, with what each was given. */
const FROM_CLIENTS: [url: string, options: object, shapes: [coordinates: unknown, properties: object][]][] = [
  [
    `${MAPBOX}/dark-v11/static/pin-l-rail-metro+f00(-1.15,60.15),pin-s-a(-1.2,60.2),url-https%3A%2F%2Ficons.example%2Fa(1).png%3Fb%3D1%26c%3D2(-1.4,60.4)/-1.3,60.3,8.5,0/600x400@2x?access_token=KEY`,
    { center: [-1.3, 60.3], zoom: 9.5, scale: 2, style: 'dark' },
    [
      [[-1.15, 60.15], { 'marker-size': 'large', 'marker-symbol': 'rail-metro', 'marker-color': '#ff0000' }],
      [[-1.2, 60.2], { 'marker-size': 'medium', 'marker-symbol': 'A' }],
      [[-1.4, 60.4], { 'marker-url': ICON }],
    ],
  ],
  [
    `${MAPBOX}/streets-v12/static/path-3+00f-0.5(_p~iF~ps%7CU_ulLnnqC_mqNvxq%60%40),path+ff0000+0f0-0.25(%3F%3F%3F_ibE_ibE%3F~hbE~hbE),path(%3F%3F_seK_seK)/auto/600x400?padding=10%2C20%2C30%2C40&access_token=KEY`,
    { scale: 1, style: undefined },
    [
      [LINE, { 'stroke-width': 3, stroke: '#0000ff', 'stroke-opacity': 0.5 }],
      [[RING], { stroke: '#ff0000', fill: '#00ff00', 'fill-opacity': 0.25 }],
      [
        [
          [0, 0],
          [2, 2],
        ],
        { stroke: '#555555' },
      ],
    ],
  ],
  [
    `${MAPBOX}/streets-v12/static/geojson(%7B%22type%22%3A%22Feature%22%2C%22properties%22%3A%7B%22name%22%3A%22A)%2C%20100%25%20%2F%20%5C%22b%5C%22%20%2B%20c%3F%22%2C%22stroke%22%3A%22%23123456%22%7D%2C%22geometry%22%3A%7B%22type%22%3A%22LineString%22%2C%22coordinates%22%3A%5B%5B-1%2C60%5D%2C%5B-1.5%2C60.5%5D%5D%7D%7D)/[-2,59,0,61]/600x400?logo=false&access_token=KEY`,
    { bbox: [-2, 59, 0, 61] },
    [
      [
        [
          [-1, 60],
          [-1.5, 60.5],
        ],
        { name: 'A), 100% / "b" + c?', stroke: '#123456' },
      ],
    ],
  ],
  [
    `${GOOGLE}?key=KEY&size=600x400&center=60.3%2C-1.3&zoom=9&scale=2&format=jpg&maptype=roadmap&language=pt-BR&region=GB&markers=color%3Ablue%7Clabel%3AA%7Csize%3Amid%7C60.15%2C-1.15&markers=icon%3Ahttps%3A%2F%2Ficons.example%2Fa.png%3Fb%3D1%26c%3D2%7Canchor%3Atopleft%7C60.4%2C-1.4`,
    { center: [-1.3, 60.3], zoom: 9, scale: 2, format: 'jpeg', language: 'pt-BR' },
    [
      [[-1.15, 60.15], { 'marker-color': '#0000ff', 'marker-symbol': 'A', 'marker-size': 'medium' }],
      [[-1.4, 60.4], { 'marker-url': 'https://icons.example/a.png?b=1&c=2', 'marker-anchor': 'topleft' }],
    ],
  ],
  [
    `${GOOGLE}?key=KEY&size=600x400&path=color%3A0xff0000ff%7Cweight%3A2%7Cfillcolor%3A0x00ff00%7C0%2C0%7C0%2C1%7C1%2C1%7C0%2C0&path=enc%3A_p%7EiF%7Eps%7CU_ulLnnqC_mqNvxq%60%40&visible=50%2C10`,
    { zoom: 2 },
    [
      [[RING], { stroke: '#ff0000', 'stroke-opacity': 1, 'stroke-width': 2, fill: '#00ff00', 'fill-opacity': 0.5 }],
      [LINE, { stroke: '#0000ff', 'stroke-opacity': 0.5, 'stroke-width': 5 }],
    ],
  ],
]

const imageOf = (url: string, styles: readonly string[] = BUILT_IN_STYLES) => imageOfUrl(url, styles)
const shapesOf = (url: string) =>
  toGeoJson(url).features.map(({ geometry, properties }) => [geometry.coordinates, properties])
const google = (query: string) => `${GOOGLE}?${query}&size=400x300`
const mapbox = (overlays: string, rest = '0,0,1/400x300') => `${MAPBOX}/streets-v12/static/${overlays}/${rest}`

it.each(FROM_CLIENTS)("reads what a vendor's client writes: %#", (url, options, shapes) => {
  expect(imageOf(url)).toMatchObject({ options: { size: '600x400', ...options }, key: 'KEY', warnings: [] })
  expect(shapesOf(url)).toMatchObject(shapes)
})

describe("real programs' habits", () => {
  it.each([
    google(`path=enc:${POLYLINE}`),
    google(`path=weight:3|enc%3A${POLYLINE}|`),
    google(`path=enc:${POLYLINE}|color:red`),
    google('path=|38.5,-120.2%7C40.7,+-120.95|(43.252, -126.453)|&sensor=false&signature=abc='),
    `//maps.google.com/maps/api/staticmap?size=400x300&amp;path=enc:${POLYLINE}`,
    ` http://localhost:8787/mounted/maps/api/staticmap?size=400x300\r\n  &path=enc:${POLYLINE}\n`,
    google(`path=enc:${POLYLINE}&v=2&_=1&fbclid=x&utm_source=mail`),
    mapbox(`path-2+f00(${POLYLINE})`),
    mapbox(`,${encodeURIComponent(`path-2+f00(${POLYLINE})`)},`, '0%2C0%2C1/400x300%402x.png'),
    mapbox(`geojson(${JSON.stringify({ type: 'LineString', coordinates: LINE }, null, 1)})`),
  ])('give the line, and no warning: %s', (url) => {
    expect([shapesOf(url).map(([line]) => line), imageOf(url).warnings]).toEqual([[LINE], []])
  })

  it("keep a polyline's question marks, and the backslashes that a browser turns round", () => {
    const line = [
      [0, 0],
      [-0.00015, 0],
    ]
    for (const polyline of ['???\\', '???/'])
      expect(shapesOf(mapbox(`path(${polyline})`, 'auto/9x9?a'))[0][0]).toEqual(line)
  })

  it.each([
    [google('markers=label:|color:0xff00001|1,2'), 'Took the colour "0xff00001" as 0xff0000.'],
    [google('markers=color:reddish|1,2'), 'Ignored the colour "reddish".'],
    [google('markers=1,2&marker=3,4&style=feature:road|visibility:off'), 'Ignored "marker", "style" in the URL.'],
    [google('markers=Lerwick|1,2|91,0'), /^Left out 2 markers: "Lerwick", "91,0". Zetland has no geocoder/],
    [google('markers=1,2&path=1,2|Lerwick|3,4'), /^Left out a path that goes through "Lerwick"/],
    [google('markers=1,2&path=enc:_p~iF~'), /^Left out a path whose polyline is damaged/],
    [google('markers=1,2&visible=Lerwick'), /^Left out 1 visible place/],
    [google('markers=1,2&maptype=hybrid'), 'Drew the usual base map, as there is no style named "hybrid".'],
    [google('markers=1,2&size=1000x500'), /^Drew 640x500/],
    [mapbox('pin-s(2,1)', '0,0,1,30,60/400x300'), /^Ignored the bearing and pitch/],
    [mapbox('pin-s(2,1),pin-x(3,4)'), 'Left out the overlay "pin-x(3,4)", which cannot be read.'],
    [mapbox('pin-s(2,1),geojson({"type":"Point"})'), /^Left out the overlay "geojson/],
    [mapbox('pin-s(2,1),geojson({"type":"Point","coordinates":[400000,300000]})'), /^Left out the overlay "geojson/],
    [mapbox('url-https://icons.example/a(1),b.png(2,1),pin-x(3,4)'), /^Left out the overlay "pin-x/],
    [mapbox('pin-s-chemist(2,1)'), /^Left out the marker's label "chemist"/],
    [google('markers=icon:https://icons.example/a.png|scale:2|1,2'), `Ignored an icon's scale of "2".`],
    [mapbox('pin-s(2,1)', 'auto/400x300?padding=200'), /^Ignored the padding "200"/],
    [mapbox('pin-s(2,1)', 'auto/400x300?attribution=false'), /no attribution/],
  ])('cost only themselves, with a warning: %s', (url, warning) => {
    const { geometry, warnings } = imageOf(url)
    expect(geometry?.features.map((feature) => feature.geometry)).toEqual([{ type: 'Point', coordinates: [2, 1] }])
    expect(warnings).toEqual([typeof warning === 'string' ? warning : expect.stringMatching(warning)])
  })

  it.each([
    [
      google('center=Brooklyn+Bridge,New+York&zoom=13&markers=1,2'),
      /^center is "Brooklyn Bridge,New York". Zetland has no geocoder/,
    ],
    [google('markers=Lerwick'), /no center, and no marker or path to fit. Zetland has no geocoder/],
    [mapbox('pin-s(2,1)', '0,0/400x300'), /^The view is "0,0"/],
    [mapbox('pin-s(2,1)', 'auto'), /does not end in a view and a size/],
    [`${MAPBOX}/streets-v12/static/auto/400x300`, /no overlay that can be fitted/],
    [`${google('markers=1,2')}\n${google('markers=3,4')}`, /more than one URL/],
  ])('that leave no view are refused: %s', (url, message) => {
    expect(refusal(() => imageOf(url)).message).toMatch(message)
  })
})

it('gives the shapes of a URL whose centre is an address, and refuses one that has none', () => {
  const url = google('center=Lerwick&markers=1,2|Scalloway')
  expect([shapesOf(url)[0][0], read(url).warnings]).toEqual([[2, 1], [expect.stringContaining('"Scalloway"')]])
  expect(refusal(() => read(google('center=1,2&zoom=3')))).toMatchObject({ code: 'empty-input' })
})

it('fills an open path, and leaves its outline open', () => {
  expect(shapesOf(google('path=fillcolor:red|0,0|0,1|1,1'))).toMatchObject([
    [[RING], { 'stroke-width': 0, fill: '#ff0000' }],
    [RING.slice(0, 3), { 'stroke-width': 5 }],
  ])
})

it('gives each marker the styles before it, and the last ones those after them too', () => {
  expect(shapesOf(google('markers=size:MID|color:red|1,2|3,4|color:blue|5,6|label:b'))).toEqual([
    [
      [
        [2, 1],
        [4, 3],
      ],
      { 'marker-color': '#ff0000', 'marker-size': 'medium' },
    ],
    [[6, 5], { 'marker-color': '#0000ff', 'marker-size': 'medium', 'marker-symbol': 'B' }],
  ])
})

it('closes the fill of an open geodesic path along a great circle too', () => {
  const [open, closed] = ['', '|50,0'].map((end) =>
    shapesOf(google(`path=geodesic:true|fillcolor:red|50,0|0,40|50,80${end}`)),
  )
  expect(open[0][0]).toEqual(closed[0][0])
})

it('follows a great circle for a geodesic path', () => {
  const [[points]] = shapesOf(google('path=geodesic:true|35.55,139.78|37.62,-122.38'))
  const sphere = new geographiclib.Geodesic.Geodesic(6371000, 0)
  const distance = ([x1, y1], [x2, y2]) => sphere.Inverse(y1, x1, y2, x2).s12
  const steps = points.slice(1).map((point, at) => distance(points[at], point))
  expect(steps.reduce((sum, step) => sum + step)).toBeCloseTo(distance(points[0], points.at(-1)), 1)
  expect(Math.max(...steps)).toBeLessThan(100_000)
})

it.each([
  [google('center=0,0&zoom=1&maptype=hybrid'), 'satellite'],
  [google('center=0,0&zoom=1&maptype=roadmap'), undefined],
  [`${MAPBOX}/satellite-streets-v12/static/0,0,1/9x9`, 'satellite'],
  [`${MAPBOX}/standard-satellite/static/0,0,1/9x9`, 'satellite'],
  [`${MAPBOX}/light-v11/static/0,0,1/9x9`, 'white'],
  [`${MAPBOX}/navigation-night-v1/static/0,0,1/9x9`, 'dark'],
  [`${MAPBOX}/dark-v10/static/0,0,1/9x9`, 'mapbox/dark-v10'],
  ['https://api.mapbox.com/styles/v1/ann/ck12/static/0,0,1/9x9', 'ck12'],
])('gives %s the style %s', (url, style) => {
  const { options, warnings } = imageOf(url, [...BUILT_IN_STYLES, 'satellite', 'mapbox/dark-v10', 'ck12'])
  expect([options.style, warnings]).toEqual([style, []])
})

it.each([
  ['markers=0,179|0,-179', { center: [180, 0], zoom: 8 }],
  ['markers=0,1&visible=0,-1', { center: [0, 0], zoom: 8 }],
  ['markers=0,1&center=0,-1', { center: [-1, 0], zoom: 7 }],
  ['markers=0,1|0,3&zoom=4', { center: [2, 0], zoom: 4 }],
  ['path=-0.7,0|0.7,0', { zoom: 8 }],
  ['markers=-0.7,0|0.7,0', { zoom: 7 }],
])('fits %s as %j', (query, view) => {
  expect(imageOf(google(query)).options).toMatchObject(view)
})

it('reads a damaged URL as a sound request, or refuses it, and never repeats its key', () => {
  const random = seeded(1)
  const pieces = [...'|,():%&=/?+-.[]{}"\\@#x019 ', '%7C', '1e999', 'enc:', '__proto__', '\ud800', 'geodesic:true|']
  const outcomes = new Set()
  for (let round = 0; round < ROUNDS; round++) {
    const [sound] = random.pick(FROM_CLIENTS)
    const parts = [...(round % 2 ? sound : decodeURIComponent(sound)).replace(/(key|access_token)=KEY/, '')]
    times(random.int(1, 4), () => parts.splice(random.int(48, parts.length), random.int(0, 3), random.pick(pieces)))
    const url = `${parts.join('')}&key=SECRET`
    for (const attempt of [() => read(url).warnings, () => imageOf(url)]) {
      try {
        const { warnings = [], geometry, options = {} } = attempt()
        if (geometry) read(geometry)
        checkImageOptions({ ...options, style: undefined })
        outcomes.add(String(warnings).includes('SECRET') ? url : 'read')
      } catch (error) {
        outcomes.add(error instanceof ZetlandError && !error.message.includes('SECRET') ? 'refused' : `${error} ${url}`)
      }
    }
  }
  expect(outcomes).toEqual(new Set(['read', 'refused']))
})
