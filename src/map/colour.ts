import { parseCssColour } from '../formats/text/colour.ts'

export { parseCssColour, parseHexColour, withOpacity } from '../formats/text/colour.ts'

/** rrggbbaa, in lower case. */
export type Colour = string

/** Anything fainter does not count as shown. */
export const MIN_OPACITY = 0.1

export const CLEAR = '00000000'

/** A caller's colour, in an option or a property. */
export function parseColour(text: string): Colour | undefined {
  return /^(none|transparent)$/i.test(text.trim()) ? CLEAR : parseCssColour(text.trim())
}

export function rgbOf(colour: Colour): string {
  return colour.slice(0, 6)
}

/** Red, green, blue and alpha, each from 0 to 255. */
export function channelsOf(colour: Colour): number[] {
  return [0, 2, 4, 6].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
}

/** From 0 to 1, to two decimals, and never rounded to nothing. */
export function opacityOf(colour: Colour): number {
  const alpha = Number.parseInt(colour.slice(6), 16)
  return alpha && Math.max(1, Math.round(alpha / 2.55)) / 100
}
