// Finds a table's separator, its header and the columns that hold geometry, from the start of the file.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import { quote, quoteSome } from '../../wording.ts'
import { decodeText, headOf } from '../text/encoding.ts'
import { STARTS_AS_HEX_WKB, startsAsDatabaseHex } from '../wkb-read.ts'
import { STARTS_AS_WKT } from '../wkt-read.ts'
import { NO_VALUE, parseCoordinate, splitPair } from './cells.ts'
import {
  columnsNamed,
  GEOMETRY_NAME,
  LATITUDE_NAMES,
  LONGITUDE_NAMES,
  PAIR_NAME,
  POLYLINE_NAME,
  pairOrderOf,
  plainName,
} from './names.ts'
import { NO_DELIMITER, type Row, rowsOf, SPACES } from './rows.ts'

const HEAD_BYTES = 32 * 1024
export const HEAD_ROWS = 60
const DELIMITERS = ['\t', ';', '|', '│', ',', NO_DELIMITER, SPACES]

export type PointColumns =
  | { kind: 'named'; x: number; y: number }
  /** Both coordinates in one cell. */
  | { kind: 'pair'; column: number }
  /** Two numbers, in an order still to be settled. */
  | { kind: 'bare'; x: 0; y: 1 }

type Columns =
  | PointColumns
  /** WKT, hex WKB or GeoJSON. */
  | { kind: 'geometry'; column: number }
  | { kind: 'polyline'; column: number; precision?: number }

export interface Layout {
  delimiter: string
  /** Rows before this line are titles. It is the header's line, if there is one. */
  firstLine: number
  hasHeader: boolean
  /** A name for each column, which is empty where there is no header. */
  header: string[]
  /** The cells of the first rows of data. */
  sample: string[][]
  columns: Columns
}

/** The file's first rows, as one separator splits them. */
interface Reading {
  delimiter: string
  rows: Row[]
  /** Whether the last row may be only the start of one. */
  isCut: boolean
}

type Found = Pick<Layout, 'firstLine' | 'hasHeader' | 'columns'> | undefined

/** From the surest sign to the least sure. */
const FINDERS = [
  geometryUnderHeader,
  polylineColumn,
  coordinateColumns,
  geometryAlone,
  pairColumn,
  bareNumbers,
  databaseColumn,
  emptyGeometryColumn,
]

/** `chosen` is the option `column`. */
export function findLayout(bytes: Uint8Array, chosen?: string): Layout | undefined {
  const utf8 = headOf(bytes, HEAD_BYTES)
  // The last character may only have been cut in two.
  const head = utf8.slice(0, -1).includes('\ufffd') ? decodeText(bytes.subarray(0, HEAD_BYTES), () => undefined) : utf8
  if (/^\s*[-\u2500]\[ RECORD 1 \]/.test(head)) {
    throw new ZetlandError(
      'unsupported-format',
      "The input is psql's expanded display. Run the query again after \\x off.",
    )
  }
  const isCut = bytes.length > HEAD_BYTES
  const readings = DELIMITERS.map((delimiter) => ({ delimiter, rows: firstRows(head, delimiter, isCut), isCut }))
  const firstFound = (finders: ((reading: Reading) => Found)[]): Layout | undefined => {
    for (const find of finders) {
      for (const reading of readings) {
        const found = find(reading)
        if (found) return layoutOf(reading, found)
      }
    }
    return undefined
  }
  if (chosen === undefined) return firstFound(FINDERS)
  const layout = firstFound([(reading) => chosenColumns(reading, chosen)])
  if (layout) return layout
  const names = unlessRefused(() => firstFound(FINDERS))?.header.filter(Boolean) ?? []
  const holding = names.length > 0 ? ` It has ${quoteSome(names)}.` : ''
  throw new ZetlandError('bad-option', `column is ${quote(chosen)}, but the table has no such column.${holding}`)
}

/** The other columns that hold geometry too. */
export function rivalColumns({ header, sample, columns }: Layout): number[] {
  const holdsGeometry = (column: number): boolean =>
    POLYLINE_NAME.test(plainName(header[column])) || sample.some((cells) => startsAsGeometry(cells[column] ?? ''))
  return [...header.keys()].filter(
    (column) => 'column' in columns && column !== columns.column && holdsGeometry(column),
  )
}

function layoutOf({ delimiter, rows }: Reading, found: NonNullable<Found>): Layout {
  const [first, ...others] = rows.filter(({ line }) => line >= found.firstLine).map(({ cells }) => cells)
  const header = headerOf(first, found.hasHeader, found.columns)
  return { delimiter, ...found, header, sample: found.hasHeader ? others : [first, ...others] }
}

