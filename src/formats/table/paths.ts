// Joins a table's points into features. Columns may say which feature each is of, which ring or part, and where in it.
import { discard } from '../../buffers.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { type Geometry, kindOf, LINE, leavesOf, type Span } from '../../geometry/model.ts'
import { quote, quoteSome } from '../../wording.ts'
import { bareGeometry } from '../bare-points.ts'
import type { ReadOptions } from '../format.ts'
import { dropLostFixes } from '../lost-fixes.ts'
import { TIME_NAME } from '../point-details.ts'
import { parseTime } from '../point-times.ts'
import { Attributes, ownText, weightOf } from './attributes.ts'
import { NO_VALUE, unguardFormula } from './cells.ts'
import { LikelyGroup } from './likely-group.ts'
import { columnNamed, plainName } from './names.ts'
import { type Compare, Labels, Order } from './order.ts'
import { closedRings } from './rings.ts'
import type { Row } from './rows.ts'

/** As in GTFS. */
const PATH_NAMES = ['shape', 'track', 'trip', 'route', 'line', 'path', 'polygon'].map(
  (noun) => new RegExp(`^${noun} ?f?id$`),
)
const PART_NAME = /^(vertex )?(ring|part|part ring)( ?(id|no|num|number|index))?$/
const SEQUENCE_NAME = /(^| )seq(uence)?( (no|num|number))?$|^((point|pt|path|vertex) )?order$/

const BYTES = { point: 16, sorting: 16, group: 300 }

export class PathJoiner {
  readonly #header: string[]
  readonly #builder: ModelBuilder
  readonly #options: ReadOptions
  /** A column that there is not is -1. */
  readonly #groupColumn: number
  readonly #orderColumn: number
  readonly #timeColumn: number
  readonly #partColumns: number[]
  /** Those that neither make the geometry nor arrange it. */
  readonly #otherColumns: number[]
  readonly #groups = new Labels()
  readonly #parts = new Labels()
  readonly #order: Order
  readonly #likelyGroup?: LikelyGroup
  /** With `groupBy`, each group's first row, less the cells that differ in its other rows. */
  readonly #constants: Row[] = []
  readonly #varying = new Set<number>()
  #heldCells = 0
  #heldBytes = 0
  #badTime?: string

