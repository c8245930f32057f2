// What the names of a table's columns say. Each pattern is for a name as `plainName` gives it.
import { ZetlandError } from '../../errors.ts'
import { quote, quoteSome } from '../../wording.ts'
import { inEnglish } from './languages.ts'

// For x, then y. Each list runs from the surest name to the least sure.
export const DEGREE_NAMES = [
  [/^(lon|lng|long|longitude)$/, /(^| )(lon|lng|long|longitude)( |$)/, /longitud|^(gps|dd)(lon|lng|long)$/],
  [/^lat(itude)?$/, /(^| )lat(itude)?( |$)/, /latitud|^(gps|dd)lat$/],
]
export const GRID_NAMES = [
  [/^x$/, /^(point x|x coord(inate)?)$/, /^eastings?$/],
  [/^y$/, /^(point y|y coord(inate)?)$/, /^northings?$/],
]
const COMPASS_NAMES = [
  /^((deg|degrees) )?(east|west)$|^(deg|degrees) [ew]$/,
  /^((deg|degrees) )?(north|south)$|^(deg|degrees) [ns]$/,
]
export const COORDINATE_NAMES = COMPASS_NAMES.map((compass, axis) => [
  ...DEGREE_NAMES[axis].flatMap((degrees, rank) => [degrees, GRID_NAMES[axis][rank]]),
  compass,
])
/** Written beside plain WKT, as other programs do not read "SRID=" before it. */
export const SRID_COLUMN = 'wkt_srid'
export const POLYLINE_NAME = /(^| )polyline ?(\d|10)?$/
export const GEOMETRY_NAME = /^(e?wk[tb]|(the |wk[tb] )?geom(etry)?|st as ?(text|ewkt|geojson))$/
/** One column for both coordinates, in an order that it does not state. */
export const PAIR_NAME = /(^| )(coord(inate)?s?|location|position|gps|geo ?(point|location)( 2d)?)$/
/** A column of N and S, or of E and W. */
export const HEMISPHERE_NAME =
  /(^| )(hemi?|hemisphere|quadrant|n ?s|s ?n|e ?w|w ?e|north south|east west)$|(lat|lon|lng).* ?(ref|dir|direction|h|card(inal)?)$/

const DEGREES_WORD = /\b(d|deg|degrees?)$/

/** Lower case, with words apart and any unit in brackets left out: "decimalLatitude (°)" is "decimal latitude". */
export function plainName(cell: string): string {
  return wordsOf(cell.slice(0, 100).replace(/[([].*/s, ''))
}

export function wordsOf(cell: string): string {
  return cell
    .slice(0, 100)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, ' ')
    .trim()
}

/** The order that a name such as "lat_lon" gives to the pairs below it. */
export function pairOrderOf(cell: string): 'latlng' | 'lnglat' | undefined {
  const words = wordsOf(inEnglish(cell)).replace(' 0 ', ' ')
  if (/lat(itude)? ?(and )?(lon|lng)/.test(words)) return 'latlng'
  return /(lon|lng|long|longitude) ?(and )?lat|^x ?y$/.test(words) ? 'lnglat' : undefined
}

/** The columns of minutes and of seconds that go with one such as "lat_deg", or -1 for each that there is not. */
export function sixtiethsOf(names: string[], column: number): [minutes: number, seconds: number] {
  const stem = names[column].replace(DEGREES_WORD, '')
  const find = (words: string[]): number =>
    stem === names[column] ? -1 : names.findIndex((name) => words.some((word) => name === stem + word))
  return [find(['m', 'min', 'minutes']), find(['s', 'sec', 'seconds'])]
}

/** The columns that the surest of the patterns fits, less those that only add to another of them. */
export function columnsNamed(names: string[], patterns: RegExp[]): number[] {
  const matches = patterns.map((pattern) => names.flatMap((name, column) => (pattern.test(name) ? column : [])))
  const found = matches.find((columns) => columns.length > 0) ?? []
  const additions = new Set(found.slice(0, 8).flatMap((column) => sixtiethsOf(names, column)))
  const main = found.filter((column) => !additions.has(column) && !HEMISPHERE_NAME.test(names[column]))
  return main.length > 0 ? main : found
}

/** By its exact name, or else without regard to case or outer spaces. -1 if there is none. */
export function findName(names: string[], wanted: string): number {
  const folded = foldText(wanted)
  const isLike = (name: string): boolean => name.length <= wanted.length * 4 && foldText(name) === folded
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex(isLike)
}

export function foldText(text: string): string {
  return text.trim().normalize().toLowerCase()
}

/** The column that an `option` names. */
export function columnNamed(names: string[], wanted: string, option: string): number {
  const column = findName(names, wanted)
  if (column >= 0) return column
  const holding = names.some(Boolean) ? ` It has ${quoteSome(names.filter(Boolean), 12)}.` : ''
  throw new ZetlandError('bad-option', `${option} has ${quote(wanted)}, but the input has no such column.${holding}`)
}