export function headerOf(firstRow: string[], hasHeader: boolean, { kind }: Columns): string[] {
  return hasHeader ? firstRow : kind === 'bare' ? ['', ''] : firstRow.map(() => '')
}

/** Only those that the separator does split. */
function firstRows(head: string, delimiter: string, isCut: boolean): Row[] {
  const rows: Row[] = []
  // In pieces, so that the rows before a bad one still count.
  unlessRefused(() => {
    for (const row of rowsOf(head.match(/.{1,4096}/gs) ?? [], delimiter, false)) if (rows.push(row) === HEAD_ROWS) break
  })
  return rows.filter(
    ({ cells }, at) => cells.length > 1 || delimiter === NO_DELIMITER || (isCut && at === rows.length - 1),
  )
}

/** The first cell that holds geometry, unless the separator has cut it in pieces, which shows it to be the wrong one. */
function firstGeometry({ delimiter, rows, isCut }: Reading): { row: number; column: number } | undefined {
  const row = delimiter === SPACES ? -1 : rows.findIndex(({ cells }) => cells.some(startsAsGeometry))
  if (row < 0) return undefined
  const { cells } = rows[row]
  const column = cells.findIndex(startsAsGeometry)
  const count = (pattern: RegExp): number => cells[column].match(pattern)?.length ?? 0
  const isWhole = count(/[({]/g) === count(/[)}]/g) || (isCut && row === rows.length - 1 && column === cells.length - 1)
  return isWhole && !/SRID ?= ?\d+$/i.test(cells[column - 1] ?? '') ? { row, column } : undefined
}

