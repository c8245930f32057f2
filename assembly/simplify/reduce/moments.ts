import { loadFour } from '../../lanes'
import { Points } from '../source/source'

/**
 * How far a step counts by its progress along the span, rather than by its length. A creek's two banks then nearly
 * cancel, as they do in the area that is painted wrongly.
 */
const PROJECTED: f64 = 0.75

/**
 * The integrals of 1, x, y, xx, xy and yy along a span, measured from its first point. They give its summed squared
 * distance from any line at once. Measuring from a common origin would lose the digits that matter.
 */
@unmanaged
export class Moments {
  length: f64
  x: f64
  y: f64
  xx: f64
  xy: f64
  yy: f64

  measure(points: Points, from: i32, to: i32): void {
    const xs = points.xs
    const ys = points.ys
    const unit = f64x2.splat(points.plane.unit)
    const origin = pairOf(loadFour(xs, from), loadFour(ys, from))
    const chord = f64x2.convert_low_i32x4_s(i32x4.sub(pairOf(loadFour(xs, to), loadFour(ys, to)), origin))
    const chordSquares = f64x2.mul(chord, chord)
    const direction = f64x2.mul(
      chord,
      f64x2.splat(PROJECTED / (sqrt(f64x2.extract_lane(chordSquares, 0) + f64x2.extract_lane(chordSquares, 1)) + 1e-9)),
    )
    // Each vector holds a term for x and the same for y.
    let a = f64x2.splat(0)
    let total = a
    let first = a
    let second = a
    let mixed = a
    for (let point = from + 1; point <= to; point++) {
      const b = f64x2.mul(
        f64x2.convert_low_i32x4_s(i32x4.sub(pairOf(loadFour(xs, point), loadFour(ys, point)), origin)),
        unit,
      )
      const run = f64x2.sub(b, a)
      const squares = f64x2.mul(run, run)
      const along = f64x2.mul(run, direction)
      const length = f64x2.add(
        f64x2.add(along, swapped(along)),
        f64x2.mul(f64x2.splat(1 - PROJECTED), f64x2.sqrt(f64x2.add(squares, swapped(squares)))),
      )
      const sum = f64x2.add(a, b)
      total = f64x2.add(total, length)
      first = f64x2.add(first, f64x2.mul(length, sum))
      second = f64x2.add(second, f64x2.mul(length, f64x2.sub(f64x2.mul(sum, sum), f64x2.mul(a, b))))
      mixed = f64x2.add(mixed, f64x2.mul(length, f64x2.sub(f64x2.mul(sum, swapped(sum)), f64x2.mul(a, swapped(b)))))
      a = b
    }
    this.length = f64x2.extract_lane(total, 0)
    this.x = f64x2.extract_lane(first, 0) * 0.5
    this.y = f64x2.extract_lane(first, 1) * 0.5
    this.xx = f64x2.extract_lane(second, 0) * (1.0 / 3)
    this.yy = f64x2.extract_lane(second, 1) * (1.0 / 3)
    this.xy = (f64x2.extract_lane(mixed, 0) + f64x2.extract_lane(mixed, 1)) * (1.0 / 6)
  }
}

/** @inline */
function pairOf(xs: v128, ys: v128): v128 {
  return v128.shuffle<i32>(xs, ys, 0, 4, 1, 5)
}

/** @inline */
function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0)
}
