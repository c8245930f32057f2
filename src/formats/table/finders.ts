// The signs by which the first rows of a table show where its header and its geometry are.
import { ZetlandError } from '../../errors.ts'
import { quoteSome } from '../../wording.ts'
import { parseDecimal } from '../text/numbers.ts'
import { startsAsDatabaseHex } from '../wkb-read.ts'
import { NO_VALUE, parseCoordinate, splitPair, startsAsGeometry } from './cells.ts'
import { type Candidates, columnsOf, coordinatesIn, isSingle } from './coordinate-columns.ts'
import { inEnglish } from './languages.ts'
import { COORDINATE_NAMES, GEOMETRY_NAME, PAIR_NAME, POLYLINE_NAME, pairOrderOf, plainName } from './names.ts'
import { type Row, SPACES } from './rows.ts'

/** What stands for a geometry in a row that has none, or a bad one. */
const NO_GEOMETRY = /^(null|\\N|n\/a|nan?|none|)$|\(.*\d|\([\s(,]*\)*$|\(\(|^\{/i
/** How many rows at the top may be bad, in a column that is known by its name. */
const MAX_BAD_ROWS = 5

export type Columns =
  | { kind: 'named'; x: number; y: number; rivals?: number[] }
  /** Both coordinates in one cell. */
  | { kind: 'pair'; column: number }
  /** Two numbers, in an order still to be settled. */
  | { kind: 'bare'; x: 0; y: 1 }
  /** WKT, hex WKB or GeoJSON. */
  | { kind: 'geometry'; column: number }
  | { kind: 'polyline'; column: number; precision?: number }

/** The file's first rows, as one separator splits them. */
export interface Reading {
  delimiter: string
  rows: Row[]
  /** Whether the last row may be only the start of one. */
  isCut: boolean
}

export interface Found {
  /** Rows before this line are titles. It is the header's line, if there is one. */
  firstLine: number
  hasHeader: boolean
  columns: Columns
}

export type Finder = (reading: Reading, isProjected: boolean) => Found | undefined

/** From the surest sign to the least sure. */
export const FINDERS: Finder[] = [
  (reading) => geometryUnderHeader(reading, 0),
  (reading) => polylineColumn(reading, 0),
  coordinateColumns,
  geometryAlone,
  (reading) => pairColumn(reading, 0),
  (reading, isProjected) => coordinateColumns(reading, isProjected, true),
  bareNumbers,
  databaseColumn,
  emptyGeometryColumn,
  ...[geometryUnderHeader, polylineColumn, pairColumn].map((find) => (reading: Reading) => find(reading, MAX_BAD_ROWS)),
]
export const NEED_NO_HEADER: Finder[] = [geometryAlone, bareNumbers]

/** The first cell that holds geometry, unless the separator has cut it in pieces, which shows it to be the wrong one. */
function firstGeometry({ delimiter, rows, isCut }: Reading, badRows = 0): { row: number; column: number } | undefined {
  const holding = delimiter === SPACES ? [] : [...rows.keys()].filter((row) => rows[row].cells.some(startsAsGeometry))
  for (const row of holding.slice(0, badRows + 1)) {
    const { cells } = rows[row]
    const column = cells.findIndex(startsAsGeometry)
    let open = 0
    for (const char of cells[column]) open += char === '(' || char === '{' ? 1 : char === ')' || char === '}' ? -1 : 0
    const isWhole = open === 0 || (isCut && row === rows.length - 1 && column === cells.length - 1)
    if (isWhole && !/SRID ?= ?\d+$/i.test(cells[column - 1] ?? '')) return { row, column }
  }
  return undefined
}

function geometryUnderHeader(reading: Reading, badRows: number): Found | undefined {
  const found = firstGeometry(reading, badRows)
  if (!found) return undefined
  const { row, column } = found
  const header = headerAbove(reading.rows.slice(0, row), reading.rows[row].cells, column)
  if (!header) return undefined
  const names = header.cells.map(plainName)
  // A label may happen to look like geometry.
  const isStray = reading.rows.slice(row).some(({ cells }) => cells[column] && !startsAsGeometry(cells[column]))
  if (isStray && !names.includes('wkt') && coordinateColumns(reading, false)) return undefined
  const columns = { kind: 'geometry', column: names.includes('wkt') ? names.indexOf('wkt') : column } as const
  return { firstLine: header.line, hasHeader: true, columns }
}

/** Titles come before the header, and rows whose geometry is bad come after it. `data` is the first good row. */
function headerAbove(rows: Row[], data: string[], column: number): Row | undefined {
  const wide = rows.filter(({ cells }) => cells.length > data.findLastIndex(Boolean))
  const possible = wide.filter(({ cells }) => !NO_GEOMETRY.test(cells[column].slice(0, 200)))
  const patternOf = (cell = ''): string =>
    parseDecimal(cell) === undefined ? cell.slice(0, 40).replace(/\d+/g, '0') : '0'
  const isLikeData = ({ cells }: Row): boolean =>
    cells.some((cell, at) => at !== column && cell && patternOf(cell) === patternOf(data[at]))
  const isNamed = ({ cells }: Row): boolean =>
    /^shape$/i.test(cells[column]) || GEOMETRY_NAME.test(plainName(cells[column]))
  return wide.findLast(isNamed) ?? possible.findLast((each) => !isLikeData(each)) ?? possible.at(-1)
}

function geometryAlone(reading: Reading): Found | undefined {
  const found = firstGeometry(reading)
  if (!found) return undefined
  const width = reading.rows[found.row].cells.length
  const first = reading.rows.find(({ cells }) => cells.length >= width) as Row
  return { firstLine: first.line, hasHeader: false, columns: { kind: 'geometry', column: found.column } }
}

/** The first column that `fits`, given its name and the first cell below it that is not blank, or one after bad ones. */
function firstColumn(
  { delimiter, rows }: Reading,
  fits: (name: string, cell: string, column: number) => Columns | false,
  badRows = 0,
): Found | undefined {
  for (const [index, { cells, line }] of delimiter === SPACES ? [] : rows.entries()) {
    for (const [column, name] of cells.entries()) {
      let tried = 0
      for (let below = index + 1; below <= rows.length && tried <= badRows; below++) {
        const cell = rows[below]?.cells[column] ?? ''
        if (NO_VALUE.test(cell) && (below < rows.length || tried > 0)) continue
        const columns = fits(name, cell, column)
        if (columns) return { firstLine: line, hasHeader: true, columns }
        tried++
      }
    }
  }
  return undefined
}

function polylineColumn(reading: Reading, badRows: number): Found | undefined {
  const fits = (name: string, cell: string, column: number): Columns | false =>
    !!cell && POLYLINE_NAME.test(plainName(name)) && asPolylines(name, cell, column)
  return firstColumn(reading, fits, badRows)
}

function asPolylines(name: string, cell: string, column: number): Columns | false {
  const digits = POLYLINE_NAME.exec(plainName(name))?.[2]
  return /^'?[?-~]*$/.test(cell) && { kind: 'polyline', column, precision: digits ? Number(digits) : undefined }
}

function pairColumn(reading: Reading, badRows: number): Found | undefined {
  const fits = (name: string, cell: string, column: number): Columns | false => {
    if (cell ? !/\d/.test(cell) || !/[a-z\x80-\uffff]/i.test(name) : reading.rows.length > 1) return false
    // "47,1" under a vague name is one number, with a decimal comma.
    const isPair = pairOrderOf(name) || (PAIR_NAME.test(plainName(name)) && /[.°].*[.°]/.test(cell.slice(0, 200)))
    return !!isPair && (!cell || !!splitPair(cell)) && { kind: 'pair', column }
  }
  return firstColumn(reading, fits, badRows)
}

/** After the others, as a table that has latitude and longitude too is better read by those. */
function databaseColumn(reading: Reading): Found | undefined {
  return firstColumn(reading, (_, cell, column) => startsAsDatabaseHex(cell) && { kind: 'geometry', column })
}

/** A query that found nothing, or whose first rows have no geometry. */
function emptyGeometryColumn(reading: Reading): Found | undefined {
  return firstColumn(reading, (name, cell, column) => {
    const isHeader = reading.rows[0].cells[column] === name
    if (!isHeader || cell) return false
    if (POLYLINE_NAME.test(plainName(name))) return asPolylines(name, cell, column)
    return GEOMETRY_NAME.test(plainName(name)) && { kind: 'geometry', column }
  })
}

export function chosenColumns(reading: Reading, chosen: string): Found | undefined {
  const isNamed = (cell: string, name: string): boolean => cell.toLowerCase() === name.trim().toLowerCase()
  const names = chosen.split(',')
  for (const { cells, line } of names.length === 2 ? reading.rows : []) {
    const [first, second] = names.map((name) => cells.findIndex((cell) => isNamed(cell, name)))
    if (first < 0 || second < 0 || first === second) continue
    const name = plainName(inEnglish(cells[first], true))
    const [x, y] = COORDINATE_NAMES[1].some((pattern) => pattern.test(name)) ? [second, first] : [first, second]
    return { firstLine: line, hasHeader: true, columns: { kind: 'named', x, y } }
  }
  return firstColumn(reading, (name, cell, column) => {
    if (!isNamed(name, chosen)) return false
    if (!cell || startsAsGeometry(cell)) return { kind: 'geometry', column }
    return asPolylines(name, cell, column) || { kind: splitPair(cell) ? 'pair' : 'geometry', column }
  })
}

function coordinateColumns({ delimiter, rows }: Reading, isProjected: boolean, isLoose = false): Found | undefined {
  let header: { row: Row; found: Candidates } | undefined
  // A title may speak of latitude and longitude too, but the header is the last such row before the numbers start.
  for (const [index, row] of rows.entries()) {
    if (header && hasNumber(row)) break
    // As in "name,Lat Lon", where the space is inside a name.
    if (delimiter === SPACES && row.cells.some((cell) => /\w[,;\t|]\w/.test(cell))) continue
    if (row.cells.filter((cell) => parseDecimal(cell) === undefined).length < 2) continue
    const below = rows.slice(index + 1).map(({ cells }) => cells)
    const found = coordinatesIn(row.cells, below, isProjected, isLoose)
    if (found) header = { row, found }
  }
  if (!header) return undefined
  const { row, found } = header
  if (!isSingle(found)) {
    const names = quoteSome(columnsOf(found).map((column) => row.cells[column]))
    const message = `The columns ${names} could all be coordinates. Name just two of them lat and lon, or pass the two in column=, with a comma.`
    throw new ZetlandError('ambiguous-input', message, { line: row.line })
  }
  const { xs, ys, rivals } = found
  return { firstLine: row.line, hasHeader: true, columns: { kind: 'named', x: xs[0], y: ys[0], rivals } }
}

function hasNumber({ cells }: Row): boolean {
  return cells.some((cell) => parseCoordinate(cell) !== undefined)
}

function bareNumbers({ delimiter, rows }: Reading): Found | undefined {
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
