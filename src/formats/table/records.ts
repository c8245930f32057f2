// An array of JSON objects is a table, whose columns are their members.

import type { Limits } from '../../limits.ts'
import type { JsonContext } from '../json/context.ts'
import { isObject, type JsonObject } from '../json/cursor.ts'
import { jsonPieces } from '../text/long-text.ts'
import { chain } from '../text/pieces.ts'
import { HEAD_ROWS, layoutOfRecords } from './layout.ts'
import { MAX_COLUMNS, type Row } from './rows.ts'
import { readRows } from './table.ts'

/** Objects that share few members make a table that is nearly all empty cells. */
const MAX_CELLS = 20_000_000
const MAX_START = 8 * 1024

/** A member, or one of the numbers inside it, as "location" may hold "lat" and "lng". */
type Column = [key: string, inner?: string]

/** False if no member holds geometry. */
export function readRecordTable(records: JsonObject[], { builder, options, resolve }: JsonContext): boolean {
  const { header, rows } = rowsOfRecords(records, resolve, builder.limits)
  const layout = layoutOfRecords([header, ...rows(HEAD_ROWS)], options)
  if (layout) readRows(chain([header], rows()), layout, builder, options)
  return !!layout
}

/** A row's line is its place in the array, from 1. */
export function rowsOfRecords(
  records: JsonObject[],
  resolve: JsonContext['resolve'],
  limits: Limits,
): { header: Row; rows(count?: number): Iterable<Row> } {
  const columns = new Map<string, Column>()
  for (const [index, record] of records.entries()) {
    for (const key of Object.keys(record)) {
      if (columns.get(key)?.length !== 1) columns.set(key, [key])
      const member = index < HEAD_ROWS ? resolve(record[key]) : undefined
      for (const inner of isObject(member) ? Object.keys(member) : []) {
        if (/^(lat|lon|lng)/i.test(inner) && !columns.has(`${key}.${inner}`))
          columns.set(`${key}.${inner}`, [key, inner])
      }
    }
  }
  function* rows(count = records.length): Generator<Row> {
    limits.checkScaled(columns.size, MAX_COLUMNS, 'columns', 'Leave some members out')
    limits.checkScaled(count * columns.size, MAX_CELLS, 'cells', 'Leave some members out')
    for (const [index, record] of records.slice(0, count).entries()) {
      const row = { cells: [] as string[], values: [] as unknown[], line: index + 1 }
      for (const [key, inner] of columns.values()) {
        const value = Object.hasOwn(record, key) ? resolve(record[key]) : undefined
        row.cells.push(cellOf(inner === undefined ? value : isObject(value) ? value[inner] : undefined))
        row.values.push(inner === undefined ? value : undefined)
      }
      yield row
    }
  }
  return { header: { cells: [...columns.keys()], line: 0 }, rows }
}

function cellOf(value: unknown): string {
  if (typeof value !== 'object') return String(value ?? '').trim()
  const isPair = Array.isArray(value) && value.length === 2 && value.every((each) => typeof each === 'number')
  if (isPair || value === null) return value?.join(', ') ?? ''
  // The cell is only for telling rows apart, as the property is the value itself.
  let start = ''
  for (const piece of jsonPieces(value)) {
    start += piece
    if (start.length > MAX_START) break
  }
  return `json ${start}`
}
