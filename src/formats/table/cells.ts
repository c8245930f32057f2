// What people and spreadsheets do to a cell's text.
import { parseDecimal } from '../text/numbers.ts'
import { STARTS_AS_HEX_WKB } from '../wkb-read.ts'
import { STARTS_AS_WKT } from '../wkt-read.ts'
import { numberIn, THREE_AFTER_MARK } from './decimals.ts'

const NUMBER = String.raw`\d+(?:[.,]\d+)?`
const SIXTIETHS = String.raw`\d{1,2}(?:[.,]\d+)?`
/** Once every mark is one of ° ' and ". The last number's mark may be left off, and spaces may stand for the others. */
const DEGREES = new RegExp(
  `^([NSEW+-])? ?(${NUMBER})(?: ?°|(?= \\d)|(?= ?[NSEW]?$))(?: ?(${SIXTIETHS})(?: ?'|(?= \\d)|(?= ?[NSEW]?$))(?: ?(${SIXTIETHS}) ?"?)?)?,? ?([NSEW])?$`,
  'i',
)
const MAX_COORDINATE_LENGTH = 60
/** What may part the two coordinates in one cell, from the surest to the least sure. */
const PAIR_SEPARATORS = [/[;|/]/, /,\s+/, /,/, /(?<=[NSEW])\s*(?=\d)/i, /\s+(?=[NSEW])/i, /\s+/]
/** A cell that starts like this, after any apostrophes, would run as a formula. */
const FORMULA = /^'*(\s*[=+\-@]|[\t\r])/
const NEGATIVE_NUMBER = /^-(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i

export const NO_VALUE = /^(|null|\\N|n\/a|na|nan|none|#n\/a|-)$/i

/**
 * A decimal with a point or a comma, or degrees with minutes, seconds and a compass letter. With neither a degree sign
 * nor a letter, "12:30:15" could be anything, so that is read only in a column that `isCoordinate` by its name.
 */
export function parseCoordinate(cell: string, isCoordinate = false): number | undefined {
  const plain = parseDecimal(cell)
  if (plain !== undefined || cell.length > MAX_COORDINATE_LENGTH) return plain
  const text = cell
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^'|^="(.*)"$|^"(.*)"$/, '$1$2')
    .replace(/[\u2212\u2013]/, '-')
    .replace(/\s+/g, ' ')
  const decimal = parseDecimal(text.replace(',', '.'))
  // "447,000" is more likely an easting than a coordinate with three decimals.
  if (decimal !== undefined) return isGrouped(text) && Math.abs(decimal) > 360 ? undefined : decimal
  if (/^[+-]?\d{1,3}([.,])\d{3}(\1\d{3})*(?!\1)[.,]\d+$/.test(text))
    return numberIn(text, /,\d+$/.test(text) ? ',' : '.', true)
  const marked = withUsualMarks(text)
  const [, before = '', degrees, minutes = '0', seconds = '0', after = ''] = DEGREES.exec(marked) ?? []
  const [d, m, s] = [degrees ?? '', minutes, seconds].map((part) => Number(part.replace(',', '.')))
  const isMarked = isCoordinate || /[°NSEW]/i.test(marked) || !/\d \d/.test(marked)
  const contradicts = before && after && !/^-[SW]|\+[NE]$/i.test(before + after)
  if (!degrees || !isMarked || contradicts || m >= 60 || s >= 60) return undefined
  return (/[SW-]/i.test(before + after) ? -1 : 1) * (d + m / 60 + s / 3600)
}

/** Whether its comma could be grouping thousands. */
function isGrouped(text: string): boolean {
  return text.includes(',') && THREE_AFTER_MARK.test(text)
}

function withUsualMarks(text: string): string {
  const marked = text
    .replace(/\b(north|south|east|west)\b/i, (word) => word[0])
    // After "m", an "s" in the same case is seconds, not south.
    .replace(/(?<=\d ?m ?[\d.,]+ ?)s(?!ec)|(?<=\d ?M ?[\d.,]+ ?)S(?!EC)/, '"')
    .replace(/(?<=\d ?)(deg(rees?)?|[dº\u02da*])/i, '°')
    .replace(/(?<=\d ?)(sec(onds?)?|[\u2033\u201d\u201c]|['\u2032\u2019´]{2})/i, '"')
    .replace(/(?<=\d ?)(min(utes?)?|[m\u2032\u2019\u2018´`])/i, "'")
    .replace(/^(\d+)°? ?([NSEW]) ?(?=\d+[ '.])/i, '$2$1°')
    .replace(/(?<=[°'] ?)0+(?=\d)/g, '')
    .replaceAll(':', ' ')
  return /[NSEW]/i.test(marked) ? marked.replace(/(?<=\d)-(?=\d)/g, ' ') : marked
}

/** The compass letter that a coordinate carries, in capitals. */
export function compassOf(cell: string): string | undefined {
  if (parseDecimal(cell) !== undefined) return undefined
  return /(?<![a-z])[NSEW](?![a-z])/i.exec(withUsualMarks(cell.slice(0, MAX_COORDINATE_LENGTH)))?.[0].toUpperCase()
}

/** The two coordinates of a cell such as "(47.1, 8.2)". */
export function splitPair(cell: string): string[] | undefined {
  const text = cell.length > MAX_COORDINATE_LENGTH * 2 ? '' : cell.replace(/^[([]|[)\]]$/g, '').trim()
  for (const separator of PAIR_SEPARATORS) {
    const parts = text.split(separator).map((part) => part.trim())
    if (parts.length === 2 && parts.every((part) => parseCoordinate(part) !== undefined)) return parts
  }
  return undefined
}

export function startsAsGeometry(cell: string): boolean {
  const start = cell.slice(0, 200)
  const isWkt = STARTS_AS_WKT.test(start) && /\([\s(]*([-+.\d]|[a-z]+\s*[(a-z])|EMPTY/i.test(start)
  return isWkt || STARTS_AS_HEX_WKB.test(start) || /^\{.*"(coordinates|geometries)"/s.test(start)
}

/** An apostrophe in front makes a spreadsheet show a cell as text. */
export function guardFormula(text: string): string {
  return isFormula(text) ? `'${text}` : text
}

export function isFormula(text: string): boolean {
  return FORMULA.test(text) && !NEGATIVE_NUMBER.test(text)
}

export function unguardFormula(cell: string): string {
  return cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell
}
