// Reads whole tables from the bytes of an SQLite database: https://www.sqlite.org/fileformat2.html.
// SQLite's own builds for JavaScript start asynchronously, weigh 350 kB, and copy the file into their memory.
import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { Limits } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { type Column, columnsOf, type Value } from './sqlite-columns.ts'

const HEADER_BYTES = 100
const PAGE_TYPES = { interior: 5, leaf: 13 }
const ENCODINGS = ['utf-8', 'utf-8', 'utf-16le', 'utf-16be']
/** By serial type. From 12 on, the type gives the length of a blob or a text. */
const VALUE_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0]
const SCHEMA = 'CREATE TABLE sqlite_master(type, name, tbl_name, rootpage, sql)'
const MAX_COLUMNS = 32_767
const MAX_TABLES = 100_000
/** A million points with no heights. A long row is in memory three times: in the file, joined up, and as points. */
const MAX_ROW_BYTES = 17_000_000
export const USE_THE_COMMAND = 'Use the zetland command with a higher --max-bytes'

export interface Table {
  columns: Column[]
  /** In the order of the columns. A blob lasts only until the next row. */
  rows(): Iterable<Value[]>
}

export class SqliteDatabase {
  /** Whether later changes may lie in a "-wal" file beside it. */
  readonly hasLog: boolean
  readonly #bytes: Uint8Array
  readonly #limits: Limits
  readonly #pageBytes: number
  readonly #usableBytes: number
  readonly #decoder: TextDecoder
  /** By name in lower case. A view has no root. */
  readonly #schema = new Map<string, { root: number; sql: string }>()

  constructor(bytes: Uint8Array, limits: Limits) {
    this.#bytes = bytes
    this.#limits = limits
    const size = uint(bytes, 16, 2)
    this.#pageBytes = size === 1 ? 65_536 : size
    this.#usableBytes = this.#pageBytes - bytes[20]
    const encoding = ENCODINGS[uint(bytes, 56, 4)]
    if (this.#usableBytes < 480 || !encoding) throw damaged('its header is not sound')
    this.#decoder = new TextDecoder(encoding, { ignoreBOM: true })
    this.hasLog = bytes[18] === 2
    for (const [type, name, , root, sql] of this.#rows(1, columnsOf(SCHEMA))) {
      if (type !== 'table' && type !== 'view') continue
      this.#schema.set(String(name).toLowerCase(), { root: Number(root), sql: String(sql) })
      limits.checkScaled(this.#schema.size, MAX_TABLES, 'tables', 'Copy out the one that you need')
    }
  }

  table(name: string): Table | undefined {
    const { root, sql } = this.#schema.get(name.toLowerCase()) ?? {}
    if (sql === undefined) return undefined
    if (!root || /\)[^)]*WITHOUT\s+ROWID[^)]*$/i.test(sql.slice(-100))) {
      const message = `The GeoPackage's ${quote(name)} is a view, or no ordinary table. Copy it to one with ogr2ogr.`
      throw new ZetlandError('unsupported-format', message)
    }
    const columns = columnsOf(sql, MAX_COLUMNS)
    return { columns, rows: () => this.#rows(root, columns) }
  }

  /** Each row of a small table, by the names of its columns in lower case. */
  records(name: string): Record<string, Value>[] {
    const table = this.table(name)
    const records: Record<string, Value>[] = []
    for (const row of table?.rows() ?? []) {
      records.push(Object.fromEntries(table?.columns.map((column, at) => [column.name.toLowerCase(), row[at]]) ?? []))
      this.#limits.checkScaled(records.length * row.length, MAX_TABLES * 5, `values in ${name}`, 'Copy out one layer')
    }
    return records
  }

