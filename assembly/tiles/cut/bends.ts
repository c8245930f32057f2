// Finds the segments that pass through a hot pixel without ending in it.
import { Snapped } from './snapped'
import { areApart, eightOf, lanesBefore, Segment, Squares, sideOf } from './squares'
import { columnOf, FINE, rowOf } from './view'

export function bendThrough(snapped: Snapped, squares: Squares, hot: i32): void {
  const column = columnOf(snapped.pixels.values[hot])
  const row = rowOf(snapped.pixels.values[hot])
  const square = squares.at(column, row)
  const end = squares.offsets[square + 1]
  const x = i16x8.splat(<i16>column)
  const y = i16x8.splat(<i16>row)
  for (let at = squares.offsets[square]; at < end; at += 8) {
    // Each end, as seen from the pixel.
    const ax = i16x8.sub(eightOf(squares.axs, at), x)
    const ay = i16x8.sub(eightOf(squares.ays, at), y)
    const bx = i16x8.sub(eightOf(squares.bxs, at), x)
    const by = i16x8.sub(eightOf(squares.bys, at), y)
    const zero = i16x8.splat(0)
    const isEnd = v128.or(i16x8.eq(v128.or(ax, ay), zero), i16x8.eq(v128.or(bx, by), zero))
    const isAside = v128.or(areApart(zero, zero, ax, bx), areApart(zero, zero, ay, by))
    // Rounding its ends moves a segment by half a pixel. A product that overflows only lets more through.
    const reach = i16x8.add(i16x8.abs(i16x8.sub(bx, ax)), i16x8.abs(i16x8.sub(by, ay)))
    const isFar = i16x8.gt_s(i16x8.abs(i16x8.sub(i16x8.mul(ax, by), i16x8.mul(ay, bx))), reach)
    let lanes = ~i16x8.bitmask(v128.or(v128.or(isEnd, isAside), isFar)) & lanesBefore(end, at)
    for (snapped.work++; lanes !== 0; lanes &= lanes - 1) {
      const segment = snapped.segments[squares.visitors[at + ctz(lanes)]]
      snapped.work++
      if (meets(segment, column, row)) segment.firstBend = snapped.bends.prepend(segment.firstBend, hot)
    }
  }
}

/**
 * Exact, for a pixel in the segment's box. A tie is settled as if the segment lay a hair to the east, and less than that to the south.
 * @inline
 */
function meets(segment: Segment, column: i32, row: i32): bool {
  const dx = segment.bx - segment.ax
  const dy = segment.by - segment.ay
  const side = sideOf(segment, column * FINE + FINE / 2, row * FINE + FINE / 2)
  const reach = <f64>(abs(dx) + abs(dy)) * (FINE / 2)
  return abs(side) <= reach && (dy > 0 || (dy === 0 && dx < 0) ? side : -side) !== reach
}
