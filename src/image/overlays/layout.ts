// Puts each note in the corner where it hides least, and moves a fitted view out from under any that still hide something.
import type { Warn } from '../../geometry/model.ts'
import type { Box } from '../../kernel/layers.ts'
import type { Sides } from '../../map/request.ts'
import type { ImageRequest } from '../request.ts'
import { framed, type Scene } from '../scene.ts'
import { isPlainGround } from '../world/world.ts'
import { creditNote, titleNote } from './captions.ts'
import { hiddenBy } from './hidden.ts'
import type { Icons } from './icons.ts'
import { legendNote } from './legend.ts'
import { type Markers, placeMarkers } from './markers.ts'
import type { Corner, Note, PlacedNote } from './note.ts'
import { scaleBarNote } from './scale-bar.ts'
import { reachOf } from './stamps.ts'
import type { Typeface } from './typeface.ts'

/** In pixels before `scale`, between a note and the geometry or another note. */
const CLEARANCE = 4
/** No more is given up for one note. */
const MAX_ZOOM_LOST = 0.75
const [MOST_STEPS, LEAST_STEP] = [5, 32]

export interface Layout {
  scene: Scene
  markers: Markers
  notes: PlacedNote[]
  warnings: string[]
}

export interface Materials {
  icons: Icons
  typeface: Typeface
  credit?: string
  /** The base map shows nothing to judge distances by. */
  isPlain?: boolean
}

/** With the view as it is. */
export function layOut(scene: Scene, request: ImageRequest, { icons, typeface, credit, isPlain }: Materials): Layout {
  const { title, legend, scaleBar = isPlain ?? isPlainGround(request.basemap, scene.view) } = request
  const warnings: string[] = []
  const warn: Warn = (message) => warnings.push(message)
  const markers = placeMarkers(scene, icons)
  const notes: PlacedNote[] = []
  for (const note of [
    credit && creditNote(credit, credit !== request.attribution, typeface, request, warn),
    title && titleNote(title, typeface, request, warn),
    legend !== false && scene.legend && legendNote(scene.legend, !!legend, typeface, request, warn),
    scaleBar && scaleBarNote(scene.view, typeface),
  ]) {
    const placed = note && place(note, notes, scene, markers, request)
    if (placed) notes.push(placed)
    else if (note && (note.patches.length === 0 || request.scaleBar || scene.legend))
      warn('Left out a title, legend or scale bar: there is no room for it.')
  }
  return { scene, markers, notes, warnings }
}

/** A view that Zetland fits, with no `padding` given, makes room for whole markers and for the notes. */
export function layOutWithRoom(given: Scene, request: ImageRequest, materials: Materials): Layout {
  const { zoom, bbox, padding, width, height } = request
  if (zoom !== undefined || bbox || padding) return layOut(given, request, materials)
  const reach: Sides = [0, 0, 0, 0]
  for (const look of given.usedLooks)
    for (const [side, length] of reachOf(look, materials.icons, request.scale).entries())
      reach[side] = Math.max(reach[side], Math.ceil(length) + 1)
  const leavesRoom = (sides: Sides): boolean => sides[0] + sides[2] < height * 0.8 && sides[1] + sides[3] < width * 0.8
  let margins = reach
  let layout = layOut(reach[0] > 0 && leavesRoom(reach) ? framed(given, request, reach) : given, request, materials)
  const first = layout.scene
  // Twice round, as the room made for one note may move the geometry under an earlier one.
  for (let turn = 0; turn < (layout.scene === first ? 1 : 2) * layout.notes.length; turn++) {
    const at = turn % layout.notes.length
    const placed = layout.notes[at]
    const isMoved = placed.note.staysPut && placed.corner !== placed.note.corners[0]
    const corner = isMoved ? placed.note.corners[0] : placed.corner
    const box = (placed.hides || isMoved) && boxIn(corner, placed.note, layout.notes.slice(0, at), request)
    if (!box) continue
    const ways = [corner.startsWith('top') ? 0 : 2, corner.endsWith('right') ? 1 : 3].flatMap((side) => {
      const depth = [box[3], width - box[0], height - box[1], box[2]][side] + CLEARANCE + reach[side]
      // Few shapes fill their box's corners, so part of a large note's depth may do.
      const steps = Math.min(MOST_STEPS, Math.ceil(depth / LEAST_STEP))
      return Array.from(
        { length: steps },
        (_, step) => margins.with(side, Math.max(margins[side], (depth * (step + 1)) / steps)) as Sides,
      )
    })
    const best = ways
      .filter(leavesRoom)
      .map((sides) => ({ sides, scene: framed(given, request, sides) }))
      .filter(({ scene }) => scene.view.zoom >= layout.scene.view.zoom - MAX_ZOOM_LOST)
      .sort((a, b) => b.scene.view.zoom - a.scene.view.zoom)
      .find(({ scene }) => hiddenUnder(box, scene, placeMarkers(scene, materials.icons)) === 0)
    if (!best) continue
    margins = best.sides
    layout = layOut(best.scene, request, materials)
  }
  return layout
}

function place(
  note: Note,
  earlier: PlacedNote[],
  scene: Scene,
  markers: Markers,
  request: ImageRequest,
): PlacedNote | undefined {
  let best: (PlacedNote & { hidden: number }) | undefined
  for (const corner of note.corners) {
    const box = boxIn(corner, note, earlier, request)
    if (!box) continue
    const hidden = hiddenUnder(box, scene, markers)
    if (hidden === 0) return { note, corner, box, hides: false }
    if (!best || (hidden < best.hidden && !note.staysPut)) best = { note, corner, box, hides: true, hidden }
  }
  return best
}

function hiddenUnder(box: Box, scene: Scene, markers: Markers): number {
  const [left, top, right, bottom] = box.map(
    (side, at) => (side + (at < 2 ? -CLEARANCE : CLEARANCE) / 2) * scene.view.scale,
  )
  return hiddenBy([left, top, right, bottom], scene, markers)
}

/** It moves up or down from the corner until it is past the notes that are there. */
function boxIn(corner: Corner, note: Note, earlier: PlacedNote[], { width, height }: ImageRequest): Box | undefined {
  const isTop = corner.startsWith('top')
  const left = corner.endsWith('left') ? note.inset : width - note.inset - note.width
  let top = isTop ? note.inset : height - note.inset - note.height
  const meets = ({ box }: PlacedNote): boolean =>
    box[0] < left + note.width && box[2] > left && box[1] < top + note.height && box[3] > top
  for (let met = earlier.find(meets); met; met = earlier.find(meets))
    top = isTop ? met.box[3] + CLEARANCE : met.box[1] - CLEARANCE - note.height
  const fits = left >= 0 && top >= 0 && left + note.width <= width && top + note.height <= height
  return fits ? [left, top, left + note.width, top + note.height] : undefined
}
