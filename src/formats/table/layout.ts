// Finds a table's separator, its header and the columns that hold geometry, from the start of the file.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import { quoteSome } from '../../wording.ts'
import { headOf } from '../text/encoding.ts'
import { STARTS_AS_HEX_WKB } from '../wkb-read.ts'
import { STARTS_AS_WKT } from '../wkt-read.ts'
import { parseCoordinate } from './cells.ts'
import { NO_DELIMITER, type Row, rowsOf, SPACES } from './rows.ts'

const HEAD_BYTES = 32 * 1024
const HEAD_ROWS = 60
const DELIMITERS = ['\t', ';', '|', '│', ',', NO_DELIMITER, SPACES]
// Each list runs from the surest name to the least sure.
const LATITUDE_NAMES = [/^lat(itude)?$/, /^y$/, /(^| )lat(itude)?( |$)/, /^(point y|y coord(inate)?)$/]
const LONGITUDE_NAMES = [
  /^(lon|lng|long|longitude)$/,
  /^x$/,
  /(^| )(lon|lng|long|longitude)( |$)/,
  /^(point x|x coord(inate)?)$/,
]
const POLYLINE_NAME = /(^| )polyline ?(\d|10)?$/

export type Columns =
  /** WKT, hex WKB or GeoJSON. */
  | { kind: 'geometry'; column: number }
  | { kind: 'polyline'; column: number; precision?: number }
  | { kind: 'named'; x: number; y: number }
  /** Two numbers, in an order still to be settled. */
  | { kind: 'bare'; x: 0; y: 1 }

export interface Layout {
  delimiter: string
  /** Rows before this line are titles. It is the header's line, if there is one. */
  firstLine: number
  hasHeader: boolean
  columns: Columns
}

/** The file's first rows, as one separator splits them. */
interface Reading {
  delimiter: string
  rows: Row[]
  /** Whether the last row may be only the start of one. */
  isCut: boolean
}

type Found = Omit<Layout, 'delimiter'> | undefined

export function findLayout(bytes: Uint8Array): Layout | undefined {
  const head = headOf(bytes, HEAD_BYTES)
  if (/^\s*[-─]\[ RECORD 1 \]/.test(head)) {
    throw new ZetlandError(
      'unsupported-format',
      "The input is psql's expanded display. Run the query again after \\x off.",
    )
  }
  const isCut = bytes.length > HEAD_BYTES
  const readings = DELIMITERS.map((delimiter) => ({ delimiter, rows: firstRows(head, delimiter, isCut), isCut }))
  for (const find of [geometryUnderHeader, polylineColumn, coordinateColumns, geometryAlone, bareNumbers]) {
    for (const reading of readings) {
      const found = find(reading)
      if (found) return { delimiter: reading.delimiter, ...found }
    }
  }
  return undefined
}

/** Lower case, with words apart and any unit in brackets left out: "decimalLatitude (°)" is "decimal latitude". */
export function plainName(cell: string): string {
  const words = cell
    .slice(0, 100)
    .replace(/[([].*/, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
  return words
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, ' ')
    .trim()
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

function polylineColumn({ delimiter, rows }: Reading): Found {
  for (const [index, { cells, line }] of delimiter === SPACES ? [] : rows.entries()) {
    const holdsPolyline = (column: number): boolean =>
      /^'?[?-~]+$/.test(rows.slice(index + 1).find((row) => row.cells[column])?.cells[column] ?? '')
    const names = cells.map((cell) => POLYLINE_NAME.exec(plainName(cell)))
    const column = names.findIndex((name, at) => name && holdsPolyline(at))
    if (column < 0) continue
    const digits = names[column]?.[2]
    return {
      firstLine: line,
      hasHeader: true,
      columns: { kind: 'polyline', column, precision: digits ? Number(digits) : undefined },
    }
  }
  return undefined
}

function coordinateColumns({ rows }: Reading): Found {
  const headers = rows.flatMap((row, index) => {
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
    const message = `The columns ${found} could all be coordinates. Name just two of them lat and lon.`
    throw new ZetlandError('ambiguous-input', message, { line: row.line })
  }
  return { firstLine: row.line, hasHeader: true, columns: { kind: 'named', x: xs[0], y: ys[0] } }
}

function hasNumber({ cells }: Row): boolean {
  return cells.some((cell) => parseCoordinate(cell) !== undefined)
}

function columnsNamed(names: string[], patterns: RegExp[]): number[] {
  const matches = patterns.map((pattern) => names.flatMap((name, column) => (pattern.test(name) ? column : [])))
  return matches.find((columns) => columns.length > 0) ?? []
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
