// Chooses stations by the shortest path over shortcuts, each costing its error plus a price for its characters:
// Schuster and Katsaggelos, "An optimal polygonal boundary encoding scheme in the rate distortion sense" (1998).
import { loadFour, pinned } from '../lanes'
import { Slice, slice } from '../memory'
import { Chain, chainCount, chains, KEPT, SKIPPED, states, stationCount } from './chains'
import { flatPrice } from './prices'
import { candidateOffsets, candidates, errors, prices, REACH } from './shortcuts'

/** For each candidate, how many others the best way to it skips. */
let skips = changetype<Slice<u8>>(0)

export function beginChoosing(): void {
  skips = slice<u8>(candidateOffsets[chainCount])
}

/** Finds each chain's best path at a price for a character. `outcomes` gets each one's error, characters and segments. */
export function choosePaths(price: f64, outcomes: Slice<f64>): void {
  for (let index = 0; index < chainCount; index++) {
    const first = candidateOffsets[index]
    const last = candidateOffsets[index + 1] - 1
    findPath(first, last, <f32>priceFor(chains[index], price))
    let error: f64 = 0
    let characters = 0
    let segments = 0
    for (let at = last; at > first; segments++) {
      const skip = <i32>skips[at]
      at -= skip + 1
      error += errors[at * REACH + skip]
      characters += prices[at * REACH + skip]
    }
    outcomes[index * 3] = error
    outcomes[index * 3 + 1] = <f64>characters + <f64>segments * flatPrice
    outcomes[index * 3 + 2] = segments
  }
}

/** @inline */
export function priceFor(chain: Chain, price: f64): f64 {
  return max(price / chain.weight, chain.minPrice)
}

/**
 * The best costs found so far for the next sixteen candidates slide through four vectors. They are kept relative to
 * the current candidate's, so single precision is enough however long the chain.
 *
 *   from ->  | +1 +2 +3 +4 | +5 +6 +7 +8 | +9 ... +12 | +13 ... +16 |
 *                 near          second        third          far
 */
function findPath(first: i32, last: i32, price: f32): void {
  const perCharacter = f32x4.splat(price)
  const perPoint = f32x4.splat(price * <f32>flatPrice)
  const infinite = pinned(f32x4.splat(Infinity))
  const ownSkips = pinned(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
  let near = infinite
  let second = infinite
  let third = infinite
  let far = infinite
  let bestSkips = i8x16.splat(0)
  for (let from = first; from < last; from++) {
    const row = from * REACH
    const characters = v128.load(changetype<usize>(prices) + row)
    const low = i16x8.extend_low_i8x16_u(characters)
    const high = i16x8.extend_high_i8x16_u(characters)
    const toNear = costs(row, i32x4.extend_low_i16x8_u(low), perCharacter, perPoint)
    const toSecond = costs(row + 4, i32x4.extend_high_i16x8_u(low), perCharacter, perPoint)
    const toThird = costs(row + 8, i32x4.extend_low_i16x8_u(high), perCharacter, perPoint)
    const toFar = costs(row + 12, i32x4.extend_high_i16x8_u(high), perCharacter, perPoint)
    const isBetter = i8x16.narrow_i16x8_s(
      i16x8.narrow_i32x4_s(f32x4.lt(toNear, near), f32x4.lt(toSecond, second)),
      i16x8.narrow_i32x4_s(f32x4.lt(toThird, third), f32x4.lt(toFar, far)),
    )
    bestSkips = v128.bitselect(ownSkips, bestSkips, isBetter)
    near = f32x4.pmin(near, toNear)
    second = f32x4.pmin(second, toSecond)
    third = f32x4.pmin(third, toThird)
    far = f32x4.pmin(far, toFar)

    skips[from + 1] = i8x16.extract_lane_u(bestSkips, 0)
    const arrived = v128.shuffle<f32>(near, near, 0, 0, 0, 0)
    near = f32x4.sub(v128.shuffle<f32>(near, second, 1, 2, 3, 4), arrived)
    second = f32x4.sub(v128.shuffle<f32>(second, third, 1, 2, 3, 4), arrived)
    third = f32x4.sub(v128.shuffle<f32>(third, far, 1, 2, 3, 4), arrived)
    far = f32x4.sub(v128.shuffle<f32>(far, infinite, 1, 2, 3, 4), arrived)
    bestSkips = i8x16.shuffle(bestSkips, ownSkips, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
  }
}

/** @inline */
function costs(entry: i32, characters: v128, perCharacter: v128, perPoint: v128): v128 {
  return f32x4.add(
    f32x4.add(loadFour(errors, entry), perPoint),
    f32x4.mul(f32x4.convert_i32x4_s(characters), perCharacter),
  )
}

/** Keeps the stations of the latest paths chosen. */
export function keepChosen(): void {
  memory.fill(changetype<usize>(states), SKIPPED, stationCount)
  for (let index = 0; index < chainCount; index++) {
    const first = candidateOffsets[index]
    for (let at = candidateOffsets[index + 1] - 1; at > first; at -= skips[at] + 1) states[candidates[at]] = KEPT
    states[candidates[first]] = KEPT
  }
}
