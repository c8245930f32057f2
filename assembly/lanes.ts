// Small SIMD helpers.

const ZEROS = memory.data(16, 16)

/**
 * V8 rebuilds a vector constant from integers at each use, even in a loop. One that it cannot see through is made once.
 * @inline
 */
export function pinned(constant: v128): v128 {
  return v128.or(constant, v128.load(ZEROS))
}

/**
 * Four 32-bit values of a slice, from `index` on.
 * @inline
 */
export function loadFour<T>(values: T, index: i32): v128 {
  return v128.load(changetype<usize>(values) + ((<usize>index) << 2))
}

/** @inline */
export function storeFour<T>(values: T, index: i32, four: v128): void {
  v128.store(changetype<usize>(values) + ((<usize>index) << 2), four)
}

/**
 * The least of four floats, in every lane.
 * @inline
 */
export function leastOfFour(values: v128): v128 {
  const pairs = f32x4.pmin(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1))
  return f32x4.pmin(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2))
}

/** @inline */
export function leastLane(values: v128): i32 {
  const pairs = i32x4.min_s(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1))
  return i32x4.extract_lane(i32x4.min_s(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0)
}

/** @inline */
export function greatestLane(values: v128): i32 {
  const pairs = i32x4.max_s(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1))
  return i32x4.extract_lane(i32x4.max_s(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0)
}

/** @inline */
export function dot(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return f32x4.add(f32x4.mul(ax, bx), f32x4.mul(ay, by))
}

/**
 * Writes four vectors as the columns of four rows that lie `stride` bytes apart.
 * @inline
 */
export function storeTransposed(at: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<i32>(a, b, 0, 4, 1, 5)
  const abHigh = v128.shuffle<i32>(a, b, 2, 6, 3, 7)
  const cdLow = v128.shuffle<i32>(c, d, 0, 4, 1, 5)
  const cdHigh = v128.shuffle<i32>(c, d, 2, 6, 3, 7)
  v128.store(at, v128.shuffle<i64>(abLow, cdLow, 0, 2))
  v128.store(at + stride, v128.shuffle<i64>(abLow, cdLow, 1, 3))
  v128.store(at + stride * 2, v128.shuffle<i64>(abHigh, cdHigh, 0, 2))
  v128.store(at + stride * 3, v128.shuffle<i64>(abHigh, cdHigh, 1, 3))
}
