// Geometry of single segments.
import { dot } from '../lanes'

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
  Touching,
  Crossing,
}

/** @inline */
export function contact(ax: i32, ay: i32, bx: i32, by: i32, cx: i32, cy: i32, dx: i32, dy: i32): Contact {
  const isApartInX = i32(max(ax, bx) < min(cx, dx)) | i32(max(cx, dx) < min(ax, bx))
  if (isApartInX | i32(max(ay, by) < min(cy, dy)) | i32(max(cy, dy) < min(ay, by))) return Contact.Apart
  const first = sign(turn(ax, ay, bx, by, cx, cy)) * sign(turn(ax, ay, bx, by, dx, dy))
  const second = sign(turn(cx, cy, dx, dy, ax, ay)) * sign(turn(cx, cy, dx, dy, bx, by))
  if (first > 0 || second > 0) return Contact.Apart
  return first < 0 && second < 0 ? Contact.Crossing : Contact.Touching
}

/** @inline */
function sign(value: i64): i32 {
  return i32(value > 0) - i32(value < 0)
}
