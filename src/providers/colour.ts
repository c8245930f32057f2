import { type Colour, opacityOf, rgbOf } from '../map/colour.ts'

/** The CSS names that are shorter than an escaped hex colour, and that every service knows. */
const SHORT_NAMES: Record<string, Colour> = { red: 'ff0000ff', blue: '0000ffff', black: '000000ff', white: 'ffffffff' }

/** "ff0033" as "f03", where that is the same. */
export function shortHex(digits: string): string {
  return /^(?:(.)\1)+$/.test(digits) ? digits.replace(/(.)./g, '$1') : digits
}

/** Escaped for a query. Without `hasHexAlpha`, a translucent colour is written as rgba(). */
export function cssColour(colour: Colour, hasHexAlpha: boolean): string {
  const name = Object.keys(SHORT_NAMES).find((key) => SHORT_NAMES[key] === colour)
  if (name) return name
  if (opacityOf(colour) === 1) return `%23${shortHex(rgbOf(colour))}`
  // All eight digits, as tileserver-gl takes four for a mistake, and paints its own default.
  if (hasHexAlpha) return `%23${colour}`
  const channels = [0, 2, 4].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
  return `rgba(${channels},${opacityOf(colour)})`
}
