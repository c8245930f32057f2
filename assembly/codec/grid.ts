// What the polyline codecs and the simplifier agree on: the alphabet, rounding and zigzag.

export const FIRST_CHAR = 63
export const MORE_BIT = 32
export const NEWLINE = 10
export const MAX_LONGITUDE: f64 = 360
export const MAX_LATITUDE: f64 = 90
/** Added to a number below 2^51, this rounds it and leaves it, as an integer, in the low bits of the double. */
export const INTEGER_BIAS: f64 = 6755399441055744
/** Adding exactly 0.5 would carry the largest number below a half up to 1. */
const JUST_UNDER_HALF: f64 = 0.49999999999999994

/**
 * Rounds halves away from zero, as Google and HERE do.
 * @inline
 */
export function roundAway(value: f64): f64 {
  return trunc(value + copysign(JUST_UNDER_HALF, value))
}

/**
 * The same for two small numbers, plus `bias`. The addition would send a half to the even side, so `lowestBit` is set
 * first: that moves a half outwards, and moves nothing else onto or over one.
 * @inline
 */
export function roundAwayBiased(values: v128, lowestBit: v128, bias: v128): v128 {
  return f64x2.add(v128.or(values, lowestBit), bias)
}

/**
 * Quicker than a conversion, which has to check for overflow.
 * @inline
 */
export function nearestInteger(value: f64): i32 {
  return <i32>reinterpret<i64>(value + INTEGER_BIAS)
}

/**
 * Each lane's 20 bits as four bytes of five. `upperTen` is 0xffc00 in each lane, and `upperFive` 0x03e003e0.
 * @inline
 */
export function spreadChunks(values: v128, upperTen: v128, upperFive: v128): v128 {
  const high = v128.and(values, upperTen)
  const halves = v128.or(v128.xor(values, high), i32x4.shl(high, 6))
  const odd = v128.and(halves, upperFive)
  return v128.or(v128.xor(halves, odd), i32x4.shl(odd, 3))
}

/**
 * All ones in each byte that has a chunk after it in its lane.
 * @inline
 */
export function hasMore(chunks: v128): v128 {
  const next = i32x4.shr_u(chunks, 8)
  return i8x16.gt_s(v128.or(v128.or(next, i32x4.shr_u(chunks, 16)), i32x4.shr_u(next, 16)), i8x16.splat(0))
}

/** @inline */
export function zigzag(value: i64): u64 {
  return <u64>((value << 1) ^ (value >> 63))
}

/** @inline */
export function unzigzag(value: u64): i64 {
  return <i64>(value >> 1) ^ -(<i64>(value & 1))
}
