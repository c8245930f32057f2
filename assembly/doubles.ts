// What reading and writing decimals have in common: the parts of a double, and exact powers.

/** A double is its 52 stored bits and this one, times two to the power of its stored exponent less UNIT_EXPONENT. */
export const HIDDEN_BIT: u64 = 1 << 52
export const UNIT_EXPONENT = 1075
/** The last power of ten that a double holds exactly. */
export const MAX_EXACT_POWER = 22

const TENS = memory.data((MAX_EXACT_POWER + 1) * 8, 8)
const FIVES = memory.data((MAX_EXACT_POWER + 1) * 8, 8)

/** @inline */
export function tenTo(power: i32): f64 {
  return load<f64>((<usize>power) << 3, TENS)
}

/** @inline */
export function fiveTo(power: i32): u64 {
  return load<u64>((<usize>power) << 3, FIVES)
}

function buildPowers(): void {
  for (let power = 0; power <= MAX_EXACT_POWER; power++) {
    store<u64>(FIVES + power * 8, power ? fiveTo(power - 1) * 5 : 1)
    store<f64>(TENS + power * 8, power ? tenTo(power - 1) * 10 : 1)
  }
}

buildPowers()
