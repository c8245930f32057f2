// A font server's glyphs.

import { quote } from '../../wording.ts'
import { callersAddress, resolveAddress } from './address.ts'
import { firstOfRange, MAX_RANGE_BYTES, RANGE, readGlyphs } from './glyph-range.ts'
import { gunzipIfNeeded } from './inflate.ts'
import { bodyOf, type Loader } from './loader.ts'
import type { Glyph } from './style-resources.ts'

/** What the servers of Protomaps and OpenFreeMap call theirs. */
export const USUAL_FONT = 'Noto Sans Regular'

export interface GlyphAddress {
  /** With `{fontstack}` and `{range}`. */
  template: string
  base?: string
}

export async function fetchGlyphs(
  { template, base }: GlyphAddress,
  fontStack: string,
  codePoints: Set<number>,
  loader: Loader,
): Promise<Map<number, Glyph>> {
  const counts = new Map<number, number>()
  for (const code of codePoints) counts.set(firstOfRange(code), (counts.get(firstOfRange(code)) ?? 0) + 1)
  const fonts = fontStack.toWellFormed().split(',').map(encodeURIComponent).join()
  const glyphs = new Map<number, Glyph>()
  const fetchRange = async (first: number): Promise<void> => {
    const filled = template.replaceAll('{fontstack}', fonts).replaceAll('{range}', `${first}-${first + RANGE - 1}`)
    const url = resolveAddress(filled, base, `The style's "glyphs"`)
    const bytes = bodyOf(await loader.get(url, MAX_RANGE_BYTES))
    try {
      const isWanted = (code: number): boolean => firstOfRange(code) === first && codePoints.has(code)
      for (const [code, glyph] of readGlyphs(await gunzipIfNeeded(bytes, MAX_RANGE_BYTES), isWanted))
        glyphs.set(code, glyph)
    } catch (error) {
      loader.forget(url)
      throw error
    }
  }
  // If the picture runs out of requests, it is the rarest characters that it goes without.
  const ranges = [...counts].sort((a, b) => b[1] - a[1])
  await Promise.all(
    ranges.map(([first]) => loader.optional('glyph range', `the font ${quote(fontStack)}`, fetchRange(first))),
  )
  return glyphs
}

export function callersGlyphs(glyphs: string | undefined, loader: Loader): GlyphAddress | undefined {
  if (glyphs === undefined) return undefined
  const address = callersAddress(glyphs, 'The glyphs option', loader.host.readsFiles)
  return { template: address.replace(/%7B(fontstack|range)%7D/g, '{$1}'), base: address }
}
