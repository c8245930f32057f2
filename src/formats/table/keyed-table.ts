// Opens a table that has no geometry, and so is known by the name of one of its columns.
import { ZetlandError } from '../../errors.ts'
import { ModelBuilder } from '../../geometry/builder.ts'
import type { Warn } from '../../geometry/model.ts'
import type { Limits } from '../../limits.ts'
import { quote, quoteSome } from '../../wording.ts'
import { gisFor } from '../extension.ts'
import type { ReaderOptions, ReadOptions } from '../format.ts'
import { isObject, JsonCursor } from '../json/cursor.ts'
import { refuseKnownBinary } from '../signatures.ts'
import { encodeText, headOf, normaliseEncoding, textChunks } from '../text/encoding.ts'
import { gunzip, isGzip } from '../text/inflate.ts'
import { type DecimalMark, decimalMarkOf } from './decimals.ts'
import type { Reading } from './finders.ts'
import { readingsOf } from './layout.ts'
import { findName } from './names.ts'
import { rowsOfRecords } from './records.ts'
import { type Row, rowsOf, SPACES } from './rows.ts'

export interface KeyedTable {
  header: string[]
  keyColumn: number
  /** Those below the header. */
  rows: Iterable<Row>
  mark: DecimalMark
  /** To be discarded once the rows are read. */
  scratch?: Uint8Array
}

export function openKeyedTable(
  table: NonNullable<ReadOptions['join']>,
  key: string,
  limits: Limits,
  options: ReaderOptions,
  warn: Warn,
): KeyedTable {
  const seen: string[] = []
  const headerIn = ({ delimiter, rows }: Pick<Reading, 'delimiter' | 'rows'>): Row | undefined => {
    const filled = ({ cells }: Row): number => cells.filter(Boolean).length
    const widest = rows.reduce((best, row) => (filled(row) > filled(best) ? row : best), rows[0])
    if (delimiter !== SPACES && widest && filled(widest) > seen.length)
      seen.splice(0, seen.length, ...widest.cells.filter(Boolean))
    const holding = rows.filter(({ cells }) => findName(cells, key) >= 0)
    // A title may be that very word.
    return holding.find((row) => filled(row) > 1) ?? holding[0]
  }
  const tableOf = (header: Row, rows: Iterable<Row>, mark: DecimalMark): KeyedTable => ({
    header: header.cells,
    keyColumn: findName(header.cells, key),
    rows: rowsBelow(header, rows),
    mark,
  })
  const fromRecords = (records: unknown): KeyedTable | undefined => {
    if (!Array.isArray(records) || !records.every(isObject))
      throw new ZetlandError('bad-option', 'The table to join is not an array of objects, one for each row.')
    const { header, rows } = rowsOfRecords(records, (value) => value, limits)
    if (records.length === 0) header.cells = [key]
    return headerIn({ delimiter: ',', rows: [header] }) && tableOf(header, rows(), '.')
  }
  const fromText = (given: Uint8Array, encoding?: string, delimiters?: string[]): KeyedTable | undefined => {
    refuseKnownBinary(given)
    const bytes = normaliseEncoding(given, { limits, warn }, encoding)
    if (/^\s*\[\s*[{\]]/.test(headOf(bytes, 200))) return fromRecords(new JsonCursor(bytes, { limits, warn }).value(1))
    for (const reading of readingsOf(bytes, delimiters)) {
      const header = headerIn(reading)
      if (!header) continue
      const sample = reading.rows.map(({ cells }) => cells)
      const rows = rowsOf(textChunks(bytes, warn), reading.delimiter, { limits })
      return tableOf(header, rows, decimalMarkOf(reading.delimiter, sample))
    }
    return undefined
  }
  const fromFile = (raw: Uint8Array, encoding?: string): KeyedTable | undefined => {
    limits.checkSize(raw.length)
    const bytes = isGzip(raw) ? gunzip(raw, limits) : raw
    if (headOf(bytes, 4) !== 'PK\x03\x04') {
      const found = fromText(bytes, encoding)
      return found && { ...found, scratch: bytes === raw ? undefined : bytes }
    }
    const builder = new ModelBuilder(limits)
    for (const sheet of gisFor('joined to a workbook', options).sheetsIn(bytes, builder)) {
      const found = fromText(sheet, undefined, [','])
      if (!found) continue
      builder.finish().warnings.forEach(warn)
      return { ...found, scratch: sheet }
    }
    return undefined
  }

  const found = Array.isArray(table)
    ? fromRecords(table)
    : typeof table === 'string'
      ? fromFile(encodeText(table))
      : fromFile(table instanceof Uint8Array ? table : new Uint8Array(table), options.encoding)
  if (found) return found
  const holding = seen.length > 0 ? `It has ${quoteSome(seen, 12)}.` : 'It is empty.'
  throw new ZetlandError('bad-option', `joinOn has ${quote(key)}, but the table to join has no such column. ${holding}`)
}

function* rowsBelow(header: Row, rows: Iterable<Row>): Generator<Row> {
  try {
    for (const row of rows) {
      if (row.line > header.line && row.cells.some((cell, column) => cell !== header.cells[column])) yield row
      // The header was found from the start of the file alone, which may end inside it.
      else if (row.line === header.line && row.cells.length > header.cells.length)
        throw new ZetlandError('too-large', 'The table has a header of more than 32 kB.')
    }
  } catch (error) {
    if (error instanceof ZetlandError) error.message = error.message.replace(/^The table/, '$& to join')
    throw error
  }
}
