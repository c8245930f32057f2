// Polygons that are too small to draw. Those in one block of pixels become one rectangle of their whole area, and what
// that loses by rounding is carried on to the next. It goes to one of their features, by a lot weighted by area.
import { Records, record, records, Slice, slice } from '../../memory'
import { MAIN } from '../../simplify/levels/roles'
import { keyOf, sortKeys } from '../../spatial/sort'
import { CellReader } from '../cut/reader'
import { FINE, LOW } from '../cut/view'
import { SIDE } from '../grid'
import { Lattice } from './lattice'
import { mixed, NONE, Table } from './table'

/** No more would fit in a tile. */
const MAX_CLUMPS = 90000
/** A ring that is too small to draw is not much over two blocks wide. */
const BLOCKS_PER_RING = 16

/** In pixels, from the middle of the buffer's first. */
@unmanaged
export class Clump {
  west: f32
  north: f32
  east: f32
  south: f32
  area: f32
  /** Its group's address. */
  owner: usize
  /** Whether it stands for a feature's largest part, and so must show. */
  hasMain: i32
}

@unmanaged
export class Clumps {
  blocks: Lattice
  table: Table
  all: Records<Clump>
  count: i32
  /** Their indices by owner, and how many of those have been taken. */
  order: Slice<i64>
  taken: i32
  carried: f32

  static over(blocks: Lattice, rings: i32): Clumps {
    const clumps = record<Clumps>()
    const across = SIDE / blocks.side + 2
    const room = min(MAX_CLUMPS, min(across * across, min(rings, MAX_CLUMPS) * BLOCKS_PER_RING) + 1)
    clumps.blocks = blocks
    clumps.table = Table.withRoom(room)
    clumps.all = records<Clump>(room)
    return clumps
  }

  /** Spreads the latest ring's area over its box. */
  add(reader: CellReader): void {
    const view = reader.view
    const blocks = this.blocks
    const box = reader.box
    const scale = view.scale / FINE
    const west = (view.originOf(reader.turns) - LOW) / FINE + scale * i32x4.extract_lane(box, 0)
    const north = (view.originY - LOW) / FINE + scale * i32x4.extract_lane(box, 1)
    const east = west + scale * max(1, -i32x4.extract_lane(box, 2) - i32x4.extract_lane(box, 0))
    const south = north + scale * max(1, -i32x4.extract_lane(box, 3) - i32x4.extract_lane(box, 1))
    const density = (reader.area * scale * scale) / ((east - west) * (south - north))
    for (let y = max(north, 0), bottom = y; y < min(south, SIDE); y = bottom) {
      const row = (<i32>y + blocks.top) / blocks.side
      bottom = min(min(south, SIDE), <f64>((row + 1) * blocks.side - blocks.top))
      for (let x = max(west, 0), right = x; x < min(east, SIDE); x = right) {
        const column = (<i32>x + blocks.left) / blocks.side
        right = min(min(east, SIDE), <f64>((column + 1) * blocks.side - blocks.left))
        const slot = this.table.slotOf((column << 16) | row)
        if (this.table.isFull) return
        if (this.table.values[slot] === NONE) this.table.values[slot] = this.start()
        const clump = this.all[this.table.values[slot]]
        const area = <f32>((right - x) * (bottom - y) * density)
        clump.west = min(clump.west, <f32>x)
        clump.north = min(clump.north, <f32>y)
        clump.east = max(clump.east, <f32>right)
        clump.south = max(clump.south, <f32>bottom)
        clump.area += area
        clump.hasMain |= reader.roles & MAIN
        const lot = mixed(mixed(<u64>reader.key, i32x4.extract_lane(box, 0)), i32x4.extract_lane(box, 1))
        if (<f32>(lot >> 40) * (clump.area / <f32>(1 << 24)) <= area) clump.owner = reader.group
      }
    }
  }

  /** Call it once they are all added. */
  sort(): void {
    this.order = slice<i64>(this.count)
    for (let index = 0; index < this.count; index++) this.order[index] = keyOf(<i32>this.all[index].owner, index)
    sortKeys(this.order, this.count)
  }

  /** The next rectangle of this group, in whole pixels, or null. Groups must ask in their order. */
  take(group: usize): Clump | null {
    while (this.taken < this.count && <usize>(this.order[this.taken] >> 32) === group) {
      const clump = this.all[<i32>this.order[this.taken++]]
      if (this.shrink(clump)) return clump
    }
    return null
  }

  private start(): i32 {
    const clump = this.all[this.count]
    clump.west = clump.north = <f32>SIDE
    clump.east = clump.south = clump.area = 0
    clump.hasMain = 0
    return this.count++
  }

  /** From its box to its area. False if that comes to nothing. */
  private shrink(clump: Clump): bool {
    const boxWidth = clump.east - clump.west
    const boxHeight = clump.south - clump.north
    // Polygons that lie on one another cover no more than their box.
    const due = min(clump.area, boxWidth * boxHeight) + this.carried
    const left = floor(clump.west)
    const top = floor(clump.north)
    const mostWidth = max<f32>(1, ceil(clump.east) - left)
    const mostHeight = max<f32>(1, ceil(clump.south) - top)
    const wanted = max(due, <f32>(clump.hasMain !== 0))
    const width = between(
      1,
      nearest(sqrt((max<f32>(0, wanted) * mostWidth) / mostHeight)),
      min(mostWidth, nearest(wanted)),
    )
    const height = min(nearest(wanted / width), mostHeight)
    // Showing a feature that has next to no area is no debt.
    this.carried = between(-width, due - width * height, mostWidth * mostHeight)
    clump.west = between(left, nearest(clump.west + (boxWidth - width) / 2), left + mostWidth - width)
    clump.north = between(top, nearest(clump.north + (boxHeight - height) / 2), top + mostHeight - height)
    clump.east = clump.west + width
    clump.south = clump.north + height
    return height > 0 && max(clump.east, clump.south) <= <f32>SIDE
  }
}

/** @inline */
function between(least: f32, value: f32, most: f32): f32 {
  return max(least, min(most, value))
}
