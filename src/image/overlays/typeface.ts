// The lettering of markers and notes.
import type { Canvas } from '../../kernel/canvas.ts'
import { rgbaOf } from '../../kernel/canvas.ts'
import type { Colour } from '../../map/colour.ts'
import { missingCharacter, traceText, widthOf } from '../text.ts'

export { CAPITAL_HEIGHT } from '../text.ts'

/** One line of text. */
export interface Run {
  text: string
  left: number
  baseline: number
  /** An em's. */
  size: number
  colour: Colour
}

export interface Typeface {
  widthOf(text: string, size: number): number
  /** `scale` is the canvas's pixels to each of the runs'. */
  write(canvas: Canvas, runs: Run[], scale: number): void
}

const covered = (text: string): string => [...text.normalize()].filter((each) => !missingCharacter(each)).join('')

export const TYPEFACE: Typeface = {
  widthOf: (text, size) => widthOf(covered(text), size),
  write: (canvas, runs, scale) =>
    canvas.draw((pen) => {
      for (const { text, left, baseline, size, colour } of runs)
        traceText(pen, covered(text), left * scale, baseline * scale, size * scale, { fill: rgbaOf(colour) })
    }),
}

/** Breaks between words, though not after a ©, and within one that is too wide by itself. */
export function wrap(typeface: Typeface, text: string, size: number, maxWidth: number): string[] {
  const lines = ['']
  const fits = (line: string): boolean => typeface.widthOf(line, size) <= maxWidth
  for (const word of text.normalize().split(/(?<!©)(?= )/)) {
    for (const piece of fits(word.trim()) ? [word] : word) {
      const last = lines.length - 1
      if (!lines[last] || fits(lines[last] + piece)) lines[last] += piece
      else lines.push(piece.trim())
    }
  }
  return lines
}

/** On one line, with its end cut off if it has more than `length` characters. */
export function shortened(text: string, length: number): string {
  const characters = [
    ...text
      .slice(0, 4 * length)
      .replace(/\s+/g, ' ')
      .trim(),
  ]
  const isWhole = characters.length <= length && text.length <= 4 * length
  return isWhole ? characters.join('') : `${characters.slice(0, length - 1).join('')}…`
}
