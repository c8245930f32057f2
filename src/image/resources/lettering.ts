// Where a style's glyphs come from: an address, the built-in fonts, or each for what it has.
import { builtInFontFor, builtInGlyphs, uncoveredCharacter } from './built-in/glyphs.ts'
import { fetchGlyphs, type GlyphAddress } from './glyphs.ts'
import type { Loader } from './loader.ts'
import type { StyleResources } from './style-resources.ts'

type Fonts = Pick<StyleResources, 'glyphs' | 'canWrite'>

export function fetchedLettering(address: GlyphAddress, loader: Loader): Fonts {
  return { glyphs: (fontStack, codePoints) => fetchGlyphs(address, fontStack, codePoints, loader) }
}

/** `address` is asked only for what the built-in fonts lack. */
export function builtInLettering(address: GlyphAddress | undefined, loader: Loader): Fonts {
  return {
    // A style may put a name in capitals.
    canWrite: address ? undefined : (text) => !uncoveredCharacter(text + text.toUpperCase()),
    async glyphs(fontStack, codePoints) {
      const glyphs = await builtInGlyphs(builtInFontFor(fontStack), codePoints)
      const others = [...codePoints].filter((code) => uncoveredCharacter(String.fromCodePoint(code)))
      return address
        ? new Map([...glyphs, ...(await fetchGlyphs(address, fontStack, new Set(others), loader))])
        : glyphs
    },
  }
}
