// Integers to decimal digits, in vectors. Each step divides by multiplying with a reciprocal.
//
//   eights  | 12345678                | 42                      |   and two more
//   fours   | 1234       | 5678       | 0          | 42         |   and four more
//   twos    | 12  | 34   | 56  | 78   | 0   | 0    | 0   | 42   |
//   digits  | 1 2   3 4    5 6   7 8    0 0   0 0    0 0   4 2  |

// V8 builds a vector constant anew at each use, and there are too many here to pin in registers. A load is one step.
const BOTH_HALVES = 0x10001
/** 2^40 / 10,000, 2^21 / 100 and 2^10 / 10. */
const PER_TEN_THOUSAND = memory.data<u32>([109951163])
const PER_HUNDRED = memory.data<u32>([20971 * BOTH_HALVES])
const PER_TEN = memory.data<u32>([103 * BOTH_HALVES])
const TEN_THOUSAND = memory.data<u32>([10000])
const HUNDRED = memory.data<u32>([100 * BOTH_HALVES])
/** Takes ten from the upper byte, and adds one to the lower. */
const CARRY = memory.data<u32>([(10 * 256 - 1) * BOTH_HALVES])

/** @inline */
export function foursOf(eights: v128): v128 {
  const reciprocal = v128.load32_splat(PER_TEN_THOUSAND)
  const low = i64x2.extmul_low_i32x4_u(eights, reciprocal)
  const high = i64x2.extmul_high_i32x4_u(eights, reciprocal)
  const upper = i32x4.shr_u(v128.shuffle<i32>(low, high, 1, 3, 5, 7), 8)
  const lower = i32x4.sub(eights, i32x4.dot_i16x8_s(upper, v128.load32_splat(TEN_THOUSAND)))
  return v128.or(upper, i32x4.shl(lower, 16))
}

/**
 * The sixteen digits of the first two eights, or of the last two.
 * @inline
 */
export function digitsOf(fours: v128, areLast: bool): v128 {
  const upper = i16x8.shr_u(i16x8.q15mulr_sat_s(fours, v128.load32_splat(PER_HUNDRED)), 6)
  const lower = i16x8.sub(fours, i16x8.mul(upper, v128.load32_splat(HUNDRED)))
  const twos = areLast
    ? v128.shuffle<i16>(upper, lower, 4, 12, 5, 13, 6, 14, 7, 15)
    : v128.shuffle<i16>(upper, lower, 0, 8, 1, 9, 2, 10, 3, 11)
  const tens = i16x8.shr_u(i16x8.mul(twos, v128.load32_splat(PER_TEN)), 10)
  return i16x8.sub(i16x8.shl(twos, 8), i16x8.mul(tens, v128.load32_splat(CARRY)))
}
