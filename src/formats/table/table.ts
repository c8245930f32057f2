// Makes features of a table's rows, wherever they came from.
import { unlessRefused } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { type Geometry, POINT } from '../../geometry/model.ts'
import { counted, quoteSome } from '../../wording.ts'
import { bareGeometry, settleAxes } from '../bare-points.ts'
import type { ReaderOptions } from '../format.ts'
import { HEIGHT_NAME } from '../point-details.ts'
import { Attributes } from './attributes.ts'
import { NO_VALUE, parseCoordinate, startsAsGeometry } from './cells.ts'
import { type DecimalMark, decimalMarkOf, numberIn, THREE_AFTER_MARK } from './decimals.ts'
import { headerOf, type Layout, rivalColumns, type ShapeColumn } from './layout.ts'
import { plainName, SRID_COLUMN, wordsOf } from './names.ts'
import { PathJoiner } from './paths.ts'
import { Positions } from './positions.ts'
import { badRow, type Row } from './rows.ts'
import { type ShapeSource, shapeIn } from './shapes.ts'

const POINT_BYTES = 16
const PLAIN_HEIGHT = /^(ele|elevation|alt|altitude)$/
const TOTAL_LABEL = /^((grand |sub)?totals?|sum):?$/i
/** A spreadsheet may show a sum rounded to two decimals. */
const SUM_TOLERANCE = 0.0051

export function readRows(rows: Iterable<Row>, layout: Layout, builder: ModelBuilder, options: ReaderOptions): void {
  const { firstLine, hasHeader, columns } = layout
  builder.scanning((scanner) => {
    let table: Table | undefined
    for (const row of rows) {
      if (row.line < firstLine) {
        builder.warn(`Skipped the text above line ${firstLine}, where the table starts.`)
        continue
      }
      // The layout was found from the start of the file alone, which may end inside this row.
      table ??= new Table({ ...layout, header: headerOf(row.cells, hasHeader, columns) }, { builder, options, scanner })
      table.add(row)
    }
    table?.finish()
  })
}

class Table {
  readonly #layout: Layout
  readonly #source: ShapeSource
  readonly #builder: ModelBuilder
  /** For a table of points. */
  readonly #positions?: Positions
  /** For a table of points that are to be joined. */
  readonly #paths?: PathJoiner
  readonly #attributes: Attributes
  readonly #heightColumn: number = -1
  readonly #sridColumn: number = -1
  /** The decimal mark, unless semicolons alone suggest it. The other mark groups the thousands of a height. */
  readonly #sureMark?: DecimalMark
  /** Whether rows' points make a geometry together, rather than a feature each. */
  readonly #joinsRows: boolean = false
  readonly #sums = [0, 0]
  #blankRows = 0
  #firstBlankLine = 0

