import { env } from 'cloudflare:workers'
import { Hono } from 'hono'
import { afterEach, expect, it, vi } from 'vitest'
import sample from '../../samples/perth.pmtiles'
import { mapImage } from '../../src/image.ts'
import { encodePolyline } from '../../src/index.ts'
import app from '../../src/worker/index.ts'
import { call, problemOf } from '../support/call-worker.ts'
import { pixelsOf } from '../support/pixels.ts'

const archive = new Uint8Array(sample)
await env.SHAPES.put('urls/perth.pmtiles', archive)
const bindings = { BASEMAP_ARCHIVE: 'urls/perth.pmtiles', BASEMAP_KEYS: 'public-key' }
const GOOGLE = '/maps/api/staticmap?size=200x150&center=-31.938,115.822&zoom=15'
const MAPBOX = '/styles/v1/mapbox/dark-v11/static'
const EASTWARD = encodePolyline(Float64Array.of(115.822, -31.938, 115.826, -31.938))
const POINT = encodeURIComponent(JSON.stringify({ type: 'Point', coordinates: [115.822, -31.938] }, null, 1))

afterEach(() => vi.restoreAllMocks())

const warningsOf = ({ headers }: Response) => JSON.parse(headers.get('X-Warnings') ?? '[]')

it.each([
  `${GOOGLE}&markers=color:blue|-31.938,115.822&sensor=false&key=`,
  `${MAPBOX}/115.822,-31.938,14/200x150@2x?access_token=`,
  `${MAPBOX}/pin-l(115.822,-31.938),path(${EASTWARD})/auto/200x150?access_token=`,
  `${MAPBOX}/geojson(${POINT})/[115.82,-31.94,115.83,-31.93]/200x150?access_token=`,
])("draws the library's streets for %s with a key, and none without, and logs neither", async (path) => {
  const logged = vi.spyOn(console, 'log').mockImplementation(() => {})
  const [keyed, stranger] = [
    await call(`${path}public-key`, { bindings }),
    await call(`${path}other-key`, { bindings }),
  ]
  const { png } = await mapImage(`https://maps.example${path}`, { archive })
  expect([await keyed.bytes(), warningsOf(keyed)]).toEqual([png, []])
  expect([stranger.status, (await stranger.bytes()).length < png.length / 2]).toEqual([200, true])
  expect(String(warningsOf(stranger))).toContain('BASEMAP_KEYS')
  expect(JSON.stringify(logged.mock.calls)).not.toMatch(/-key|115\.8/)
})

it("shares the image route's cache, unless it has warnings of its own", async () => {
  await call('/v1/image?size=90x90&scale=1&center=10,50&zoom=4')
  const link = '/maps/api/staticmap?size=90x90&center=50,10&zoom=4'
  const [same, warned] = [await call(link), await call(`${link}&style=color:0xffffff`)]
  expect([same.headers.get('X-Cache'), warningsOf(same), warningsOf(warned)]).toEqual([
    'HIT',
    [],
    ['Ignored "style" in the URL.'],
  ])
})

it("gives maptype the operator's style of that name", async () => {
  const layers = [{ id: 'a', type: 'background', paint: { 'background-color': '#010203' } }]
  vi.spyOn(globalThis, 'fetch').mockImplementation(async () => Response.json({ version: 8, sources: {}, layers }))
  const own = { ...bindings, BASEMAP_STYLES: JSON.stringify({ satellite: 'https://styles.test/aerial.json' }) }
  const link = `${GOOGLE}&maptype=satellite&key=public-key`
  expect(pixelsOf(await (await call(link, { bindings: own })).bytes()).at(9, 9)).toEqual([1, 2, 3, 255])
  expect(warningsOf(await call(link, { bindings }))).toEqual([expect.stringContaining('no style named "satellite"')])
})

it('fetches no icon from a host that is not allowed, and still gives a picture', async () => {
  const fetched = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('No request is expected'))
  const response = await call(`${GOOGLE}&zoom=3&markers=icon:https://icons.test/a.png|-31.938,115.822&format=jpg`)
  expect([response.headers.get('Content-Type'), fetched.mock.calls]).toEqual(['image/jpeg', []])
  expect(String(warningsOf(response))).toContain('ICON_HOSTS')
})

it("lowers the scale of Mapbox's largest picture, rather than refuse it", async () => {
  const response = await call('/styles/v1/mapbox/streets-v12/static/0,0,1/1280x1280@2x')
  const width = new DataView(await response.arrayBuffer()).getUint32(16)
  expect([width, warningsOf(response)]).toEqual([2112, [expect.stringContaining('scale of 1.65')]])
})

it('refuses an address as the centre', async () => {
  const problem = await problemOf(await call('/maps/api/staticmap?center=Perth&zoom=9&size=90x90'))
  expect(problem).toMatchObject({ status: 400, detail: expect.stringContaining('no geocoder') })
})

it('works when mounted in another app', async () => {
  const host = new Hono().route('/own', app)
  for (const path of [GOOGLE, `${MAPBOX}/0,0,1/90x90`]) expect((await host.request(`/own${path}`)).status).toBe(200)
})

it('takes a slash before the query, and keeps what is added to links out of the cache key', async () => {
  await call('/maps/api/staticmap?size=80x80&center=5,5&zoom=2')
  const response = await call('/maps/api/staticmap/?size=80x80&center=5,5&zoom=2&v=3&fbclid=x')
  expect([response.headers.get('X-Cache'), warningsOf(response)]).toEqual(['HIT', []])
})

it('draws the view of a URL whose only shape is empty', async () => {
  const response = await call(`${MAPBOX}/geojson({"type":"Polygon","coordinates":[]})/0,0,1/90x90`)
  expect([response.status, String(warningsOf(response))]).toEqual([200, expect.stringContaining('is empty')])
})

it('tells a stranger that a style needs a key, and not that there is none', async () => {
  const response = await call(`${MAPBOX}/0,0,1/90x90`, { bindings })
  expect(warningsOf(response)).toEqual([expect.stringContaining('streets need key=')])
})
