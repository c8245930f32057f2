import type { Colour } from './provider.ts'

/** The CSS names that are shorter than an escaped hex colour, and that every service knows. */
const SHORT_NAMES: Record<string, Colour> = { red: 'ff0000ff', blue: '0000ffff', black: '000000ff', white: 'ffffffff' }
const NAMES: Record<string, Colour> = { ...SHORT_NAMES, lime: '00ff00ff' }

/** From 3, 4, 6 or 8 hex digits, with or without "#". */
export function parseHexColour(text: string): Colour | undefined {
  const digits = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.exec(text)?.[1].toLowerCase()
  return digits && (digits.length <= 4 ? digits.replace(/./g, '$&$&') : digits).padEnd(8, 'f')
}

export function rgbOf(colour: Colour): string {
  return colour.slice(0, 6)
}

/** From 0 to 1, to two decimals, and never rounded to nothing. */
export function opacityOf(colour: Colour): number {
  const alpha = Number.parseInt(colour.slice(6), 16)
  return alpha && Math.max(1, Math.round(alpha / 2.55)) / 100
}

export function withOpacity(colour: Colour, opacity: number): Colour {
  return (
    rgbOf(colour) +
    Math.round(opacity * 255)
      .toString(16)
      .padStart(2, '0')
  )
}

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

/** The reverse of `cssColour`. "none" and "transparent" give nothing. */
export function parseCssColour(text: string | null | undefined): Colour | undefined {
  if (!text) return undefined
  const [, ...numbers] = /^rgba?\((\d{1,3}), ?(\d{1,3}), ?(\d{1,3})(?:, ?(1|0|0?\.\d+))?\)$/.exec(text) ?? []
  if (numbers.length === 0) return Object.hasOwn(NAMES, text) ? NAMES[text] : parseHexColour(text)
  const channels = numbers.slice(0, 3).map((channel) => Math.min(255, Number(channel)).toString(16).padStart(2, '0'))
  return withOpacity(channels.join(''), Number(numbers[3] ?? 1))
}
