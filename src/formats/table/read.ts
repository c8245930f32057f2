// CSV, TSV and a database console's output.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { type Feature, type Geometry, POINT, type Properties } from '../../geometry/model.ts'
import type { Scanner } from '../../kernel/scanner.ts'
import { counted, quote, quoteSome } from '../../wording.ts'
import { bareGeometry, settleAxes } from '../bare-points.ts'
import { polylinePrecision, type Reader, type ReaderOptions, USUAL_PRECISION } from '../format.ts'
import { valueContext } from '../json/context.ts'
import { setMember } from '../json/cursor.ts'
import { readGeometry } from '../json/geojson-read.ts'
import { addPolylines } from '../polyline.ts'
import { encodeText, headOf, textChunks } from '../text/encoding.ts'
import { STARTS_AS_HEX_WKB, startsAsDatabaseHex, WkbParser } from '../wkb-read.ts'
import { WktParser } from '../wkt-read.ts'
import { NO_VALUE, parseCoordinate, unguardFormula } from './cells.ts'
import { findLayout, headerOf, type Layout, rivalColumns, startsAsGeometry } from './layout.ts'
import { plainName } from './names.ts'
import { PathJoiner } from './paths.ts'
import { Positions } from './positions.ts'
import { badRow, type Row, rowsOf } from './rows.ts'

const HEIGHT_NAME = /^(z|ele|elevation|alt|altitude)$/
const TOTAL_LABEL = /^((grand |sub)?totals?|sum):?$/i
/** A spreadsheet may show a sum rounded to two decimals. */
const SUM_TOLERANCE = 0.0051

export const readTable: Reader = (bytes, builder, options) => {
  const layout = findLayout(bytes, options.column)
  if (!layout) {
    const expected = 'columns named lat and lon, or a column of WKT, WKB or polylines, with rows below'
    throw new ZetlandError('unknown-format', `The table starts ${quote(headOf(bytes, 200))}; expected ${expected}.`)
  }
  tableReader(layout)(bytes, builder, options)
}

/** For the sniffer, which has found the layout already. */
export function tableReader(layout: Layout): Reader {
  return (bytes, builder, options) =>
    builder.scanning((scanner) => {
      const { delimiter, firstLine, hasHeader, columns } = layout
      let table: Table | undefined
      for (const row of rowsOf(textChunks(bytes, builder.warn), delimiter)) {
        if (row.line < firstLine) {
          builder.warn(`Skipped the text above line ${firstLine}, where the table starts.`)
          continue
        }
        // The layout was found from the start of the file alone, which may end inside this row.
        table ??= new Table({ ...layout, header: headerOf(row.cells, hasHeader, columns) }, builder, options, scanner)
        table.add(row)
      }
      table?.finish()
    })
}

class Table {
  readonly #layout: Layout
  readonly #builder: ModelBuilder
  readonly #options: ReaderOptions
  readonly #scanner: Scanner
  /** For a table of points. */
  readonly #positions?: Positions
  /** For a table of points that are to be joined. */
  readonly #paths?: PathJoiner
  readonly #propertyNames = new Map<number, string>()
  readonly #heightColumn: number = -1
  /** Whether all the rows' points make one geometry, rather than a feature each. */
  readonly #joinsRows: boolean = false
  readonly #sums = [0, 0]
  #values = 0
  #blankRows = 0
  #firstBlankLine = 0

