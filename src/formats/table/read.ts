// CSV, TSV and a database console's output.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { type Feature, type Geometry, POINT, type Properties } from '../../geometry/model.ts'
import { type Scanner, withScanner } from '../../kernel/scanner.ts'
import { checkFeatures, checkPropertyValues } from '../../limits.ts'
import { counted, quote, quoteSome } from '../../wording.ts'
import { bareGeometry, settleAxes } from '../bare-points.ts'
import { polylinePrecision, type Reader, type ReadOptions } from '../format.ts'
import { setMember } from '../json/cursor.ts'
import { readGeometry } from '../json/geojson-read.ts'
import { valueContext } from '../json/read.ts'
import { addPolylines } from '../polyline.ts'
import { encodeText, headOf, textChunks } from '../text/encoding.ts'
import { STARTS_AS_HEX_WKB, WkbParser } from '../wkb-read.ts'
import { WktParser } from '../wkt-read.ts'
import { parseCoordinate, unguardFormula } from './cells.ts'
import { findLayout, type Layout, plainName } from './layout.ts'
import { badRow, type Row, rowsOf } from './rows.ts'

const HEIGHT_NAME = /^(z|ele|elevation|alt|altitude)$/
const TOTAL_LABEL = /^((grand |sub)?totals?|sum):?$/i
const NO_VALUE = /^(|null|\\N|n\/a|na|nan|none|#n\/a|-)$/i

export const readTable: Reader = (bytes, builder, options) => {
  const layout = findLayout(bytes)
  if (!layout) {
    const expected = 'columns named lat and lon, or a column of WKT, WKB or polylines, with rows below'
    throw new ZetlandError('unknown-format', `The table starts ${quote(headOf(bytes, 200))}; expected ${expected}.`)
  }
  tableReader(layout)(bytes, builder, options)
}

/** For the sniffer, which has found the layout already. */
export function tableReader(layout: Layout): Reader {
  return (bytes, builder, options) =>
    withScanner(builder.points, (scanner) => {
      const table = new Table(layout, builder, options, scanner)
      for (const row of rowsOf(textChunks(bytes, builder.warn), layout.delimiter)) table.add(row)
      table.finish()
    })
}

class Table {
  readonly #layout: Layout
  readonly #builder: ModelBuilder
  readonly #options: ReadOptions
  readonly #scanner: Scanner
  #header: string[] = []
  #propertyNames = new Map<number, string>()
  #heightColumn = -1
  /** Whether all the rows' points make one geometry, rather than a feature each. */
  #joinsRows: boolean
  #values = 0
  #rowsWithoutGeometry = 0

  constructor(layout: Layout, builder: ModelBuilder, options: ReadOptions, scanner: Scanner) {
    this.#layout = layout
    this.#builder = builder
    this.#options = options
    this.#scanner = scanner
    this.#joinsRows = layout.columns.kind === 'bare'
  }

  add(row: Row): void {
    const { firstLine, hasHeader, columns } = this.#layout
    const { cells, line } = row
    if (line < firstLine) {
      this.#builder.warn(`Skipped the text above line ${firstLine}, where the table starts.`)
      return
    }
    if (line === firstLine && columns.kind !== 'bare') this.#setHeader(hasHeader ? cells : cells.map(() => ''))
    // This passes the header, and its repeats in files that were joined end to end.
    if (hasHeader && cells.every((cell, column) => cell === this.#header[column])) return
    if (TOTAL_LABEL.test(cells[0])) {
      this.#builder.warn(`Skipped the row of totals at line ${line}.`)
      return
    }
    const width = columns.kind === 'bare' ? 2 : this.#header.length
    if (cells.findLastIndex(Boolean) >= width) {
      throw badRow(
        line,
        `found ${cells.length} cells but expected ${width}. Put quotes round cells that hold the separator`,
      )
    }
    if (this.#joinsRows) this.#addPoint(row)
    else this.#addFeature(row)
  }

  finish(): void {
    const builder = this.#builder
    const { count } = builder.points
    if (this.#rowsWithoutGeometry > 0)
      builder.warn(`Found no geometry in ${counted(this.#rowsWithoutGeometry, 'row')}.`)
    if (this.#layout.columns.kind === 'bare') settleAxes(builder, this.#options.axis)
    if (this.#joinsRows)
      builder.addFeature({ geometry: bareGeometry(builder, [[0, count]], this.#options.as ?? 'points') })
    else if (this.#propertyNames.size > 0 || builder.features.length === 0) builder.container = 'collection'
  }

  #setHeader(cells: string[]): void {
    const { columns } = this.#layout
    const used = 'column' in columns ? [columns.column] : [columns.x, columns.y]
    const others = [...cells.keys()].filter((column) => !used.includes(column))
    const isPath = this.#options.as === 'line' || this.#options.as === 'polygon'
    if (columns.kind === 'named') {
      const isHeight = (name: string): boolean => name === 'z' || (isPath && HEIGHT_NAME.test(name))
      this.#heightColumn = others.find((column) => isHeight(plainName(cells[column]))) ?? -1
    }
    const taken = new Set<string>()
    for (const column of others.filter((other) => other !== this.#heightColumn)) {
      let name = unguardFormula(cells[column]) || `column${column + 1}`
      while (taken.has(name)) name += `_${column + 1}`
      taken.add(name)
      this.#propertyNames.set(column, name)
    }
    this.#header = cells
    const named = [...this.#propertyNames.keys()].map((column) => cells[column]).filter(Boolean)
    if (columns.kind !== 'named') {
      if (named.length === 0 && this.#layout.hasHeader && cells.at(-1) === '') this.#propertyNames.clear()
      return
    }
    this.#joinsRows = isPath || others.every((column) => column === this.#heightColumn)
    if (isPath && named.length > 0) this.#builder.warn(`The rows became one shape, without ${quoteSome(named)}.`)
  }

  #addFeature(row: Row): void {
    const builder = this.#builder
    const isOfPoints = this.#layout.columns.kind === 'named'
    checkFeatures(builder.features.length + 1, isOfPoints ? 'For a track, pass as=line.' : undefined)
    const properties: Properties = {}
    const feature: Feature = { geometry: isOfPoints ? this.#point(row) : this.#shape(row), properties }
    for (const [column, name] of this.#propertyNames) {
      if (column >= row.cells.length) break
      if (!row.cells[column]) continue
      checkPropertyValues(++this.#values)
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

  #addPoint({ cells, line }: Row): boolean {
    const columns = this.#layout.columns as { x: number; y: number }
    const numberIn = (column: number): number => {
      const cell = cells[column] ?? ''
      const value = parseCoordinate(cell) ?? (NO_VALUE.test(cell) ? Number.NaN : undefined)
      if (value !== undefined) return value
      throw badRow(
        line,
        `expected a number in column ${quote(this.#header[column] ?? column + 1)} but found ${quote(cell)}`,
      )
    }
    const x = numberIn(columns.x)
    const y = numberIn(columns.y)
    if (Number.isNaN(x) !== Number.isNaN(y)) throw badRow(line, 'found one coordinate but expected two')
    if (Number.isNaN(x)) this.#rowsWithoutGeometry++
    else this.#builder.points.add(x, y, this.#heightColumn < 0 ? Number.NaN : numberIn(this.#heightColumn))
    return !Number.isNaN(x)
  }

  #shape({ cells, line }: Row): Geometry | null {
    const cell = cells[(this.#layout.columns as { column: number }).column] ?? ''
    if (NO_VALUE.test(cell)) {
      this.#rowsWithoutGeometry++
      return null
    }
    try {
      return this.#parseShape(cell)
    } catch (error) {
      if (error instanceof SyntaxError) throw badRow(line, 'the GeoJSON in the cell is not valid JSON')
      if (!(error instanceof ZetlandError)) throw error
      throw new ZetlandError(error.code, `The table at line ${line}, within the cell: ${error.message}`, { line })
    }
  }

  #parseShape(cell: string): Geometry {
    const builder = this.#builder
    const { columns } = this.#layout
    const { from, as = 'line' } = this.#options
    if (columns.kind === 'polyline') {
      const precision = polylinePrecision(from) ?? columns.precision ?? 5
      return bareGeometry(builder, addPolylines(builder, unguardFormula(cell), precision), as)
    }
    if (cell[0] === '{') return readGeometry(JSON.parse(cell), 1, valueContext(builder, this.#options))
    const bytes = encodeText(cell)
    const isWkb = STARTS_AS_HEX_WKB.test(cell)
    const parser = isWkb ? new WkbParser(bytes, builder) : new WktParser(bytes, builder, this.#scanner)
    const geometry = parser.next()
    if (!parser.isAtEnd()) throw new ZetlandError('syntax-error', 'expected one geometry but found more text after it.')
    this.#scanner.flush()
    return geometry
  }
}
