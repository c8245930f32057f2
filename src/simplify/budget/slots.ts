// Where a path holds only so many points, a long outline is written as several, and competes with others for the slots.
// Taking a slot is too large a step for one lambda to judge, so whole sharings are compared, by a model of their errors.

import { type Rating, SPAN_POWER, UNDERLAY_SHARE } from './rating.ts'
import type { RowCosts } from './rows.ts'
import { estimateAt, type Offer } from './select.ts'
import { solve } from './solve.ts'

/** An exact drawing has no error to scale, so the model is taken from one with at most this share of the characters. */
const SAMPLE_SHARE = 0.4
/** The first split pays for an underlay, and may be worth it only with this many in all. */
const MAX_STRIDE = 3

export interface Sharing {
  /** How many paths in a row each one that is kept is written as. */
  counts: Map<number, number>
  /** The segments that each would have if a path could hold any number. */
  wanted: Map<number, number>
}

/** Gives each slot in turn to whichever it helps most: another path, or more points for one already chosen. */
export function shareSlots(
  rating: Rating,
  rowCosts: RowCosts,
  offers: Offer[],
  room: number,
  maxSegments: number,
): Sharing {
  const { paths } = rating.chains
  const finest = offers.map((offer) => estimateAt(rating, offer, 0).segments)
  const target = Math.min(room, rating.charactersAt(0) * SAMPLE_SHARE)
  const search = { target, slack: target / 10, guess: rating.firstGuess, exponent: 1 / SPAN_POWER }
  const sampledAt = solve((lambda) => rating.charactersAt(lambda), search)
  const samples = offers.map((offer) => estimateAt(rating, offer, sampledAt))

  /** With every path's segments those of its sample over `coarseness`. */
  const outcomeAt = (
    counts: Map<number, number>,
    coarseness: number,
  ): Sharing & { error: number; characters: number; slots: number } => {
    const outcome = { counts, wanted: new Map<number, number>(), error: 0, characters: 0, slots: 0 }
    for (const [index, { path, gain, slots }] of offers.entries()) {
      const [count, sample] = [counts.get(path), samples[index]]
      outcome.error += count ? 0 : gain
      if (!count) continue
      const wanted = Math.min(finest[index], Math.max(Math.min(3, sample.segments), sample.segments / coarseness))
      const segments = Math.min(wanted, maxSegments * count)
      const gainsUnderlay =
        count > 1 && paths.shellOf(path) < 0 && rowCosts.isFilled(path) && !rowCosts.needsUnderlay(path)
      const written = segments + (gainsUnderlay ? Math.min(maxSegments, wanted * UNDERLAY_SHARE) : 0)
      const extra = count - 1 + Number(gainsUnderlay)
      const overhead = rowCosts.overheadOf(path)
      outcome.wanted.set(path, wanted)
      outcome.error += sample.error * (sample.segments / segments) ** (SPAN_POWER - 1)
      outcome.characters += overhead * (1 + extra) + ((sample.characters - overhead) * written) / sample.segments
      outcome.slots += slots + extra
    }
    return outcome
  }
  const outcomeOf = (counts: Map<number, number>): ReturnType<typeof outcomeAt> =>
    outcomeAt(
      counts,
      solve((coarseness) => outcomeAt(counts, coarseness).characters, {
        target: room,
        slack: room / 500,
        guess: 1,
        exponent: 1,
      }),
    )

  for (let best = outcomeOf(new Map([[offers[0].path, 1]])), worth = 0; ; worth = 0) {
    const before = best
    for (const { path } of offers) {
      const had = before.counts.get(path) ?? 0
      if (paths.shellOf(path) >= 0 && !before.counts.has(paths.shellOf(path))) continue
      // A fill cannot be split.
      for (
        let count = had + 1;
        count <= (had > 0 && rowCosts.paintOf(path).isStroked ? had + MAX_STRIDE : 1);
        count++
      ) {
        const after = outcomeOf(new Map(before.counts).set(path, count))
        const own = (before.error - after.error) / Math.max(1, after.slots - before.slots)
        if (own > worth && after.slots <= rowCosts.maxSlots(0) && after.characters <= room) [best, worth] = [after, own]
      }
    }
    if (best === before) return best
  }
}
