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
const DELIMITERS = ['\t', ';', '|', ',', NO_DELIMITER, SPACES]
// Each list runs from the surest name to the least sure.
const LATITUDE_NAMES = [/^lat(itude)?$/, /^y$/, /(^| )lat(itude)?( |$)/, /^(point y|y coord(inate)?)$/]
const LONGITUDE_NAMES = [
  /^(lon|lng|long|longitude)$/,
  /^x$/,
  /(^| )(lon|lng|long|longitude)( |$)/,
  /^(point x|x coord(inate)?)$/,
]
const POLYLINE_NAME = /(^| )polyline ?(\d|10)?$/
const GEOMETRY_NAME = /^(e?wk[tb]|(the )?geom|geometry|geog(raphy)?|shape)$/

export type Columns =
  /** WKT, hex WKB or GeoJSON. */
  | { kind: 'geometry'; column: number }
  | { kind: 'polyline'; column: number; precision?: number }
  | { kind: 'named'; x: number; y: number }
  /** Two or three numbers, in an order still to be settled. */
  | { kind: 'bare'; x: 0; y: 1 }

export interface Layout {
  delimiter: string
  /** Rows before this line are titles. It is the header's line, if there is one. */
  firstLine: number
  hasHeader: boolean
  columns: Columns
}

export function findLayout(bytes: Uint8Array): Layout | undefined {
  const head = headOf(bytes, HEAD_BYTES)
  const tables = DELIMITERS.map((delimiter) => ({ delimiter, rows: firstRows(head, delimiter) }))
  for (const find of [namedColumns, geometryUnderHeader, geometryAlone, bareNumbers]) {
    for (const { delimiter, rows } of tables) {
      const usable = rows.filter(({ cells }) => cells.length > 1 || delimiter === ',' || delimiter === NO_DELIMITER)
      const found = delimiter === SPACES && find !== namedColumns && find !== bareNumbers ? undefined : find(usable)
      if (found) return { delimiter, ...found }
    }
  }
  return undefined
}

export function isGeometryCell(cell: string): boolean {
  const start = cell.slice(0, 200)
  const isWkt = STARTS_AS_WKT.test(start) && /\(|EMPTY/i.test(start)
  return isWkt || STARTS_AS_HEX_WKB.test(start) || /^\{.*"coordinates"/s.test(start)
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

type Found = Omit<Layout, 'delimiter'> | undefined

function firstRows(head: string, delimiter: string): Row[] {
  const rows: Row[] = []
  unlessRefused(() => {
    for (const row of rowsOf([head], delimiter, false)) if (rows.push(row) === HEAD_ROWS) break
  })
  return rows
}

function namedColumns(rows: Row[]): Found {
  for (const [index, { cells, line }] of rows.entries()) {
    const names = cells.map(plainName)
    const below = rows.slice(index + 1)
    const under = (column: number): string | undefined => below.find((row) => row.cells[column])?.cells[column]
    const header = { firstLine: line, hasHeader: true }
    const column = names.findIndex((name, at) => GEOMETRY_NAME.test(name) && isWhole(under(at), below))
    if (column >= 0) return { ...header, columns: { kind: 'geometry', column } }

    const [xs, ys] = [LONGITUDE_NAMES, LATITUDE_NAMES].map((patterns) => columnsNamed(names, patterns))
    // A title may mention latitude and longitude, but it has another row of words below it.
    const isTitle =
      below.length > 0 && columnsNamed(below[0].cells.map(plainName), LATITUDE_NAMES.slice(0, 2)).length > 0
    if (
      xs.length > 0 &&
      ys.length > 0 &&
      xs[0] !== ys[0] &&
      !(isTitle && parseCoordinate(below[0].cells[ys[0]] ?? '') === undefined)
    ) {
      if (xs.length + ys.length > 2) {
        const found = quoteSome([...ys, ...xs].map((at) => cells[at]))
        throw new ZetlandError(
          'ambiguous-input',
          `The columns ${found} could all be coordinates. Name just two lat and lon.`,
          { line },
        )
      }
      if (!below.some((row) => row.cells.some(isGeometryCell)))
        return { ...header, columns: { kind: 'named', x: xs[0], y: ys[0] } }
    }

    const polyline = names.findIndex((name, at) => POLYLINE_NAME.test(name) && /^'?[?-~]+$/.test(under(at) ?? ''))
    if (polyline >= 0 && !/[,;\t]/.test(cells[polyline])) {
      const digits = POLYLINE_NAME.exec(names[polyline])?.[2]
      return {
        ...header,
        columns: { kind: 'polyline', column: polyline, precision: digits ? Number(digits) : undefined },
      }
    }
  }
  return undefined
}

function columnsNamed(names: string[], patterns: RegExp[]): number[] {
  const matches = patterns.map((pattern) => names.flatMap((name, column) => (pattern.test(name) ? column : [])))
  return matches.find((columns) => columns.length > 0) ?? []
}

/** The wrong separator cuts geometry in pieces. The end of the head may cut it too. */
function isWhole(cell: string | undefined, rows: Row[]): boolean {
  if (!cell || !isGeometryCell(cell)) return false
  const row = rows.find(({ cells }) => cells.includes(cell)) as Row
  if (/SRID ?= ?\d+$/i.test(row.cells[row.cells.indexOf(cell) - 1] ?? '')) return false
  const isCut = row === rows.at(-1) && row.cells.at(-1) === cell
  return isCut || /([)}]|EMPTY)["']?$/i.test(cell.slice(-8)) || /^[\\x\da-f]+$/i.test(cell)
}

function firstGeometry(rows: Row[]): [row: number, column: number] {
  const row = rows.findIndex(({ cells }) => cells.some(isGeometryCell))
  return [row, rows[row]?.cells.findIndex((cell) => isWhole(cell, rows)) ?? -1]
}

function geometryUnderHeader(rows: Row[]): Found {
  const [row, column] = firstGeometry(rows)
  if (column < 0) return undefined
  const header = rows.slice(0, row).findLast(({ cells }) => cells.length >= rows[row].cells.length && cells[column])
  return header && { firstLine: header.line, hasHeader: true, columns: { kind: 'geometry', column } }
}

function geometryAlone(rows: Row[]): Found {
  const [row, column] = firstGeometry(rows)
  return column < 0 ? undefined : { firstLine: rows[row].line, hasHeader: false, columns: { kind: 'geometry', column } }
}

function bareNumbers(rows: Row[]): Found {
  const isNumbers = ({ cells }: Row): boolean => {
    const filled = cells.slice(0, cells.findLastIndex(Boolean) + 1)
    return filled.length >= 2 && filled.length <= 3 && filled.every((cell) => parseCoordinate(cell) !== undefined)
  }
  const first = rows.findIndex(isNumbers)
  if (first < 0) return undefined
  // Three unnamed numbers could as well be an id and a position as a position and a height.
  if (rows[first].cells[2]) {
    const message = 'The table has three unnamed number columns. Add a header that names two of them lat and lon.'
    throw new ZetlandError('ambiguous-input', message, { line: rows[first].line })
  }
  return { firstLine: rows[first].line, hasHeader: false, columns: { kind: 'bare', x: 0, y: 1 } }
}
