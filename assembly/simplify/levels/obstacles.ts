// The drawn points of polygons. If no shortcut leaves one of them on its other side, no outlines cross and no island
// changes hands (Saalfeld, "Topologically consistent line simplification with the Douglas-Peucker algorithm", 1999).
import { dot, loadFour } from '../../lanes'
import { record, Slice, slice } from '../../memory'
import { BoxTree } from '../../spatial/box-tree'
import { inverseSquaredLength, squaredDistance, turn } from '../../spatial/segments'
import { Source } from '../source/source'
import { Ranking } from './ranking'

/** As a share of the tolerance. */
const TOUCHING: f64 = 1.0 / 128
const FLOAT_ERROR: f32 = 1e-5

@unmanaged
export class Obstacles {
  tree: BoxTree
  /** One this near to an outline is taken to lie on it, as where neighbours share a border but not its points. */
  margin: i32
  /** Points looked at so far. */
  work: i64

  /** Every point that is drawn at `level`, of which there are at most `count`. */
  static drawnAt(ranking: Ranking, level: i32, count: i32): Obstacles {
    const source = ranking.source
    const xs = slice<i32>(count)
    const ys = slice<i32>(count)
    const runs = slice<i32>(min(count, source.ringCount) * 2)
    let runCount = 0
    for (let ring = 0, taken = 0; ring < source.ringCount; ring++) {
      if (ranking.dimensions[ring] !== 2) continue
      const start = taken
      for (let first = source.ringOffsets[ring], end = source.ringOffsets[ring + 1]; first < end; first += 16) {
        const levels = v128.load(changetype<usize>(ranking.levels) + first)
        let lanes = i8x16.bitmask(i8x16.le_u(levels, i8x16.splat(<i8>level))) & ((1 << min(16, end - first)) - 1)
        for (; lanes !== 0; lanes &= lanes - 1) {
          xs[taken] = source.xs[first + ctz(lanes)]
          ys[taken++] = source.ys[first + ctz(lanes)]
        }
      }
      if (taken === start) continue
      runs[runCount * 2] = start
      runs[runCount++ * 2 + 1] = taken - 1
    }
    return over(xs, ys, runs, runCount, ranking.toleranceAt(level))
  }

  static among(ranking: Ranking, level: i32, points: Slice<i32>, count: i32): Obstacles {
    const source = ranking.source
    const xs = slice<i32>(count)
    const ys = slice<i32>(count)
    const runs = slice<i32>(count * 2)
    for (let at = 0; at < count; at++) {
      xs[at] = source.xs[points[at]]
      ys[at] = source.ys[points[at]]
      runs[at * 2] = runs[at * 2 + 1] = at
    }
    return over(xs, ys, runs, count, ranking.toleranceAt(level))
  }

  /** Whether one lies between a shortcut and the stretch that it stands for, which strays by `deviation` at most. */
  areSwept(source: Source, from: i32, to: i32, deviation: f32): bool {
    const tree = this.tree
    const ax = source.xs[from]
    const ay = source.ys[from]
    const bx = source.xs[to]
    const by = source.ys[to]
    const reach = <i32>min<f32>(deviation + <f32>this.margin, 1e9)
    const found = tree.search(min(ax, bx) - reach, min(ay, by) - reach, max(ax, bx) + reach, max(ay, by) + reach)
    if (found === 0) return false
    const dx = f32x4.splat(<f32>(bx - ax))
    const dy = f32x4.splat(<f32>(by - ay))
    const squaredLength = dot(dx, dy, dx, dy)
    // A box along the shortcut, in units of its length. It is a little large, as floats are inexact.
    const band = f32x4.mul(f32x4.sqrt(squaredLength), f32x4.splat(<f32>reach * (1 + FLOAT_ERROR)))
    const across = f32x4.add(band, f32x4.mul(squaredLength, f32x4.splat(FLOAT_ERROR)))
    const half = f32x4.mul(squaredLength, f32x4.splat(0.5))
    for (let at = 0; at < found; at++) {
      const last = tree.lastPoint(tree.found[at])
      this.work += 8
      for (let first = tree.firstPoint(tree.found[at]); first <= last; first += 4) {
        const xs = i32x4.sub(loadFour(tree.xs, first), i32x4.splat(ax))
        const ys = i32x4.sub(loadFour(tree.ys, first), i32x4.splat(ay))
        const isEnd = v128.or(
          i32x4.eq(v128.or(xs, ys), i32x4.splat(0)),
          v128.and(i32x4.eq(xs, i32x4.splat(bx - ax)), i32x4.eq(ys, i32x4.splat(by - ay))),
        )
        const us = f32x4.convert_i32x4_s(xs)
        const vs = f32x4.convert_i32x4_s(ys)
        const isFar = v128.or(
          f32x4.gt(f32x4.abs(f32x4.sub(f32x4.mul(us, dy), f32x4.mul(vs, dx))), across),
          f32x4.gt(f32x4.abs(f32x4.sub(dot(us, vs, dx, dy), half)), f32x4.add(half, across)),
        )
        let lanes = ~i32x4.bitmask(v128.or(isEnd, isFar)) & (15 >> max(0, first + 3 - last))
        for (; lanes !== 0; lanes &= lanes - 1) {
          const x = tree.xs[first + ctz(lanes)]
          const y = tree.ys[first + ctz(lanes)]
          if (
            squaredDistance(x - ax, y - ay, bx - ax, by - ay, inverseSquaredLength(bx - ax, by - ay)) >
            <f64>reach * reach
          )
            continue
          this.work += to - from
          if (isEnclosed(source, from, to, x, y, this.margin)) return true
        }
      }
    }
    return false
  }
}

function over(xs: Slice<i32>, ys: Slice<i32>, runs: Slice<i32>, runCount: i32, tolerance: f64): Obstacles {
  const obstacles = record<Obstacles>()
  obstacles.margin = 2 + <i32>(tolerance * TOUCHING)
  obstacles.tree = BoxTree.over(xs, ys, runs, runCount)
  return obstacles
}

/** Whether a place is within `margin` of the stretch, or inside the ring that it makes with the way straight back. */
function isEnclosed(source: Source, from: i32, to: i32, x: i32, y: i32, margin: i32): bool {
  const xs = source.xs
  const ys = source.ys
  let isInside = false
  for (let point = from, before = to; point <= to; before = point++) {
    const ay = ys[before]
    const dy = ys[point] - ay
    if (min(ay, ay + dy) > y + margin || max(ay, ay + dy) < y - margin) {
      // Most of a stretch is on other rows.
      while (point + 4 <= to && areBeyond(loadFour(ys, point + 1), y, margin, ay > y)) point += 4
      continue
    }
    const ax = xs[before]
    const dx = xs[point] - ax
    const isNear = squaredDistance(x - ax, y - ay, dx, dy, inverseSquaredLength(dx, dy)) <= <f64>margin * margin
    if (isNear && point > from) return true
    if (ay > y !== ay + dy > y && turn(0, 0, dx, dy, x - ax, y - ay) > 0 === dy > 0) isInside = !isInside
  }
  return isInside
}

/** @inline */
function areBeyond(rows: v128, y: i32, margin: i32, isSouth: bool): bool {
  return i32x4.all_true(isSouth ? i32x4.gt_s(rows, i32x4.splat(y + margin)) : i32x4.lt_s(rows, i32x4.splat(y - margin)))
}
