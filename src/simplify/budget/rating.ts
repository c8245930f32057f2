// Rows with their shortcuts rated, so that what they would come to is known at any lambda.
// Lambda is the error that a character must remove to be worth spending.
import { type Choice, type KernelChains, Shortcuts } from '../../kernel/chains.ts'
import { type Budget, typicalCost } from '../goal.ts'
import type { Source } from '../source.ts'
import { Chains } from '../topology/chains.ts'
import { type Paths, ROLE } from '../topology/paths.ts'
import type { Row } from './rows.ts'

/** A span's error grows with its length to this power, so a path's falls with its points to one less. */
export const SPAN_POWER = 2.5
/** An underlay's edge hides beneath the outline, so its error matters much less. */
const UNDERLAY_WEIGHT = 0.04
/** The share of its outline's points that this gives an underlay. */
export const UNDERLAY_SHARE = UNDERLAY_WEIGHT ** (1 / SPAN_POWER)
/** The eye judges a small island by its shape, which the same error spoils sooner than a large one's. */
const SMALL_RING = { weight: 1, length: 40 }
/** How many points there are to choose from, for each that will be drawn. */
const CHOICES = 1.7
/** However many paths are on offer, about this share of the room ends up spent on points. */
const LEAST_POINT_SHARE = 0.6
/** The first lambda to try, for each unit of error that the least candidate removes. */
const LAMBDA_GUESS = 0.5
/** The share of the room that points where outlines meet may take: more for borders than for mere touches. */
const MAX_JOINT_SHARE = { borders: 0.9, touches: 0.3 }

/** What a path comes to, with its underlay. */
export interface Estimate {
  characters: number
  /** Of the chains that only this path draws. */
  error: number
  segments: number
}

/** Make it within `kernel.scoped`. */
export class Rating {
  readonly rows: Row[]
  readonly chains: Chains
  readonly loaded: KernelChains
  readonly shortcuts: Shortcuts
  /** How many times each chain is written. 0 once its paths have been dropped. */
  readonly copies: Int32Array
  /** For each chain, a lambda that holds it to a count of points, whatever the lambda for all is. */
  readonly floors: Float64Array
  readonly firstGuess: number
  readonly #weights: Float64Array
  #latest?: { lambda: number; choice: Choice }

  /** `shares` are the fractions of their natural points that rows held to a count can have; they have `most` in all. */
  constructor(source: Source, paths: Paths, rows: Row[], budget: Budget, held?: { shares: number[]; most: number }) {
    const { room, pointCost, overlays } = budget
    this.rows = rows
    this.chains = chainsWithin(paths, rows, budget)
    const { refs, refOffsets, count } = this.chains
    this.copies = new Int32Array(count)
    for (let at = 0; at < refs.length; at++) this.copies[refs[at] >> 1]++
    this.floors = new Float64Array(count)
    this.#weights = new Float64Array(count)
    const thinning = new Float64Array(count)
    let overhead = 0
    for (const [row, { path, cost }] of rows.entries()) {
      overhead += cost
      for (let at = refOffsets[row]; at < refOffsets[row + 1]; at++) {
        const chain = refs[at] >> 1
        this.#weights[chain] = Math.max(this.#weights[chain], weightOf(paths, path) / this.copies[chain])
        thinning[chain] = this.#weights[chain] * (held?.shares[row] ?? 1) ** SPAN_POWER
      }
    }
    const points = Math.min(
      held?.most ?? Infinity,
      Math.max(room * LEAST_POINT_SHARE, room - overhead) / typicalCost(pointCost),
    )
    this.loaded = this.chains.load(source)
    const candidates = Math.ceil((points * CHOICES * count) / refs.length)
    this.shortcuts = new Shortcuts(this.loaded, pointCost, thinning, candidates, !!overlays)
    this.firstGuess = (this.shortcuts.finestError * LAMBDA_GUESS) / typicalCost(pointCost)
  }

  /** Pass `isStale` after changing `floors`. */
  choose(lambda: number, isStale = false): Choice {
    // Growing the kernel's memory empties the views.
    if (isStale || this.#latest?.lambda !== lambda || this.#latest.choice.errors.length === 0) {
      const { copies, floors } = this
      const weights = this.#weights
      const choice = this.shortcuts.choose((chain) =>
        copies[chain] ? Math.max(lambda / weights[chain], floors[chain]) : -1,
      )
      this.#latest = { lambda, choice }
    }
    return this.#latest.choice
  }

  /** Of all segments. */
  charactersAt(lambda: number): number {
    const { characters } = this.choose(lambda)
    let sum = 0
    for (let chain = 0; chain < characters.length; chain++)
      if (this.copies[chain]) sum += this.copies[chain] * characters[chain]
    return sum
  }

  /** Of its segments alone. */
  estimateAt(lambda: number, row: number): Estimate {
    const { refs, refOffsets } = this.chains
    const { errors, characters, segments } = this.choose(lambda)
    const estimate = { characters: 0, error: 0, segments: 0 }
    for (let at = refOffsets[row]; at < refOffsets[row + 1]; at++) {
      const chain = refs[at] >> 1
      estimate.characters += characters[chain]
      estimate.segments += segments[chain]
      estimate.error += errors[chain] / this.copies[chain]
    }
    return estimate
  }
}

/** Every point where outlines meet is kept, unless there are too many to pay for, as in a shape traced from pixels. */
function chainsWithin(paths: Paths, rows: Row[], { room, pointCost, overlays }: Budget): Chains {
  const listed = rows.map(({ path }) => path)
  const chains = new Chains(paths, listed, { keepsStarts: !overlays, isLoose: false })
  const hasBorders = chains.refs.length > chains.count || listed.some((path) => paths.roleOf(path) === ROLE.trail)
  const cost = (chains.refs.length - rows.length) * typicalCost(pointCost)
  const isAffordable = cost <= room * MAX_JOINT_SHARE[hasBorders ? 'borders' : 'touches']
  return isAffordable ? chains : new Chains(paths, listed, { keepsStarts: !overlays, isLoose: true })
}

function weightOf(paths: Paths, path: number): number {
  if (paths.underlays.has(path)) return UNDERLAY_WEIGHT
  return paths.isRing(path) ? 1 + SMALL_RING.weight / (1 + (paths.lengths[path] / SMALL_RING.length) ** 2) : 1
}
