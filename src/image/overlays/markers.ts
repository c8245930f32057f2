// Where the markers go, and which of them show.

import { IntList } from '../../geometry/int-list.ts'
import { mercatorY } from '../../geometry/mercator.ts'
import { POINT } from '../../geometry/model.ts'
import type { Canvas } from '../../kernel/canvas.ts'
import { CLEAR } from '../../map/colour.ts'
import { LAYERS } from '../../map/features.ts'
import type { MarkerLook } from '../../map/renderer.ts'
import type { Sides } from '../../map/request.ts'
import { markerParts, type StyledShapes } from '../../map/shapes.ts'
import type { Style } from '../../map/styles.ts'
import type { Room } from '../symbols/collision.ts'
import type { View } from '../view.ts'
import { ICON_SIDES, type Icons } from './icons.ts'
import { type MarkerStamp, reachOf, stampOf } from './stamps.ts'
import type { Typeface } from './typeface.ts'

/** A marker whose point is this many pixels outside the image, before `scale`, may still reach into it. */
export const MARKER_REACH = ICON_SIDES.large
/** Any more stamps are drawn afresh for each marker. */
const MAX_KEPT_PIXELS = 1_000_000
/** In pixels before `scale`. A finish this near would hide much of a start. */
const LOOP_GAP = 5
const MAX_RESERVING_CELL = 12

/** Those that show, from the bottom up, each at the nearest pixel. */
export interface Markers {
  xs: Int32Array
  ys: Int32Array
  /** Indexes into `looks`. */
  lookIndexes: Int32Array
  looks: MarkerLook[]
  /** How far each look reaches from its point. */
  reaches: Sides[]
}

/** Each style's marker. `shape` is for those that have none of their own. */
export function looksOf({ styles }: StyledShapes, shape: MarkerLook['shape'] = 'pin'): MarkerLook[] {
  return styles.map(({ marker }) => ({ ...marker, shape: marker.colour === CLEAR ? 'none' : (marker.shape ?? shape) }))
}

/** The looks that some point has. */
export function usedLooksOf({ partKinds, partStyles }: StyledShapes, looks: MarkerLook[]): MarkerLook[] {
  const isUsed = new Uint8Array(looks.length)
  for (let part = 0; part < partKinds.length; part++) if (partKinds[part] === POINT) isUsed[partStyles[part]] = 1
  return looks.filter(({ shape }, at) => isUsed[at] && shape !== 'none')
}

export function placeMarkers(
  { shapes, view, shifts, looks: own }: { shapes: StyledShapes; view: View; shifts: number[]; looks: MarkerLook[] },
  icons: Icons,
  isWanted: (style: Style) => boolean = () => true,
): Markers {
  const { xy, ringOffsets, partOffsets, partStyles, styles } = shapes
  const shows = styles.map((style, at) => own[at].shape !== 'none' && isWanted(style))
  const parts = markerParts(shapes)
  if (styles.some(({ layer }) => layer !== LAYERS.input)) {
    // A line's ends are made last, but belong under the caller's own markers.
    const heights = styles.map(({ layer }, at) => (isEnd(own[at]) ? -1 : layer))
    parts.sort((a, b) => heights[partStyles[a]] - heights[partStyles[b]] || a - b)
  }
  const looks = [...own]
  let loopStart: number | undefined
  const covers = own.map(coverOf)
  const spot = Math.max(1, view.scale)
  const [columns, rows] = [view.width, view.height].map((side) => Math.ceil(side / spot) + 2 * MARKER_REACH)
  const topCovers = new Uint8Array(parts.length > 0 ? columns * rows : 0)
  const [xs, ys, lookIndexes] = [0, 1, 2].map(() => new IntList())
  for (const shift of shifts.toReversed()) {
    for (let item = parts.length - 1; item >= 0; item--) {
      let look = partStyles[parts[item]]
      if (!shows[look]) continue
      const at = ringOffsets[partOffsets[parts[item]]] * 2
      const x = Math.round(view.xOf(xy[at] + shift))
      const column = Math.floor(x / spot) + MARKER_REACH
      if (column < 0 || column >= columns) continue
      const y = Math.round(view.yOf(mercatorY(xy[at + 1])))
      const row = Math.floor(y / spot) + MARKER_REACH
      if (row < 0 || row >= rows) continue
      const { needed, given } = covers[look]
      if (needed & topCovers[row * columns + column]) continue
      topCovers[row * columns + column] |= given
      // Its finish is the marker before, as these go from the top down.
      const last = xs.length - 1
      if (own[look].shape === 'start' && Math.hypot(xs.values[last] - x, ys.values[last] - y) < LOOP_GAP * view.scale) {
        loopStart ??= looks.push({ ...own[look], size: 'large' }) - 1
        look = loopStart
      }
      xs.push(x)
      ys.push(y)
      lookIndexes.push(look)
    }
  }
  const reaches = looks.map((look) => reachOf(look, icons, view.scale).map((side) => side * view.scale) as Sides)
  return { xs: xs.view().reverse(), ys: ys.view().reverse(), lookIndexes: lookIndexes.view().reverse(), looks, reaches }
}

