// The fewest digits that read back as a double: the same as JavaScript's String() gives.
//
// The method is Raffaello Giulietti's Schubfach ("The Schubfach way to render doubles", 2020). Scale by a power of ten,
// so that the decimals which read back as the value fill an interval from 1 to 10 wide. If a multiple of ten lies in it,
// that is the shortest, and otherwise the nearest integer is.
//
// Its table of 128-bit powers is not needed from SMALLEST to LARGEST, as each power is an exact double, and the scaled
// value is exactly a product plus its error. The interval's ends are odd multiples of a power of five over a power of
// two, so no integer lies on one. A power of two has a lopsided interval, but here it scales to a multiple of ten.
import { INTEGER_BIAS } from '../codec/grid'
import { HIDDEN_BIT, tenTo, UNIT_EXPONENT } from '../doubles'
import { pinned } from '../lanes'
import { digitsOf, foursOf } from './digits'
import { productError } from './exact-product'

export const SMALLEST: f64 = 1e-6
export const LARGEST: f64 = <f64>(HIDDEN_BIT - 1)
/** For each value: its last sixteen digits, a byte each, and then its first, which may be 0. */
export const DIGITS_BYTES: usize = 32

/** log10(2), in 18 binary places. */
const LOG_TWO = 78913
const EIGHT_DIGITS: f64 = 1e8

/**
 * How many of a value's seventeen digits come after the point.
 * @inline
 */
export function decimalsOf(value: usize): i32 {
  const exponent = ((<i32>load<u16>(value, 6) >> 4) & 0x7ff) - UNIT_EXPONENT
  return -((exponent * LOG_TWO) >> 18)
}

/**
 * Works on two values at a time, in three loops: in one, too long a chain of steps would each wait for the last.
 * Each loop leaves its result in `out` for the next. A value that is out of range gets nonsense.
 */
export function findDigits(values: usize, count: i32, out: usize): void {
  const end = out + <usize>count * DIGITS_BYTES
  chooseIntegers(values, out, end)
  splitIntegers(out, end)
  for (; out < end; out += DIGITS_BYTES * 2) {
    const fours = v128.load(out)
    v128.store(out, digitsOf(fours, false))
    v128.store(out + DIGITS_BYTES, digitsOf(fours, true))
  }
}

/** Leaves the integers as hundreds of millions, and a rest that may be a little over that or under zero. */
function chooseIntegers(values: usize, out: usize, end: usize): void {
  const eightDigits = pinned(f64x2.splat(EIGHT_DIGITS))
  const perEightDigits = pinned(f64x2.splat(1 / EIGHT_DIGITS))
  const ten = pinned(f64x2.splat(10))
  const tenth = pinned(f64x2.splat(0.1))
  const exponentBits = pinned(f64x2.splat(Infinity))
  const halfEpsilon = pinned(f64x2.splat(f64.EPSILON / 2))
  for (; out < end; out += DIGITS_BYTES * 2, values += 16) {
    const sizes = f64x2.abs(v128.load(values))
    // The mask keeps a value that is out of range from reading outside memory.
    const scales = f64x2(tenTo(decimalsOf(values) & 31), tenTo(decimalsOf(values + 8) & 31))
    const scaled = f64x2.mul(sizes, scales)
    const error = productError(sizes, scales)
    const upper = f64x2.floor(f64x2.mul(scaled, perEightDigits))
    const rest = f64x2.sub(scaled, f64x2.mul(upper, eightDigits))
    const tens = f64x2.mul(f64x2.nearest(f64x2.mul(f64x2.add(rest, error), tenth)), ten)
    const halfWidth = f64x2.mul(f64x2.mul(v128.and(sizes, exponentBits), halfEpsilon), scales)
    const isWithin = f64x2.lt(f64x2.abs(f64x2.add(f64x2.sub(rest, tens), error)), halfWidth)
    v128.store(out, upper)
    // Where the error ends in a half the product is even, so a tie goes to the even side.
    v128.store(out, v128.bitselect(tens, f64x2.add(rest, f64x2.nearest(error)), isWithin), 16)
  }
}

/** Leaves each first digit in its place, and the other digits in fours. */
function splitIntegers(out: usize, end: usize): void {
  const eightDigits = pinned(f64x2.splat(EIGHT_DIGITS))
  const bias = pinned(f64x2.splat(INTEGER_BIAS))
  for (; out < end; out += DIGITS_BYTES * 2) {
    const rest = v128.load(out, 16)
    const carry = f64x2.floor(f64x2.div(rest, eightDigits))
    const upper = f64x2.add(v128.load(out), carry)
    const first = f64x2.floor(f64x2.div(upper, eightDigits))
    const middle = f64x2.sub(f64x2.add(upper, bias), f64x2.mul(first, eightDigits))
    const last = f64x2.sub(f64x2.add(rest, bias), f64x2.mul(carry, eightDigits))
    v128.store(out, foursOf(v128.shuffle<i32>(middle, last, 0, 4, 2, 6)))
    v128.store8_lane(out + 16, f64x2.add(first, bias), 0)
    v128.store8_lane(out + DIGITS_BYTES + 16, f64x2.add(first, bias), 8)
  }
}
