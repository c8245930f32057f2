// The built package, loaded by a plain module script, with the real Leaflet.
import { afterAll, expect, it } from 'vitest'
import { launch, openFiles } from '../support/browser.ts'

const browser = await launch()
afterAll(() => browser.close())

const { page, faults } = await openFiles(
  browser,
  '.',
  `<!doctype html><div id="map" style="height: 400px"></div>
  <script type="module">
    import * as L from '/node_modules/leaflet/dist/leaflet-src.esm.js'
    import { write } from '/dist/index.js'
    import { fromObject, toObject } from '/dist/leaflet.js'
    import Wkt, { leaflet } from '/dist/wicket.js'
    Wkt.use(leaflet(L))
    Object.assign(window, { L, write, fromObject, toObject, Wkt, view: L.map('map').setView([0, 0], 3) })
  </script>`,
)

it.each([
  'POINT Z (1 2 3)',
  'MULTIPOINT((1 2),(3 4))',
  'LINESTRING(0 0,1 1,0 1,0 0)',
  'MULTILINESTRING((1 2,3 4))',
  'MULTILINESTRING((1 2,3 4),(5 6,7 8))',
  'POLYGON((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1))',
  'MULTIPOLYGON(((0 0,9 0,9 9,0 0)))',
  'MULTIPOLYGON(((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1)),((20 0,29 0,29 9,20 0)))',
  'GEOMETRYCOLLECTION(POINT(1 2),POINT(3 4))',
  'GEOMETRYCOLLECTION(LINESTRING(1 2,3 4),GEOMETRYCOLLECTION(POINT(1 2)))',
])('takes %s to the map and back unchanged', async (wkt) => {
  expect(await page.evaluate((text) => fromObject(toObject(text, L).addTo(view), L, 'wkt'), wkt)).toBe(wkt)
  expect(faults).toEqual([])
})

it("agrees with Leaflet's own GeoJSON, and keeps ids and properties", async () => {
  const geometry = {
    type: 'MultiPolygon',
    coordinates: [
      [
        [
          [0, 0],
          [9, 0],
          [9, 9],
          [0, 0],
        ],
        [
          [5, 1],
          [8, 1],
          [8, 4],
          [5, 1],
        ],
      ],
      [
        [
          [20, 0],
          [29, 0],
          [29, 9],
          [20, 0],
        ],
      ],
    ],
  }
  const features = { type: 'FeatureCollection', features: [{ type: 'Feature', id: 4, properties: { a: 1 }, geometry }] }
  const results = await page.evaluate(
    (json) => [toObject(json, L).toGeoJSON(), JSON.parse(fromObject(L.geoJSON(json), L, 'geojson'))],
    features,
  )
  expect(results).toEqual([features, features])
})

it('reads rectangles, bounds, groups and circles, and passes options on', async () => {
  const results = await page.evaluate(() => {
    const bounds = L.latLngBounds([2, 1], [4, 3])
    const markers = [L.marker([2, 1]), L.circleMarker([4, 3])]
    const [ring] = JSON.parse(fromObject(L.circle([60, -1], { radius: 5 }), L, 'geojson')).coordinates
    return {
      texts: [L.rectangle(bounds), bounds, L.featureGroup(markers), L.layerGroup(markers)].map((object) =>
        fromObject(object, L, 'wkt'),
      ),
      radii: [...new Set(ring.map(([lng, lat]) => view.distance([lat, lng], [60, -1]).toFixed(5)))],
      isClosed: String(ring[0]) === String(ring.at(-1)),
      colour: toObject('LINESTRING(0 0,1 1)', L, { color: 'teal' }).addTo(view).getElement().getAttribute('stroke'),
    }
  })
  const rectangle = 'POLYGON((1 4,3 4,3 2,1 2,1 4))'
  expect(results).toEqual({
    texts: [rectangle, rectangle, 'MULTIPOINT((1 2),(3 4))', 'GEOMETRYCOLLECTION(POINT(1 2),POINT(3 4))'],
    radii: ['5.00000'],
    isClosed: true,
    colour: 'teal',
  })
})

it('runs a Wicket program', async () => {
  const wkt = 'POLYGON((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1))'
  const results = await page.evaluate((text) => {
    const layer = new Wkt.Wkt().read(text).toObject({ color: 'red' }).addTo(view)
    return [
      layer instanceof L.Polygon,
      new Wkt.Wkt().fromObject(layer).write(),
      new Wkt.Wkt(
        L.rectangle([
          [0, 0],
          [1, 1],
        ]),
      ).isRectangle,
    ]
  }, wkt)
  expect(results).toEqual([true, wkt, true])
})
