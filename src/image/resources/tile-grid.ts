// Which XYZ tiles cover a view, and where each goes.
import type { View } from '../view.ts'
import type { TileAddress } from './style-resources.ts'

/** Few servers go deeper, so past this its tiles are enlarged. */
export const MAX_TILE_ZOOM = 19

/** A tile's place in the image, in whole pixels, so that neighbours meet exactly. */
interface Slot {
  left: number
  top: number
  width: number
  height: number
}

export interface PlacedTile extends TileAddress {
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
  const count = 2 ** zoom
  const side = (360 * view.pixelsPerDegree) / count
  const stripsOf = (origin: number, length: number): { index: number; start: number; size: number }[] => {
    const edgeOf = (index: number): number => Math.round(origin + index * side)
    const strips = []
    for (let index = Math.floor(-origin / side); edgeOf(index) < length; index++)
      if (edgeOf(index + 1) > 0) strips.push({ index, start: edgeOf(index), size: edgeOf(index + 1) - edgeOf(index) })
    return strips
  }
  const columns = stripsOf(view.xOf(-180), view.width)
  const rows = stripsOf(view.yOf(180), view.height).filter(({ index }) => index >= 0 && index < count)
  return rows.flatMap(({ index: y, start: top, size: height }) =>
    columns.slice(0, count).map(({ index }) => {
      const copies = columns.filter((column) => (column.index - index) % count === 0)
      const slots = copies.map(({ start: left, size: width }) => ({ left, top, width, height }))
      return { z: zoom, x: index - Math.floor(index / count) * count, y, slots }
    }),
  )
}
