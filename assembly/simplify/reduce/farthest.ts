// The point of a span that lies farthest from a segment: the step of Douglas and Peucker's method.
// Each search gives its distance, and leaves the point in `farthest`.

import { greatestLane, loadFour, pinned } from '../../lanes'
import { cos } from '../../math'
import { RADIANS } from '../../spatial/mercator'
import { boxOf, inverseSquaredLength, squaredDistance, squaredDistances } from '../../spatial/segments'
import { Chains } from '../chains'
import { Points } from '../source/source'

/** Below this depth, splits stay near the middle: a spiral would otherwise shed one turn at a time. */
const FREE_DEPTH = 32

/**
 * From the span's own chord, in the plane's integers. Quick, in single precision, for choosing candidates.
 * There must be a point between `from` and `to`.
 */
export function farthestPoint(outline: Points, from: i32, to: i32): f32 {
  const xs = outline.xs
  const ys = outline.ys
  const dx = <f32>(xs[to] - xs[from])
  const dy = <f32>(ys[to] - ys[from])
  const inverse = f32x4.splat(1 / (dx * dx + dy * dy + 0.01))
  const one = pinned(f32x4.splat(1))
  const startX = i32x4.splat(xs[from])
  const startY = i32x4.splat(ys[from])
  const four = pinned(i32x4.splat(4))
  const end = i32x4.splat(to)
  let points = i32x4.add(i32x4.splat(from), i32x4(1, 2, 3, 4))
  let best = i32x4.splat(0)
  let bestPoints = i32x4.splat(from + 1)
  for (let point = from + 1; point < to; point += 4) {
    const x = f32x4.convert_i32x4_s(i32x4.sub(loadFour(xs, point), startX))
    const y = f32x4.convert_i32x4_s(i32x4.sub(loadFour(ys, point), startY))
    const all = squaredDistances(x, y, f32x4.splat(dx), f32x4.splat(dy), inverse, one)
    // Floats that are not negative compare as integers do.
    const distances = v128.and(all, i32x4.gt_s(end, points))
    bestPoints = i32x4.max_s(bestPoints, v128.and(points, i32x4.gt_s(distances, best)))
    best = i32x4.max_s(best, distances)
    points = i32x4.add(points, four)
  }
  const greatest = greatestLane(best)
  outline.farthest = greatestLane(v128.and(bestPoints, i32x4.eq(best, i32x4.splat(greatest))))
  return sqrt(reinterpret<f32>(greatest))
}

/** From the segment between two places, in pixels or metres. Exact, for keeping to a tolerance. */
export function deviationOf(chains: Chains, from: i32, to: i32, ax: i32, ay: i32, bx: i32, by: i32): f64 {
  chains.farthest = (from + to) >> 1
  if (to - from < 2) return 0
  const xs = chains.xs
  const ys = chains.ys
  const squeeze = squeezeOf(chains, from, to)
  const dx = <f64>(bx - ax) * squeeze
  const dy = <f64>(by - ay)
  const inverse = inverseSquaredLength(dx, dy)
  let best: f64 = 0
  for (let point = from + 1; point < to; point++) {
    const distance = squaredDistance(<f64>(xs[point] - ax) * squeeze, ys[point] - ay, dx, dy, inverse)
    if (distance <= best) continue
    best = distance
    chains.farthest = point
  }
  return sqrt(best) * chains.plane.unit
}

/** A degree of longitude, as a share of one of latitude. Taking it where it is longest never understates a distance. */
export function squeezeOf(chains: Chains, from: i32, to: i32): f64 {
  if (chains.plane.isMercator) return 1
  const box = boxOf(chains.xs, chains.lats, from, to)
  const south = chains.plane.degreesNorth(i32x4.extract_lane(box, 1))
  const north = chains.plane.degreesNorth(-i32x4.extract_lane(box, 3))
  return cos(max(0.0, max(south, -north)) * RADIANS)
}

/**
 * Where to split a span that has just been searched.
 * @inline
 */
export function splitPoint(outline: Points, from: i32, to: i32, depth: i32): i32 {
  const margin = depth > FREE_DEPTH ? (to - from) >> 2 : 0
  return max(from + margin, min(to - margin, outline.farthest))
}
