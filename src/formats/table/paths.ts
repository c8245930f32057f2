// Joins a table's points into lines or rings. As in GTFS, columns may say which path each is of, and where in it.
import type { ModelBuilder } from '../../geometry/builder.ts'
import { IntList } from '../../geometry/int-list.ts'
import type { Span } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import { bareGeometry } from '../bare-points.ts'
import { plainName } from './names.ts'

const PATH_NAMES = ['shape', 'track', 'trip', 'route', 'line', 'path', 'polygon'].map(
  (noun) => new RegExp(`^${noun} ?f?id$`),
)
const SEQUENCE_NAME = /(^| )seq(uence)?( (no|num|number))?$|^((point|pt|path|vertex) )?order$/

export class PathJoiner {
  readonly #header: string[]
  readonly #maxPaths: number
  readonly #pathColumn: number
  readonly #sequenceColumn: number
  readonly #indexOfName = new Map<string, number>()
  /** For each point. */
  readonly #paths = new IntList()
  readonly #places = new IntList()
  #hasPlaces: boolean

  constructor(header: string[], maxPaths: number) {
    const names = header.map(plainName)
    const columns = PATH_NAMES.map((pattern) => names.findIndex((name) => pattern.test(name)))
    this.#header = header
    this.#maxPaths = maxPaths
    this.#pathColumn = columns.find((column) => column >= 0) ?? -1
    this.#sequenceColumn = names.findIndex((name) => SEQUENCE_NAME.test(name))
    this.#hasPlaces = this.#sequenceColumn >= 0
  }

  get columns(): number[] {
    return [this.#pathColumn, this.#sequenceColumn]
  }

  /** Call for each row that has added a point. */
  add(cells: string[]): void {
    const indexes = this.#indexOfName
    if (this.#pathColumn >= 0 && indexes.size <= this.#maxPaths) {
      const name = cells[this.#pathColumn] ?? ''
      if (!indexes.has(name)) indexes.set(name, indexes.size)
      this.#paths.push(indexes.get(name) as number)
    }
    if (!this.#hasPlaces) return
    const place = Number(cells[this.#sequenceColumn] || Number.NaN)
    this.#hasPlaces = place === (place | 0)
    this.#places.push(place)
  }

  finish(builder: ModelBuilder, as: 'line' | 'polygon'): void {
    const { count } = builder.points
    const { size } = this.#indexOfName
    const pathName = this.#header[this.#pathColumn]
    const isSplit = size > 0 && size < count && size <= this.#maxPaths
    if (size > 1 && !isSplit) builder.warn(`Ignored ${quote(pathName)}, which has too many values to name paths.`)
    const pathOf = (point: number): number => (isSplit ? this.#paths.values[point] : 0)
    const order = isSplit || this.#sequenceColumn >= 0 ? this.#sorted(builder, pathOf) : undefined
    if (order) builder.points.reorder(order)
    if (!order || !isSplit) {
      builder.addFeature({ geometry: bareGeometry(builder, [[0, count]], as) })
      return
    }
    let end = 0
    for (const [name, path] of this.#indexOfName) {
      const span: Span = [end, end]
      while (end < count && pathOf(order[end]) === path) span[1] = ++end
      builder.addFeature({ geometry: bareGeometry(builder, [span], as), id: name, properties: { [pathName]: name } })
    }
  }

  /** The points by path, and within each by sequence, if that gives every point a place of its own. */
  #sorted(builder: ModelBuilder, pathOf: (point: number) => number): Uint32Array {
    const places = this.#places.values
    const order = new Uint32Array(builder.points.count).map((_, point) => point)
    const sortBy = (compare: (a: number, b: number) => number): boolean => {
      const rises = (): boolean => order.every((point, at) => at === 0 || compare(order[at - 1], point) < 0)
      if (rises()) return true
      order.sort(compare)
      return rises()
    }
    if (this.#hasPlaces && sortBy((a, b) => pathOf(a) - pathOf(b) || places[a] - places[b])) return order
    if (this.#sequenceColumn >= 0) {
      const name = quote(this.#header[this.#sequenceColumn])
      builder.warn(`Kept the rows in their order, as ${name} does not give each a whole number of its own.`)
    }
    sortBy((a, b) => pathOf(a) - pathOf(b) || a - b)
    return order
  }
}
