// The zoom of the base tiles for a view, and their places in whole pixels.
import type { View } from '../view.ts'
import { addressOf, nameOf, squaresOf } from './cover.ts'
import type { TilePosition } from './style-resources.ts'

/** Few servers go deeper, so past this its tiles are enlarged. */
export const MAX_TILE_ZOOM = 19

/** A tile's place in the image, in whole pixels, so that neighbours meet exactly. */
interface Slot {
  left: number
  top: number
  width: number
  height: number
}

export interface PlacedTile extends TilePosition {
  /** More than one if the world repeats. */
  slots: Slot[]
}

/** The zoom whose tiles, of this size, need the least scaling; or a coarser one, if that takes over `maxTiles`. */
export function zoomFor(view: View, tileSize: number, maxTiles: number): number {
  let zoom = Math.max(0, Math.min(MAX_TILE_ZOOM, Math.round(view.detail - Math.log2(tileSize / 256))))
  while (zoom > 0 && tilesAt(view, zoom).length > maxTiles) zoom--
  return zoom
}

/** Row by row. */
export function tilesAt(view: View, zoom: number): PlacedTile[] {
  const tiles = new Map<string, PlacedTile>()
  for (const square of squaresOf(view, zoom).sort((a, b) => a.y - b.y)) {
    const [left, top, right, bottom] = square.box.map(Math.round)
    if (right <= 0 || bottom <= 0 || left >= view.width || top >= view.height) continue
    const address = addressOf(square)
    const tile = tiles.get(nameOf(address)) ?? { ...address, slots: [] }
    tile.slots.push({ left, top, width: right - left, height: bottom - top })
    tiles.set(nameOf(address), tile)
  }
  return [...tiles.values()]
}