  constructor(layout: Layout, source: ShapeSource) {
    const { builder, options } = source
    this.#layout = layout
    this.#source = source
    this.#builder = builder
    const { delimiter, header, sample, columns, hasHeader } = layout
    const used = 'column' in columns ? [columns.column] : [columns.y, columns.x]
    const coordinates = 'x' in columns ? sample.flatMap((cells) => used.map((column) => cells[column] ?? '')) : []
    const mark = decimalMarkOf(delimiter, sample, coordinates)
    if (mark === ',') builder.decimalMark = mark
    if (mark === '.' || coordinates.some((cell) => cell.includes(mark))) this.#sureMark = mark
    const isPath = options.as === 'line' || options.as === 'polygon'
    const isHeight = (name: string): boolean =>
      plainName(name) === 'z' || (isPath && (PLAIN_HEIGHT.test(plainName(name)) || HEIGHT_NAME.test(name)))
    if (columns.kind === 'geometry' || columns.kind === 'polyline') this.#sridColumn = header.indexOf(SRID_COLUMN)
    else {
      this.#positions = new Positions(layout, columns, options.axis, builder.warn)
      this.#heightColumn = header.findIndex((name, column) => !used.includes(column) && isHeight(name))
      if (/\b(ft|feet)$/.test(wordsOf(header[this.#heightColumn] ?? ''))) builder.warn('Kept the heights in feet.')
    }
    const spent = [...used, this.#heightColumn, this.#sridColumn]
    const others = [...header.keys()].filter((column) => !spent.includes(column))
    if (this.#positions && (isPath || options.groupBy !== undefined)) {
      const { otherColumns } = this.#positions
      const free = others.filter((column) => !otherColumns.includes(column))
      this.#paths = new PathJoiner(header, free, builder, options)
    }
    this.#joinsRows = !!this.#paths || (!!this.#positions && others.length === 0)

    const rivals = options.column === undefined ? rivalColumns(layout) : []
    if (rivals.length > 0) {
      const [chosen, passed] = [used, rivals].map((each) => quoteSome(each.map((at) => header[at] || at + 1)))
      builder.warn(
        `Read the geometry in column${used.length > 1 ? 's' : ''} ${chosen}, not ${passed}. column= chooses.`,
      )
    }
    // GDAL ends a lone column's header with a separator.
    const isAlone = !this.#positions && hasHeader && header.at(-1) === '' && !others.some((column) => header[column])
    this.#attributes = new Attributes(header, isAlone ? [] : others, builder.limits)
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
        if (this.#addPoint(row)) this.#paths?.add(row)
      } catch (error) {
        builder.skip('a row', error)
      }
    } else {
      this.#addFeature(row)
    }
  }

  finish(): void {
    const builder = this.#builder
    if (this.#blankRows > 0) {
      const place = `${this.#blankRows > 1 ? 'the first ' : ''}at line ${this.#firstBlankLine}`
      builder.warn(`Found no geometry in ${counted(this.#blankRows, 'row')}, ${place}.`)
    }
    if (this.#positions && !this.#positions.isOrdered) settleAxes(builder, this.#source.options.axis)
    if (this.#paths) this.#paths.finish()
    else if (this.#joinsRows)
      builder.addFeature({ geometry: bareGeometry(builder, [[0, builder.points.count]], 'points') })
    else if (this.#attributes.names.size > 0 || builder.features.length === 0) builder.container = 'collection'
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
    const geometry = builder.recordGeometry(() => (this.#positions ? this.#point(row) : this.#shape(row)))
    builder.addFeature(this.#attributes.featureOf(row, geometry))
    builder.limits.checkHeld(this.#attributes.bytes + builder.points.count * POINT_BYTES)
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
    const height = cell ? this.#heightIn(cell) : undefined
    if (cell && height === undefined && !NO_VALUE.test(cell))
      this.#builder.warn('Left out heights that are not numbers.')
    this.#builder.points.add(position[0], position[1], height)
    this.#sums[0] += position[0]
    this.#sums[1] += position[1]
    return true
  }

  #heightIn(cell: string): number | undefined {
    const mark = this.#sureMark
    // A coordinate's parser takes "1,234" for a decimal, and knows no spaces between thousands.
    const decimal = mark && THREE_AFTER_MARK.test(cell) ? undefined : parseCoordinate(cell)
    return decimal ?? (mark && numberIn(cell, mark, true))
  }

  #noteBlank({ line }: Row): null {
    if (this.#blankRows++ === 0) this.#firstBlankLine = line
    return null
  }

  #shapeCell({ cells }: Row): string {
    return cells[(this.#layout.columns as ShapeColumn).column] ?? ''
  }

  #shape(row: Row): Geometry | null {
    if (NO_VALUE.test(this.#shapeCell(row))) return this.#noteBlank(row)
    const srid = row.cells[this.#sridColumn] ?? ''
    if (/^\d{1,6}$/.test(srid)) this.#builder.setSrid(Number(srid))
    return shapeIn(row, this.#layout.columns as ShapeColumn, this.#source)
  }
}
