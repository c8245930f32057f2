// Finds a table's separator, its header and the columns that hold geometry, from the start of the file.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import { isLngLatSrid } from '../../geometry/reference-system.ts'
import { quote, quoteSome } from '../../wording.ts'
import type { ReadOptions } from '../format.ts'
import { decodeText, headOf } from '../text/encoding.ts'
import { startsAsGeometry } from './cells.ts'
import {
  type Columns,
  chosenColumns,
  FINDERS,
  type Finder,
  type Found,
  NEED_NO_HEADER,
  type Reading,
} from './finders.ts'
import { POLYLINE_NAME, plainName } from './names.ts'
import { NO_DELIMITER, type Row, rowsOf, SPACES } from './rows.ts'

const HEAD_BYTES = 32 * 1024
export const HEAD_ROWS = 60
const DELIMITERS = ['\t', ';', '|', '│', ',', NO_DELIMITER, SPACES]

export type ShapeColumn = Extract<Columns, { kind: 'geometry' | 'polyline' }>
export type PointColumns = Exclude<Columns, ShapeColumn>

export interface Layout extends Found {
  delimiter: string
  /** A name for each column, which is empty where there is no header. */
  header: string[]
  /** The cells of the first rows of data. */
  sample: string[][]
}

export function findLayout(bytes: Uint8Array, options: ReadOptions, delimiters?: string[]): Layout | undefined {
  return layoutIn(readingsOf(bytes, delimiters), FINDERS, options)
}

/** For rows whose first is known to be the header. */
export function layoutOfRecords(rows: Row[], options: ReadOptions): Layout | undefined {
  const finders = FINDERS.filter((find) => !NEED_NO_HEADER.includes(find))
  const layout = layoutIn([{ delimiter: ',', rows, isCut: false }], finders, options)
  return layout?.firstLine === rows[0].line ? layout : undefined
}

/** The file's first rows, as each separator splits them. */
export function readingsOf(bytes: Uint8Array, delimiters = DELIMITERS): Reading[] {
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
  return delimiters.map((delimiter) => ({ delimiter, rows: firstRows(head, delimiter, isCut), isCut }))
}

function layoutIn(readings: Reading[], finders: Finder[], { column: chosen, srid }: ReadOptions): Layout | undefined {
  const isProjected = !!srid && !isLngLatSrid(srid)
  const firstFound = (tried: Finder[]): Layout | undefined => {
    for (const find of tried) {
      for (const reading of readings) {
        const found = find(reading, isProjected)
        if (found) return layoutOf(reading, found)
      }
    }
    return undefined
  }
  if (chosen === undefined) return firstFound(finders)
  const layout = firstFound([(reading) => chosenColumns(reading, chosen)])
  if (layout) return layout
  const names = unlessRefused(() => firstFound(finders))?.header.filter(Boolean) ?? []
  const holding = names.length > 0 ? ` It has ${quoteSome(names)}.` : ''
  throw new ZetlandError('bad-option', `column is ${quote(chosen)}, but the table has no such column.${holding}`)
}

/** The other columns that hold geometry too. */
export function rivalColumns({ header, sample, columns }: Layout): number[] {
  if (columns.kind === 'named') return columns.rivals ?? []
  if (columns.kind === 'bare' || columns.kind === 'pair') return []
  const holdsGeometry = (column: number): boolean =>
    POLYLINE_NAME.test(plainName(header[column])) || sample.some((cells) => startsAsGeometry(cells[column] ?? ''))
  return [...header.keys()].filter((column) => column !== columns.column && holdsGeometry(column))
}

function layoutOf({ delimiter, rows }: Reading, found: Found): Layout {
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
    for (const row of rowsOf(head.match(/.{1,4096}/gs) ?? [], delimiter)) if (rows.push(row) === HEAD_ROWS) break
  })
  return rows.filter(
    ({ cells }, at) => cells.length > 1 || delimiter === NO_DELIMITER || (isCut && at === rows.length - 1),
  )
}
