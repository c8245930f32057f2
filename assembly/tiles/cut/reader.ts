// Reads from a cell the rings that come near a tile, without most of their points that do not.
import { record, Slice, slice } from '../../memory'
import { GROUP, GROUP_BYTES, HAS_BOX, RING, RING_BYTES, SPAN_POINTS, START_BYTES } from '../cell'
import { logarithmOf, POINT } from '../grid'
import { isMarker, View } from './view'

export const PRIORITIES = 512

@unmanaged
export class CellReader {
  at: usize
  end: usize
  view: View
  maxLevel: i32
  /** The latest ring's group, which is also what tells one group from the next. */
  group: usize
  turns: i32
  /** The latest ring's points, on the shapes' grid. */
  xs: Slice<i32>
  ys: Slice<i32>
  levels: Slice<u8>

  static of(cell: usize, length: i32, view: View, maxLevel: i32): CellReader {
    const reader = record<CellReader>()
    const capacity = load<i32>(cell)
    reader.at = cell + START_BYTES
    reader.end = cell + length
    reader.view = view
    reader.maxLevel = maxLevel
    reader.xs = slice<i32>(capacity)
    reader.ys = slice<i32>(capacity)
    reader.levels = slice<u8>(capacity)
    return reader
  }

  @inline
  get kind(): i32 {
    return <i32>load<u8>(this.group) - GROUP
  }

  @inline
  get key(): i32 {
    return load<i32>(this.group, 2)
  }

  /**
   * Thinning keeps the highest. It is a size divided by a random fraction, so large shapes stay, small ones are
   * sampled evenly, and each fares the same in every tile. Markers count one by one.
   */
  priorityOf(point: i32): i32 {
    const isPoint = this.kind === POINT
    let hash = <u64>this.key + 1 + (isPoint ? ((<u64>this.xs[point]) << 20) ^ ((<u64>this.ys[point]) << 34) : 0)
    for (let round = 0; round < 2; round++) hash = (hash ^ (hash >> 29)) * 0x9e3779b97f4a7c15
    const rarity = logarithmOf(<f32>4294967296 / (<f32>(hash >> 32) + 1))
    const size = <i32>load<u8>(this.group, 1) - this.view.markerSize
    return rarity + (isPoint ? 0 : min(PRIORITIES / 2 - 1, max(0, size)))
  }

  /** Gives its count of points, or 0 at the cell's end. */
  nextRing(): i32 {
    let at = this.at
    let count = 0
    while (count === 0 && at < this.end) {
      if (<i32>load<u8>(at) >= GROUP) {
        this.group = at
        at += GROUP_BYTES
      }
      const box = v128.load(at, 1)
      const spans = at + RING_BYTES
      this.turns = <i32>load<u8>(at) - RING
      at = spans + load<u32>(at, 17)
      const limits = this.view.limits[this.turns]
      if (!v128.any_true(i32x4.gt_s(box, limits))) count = this.readSpans(spans, at, box, limits)
    }
    this.at = at
    return count
  }

  /** Of a run of spans beyond one side of the tile, it gives only the first point and the last. */
  private readSpans(at: usize, end: usize, box: v128, limits: v128): i32 {
    const maxLevel = i8x16.splat(<i8>this.maxLevel)
    const isPath = !isMarker(this.kind)
    const xs = this.xs
    const ys = this.ys
    let count = 0
    for (let run = 0, runStart = 0; at < end; ) {
      const tag = <i32>load<u8>(at++)
      if (tag & HAS_BOX) {
        box = v128.load(at)
        at += 16
      }
      const length = (tag & (SPAN_POINTS - 1)) + 1
      const width = ((tag & (HAS_BOX - 1)) >> 4) + 1
      const levels = at
      at += length + length * width * 2
      let wanted = i8x16.bitmask(i8x16.le_u(v128.load(levels), maxLevel)) & ((1 << length) - 1)
      const sides = i32x4.bitmask(i32x4.gt_s(box, limits))
      if (wanted === 0 || (sides !== 0 && !isPath)) continue
      const isSameRun = (sides & run) !== 0
      run = isSameRun ? sides & run : sides
      if (sides !== 0) wanted = (1 << (31 - clz(wanted))) | (isSameRun ? 0 : wanted & -wanted)
      // The run's last point so far gives way, unless it is also its first.
      if (isSameRun && count > runStart + 1) count--
      if (!isSameRun) runStart = count
      const mask = -1 >>> (32 - width * 8)
      for (; wanted !== 0; wanted &= wanted - 1) {
        const point = levels + length + ctz(wanted) * width * 2
        xs[count] = i32x4.extract_lane(box, 0) + (load<i32>(point) & mask)
        ys[count] = i32x4.extract_lane(box, 1) + (load<i32>(point + width) & mask)
        this.levels[count++] = load<u8>(levels + ctz(wanted))
      }
    }
    return count
  }
}