export function startsAsGeometry(cell: string): boolean {
  const start = cell.slice(0, 200)
  const isWkt = STARTS_AS_WKT.test(start) && /\([\s(]*([-+.\d]|[a-z]+\s*[(a-z])|EMPTY/i.test(start)
  return isWkt || STARTS_AS_HEX_WKB.test(start) || /^\{.*"(coordinates|geometries)"/s.test(start)
}

function geometryUnderHeader(reading: Reading): Found {
  const found = firstGeometry(reading)
  if (!found) return undefined
  const { row, column } = found
  const width = reading.rows[row].cells.findLastIndex(Boolean) + 1
  // Rows between the header and the first geometry have nothing there, or NULL, or a geometry that is misspelt.
  const isHeader = ({ cells }: Row): boolean =>
    cells.length >= width && !/^(null|\\N|)$|\(.*\d/i.test(cells[column].slice(0, 200))
  const header = reading.rows.slice(0, row).findLast(isHeader)
  if (!header) return undefined
  const names = header.cells.map(plainName)
  // A label may happen to look like geometry.
  const isStray = reading.rows.slice(row).some(({ cells }) => cells[column] && !startsAsGeometry(cells[column]))
  if (isStray && !names.includes('wkt') && coordinateColumns(reading)) return undefined
  const columns = { kind: 'geometry', column: names.includes('wkt') ? names.indexOf('wkt') : column } as const
  return { firstLine: header.line, hasHeader: true, columns }
}

function geometryAlone(reading: Reading): Found {
  const found = firstGeometry(reading)
  if (!found) return undefined
  const width = reading.rows[found.row].cells.length
  const first = reading.rows.find(({ cells }) => cells.length >= width) as Row
  return { firstLine: first.line, hasHeader: false, columns: { kind: 'geometry', column: found.column } }
}

/** The first column that `fits`, given its name and the first cell below it that is not blank. */
function firstColumn(
  { delimiter, rows }: Reading,
  fits: (name: string, cell: string, column: number) => Columns | false,
): Found {
  for (const [index, { cells, line }] of delimiter === SPACES ? [] : rows.entries()) {
    const below = rows.slice(index + 1)
    for (const [column, name] of cells.entries()) {
      const cell = below.find((row) => !NO_VALUE.test(row.cells[column] ?? ''))?.cells[column] ?? ''
      const columns = fits(name, cell, column)
      if (columns) return { firstLine: line, hasHeader: true, columns }
    }
  }
  return undefined
}

function polylineColumn(reading: Reading): Found {
  return firstColumn(
    reading,
    (name, cell, column) => !!cell && POLYLINE_NAME.test(plainName(name)) && asPolylines(name, cell, column),
  )
}

function asPolylines(name: string, cell: string, column: number): Columns | false {
  const digits = POLYLINE_NAME.exec(plainName(name))?.[2]
  return /^'?[?-~]*$/.test(cell) && { kind: 'polyline', column, precision: digits ? Number(digits) : undefined }
}

function pairColumn(reading: Reading): Found {
  return firstColumn(reading, (name, cell, column) => {
    // "47,1" under a vague name is one number, with a decimal comma.
    const isPair = pairOrderOf(name) || (PAIR_NAME.test(plainName(name)) && /[.°].*[.°]/.test(cell))
    return !!isPair && (!!splitPair(cell) || (!cell && reading.rows.length === 1)) && { kind: 'pair', column }
  })
}

/** After the others, as a table that has latitude and longitude too is better read by those. */
function databaseColumn(reading: Reading): Found {
  return firstColumn(reading, (_, cell, column) => startsAsDatabaseHex(cell) && { kind: 'geometry', column })
}

/** A query that found nothing, or whose first rows have no geometry. */
function emptyGeometryColumn(reading: Reading): Found {
  return firstColumn(reading, (name, cell, column) => {
    const isHeader = reading.rows[0].cells[column] === name
    if (!isHeader || cell) return false
    if (POLYLINE_NAME.test(plainName(name))) return asPolylines(name, cell, column)
    return GEOMETRY_NAME.test(plainName(name)) && { kind: 'geometry', column }
  })
}

function chosenColumns(reading: Reading, chosen: string): Found {
  const isNamed = (cell: string, name: string): boolean => cell.toLowerCase() === name.trim().toLowerCase()
  const names = chosen.split(',')
  for (const { cells, line } of names.length === 2 ? reading.rows : []) {
    const [first, second] = names.map((name) => cells.findIndex((cell) => isNamed(cell, name)))
    if (first < 0 || second < 0 || first === second) continue
    const [x, y] = LATITUDE_NAMES.some((name) => name.test(plainName(cells[first]))) ? [second, first] : [first, second]
    return { firstLine: line, hasHeader: true, columns: { kind: 'named', x, y } }
  }
  return firstColumn(reading, (name, cell, column) => {
    if (!isNamed(name, chosen)) return false
    if (!cell || startsAsGeometry(cell)) return { kind: 'geometry', column }
    return asPolylines(name, cell, column) || { kind: splitPair(cell) ? 'pair' : 'geometry', column }
  })
}

function coordinateColumns({ delimiter, rows }: Reading): Found {
  const headers = rows.flatMap((row, index) => {
    // As in "name,Lat Lon", where the space is inside a name.
    if (delimiter === SPACES && row.cells.some((cell) => /\w[,;\t|]\w/.test(cell))) return []
    const names = row.cells.map(plainName)
    const [xs, ys] = [LONGITUDE_NAMES, LATITUDE_NAMES].map((patterns) => columnsNamed(names, patterns))
    return xs.length > 0 && ys.length > 0 && xs[0] !== ys[0] ? { row, index, xs, ys } : []
  })
  // A title may speak of latitude and longitude too, but the header is the last such row before the numbers start.
  const firstData = rows.findIndex((row, index) => index > headers[0]?.index && hasNumber(row))
  const header = headers.findLast(({ index }) => firstData < 0 || index < firstData)
  if (!header) return undefined
  const { row, xs, ys } = header
  if (xs.length + ys.length > 2) {
    const found = quoteSome([...ys, ...xs].map((column) => row.cells[column]))
    const message = `The columns ${found} could all be coordinates. Name just two of them lat and lon, or pass the two in column=, with a comma.`
    throw new ZetlandError('ambiguous-input', message, { line: row.line })
  }
  return { firstLine: row.line, hasHeader: true, columns: { kind: 'named', x: xs[0], y: ys[0] } }
}

function hasNumber({ cells }: Row): boolean {
  return cells.some((cell) => parseCoordinate(cell) !== undefined)
}

function bareNumbers({ delimiter, rows }: Reading): Found {
  const first = rows.find(({ cells }) => {
    const filled = cells.slice(0, cells.findLastIndex(Boolean) + 1)
    return filled.length >= 2 && filled.every((cell) => parseCoordinate(cell) !== undefined)
  })
  if (first?.cells[2]) {
    const message =
      'The table has more than two unnamed number columns. Add a header that names two of them lat and lon.'
    throw new ZetlandError('ambiguous-input', message, { line: first.line })
  }
  // An earlier row with one bad number is data to be refused, not a title to be skipped.
  const start = rows.find(
    (row) => row === first || (hasNumber(row) && (delimiter !== SPACES || row.cells.length === 2)),
  )
  return first && start && { firstLine: start.line, hasHeader: false, columns: { kind: 'bare', x: 0, y: 1 } }
}
