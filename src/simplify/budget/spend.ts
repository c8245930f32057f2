// Spends a budget. One lambda decides everything: which paths and markers are worth drawing, and how finely.
// Estimates find it, and the exact length then corrects it.
import { finish, type Repairs, type Simplified } from '../finish.ts'
import type { Budget } from '../goal.ts'
import type { Source } from '../source.ts'
import { inhabitedHoles } from '../topology/enclaves.ts'
import type { Paths } from '../topology/paths.ts'
import { excesses, heldShares, holdToCaps } from './caps.ts'
import type { Ranked } from './rank.ts'
import { Rating, SPAN_POWER } from './rating.ts'
import { type Row, RowCosts } from './rows.ts'
import { ACTUAL_PER_ESTIMATE, offersOf, selectMarkers, selectPaths } from './select.ts'
import { shareSlots } from './slots.ts'
import { solve } from './solve.ts'

/** A result that leaves less than this share of the room unused is not worth another try. */
const NEAR_ENOUGH = 0.012
const MAX_TRIALS = 6
/** When the paths chosen cannot be drawn within the room, they are chosen again for a share of it. */
const ATTEMPTS: [Repairs['mends'], shares: number[]][] = [
  ['fully', [1, 0.94, 0.7]],
  ['without adding', [1, 0.5, 0.2, 0.08, 0.03]],
]

/** The rows of a rating that are to be drawn, and where to start looking for their lambda. */
interface Chosen {
  rating: Rating
  rows: number[]
  lambda: number
  markers: { count: number; characters: number }
}

/** Gives nothing if no path fits. */
export function spendBudget(source: Source, paths: Paths, ranked: Ranked[], budget: Budget): Simplified | undefined {
  const rowCosts = new RowCosts(source, paths, budget)
  for (const [mends, shares] of ranked.length > 0 ? ATTEMPTS : []) {
    for (const share of shares) {
      const result = source.kernel.scoped(() => {
        const chosen = choose(source, paths, rowCosts, ranked, { ...budget, room: budget.room * share })
        return converge(source, chosen, rowCosts, budget, mends)
      })
      if (result) return result
    }
  }
  return undefined
}

function choose(source: Source, paths: Paths, rowCosts: RowCosts, ranked: Ranked[], budget: Budget): Chosen {
  const { room, overlays } = budget
  const maxSegments = (overlays?.maxPathPoints ?? Infinity) - 1
  const offered = new Rating(source, paths, rowCosts.rowsFor(ranked.map(({ path }) => path)), budget)
  const offers = offersOf(offered, rowCosts, ranked)
  const charactersAt = (lambda: number): number => {
    const { characters, slots } = selectPaths(offered, offers, lambda)
    return characters + selectMarkers(budget, slots, lambda).characters
  }
  const slack = room * NEAR_ENOUGH
  const lambda = solve(charactersAt, { target: room, slack, guess: offered.firstGuess, exponent: 1 / SPAN_POWER })
  const markers = selectMarkers(budget, selectPaths(offered, offers, lambda).slots, lambda)
  const kept = new Set(offers.filter(({ isKept }) => isKept).map(({ path }) => path))
  const left = { ...budget, room: room - markers.characters }
  const rated = (rows: Row[], held?: ReturnType<typeof heldShares>): Chosen => ({
    rating: new Rating(source, paths, rows, left, held),
    rows: [...rows.keys()],
    lambda,
    markers,
  })
  if (maxSegments < Infinity) {
    const { counts, wanted } = shareSlots(offered, rowCosts, offers, left.room, maxSegments)
    const rows = rowCosts.rowsFor([...counts.keys()], counts)
    return rated(rows, heldShares(rows, wanted))
  }

  // The same rating serves, unless dropping a path frees a junction or an underlay.
  const { rows, chains, copies } = offered
  const holes = overlays ? [] : inhabitedHoles(source, paths, (path) => kept.has(path))
  const dropped = [...rows.keys()].filter((row) => !kept.has(rows[row].neededBy))
  if (holes.length > 0 || dropped.some((row) => rows[row].path !== rows[row].owner || !chains.isAlone(row)))
    return rated(rowCosts.rowsFor([...kept, ...holes]))
  for (const row of dropped) copies[chains.refs[chains.refOffsets[row]] >> 1]--
  return { rating: offered, rows: [...rows.keys()].filter((row) => kept.has(rows[row].owner)), lambda, markers }
}

/** Draws the chosen rows, correcting the aim by each result's exact length. Gives the fullest result that fits. */
function converge(
  source: Source,
  chosen: Chosen,
  rowCosts: RowCosts,
  budget: Budget,
  mends: Repairs['mends'],
): Simplified | undefined {
  const { rating, rows, markers } = chosen
  const { chains, shortcuts } = rating
  const { room, overlays } = budget
  const vertices = chains.verticesOf(rating.loaded, rows, overlays?.area)
  const sumOver = (row: number, of: (ref: number, isFirst: boolean) => number): number => {
    let sum = 0
    for (let at = chains.refOffsets[row]; at < chains.refOffsets[row + 1]; at++)
      sum += of(chains.refs[at], at === chains.refOffsets[row])
    return sum
  }
  const fixed = rows.reduce((sum, row) => sum + rating.rows[row].cost, markers.characters)
  const unfilled = new Set(rating.rows.filter(({ isFilled }) => !isFilled).map(({ path }) => path))
  const firstPoints = rows.length * rowCosts.firstPointCost
  const slack = Math.max(4, room * NEAR_ENOUGH)
  const reserves = (overlays?.maxPathPoints ?? Infinity) < Infinity ? rows.map(() => 0) : undefined
  if (reserves) holdToCaps(rating, reserves)

  let { lambda } = chosen
  let target = (room - fixed - firstPoints) / ACTUAL_PER_ESTIMATE
  let best: Simplified | undefined
  for (let trial = 0, previous = -1, longest = 0; trial < MAX_TRIALS; trial++) {
    const near = trial === 0 ? slack / ACTUAL_PER_ESTIMATE : slack / 3
    lambda = solve((at) => rating.charactersAt(at), { target, slack: near, guess: lambda, exponent: 1 / SPAN_POWER })
    const estimate = rating.charactersAt(lambda)
    if (estimate === previous && (best || estimate > target)) break
    previous = estimate
    shortcuts.apply(vertices)
    const result = finish(source, chains, rows, vertices, { mends })
    // Repairs add vertices, for which a capped path must leave room.
    const over = reserves ? excesses(rating.rows, (row) => sumOver(row, (ref) => vertices.segmentsIn(ref >> 1))) : []
    if (reserves && over.some((excess) => excess > 0)) {
      for (const [row, excess] of over.entries()) reserves[row] += excess > 0 ? excess + trial : 0
      holdToCaps(rating, reserves)
      previous = -1
      continue
    }
    const characters = rows.reduce(
      (sum, row) => sum + sumOver(row, (ref, isFirst) => shortcuts.costOf(vertices, ref, isFirst)),
      fixed,
    )
    if (characters <= room && characters > longest) {
      best = { ...result, spent: { characters, markers: markers.count, unfilled } }
      longest = characters
    }
    if (longest >= room - slack) break
    // Later trials aim lower, so that one of them is sure to fit.
    const wanted = room - slack * 0.3 * (best ? 1 : 2 ** trial)
    target = (estimate * (wanted - fixed - firstPoints)) / Math.max(1, characters - fixed - firstPoints)
  }
  return best
}
