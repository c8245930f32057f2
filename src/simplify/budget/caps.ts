// Where a path holds only so many points, a long outline is written as several, and competes with others for the slots.
import type { Planner, Row } from './plan.ts'
import type { Ranked } from './rank.ts'
import { type Estimate, type Rating, SPAN_POWER, UNDERLAY_WEIGHT } from './rating.ts'
import { estimatesAt, type Selection } from './select.ts'

const BISECTIONS = 14
const LAMBDA_RANGE = [1e-12, 1e9]
/** The share of its outline's points that an underlay has when nothing holds it back. */
const UNDERLAY_SHARE = UNDERLAY_WEIGHT ** (1 / SPAN_POWER)
/** A path that is drawn exactly shows no error to scale up, so errors are also sampled at this many times the first guess. */
export const COARSE_LAMBDA = 20

/** Gives each slot in turn to whichever it helps most: another path, or more points for one already chosen. */
export function shareSlots(
  rating: Rating,
  planner: Planner,
  ranked: Ranked[],
  coarse: Map<number, Estimate>,
  maxSegments: number,
  lambda: number,
): Selection {
  const { paths } = rating.chains
  const estimates = estimatesAt(rating, planner, lambda)
  const outcome = ({ path, gain }: Ranked, count: number): { worth: number; characters: number; slots: number } => {
    if (count === 0) return { worth: 0, characters: 0, slots: 0 }
    const [free, sample] = [estimates, coarse].map((each) => each.get(path) as Estimate)
    const overhead = planner.overheadOf(path)
    const segments = Math.min(free.segments, maxSegments * count)
    const scaled = ({ error, segments: had }: Estimate): number => error * (had / segments) ** (SPAN_POWER - 1)
    const error = segments < free.segments ? Math.max(scaled(free), scaled(sample)) : free.error
    const gainsUnderlay = count > 1 && paths.shellOf(path) < 0 && planner.isFilled(path) && !planner.needsUnderlay(path)
    const written = segments + (gainsUnderlay ? Math.min(maxSegments, segments * UNDERLAY_SHARE) : 0)
    const extra = count - 1 + Number(gainsUnderlay)
    const characters = overhead * (1 + extra) + ((free.characters - overhead) * written) / free.segments
    return { worth: gain - error - lambda * characters, characters, slots: planner.slotsOf(path) + extra }
  }

  const counts = new Map<number, number>()
  const total = { characters: 0, slots: 0 }
  for (;;) {
    let best = { path: -1, count: 0, worth: counts.size > 0 ? 0 : -Infinity, characters: 0, slots: 0 }
    for (const each of counts.size > 0 ? ranked : ranked.slice(0, 1)) {
      const had = counts.get(each.path) ?? 0
      if (paths.shellOf(each.path) >= 0 && !counts.has(paths.shellOf(each.path))) continue
      // A fill cannot be split. The first split pays for an underlay, and may be worth it only with more to follow.
      for (
        let count = had + 1;
        count <= (had === 0 ? 1 : planner.paintOf(each.path).isStroked ? had + 3 : 0);
        count++
      ) {
        const [before, after] = [outcome(each, had), outcome(each, count)]
        const slots = after.slots - before.slots
        const worth = (after.worth - before.worth) / Math.max(1, slots)
        if (worth > best.worth && (counts.size === 0 || total.slots + slots <= planner.maxSlots(0)))
          best = { path: each.path, count, worth, characters: after.characters - before.characters, slots }
      }
    }
    if (best.path < 0)
      return {
        ...total,
        kept: new Set(counts.keys()),
        lengthened: new Map([...counts].filter(([, count]) => count > 1)),
      }
    counts.set(best.path, best.count)
    total.characters += best.characters
    total.slots += best.slots
  }
}

/** For a Rating: the share of its natural points that each row can have, and how many they have in all. */
export function heldShares(rows: Row[], estimates: Map<number, Estimate>): { shares: number[]; most: number } {
  const wanted = rows.map(
    ({ path, owner }) => (estimates.get(owner) as Estimate).segments * (path === owner ? 1 : UNDERLAY_SHARE),
  )
  const shares = rows.map(({ slot, maxSegments }) =>
    Math.min(1, maxSegments / sumInSlot(rows, slot, (row) => wanted[row])),
  )
  return { shares, most: wanted.reduce((sum, segments, row) => sum + segments * shares[row], 0) }
}

/** For each row, how many segments its slot has too many. */
export function excesses(rows: Row[], segmentsOf: (row: number) => number): number[] {
  return rows.map(({ slot, maxSegments }) => sumInSlot(rows, slot, segmentsOf) - maxSegments)
}

/** Bisects, for all slots at once, for the lowest lambda that keeps each within its count less a reserve. */
export function holdToCaps(rating: Rating, reserves: number[]): void {
  const { rows, floors, chains } = rating
  const brackets = rows.map(() => [...LAMBDA_RANGE])
  const setFloors = (lambdas: number[]): void => {
    floors.fill(0)
    for (const [row, lambda] of lambdas.entries()) {
      for (const ref of chains.refs.subarray(chains.refOffsets[row], chains.refOffsets[row + 1]))
        floors[ref >> 1] = Math.max(floors[ref >> 1], lambda)
    }
    rating.choose(0, true)
  }
  for (let step = 0; step < BISECTIONS; step++) {
    const middles = brackets.map(([low, high]) => Math.sqrt(low * high))
    setFloors(middles)
    for (const [row, excess] of excesses(rows, (each) => rating.estimateAt(0, each).segments).entries())
      brackets[row][Number(excess + reserves[row] <= 0)] = middles[row]
  }
  setFloors(brackets.map(([, high]) => high))
}

function sumInSlot(rows: Row[], slot: number, countOf: (row: number) => number): number {
  let sum = 0
  for (let row = slot; rows[row]?.slot === slot; row++) sum += countOf(row)
  return sum
}
