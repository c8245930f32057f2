// Where a label's lines end: at the breaks that leave them most alike in width.
import { IMAGE_CODE, isSpace, type Text } from './text.ts'

const BREAKS_AFTER = new Set([...'\n\r &)+-/\u00ad\u00b7\u200b\u2010\u2013\u2027'].map((each) => each.charCodeAt(0)))
/** Chinese, Japanese and Yi may break after any character. Korean has spaces. */
const IDEOGRAPH =
  /[\u2e80-\u312f\u31a0-\u4dbf\u4e00-\ua4cf\uf900-\ufaff\ufe10-\ufe1f\ufe30-\ufe4f\uff00-\uffef\u{20000}-\u{3ffff}]/u
const OPENING = [0x28, 0xff08]
const CLOSING = [0x29, 0xff09]
const [NEWLINE, ZERO_WIDTH_SPACE] = [10, '\u200b']
/** In widths. Their squares are added to a line's cost, but for the newline's, which is taken off. */
const [AT_NEWLINE, INSIDE_BRACKET, DESPITE_HINTS] = [-10_000, 50, 150]

interface Break {
  index: number
  /** The width of all before it, spaces aside. */
  x: number
  cost: number
  before?: Break
}

/** The end of each line. `advances` are the characters' widths, with their spacing. */
export function lineEndsOf({ string, codes }: Text, advances: number[], maxWidth: number): number[] {
  const total = advances.reduce((sum, advance) => sum + advance, 0)
  if (total <= maxWidth && !string.includes('\n')) return [codes.length]
  const target = total / Math.max(1, Math.ceil(total / maxWidth))
  const hasHints = string.includes(ZERO_WIDTH_SPACE)
  const breaks: Break[] = [{ index: 0, x: 0, cost: 0 }]
  let x = 0
  for (let index = 1; index <= codes.length; index++) {
    const [code, next, isLast] = [codes[index - 1], codes[index], index === codes.length]
    if (!isSpace(code)) x += advances[index - 1]
    const isIdeograph = code >= 0x2e80 && IDEOGRAPH.test(String.fromCodePoint(code))
    const opensBracket = next === OPENING[0] && index + 1 < codes.length
    if (!(isLast || isIdeograph || opensBracket || code === IMAGE_CODE || BREAKS_AFTER.has(code))) continue
    const brackets = Number(OPENING.includes(code)) + Number(CLOSING.includes(next))
    const penalty = isLast
      ? 0
      : (code === NEWLINE ? AT_NEWLINE : 0) + brackets * INSIDE_BRACKET + (isIdeograph && hasHints ? DESPITE_HINTS : 0)
    const best: Break = { index, x, cost: Infinity }
    for (const before of breaks) {
      const excess = x - before.x - target
      // A short last line looks better than a long one.
      const cost = before.cost + excess ** 2 * (isLast ? (excess < 0 ? 0.5 : 2) : 1) + penalty * Math.abs(penalty)
      if (cost <= best.cost) Object.assign(best, { cost, before })
    }
    breaks.push(best)
  }
  const ends: number[] = []
  for (let at = breaks[breaks.length - 1]; at.before; at = at.before) ends.unshift(at.index)
  return ends
}
