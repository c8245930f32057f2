// Gathers a symbol layer's features from its tiles, with their text, and notes the glyphs and images that they need.
import type { Box } from '../../kernel/layers.ts'
import { decodeFeatures, type FlatPath } from '../../kernel/tile-geometry.ts'
import { remembering, type Sorter } from '../sources/selection.ts'
import type { Placed } from '../sources/sources.ts'
import { describerOf, rangesOf, type SourceTile, TILE_UNITS } from '../sources/tile.ts'
import type { StyleLayer, ZoomedLayer } from '../style/layer.ts'
import type { SymbolValues } from '../style/values.ts'
import type { View } from '../view.ts'
import type { Sheet } from './anchors.ts'
import { mirroredCodes } from './bidi.ts'
import { Look } from './look.ts'
import type { Text } from './text.ts'

const TILE_PIXELS = 512

export interface Gathering {
  view: View
  wholeZoom: number
  /** A symbol further outside the image than this, in the style's pixels, does not matter. */
  reach: number
  /** Text that the fonts lack some of is left out whole. */
  canWrite(text: string): boolean
}

export interface Needs {
  glyphs: Map<string, Set<number>>
  images: Set<string>
}

/** By x, and then by y, which is the order that they take their room in. */
export function sheetsOf(
  layer: StyleLayer,
  zoomed: ZoomedLayer<SymbolValues>,
  sorter: Sorter,
  tiles: Placed<SourceTile>[],
  gathering: Gathering,
): Sheet[] {
  const judge = remembering((kind) => zoomed.accepts(kind) || undefined)
  const lookOf = remembering((feature) => new Look(zoomed.valuesOf(feature), gathering.canWrite))
  const isOnLines = zoomed.valuesOf()['symbol-placement'] !== 'point'
  const sheets = tiles.flatMap((placed) => {
    const { tile } = placed
    const tileLayer = tile.layer(layer.json['source-layer'])
    const indexes: number[] = []
    if (tileLayer) sorter.select(tile, tileLayer, judge, (index) => indexes.push(index))
    if (!tileLayer || indexes.length === 0) return []

    const { own, near, units } = blankSheetsOf(placed, gathering)
    const describe = describerOf(tile, tileLayer, layer.reads)
    const ranges = rangesOf(tileLayer, indexes)
    const nearNames = new Set<string | undefined>()
    decodeFeatures(tileLayer.geometry, ranges, { scale: units / tileLayer.extent, x: 0, y: 0 }, (paths, at) => {
      const bounds = boundsOf(paths)
      const isNear = meet(bounds, near)
      for (const sheet of isNear || isOnLines ? own : []) {
        if (!meet(bounds, sheet.box)) continue
        const look = lookOf(describe(indexes[at]))
        const name = look.text?.string
        if (isNear) nearNames.add(name)
        if (name || (isNear && look.iconName)) sheet.features.push({ look, type: ranges[at * 3 + 2], paths, name })
      }
    })
    // A line far from the image matters only if it may join one that is near, and so move its labels.
    return own.map((sheet) => ({ ...sheet, features: sheet.features.filter(({ name }) => nearNames.has(name)) }))
  })
  return sheets.sort((a, b) => a.order - b.order)
}

/** Every cell counts its units from its tile's corner, so that the tile's geometry is decoded once. */
function blankSheetsOf(
  { square, cells }: Placed<SourceTile>,
  { view, wholeZoom, reach }: Gathering,
): { own: (Sheet & { order: number })[]; near: Box; units: number } {
  const count = 2 ** (cells[0].z - square.z)
  const stretch = 2 ** (wholeZoom - cells[0].z)
  const [x, y, right] = square.box.map((edge) => edge / view.scale)
  const units = count * TILE_UNITS
  const scale = (right - x) / units
  const own = cells.map((cell) => {
    const [left, top] = [(cell.x - square.x * count) * TILE_UNITS, (cell.y - square.y * count) * TILE_UNITS]
    const box: Box = [left, top, left + TILE_UNITS, top + TILE_UNITS]
    const order = cell.x * 2 ** cell.z + cell.y
    return { features: [], box, scale, x, y, unitsPerPixel: TILE_UNITS / TILE_PIXELS / stretch, stretch, order }
  })
  const [width, height] = [view.width / view.scale + reach, view.height / view.scale + reach]
  return { own, units, near: [(-reach - x) / scale, (-reach - y) / scale, (width - x) / scale, (height - y) / scale] }
}

export function noteNeeds(sheets: Sheet[], needs: Needs): void {
  for (const { text, iconName } of new Set(sheets.flatMap(({ features }) => features.map(({ look }) => look)))) {
    if (iconName) needs.images.add(iconName)
    noteText(text, needs)
  }
}

export function noteText(text: Text | undefined, { glyphs, images }: Needs): void {
  if (!text) return
  for (let at = 0; at < text.codes.length; at++) {
    const { fontStack, image } = text.sections[at]
    if (image !== undefined) images.add(image)
    else if (!glyphs.get(fontStack)?.add(text.codes[at])) glyphs.set(fontStack, new Set([text.codes[at]]))
  }
  for (const [at, code] of mirroredCodes(text)) glyphs.get(text.sections[at].fontStack)?.add(code)
}

function boundsOf(paths: FlatPath[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity]
  for (const path of paths) {
    for (let at = 0; at < path.length; at += 2) {
      left = Math.min(left, path[at])
      right = Math.max(right, path[at])
      top = Math.min(top, path[at + 1])
      bottom = Math.max(bottom, path[at + 1])
    }
  }
  return [left, top, right, bottom]
}

function meet(a: Box, b: Box): boolean {
  return a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1]
}
