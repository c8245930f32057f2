import { expect, inject, it } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { staticMapUrl } from '../../src/index.ts'
import { call, store } from '../support/call-worker.ts'
import { pixelsOf } from '../support/pixels.ts'
import { feature, polygon, square } from '../support/shapes.ts'

const ZONE = feature(polygon(square(0, 0, 3)), { name: 'Zone', price: 5 })
const shape = await store(JSON.stringify(ZONE))

it('draws repeated overlays on a stored shape, as the library does', async () => {
  const overlay = ['POINT(1 1)', 'LINESTRING(0 4,2 5)']
  const query = `shape=${shape}&${overlay.map((each) => `overlay=${encodeURIComponent(each)}`).join('&')}&ends&radius=9000`
  const options = { overlay, ends: true, radius: 9000 }
  const image = await call(`/v1/image?${query}&label=name&fillBy=price&title=Zones&legend=false`)
  const { png } = await mapImage(ZONE, { ...options, label: 'name', fillBy: 'price', title: 'Zones', legend: false })
  expect(new Uint8Array(await image.arrayBuffer())).toEqual(png)
  expect((await (await call(`/v1/url?${query}`)).json()).url).toBe(staticMapUrl(ZONE, options).url)
})

it.each([
  ['map', { GOOGLE_KEY: 'key' }, 302],
  [
    'image?basemap=tiles',
    { BASEMAP_URL: `${inject('tileServer')}/overlays/{z}/{x}/{y}.png`, BASEMAP_ATTRIBUTION: '©' },
    200,
  ],
])("does not let an overlay stand for the stored shape, for the operator's %s", async (route, bindings, status) => {
  const link = `/v1/${route}${route.includes('?') ? '&' : '?'}shape=${shape}&overlay=POINT(100+40)&size=99x99`
  const responses = [await call(link, { bindings }), await call(`${link}&center=100,40&zoom=9`, { bindings })]
  expect(responses.map((response) => response.status)).toEqual([status, 403])
})

it("fetches an icon only from the operator's ICON_HOSTS", async () => {
  const root = `${inject('tileServer')}/${crypto.randomUUID()}`
  const body = JSON.stringify(feature({ type: 'Point', coordinates: [0, 0] }, { 'marker-url': `${root}/1/1/1.png` }))
  const drawn = async (bindings: object) => {
    const response = await call('/v1/image?basemap=none&size=200x200', { body, bindings })
    const opacity = pixelsOf(await response.arrayBuffer()).at(125, 125)[3]
    return [opacity, response.headers.get('X-Warnings'), (await (await fetch(root)).json()).length]
  }
  expect(await drawn({})).toEqual([0, expect.stringContaining('ICON_HOSTS'), 0])
  expect(await drawn({ ICON_HOSTS: `icons.example, ${new URL(root).host}` })).toEqual([255, null, 1])
})

it.each(['1200x630&scale=2', '2480x1754'])('draws size=%s', async (size) => {
  const png = await (await call(`/v1/image?shape=${shape}&size=${size}`)).arrayBuffer()
  expect(new DataView(png).getUint32(16)).toBe(size.startsWith('1200') ? 2400 : 2480)
})
