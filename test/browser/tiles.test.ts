// Tiles from `npm start`, in the docs' examples.
import { build } from 'esbuild'
import { expect, it } from 'vitest'
import { example } from '../support/docs.ts'
import { origin, storeShape, useBrowser } from '../support/pages.ts'
import { collection, feature, polygon, square } from '../support/shapes.ts'

const openTab = await useBrowser()

/** Two squares side by side that meet at longitude 10. The east one has a hole in its middle. */
const PAIR = collection([
  feature(polygon(square(8, -1, 2)), { name: 'West' }),
  feature(polygon(square(10, -1, 2), square(10.7, -0.3, 0.6)), { name: 'East' }),
])

/** Runs a module on an empty page of the Worker's origin. It must set `window.result`. */
async function run(contents: string) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  })
  const page = await openTab(1280)
  const body =
    '<!doctype html><link rel="icon" href="icon.svg"><div id="map" style="width:800px;height:500px"></div><script type="module" src="example.js"></script>'
  await page.route('**/example', (route) => route.fulfill({ contentType: 'text/html', body }))
  await page.route('**/example.js', (route) =>
    route.fulfill({ contentType: 'text/javascript', body: outputFiles[0].text }),
  )
  await page.goto(`${origin}/example`)
  return (await page.waitForFunction('window.result')).jsonValue()
}

const MAPLIBRE = `import { Map as MapLibreMap, setWorkerUrl } from 'maplibre-gl'
  setWorkerUrl(location.origin + '/viewer-worker.js')
  const map = new MapLibreMap({ container: 'map', style: { version: 8, sources: {}, layers: [] }, center: [10, 0], zoom: 6.5 })
  map.on('error', ({ error }) => reportError(error))
  await map.once('load')\n`
const OPENLAYERS = `import OpenLayersMap from 'ol/Map.js'
  import View from 'ol/View.js'
  import { fromLonLat } from 'ol/proj.js'
  const map = new OpenLayersMap({ target: 'map', view: new View({ center: fromLonLat([10, 0]), zoom: 7 }) })\n`
const addressLine = async () => `const address = '${origin}/v1/tiles/${await storeShape(PAIR)}.json?labels=true'\n`

it("runs the docs' example of tiles in MapLibre, which labels each feature once", async () => {
  const result = await run(`${MAPLIBRE}${await addressLine()}${example('docs/tiles.md', '// MapLibre')}
    await map.once('idle')
    const names = (where, layer) => map.queryRenderedFeatures(where, { layers: [layer] }).map((each) => each.properties.name)
    window.result = [[9, 0.5], [10.2, 0.5], [11, 0]].map((place) => names(map.project(place), 'fill')).concat([names(undefined, 'name').sort()])`)
  expect(result).toEqual([['West'], ['East'], [], ['East', 'West']])
})

it("runs the docs' example of tiles in OpenLayers", async () => {
  const result = await run(`${OPENLAYERS}${await addressLine()}${example('docs/tiles.md', '// OpenLayers')}
    await new Promise((resolve) => map.once('rendercomplete', resolve))
    window.result = [[9, 0.5], [10.2, 0.5], [11, 0]].map((place) =>
      map.getFeaturesAtPixel(map.getPixelFromCoordinate(fromLonLat(place))).map((each) => each.get('name')))`)
  expect(result).toEqual([['West'], ['East'], []])
})

it("runs the docs' examples of GeoJSON in MapLibre and OpenLayers", async () => {
  const wkt = 'POLYGON((0 0,4 0,4 4,0 0))'
  const keepingResults = example('docs/adapters.md', 'getSource').replace(/^write\(.*\)/gm, 'results.push($&)')
  const [fromMapLibre, fromOpenLayers] = await run(`${MAPLIBRE}
    import GeoJSON from 'ol/format/GeoJSON.js'
    import VectorSource from 'ol/source/Vector.js'
    const [wkt, source, results] = ['${wkt}', new VectorSource(), []]
    ${keepingResults}
    window.result = results`)
  // OpenLayers holds it in Mercator, so the last digits change.
  expect([
    fromMapLibre.trim(),
    fromOpenLayers.trim().replace(/[\d.e-]+/g, (digits) => String(Number(Number(digits).toFixed(9)))),
  ]).toEqual([wkt, wkt])
})
