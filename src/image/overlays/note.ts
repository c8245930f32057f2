// A note is something written on a plate in a corner of the map. Its lengths are in pixels before `scale`.
import { type Canvas, PIXELS, rgbaOf } from '../../kernel/canvas.ts'
import type { Box } from '../../kernel/layers.ts'
import type { Colour } from '../../map/colour.ts'
import { circle, rectangle } from '../outlines.ts'
import type { Run, Typeface } from './typeface.ts'

export const INK: Colour = '33383dff'
export const PLATE: Colour = 'ffffffe6'

export type Corner = `${'top' | 'bottom'} ${'left' | 'right'}`

export interface Patch {
  box: Box
  colour: Colour
  isRound?: boolean
}

export interface Note {
  width: number
  height: number
  /** From the image's edges. */
  inset: number
  /** Where it may go, best first. */
  corners: Corner[]
  /** It leaves its first corner only for one that is clear, as readers expect it there. */
  staysPut?: boolean
  plate: Colour
  /** These and the runs are from its top left corner. */
  patches: Patch[]
  runs: Run[]
}

export interface PlacedNote {
  note: Note
  corner: Corner
  box: Box
  /** It covers some of the geometry. */
  hides: boolean
}

export function drawNotes(canvas: Canvas, notes: PlacedNote[], typeface: Typeface, scale: number): void {
  for (const { note, box } of notes) {
    const [left, top, right, bottom] = box.map((side) => Math.round(side * scale))
    if (right <= left || bottom <= top) continue
    // A canvas of its own, as painting costs by the canvas's size.
    canvas.scoped(() => {
      const sheet = canvas.sibling(Math.min(canvas.width, right - left), bottom - top)
      sheet.clear(rgbaOf(note.plate))
      sheet.draw((pen) => {
        for (const patch of note.patches) pen.shape({ fill: rgbaOf(patch.colour) }, PIXELS, outlineOf(patch, scale))
      })
      typeface.write(sheet, note.runs, scale)
      canvas.overlay(sheet, left, top)
    })
  }
}

/** A rectangle has whole pixels, so that its edges are sharp. */
function outlineOf({ box, isRound }: Patch, scale: number): number[] {
  const [left, top, right, bottom] = box.map((side) => Math.round(side * scale))
  if (isRound) return circle((left + right) / 2, (top + bottom) / 2, (right - left) / 2)
  return rectangle(left, top, Math.max(left + 1, right), Math.max(top + 1, bottom))
}