  constructor(layout: Layout, builder: ModelBuilder, options: ReaderOptions, scanner: Scanner) {
    this.#layout = layout
    this.#builder = builder
    this.#options = options
    this.#scanner = scanner
    const { header, columns, hasHeader } = layout
    const used = 'column' in columns ? [columns.column] : [columns.x, columns.y]
    const isPath = options.as === 'line' || options.as === 'polygon'
    const isHeight = (name: string): boolean => name === 'z' || (isPath && HEIGHT_NAME.test(name))
    if (columns.kind !== 'geometry' && columns.kind !== 'polyline') {
      this.#positions = new Positions(layout, columns, builder.warn)
      this.#heightColumn = header.findIndex((cell, column) => !used.includes(column) && isHeight(plainName(cell)))
    }
    const others = [...header.keys()].filter((column) => !used.includes(column) && column !== this.#heightColumn)
    const named = others.filter((column) => header[column])
    if (this.#positions) {
      this.#joinsRows = isPath || others.length === 0
      if (isPath) this.#paths = new PathJoiner(header, builder.limits.records)
      const spent = [...this.#positions.otherColumns, ...(this.#paths?.columns ?? [])]
      const lost = named.filter((column) => !spent.includes(column)).map((column) => header[column])
      if (isPath && lost.length > 0) builder.warn(`The rows were joined, without ${quoteSome(lost)}.`)
    } else {
      const rivals =
        options.column === undefined ? rivalColumns(layout).map((column) => header[column] || column + 1) : []
      const chosen = quote(header[used[0]] || used[0] + 1)
      if (rivals.length > 0)
        builder.warn(`Read the geometry in column ${chosen}, not ${quoteSome(rivals)}. column= chooses.`)
      if (named.length === 0 && hasHeader && header.at(-1) === '') return
    }
    const taken = new Set<string>()
    for (const column of others) {
      let name = unguardFormula(header[column]) || `column${column + 1}`
      while (taken.has(name)) name += `_${column + 1}`
      taken.add(name)
      this.#propertyNames.set(column, name)
    }
  }

  add(row: Row): void {
    const builder = this.#builder
    const { firstLine, hasHeader, header } = this.#layout
    const { cells, line } = row
    // This passes the header, and its repeats in files that were joined end to end.
    if (hasHeader && (line === firstLine || cells.every((cell, column) => cell === header[column]))) return
    if (TOTAL_LABEL.test(cells[0]) && !this.#hasOwnPlace(row)) {
      builder.warn(`Skipped the row of totals at line ${line}.`)
    } else if (cells.findLastIndex(Boolean) >= header.length) {
      const problem = `found ${cells.length} cells but expected ${header.length}`
      builder.skip('a row', badRow(line, `${problem}. Put quotes round cells that hold the separator`))
    } else if (this.#joinsRows) {
      try {
        if (this.#addPoint(row)) this.#paths?.add(cells)
      } catch (error) {
        builder.skip('a row', error)
      }
    } else {
      this.#addFeature(row)
    }
  }

  finish(): void {
    const builder = this.#builder
    const { axis, as } = this.#options
    if (this.#blankRows > 0) {
      const place = `${this.#blankRows > 1 ? 'the first ' : ''}at line ${this.#firstBlankLine}`
      builder.warn(`Found no geometry in ${counted(this.#blankRows, 'row')}, ${place}.`)
    }
    if (this.#positions && !this.#positions.isOrdered) settleAxes(builder, axis)
    if (this.#paths) this.#paths.finish(builder, as as 'line' | 'polygon')
    else if (this.#joinsRows)
      builder.addFeature({ geometry: bareGeometry(builder, [[0, builder.points.count]], 'points') })
    else if (this.#propertyNames.size > 0 || builder.features.length === 0) builder.container = 'collection'
  }

  /** Tells a place called "Total" from a row of totals, which has no position, or the sums of those above it. */
  #hasOwnPlace(row: Row): boolean {
    if (!this.#positions) {
      const cell = this.#shapeCell(row)
      return this.#layout.columns.kind === 'polyline'
        ? /^[?-~]{2,}$/.test(cell) && cell !== row.cells[0]
        : startsAsGeometry(cell)
    }
    const position = unlessRefused(() => this.#positions?.read(row))
    if (!position) return false
    const isSum = position.every((value, axis) => Math.abs(value - this.#sums[axis]) < SUM_TOLERANCE)
    const isOffEarth = (x: number, y: number): boolean => Math.abs(x) > 360 || Math.abs(y) > 90
    const { xy, count } = this.#builder.points
    return !isSum && !(count > 0 && isOffEarth(...position) && !isOffEarth(xy[0], xy[1]))
  }

  #addFeature(row: Row): void {
    const builder = this.#builder
    builder.limits.checkFeatures(builder.features.length + 1, this.#positions && 'For a track, pass as=line')
    const properties: Properties = {}
    const geometry = builder.recordGeometry(() => (this.#positions ? this.#point(row) : this.#shape(row)))
    const feature: Feature = { geometry, properties }
    for (const [column, name] of this.#propertyNames) {
      if (column >= row.cells.length) break
      if (!row.cells[column]) continue
      builder.limits.checkPropertyValues(++this.#values)
      const text = unguardFormula(row.cells[column])
      if (name.toLowerCase() === 'id' && feature.id === undefined) feature.id = text
      else setMember(properties, name, text)
    }
    builder.addFeature(feature)
  }

  #point(row: Row): Geometry | null {
    const builder = this.#builder
    if (!this.#addPoint(row)) return null
    builder.addPart(POINT, builder.points.count - 1)
    return builder.geometry('Point', builder.partCount - 1)
  }

  #addPoint(row: Row): boolean {
    const position = this.#positions?.read(row)
    if (!position) {
      this.#noteBlank(row)
      return false
    }
    const cell = this.#heightColumn < 0 ? undefined : row.cells[this.#heightColumn]
    const height = cell ? parseCoordinate(cell) : undefined
    if (cell && height === undefined && !NO_VALUE.test(cell))
      this.#builder.warn('Left out heights that are not numbers.')
    this.#builder.points.add(position[0], position[1], height)
    this.#sums[0] += position[0]
    this.#sums[1] += position[1]
    return true
  }

  #noteBlank({ line }: Row): null {
    if (this.#blankRows++ === 0) this.#firstBlankLine = line
    return null
  }

  #shapeCell({ cells }: Row): string {
    return cells[(this.#layout.columns as { column: number }).column] ?? ''
  }

  #shape(row: Row): Geometry | null {
    const { line } = row
    const cell = this.#shapeCell(row)
    if (NO_VALUE.test(cell)) return this.#noteBlank(row)
    try {
      return this.#parseShape(cell)
    } catch (error) {
      if (error instanceof SyntaxError) throw badRow(line, 'the GeoJSON in the cell is not valid JSON')
      if (error instanceof ZetlandError) {
        const message = `The table at line ${line}, within the cell: ${error.message}`
        Object.assign(error, { message, line, column: undefined, offset: undefined })
      }
      throw error
    }
  }

  #parseShape(cell: string): Geometry {
    const builder = this.#builder
    const { columns } = this.#layout
    const { from, as = 'line' } = this.#options
    if (columns.kind === 'polyline') {
      const precision = polylinePrecision(from) ?? columns.precision ?? USUAL_PRECISION
      return bareGeometry(builder, addPolylines(builder, unguardFormula(cell), precision), as)
    }
    if (cell[0] === '{') return readGeometry(JSON.parse(cell), 1, valueContext(builder, this.#options))
    const bytes = encodeText(cell)
    const isWkb = STARTS_AS_HEX_WKB.test(cell) || startsAsDatabaseHex(cell)
    const parser = isWkb ? new WkbParser(bytes, builder) : new WktParser(bytes, builder, this.#scanner, this.#options)
    const geometry = parser.next()
    if (!parser.isAtEnd()) throw new ZetlandError('syntax-error', 'expected one geometry but found more text after it.')
    this.#scanner.flush()
    return geometry
  }
}
