// Reads from a cell the rings that come near a tile, without most of their points that do not.
import { record, Slice, slice } from '../../memory'
import { isScatteredAlone, LONE, MAIN } from '../../simplify/levels/roles'
import { GROUP, GROUP_BYTES, HAS_BOX, POLYGON_RING_BYTES, RING, RING_BYTES, SPAN_POINTS, Start } from '../cell'
import { POLYGON } from '../grid'
import { Detail } from './detail'
import { FINE, isMarker, View } from './view'

@unmanaged
export class CellReader {
  start: Start
  at: usize
  end: usize
  view: View
  detail: Detail
  /** The latest ring, and its group, which is also what tells one group from the next. */
  ring: usize
  group: usize
  /** The latest ring's points, on the shapes' grid. A scattered ring may have none. */
  xs: Slice<i32>
  ys: Slice<i32>
  count: i32

  static of(cell: usize, length: i32, view: View, detail: Detail): CellReader {
    const reader = record<CellReader>()
    reader.start = changetype<Start>(cell)
    reader.end = cell + length
    reader.view = view
    reader.detail = detail
    reader.xs = slice<i32>(reader.start.longestRing)
    reader.ys = slice<i32>(reader.start.longestRing)
    return reader
  }

  /** Whether any scattered ring of the cell is too small to draw. */
  @inline
  get hasHidden(): bool {
    return min(this.detail.level, this.detail.thinnedLevel) < <i32>this.start.shownLevel
  }

  @inline
  get kind(): i32 {
    return <i32>load<u8>(this.group) - GROUP
  }

  @inline
  get key(): i32 {
    return load<i32>(this.group, 1)
  }

  @inline
  get turns(): i32 {
    return <i32>load<u8>(this.ring) - RING
  }

  @inline
  get box(): v128 {
    return v128.load(this.ring, 1)
  }

  /** Only a polygon's ring has these two. */
  @inline
  get roles(): i32 {
    return <i32>load<u8>(this.ring, RING_BYTES)
  }

  @inline
  get area(): f64 {
    return <f64>load<f32>(this.ring, RING_BYTES + 1)
  }

  @inline
  firstRing(): bool {
    this.at = changetype<usize>(this.start) + offsetof<Start>()
    return this.nextRing()
  }

  /** False at the cell's end. */
  nextRing(): bool {
    const allLimits = this.view.limits
    for (let at = this.at, end = this.end, group = this.group; at < end; ) {
      if (<i32>load<u8>(at) >= GROUP) {
        group = at
        at += GROUP_BYTES
      }
      const kind = <i32>load<u8>(group) - GROUP
      const ring = at
      const spans = ring + (kind === POLYGON ? POLYGON_RING_BYTES : RING_BYTES)
      at = spans + load<u32>(ring, 17)
      const box = v128.load(ring, 1)
      const limits = allLimits[<i32>load<u8>(ring) - RING]
      if (v128.any_true(i32x4.gt_s(box, limits)) || !this.detail.has(kind)) continue
      this.at = at
      this.group = group
      this.ring = ring
      this.count = this.readSpans(spans, at, box, limits)
      if (this.count > 0 || (kind === POLYGON && isScatteredAlone(this.roles))) return true
    }
    return false
  }

  /** Thinning would take the corners off a ring of a pixel or so, which are most of its area. */
  @inline
  private levelOfRing(): i32 {
    const detail = this.detail
    if (!(detail.thinnedKinds & (1 << this.kind))) return detail.level
    const side = (<f64>detail.block * (FINE / 8)) / this.view.scale
    const isSmall = this.kind === POLYGON && (this.roles & (LONE | MAIN)) === (LONE | MAIN) && this.area < side * side
    return isSmall ? detail.level : detail.thinnedLevel
  }

  /** Of a run of spans beyond one side of the tile, it gives only the first point and the last. */
  private readSpans(at: usize, end: usize, box: v128, limits: v128): i32 {
    const maxLevel = i8x16.splat(<i8>this.levelOfRing())
    const isPath = !isMarker(this.kind)
    let count = 0
    // The run's last span so far, which is read only when the run ends.
    let pending: usize = 0
    let pendingBox = box
    let pendingLane = 0
    for (let run = 0; at < end; ) {
      const tag = <i32>load<u8>(at)
      const hasBox = (tag & HAS_BOX) !== 0
      if (hasBox) box = v128.load(at, 1)
      const span = at
      const length = lengthOf(tag)
      const levels = at + (hasBox ? 17 : 1)
      at = levels + length + length * widthOf(tag) * 2
      let wanted = i8x16.bitmask(i8x16.le_u(v128.load(levels), maxLevel)) & ((1 << length) - 1)
      const sides = i32x4.bitmask(i32x4.gt_s(box, limits))
      if (wanted === 0 || (sides !== 0 && !isPath)) continue
      if ((sides & run) === 0) {
        if (pending !== 0) count = this.readPoints(pending, pendingBox, 1 << pendingLane, count)
        const now = sides === 0 ? wanted : wanted & -wanted
        count = this.readPoints(span, box, now, count)
        wanted ^= now
        run = sides
      }
      run &= sides
      pending = wanted === 0 ? 0 : span
      pendingBox = box
      pendingLane = 31 - clz(wanted)
    }
    return pending === 0 ? count : this.readPoints(pending, pendingBox, 1 << pendingLane, count)
  }

  /** `wanted` has a bit for each. Gives the ring's new count. */
  private readPoints(span: usize, box: v128, wanted: i32, count: i32): i32 {
    const tag = <i32>load<u8>(span)
    const width = widthOf(tag)
    const points = span + (tag & HAS_BOX ? 17 : 1) + lengthOf(tag)
    const mask = -1 >>> (32 - width * 8)
    const xs = this.xs
    const ys = this.ys
    for (; wanted !== 0; wanted &= wanted - 1) {
      const point = points + ctz(wanted) * width * 2
      xs[count] = i32x4.extract_lane(box, 0) + (load<i32>(point) & mask)
      ys[count++] = i32x4.extract_lane(box, 1) + (load<i32>(point + width) & mask)
    }
    return count
  }
}

/** @inline */
function lengthOf(tag: i32): i32 {
  return (tag & (SPAN_POINTS - 1)) + 1
}

/** @inline */
function widthOf(tag: i32): i32 {
  return ((tag & (HAS_BOX - 1)) >> 4) + 1
}
