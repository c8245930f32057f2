// Spends a budget. One price for a character decides everything: which paths and markers are worth drawing, and how
// finely. Estimates find the price; the true length then corrects it.
import { type Attempt, Fitting } from './fitting.ts'
import type { Job } from './job.ts'
import type { Ranked } from './rank.ts'
import { solve } from './solve.ts'

/** Characters spent go roughly as the price to the power of minus this. */
const PRICE_EXPONENT = 0.35
/** The true length as a share of the estimate: nudging usually saves a little more than repairs add. */
const USUAL_OUTTURN = 0.97
/** A result that leaves less than this share of the room unused is not worth another try. */
const NEAR_ENOUGH = 0.012
/** How many points there are to choose from, for each that will be drawn. */
const CHOICES = { toEstimate: 1.5, toDraw: 2.4 }
const MAX_TRIALS = 5
/** When the paths chosen cannot be drawn within the budget, they are chosen again for these shares of it. */
const SHARES_WITH_REPAIRS = [1, 0.94, 0.7, 0.35]
const SHARES_WITHOUT = [1, 0.5, 0.2, 0.08, 0.03]

export interface Offer {
  paths: Ranked[]
  /** In order of falling gain. */
  markers: { gain: number; cost: number }[]
  /** Whether so many paths and markers are within the limits on counts. */
  allows(paths: number[], markerCount: number): boolean
}

export interface Spent extends Attempt {
  markerCount: number
}

/** `jobWith` gives the job as it is once so many of the markers are on the map. Gives nothing if no path fits. */
export function spend(offer: Offer, jobWith: (markerCount: number) => Job): Spent | undefined {
  let crossed: Spent | undefined
  for (const mayAddVertices of [true, false]) {
    for (const share of mayAddVertices ? SHARES_WITH_REPAIRS : SHARES_WITHOUT) {
      const { kept, markerCount, price } = select(offer, jobWith(0), share)
      if (kept.length === 0) break
      const attempt = converge(jobWith(markerCount), kept, price, share, mayAddVertices)
      if (attempt && !attempt.isCrossed) return { ...attempt, markerCount }
      crossed ??= attempt && { ...attempt, markerCount }
      if (crossed && !mayAddVertices) return crossed
      // Only having fewer paths could make the next share easier to untangle.
      if (kept.length === 1 && markerCount === 0 && mayAddVertices) break
    }
  }
  return crossed
}

interface Selection {
  kept: number[]
  markerCount: number
  price?: number
}

function select(offer: Offer, job: Job, share: number): Selection {
  const room = (job.maxLength - job.emptyLength) * share
  const possible = affordablePaths(offer, job, room)
  const everything = possible.map(({ path }) => path)
  if (possible.length === 0) return { kept: [], markerCount: 0 }
  // A path that would pay for itself even if it took the whole budget needs no weighing.
  if (offer.markers.length === 0 && (possible.length === 1 || areAllEssential(possible, job, room))) {
    return { kept: everything, markerCount: 0 }
  }

  return job.source.kernel.scoped(() => {
    const fitting = new Fitting(job, everything, room, CHOICES.toEstimate)
    const selectAt = (price: number): Selection & { characters: number } => {
      const estimates = fitting.estimatesAt(price)
      const kept = new Set<number>()
      let characters = 0
      for (const { path, gain } of possible) {
        const estimate = estimates.get(path) ?? { characters: 0, error: 0 }
        const shell = job.paths.shellOf(path)
        if (kept.size > 0 && (gain < estimate.error + price * estimate.characters || (shell >= 0 && !kept.has(shell))))
          continue
        kept.add(path)
        characters += estimate.characters
      }
      const paths = [...kept]
      let markerCount = 0
      for (const { gain, cost } of offer.markers) {
        if (gain < price * cost || !offer.allows(paths, markerCount + 1)) break
        markerCount++
        characters += cost
      }
      return { kept: paths, markerCount, price, characters }
    }
    const goal = {
      target: room,
      slack: room * 0.02,
      guess: fitting.firstGuess,
      exponent: PRICE_EXPONENT,
    }
    return selectAt(solve((price) => selectAt(price).characters, goal))
  })
}

/** The best paths that would fit if each were drawn at its coarsest. */
function affordablePaths({ paths, markers, allows }: Offer, job: Job, room: number): Ranked[] {
  const possible: Ranked[] = []
  const kept: number[] = []
  let left = room
  for (const ranked of paths) {
    const shell = job.paths.shellOf(ranked.path)
    if (ranked.leastCost > left || (shell >= 0 && !kept.includes(shell))) continue
    kept.push(ranked.path)
    // Where paths and markers share a limit, markers are left up to half of it.
    if (kept.length > 1 && !allows(kept, Math.min(markers.length, kept.length))) {
      kept.pop()
      continue
    }
    possible.push(ranked)
    left -= ranked.leastCost
  }
  return possible
}

function areAllEssential(possible: Ranked[], { paths }: Job, room: number): boolean {
  const leastCost = possible.reduce((sum, ranked) => sum + ranked.leastCost, 0)
  const length = possible.reduce((sum, { path }) => sum + paths.lengths[path], 0)
  const dearestPrice = ((length * 10) / room) ** 2.5 / 100
  return leastCost < room / 4 && possible.every((ranked) => ranked.gain > dearestPrice * ranked.leastCost * 2)
}

/** Draws the kept paths, correcting the aim by each result's true length. Gives the fullest result that fits. */
function converge(
  job: Job,
  kept: number[],
  guess: number | undefined,
  share: number,
  mayAddVertices: boolean,
): Attempt | undefined {
  return job.source.kernel.scoped(() => {
    const room = job.maxLength - job.emptyLength
    const fitting = new Fitting(job, kept, room * share, CHOICES.toDraw)
    const segmentRoom = Math.max(1, room - fitting.overhead)
    const slack = Math.max(4, room * NEAR_ENOUGH)
    let target = segmentRoom / USUAL_OUTTURN
    let price = guess ?? fitting.firstGuess
    let best: (Attempt & { length: number }) | undefined
    for (let trial = 0, previous = -1; trial < MAX_TRIALS; trial++) {
      const estimates = new Map<number, number>()
      const estimateAt = (at: number): number => estimates.set(at, fitting.charactersAt(at)).get(at) as number
      price = solve(estimateAt, { target, slack: slack / 3, guess: price, exponent: PRICE_EXPONENT })
      const estimate = estimates.get(price) as number
      if (estimate === previous && (best || estimate > target)) break
      previous = estimate
      const attempt = fitting.draw(price, mayAddVertices)
      const length = job.lengthOf(attempt.outlines)
      const isBetter = !best || (attempt.isCrossed === best.isCrossed ? length > best.length : best.isCrossed)
      if (length <= job.maxLength && isBetter) best = { ...attempt, length }
      if (length === Infinity || (best && !best.isCrossed && best.length >= job.maxLength - slack)) break
      // Later trials aim lower, so that one of them is sure to fit.
      const wanted = segmentRoom - slack * (best ? 0.4 : 0.4 * 2 ** trial)
      target = (estimate * wanted) / Math.max(1, length - job.emptyLength - fitting.overhead)
    }
    return best
  })
}

/** The least that can be drawn of one path. */
export function drawCoarsest(job: Job, path: number): Attempt {
  const fixed = { ...job, movableArea: undefined }
  return job.source.kernel.scoped(() => new Fitting(fixed, [path], 0, 1).draw(1e12, false))
}