  /** `free` are the columns that positions are not made from. */
  constructor(header: string[], free: number[], builder: ModelBuilder, options: ReadOptions) {
    this.#header = header
    this.#builder = builder
    this.#options = options
    const { as, groupBy, orderBy } = options
    const isPath = as === 'line' || as === 'polygon'
    const named = (pattern: RegExp): number[] =>
      isPath ? free.filter((column) => pattern.test(plainName(header[column]))) : []
    const pathColumn = PATH_NAMES.flatMap(named)[0] ?? -1
    this.#groupColumn = groupBy === undefined ? pathColumn : columnNamed(header, groupBy, 'groupBy')
    this.#orderColumn =
      orderBy === undefined ? (named(SEQUENCE_NAME)[0] ?? -1) : columnNamed(header, orderBy, 'orderBy')
    const arranging = [this.#groupColumn, this.#orderColumn]
    this.#partColumns = named(PART_NAME).filter((column) => !arranging.includes(column))
    this.#timeColumn = free.find((column) => as === 'line' && TIME_NAME.test(header[column])) ?? -1
    this.#otherColumns = free.filter((column) => !arranging.includes(column) && !this.#partColumns.includes(column))
    this.#order = new Order(builder.decimalMark ?? '.', builder.limits)
    if (groupBy === undefined) this.#likelyGroup = new LikelyGroup(this.#otherColumns)
  }

  /** Call for each row that has added a point. */
  add(row: Row): void {
    const { cells, values } = row
    const { points, limits } = this.#builder
    const { groupBy, orderBy } = this.#options
    const hasRoom = (labels: Labels): boolean => labels.indexOfName.size <= limits.records
    const name = unguardFormula(cells[this.#groupColumn] ?? '')
    if (groupBy !== undefined) this.#keepConstants(this.#groups.add(name), row)
    else if (this.#groupColumn >= 0 && hasRoom(this.#groups)) this.#groups.add(name)
    if (this.#partColumns.length > 0 && hasRoom(this.#parts))
      this.#parts.add(this.#partColumns.map((column) => cells[column]).join(' '))
    if (this.#orderColumn >= 0 && (orderBy !== undefined || this.#order.isWhole))
      this.#order.add((values ?? cells)[this.#orderColumn])
    this.#likelyGroup?.add(cells)
    const timeCell = cells[this.#timeColumn]
    if (!timeCell) return
    const time = parseTime(timeCell)
    points.setMeasure(points.count - 1, time)
    if (Number.isNaN(time) && !NO_VALUE.test(timeCell)) this.#badTime ??= timeCell
  }

  finish(): void {
    const builder = this.#builder
    const { groupBy } = this.#options
    const { count } = builder.points
    this.#checkHeld(0)
    const isGrouped = groupBy !== undefined || this.#splits(this.#groups, [this.#groupColumn])
    const groupOf = (point: number): number => (isGrouped ? this.#groups.rows.values[point] : 0)
    const byPart = this.#splits(this.#parts, this.#partColumns) ? this.#parts.byName() : () => 0
    const byPath: Compare = (a, b) => groupOf(a) - groupOf(b) || byPart(a, b)
    const order = this.#sorted(byPath)
    this.#order.discard()
    builder.points.reorder(order)

    const kept = [this.#groupColumn, ...(groupBy === undefined ? [] : this.#otherColumns)].sort((a, b) => a - b)
    const attributes = new Attributes(this.#header, isGrouped ? kept : [], builder.limits)
    let end = 0
    for (const [name, group] of isGrouped ? this.#groups.indexOfName : new Map([['', 0]])) {
      const paths: Span[] = []
      for (; end < count && groupOf(order[end]) === group; end++) {
        if (end === 0 || byPath(order[end - 1], order[end]) !== 0) paths.push([end, end])
        paths[paths.length - 1][1]++
      }
      const geometry = this.#geometryOf(paths)
      if (!isGrouped) builder.addFeature({ geometry })
      else if (groupBy !== undefined) builder.addFeature(attributes.featureOf(this.#constants[group], geometry, name))
      else builder.addFeature({ geometry, id: name, properties: { [this.#header[this.#groupColumn]]: name } })
    }
    for (const list of [order, this.#groups.rows.values, this.#parts.rows.values]) discard(list)
    if (groupBy !== undefined) builder.container = 'collection'
    builder.isArranged = true
    this.#warnOfLosses(isGrouped)
  }

  #keepConstants(group: number, row: Row): void {
    const first = this.#constants[group]
    if (!first) {
      this.#builder.limits.checkFeatures(this.#constants.push(row))
      this.#heldCells += row.cells.length
      this.#builder.limits.checkPropertyValues(this.#heldCells)
      this.#checkHeld(0)
      row.cells = row.cells.map(ownText)
      for (const cell of row.cells) this.#heldBytes += weightOf(cell)
      return
    }
    for (const column of this.#otherColumns) {
      if ((first.cells[column] ?? '') === (row.cells[column] ?? '')) continue
      this.#varying.add(column)
      if (column < first.cells.length) first.cells[column] = ''
      if (first.values) first.values[column] = undefined
    }
  }

  /** `more` is for each point, in bytes. */
  #checkHeld(more: number): void {
    const { points, limits } = this.#builder
    const lists = [this.#groupColumn, this.#partColumns[0], this.#orderColumn, this.#orderColumn].filter(
      (at) => at >= 0,
    )
    const perPoint = BYTES.point + (points.z ? 8 : 0) + (points.m ? 8 : 0) + lists.length * 4 + more
    limits.checkHeld(points.count * perPoint + this.#groups.indexOfName.size * BYTES.group + this.#heldBytes)
  }

  /** Whether columns that were taken by their names alone do divide the rows into paths. */
  #splits({ indexOfName: { size } }: Labels, columns: number[]): boolean {
    const { points, limits, warn } = this.#builder
    const splits = size > 0 && size < points.count && size <= limits.records
    if (size > 1 && !splits) warn(`Ignored ${this.#quoted(columns)}, which has too many values to name paths.`)
    return splits
  }

  /** The points by path, and within each by `orderBy`, or by a sequence that gives every point a place of its own. */
  #sorted(byPath: Compare): Uint32Array {
    const { points, warn } = this.#builder
    const order = new Uint32Array(points.count).map((_, point) => point)
    const rises = (compare: Compare): boolean => order.every((point, at) => !at || compare(order[at - 1], point) < 0)
    const sortBy = (compare: Compare): boolean => {
      if (rises(compare)) return true
      this.#checkHeld(BYTES.sorting)
      order.sort((a, b) => compare(a, b) || a - b)
      return rises(compare)
    }
    const name = this.#header[this.#orderColumn]
    const isGiven = this.#options.orderBy !== undefined
    if (name !== undefined && (isGiven || this.#order.isWhole)) {
      const byPlace = this.#order.comparer(name, warn)
      if (sortBy((a, b) => byPath(a, b) || byPlace(a, b))) return order
    }
    if (isGiven) {
      const advice = 'If they are of different things, name those with groupBy, or a column called ring or part.'
      warn(`Some rows have the same ${quote(name)}, and kept their order. ${advice}`)
      return order
    }
    if (name) warn(`Kept the rows in their order, as ${quote(name)} does not give each a whole number of its own.`)
    sortBy((a, b) => byPath(a, b) || a - b)
    return order
  }

  #geometryOf(paths: Span[]): Geometry {
    const builder = this.#builder
    const { as = 'points' } = this.#options
    if (as === 'points') return bareGeometry(builder, paths, as)
    if (as === 'polygon') {
      const rings = paths.flatMap((path) => closedRings(builder.points, path))
      return bareGeometry(builder, rings, as)
    }
    const lines = paths.map((path) => dropLostFixes(builder, path))
    const geometry = bareGeometry(builder, lines, as)
    const { m } = builder.points
    const isTimed = lines.some(([start, end]) => m?.subarray(start, end).some((time) => !Number.isNaN(time)))
    for (const leaf of isTimed ? leavesOf(geometry) : []) {
      // Only a line has a place for times. In a lone point they would pass for measures.
      if (kindOf(leaf.type) === LINE) leaf.hasTimes = true
    }
    for (const [start, end] of lines) if (end - start === 1 && m) m[start] = Number.NaN
    return geometry
  }

  #warnOfLosses(isGrouped: boolean): void {
    const { points, warn } = this.#builder
    const header = this.#header
    const isGiven = this.#options.groupBy !== undefined
    const isLost = (column: number): boolean =>
      !!header[column] && !(points.m && column === this.#timeColumn) && (!isGiven || this.#varying.has(column))
    const lost = this.#otherColumns.filter(isLost)
    if (points.m && this.#badTime) warn(`Left out times such as ${quote(this.#badTime)}, which are not ISO 8601.`)
    if (isGiven) this.#groups.warnOfStrays(header[this.#groupColumn], warn)
    if (lost.length === 0) return
    const likely = isGrouped ? undefined : header[this.#likelyGroup?.find(header) ?? -1]
    const option = likely && (/^\w{1,40}$/.test(likely) ? likely : quote(likely))
    const advice = option ? ` They look like several things. For a feature each, pass groupBy=${option}.` : ''
    warn(
      isGiven
        ? `Left out what differs between the rows of a feature: ${this.#quoted(lost)}.`
        : `The rows were joined, without ${this.#quoted(lost)}.${advice}`,
    )
  }

  #quoted(columns: number[]): string {
    return quoteSome(columns.map((column) => this.#header[column]))
  }
}
