// Decimal text to the nearest double: the same bits as JavaScript's Number().
import { fiveTo, HIDDEN_BIT, MAX_EXACT_POWER, tenTo, UNIT_EXPONENT } from '../doubles'

/** The host's Number(), for the rare number that the exact shortcuts below do not cover. */
declare function parseNumber(start: usize, end: usize): f64

/** So many digits always fit in a double, and so many in a signed 64-bit integer. */
const EXACT_DIGITS = 15
const MAX_DIGITS = 18
const ZEROS: u64 = 0x3030303030303030

/**
 * Stores the number at `start` in `target`, and returns its end, or 0 if no finite number starts there.
 * JSON forbids the `.5`, `1.` and `01` that WKT allows.
 * @inline
 */
export function scanNumber(start: usize, target: usize, isJson: bool): usize {
  const isNegative = load<u8>(start) === 0x2d
  const first = start + usize(isNegative)
  let at = first
  let digits: u64 = 0
  for (let digit = digitAt(at); digit < 10; digit = digitAt(++at)) digits = digits * 10 + digit
  const wholeCount = <i32>(at - first)
  if (isJson && (wholeCount === 0 || (wholeCount > 1 && load<u8>(first) === 0x30))) return 0

  let decimals = 0
  if (load<u8>(at) === 0x2e) {
    // Words, not vectors: where the next number starts depends on this one, and a vector's answer comes too late.
    const fraction = ++at
    let word = load<u64>(at) ^ ZEROS
    while (!nonDigits(word)) {
      digits = digits * 100000000 + valueOfDigits(word)
      at += 8
      word = load<u64>(at) ^ ZEROS
    }
    const count = <i32>ctz(nonDigits(word)) >> 3
    digits = digits * (fiveTo(count) << count) + valueOfDigits((word << 8) << (56 - count * 8))
    at += count
    decimals = <i32>(at - fraction)
    if (isJson && decimals === 0) return 0
  }
  const digitCount = wholeCount + decimals
  if (digitCount === 0) return 0
  if ((load<u8>(at) | 0x20) === 0x65 || digitCount > MAX_DIGITS) {
    return scanUnusual(start, at, target, digits, digitCount, decimals)
  }

  const size = digitCount <= EXACT_DIGITS ? <f64>(<i64>digits) / tenTo(decimals) : divideExactly(digits, decimals)
  if (isNaN(size)) store<f64>(target, parseNumber(start, at))
  else store<u64>(target, reinterpret<u64>(size) | (u64(isNegative) << 63))
  return at
}

/** A number with an exponent, or with more digits than 64 bits hold. */
function scanUnusual(start: usize, at: usize, target: usize, digits: u64, digitCount: i32, decimals: i32): usize {
  let exponent = 0
  if ((load<u8>(at) | 0x20) === 0x65) {
    const sign = load<u8>(++at)
    if (sign === 0x2d || sign === 0x2b) at++
    if (digitAt(at) >= 10) return 0
    for (; digitAt(at) < 10; at++) exponent = min(exponent * 10 + <i32>digitAt(at), 100000)
    if (sign === 0x2d) exponent = -exponent
  }
  const power = exponent - decimals
  let value: f64
  if (digitCount <= MAX_DIGITS && digits <= HIDDEN_BIT * 2 && abs(power) <= MAX_EXACT_POWER) {
    value = power < 0 ? <f64>digits / tenTo(-power) : <f64>digits * tenTo(power)
    if (load<u8>(start) === 0x2d) value = -value
  } else {
    value = parseNumber(start, at)
  }
  store<f64>(target, value)
  return isFinite(value) ? at : 0
}

/**
 * digits / 10^decimals where digits may have more than 53 bits, or NaN if this cannot vouch for the result.
 * Plain division lands within one step of the answer. The remainder that it leaves is small, so wrapping 64-bit
 * arithmetic finds it exactly, and its size says whether to step. A power of five is odd, so there are no ties.
 * @inline
 */
function divideExactly(digits: u64, decimals: i32): f64 {
  const bits = reinterpret<u64>(<f64>(<i64>digits) / tenTo(decimals))
  const fraction = bits & (HIDDEN_BIT - 1)
  const shift = UNIT_EXPONENT - <i32>(bits >> 52) - decimals
  // A power of two has a smaller step below it than above.
  if (<u32>shift >= 64 || fraction < 2) return digits <= HIDDEN_BIT * 2 ? reinterpret<f64>(bits) : NaN
  const five = <i64>fiveTo(decimals)
  const twiceRemainder = (<i64>((digits << shift) - (fraction | HIDDEN_BIT) * five)) << 1
  return reinterpret<f64>(bits + u64(twiceRemainder > five) - u64(twiceRemainder < -five))
}

/**
 * Eight digits, one a byte, the first in the lowest: pairs, then fours, then all.
 * @inline
 */
function valueOfDigits(word: u64): u64 {
  const pairs = ((word * (10 * 0x100 + 1)) >> 8) & 0x00ff00ff00ff00ff
  const fours = ((pairs * (100 * 0x10000 + 1)) >> 16) & 0x0000ffff0000ffff
  return (fours * (10000 * 0x100000000 + 1)) >> 32
}

/**
 * The top bit of each byte that is not a digit, up to and including the first such.
 * @inline
 */
function nonDigits(word: u64): u64 {
  return ((word + 0x7676767676767676) | word) & 0x8080808080808080
}

/** @inline */
function digitAt(at: usize): u32 {
  return <u32>load<u8>(at) - 0x30
}
