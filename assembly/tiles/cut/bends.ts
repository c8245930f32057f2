// Finds the segments that pass through a hot pixel without ending in it.
import { Segment } from './segment'
import { Snapped } from './snapped'
import { areAside, lanesBefore, Strips } from './strips'
import { columnOf, FINE, FINE_BITS, rowOf } from './view'

/** Looks at every segment that might. */
export function bendAllThrough(snapped: Snapped, strips: Strips, hot: i32): void {
  const column = columnOf(snapped.pixels.values[hot])
  const row = rowOf(snapped.pixels.values[hot])
  const strip = strips.stripOf(column)
  if (<u32>strip >= <u32>strips.count || row < strips.north) return
  const end = strips.endAt(strip, min(row, strips.north + (strips.bands << strips.bandShift) - 1))
  const x = i16x8.splat(<i16>column)
  const y = i16x8.splat(<i16>row)
  const first = strips.offsets[strip * strips.bands]
  snapped.work += (end - first) >> 4
  for (let at = first; at < end; at += 8) {
    const isAside = areAside(strips, at, x, y, x, y)
    for (let lanes = ~i16x8.bitmask(isAside) & lanesBefore(end, at); lanes !== 0; lanes &= lanes - 1) {
      snapped.work++
      bendIfMet(snapped, snapped.segments[strips.segments[at + ctz(lanes)]], hot, column, row)
    }
  }
}

/** @inline */
export function bendIfMet(snapped: Snapped, segment: Segment, hot: i32, column: i32, row: i32): void {
  if (isInBox(segment, column, row) && hot !== segment.from && hot !== segment.to && meets(segment, column, row)) {
    segment.firstBend = snapped.bends.prepend(segment.firstBend, hot)
  }
}

/** @inline */
function isInBox(segment: Segment, column: i32, row: i32): bool {
  const offsets = i32x4.sub(i32x4.shr_s(segment.ends, FINE_BITS), i32x4(column, row, column, row))
  const products = i32x4.mul(offsets, v128.shuffle<i32>(offsets, offsets, 2, 3, 0, 1))
  return !v128.any_true(i32x4.gt_s(products, i32x4.splat(0)))
}

/**
 * Exact, for a pixel in the segment's box. A tie is settled as if the segment lay a hair to the east, and less than that to the south.
 * @inline
 */
function meets(segment: Segment, column: i32, row: i32): bool {
  const dx = segment.bx - segment.ax
  const dy = segment.by - segment.ay
  const side = segment.sideOf(column * FINE + FINE / 2, row * FINE + FINE / 2)
  const reach = <f64>(abs(dx) + abs(dy)) * (FINE / 2)
  return abs(side) <= reach && (dy > 0 || (dy === 0 && dx < 0) ? side : -side) !== reach
}
