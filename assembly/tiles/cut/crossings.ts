// Heats the pixels where segments cross.
import { Snapped } from './snapped'
import { areApart, eightOf, lanesBefore, Segment, Squares, sideOf } from './squares'
import { pixelAt } from './view'

/** In fine units: more than a computed crossing can be out by. */
const DOUBT: f64 = 1e-5

/** False if more than `foreignCrossings` are between two features. If that is 0, those are not looked for. */
export function heatCrossings(snapped: Snapped, squares: Squares, foreignCrossings: i32): bool {
  const visitors = squares.visitors
  const isApart = foreignCrossings === 0
  for (let square = 0; square < squares.count; square++) {
    const end = squares.offsets[square + 1]
    for (let first = squares.offsets[square], visit = first + 1; visit < end; visit++) {
      const segment = snapped.segments[visitors[visit]]
      while (isApart && visitors[first] < segment.firstOfFeature) first++
      // The one that leads up to it, which cannot cross it, is nearly always the one before.
      const before = snapped.segments[visitors[visit - 1]]
      const last = visit - i32(before.bx === segment.ax && before.by === segment.ay)
      const ax = i16x8.splat(squares.axs[visit])
      const ay = i16x8.splat(squares.ays[visit])
      const bx = i16x8.splat(squares.bxs[visit])
      const by = i16x8.splat(squares.bys[visit])
      for (let at = first; at < last; at += 8) {
        const isAside = v128.or(
          areApart(ax, bx, eightOf(squares.axs, at), eightOf(squares.bxs, at)),
          areApart(ay, by, eightOf(squares.ays, at), eightOf(squares.bys, at)),
        )
        for (let lanes = ~i16x8.bitmask(isAside) & lanesBefore(last, at); lanes !== 0; lanes &= lanes - 1) {
          const other = visitors[at + ctz(lanes)]
          snapped.work++
          const crosses = heatCrossing(snapped, segment, snapped.segments[other])
          if (crosses && other < segment.firstOfFeature && --foreignCrossings < 0) return false
        }
      }
      snapped.work += (last - first) >> 3
      if (snapped.isFull) return isApart
    }
  }
  return true
}

/** @inline */
function heatCrossing(snapped: Snapped, a: Segment, b: Segment): bool {
  const start = sideOf(a, b.ax, b.ay)
  const end = sideOf(a, b.bx, b.by)
  if (start * end >= 0 || sideOf(b, a.ax, a.ay) * sideOf(b, a.bx, a.by) >= 0) return false
  const x = <f64>b.ax + (<f64>(b.bx - b.ax) * start) / (start - end)
  const y = <f64>b.ay + (<f64>(b.by - b.ay) * start) / (start - end)
  for (let corner = 0; corner < 4; corner++) {
    snapped.heat(pixelAt(<i32>(x + (corner & 1 ? DOUBT : -DOUBT)), <i32>(y + (corner & 2 ? DOUBT : -DOUBT))))
  }
  return true
}
