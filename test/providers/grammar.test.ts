import { signUrl } from '@googlemaps/url-signature'
import { describe, expect, it } from 'vitest'
import { previewMap, signMapUrl, staticMapUrl } from '../../src/index.ts'
import { readUrl } from '../support/read-url.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'

const shapes = collection([
  feature(
    polygon([
      [0, 0],
      [2, 0],
      [2, 1],
      [0, 0],
    ]),
  ),
  feature({ type: 'Point', coordinates: [1, 0.5] }, { 'marker-symbol': 'a', 'marker-color': '#00f' }),
])
const look = { stroke: '#112233', fill: 'ff000033', strokeWidth: 3, key: 'KEY', size: '400x300' }

describe('each service gets its own grammar, as briefly as it allows', () => {
  it.each([
    [
      { provider: 'google', scale: 2, style: 'terrain' },
      'https://maps.googleapis.com/maps/api/staticmap?size=400x300&scale=2&maptype=terrain&path=color:0x112233ff%7Cweight:3%7Cfillcolor:0xff000033%7Cenc:???_seK_ibE?~hbE~reK&markers=color:0x0000ff%7Clabel:A%7C0.5,1&key=KEY',
    ],
    [
      { provider: 'mapbox', scale: 2, padding: 20, style: 'light-v11' },
      'https://api.mapbox.com/styles/v1/mapbox/light-v11/static/path-3+123+f00-0.2(%3F%3F%3F_seK_ibE%3F~hbE~reK),pin-s-a+00f(1,0.5)/auto/400x300@2x?padding=20&access_token=KEY',
    ],
    [
      { provider: 'maptiler', padding: 25 },
      'https://api.maptiler.com/maps/streets-v4/static/1,0.5,6.94/400x300.png?path=fill:rgba(255,0,0,0.2)%7Cstroke:%23123%7Cwidth:3%7Cenc:???_seK_ibE?~hbE~reK&markers=1,0.5,blue&key=KEY',
    ],
    [
      { provider: 'tileserver', baseUrl: 'http://localhost:8080' },
      'http://localhost:8080/styles/basic-preview/static/1,0.5,7.84/400x300.png?fill=%23ff000033&stroke=%23123&width=3&linecap=round&linejoin=round&path=enc:???_seK_ibE?~hbE~reK&path=fill:transparent%7Cstroke:blue%7Cwidth:12%7Cenc:_t%60B_ibE@?&key=KEY',
    ],
    [
      { provider: 'bing' },
      'https://dev.virtualearth.net/REST/v1/Imagery/Map/Road/0.5,1/7?mapSize=400,300&dc=p,FF112233,33FF0000,3;enc:???_seK_ibE?~hbE~reK&pp=0.5,1;;a&key=KEY',
    ],
    [
      { provider: 'azure' },
      'https://atlas.microsoft.com/map/static?api-version=2024-04-01&tilesetId=microsoft.base.road&center=1,0.5&zoom=6&width=400&height=300&path=lc112233%7Clw3%7CfcFF0000%7Cfa0.2%7C%7C0+0%7C2+0%7C2+1%7C0+0&pins=default%7Cco0000FF%7C%7C%27a%271+0.5&subscription-key=KEY',
    ],
  ])('%j', (options, url) => {
    expect(staticMapUrl(shapes, { ...look, ...options } as never).url).toBe(url)
  })
})

describe('styles', () => {
  it("keeps a feature's text out of the URL and the preview, and says so", () => {
    const text = '"><script>|&key=1'
    const styled = feature(shapes.features[1].geometry, {
      stroke: text,
      'marker-symbol': text,
      'marker-color': text,
      'stroke-width': text,
      name: text,
    })
    const { url, svg, warnings } = previewMap(styled)
    expect(url + svg).not.toMatch(/script|key=/)
    expect(warnings).toHaveLength(4)
  })

  it('refuses what would be invisible, and reports what is left out for that', () => {
    expect(refusal(() => staticMapUrl('POLYGON((0 0,1 0,1 1,0 0))', { stroke: 'none', fill: 'none' })).code).toBe(
      'nothing-to-draw',
    )
    expect(refusal(() => staticMapUrl('POINT EMPTY')).code).toBe('nothing-to-draw')
    expect(staticMapUrl('POINT(1 2)\nLINESTRING(0 0,1 1)', { stroke: 'none' }).warnings.join()).toMatch(/1 shape/)
  })

  it('keeps a box round the whole world as one, within the latitudes that a map has', () => {
    const result = staticMapUrl('POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))', { provider: 'mapbox' })
    const [{ points }] = readUrl(result).paths
    expect(
      points.every(([x, y], at) => Math.abs(y) === 85.0511 && Math.abs(x - (points[at - 1]?.[0] ?? x)) < 180),
    ).toBe(true)
    expect(result.warnings.join()).toMatch(/85.0511/)
  })
})

describe('signing', () => {
  const secret = 'vNIXE0xscrmjlyV-12Nj_BvUPaw='

  it.each([400, 2083, 16_384])('agrees with @googlemaps/url-signature, within %i characters', async (maxLength) => {
    const { url } = staticMapUrl(polygon(coast(9000)), { maxLength, key: 'KEY', signed: true })
    const signed = await signMapUrl(url, secret)
    expect(signed).toBe(signUrl(url, secret).href)
    expect(signed.length).toBeLessThanOrEqual(maxLength)
  })

  it('refuses a secret that is not base64, without repeating it', async () => {
    await expect(signMapUrl('https://example.com/', 'hush hush!')).rejects.toThrow(/^(?!.*hush).*base64/)
  })
})
