// The properties of the features at a click, a tap or the crosshair. They have a panel, as a popup can run off a small screen.
import { type MapGeoJSONFeature, type Map as MapLibreMap, Marker, Point } from 'maplibre-gl'
import { byId, countWithNoun, element, withCommas } from '../playground/dom.ts'
import type { ShapeSource } from './shape-source.ts'

/** In pixels: how near to a line or a point counts as on it. */
const REACH = { mouse: 4, finger: 14 }
const MAX_LISTED = 100

export function connectDetails(map: MapLibreMap, source: ShapeSource): void {
  const [panel, list, canvas] = [byId('details'), byId('features'), map.getCanvas()]
  const spot = new Marker({ element: Object.assign(element('div'), { className: 'spot' }) })
  const close = (): void => {
    if (panel.contains(document.activeElement)) canvas.focus()
    panel.hidden = true
    spot.remove()
  }
  const open = (point: Point, reach: number): void => {
    const features = featuresAt(map, point, reach)
    close()
    if (features.length === 0) return
    const place = map.unproject(point)
    byId('details-title').textContent = countWithNoun(features.length, 'feature')
    list.replaceChildren(
      ...notesOf(features.length, source.warningsAt(place, map.getZoom())),
      ...features.slice(0, MAX_LISTED).map(tableOf),
    )
    panel.hidden = false
    list.scrollTop = 0
    spot.setLngLat(place).addTo(map)
  }

  map.on('mousemove', ({ point }) => {
    canvas.style.cursor = featuresAt(map, point, REACH.mouse).length > 0 ? 'pointer' : ''
  })
  map.on('click', ({ point, originalEvent }) => {
    const isFinger = (originalEvent as PointerEvent).pointerType === 'touch' || matchMedia('(pointer: coarse)').matches
    open(point, isFinger ? REACH.finger : REACH.mouse)
  })
  canvas.ariaLabel = 'Map. Arrow keys move it, and Enter shows the features in its middle.'
  canvas.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') open(new Point(canvas.clientWidth / 2, canvas.clientHeight / 2), REACH.finger)
  })
  document.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape') close()
  })
  byId('close').onclick = close
}

/** Points and lines that are near, and then the polygons that are under it, or else near. */
function featuresAt(map: MapLibreMap, point: Point, reach: number): MapGeoJSONFeature[] {
  const corner = new Point(reach, reach)
  const near = (layer: string): MapGeoJSONFeature[] =>
    map.queryRenderedFeatures([point.sub(corner), point.add(corner)], { layers: [layer] })
  const under = map.queryRenderedFeatures(point, { layers: ['fills'] })
  return [near('points'), near('lines'), under.length > 0 ? under : near('fills')].flatMap(onceEach)
}

/** Neighbouring tiles repeat a feature, but features that are alike within one tile are different features. */
function onceEach(features: MapGeoJSONFeature[]): MapGeoJSONFeature[] {
  const alike = Map.groupBy(features, ({ id, properties }) => JSON.stringify([id, properties]))
  return [...alike.values()].flatMap((group) =>
    [...Map.groupBy(group, ({ _z, _x, _y }) => [_z, _x, _y].join()).values()].reduce((a, b) =>
      b.length > a.length ? b : a,
    ),
  )
}

function notesOf(count: number, warnings: string[]): HTMLElement[] {
  const notes = [...warnings, ...(count > MAX_LISTED ? [`Only the first ${withCommas(MAX_LISTED)} are listed.`] : [])]
  if (notes.length === 0) return []
  return [Object.assign(element('p', `${notes.join(' ')} Zoom in to see more.`), { className: 'notes' })]
}

function tableOf({ id, properties }: MapGeoJSONFeature): HTMLElement {
  const rows = Object.entries(properties).map(([name, value]) =>
    element('tr', element('th', name), element('td', String(value))),
  )
  const caption = id !== undefined ? `Feature ${id}` : rows.length === 0 && 'No properties'
  return element('table', ...(caption ? [element('caption', caption)] : []), ...rows)
}
