// The geometry in a cell of WKT, hex WKB, GeoJSON or polylines.
import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Geometry } from '../../geometry/model.ts'
import type { Scanner } from '../../kernel/scanner.ts'
import { LIMITS, MB } from '../../limits.ts'
import { bareGeometry } from '../bare-points.ts'
import { polylinePrecision, type ReaderOptions, USUAL_PRECISION } from '../format.ts'
import { textContext } from '../json/context.ts'
import { JsonCursor } from '../json/cursor.ts'
import { readGeometry } from '../json/geojson-read.ts'
import { outliner } from '../json/outline.ts'
import { addPolylines } from '../polyline.ts'
import { encodeText } from '../text/encoding.ts'
import { STARTS_AS_HEX_WKB, startsAsDatabaseHex, WkbParser } from '../wkb-read.ts'
import { WktParser } from '../wkt-read.ts'
import { unguardFormula } from './cells.ts'
import type { ShapeColumn } from './layout.ts'
import type { Row } from './rows.ts'

const LARGE_CELL = MB

export interface ShapeSource {
  builder: ModelBuilder
  options: ReaderOptions
  scanner: Scanner
}

export function shapeIn({ cells, line, shape }: Row, where: ShapeColumn, source: ShapeSource): Geometry {
  const { builder, options } = source
  const cell = cells[where.column]
  try {
    if (where.kind === 'geometry') return parse(cell, shape ?? encodeText(cell), source)
    const precision = polylinePrecision(options.from) ?? where.precision ?? USUAL_PRECISION
    return bareGeometry(builder, addPolylines(builder, unguardFormula(cell), precision), options.as ?? 'line')
  } catch (error) {
    if (error instanceof ZetlandError) {
      const message = `The table at line ${line}, within the cell: ${error.message}`
      Object.assign(error, { message, line, column: undefined, offset: undefined })
    }
    throw error
  } finally {
    source.scanner.flush()
    discard(shape)
  }
}

function parse(start: string, bytes: Uint8Array, { builder, options, scanner }: ShapeSource): Geometry {
  if (start[0] === '{') {
    scanner.open(bytes)
    const cursor = new JsonCursor(bytes, builder)
    // The cell's bytes are a second copy, which leaves the service a tenth of the usual room for what is not coordinates.
    const isTight = options.isSent && bytes.length > LARGE_CELL
    if (isTight) cursor.valueCount = LIMITS.propertyValues * 0.9
    let outline: unknown
    try {
      outline = outliner(cursor, scanner)()
    } finally {
      if (isTight && cursor.valueCount > LIMITS.propertyValues) builder.limits.checkHeld(Infinity)
    }
    if (cursor.peek() >= 0) throw cursor.unexpected('nothing after the geometry')
    return readGeometry(outline, 1, textContext(cursor, scanner, builder, options))
  }
  const isWkb = STARTS_AS_HEX_WKB.test(start) || startsAsDatabaseHex(start)
  const parser = isWkb ? new WkbParser(bytes, builder) : new WktParser(bytes, builder, scanner, options)
  const geometry = parser.next()
  if (!parser.isAtEnd()) throw new ZetlandError('syntax-error', 'expected one geometry but found more text after it.')
  return geometry
}
