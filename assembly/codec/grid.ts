// What the polyline codecs and the fitter agree on: the alphabet, rounding and zigzag.

export const FIRST_CHAR = 63
export const MORE_BIT = 32
export const NEWLINE = 10
export const MAX_LONGITUDE: f64 = 360
export const MAX_LATITUDE: f64 = 90
/** Adding exactly 0.5 would carry the largest number below a half up to 1. */
export const JUST_UNDER_HALF: f64 = 0.49999999999999994

/**
 * Rounds halves away from zero, as Google and HERE do.
 * @inline
 */
export function roundAway(value: f64): f64 {
  return trunc(value + copysign(JUST_UNDER_HALF, value))
}

/** @inline */
export function zigzag(value: i64): u64 {
  return <u64>((value << 1) ^ (value >> 63))
}

/** @inline */
export function unzigzag(value: u64): i64 {
  return <i64>(value >> 1) ^ -(<i64>(value & 1))
}
