// Geometry of single segments.
import { dot, greatestLane, leastLane, loadFour } from '../lanes'
import { Slice } from '../memory'

/**
 * The squared distance from a point to the segment that runs from the origin to (dx, dy).
 * `inverse` is one over that segment's squared length, or 0.
 * @inline
 */
export function squaredDistance(x: f64, y: f64, dx: f64, dy: f64, inverse: f64): f64 {
  // pmin and pmax are one instruction each; min and max must handle NaN.
  const along = f64x2.splat((x * dx + y * dy) * inverse)
  const t = f64x2.extract_lane(f64x2.pmin(f64x2.pmax(along, f64x2.splat(0)), f64x2.splat(1)), 0)
  const offX = x - t * dx
  const offY = y - t * dy
  return offX * offX + offY * offY
}

/**
 * As `squaredDistance`, four at a time in single precision.
 * @inline
 */
export function squaredDistances(x: v128, y: v128, dx: v128, dy: v128, inverse: v128, one: v128): v128 {
  const t = f32x4.pmin(one, f32x4.pmax(f32x4.splat(0), f32x4.mul(dot(x, y, dx, dy), inverse)))
  const offX = f32x4.sub(x, f32x4.mul(t, dx))
  const offY = f32x4.sub(y, f32x4.mul(t, dy))
  return dot(offX, offY, offX, offY)
}

/** @inline */
export function inverseSquaredLength(dx: f64, dy: f64): f64 {
  return 1 / (dx * dx + dy * dy + 1e-100)
}

/** @inline */
export function lengthOf(dx: f64, dy: f64): f64 {
  return sqrt(dx * dx + dy * dy)
}

/**
 * Twice the signed area of a triangle, exactly.
 * @inline
 */
export function turn(ax: i32, ay: i32, bx: i32, by: i32, x: i32, y: i32): i64 {
  return <i64>(bx - ax) * <i64>(y - ay) - <i64>(by - ay) * <i64>(x - ax)
}

export enum Contact {
  Apart,
  /** They share an end, and nothing more. */
  Joined,
  Touching,
  Crossing,
}

/**
 * How the segments that start at points `a` and `b` meet. Each ordinate may be off by half the `clearance`, and
 * whatever is then too close to call counts as touching.
 */
export function contact(xs: Slice<i32>, ys: Slice<i32>, a: i32, b: i32, clearance: i32): Contact {
  const px = xs[a]
  const py = ys[a]
  const qx = xs[a + 1]
  const qy = ys[a + 1]
  const rx = xs[b]
  const ry = ys[b]
  const sx = xs[b + 1]
  const sy = ys[b + 1]
  const gap = max(
    max(min(px, qx) - max(rx, sx), min(rx, sx) - max(px, qx)),
    max(min(py, qy) - max(ry, sy), min(ry, sy) - max(py, qy)),
  )
  if (gap > clearance) return Contact.Apart
  const firstMargin = <i64>clearance * (abs(qx - px) + abs(qy - py))
  const secondMargin = <i64>clearance * (abs(sx - rx) + abs(sy - ry))
  const isHeadToTail = (qx === rx && qy === ry) || (px === sx && py === sy)
  if (isHeadToTail || (px === rx && py === ry) || (qx === sx && qy === sy)) {
    const along = <i64>(qx - px) * (sx - rx) + <i64>(qy - py) * (sy - ry)
    const isParallel = abs(turn(0, 0, qx - px, qy - py, sx - rx, sy - ry)) <= firstMargin + secondMargin
    return isParallel && (isHeadToTail ? along < 0 : along > 0) ? Contact.Touching : Contact.Joined
  }
  const first = side(turn(px, py, qx, qy, rx, ry), firstMargin) * side(turn(px, py, qx, qy, sx, sy), firstMargin)
  const second = side(turn(rx, ry, sx, sy, px, py), secondMargin) * side(turn(rx, ry, sx, sy, qx, qy), secondMargin)
  if (first > 0 || second > 0) return Contact.Apart
  return first < 0 && second < 0 ? Contact.Crossing : Contact.Touching
}

/** @inline */
export function side(turned: i64, margin: i64): i32 {
  return i32(turned > margin) - i32(turned < -margin)
}

/** The box round some points, as one vector: least x, least y, minus greatest x, minus greatest y. */
export function boxOf(xs: Slice<i32>, ys: Slice<i32>, first: i32, last: i32): v128 {
  let west = i32x4.splat(xs[last])
  let south = i32x4.splat(ys[last])
  let east = west
  let north = south
  for (let point = first; point < last; point += point + 4 > last ? 1 : 4) {
    const x = point + 4 > last ? i32x4.splat(xs[point]) : loadFour(xs, point)
    const y = point + 4 > last ? i32x4.splat(ys[point]) : loadFour(ys, point)
    west = i32x4.min_s(west, x)
    south = i32x4.min_s(south, y)
    east = i32x4.max_s(east, x)
    north = i32x4.max_s(north, y)
  }
  return i32x4(leastLane(west), leastLane(south), -greatestLane(east), -greatestLane(north))
}

/** Twice the signed area of a closed ring. */
export function ringArea(xs: Slice<i32>, ys: Slice<i32>, first: i32, last: i32): f64 {
  let area: f64 = 0
  for (let point = first + 1; point < last - 1; point++) {
    area += <f64>turn(xs[first], ys[first], xs[point], ys[point], xs[point + 1], ys[point + 1])
  }
  return area
}
