// Chooses points by the shortest path over shortcuts, each weighing its error plus lambda times its characters:
// Schuster and Katsaggelos, "An optimal polygonal boundary encoding scheme in the rate distortion sense" (1998).
import { loadFour, pinned } from '../../lanes'
import { Slice } from '../../memory'
import { EDITED, KEPT } from '../chains'
import { Vertices } from '../vertices'
import { REACH, Shortcuts } from './shortcuts'
import { bluntSpikes } from './spikes'

/** Finds each chain's best path at its lambda, and reports on it. A chain whose lambda is negative is passed over. */
export function choosePoints(
  shortcuts: Shortcuts,
  lambdas: Slice<f64>,
  errors: Slice<f64>,
  characters: Slice<f64>,
  segments: Slice<f64>,
): void {
  for (let chain = 0; chain < shortcuts.chains.count; chain++) {
    if (lambdas[chain] < 0) continue
    const first = shortcuts.offsets[chain]
    const last = shortcuts.offsets[chain + 1] - 1
    findPath(shortcuts, first, last, <f32>lambdas[chain])
    let error: f32 = 0
    let cost = 0
    let count = 0
    for (let at = last; at > first; count++) {
      const skip = <i32>shortcuts.skips[at]
      at -= skip + 1
      error += shortcuts.errors[at * REACH + skip]
      cost += shortcuts.characters[at * REACH + skip]
    }
    errors[chain] = error
    characters[chain] = <f64>cost + <f64>count * shortcuts.costs.plain
    segments[chain] = count
  }
}

/**
 * The best totals found so far for the next eight candidates slide through two vectors. They are kept relative to the
 * current candidate's, so single precision is enough however long the chain.
 *
 *   from ->  | +1 +2 +3 +4 | +5 +6 +7 +8 |
 *                 near           far
 */
function findPath(shortcuts: Shortcuts, first: i32, last: i32, lambda: f32): void {
  const errors = shortcuts.errors
  const skips = shortcuts.skips
  const characters = changetype<usize>(shortcuts.characters)
  const perCharacter = f32x4.splat(lambda)
  const perPoint = f32x4.splat(lambda * <f32>shortcuts.costs.plain)
  const infinite = pinned(f32x4.splat(Infinity))
  const ownSkips = pinned(i16x8(0, 1, 2, 3, 4, 5, 6, 7))
  let near = infinite
  let far = infinite
  let bestSkips = i16x8.splat(0)
  for (let from = first; from < last; from++) {
    const row = from * REACH
    const costs = v128.load8x8_u(characters + row)
    const nearCosts = f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(costs)), perCharacter)
    const farCosts = f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(costs)), perCharacter)
    const toNear = f32x4.add(f32x4.add(loadFour(errors, row), perPoint), nearCosts)
    const toFar = f32x4.add(f32x4.add(loadFour(errors, row + 4), perPoint), farCosts)
    bestSkips = v128.bitselect(ownSkips, bestSkips, i16x8.narrow_i32x4_s(f32x4.lt(toNear, near), f32x4.lt(toFar, far)))
    near = f32x4.pmin(near, toNear)
    far = f32x4.pmin(far, toFar)

    skips[from + 1] = <u8>i16x8.extract_lane_u(bestSkips, 0)
    const arrived = v128.shuffle<f32>(near, near, 0, 0, 0, 0)
    near = f32x4.sub(v128.shuffle<f32>(near, far, 1, 2, 3, 4), arrived)
    far = f32x4.sub(v128.shuffle<f32>(far, infinite, 1, 2, 3, 4), arrived)
    bestSkips = v128.shuffle<i16>(bestSkips, ownSkips, 1, 2, 3, 4, 5, 6, 7, 8)
  }
}

/** Keeps the points last chosen. One choice is much like the last, and what they share keeps its nudges and repairs. */
export function keepChosen(shortcuts: Shortcuts, vertices: Vertices): void {
  const chains = shortcuts.chains
  const keptSkips = shortcuts.keptSkips
  for (let chain = 0; chain < chains.count; chain++) {
    if (!vertices.isDrawn[chain]) continue
    for (let to = shortcuts.offsets[chain + 1] - 1, from = 0; to > shortcuts.offsets[chain]; to = from) {
      from = to - 1 - <i32>shortcuts.skips[to]
      if (keptSkips[to] === shortcuts.skips[to]) continue
      keptSkips[to] = shortcuts.skips[to]
      for (let skipped = from + 1; skipped < to; skipped++) keptSkips[skipped] = 255
      const first = shortcuts.candidates[from]
      const last = shortcuts.candidates[to]
      for (let point = first + 1; vertices.count > 0 && point < last; point++) chains.states[point] = 0
      chains.mark(first, KEPT | EDITED)
      chains.mark(last, KEPT | EDITED)
    }
    bluntSpikes(chains, chain)
  }
  vertices.isPlaced = false
}
