// Where a layer's symbols might go: on points, inside polygons, and at intervals along lines.
import polylabel from 'polylabel'
import { signedArea } from '../../geometry/planar.ts'
import type { Box } from '../../kernel/layers.ts'
import type { FlatPath } from '../../kernel/tile-geometry.ts'
import { POINTS, POLYGONS } from '../sources/tile.ts'
import type { Pair } from '../style/values.ts'
import { joinLines, MeasuredLine, piecesWithin } from './lines.ts'
import { type Look, radians } from './look.ts'
import type { Lettering } from './shaping.ts'
import { EM } from './text.ts'

/** Turns are added up over this many ems. */
const TURN_WINDOW = 0.6
/** The first label on a line starts this many ems along it, clear of a junction. */
const LEAD = 2

export interface SymbolFeature {
  look: Look
  type: number
  paths: FlatPath[]
  /** Its text, by which lines are joined and repeats are kept apart. */
  name?: string
}

/** The features of one tile. Only anchors within its box are its own. */
export interface Sheet {
  features: SymbolFeature[]
  box: Box
  /** A point is at `point * scale + x, y` in the image, in the style's pixels. */
  scale: number
  x: number
  y: number
  /** Units to a pixel at the whole zoom, and how many times larger the tile then is than at its own. */
  unitsPerPixel: number
  stretch: number
}

export interface Candidate {
  look: Look
  sheet: Sheet
  /** In the style's pixels. */
  x: number
  y: number
  /** In the sheet's units. */
  along?: { line: MeasuredLine; distance: number }
}

export function bySortKey(a: { look: Look }, b: { look: Look }): number {
  return (a.look.values['symbol-sort-key'] ?? 0) - (b.look.values['symbol-sort-key'] ?? 0)
}

export function candidatesOf(sheet: Sheet, lettering: Lettering): Candidate[] {
  const candidates: Candidate[] = []
  const [left, top, right, bottom] = sheet.box
  const add = (look: Look, x: number, y: number, along?: Candidate['along']): void => {
    if (x >= left && x < right && y >= top && y < bottom)
      candidates.push({ look, sheet, x: x * sheet.scale + sheet.x, y: y * sheet.scale + sheet.y, along })
  }
  const placement = sheet.features[0]?.look.values['symbol-placement']
  if (placement === 'point') {
    for (const { look, type, paths } of sheet.features) {
      const points =
        type === POLYGONS
          ? polygonsOf(paths).map((rings) => polylabel(rings, sheet.unitsPerPixel * sheet.stretch))
          : paths
      for (const [x, y] of points) add(look, x, y)
    }
    return candidates
  }

  const earlier = new Map<string, number[]>()
  const features = placement === 'line' ? joinLines(sheet.features).sort(bySortKey) : sheet.features
  for (const { look, type, paths, name } of features) {
    if (type === POINTS) continue
    const spacing = look.values['symbol-spacing'] * sheet.unitsPerPixel
    for (const path of placement === 'line' ? paths.flatMap((each) => piecesWithin(each, sheet.box)) : paths) {
      const line = new MeasuredLine(path)
      const isCut = path[0] === left || path[0] === right || path[1] === top || path[1] === bottom
      for (const distance of distancesAlong(line, look, sheet, isCut, lettering)) {
        const station = line.at(distance)
        if (!station) continue
        const [x, y] = [Math.round(station.x), Math.round(station.y)]
        if (placement === 'line' && name !== undefined && isRepeat(earlier, name, x, y, spacing / 2)) continue
        add(look, x, y, { line, distance })
      }
    }
  }
  return candidates
}

/** A line that `isCut` by its tile's edge starts half a space in, to keep clear of its label in the next tile. */
function distancesAlong(line: MeasuredLine, look: Look, sheet: Sheet, isCut: boolean, lettering: Lettering): number[] {
  const { values } = look
  const setting = look.settings(lettering).at(-1)
  const icon = look.icon(lettering, setting)
  const em = values.textAnchorSize * sheet.unitsPerPixel
  const length = (Math.max(setting?.shaping.width ?? 0, icon ? icon.box[2] - icon.box[0] : 0) * em) / EM
  const fits = (distance: number): boolean =>
    distance >= length / 2 &&
    distance + length / 2 <= line.length &&
    (!setting ||
      line.isSmooth(distance - length / 2, distance + length / 2, TURN_WINDOW * em, radians(values['text-max-angle'])))
  if (values['symbol-placement'] === 'line-center') return !setting || fits(line.length / 2) ? [line.length / 2] : []
  if (!(length <= line.length)) return []

  const given = Math.max(1, values['symbol-spacing']) * sheet.unitsPerPixel
  const spacing = Math.max(given, length + given / 4)
  const from = (first: number): number[] => {
    const distances: number[] = []
    for (let distance = first; distance < line.length; distance += spacing) if (fits(distance)) distances.push(distance)
    return distances
  }
  const found = from(((isCut ? spacing / 2 : length / 2 + LEAD * em) * sheet.stretch) % spacing)
  return found.length > 0 || isCut ? found : from(line.length / 2)
}

/** Notes the place, if no earlier label of this name is near it. */
function isRepeat(earlier: Map<string, number[]>, name: string, x: number, y: number, reach: number): boolean {
  const places = earlier.get(name) ?? []
  for (let at = places.length - 2; at >= 0; at -= 2)
    if ((places[at] - x) ** 2 + (places[at + 1] - y) ** 2 < reach ** 2) return true
  earlier.set(name, places)
  places.push(x, y)
  return false
}

/** A ring that winds as the first one does starts another polygon. */
function polygonsOf(paths: FlatPath[]): Pair[][][] {
  const polygons: Pair[][][] = []
  let outerArea = 0
  for (const path of paths) {
    const ring = Array.from({ length: path.length / 2 }, (_, at): Pair => [path[at * 2], path[at * 2 + 1]])
    const area = signedArea(path)
    if (area === 0) continue
    outerArea ||= area
    if (area * outerArea > 0) polygons.push([ring])
    else polygons[polygons.length - 1].push(ring)
  }
  return polygons
}
