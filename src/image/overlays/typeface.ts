// The lettering of markers, labels and notes: the built-in Noto Sans Medium, and whatever else there is for other scripts.
import type { Canvas } from '../../kernel/canvas.ts'
import { type Colour, channelsOf } from '../../map/colour.ts'
import { quote } from '../../wording.ts'
import { contourOf, fieldOf, scaled } from '../layers/symbol.ts'
import { builtInGlyphs, uncoveredCharacter } from '../resources/built-in/glyphs.ts'
import type { Glyph } from '../resources/style-resources.ts'
import { mirroredCodes } from '../symbols/bidi.ts'
import { characterStamp } from '../symbols/quads.ts'
import { type Lettering, shape } from '../symbols/shaping.ts'
import { EM, NEEDS_SHAPING, plainText } from '../symbols/text.ts'

export const FONT = 'medium'
/** In ems. */
export const CAPITAL_HEIGHT = 0.714
const ONE_LINE = { maxWidth: Infinity, lineHeight: EM, spacing: 0, justify: 0, imageScale: 1 }
/** The foot of the first gives the baseline. The second stands for a character that no font has. */
const [YARDSTICK, STAND_IN] = ['H', '?']

/** Those that any picture has used. The whole font is under a megabyte. */
const builtIn = new Map<number, Glyph>()

export type GlyphSource = (codePoints: Set<number>) => Promise<Map<number, Glyph>>

/** One line of text. */
export interface Run {
  text: string
  left: number
  baseline: number
  /** An em's. */
  size: number
  colour: Colour
}

export class Typeface {
  /** For the characters that are not built in. */
  more?: GlyphSource
  readonly #glyphs = new Map<number, Glyph>()
  readonly lettering: Lettering = { fonts: new Map([[FONT, this.#glyphs]]), images: new Map() }

  /** Loads the glyphs for these texts. */
  async learn(texts: string[]): Promise<void> {
    if (texts.length === 0) return
    const wanted = new Set<number>()
    for (const given of new Set([YARDSTICK, STAND_IN, ...texts])) {
      const text = plainText(given.normalize(), FONT)
      for (const code of text.codes) if (!this.#glyphs.has(code)) wanted.add(code)
      for (const [, code] of mirroredCodes(text)) wanted.add(code)
    }
    const others = new Set([...wanted].filter((code) => uncoveredCharacter(String.fromCodePoint(code))))
    const unread = [...wanted].filter((code) => !builtIn.has(code) && !others.has(code))
    if (unread.length > 0) for (const [code, glyph] of await builtInGlyphs(FONT, unread)) builtIn.set(code, glyph)
    const fetched = others.size > 0 ? await this.more?.(others) : undefined
    for (const code of wanted) {
      const glyph = builtIn.get(code) ?? fetched?.get(code)
      if (glyph) this.#glyphs.set(code, glyph)
    }
  }

  canWrite(text: string): boolean {
    return !uncoveredCharacter(text) || !(NEEDS_SHAPING.test(text) || this.#missingFrom(text).length > 0)
  }

  /** For a text that it cannot write, to follow a colon. */
  whyNot(text: string): string {
    if (NEEDS_SHAPING.test(text)) return 'its script needs shaping that Zetland does not do.'
    return `the font has no ${quote(this.#missingFrom(text)[0])}. The glyphs option adds other scripts.`
  }

  /** A character that has no glyph yet is taken to be an em wide. */
  widthOf(text: string, size: number): number {
    const advanceOf = (code: number): number =>
      this.#glyphs.get(code)?.advance ?? (uncoveredCharacter(String.fromCodePoint(code)) ? EM : 0)
    return (plainText(text.normalize(), FONT).codes.reduce((sum, code) => sum + advanceOf(code), 0) * size) / EM
  }

  /** `scale` is the canvas's pixels to each of the runs'. */
  write(canvas: Canvas, runs: Run[], scale: number): void {
    const { height, top } = this.#glyphs.get(YARDSTICK.charCodeAt(0)) as Glyph
    canvas.layers((painter) => {
      for (const { text: given, left, baseline, size, colour } of runs) {
        const text = plainText(given.normalize(), FONT)
        text.codes = text.codes.map((code) => (this.#lacks(code) ? STAND_IN.charCodeAt(0) : code))
        const [r, g, b] = channelsOf(colour).map((channel) => channel / 255)
        // On a whole pixel, the feet of the letters are sharp.
        const pen = { x: left, y: Math.round(baseline * scale) / scale, angle: 0 }
        for (const character of shape(text, this.lettering, ONE_LINE)?.characters ?? []) {
          const stamp = characterStamp(character, pen, character.x, top - height, size)
          if (!stamp) continue
          const paint = { colour: { r, g, b, a: 1 }, opacity: 1 }
          painter.blitField(fieldOf(stamp.picture), scaled(stamp.quad, scale), paint, contourOf(size / EM, scale))
        }
      }
    })
  }

  #missingFrom(text: string): string[] {
    const codes = plainText(text.normalize(), FONT).codes.filter((code) => this.#lacks(code))
    return codes.map((code) => String.fromCodePoint(code))
  }

  #lacks(code: number): boolean {
    return !this.#glyphs.has(code) && !!uncoveredCharacter(String.fromCodePoint(code))
  }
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