  *#rows(root: number, columns: Column[]): Generator<Value[]> {
    // No page or byte belongs to a table twice, which bounds the work that a damaged file can ask for.
    let [pagesLeft, bytesLeft] = [this.#bytes.length / this.#pageBytes, this.#bytes.length]
    const pageOf = (number: number): Uint8Array => {
      const start = (number - 1) * this.#pageBytes
      if (!(start >= 0 && start + this.#pageBytes <= this.#bytes.length)) throw damaged(`it has no page ${number}`)
      if (--pagesLeft < 0) throw damaged('its pages form a loop')
      return this.#bytes.subarray(start, start + this.#usableBytes)
    }
    const waiting = [root]
    for (let number = waiting.pop(); number !== undefined; number = waiting.pop()) {
      const page = pageOf(number)
      const header = number === 1 ? HEADER_BYTES : 0
      const count = uint(page, header + 3, 2)
      if (page[header] === PAGE_TYPES.interior) {
        waiting.push(uint(page, header + 8, 4))
        for (let cell = count - 1; cell >= 0; cell--) waiting.push(uint(page, uint(page, header + 12 + cell * 2, 2), 4))
        if (waiting.length > pagesLeft) throw damaged('it has fewer pages than it says')
        continue
      }
      if (page[header] !== PAGE_TYPES.leaf) throw damaged(`page ${number} is no part of a table`)
      for (let cell = 0; cell < count; cell++) {
        const reader = new VarintReader(page, uint(page, header + 8 + cell * 2, 2))
        const [length, rowId] = [reader.count(), reader.next()]
        bytesLeft -= length
        if (bytesLeft < 0) throw damaged('its rows are longer than it is')
        this.#limits.checkScaled(length, MAX_ROW_BYTES, 'bytes in one row', USE_THE_COMMAND)
        const payload = this.#payload(page.subarray(reader.at), length, pageOf)
        yield this.#values(payload, rowId, columns)
        if (payload.buffer !== page.buffer) discard(payload)
      }
    }
  }

  /** A long row goes on in a chain of other pages. */
  #payload(cell: Uint8Array, length: number, pageOf: (number: number) => Uint8Array): Uint8Array {
    const usable = this.#usableBytes
    if (length <= usable - 35) return cell.subarray(0, length)
    const least = Math.floor(((usable - 12) * 32) / 255) - 23
    const fitting = least + ((length - least) % (usable - 4))
    const local = fitting <= usable - 35 ? fitting : least
    const payload = new Uint8Array(length)
    payload.set(cell.subarray(0, local))
    for (let at = local, next = uint(cell, local, 4); at < length; at += usable - 4) {
      const page = pageOf(next)
      payload.set(page.subarray(4, 4 + length - at), at)
      next = uint(page, 0, 4)
    }
    return payload
  }

  #values(payload: Uint8Array, rowId: number | bigint, columns: Column[]): Value[] {
    const types = new VarintReader(payload, 0)
    const headerEnd = types.count()
    let at = headerEnd
    return columns.map(({ isRowId, fallback }) => {
      // A row that is older than a column does not have it.
      if (types.at >= headerEnd) return isRowId ? rowId : fallback
      const type = types.count()
      const start = at
      at += VALUE_BYTES[type] ?? Math.floor((type - 12) / 2)
      if (at > payload.length) throw damaged('a row is shorter than its values')
      return isRowId ? rowId : this.#value(type, payload.subarray(start, at))
    })
  }

  #value(type: number, bytes: Uint8Array): Value {
    if (type >= 12 && type % 2 === 0) return bytes
    if (type >= 12) {
      this.#limits.checkText(bytes.length)
      return this.#decoder.decode(bytes)
    }
    if (type === 8 || type === 9) return type - 8
    if (bytes.length === 0) return null
    if (bytes.length < 8) return bytes.subarray(1).reduce((value, byte) => value * 256 + byte, (bytes[0] << 24) >> 24)
    const view = new DataView(bytes.buffer, bytes.byteOffset, 8)
    return type === 7 ? view.getFloat64(0) : narrowed(view.getBigInt64(0))
  }
}

class VarintReader {
  readonly #bytes: Uint8Array
  at: number

  constructor(bytes: Uint8Array, at: number) {
    this.#bytes = bytes
    this.at = at
  }

  /** Seven bits in each of up to eight bytes, and eight in a ninth. */
  next(): number | bigint {
    let value = 0
    for (let length = 1; length <= 7; length++) {
      const byte = this.#byte()
      value = value * 128 + (byte & 0x7f)
      if (byte < 0x80) return value
    }
    const eighth = this.#byte()
    const wide = (BigInt(value) << 7n) | BigInt(eighth & 0x7f)
    return narrowed(eighth < 0x80 ? wide : BigInt.asIntN(64, (wide << 8n) | BigInt(this.#byte())))
  }

  count(): number {
    const value = Number(this.next())
    if (value < 0) throw damaged('it has a negative length')
    return value
  }

  #byte(): number {
    return uint(this.#bytes, this.at++, 1)
  }
}

function narrowed(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value
}

function uint(bytes: Uint8Array, at: number, length: number): number {
  if (at + length > bytes.length) throw damaged('it points outside a page')
  let value = 0
  for (let index = at; index < at + length; index++) value = value * 256 + bytes[index]
  return value
}

export function damaged(how: string): ZetlandError {
  return new ZetlandError('syntax-error', `The GeoPackage is damaged or cut short: ${how}.`)
}
