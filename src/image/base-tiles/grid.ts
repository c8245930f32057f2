// Which XYZ tiles cover a view, and where each goes.
import type { View } from '../view.ts'

/** Few servers go deeper, so past this its tiles are enlarged. */
export const MAX_TILE_ZOOM = 19

/** A tile's place in the image, in whole pixels, so that neighbours meet exactly. */
export interface Slot {
  /** z/x/y */
  name: string
  left: number
  top: number
  width: number
  height: number
}

/** At the zoom whose tiles, of this size, need the least scaling; or a coarser one, if that takes over `maxTiles`. */
export function slotsOf(view: View, tileSize: number, maxTiles: number): Slot[] {
  const nearest = Math.round(view.detail - Math.log2(tileSize / 256))
  for (let zoom = Math.max(0, Math.min(MAX_TILE_ZOOM, nearest)); ; zoom--) {
    const slots = slotsAt(view, zoom)
    if (namesOf(slots).length <= maxTiles) return slots
  }
}

/** A tile has more than one slot if the world repeats. */
export function namesOf(slots: Slot[]): string[] {
  return [...new Set(slots.map(({ name }) => name))]
}

function slotsAt(view: View, zoom: number): Slot[] {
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
    columns.map(({ index, start: left, size: width }) => {
      const x = index - Math.floor(index / count) * count
      return { name: `${zoom}/${x}/${y}`, left, top, width, height }
    }),
  )
}
