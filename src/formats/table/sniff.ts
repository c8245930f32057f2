import type { Reader, ReaderOptions } from '../format.ts'
import { readWkt, STARTS_AS_WKT } from '../wkt-read.ts'
import { findLayout } from './layout.ts'
import { tableReader } from './read.ts'

export function sniffTable(bytes: Uint8Array, options: ReaderOptions): Reader | undefined {
  const layout = findLayout(bytes, options)
  return layout && tableReader(layout)
}

/** A format that `from` names may still come in a table's column. */
export function unlessTable(bytes: Uint8Array, options: ReaderOptions, reader: Reader, looksRight: boolean): Reader {
  return looksRight && options.column === undefined ? reader : (sniffTable(bytes, options) ?? reader)
}

export function wktUnlessTable(bytes: Uint8Array, head: string, options: ReaderOptions): Reader {
  return unlessTable(bytes, options, readWkt, STARTS_AS_WKT.test(head) || !/[\r\n]/.test(head.trim()))
}
