// Values by number, so that a tile finds its repeats without hashing them, and copies each rather than encode it again.
import { PbfWriter } from 'pbf'
import { IntList } from '../geometry/int-list.ts'
import type { Attributes, Value } from './attributes.ts'
import type { Names } from './options.ts'
import { LENGTH_DELIMITED, writeText } from './text.ts'

/** Where a feature starts in a dictionary's `rows`. It is never 0. */
export type Row = number

/** A row starts with where it ends, and its id in two halves. */
export const ROW_START = 3
export const HALF_ID = 2 ** 30

// The numbers of a Value message's fields.
const VALUE = { string: 1, double: 3, unsigned: 5, signed: 6, boolean: 7 }
/** A text this long is not copied until a tile has room for it. */
const LONG_TEXT = 40

export class Dictionary {
  readonly names: Names
  readonly values: Value[] = []
  /** Value v is a message from `offsets[v]` to `offsets[v + 1]` of the buffer, unless it is a long text. */
  readonly encoded = new PbfWriter()
  readonly offsets = new IntList()
  /** After its start, a row has each of its fields with the number of its value. Arrays of their own would miss the cache. */
  readonly rows = new IntList()
  readonly #numbers = new Map<Value, number>()

  constructor(names: Names) {
    this.names = names
    this.offsets.push(0)
    this.rows.push(0)
  }

  rowOf(attributes: Attributes): Row {
    const { rows } = this
    const [row, id] = [rows.length, attributes[0] ?? -1]
    rows.push(0)
    rows.push(id % HALF_ID)
    rows.push(id / HALF_ID)
    for (let at = 1; at < attributes.length; at += 2) {
      const value = attributes[at + 1] as Value
      if (this.names[attributes[at] as number] === undefined) continue
      rows.push(attributes[at] as number)
      rows.push(this.#numbers.get(value) ?? this.#add(value))
    }
    rows.values[row] = rows.length
    return row
  }

  #add(value: Value): number {
    if (typeof value !== 'string' || value.length < LONG_TEXT) writeValue(value, this.encoded)
    this.offsets.push(this.encoded.pos)
    this.#numbers.set(value, this.values.length)
    return this.values.push(value) - 1
  }
}

export function writeValue(value: Value, pbf: PbfWriter): void {
  if (typeof value === 'string') {
    pbf.writeTag(VALUE.string, LENGTH_DELIMITED)
    writeText(pbf, value)
  } else if (typeof value === 'boolean') pbf.writeBooleanField(VALUE.boolean, value)
  // Zigzag coding doubles a number, and must stay exact.
  else if (!Number.isSafeInteger(value * 2) || value % 1 !== 0) pbf.writeDoubleField(VALUE.double, value)
  else if (value < 0) pbf.writeSVarintField(VALUE.signed, value)
  else pbf.writeVarintField(VALUE.unsigned, value)
}
