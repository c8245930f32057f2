// Values by number, so that a tile finds its repeats without hashing them, and copies each rather than encode it again.
import { PbfWriter } from 'pbf'
import { IntList } from '../geometry/int-list.ts'
import type { Attributes, Value } from './attributes.ts'
import type { Names } from './options.ts'
import { LENGTH_DELIMITED, writeText } from './text.ts'

/** A feature's id or else -1, and then each of its fields with the number of its value. */
export type Row = number[]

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
  readonly #numbers = new Map<Value, number>()

  constructor(names: Names) {
    this.names = names
    this.offsets.push(0)
  }

  rowOf(attributes: Attributes): Row {
    const row = [attributes[0] ?? -1]
    for (let at = 1; at < attributes.length; at += 2) {
      const value = attributes[at + 1] as Value
      if (this.names[attributes[at] as number] === undefined) continue
      row.push(attributes[at] as number, this.#numbers.get(value) ?? this.#add(value))
    }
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
