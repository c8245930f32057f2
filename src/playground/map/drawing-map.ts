// The Leaflet map, on which the geometry is shown, drawn and edited. Its layers are remade from the document after each edit.
import 'leaflet/dist/leaflet.css'
import '@geoman-io/leaflet-geoman-free/dist/leaflet-geoman.css'
import L from 'leaflet'
import '@geoman-io/leaflet-geoman-free'
import type { Model } from '../../library.ts'
import { baseOf, drawHere, drawView } from '../derived/base-map.ts'
import { withEdited } from '../derived/edits.ts'
import { type DocGeometry, filled, geometryOf } from '../derived/geometry.ts'
import { mapUrlOf } from '../derived/map-url.ts'
import { joined, withoutPart, withPart } from '../derived/parts.ts'
import { byId } from '../dom.ts'
import type { Doc } from '../state/document.ts'
import type { History } from '../state/history.ts'
import { drawnModel, editedRings, layerOf, type Placed, placed } from './shape-layers.ts'
import { ViewLayer } from './view-layer.ts'
import { WorldLayer } from './world-layer.ts'

const INK = '#0b4f6c'
const LOOK = { color: INK, weight: 2, fillOpacity: 0.12 }
const GEOMETRY = ['sources', 'drawn', 'reading'] as const
const MAX_EDIT_HANDLES = 80
const CLOSEST_FIT = 16
const PIN = L.icon({ iconUrl: 'pin.svg', iconSize: [24, 34], iconAnchor: [12, 33] })

export class DrawingMap {
  readonly #history: History
  readonly #map: L.Map
  readonly #shapes = L.featureGroup()
  readonly #streets: ViewLayer
  /** What is too large to edit. */
  readonly #backdrop: ViewLayer
  #shown?: { doc: Doc; geometry: DocGeometry; editable: Placed }
  /** In degrees: the copy of the world that the shapes are on. */
  #shift = 0

  constructor(history: History) {
    this.#history = history
    // There may be thousands of markers and handles, which would each be a stop for the Tab key.
    L.Marker.mergeOptions({ keyboard: false, icon: PIN })
    const map = L.map('map', { zoomSnap: 0.25, maxZoom: 22, attributionControl: false }).setView([20, 0], 1)
    this.#map = map

    new WorldLayer().addTo(map)
    this.#streets = new ViewLayer(map, 1)
    this.#backdrop = new ViewLayer(map, 2)
    this.#shapes.addTo(map)
    map.pm.addControls({ drawCircleMarker: false, drawText: false, cutPolygon: false, rotateMode: false })
    // Their only action would cover the shape, to do what a second click on the tool does.
    for (const tool of ['Marker', 'Rectangle', 'Circle', 'Edit', 'Drag', 'Removal'])
      map.pm.Toolbar.changeActionsOfControl(tool, [])
    map.pm.setGlobalOptions({ limitMarkersToCount: MAX_EDIT_HANDLES, pathOptions: LOOK, markerStyle: { icon: PIN } })
    for (const button of byId('map').querySelectorAll('.leaflet-pm-toolbar .button-container'))
      makeAccessible(button as HTMLElement)

    map.on('pm:create', ({ layer }) => {
      const drawn = drawnModel(layer)
      layer.remove()
      const { editable } = geometryOf(history.doc)
      this.#edit(editable.features.length > 0 ? joined([editable, drawn]) : drawn)
    })
    map.on('moveend', () => {
      if (this.#shift !== this.#nearestShift()) this.#showShapes()
    })
    byId('fit').onclick = () => this.#fit()
    byId('enlarge').onclick = () => {
      const bounds = map.getBounds()
      byId('enlarge').textContent = document.body.classList.toggle('large-map') ? 'Done' : 'Enlarge'
      map.invalidateSize({ animate: false }).fitBounds(bounds, { animate: false })
      byId('map-panel').scrollIntoView({ block: 'nearest' })
    }
  }

  show(doc: Doc): void {
    const before = this.#shown
    const geometry = geometryOf(doc)
    const { antimeridian } = doc.reading
    const isNew = geometry !== before?.geometry
    this.#shown = { doc, geometry, editable: isNew ? placed(geometry.editable, antimeridian) : before.editable }
    if (doc.givenAt !== before?.doc.givenAt) this.#fit()
    if (isNew) this.#showShapes()
    if (geometry.fixed?.model !== before?.geometry.fixed?.model) this.#showBackdrop(geometry.fixed?.model, antimeridian)
    if (!before || doc.picture.style !== before.doc.picture.style || doc.picture.key !== before.doc.picture.key) {
      this.#streets.use(async (view) => {
        const base = await baseOf(this.#history.doc)
        return base.supplier === 'built-in' ? undefined : drawView(base, view)
      })
    }
  }

  #showBackdrop(model: Model | undefined, antimeridian: string | undefined): void {
    const look = filled({ stroke: INK, strokeWidth: '1', marker: 'dot', antimeridian })
    this.#backdrop.use(
      model &&
        ((view) => drawHere(model, { supplier: 'built-in', options: { basemap: 'none' } }, { ...view, ...look })),
    )
  }

  #fit(): void {
    if (!this.#shown) return
    const { doc, geometry, editable } = this.#shown
    const { bounds } = geometry.fixed ? placed(geometry.fixed.model, doc.reading.antimeridian) : editable
    if (!bounds) {
      const { center, zoom } = mapUrlOf(doc)?.value?.options ?? {}
      const [lng, lat] = center?.split(',').map(Number) ?? []
      if (center) this.#map.setView([lat, lng], Number(zoom), { animate: false })
      return
    }
    // The tools are on the left, and a pin stands above its point.
    this.#map.fitBounds(bounds, {
      maxZoom: CLOSEST_FIT,
      paddingTopLeft: [56, 40],
      paddingBottomRight: [16, 24],
      animate: false,
    })
  }

  #nearestShift(): number {
    const bounds = this.#shown?.editable.bounds
    return bounds ? 360 * Math.round((this.#map.getCenter().lng - bounds.getCenter().lng) / 360) : 0
  }

  #showShapes(): void {
    this.#shapes.clearLayers()
    if (!this.#shown) return
    const { doc, editable } = this.#shown
    const { model } = editable
    const shift = this.#nearestShift()
    this.#shift = shift
    for (let part = 0; part < model.partKinds.length; part++) {
      const layer = layerOf(editable, part, shift, LOOK)
      layer?.addTo(this.#shapes).on('pm:edit pm:remove', ({ type }) => {
        // The plugin may report one edit twice, and the layers are then out of date.
        if (GEOMETRY.some((name) => this.#history.doc[name] !== doc[name])) return
        const rings = type === 'pm:remove' ? [] : editedRings(editable, part, shift, layer)
        this.#edit(rings.length > 0 ? withPart(model, part, rings) : withoutPart(model, part))
      })
    }
  }

  #edit(model: Model): void {
    this.#history.change(withEdited(this.#history.doc, model))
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
