// What a point costs, in characters.
import { hasMore, MORE_BIT, spreadChunks, zigzag } from '../../codec/grid'
import { record } from '../../memory'

const BITS = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0], 16)
// Loading is quicker than building a constant.
const CONSTANTS = memory.data<i32>([0xfffff, 0xffc00, 0x03e003e0, 0x04040404, 0x07070707, 0x01010101, 0x03030303])

@unmanaged
export class Costs {
  /** A bit for each of the 64 polyline characters: whether it is escaped, and so takes three. */
  escaped: u64
  /** What every point costs in a format of plain numbers, or 0 in a polyline. */
  plain: f64

  /** The escaped length of one value of a polyline. */
  ofStep(step: i64): i32 {
    let cost = 0
    let value = zigzag(step)
    for (; value >= <u64>MORE_BIT; value >>= 5) cost += 1 + 2 * <i32>((this.escaped >> (value | MORE_BIT)) & 1)
    return cost + 1 + 2 * <i32>((this.escaped >> value) & 1)
  }

  /**
   * Nearly the same, for four steps. `free` marks the bytes of a lane whose escapes a nudge is expected to clear, unless
   * they end the value. A value of over four characters is costed by its highest four, plus one.
   */
  @inline
  ofSteps(steps: v128, free: v128): v128 {
    const whole = v128.xor(i32x4.add(steps, steps), i32x4.shr_s(steps, 31))
    const isLong = i32x4.gt_s(whole, constant(0))
    const values = i32x4.min_u(v128.bitselect(i32x4.shr_u(whole, 5), whole, isLong), constant(0))
    const chunks = spreadChunks(values, constant(1), constant(2))
    const more = hasMore(chunks)
    const rows = v128.or(v128.and(i32x4.shr_u(chunks, 3), constant(6)), v128.and(more, constant(3)))
    const bits = i8x16.swizzle(v128.load(BITS), v128.and(chunks, constant(4)))
    const isEscaped = i8x16.eq(v128.and(i8x16.swizzle(v128.load64_zero(changetype<usize>(this)), rows), bits), bits)
    const isUsed = v128.or(i32x4.shl(more, 8), i32x4.shr_u(i32x4.eq(more, more), 24))
    const isDear = v128.andnot(isEscaped, v128.and(more, free))
    // Subtracting a mask of all ones adds one.
    const lengths = v128.and(i8x16.sub(i8x16.sub(constant(5), isDear), isDear), isUsed)
    return i32x4.sub(i32x4.shr_u(i32x4.mul(lengths, constant(5)), 24), isLong)
  }
}

export function createCosts(escaped: u64, plain: f64): Costs {
  const costs = record<Costs>()
  costs.escaped = escaped
  costs.plain = plain
  return costs
}

/** @inline */
function constant(index: i32): v128 {
  return v128.load32_splat(CONSTANTS + index * 4)
}
