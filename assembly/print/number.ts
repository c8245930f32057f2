// Lays out a number's digits as text. Each function may write up to 32 bytes past the end that it returns.
import { decimalsOf, LARGEST, SMALLEST } from './shortest'

/** The host prints the sizes that hardly any coordinate has. Returns the end of the text. */
declare function printRareNumber(value: f64, out: usize): usize

export const ZERO = 0x30
const MINUS = 0x2d
const POINT = 0x2e
/** "0.000000" */
const LEADING_ZEROS: u64 = 0x3030303030302e30
const ZEROS = memory.data<u32>([ZERO * 0x01010101])
/** "00000000.0000000" */
const SHORT_PATTERN = memory.data<u64>([0x3030303030303030, 0x303030303030302e], 16)
/** Sixteen bytes of this, from the nth on, are the swizzle that drops a vector's first n bytes. */
const COUNTING = memory.data<u64>([0x0706050403020100, 0x0f0e0d0c0b0a0908, 0, 0], 32)

/**
 * The double at `value`, given what `findDigits` left for it.
 * @inline
 */
export function printNumber(value: usize, digits: usize, out: usize): usize {
  const size = load<u64>(value) & i64.MAX_VALUE
  // Doubles that are not negative order as their bits do.
  if (size - reinterpret<u64>(SMALLEST) > reinterpret<u64>(LARGEST) - reinterpret<u64>(SMALLEST)) {
    store<u8>(out, ZERO)
    return size ? printRareNumber(load<f64>(value), out) : out + 1
  }
  store<u8>(out, MINUS)
  out += load<u8>(value, 7) >> 7
  const first = load<u8>(digits, 16)
  const text = v128.or(v128.load(digits), v128.load32_splat(ZEROS))
  // These two count from the second digit.
  const count = 32 - clz(nonZeros(v128.load(digits)))
  const wholeCount = 16 - decimalsOf(value)
  if (wholeCount < 0) {
    store<u64>(out, LEADING_ZEROS)
    out += 1 - wholeCount
    store<u8>(out, first + ZERO)
    v128.store(out, text, 1)
    return out + 1 + count
  }
  store<u8>(out, first + ZERO)
  out += usize((first | i32(wholeCount === 0)) !== 0)
  v128.store(out, text)
  store<u8>(out + wholeCount, POINT)
  v128.store(out + wholeCount, dropBytes(text, wholeCount), 1)
  return out + select(count + 1, wholeCount, count > wholeCount)
}

/**
 * Eight digits, a zero where the point goes, and seven decimals, without the zeros at either end.
 * @inline
 */
export function printShortDecimal(signLength: i32, digits: v128, out: usize): usize {
  // The units are always written.
  const wanted = nonZeros(digits) | 0x80
  const first = ctz(wanted)
  store<u8>(out, MINUS)
  out += signLength
  v128.store(out, dropBytes(v128.or(digits, v128.load(SHORT_PATTERN)), first))
  return out + (32 - clz(wanted) - first)
}

/** @inline */
function nonZeros(digits: v128): i32 {
  return i8x16.bitmask(i8x16.gt_s(digits, i8x16.splat(0)))
}

/** @inline */
function dropBytes(bytes: v128, count: i32): v128 {
  return i8x16.swizzle(bytes, v128.load(<usize>count, COUNTING))
}
