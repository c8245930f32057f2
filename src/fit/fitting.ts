import { indexOf } from '../kernel/arcs.ts'
import { Simplifier } from '../kernel/simplifier.ts'
import { Chains, type Piece } from './chains.ts'
import { type Cap, type Job, type Outline, type Plan, typicalPrice } from './job.ts'
import { ROLE } from './paths.ts'

const CAP_BISECTIONS = 14
const CAP_RETRIES = 4

export interface Estimate {
  characters: number
  /** Of the chains that only this path draws. */
  error: number
}

export interface Attempt {
  outlines: Outline[]
  isCrossed: boolean
}

/** One set of paths, made ready to be drawn at any price. Make it within `kernel.scoped`. */
export class Fitting {
  /** The characters that no price changes. */
  readonly overhead: number
  /** A price near the one that will spend the room. */
  readonly firstGuess: number
  readonly #plan: Plan
  readonly #chains: Chains
  readonly #simplifier: Simplifier
  #chosenPrice = Number.NaN

  /** `room` is the characters on offer, overheads included. Each point drawn has `choices` to be chosen from. */
  constructor(job: Job, kept: number[], room: number, choices: number) {
    this.#plan = job.plan(kept)
    const { pieces, overheads, caps } = this.#plan
    this.overhead = overheads.reduce((sum, overhead) => sum + overhead, 0)
    this.#chains = chainsWithin(job, pieces, room)
    this.#simplifier = new Simplifier(job.source, this.#chains.table, job.movableArea)
    const allowed = caps.length > 0 ? caps.reduce((sum, cap) => sum + cap.segments, 0) : Infinity
    const points = Math.min(allowed, Math.max(1, room / 2, room - this.overhead) / typicalPrice(job.pointPrice))
    const { copies } = this.#chains
    const meanCopies = copies.reduce((sum, times) => sum + times, 0) / copies.length
    this.#simplifier.rateShortcuts(Math.ceil((points * choices) / meanCopies), job.pointPrice)
    const segmentLength = kept.reduce((sum, path) => sum + job.paths.lengths[path], 0) / points
    this.firstGuess = (segmentLength ** 2.5 / typicalPrice(job.pointPrice)) * 0.02
    if (caps.length > 0) this.#applyCaps()
  }

  /** The characters that all segments are expected to take at a price. */
  charactersAt(price: number): number {
    const outcomes = this.#choose(price)
    return this.#chains.copies.reduce((sum, copies, chain) => sum + copies * outcomes[chain * 3 + 1], 0)
  }

  /** By path, overheads included. */
  estimatesAt(price: number): Map<number, Estimate> {
    const outcomes = this.#choose(price)
    const estimates = new Map<number, Estimate>()
    for (const [index, piece] of this.#plan.pieces.entries()) {
      const estimate = estimates.get(indexOf(piece)) ?? { characters: 0, error: 0 }
      estimate.characters += this.#plan.overheads[index]
      for (const signed of this.#chains.chainsOf(index)) {
        const chain = indexOf(signed)
        estimate.characters += outcomes[chain * 3 + 1]
        if (piece >= 0 && this.#chains.copies[chain] === 1) estimate.error += outcomes[chain * 3]
      }
      estimates.set(indexOf(piece), estimate)
    }
    return estimates
  }

  draw(price: number, mayAddVertices: boolean): Attempt {
    for (let retries = CAP_RETRIES; ; retries--) {
      if (price !== this.#chosenPrice) this.#choose(price)
      const simplified = this.#simplifier.drawChosen(price, mayAddVertices)
      const { offsets, isCrossed } = simplified
      // Mending crossings adds vertices, for which a capped path must leave room.
      const excesses = this.#plan.caps.map(
        (cap) => this.#segmentsIn(cap, (chain) => offsets[chain + 1] - offsets[chain] - 1) - cap.segments,
      )
      if (retries > 0 && excesses.some((excess) => excess > 0)) {
        this.#applyCaps(excesses.map((excess) => Math.max(0, excess) + CAP_RETRIES - retries))
        continue
      }
      const outlines = new Map<number, Outline>()
      for (const [index, piece] of this.#plan.pieces.entries()) {
        const xy = this.#chains.pointsOf(index, simplified)
        const outline = outlines.get(~piece)
        if (outline) outline.underlay = xy
        else outlines.set(piece, { path: piece, xy })
      }
      return { outlines: [...outlines.values()], isCrossed }
    }
  }

  #choose(price: number): Float64Array {
    this.#chosenPrice = price
    return this.#simplifier.choose(price)
  }

  #segmentsIn({ members }: Cap, segmentsOf: (chain: number) => number): number {
    const chains = members.flatMap((index) => [...this.#chains.chainsOf(index)])
    return chains.reduce((sum, chain) => sum + segmentsOf(indexOf(chain)), 0)
  }

  /** Bisects, for all caps at once, for the lowest price that keeps each within its count less a reserve. */
  #applyCaps(reserves: number[] = []): void {
    const { caps } = this.#plan
    const brackets = caps.map(() => ({ low: 1e-12, high: 1e9 }))
    const setPrices = (prices: number[]): void => {
      const minPrices = new Float32Array(this.#chains.copies.length)
      for (const [at, { members }] of caps.entries()) {
        for (const chain of members.flatMap((index) => [...this.#chains.chainsOf(index)].map(indexOf))) {
          minPrices[chain] = Math.max(minPrices[chain], prices[at])
        }
      }
      this.#simplifier.setMinPrices(minPrices)
    }
    for (let step = 0; step < CAP_BISECTIONS; step++) {
      const middles = brackets.map(({ low, high }) => Math.sqrt(low * high))
      setPrices(middles)
      const outcomes = this.#choose(0)
      for (const [at, cap] of caps.entries()) {
        const isWithin = this.#segmentsIn(cap, (chain) => outcomes[chain * 3 + 2]) <= cap.segments - (reserves[at] ?? 0)
        brackets[at][isWithin ? 'high' : 'low'] = middles[at]
      }
    }
    setPrices(brackets.map(({ high }) => high))
    this.#chosenPrice = Number.NaN
  }
}

/**
 * Every point where outlines meet is kept, unless there are too many to pay for, as in a shape traced from pixels.
 * Points where they only touch are given up sooner than the ends of shared borders.
 */
function chainsWithin({ paths, keepsStarts, pointPrice }: Job, pieces: Piece[], room: number): Chains {
  const chains = new Chains(paths, pieces, keepsStarts)
  const joints = chains.copies.reduce((sum, copies) => sum + copies, -pieces.length)
  const hasBorders =
    chains.copies.some((copies) => copies > 1) || pieces.some((piece) => paths.roleOf(indexOf(piece)) === ROLE.border)
  const isAffordable = joints * typicalPrice(pointPrice) <= room * (hasBorders ? 0.9 : 0.3)
  return isAffordable ? chains : new Chains(paths, pieces, keepsStarts, true)
}
