// A hash table that never grows. Once it is full, all new keys share one value.
import { filledSlice, record, Slice } from '../../memory'

export const NONE = -1
/** Set in a square's value once something of that kind is known to show there. */
export const IS_INKED = 1 << 30
const KIND_SHIFT: i64 = 60

/**
 * A crowd keeps all that it learns in one table, by kind.
 * @inline
 */
export function keyOfKind(kind: i32, value: i64): i64 {
  return ((<i64>kind) << KIND_SHIFT) | (value & ((1 << KIND_SHIFT) - 1))
}

@unmanaged
export class Table {
  keys: Slice<i64>
  values: Slice<i32>
  bits: i32
  room: i32

  static withRoom(room: i32): Table {
    const table = record<Table>()
    table.bits = 32 - clz(room + room / 3)
    table.keys = filledSlice<i64>(1 << table.bits, 255)
    table.values = filledSlice<i32>((1 << table.bits) + 1, 255)
    table.room = room
    return table
  }

  @inline
  get isFull(): bool {
    return this.room === 0
  }

  /** Where a key's value is, which starts as NONE. A key must not be negative. */
  slotOf(key: i64): i32 {
    const slot = this.find(key)
    if (this.keys[slot] === key) return slot
    if (this.isFull) return 1 << this.bits
    this.room--
    this.keys[slot] = key
    return slot
  }

  @inline
  has(key: i64): bool {
    return this.keys[this.find(key)] === key
  }

  /** True only the first time that it is asked about a key. */
  claim(key: i64): bool {
    const slot = this.slotOf(key)
    const isFree = this.values[slot] === NONE
    this.values[slot] = 0
    return isFree
  }

  @inline
  private find(key: i64): i32 {
    const mask = (1 << this.bits) - 1
    let slot = <i32>((<u64>key * 0x9e3779b97f4a7c15) >> (64 - this.bits))
    while (this.keys[slot] >= 0 && this.keys[slot] !== key) slot = (slot + 1) & mask
    return slot
  }
}

/** @inline */
export function mixed(hash: u64, value: i32): u64 {
  const product = (hash + <u32>value + 1) * 0x9e3779b97f4a7c15
  return product ^ (product >> 29)
}
