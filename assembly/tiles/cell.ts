// A cell is a selection as bytes, which is all that cutting a tile needs. Its boxes let a tile pass over most of it.
//
//     start    the most points in one ring: u32 | whether any ring is scattered and alone: u8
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
import { groupOf, isScattered, turnsOf } from './prepare/cull'
import { Selection } from './prepare/selection'
import { Group, Shapes } from './prepare/shapes'

export const HAS_BOX = 64
export const RING = 128
export const GROUP = 192
export const START_BYTES = 5
export const GROUP_BYTES = 5
export const RING_BYTES = 21
export const POLYGON_RING_BYTES = 26
export const SPAN_POINTS = 16
const MAX_SPAN_BYTES = 17 + SPAN_POINTS * 9

/** The points that are waiting to be written. */
@unmanaged
class Span {
  xs: Slice<i32>
  ys: Slice<i32>
  levels: Slice<u8>
  count: i32
}

/** The points up to `maxLevel`. Gives the address, and the length as result 0. */
export function writeCell(shapes: Shapes, selection: Selection, maxLevel: i32): usize {
  const span = record<Span>()
  span.xs = slice<i32>(SPAN_POINTS)
  span.ys = slice<i32>(SPAN_POINTS)
  span.levels = slice<u8>(SPAN_POINTS)
  const start = allocate(START_BYTES)
  let at = start + START_BYTES
  let longest = 0
  let hasScattered = false
  for (let entry = 0, openGroup = -1; entry < selection.length; ) {
    const header = selection.entries[entry++]
    const group = shapes.groups[groupOf(header)]
    const isLabel = group.kind === LABEL
    const groupStart = at
    const ring = at + (openGroup === groupOf(header) ? 0 : GROUP_BYTES)
    const index = group.kind === POLYGON ? ringWith(shapes, group, selection.entries[entry]) : -1
    let box = index >= 0 && shapes.roles[index] & LONE ? shapes.boxes[index] : i32x4.splat(i32.MAX_VALUE)
    const spans = ring + (index >= 0 ? POLYGON_RING_BYTES : RING_BYTES)
    at = spans
    for (let count = 0; ; entry++) {
      const point = entry < selection.length ? selection.entries[entry] : -1
      const level = point < 0 || isLabel ? 0 : <i32>shapes.levels[point]
      if (level > maxLevel) continue
      if (point < 0 ? span.count > 0 : span.count === SPAN_POINTS) {
        const own = boxOf(span.xs, span.ys, 0, span.count - 1)
        box = i32x4.min_s(box, own)
        release(start)
        allocate(at - start + MAX_SPAN_BYTES)
        const hasBox = point >= 0 || at > spans
        at = writeSpan(at, span, hasBox ? own : box, hasBox)
      }
      if (point < 0) break
      longest = max(longest, ++count)
      span.xs[span.count] = isLabel ? shapes.labelXs[point] : shapes.source.xs[point]
      span.ys[span.count] = isLabel ? shapes.labelYs[point] : shapes.source.ys[point]
      span.levels[span.count++] = <u8>level
    }
    if (at === spans && !isScattered(header)) {
      at = groupStart
      continue
    }
    release(start)
    allocate(at - start)
    hasScattered = hasScattered || isScattered(header)
    openGroup = groupOf(header)
    if (ring > groupStart) {
      store<u8>(groupStart, GROUP + group.kind)
      store<u32>(groupStart, group.key, 1)
    }
    store<u8>(ring, RING + turnsOf(header))
    v128.store(ring, box, 1)
    store<u32>(ring, at - spans, 17)
    if (index < 0) continue
    store<u8>(ring, shapes.roles[index], RING_BYTES)
    store<f32>(ring, shapes.areas[index], RING_BYTES + 1)
  }
  store<i32>(start, longest)
  store<bool>(start, hasScattered, 4)
  setResult(0, <i32>(at - start))
  return start
}

function ringWith(shapes: Shapes, group: Group, point: i32): i32 {
  let ring = shapes.partOffsets[group.firstPart]
  for (let end = shapes.partOffsets[group.endPart]; end - ring > 1; ) {
    const middle = (ring + end) >>> 1
    if (shapes.source.ringOffsets[middle] <= point) ring = middle
    else end = middle
  }
  return ring
}

function writeSpan(at: usize, span: Span, box: v128, hasBox: bool): usize {
  const count = span.count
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
  span.count = 0
  return at
}
