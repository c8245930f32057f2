// CSV, TSV and a database console's output.
import { ZetlandError } from '../../errors.ts'
import { quote } from '../../wording.ts'
import type { Reader } from '../format.ts'
import { headOf, textChunks } from '../text/encoding.ts'
import { findLayout, type Layout } from './layout.ts'
import { rowsOf } from './rows.ts'
import { readRows } from './table.ts'

export const readTable: Reader = (bytes, builder, options) => {
  const layout = findLayout(bytes, options)
  if (!layout) throw noGeometry(`The table starts ${quote(headOf(bytes, 200))}`)
  tableReader(layout)(bytes, builder, options)
}

export function noGeometry(finding: string): ZetlandError {
  const expected = 'columns named lat and lon, or a column of WKT, WKB or polylines, with rows below'
  return new ZetlandError('unknown-format', `${finding}; expected ${expected}.`)
}

/** For the sniffer, which has found the layout already. */
export function tableReader(layout: Layout): Reader {
  const { delimiter, columns } = layout
  const shapeColumn = columns.kind === 'geometry' ? columns.column : undefined
  return (bytes, builder, options) => {
    const rows = rowsOf(textChunks(bytes, builder.warn), delimiter, { limits: builder.limits, shapeColumn })
    readRows(rows, layout, builder, options)
  }
}
