// Noto Sans in Latin, Greek and Cyrillic, with no network. Each font is loaded, and each range inflated, when first used.
import { firstOfRange, MAX_RANGE_BYTES, readGlyphs } from '../glyph-range.ts'
import { gunzipIfNeeded } from '../inflate.ts'
import type { Glyph } from '../style-resources.ts'
import { fromBase64 } from './base64.ts'
import { UNCOVERED } from './coverage.generated.ts'

const FONTS = {
  regular: () => import('./regular.generated.ts'),
  medium: () => import('./medium.generated.ts'),
  italic: () => import('./italic.generated.ts'),
}

const SPACE = 32
const GAP = /[\t\p{Zs}]/u

export type BuiltInFont = keyof typeof FONTS

/** All of them come to about a megabyte. */
const inflated = new Map<string, Uint8Array>()

/** Those of these code points that the font has. */
export async function builtInGlyphs(font: BuiltInFont, codePoints: Iterable<number>): Promise<Map<number, Glyph>> {
  const wanted = new Set(codePoints)
  const glyphs = new Map<number, Glyph>()
  for (const first of new Set(Array.from(wanted, firstOfRange))) {
    const packed = (await FONTS[font]()).RANGES[first]
    if (!packed) continue
    const range = inflated.get(font + first) ?? (await gunzipIfNeeded(fromBase64(packed), MAX_RANGE_BYTES))
    inflated.set(font + first, range)
    for (const [code, glyph] of readGlyphs(range, (each) => wanted.has(each))) glyphs.set(code, glyph)
  }
  // The fonts have few of the many spaces, and without one, words would run together.
  const spaces = [...wanted].filter((code) => !glyphs.has(code) && GAP.test(String.fromCodePoint(code)))
  const usual = spaces.length > 0 && (await builtInGlyphs(font, [SPACE])).get(SPACE)
  if (usual) for (const code of spaces) glyphs.set(code, usual)
  return glyphs
}

/** The first character of this text that the fonts lack. Spaces, and marks that are not seen, need no glyph. */
export function uncoveredCharacter(text: string): string | undefined {
  return UNCOVERED.exec(text)?.[0]
}

/** The nearest to a style's font stack. */
export function builtInFontFor(fontStack: string): BuiltInFont {
  const [first] = fontStack.split(',')
  return /italic|oblique/i.test(first) ? 'italic' : /medium|bold|black|heavy/i.test(first) ? 'medium' : 'regular'
}
