// The Leaflet map, on which the geometry is shown, drawn and edited.
import L from 'leaflet'
import '@geoman-io/leaflet-geoman-free'
import iconUrl from 'leaflet/dist/images/marker-icon-2x.png'
import shadowUrl from 'leaflet/dist/images/marker-shadow.png'
import { fromObject, toObject } from '../adapters/leaflet/index.ts'
import { type Model, write } from '../library.ts'
import { byId } from './dom.ts'
import { WorldLayer } from './world-layer.ts'

const LOOK = { color: '#0b6e99', weight: 1.5, fillOpacity: 0.15 }
const MAX_EDIT_HANDLES = 80
/** Leaflet keeps an object for every point and an element for every marker, so larger inputs are not shown. */
const MAX_POINTS = 200_000
const MAX_PARTS = 5000
const DRAWN_DIGITS = 6

export class DrawingMap {
  readonly #map: L.Map
  readonly #shapes = L.featureGroup()

  /** `onEdit` gets the WKT of everything on the map, after any change made there. */
  constructor(onEdit: (wkt: string) => void) {
    L.Marker.prototype.options.icon = L.icon({
      ...L.Icon.Default.prototype.options,
      iconUrl,
      iconRetinaUrl: iconUrl,
      shadowUrl,
    })
    const map = L.map('map', { zoomSnap: 0.25 }).setView([60.3, -1.3], 7)
    this.#map = map
    // Its height follows the panel beside it, and Leaflet notices only the window's.
    new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(map.getContainer())
    const world = new WorldLayer()
    L.tileLayer('https://tile.openstreetmap.org/{z}/{x}/{y}.png', {
      attribution: '© OpenStreetMap contributors',
      maxZoom: 19,
    })
      .on('tileerror tileload', ({ type }) => {
        byId('tile-note').hidden = type === 'tileload'
        if (type === 'tileerror') world.addTo(map)
      })
      .addTo(map)
    this.#shapes.addTo(map)
    map.pm.addControls({ drawCircleMarker: false, drawText: false, cutPolygon: false, rotateMode: false })
    map.pm.setGlobalOptions({ layerGroup: this.#shapes, limitMarkersToCount: MAX_EDIT_HANDLES, pathOptions: LOOK })
    for (const button of byId('map').querySelectorAll('.leaflet-pm-toolbar .button-container'))
      makeAccessible(button as HTMLElement)

    const report = (): void => {
      const layers = this.#shapes.getLayers()
      onEdit(
        layers.length > 0
          ? write(fromObject(layers.length > 1 ? layers : layers[0], L), 'wkt', { digits: DRAWN_DIGITS })
          : '',
      )
    }
    map.on('pm:create', report)
    map.on('pm:remove', ({ layer }) => {
      this.#shapes.removeLayer(layer)
      report()
    })
    this.#shapes.on('pm:edit', report)
  }

  /** False if it is too large to show. */
  show(model: Model | undefined): boolean {
    this.#shapes.clearLayers()
    if (!model) return true
    if (model.xy.length / 2 > MAX_POINTS || model.partKinds.length > MAX_PARTS) return false
    const add = (layer: L.Layer): void => {
      if (layer instanceof L.LayerGroup) layer.eachLayer(add)
      else this.#shapes.addLayer(layer)
    }
    add(toObject(model, L, LOOK))
    const bounds = this.#shapes.getBounds()
    if (bounds.isValid()) this.#map.fitBounds(bounds, { maxZoom: 16, padding: [12, 12], animate: false })
    return true
  }
}

/** The plugin's buttons are links with no name and no address, which neither a screen reader nor Enter can use. */
function makeAccessible(container: HTMLElement): void {
  const link = container.querySelector('a')
  link?.setAttribute('aria-label', container.title)
  link?.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' || event.key === ' ') {
      event.preventDefault()
      link.click()
    }
  })
}
