// The page at /viewer?shape=ID: a stored shape's vector tiles in MapLibre.
import 'maplibre-gl/dist/maplibre-gl.css'
import './style.css'
import {
  type MapGeoJSONFeature,
  Map as MapLibreMap,
  NavigationControl,
  type Point,
  Popup,
  ScaleControl,
  setWorkerUrl,
} from 'maplibre-gl'
import { byId, element } from '../playground/dom.ts'
import type { TileJson } from '../tiles.ts'
import { layersFor, SHAPE_LAYERS, SOURCE } from './layers.ts'

const PADDING = 40
/** A lone point would otherwise be fitted at the deepest zoom. */
const CLOSEST_FIT = 17
/** In pixels: how near to a line or a point counts as on it. */
const REACH = 4
const MAX_LISTED = 5

async function show(query: URLSearchParams): Promise<void> {
  const shape = query.get('shape')?.trim()
  if (!shape) throw new Error('POST a file to /v1/shapes, and give its id here.')
  query.delete('shape')
  if (!query.has('labels')) query.set('labels', 'true')
  const address = new URL(`v1/tiles/${encodeURIComponent(shape)}.json?${query}`, location.href).href
  const response = await fetch(address)
  const reply = await response.json()
  if (!response.ok) throw new Error(reply.detail)
  const { fit_bounds, vector_layers, warnings }: TileJson = reply

  setWorkerUrl(new URL('viewer-worker.js', location.href).href)
  const layers = layersFor(Object.keys(vector_layers[0].fields))
  const map = new MapLibreMap({
    container: 'map',
    style: {
      version: 8,
      sources: { [SOURCE]: { type: 'vector', url: address } },
      layers: layers.filter(({ id }) => id !== 'labels' || vector_layers.length > 1),
    },
    bounds: fit_bounds,
    fitBoundsOptions: { padding: PADDING, maxZoom: CLOSEST_FIT },
    hash: true,
    attributionControl: false,
  })
  map.addControl(new NavigationControl()).addControl(new ScaleControl())
  let hasFailed = false
  map.on('error', ({ error }) => {
    hasFailed = true
    byId('status').textContent = `Some of the map could not be loaded. ${error.message}`
  })
  map.once('idle', () => {
    if (!hasFailed) byId('status').textContent = 'Click a feature to see its properties.'
  })
  map.on('mousemove', ({ point }) => {
    map.getCanvas().style.cursor = featuresAt(map, point).length > 0 ? 'pointer' : ''
  })
  map.on('click', ({ point, lngLat }) => {
    const features = featuresAt(map, point)
    if (features.length > 0)
      new Popup({ maxWidth: '360px' }).setLngLat(lngLat).setDOMContent(listOf(features)).addTo(map)
  })
  byId('warnings').append(...warnings.map((warning) => element('li', warning)))
  Object.assign(byId('tile-json'), { href: address, hidden: false })
}

/** Each once, though it may be in several layers and tiles. */
function featuresAt(map: MapLibreMap, point: Point): MapGeoJSONFeature[] {
  const { x, y } = point
  const exact = map.queryRenderedFeatures(point, { layers: SHAPE_LAYERS })
  const near = map.queryRenderedFeatures(
    [
      [x - REACH, y - REACH],
      [x + REACH, y + REACH],
    ],
    { layers: SHAPE_LAYERS },
  )
  const found = [
    ...near.filter(({ geometry }) => !geometry.type.endsWith('Polygon')),
    ...(exact.length > 0 ? exact : near),
  ]
  return [...new Map(found.map((feature) => [JSON.stringify([feature.id, feature.properties]), feature])).values()]
}

function listOf(features: MapGeoJSONFeature[]): HTMLElement {
  const list = Object.assign(document.createElement('div'), { className: 'features' })
  for (const { id, properties } of features.slice(0, MAX_LISTED)) {
    const table = list.appendChild(document.createElement('table'))
    const rows = Object.entries(properties)
    if (id !== undefined) table.createCaption().textContent = `Feature ${id}`
    else if (rows.length === 0) table.createCaption().textContent = 'No properties'
    for (const [name, value] of rows) table.insertRow().append(element('th', name), element('td', String(value)))
  }
  if (features.length > MAX_LISTED) list.append(element('p', `And ${features.length - MAX_LISTED} more.`))
  return list
}

show(new URLSearchParams(location.search)).catch((error: Error) => {
  byId('status').textContent = error.message
  byId('ask').hidden = false
})
