// Finds a cell near a vertex's best place whose steps are short to write.
import { nearestInteger } from '../../codec/grid'
import { leastOfFour } from '../../lanes'
import { Costs } from './costs'

/** The most characters that moving one coordinate is likely to save. */
const MAX_SAVING: f32 = 4
/**
 * A value's first character changes with every cell, its second every 16, and its third every 512. Each round tries
 * four places just past such changes: a mask for the steps, then what to add to them.
 */
// biome-ignore format: a round on each line
const OPTIONS = memory.data<i32>([
  -1, -1, -1, -1, 0, 1, 1, 2,
  -16, -16, -16, -16, -3, 18, -3, 18,
  -32, -32, -32, -32, -19, 34, -19, 34,
  -64, -64, -64, -64, -3, 66, -3, 66,
  -512, -512, -512, -512, -67, 530, -67, 530,
], 16)
const OPTION_ROUNDS = 5
const LANES = memory.data(16, 16)

/** The coordinate with the least characters in and out, plus `stiffness` times its squared distance from `ideal`. */
export function cheapest(costs: Costs, ideal: f64, previous: i32, next: i32, stiffness: f64): i32 {
  const centre = nearestInteger(ideal)
  const centres = i32x4.splat(centre)
  const offset = f32x4.splat(<f32>(ideal - centre))
  const previouses = i32x4.splat(previous)
  const nexts = i32x4.splat(next)
  // The step in, twice, and the step out, twice. Options are found by rounding the first of each down, the second up.
  const steps = i32x4(centre - previous, centre - previous, next - centre, next - centre)
  const signs = i32x4(1, 1, -1, -1)
  let least = f32x4.splat(Infinity)
  let best = i32x4.splat(0)
  for (let round = 0; round < OPTION_ROUNDS; round++) {
    const option = OPTIONS + round * 32
    const kept = v128.and(steps, v128.load(option))
    const moves = i32x4.mul(i32x4.add(i32x4.sub(kept, steps), v128.load(option, 16)), signs)
    const misses = f32x4.sub(f32x4.convert_i32x4_s(moves), offset)
    const strains = f32x4.mul(f32x4.mul(misses, misses), f32x4.splat(<f32>stiffness))
    if (round > 0 && !v128.any_true(f32x4.lt(strains, f32x4.splat(MAX_SAVING)))) continue
    const values = i32x4.add(centres, moves)
    const none = i32x4.splat(0)
    const characters = i32x4.add(
      costs.ofSteps(i32x4.sub(values, previouses), none),
      costs.ofSteps(i32x4.sub(nexts, values), none),
    )
    const totals = f32x4.add(strains, f32x4.convert_i32x4_s(characters))
    best = v128.bitselect(moves, best, f32x4.lt(totals, least))
    least = f32x4.pmin(least, totals)
  }
  v128.store(LANES, best)
  return centre + load<i32>(LANES + (ctz(i32x4.bitmask(f32x4.eq(least, leastOfFour(least)))) & 3) * 4)
}
