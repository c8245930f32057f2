// A cell is a selection as bytes, which is all that cutting a tile needs. Each entry starts with one byte:
//
//     0 to 31          a point of that level, then its steps east and south as zigzag varints
//     RING + turns     a ring starts
//     GROUP + kind     a group starts; then its size as a byte, and its key as a varint
import { unzigzag, zigzag } from '../codec/grid'
import { allocate, record, release, setResult } from '../memory'
import { LABEL } from './grid'
import { groupOf, Selection, turnsOf } from './prepare/selection'
import { Shapes } from './prepare/shapes'

export const RING = 64
export const GROUP = 128
export const END = 256
/** A point with two five-byte steps, after the start of a group and of a ring. */
const MAX_POINT_BYTES = 19
/** Room is made for this many points at a time. */
const BATCH_POINTS = 4096

/** @inline */
export function writeVarint(at: usize, value: u32): usize {
  for (; value > 127; value >>= 7) store<u8>(at++, value | 128)
  store<u8>(at, value)
  return at + 1
}

/** The points up to `maxLevel`. Gives the address, and the length as result 0. */
export function writeCell(shapes: Shapes, selection: Selection, maxLevel: i32): usize {
  const start = allocate(0)
  let at = start
  let x = 0
  let y = 0
  for (let entry = 0, header = 0, isRingOpen = false, openGroup = -1; entry < selection.length; entry++) {
    if (entry % BATCH_POINTS === 0) {
      release(start)
      allocate(at - start + BATCH_POINTS * MAX_POINT_BYTES)
    }
    const point = selection.entries[entry]
    if (point < 0) {
      header = point
      isRingOpen = false
      continue
    }
    const group = shapes.groups[groupOf(header)]
    const isLabel = group.kind === LABEL
    const level = isLabel ? 0 : <i32>shapes.levels[point]
    if (level > maxLevel) continue
    if (openGroup !== groupOf(header)) {
      openGroup = groupOf(header)
      store<u8>(at++, GROUP + group.kind)
      store<u8>(at++, shapes.sizes[openGroup])
      at = writeVarint(at, group.key)
    }
    if (!isRingOpen) store<u8>(at++, RING + turnsOf(header))
    isRingOpen = true
    const nextX = isLabel ? shapes.labelXs[point] : shapes.source.xs[point]
    const nextY = isLabel ? shapes.labelYs[point] : shapes.source.ys[point]
    store<u8>(at++, level)
    at = writeVarint(writeVarint(at, <u32>zigzag(nextX - x)), <u32>zigzag(nextY - y))
    x = nextX
    y = nextY
  }
  setResult(0, <i32>(at - start))
  return start
}

@unmanaged
export class CellReader {
  at: usize
  end: usize
  /** Of the latest point, ring and group. */
  x: i32
  y: i32
  turns: i32
  kind: i32
  size: i32
  key: i32

  static of(cell: usize, length: i32): CellReader {
    const reader = record<CellReader>()
    reader.at = cell
    reader.end = cell + length
    return reader
  }

  /** Reads up to a point within `maxLevel`, and gives its level; or else RING, GROUP or END. */
  @inline
  next(maxLevel: i32): i32 {
    let entry = END
    while (entry === END && this.at < this.end) {
      entry = <i32>load<u8>(this.at++)
      if (entry < RING) {
        this.x += <i32>unzigzag(this.varint())
        this.y += <i32>unzigzag(this.varint())
        if (entry > maxLevel) entry = END
      } else if (entry < GROUP) {
        this.turns = entry - RING
        entry = RING
      } else {
        this.kind = entry - GROUP
        this.size = load<u8>(this.at++)
        this.key = this.varint()
        entry = GROUP
      }
    }
    return entry
  }

  @inline
  private varint(): u32 {
    let at = this.at
    let value: u32 = 0
    for (let shift: u32 = 0, byte: u32 = 128; byte > 127; shift += 7) {
      byte = load<u8>(at++)
      value |= (byte & 127) << shift
    }
    this.at = at
    return value
  }
}
