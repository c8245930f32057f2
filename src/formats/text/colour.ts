// Colours as options, properties and URLs spell them. Each is given as rrggbbaa, in lower case.

const NAMES: Record<string, string> = {
  red: 'ff0000ff',
  lime: '00ff00ff',
  blue: '0000ffff',
  black: '000000ff',
  white: 'ffffffff',
}

/** From 3, 4, 6 or 8 hex digits, with or without "#". */
export function parseHexColour(text: string): string | undefined {
  const digits = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.exec(text)?.[1].toLowerCase()
  return digits && (digits.length <= 4 ? digits.replace(/./g, '$&$&') : digits).padEnd(8, 'f')
}

/** From hex, rgb(), rgba() or a few names. "none" and "transparent" give nothing. */
export function parseCssColour(text: string | null | undefined): string | undefined {
  if (!text) return undefined
  const [, ...numbers] = /^rgba?\((\d{1,3}), ?(\d{1,3}), ?(\d{1,3})(?:, ?(1|0|0?\.\d+))?\)$/.exec(text) ?? []
  if (numbers.length === 0) return Object.hasOwn(NAMES, text) ? NAMES[text] : parseHexColour(text)
  const channels = numbers.slice(0, 3).map((channel) => Math.min(255, Number(channel)).toString(16).padStart(2, '0'))
  return withOpacity(channels.join(''), Number(numbers[3] ?? 1))
}

export function withOpacity(colour: string, opacity: number): string {
  return (
    colour.slice(0, 6) +
    Math.round(opacity * 255)
      .toString(16)
      .padStart(2, '0')
  )
}
