// Colours as options, properties and URLs spell them. Each is given as rrggbbaa, in lower case.
import * as culori from 'culori/fn'

/** Far more than any colour needs, so that a huge property is not parsed. */
const MAX_LENGTH = 100

let areSpacesKnown = false

/** From 3, 4, 6 or 8 hex digits, with or without "#". */
export function parseHexColour(text: string): string | undefined {
  const digits = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.exec(text)?.[1].toLowerCase()
  return digits && (digits.length <= 4 ? digits.replace(/./g, '$&$&') : digits).padEnd(8, 'f')
}

/** From any CSS colour, or hex with no "#". One outside sRGB is clipped. "none" and "transparent" give nothing. */
export function parseCssColour(text: string | null | undefined): string | undefined {
  if (!text || text.length > MAX_LENGTH || /^transparent$/i.test(text)) return undefined
  const hex = parseHexColour(text)
  if (hex) return hex
  if (!areSpacesKnown) {
    // Not on import, so that a bundler can leave all this out.
    useSpaces()
    areSpacesKnown = true
  }
  try {
    return culori.formatHex8(text.toLowerCase())?.slice(1)
  } catch {
    // It throws on some text that is cut short.
    return undefined
  }
}

/** The spaces besides RGB are only read. culori's whole definitions of them would add 2 kB to a page. */
function useSpaces(): void {
  culori.useMode(culori.modeRgb)
  const use = <Colour>(mode: string, parse: unknown[], rgb: (colour: Colour) => culori.Rgb): void =>
    void culori.useMode({ ...culori.modeRgb, mode, parse, toMode: { rgb } } as never)
  use<culori.Lrgb>('lrgb', ['srgb-linear'], culori.convertLrgbToRgb)
  use<culori.P3>('p3', ['display-p3'], (colour) => culori.convertXyz65ToRgb(culori.convertP3ToXyz65(colour)))
  use('hsl', [culori.parseHsl, culori.parseHslLegacy], culori.convertHslToRgb)
  use('hwb', [culori.parseHwb], culori.convertHwbToRgb)
  use('lab', [culori.parseLab], culori.convertLabToRgb)
  use('oklab', [culori.parseOklab], culori.convertOklabToRgb)
  use<culori.Lch>('lch', [culori.parseLch], (colour) => culori.convertLabToRgb(culori.convertLchToLab(colour)))
  use<culori.Lch>('oklch', [culori.parseOklch], (colour) => culori.convertOklabToRgb(culori.convertLchToLab(colour)))
}

export function withOpacity(colour: string, opacity: number): string {
  return (
    colour.slice(0, 6) +
    Math.round(opacity * 255)
      .toString(16)
      .padStart(2, '0')
  )
}
