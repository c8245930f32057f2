// Tiles from `npm start`, in the viewer and in the docs' examples.
import { build } from 'esbuild'
import type { Page } from 'playwright-core'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { launch, openPage } from '../support/browser.ts'
import { example } from '../support/docs.ts'
import { collection, feature, polygon, square } from '../support/shapes.ts'
import { serve } from '../support/wrangler.ts'

const [browser, server] = await Promise.all([launch(), serve('npm', ['start', '--'])])
afterAll(() => Promise.all([browser.close(), server.stop()]))

const [WIDTH, HEIGHT] = [1000, 600]
const HOSTILE = '<img src=x onerror="document.title=1">'
const headers = { Authorization: 'Bearer dev' }

/** Two squares side by side that meet at `x`. The east one has a hole in its middle. */
async function storePair(x = 10) {
  const body = JSON.stringify(
    collection([
      { ...feature(polygon(square(x - 2, -1, 2)), { name: 'West', note: HOSTILE, tags: ['a'] }), id: 7 },
      feature(polygon(square(x, -1, 2), square(x + 0.7, -0.3, 0.6)), { name: 'East' }),
    ]),
  )
  const { id } = await (await fetch(`${server.origin}/v1/shapes`, { method: 'POST', body, headers })).json()
  // Awaited, because the next test stores the same bytes under the same id.
  onTestFinished(async () => {
    await fetch(`${server.origin}/v1/shapes/${id}`, { method: 'DELETE', headers })
  })
  return id
}

async function open() {
  const { page, faults, outside } = await openPage(browser, server.origin, {
    viewport: { width: WIDTH, height: HEIGHT },
  })
  page.setDefaultTimeout(30_000)
  onTestFinished(async () => {
    await page.close()
    expect([faults, [...outside]]).toEqual([[], []])
  })
  return page
}

async function openViewer(query: string) {
  const page = await open()
  await page.goto(`${server.origin}/viewer?${query}`)
  await page.getByText('Click a feature').waitFor()
  return page
}

async function popupAt(page: Page, x: number, y: number) {
  for (const button of await page.locator('.maplibregl-popup-close-button').all()) await button.click()
  await page.mouse.click(x, y)
  return (await page.locator('.features').allInnerTexts()).join().replace(/\s+/g, ' ').trim()
}

it.each([10, 180])('fits a shape at longitude %i, and shows properties as text on a click', async (x) => {
  const page = await openViewer(`shape=${await storePair(x)}`)
  // The shape is twice as wide as it is high, so it spans the page but for the padding.
  expect([await popupAt(page, 20, 400), await popupAt(page, 60, 400)]).toEqual([
    '',
    `Feature 7 name West note ${HOSTILE} tags ["a"]`,
  ])
  expect([await popupAt(page, 940, 400), await popupAt(page, 980, 400), await popupAt(page, 730, 300)]).toEqual([
    'name East',
    '',
    '',
  ])
  expect(await page.title()).toBe('Zetland viewer')
})

it.each([2, 12, 19])('has the border in its place at zoom %i, with no gap', async (zoom) => {
  const page = await openViewer(`shape=${await storePair()}&properties=name#${zoom}/0.5/10`)
  const names = []
  for (const offset of [-2, 0, 2]) names.push(await popupAt(page, WIDTH / 2 + offset, HEIGHT / 2))
  expect(names).toEqual(['Feature 7 name West', expect.stringMatching(/West|East/), 'name East'])
})

it.each([
  ['', /POST a file/],
  [`shape=${'0'.repeat(32)}`, /No stored shape has that id/],
])('says what is wrong with "%s", and asks for an id', async (query, message) => {
  const page = await open()
  await page.goto(`${server.origin}/viewer?${query}`)
  await page.getByLabel("A stored shape's id").waitFor()
  expect(await page.innerText('#status')).toMatch(message)
})

/** Runs a module on an empty page of the Worker's origin. It must set `window.result`. */
async function run(contents: string) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  })
  const page = await open()
  const body =
    '<!doctype html><div id="map" style="width:800px;height:500px"></div><script type="module" src="example.js"></script>'
  await page.route('**/example', (route) => route.fulfill({ contentType: 'text/html', body }))
  await page.route('**/example.js', (route) =>
    route.fulfill({ contentType: 'text/javascript', body: outputFiles[0].text }),
  )
  await page.goto(`${server.origin}/example`)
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
const addressLine = async () => `const address = '${server.origin}/v1/tiles/${await storePair()}.json?labels=true'\n`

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
