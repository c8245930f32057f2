// Makes a feature's id and properties of the cells that are not its geometry.
import type { Feature, Geometry, Properties } from '../../geometry/model.ts'
import type { Limits } from '../../limits.ts'
import { setMember } from '../json/cursor.ts'
import { unguardFormula } from './cells.ts'
import type { Row } from './rows.ts'

export class Attributes {
  /** By column, each different from the others. */
  readonly names = new Map<number, string>()
  readonly #idColumns: number[]
  readonly #limits: Limits
  #values = 0

  constructor(header: string[], columns: number[], limits: Limits, reserved: string[] = []) {
    const taken = new Set(reserved)
    for (const column of columns) {
      let name = unguardFormula(header[column]) || `column${column + 1}`
      while (taken.has(name)) name += `_${column + 1}`
      taken.add(name)
      this.names.set(column, name)
    }
    this.#idColumns = columns.filter((column) => /^id$/i.test(this.names.get(column) as string))
    this.#limits = limits
  }

  /** Without an `id`, a column of that name gives it. */
  featureOf({ cells, values }: Row, geometry: Geometry | null, id?: string): Feature {
    const properties: Properties = {}
    const feature: Feature = id === undefined ? { geometry, properties } : { geometry, id, properties }
    for (const [column, name] of this.names) {
      if (column >= cells.length) break
      const value = values ? values[column] : cells[column] ? unguardFormula(cells[column]) : undefined
      if (value === undefined) continue
      this.#limits.checkPropertyValues(++this.#values)
      const isId = feature.id === undefined && this.#idColumns.includes(column)
      if (isId && (typeof value === 'string' || typeof value === 'number')) feature.id = value
      else setMember(properties, name, value)
    }
    return feature
  }
}
