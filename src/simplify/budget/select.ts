// Which paths and markers are worth their characters at a lambda.
import type { Budget } from '../goal.ts'
import type { Ranked } from './rank.ts'
import type { Estimate, Rating } from './rating.ts'
import type { RowCosts } from './rows.ts'

/** The true length of segments as a share of the estimate: nudging usually saves a little more than repairs add. */
export const ACTUAL_PER_ESTIMATE = 0.97

/** A ranked path, with the rows that it pays for: its own first, then any underlays. */
export interface Offer extends Ranked {
  rows: number[]
  /** Their characters before any segment. */
  overhead: number
  slots: number
  /** The offer of its shell, if it is a hole. */
  shell?: Offer
  isKept: boolean
}

export function offersOf({ rows, chains }: Rating, rowCosts: RowCosts, ranked: Ranked[]): Offer[] {
  const offers = new Map<number, Offer>()
  for (const { path, gain } of ranked) {
    const shell = offers.get(chains.paths.shellOf(path))
    offers.set(path, { path, gain, rows: [], overhead: 0, slots: rowCosts.slotsOf(path), shell, isKept: false })
  }
  // An underlay comes before the outlines.
  for (let row = rows.length - 1; row >= 0; row--) {
    const offer = offers.get(rows[row].neededBy) as Offer
    offer.rows.push(row)
    offer.overhead += rows[row].cost + rowCosts.firstPointCost
  }
  return [...offers.values()]
}

/** The error and segments are its own, and the characters are all that it pays for. */
export function estimateAt(rating: Rating, { rows, overhead }: Offer, lambda: number): Estimate {
  const estimate = rating.estimateAt(lambda, rows[0])
  for (let at = 1; at < rows.length; at++) estimate.characters += rating.estimateAt(lambda, rows[at]).characters
  estimate.characters = estimate.characters * ACTUAL_PER_ESTIMATE + overhead
  return estimate
}

/** Marks the offers that are kept: the first, whatever it costs, and the rest if they pay. */
export function selectPaths(rating: Rating, offers: Offer[], lambda: number): { characters: number; slots: number } {
  const total = { characters: 0, slots: 0 }
  for (const offer of offers) {
    const { error, characters } = estimateAt(rating, offer, lambda)
    offer.isKept = offer === offers[0] || (offer.gain >= error + lambda * characters && offer.shell?.isKept !== false)
    if (!offer.isKept) continue
    total.characters += characters
    total.slots += offer.slots
  }
  return total
}

export function selectMarkers(
  { overlays }: Budget,
  slots: number,
  lambda: number,
): { count: number; characters: number } {
  const chosen = { count: 0, characters: 0 }
  for (const { gain, cost } of overlays?.markers ?? []) {
    if (gain < lambda * cost || slots + chosen.count >= (overlays?.maxOverlays ?? 0)) break
    chosen.count++
    chosen.characters += cost
  }
  return chosen
}
