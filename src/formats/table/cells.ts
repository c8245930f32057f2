// What spreadsheets do to a cell's text.
import { parseDecimal } from '../text/numbers.ts'

const NUMBER = String.raw`\d+(?:[.,]\d+)?`
const DEGREES = new RegExp(
  `^([NSEW+-])? ?(${NUMBER}) ?(?:[°º] ?(?:(${NUMBER}) ?['′’] ?(?:(${NUMBER}) ?(?:["″”]|''))?)?)? ?([NSEW])?$`,
  'i',
)
/** A cell that starts like this, after any apostrophes, would run as a formula. */
const FORMULA = /^'*(\s*[=+\-@]|[\t\r])/

/** A decimal with a point or a comma, or degrees with minutes, seconds and a compass letter. */
export function parseCoordinate(cell: string): number | undefined {
  const plain = parseDecimal(cell)
  if (plain !== undefined || cell.length > 40) return plain
  const text = cell
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^'|^="(.*)"$|^"(.*)"$/, '$1$2')
    .replace(/[\u2212\u2013]/, '-')
    .replace(/\s+/g, ' ')
  const decimal = parseDecimal(text.replace(',', '.'))
  // "447,000" is more likely an easting than a coordinate with three decimals.
  if (decimal !== undefined) return /,\d{3}$/.test(text) && Math.abs(decimal) > 360 ? undefined : decimal
  const [, before = '', degrees, minutes = '0', seconds = '0', after = ''] = DEGREES.exec(text) ?? []
  const [d, m, s] = [degrees ?? '', minutes, seconds].map((part) => Number(part.replace(',', '.')))
  if (!degrees || (before && after) || m >= 60 || s >= 60) return undefined
  return (/[SW-]/i.test(before + after) ? -1 : 1) * (d + m / 60 + s / 3600)
}

/** An apostrophe in front makes a spreadsheet show a cell as text. */
export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text
}

export function unguardFormula(cell: string): string {
  return cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell
}
