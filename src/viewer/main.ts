// The page at /viewer?shape=ID: a stored shape's vector tiles in MapLibre.
import 'maplibre-gl/dist/maplibre-gl.css'
import './style.css'
import { LngLatBounds, Map as MapLibreMap, Marker, NavigationControl, ScaleControl, setWorkerUrl } from 'maplibre-gl'
import { byId, countWithNoun, element } from '../playground/dom.ts'
import { addressOf, ServiceError } from '../playground/service.ts'
import type { TileJson } from '../tiles.ts'
import { addStreets, worldStyle } from './base-map.ts'
import { connectDetails } from './details.ts'
import { layersFor, SOURCE } from './layers.ts'
import { fetchTileJson, ShapeSource } from './shape-source.ts'
import { ShapeWatch } from './shape-watch.ts'

/** The padding clears the zoom buttons. A lone point would otherwise be fitted at the deepest zoom. */
const FIT = { padding: { top: 40, right: 64, bottom: 40, left: 40 }, maxZoom: 16 }
/** In pixels. A shape that is any smaller has a ring round it. */
const SMALLEST_SEEN = 14
const RETRY_MS = 2000
const GONE = 'This shape is gone: it was deleted, or was never stored here.'

function say(message: string, asksForShape = false): void {
  byId('status').textContent = message
  byId('ask').hidden = !asksForShape
}

async function start(): Promise<void> {
  const { shape, key, style, ...tileOptions } = Object.fromEntries(new URLSearchParams(location.search))
  if (!shape?.trim()) return say('POST a file to /v1/shapes, and give its id here.', true)
  const address = addressOf(`v1/tiles/${encodeURIComponent(shape.trim())}.json`, { labels: 'true', ...tileOptions })
  try {
    await show(address, await fetchTileJson(address), { key, style })
  } catch (error) {
    const { code, message } = error as ServiceError
    const mayPass =
      error instanceof ServiceError && [undefined, 'busy', 'rate-limited', 'storage-unavailable'].includes(code)
    if (mayPass) setTimeout(start, RETRY_MS)
    say(mayPass ? `${message} Trying again…` : code === 'shape-not-found' ? GONE : message, !mayPass)
  }
}

async function show(address: string, tileJson: TileJson, streets: Record<string, string | undefined>): Promise<void> {
  const { fit_bounds: bounds, vector_layers: layers, warnings } = tileJson
  const map = await openMap(bounds)
  const watch = new ShapeWatch(address, tileJson, {
    onGone() {
      map.remove()
      for (const id of ['details', 'fit', 'tile-json', 'notes', 'hint']) byId(id).hidden = true
      say(GONE, true)
    },
    onReplaced: () => location.reload(),
    onTrouble: say,
    onRecovered() {
      say('')
      map.refreshTiles(SOURCE)
      refreshStreets()
    },
  })
  const source = new ShapeSource(tileJson, (error) => watch.fail(error))
  const drawn = layersFor(Object.keys(layers[0].fields)).filter(({ id }) => id !== 'labels' || layers.length > 1)
  map.addSource(SOURCE, source.specification)
  for (const layer of drawn) map.addLayer(layer)
  const refreshStreets = addStreets(map, drawn[0].id, streets)
  connectDetails(map, source)
  ringWhenSmall(map, bounds)
  map.on('moveend', () => watch.check())

  say('')
  map.once('idle', () => {
    byId('hint').textContent = 'Click a feature to see its properties.'
    byId('map').ariaBusy = 'false'
  })
  byId('notes').hidden = warnings.length === 0
  byId('notes').querySelector('summary')?.replaceChildren(countWithNoun(warnings.length, 'warning'))
  byId('warnings').append(...warnings.map((warning) => element('li', warning)))
  Object.assign(byId('tile-json'), { href: address, hidden: false })
  Object.assign(byId('fit'), { hidden: false, onclick: () => map.fitBounds(bounds, { ...FIT, maxDuration: 1500 }) })
}

/** North stays up, as the streets' labels are part of a picture. */
async function openMap(bounds: TileJson['fit_bounds']): Promise<MapLibreMap> {
  setWorkerUrl(addressOf('viewer-worker.js'))
  const map = new MapLibreMap({
    container: 'map',
    style: worldStyle(),
    bounds,
    fitBoundsOptions: FIT,
    hash: true,
    attributionControl: false,
    dragRotate: false,
    maxPitch: 0,
  })
  map.touchZoomRotate.disableRotation()
  map.keyboard.disableRotation()
  map.addControl(new NavigationControl({ showCompass: false })).addControl(new ScaleControl())
  await map.once('style.load')
  return map
}

function ringWhenSmall(map: MapLibreMap, box: TileJson['fit_bounds']): void {
  const bounds = new LngLatBounds(box)
  const ring = Object.assign(element('div'), { className: 'spot shape' })
  new Marker({ element: ring }).setLngLat(bounds.getCenter()).addTo(map)
  const update = (): void => {
    ring.hidden = map.project(bounds.getSouthWest()).dist(map.project(bounds.getNorthEast())) > SMALLEST_SEEN
  }
  map.on('zoom', update)
  update()
}

start()
