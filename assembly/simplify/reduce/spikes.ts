// One vertex is the cheapest way to draw a headland, but makes a spike of a blunt one. A shortest path cannot see the
// angle between two shortcuts, so spikes are found afterwards, and each gets a second vertex at its shoulder.
import { lengthOf } from '../../spatial/segments'
import { Chains, EDITED, KEPT } from '../chains'
import { deviationOf } from './farthest'

/** The cosine of the angle under which a corner is a spike. */
const SHARP: f64 = 0.5
/** A shoulder must stand out by this many pixels, and widen the corner by this much of a cosine. */
const MIN_SHOULDER: f64 = 0.8
const MIN_WIDENING: f64 = 0.25

export function bluntSpikes(chains: Chains, chain: i32): void {
  const last = chains.last(chain)
  let before = chains.offsets[chain]
  for (let tip = chains.nextKept(before), after = 0; tip < last; tip = after) {
    after = chains.nextKept(tip)
    const sharpness = chains.states[tip] & EDITED ? cosineAt(chains, before, tip, after) : 0
    let shoulder = -1
    for (let leg = 0, best = MIN_WIDENING; leg < 2 && sharpness > SHARP; leg++) {
      const end = leg === 0 ? before : after
      const middle = (end + tip + leg) >> 1
      const deviation = deviationOf(
        chains,
        min(middle, tip),
        max(middle, tip),
        chains.xs[end],
        chains.ys[end],
        chains.xs[tip],
        chains.ys[tip],
      )
      const point = chains.farthest
      const widening =
        sharpness - max(cosineAt(chains, point, tip, before + after - end), cosineAt(chains, end, point, tip))
      if (deviation < MIN_SHOULDER || !(widening > best)) continue
      best = widening
      shoulder = point
    }
    if (shoulder >= 0) chains.mark(shoulder, KEPT | EDITED)
    before = max(tip, shoulder)
  }
}

/** 0 for any angle that is not acute. */
function cosineAt(chains: Chains, before: i32, tip: i32, after: i32): f64 {
  const ax = <f64>(chains.xs[before] - chains.xs[tip])
  const ay = <f64>(chains.ys[before] - chains.ys[tip])
  const bx = <f64>(chains.xs[after] - chains.xs[tip])
  const by = <f64>(chains.ys[after] - chains.ys[tip])
  const along = ax * bx + ay * by
  return along > 0 ? along / (lengthOf(ax, ay) * lengthOf(bx, by)) : 0
}
