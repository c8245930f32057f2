// A cell is a selection as bytes, which is all that cutting a tile needs. Its boxes let a tile pass over most of it.
//
//     start    a `Start`
//     group    GROUP + kind | key: u32
//     ring     RING + turns | box | the length of its spans: u32 | for a polygon, its roles: u8 and area: f32
//     span     HAS_BOX + (width - 1) * 16 + count - 1 | box | each point's level: u8 | each point's x and y
//
// A box is as `boxOf` gives it. Coordinates count from its corner, in `width` bytes. An only span uses its ring's box.
// A ring that shares no point has the box of all its points, whichever of them the cell has.
import { allocate, record, release, Slice, setResult, slice } from '../memory'
import { LONE } from '../simplify/levels/roles'
import { boxOf } from '../spatial/segments'
import { LABEL, POLYGON } from './grid'
import { HEADER_INTS, headerAt } from './prepare/cull'
import { isScattered, Selection } from './prepare/selection'
import { Shapes } from './prepare/shapes'

export const HAS_BOX = 64
export const RING = 128
export const GROUP = 192
export const GROUP_BYTES = 5
export const RING_BYTES = 21
export const POLYGON_RING_BYTES = 26
export const SPAN_POINTS = 16
const MAX_SPAN_BYTES = 17 + SPAN_POINTS * 9
const SPARE_BYTES = 16384

@unmanaged
export class Start {
  /** The most points in one ring. */
  longestRing: i32
  groups: i32
  hasPolygons: bool
  /** The level from which its scattered rings are all drawn, and their count. */
  shownLevel: u8
  scatteredRings: i32
}

/** The points that are waiting to be written. */
@unmanaged
class Span {
  xs: Slice<i32>
  ys: Slice<i32>
  levels: Slice<u8>
}

/** The points up to `maxLevel`. Gives the address, and the length as result 0. */
export function writeCell(shapes: Shapes, selection: Selection, maxLevel: i32): usize {
  const span = record<Span>()
  span.xs = slice<i32>(SPAN_POINTS)
  span.ys = slice<i32>(SPAN_POINTS)
  span.levels = slice<u8>(SPAN_POINTS)
  const totals = record<Start>()
  const start = changetype<usize>(totals)
  let at = start + offsetof<Start>()
  let room = start
  for (let entry = 0, openGroup = -1; entry < selection.length; ) {
    const header = headerAt(selection.entries, entry)
    const end = entry + HEADER_INTS + header.count
    const group = shapes.groups[header.group]
    const isLabel = group.kind === LABEL
    const isPolygon = group.kind === POLYGON
    const groupStart = at
    const ring = at + (openGroup === header.group ? 0 : GROUP_BYTES)
    const spans = ring + (isPolygon ? POLYGON_RING_BYTES : RING_BYTES)
    const xs = isLabel ? shapes.labelXs : shapes.source.xs
    const ys = isLabel ? shapes.labelYs : shapes.source.ys
    let box = isPolygon && shapes.roles[header.ring] & LONE ? shapes.boxes[header.ring] : i32x4.splat(i32.MAX_VALUE)
    let total = 0
    at = spans
    for (entry += HEADER_INTS; entry < end; ) {
      if (at + MAX_SPAN_BYTES > room) {
        room = at + MAX_SPAN_BYTES + SPARE_BYTES
        release(start)
        allocate(room - start)
      }
      let count = 0
      for (; entry < end && count < SPAN_POINTS; entry++) {
        const point = selection.entries[entry]
        const level = isLabel ? 0 : <i32>shapes.levels[point]
        span.xs[count] = xs[point]
        span.ys[count] = ys[point]
        span.levels[count] = <u8>level
        count += i32(level <= maxLevel)
      }
      if (count === 0) break
      const own = boxOf(span.xs, span.ys, 0, count - 1)
      const hasBox = entry < end || total > 0
      box = i32x4.min_s(box, own)
      at = writeSpan(at, span, count, hasBox ? own : box, hasBox)
      total += count
    }
    if (total === 0 && !isScattered(shapes, header)) {
      at = groupStart
      continue
    }
    totals.longestRing = max(totals.longestRing, total)
    totals.hasPolygons = totals.hasPolygons || isPolygon
    if (isScattered(shapes, header)) {
      totals.scatteredRings++
      totals.shownLevel = max(totals.shownLevel, shapes.levels[shapes.source.ringOffsets[header.ring]])
    }
    openGroup = header.group
    if (ring > groupStart) {
      totals.groups++
      store<u8>(groupStart, GROUP + group.kind)
      store<u32>(groupStart, group.key, 1)
    }
    store<u8>(ring, RING + header.turns)
    v128.store(ring, box, 1)
    store<u32>(ring, at - spans, 17)
    if (!isPolygon) continue
    store<u8>(ring, shapes.roles[header.ring], RING_BYTES)
    store<f32>(ring, shapes.areas[header.ring], RING_BYTES + 1)
  }
  setResult(0, <i32>(at - start))
  return start
}

function writeSpan(at: usize, span: Span, count: i32, box: v128, hasBox: bool): usize {
  const west = i32x4.extract_lane(box, 0)
  const north = i32x4.extract_lane(box, 1)
  const width = 4 - (clz((-i32x4.extract_lane(box, 2) - west) | (-i32x4.extract_lane(box, 3) - north) | 1) >> 3)
  store<u8>(at++, (hasBox ? HAS_BOX : 0) + (width - 1) * SPAN_POINTS + count - 1)
  v128.store(at, box)
  if (hasBox) at += 16
  v128.store(at, v128.load(changetype<usize>(span.levels)))
  at += count
  for (let point = 0; point < count; point++, at += width * 2) {
    store<i32>(at, span.xs[point] - west)
    store<i32>(at + width, span.ys[point] - north)
  }
  return at
}
