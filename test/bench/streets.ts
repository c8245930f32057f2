// Part of npm run bench: street maps, from tiles to a PNG, against the two other ways to draw one.
import { createCanvas } from '@napi-rs/canvas'
import { Static } from 'protomaps-leaflet'
import { mapImage } from '../../src/image.ts'
import { launch } from '../support/browser.ts'
import { corpusFile } from '../support/corpus.ts'
import { archiveOver, asMapLibre, hasStreets, referenceViews, serveReference } from '../support/reference-maps.ts'
import { brief, printTable, raceInTurns } from './timing.ts'

const SIDE = 640
const viewOf = (name: string) => referenceViews().find((view) => view.name === name)

function rowOf(map: string, against: string, [ours, theirs]: number[], target: number, sizes: number[]) {
  const verdict = `${target}x ${theirs / ours >= target ? 'met' : 'MISSED'}`
  const times = { ms: brief(ours), against, 'its ms': brief(theirs), ratio: `${brief(theirs / ours)}x` }
  return { map, ...times, target: verdict, 'kB, ours and its': sizes.map((size) => Math.round(size / 1000)).join(', ') }
}

/** Both start from the archive's bytes each time. */
async function perth() {
  const view = viewOf('perth-z14')
  const archive = corpusFile(`streets/tiles/${view.archive}.pmtiles`)
  const ours = async () => (await mapImage(null, { ...asMapLibre(view), archive })).png
  const theirs = async () => {
    const canvas = createCanvas(SIDE, SIDE)
    const map = new Static({ url: archiveOver(archive), flavor: 'light', lang: 'en' })
    const [x, y] = view.center
    await map.drawContext(canvas.getContext('2d'), SIDE, SIDE, { x, y }, view.zoom + 1)
    return canvas.toBuffer('image/png')
  }
  const sizes = [(await ours()).length, (await theirs()).length]
  return rowOf(view.name, 'protomaps-leaflet on Skia', await raceInTurns([ours, theirs]), 2, sizes)
}

/** Both keep what the server sent, as HTTP allows. The browser and its page are started beforehand. */
async function paris() {
  const view = viewOf('paris-z14-liberty')
  const server = await serveReference('streets')
  const browser = await launch('--use-angle=swiftshader', '--enable-unsafe-swiftshader')
  try {
    const page = await browser.newPage()
    await page.goto(server.origin)
    await page.evaluate(`import('/maplibre/maplibre-gl.mjs').then((module) => { window.maplibre = module })`)
    const style = server.styleOf(view)
    // Zetland draws no walls, so MapLibre is not made to.
    const flat = style.layers.map((layer) =>
      layer.type === 'fill-extrusion'
        ? { ...layer, type: 'fill', paint: { 'fill-color': layer.paint['fill-extrusion-color'] } }
        : layer,
    )
    const ours = async () => (await mapImage(null, { ...asMapLibre(view), style })).png
    const theirs = async () =>
      Buffer.from(await page.evaluate(drawInPage, { ...view, style: { ...style, layers: flat } }), 'base64')
    const sizes = [(await ours()).length, (await theirs()).length]
    for (let warmUp = 0; warmUp < 10; warmUp++) await ours()
    return rowOf(view.name, 'MapLibre in Chromium', await raceInTurns([ours, theirs], 1, 5), 10, sizes)
  } finally {
    await browser.close()
    server.stop()
  }
}

async function drawInPage({ style, center, zoom }) {
  const container = document.body.appendChild(document.createElement('div'))
  container.style.cssText = 'width: 640px; height: 640px; overflow: hidden'
  const options = { interactive: false, attributionControl: false, fadeDuration: 0 }
  const canvasContextAttributes = { preserveDrawingBuffer: true }
  const map = new window.maplibre.Map({ container, style, center, zoom, canvasContextAttributes, ...options })
  // The reference data has only the tiles that its views need.
  map.on('error', () => {})
  await new Promise((resolve, reject) => {
    map.once('idle', resolve)
    setTimeout(reject, 60_000, new Error('MapLibre never finished'))
  })
  const png = map.getCanvas().toDataURL().split(',')[1]
  map.remove()
  container.remove()
  return png
}

if (hasStreets) {
  const rows = [await perth(), await paris()]
  console.log(`Street maps of ${SIDE} by ${SIDE} pixels, from tiles to a PNG, in Node ${process.version}\n`)
  printTable(rows)
} else console.log('Street maps are timed only with the reference data (see CORPUS_DIR).\n')
