// One picture of the whole view, drawn again when the map comes to rest. Unlike tiles, it cuts no label and has one credit.
import L from 'leaflet'
import { ignoreRefusal, type Picture, viewOptions } from '../service.ts'
import type { Options } from '../state/document.ts'

const REST_MS = 150

export type DrawView = (view: Options) => Promise<Picture | undefined>

export class ViewLayer {
  readonly #map: L.Map
  readonly #zIndex: number
  #draw?: DrawView
  #overlay?: L.ImageOverlay
  #rest?: number

  constructor(map: L.Map, zIndex: number) {
    this.#map = map
    this.#zIndex = zIndex
    map.on('moveend', () => this.#refresh())
  }

  /** With nothing, it shows nothing. */
  use(draw: DrawView | undefined): void {
    this.#draw = draw
    this.#replace(undefined)
    this.#refresh()
  }

  #refresh(): void {
    clearTimeout(this.#rest)
    const rest = window.setTimeout(async () => {
      const map = this.#map
      // Leaflet would squeeze a picture that goes past the top or bottom of the world, so that part is left off.
      const { min, max } = map.getPixelBounds() as Required<L.Bounds>
      const shown = L.bounds(
        [min.x, Math.max(0, min.y)],
        [max.x, Math.min(max.y, Math.floor(256 * 2 ** map.getZoom()))],
      )
      const { x: width, y: height } = shown.getSize()
      const centre = map.unproject(shown.getCenter())
      const bounds = L.latLngBounds(map.unproject(shown.getTopLeft()), map.unproject(shown.getBottomRight()))
      const view = viewOptions(centre, map.getZoom(), width, height)
      const picture = height > 0 ? await this.#draw?.(view).catch(ignoreRefusal) : undefined
      if (rest !== this.#rest) return
      const options = { pane: 'tilePane', zIndex: this.#zIndex, pmIgnore: true, alt: '' }
      this.#replace(picture && L.imageOverlay(URL.createObjectURL(picture.blob), bounds, options))
    }, REST_MS)
    this.#rest = rest
  }

  /** The old picture stays until the new one can be seen. */
  #replace(overlay: L.ImageOverlay | undefined): void {
    const old = this.#overlay
    const removeOld = (): void => {
      const address = old?.getElement()?.src ?? ''
      old?.remove()
      URL.revokeObjectURL(address)
    }
    this.#overlay = overlay?.once('load error', removeOld).addTo(this.#map)
    if (!overlay) removeOld()
  }
}
