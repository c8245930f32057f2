// Which paths and markers are worth their characters at a lambda.
import type { Budget } from '../goal.ts'
import type { Planner } from './plan.ts'
import type { Ranked } from './rank.ts'
import type { Estimate, Rating } from './rating.ts'

/** The true length of segments as a share of the estimate: nudging usually saves a little more than repairs add. */
export const USUAL_OUTTURN = 0.97

export interface Selection {
  kept: Set<number>
  characters: number
  /** The output's paths that they take. */
  slots: number
}

/** By ranked path, overheads included. */
export function estimatesAt(rating: Rating, planner: Planner, lambda: number): Map<number, Estimate> {
  const estimates = new Map<number, Estimate>()
  for (let row = rating.rows.length - 1; row >= 0; row--) {
    const { payer, cost } = rating.rows[row]
    const estimate = rating.estimateAt(lambda, row)
    estimate.characters = estimate.characters * USUAL_OUTTURN + cost + planner.firstPointCost
    // An underlay comes before the outlines.
    const outline = estimates.get(payer)
    if (outline) outline.characters += estimate.characters
    else estimates.set(payer, estimate)
  }
  return estimates
}

/** The first is kept whatever it costs. */
export function selectPaths(rating: Rating, planner: Planner, ranked: Ranked[], lambda: number): Selection {
  const estimates = estimatesAt(rating, planner, lambda)
  const selection = { kept: new Set<number>(), characters: 0, slots: 0 }
  for (const { path, gain } of ranked) {
    const { error, characters } = estimates.get(path) as Estimate
    const shell = rating.chains.paths.shellOf(path)
    if (selection.kept.size > 0 && (gain < error + lambda * characters || (shell >= 0 && !selection.kept.has(shell))))
      continue
    selection.kept.add(path)
    selection.characters += characters
    selection.slots += planner.slotsOf(path)
  }
  return selection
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
