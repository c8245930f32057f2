import { decodePolyline } from '../formats/polyline-codec.ts'
import type { Ink, Pen } from '../kernel/canvas.ts'
import { CHARACTERS, DIGITS, GLYPHS } from './font.generated.ts'

/** In ems. */
export const CAPITAL_HEIGHT = 0.714

interface Glyph {
  width: number
  rings: Float64Array[]
}

let records: string[] | undefined
const glyphs = new Map<string, Glyph>()

function glyphOf(character: string): Glyph {
  let glyph = glyphs.get(character)
  if (!glyph) {
    records ??= GLYPHS.split(',')
    const [width, ...rings] = records[CHARACTERS.indexOf(character)].split(' ')
    glyph = { width: Number(width), rings: rings.map((ring) => decodePolyline(ring, DIGITS)) }
    glyphs.set(character, glyph)
  }
  return glyph
}

/** The first character that the font lacks. The other functions here must be given none. */
export function missingCharacter(text: string): string | undefined {
  return [...text.normalize()].find((character) => !CHARACTERS.includes(character))
}

/** `size` is an em's. */
export function widthOf(text: string, size: number): number {
  return [...text.normalize()].reduce((width, character) => width + glyphOf(character).width * size, 0)
}

export function traceText(pen: Pen, text: string, left: number, baseline: number, size: number, ink: Ink): void {
  let x = left
  for (const character of text.normalize()) {
    const { width, rings } = glyphOf(character)
    // On a whole pixel, the feet of the letters are sharp.
    pen.shape(ink, { x, y: Math.round(baseline), scale: size })
    for (const ring of rings) pen.path(ring)
    x += width * size
  }
}
