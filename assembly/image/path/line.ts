// Getting a path ready to be stroked. Both functions change its points in place.
import { Slice } from '../../memory'
import { greater } from '../layer'

/** A sharper corner would throw an offset line far from its path. */
const LONGEST_OFFSET_MITRE: f64 = 2

/** Leaves out points that repeat the one before. Gives the new end. */
export function dropRepeats(xy: Slice<f64>, start: i32, end: i32): i32 {
  let last = start
  for (let at = start + 1; at < end; at++) {
    if (xy[at * 2] === xy[last * 2] && xy[at * 2 + 1] === xy[last * 2 + 1]) continue
    last++
    xy[last * 2] = xy[at * 2]
    xy[last * 2 + 1] = xy[at * 2 + 1]
  }
  return last + 1
}

/** @inline */
export function pointOf(xy: Slice<f64>, index: i32): v128 {
  return v128.load(changetype<usize>(xy) + ((<usize>index) << 4))
}

/** @inline */
export function xOf(point: v128): f64 {
  return f64x2.extract_lane(point, 0)
}

/** @inline */
export function yOf(point: v128): f64 {
  return f64x2.extract_lane(point, 1)
}

/** @inline */
export function dot(a: v128, b: v128): f64 {
  return xOf(a) * xOf(b) + yOf(a) * yOf(b)
}

/** @inline */
export function times(vector: v128, factor: f64): v128 {
  return f64x2.mul(vector, f64x2.splat(factor))
}

/**
 * A vector of no length stays so.
 * @inline
 */
export function unit(vector: v128): v128 {
  return times(vector, 1 / greater(1e-12, sqrt(dot(vector, vector))))
}

/** @inline */
export function headingOf(xy: Slice<f64>, from: i32): v128 {
  return unit(f64x2.sub(pointOf(xy, from + 1), pointOf(xy, from)))
}

/** Moves a path this far to its right. */
export function offsetPath(xy: Slice<f64>, start: i32, end: i32, isRing: bool, offset: f64): void {
  const first = headingOf(xy, start)
  let before = isRing ? headingOf(xy, end - 2) : first
  for (let at = start; at < end; at++) {
    const after = at < end - 1 ? headingOf(xy, at) : isRing ? first : before
    const middle = unit(f64x2.add(before, after))
    const distance = offset / greater(1 / LONGEST_OFFSET_MITRE, dot(middle, after))
    xy[at * 2] -= yOf(middle) * distance
    xy[at * 2 + 1] += xOf(middle) * distance
    before = after
  }
}
