// The search for the most detail with which a crowded tile fits. The merging itself is in assembly/tiles/crowd.
import { LINE, POINT, POLYGON } from '../geometry/model.ts'
import { type Cut, type CutRequest, type Detail, type Trial, tryCell } from '../kernel/tile-cut.ts'
import { EXTENT_BITS, LABEL } from '../kernel/tiles.ts'
import { FEATURE_BYTES } from './sizes.ts'

export const PATHS = (1 << LINE) | (1 << POLYGON)
/** A pixel of a 512-pixel tile. */
const LEAST_BLOCK = 8
/** Each attempt aims this far under the last, so that few are needed. */
const AIM = 0.96
/** A kind that takes no more than this share of a tile is left as it is: a few districts under a million markers. */
const SPARED_SHARE = 1 / 8

interface Step {
  /** How many levels coarser than the zoom's own. */
  coarser: number
  grain: number
}

/** First those that only simplify. The last grain is wider than a tile, and leaves next to nothing. */
const STEPS: Step[] = [
  ...[0, 1, 2].map((coarser) => ({ coarser, grain: 0 })),
  ...[...new Set(Array.from({ length: 113 }, (_, eighth) => Math.round(2 ** (eighth / 8))))].map((grain) => ({
    coarser: Math.max(0, Math.floor(Math.log2(grain / 2))),
    grain,
  })),
]
const FIRST_MERGING = 3
/** About quadruples the grain. */
const STRIDE = 16

export function plainDetail(level: number, hasLabels: boolean): Detail {
  const kinds = PATHS | (1 << POINT) | (hasLabels ? 1 << LABEL : 0)
  return { kinds, level, thinnedKinds: 0, thinnedLevel: level, grain: 0, block: LEAST_BLOCK }
}

export class Thinning {
  readonly #request: CutRequest
  readonly #plain: Detail
  readonly #limit: number
  /** Each kind by itself, not thinned. */
  readonly #byKind: [kind: number, trial: Trial][]
  #budget: number
  #featureBytes = FEATURE_BYTES
  #step = 0
  /** The finest level that may not be too tangled. */
  #untangled = Infinity

  constructor(request: CutRequest, plain: Detail, limit: number) {
    this.#request = request
    this.#plain = plain
    this.#limit = this.#budget = limit
    this.#byKind = [POINT, LINE, POLYGON, LABEL]
      .filter((kind) => plain.kinds & (1 << kind))
      .map((kind) => [kind, this.#try({ ...plain, kinds: 1 << kind })])
  }

  /** Whether there is nothing coarser than the latest detail. */
  get isSpent(): boolean {
    return this.#step === STEPS.length - 1
  }

  /** What to try after a cut that did not fit. `size` is that of the whole tile, if it came so far. */
  after(cut: Cut, size?: number): Detail {
    if (cut.isTangled && this.#untangle(cut.pieces)) return this.#detailAt(this.#step)
    if (size !== undefined) this.#featureBytes = (size - cut.bytes) / cut.features.length
    this.#budget *= AIM
    this.#step = this.#firstToFit(this.#step + (cut.isTangled ? STRIDE / 2 : 1))
    return this.#detailAt(this.#step)
  }

  /** Crossings go as the square of the segments, so it halves those. False if no level does. */
  #untangle(pieces: number): boolean {
    const latest = this.#detailAt(this.#step).thinnedLevel
    const polygonsAt = (level: number): number => {
      this.#untangled = level
      return this.#try({ ...this.#detailAt(this.#step), kinds: 1 << POLYGON }).pieces
    }
    const before = Math.min(pieces, polygonsAt(latest))
    for (let level = latest - 1; level >= 0; level--) if (polygonsAt(level) <= before / 2) return true
    this.#untangled = latest
    return false
  }

  #firstToFit(from: number): number {
    const last = STEPS.length - 1
    const fits = (step: number): boolean =>
      step >= last || this.#sizeOf(this.#try(this.#detailAt(step))) <= this.#budget
    for (; from < FIRST_MERGING; from++) if (this.#detailAt(from).thinnedKinds & PATHS && fits(from)) return from
    let [tooFine, enough] = [from - 1, from]
    while (!fits(enough)) [tooFine, enough] = [enough, enough + STRIDE]
    while (enough - tooFine > 1) {
      const middle = (tooFine + enough) >> 1
      if (fits(middle)) enough = middle
      else tooFine = middle
    }
    return Math.min(enough, last)
  }

  #detailAt(step: number): Detail {
    const { coarser, grain } = STEPS[step]
    const { level } = this.#plain
    let thinnedKinds = this.#untangled < Infinity ? 1 << POLYGON : 0
    for (const [kind, trial] of this.#byKind) {
      if (this.#sizeOf(trial) > this.#budget * SPARED_SHARE) thinnedKinds |= 1 << kind
    }
    const usual = Math.min(level, this.#request.tile[0] + EXTENT_BITS)
    const thinnedLevel = Math.min(Math.max(0, usual - coarser), this.#untangled)
    const block = grain > 0 ? Math.max(LEAST_BLOCK, grain) : LEAST_BLOCK * 2 ** (usual - thinnedLevel)
    return { ...this.#plain, thinnedKinds, thinnedLevel, grain, block }
  }

  #try(detail: Detail): Trial {
    return tryCell(this.#request, detail, roomFor(this.#limit))
  }

  #sizeOf({ bytes, count }: Trial): number {
    return bytes + count * this.#featureBytes
  }
}

/** The room that the kernel needs for the geometry of a tile of this size. It allows for the longest steps. */
export function roomFor(limit: number): number {
  return Math.max(2 ** 20, limit / 2)
}
