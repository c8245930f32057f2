// Makes a feature's id and properties of the cells that are not its geometry.
import { detached } from '../../buffers.ts'
import type { Feature, Geometry, Properties } from '../../geometry/model.ts'
import type { Limits } from '../../limits.ts'
import { checkWideMembers, packed, setMember, WIDE_OBJECT } from '../json/cursor.ts'
import { SHORT_TEXT } from '../text/encoding.ts'
import { unguardFormula } from './cells.ts'
import type { Row } from './rows.ts'

const BYTES = { feature: 120, slot: 4, string: 14 }
/** A longer cell is a string of its own already. */
const LONG_CELL = 64 * 1024

export class Attributes {
  /** By column, each different from the others. */
  readonly names = new Map<number, string>()
  /** About how much memory the features so far take. */
  bytes = 0
  readonly #idColumns: number[]
  readonly #limits: Limits
  #values = 0
  #wideValues = 0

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
    let count = 0
    for (const [column, name] of this.names) {
      if (column >= cells.length) break
      const value = values ? values[column] : cells[column] ? ownText(unguardFormula(cells[column])) : undefined
      if (value === undefined) continue
      this.#limits.checkPropertyValues(++this.#values)
      this.bytes += weightOf(cells[column])
      if (++count > WIDE_OBJECT) checkWideMembers(++this.#wideValues, this.#limits)
      const isId = feature.id === undefined && this.#idColumns.includes(column)
      if (isId && (typeof value === 'string' || typeof value === 'number')) feature.id = value
      else setMember(properties, name, value)
    }
    this.bytes += BYTES.feature
    feature.properties = packed(properties, count)
    return feature
  }
}

/** A cell is a view on a chunk of the file, all of which it would keep alive. */
export function ownText(text: string): string {
  return text.length > SHORT_TEXT && text.length < LONG_CELL ? detached(text) : text
}

/** In bytes. A short or a long cell takes two for each character if any character near it does. */
export function weightOf(cell: string): number {
  const { length } = cell
  const isNarrow = length > SHORT_TEXT && length < LONG_CELL && !/[\u0100-\uffff]/.test(cell)
  return BYTES.slot + (length > 1 ? BYTES.string + length * (isNarrow ? 1 : 2) : 0)
}