function isEnd({ shape }: MarkerLook): boolean {
  return shape === 'start' || shape === 'finish'
}

/** A bit for each size of pin and of bare dot. A marker is hidden if one above it on its spot has `given` what it `needed`. */
function coverOf({ shape, size, label, icon, colour }: MarkerLook): { needed: number; given: number } {
  if (icon || !(shape === 'pin' || (shape === 'dot' && !label))) return { needed: 0, given: 0 }
  const smallest = shape === 'pin' ? 1 : 8
  const needed = smallest << ['small', 'medium', 'large'].indexOf(size)
  return { needed, given: colour.endsWith('ff') ? 2 * needed - smallest : 0 }
}

export function drawMarkers(
  canvas: Canvas,
  { xs, ys, lookIndexes, looks }: Markers,
  icons: Icons,
  typeface: Typeface,
  scale: number,
): void {
  const stamps = new Map<number, MarkerStamp>()
  let keptPixels = 0
  canvas.scoped(() => {
    for (let at = 0; at < xs.length; at++) {
      const look = lookIndexes[at]
      const press = ({ image, x, y }: MarkerStamp): void => canvas.overlay(image, xs[at] - x, ys[at] - y)
      let stamp = stamps.get(look)
      if (!stamp && keptPixels < MAX_KEPT_PIXELS) {
        stamp = stampOf(canvas, looks[look], icons, typeface, scale)
        stamps.set(look, stamp)
        keptPixels += stamp.image.width * stamp.image.height
      }
      if (stamp) press(stamp)
      else canvas.scoped(() => press(stampOf(canvas, looks[look], icons, typeface, scale)))
    }
  })
}

/** Keeps labels from under the markers. In a crowd, one marker stands for all those within a few pixels. */
export function reserveMarkers(room: Room, { xs, ys, lookIndexes, reaches }: Markers, scale: number): void {
  const cell = scale * Math.max(1, Math.min(MAX_RESERVING_CELL, Math.floor(xs.length / 500)))
  const tallest = new Map<number, number>()
  for (let at = 0; at < xs.length; at++) {
    const [x, y, [above, after, below, before]] = [xs[at], ys[at], reaches[lookIndexes[at]]]
    const key = Math.floor(y / cell) * 2 ** 14 + Math.floor(x / cell)
    if ((tallest.get(key) ?? 0) >= above) continue
    tallest.set(key, above)
    // The others in its cell may be a little to any side.
    const spare = cell - scale
    const [left, top, right, bottom] = [x - before - spare, y - above - spare, x + after + spare, y + below + spare]
    room.take({ box: [left / scale, top / scale, right / scale, bottom / scale] }, 'reserved')
  }
}
