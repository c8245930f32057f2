// Simplifying for a file rather than a map. Features keep their structure, and every point left is one of the source's.
import { ZetlandError } from '../errors.ts'
import { unwrapLongitudes } from '../geometry/antimeridian.ts'
import { type Model, POINT, type Warn } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { type PointPrice, Simplifier } from '../kernel/simplifier.ts'
import type { Source } from '../kernel/source.ts'
import { counted } from '../wording.ts'
import { Chains } from './chains.ts'
import { type Job, type Outline, typicalPrice } from './job.ts'
import { Paths } from './paths.ts'
import { CROSSINGS_REMAIN, TOO_MANY_BORDERS } from './picture.ts'
import { ringKindsOf, type Space, withSource } from './plane.ts'
import { rankPaths } from './rank.ts'
import { solve } from './solve.ts'
import { drawCoarsest, spend } from './spend.ts'
import { Subset } from './subset.ts'

/** The longest that a degree of latitude gets. */
const MAX_METRES_PER_DEGREE = 111_700
const TILE_PIXELS = 256
const ZOOM_TOLERANCE_PIXELS = 0.5
/** A ring or line shorter than this does not show on a tile map. */
const MIN_VISIBLE_PIXELS = 1
/** A length is spent as if for a picture of this size. */
const PICTURE_PIXELS = 640
/** Above this many points, choosing among shortcuts takes too much memory, and a tolerance is searched for instead. */
const MAX_PRICED_POINTS = 20_000
/** Fewer than for a map, as here every border is kept, and takes memory. */
const MAX_NODE_VISITS = 120_000
/** Losing the main part of a feature loses the feature, which no small error is worth. */
const MAIN_PART_BONUS = 1000

export interface FileBudget {
  maxLength: number
  pointPrice: PointPrice
  /** What a ring costs before its segments. */
  ringPrice: number
  lengthOf(model: Model): number
}

export type Detail = { tolerance: number } | { zoom: number } | FileBudget

/** `precision` is the decimal places that the result will be written with, if it will be rounded. */
export function simplify(model: Model, detail: Detail, precision: number | undefined, warn: Warn): Model {
  const givenBounds = boundsOf(model.xy)
  const xy = unwrapLongitudes(model, givenBounds)
  const bounds = xy === model.xy ? givenBounds : boundsOf(xy)
  const extent = Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1], 1e-9)
  const space: Space = { bounds, precision, isMercator: true, perDegree: PICTURE_PIXELS / extent }
  if ('tolerance' in detail) Object.assign(space, { isMercator: false, perDegree: MAX_METRES_PER_DEGREE })
  if ('zoom' in detail) space.perDegree = (TILE_PIXELS * 2 ** detail.zoom) / 360
  if (xy.length === 0) {
    if ('maxLength' in detail) throw tooLong(detail, detail.lengthOf(model))
    return model
  }

  const { result, isCrossed } = withSource({ ...model, xy }, space, (source) => {
    const simplification = new Simplification(model, xy, source)
    if (!simplification.sharesBorders) warn(TOO_MANY_BORDERS)
    if ('tolerance' in detail) return simplification.within(detail.tolerance, 0)
    return 'zoom' in detail
      ? simplification.within(ZOOM_TOLERANCE_PIXELS, MIN_VISIBLE_PIXELS)
      : simplification.toLength(detail)
  })
  const lost = model.ringOffsets.length - result.ringOffsets.length
  if (lost > 0) warn(`Left out ${counted(lost, 'ring')}: ${'zoom' in detail ? 'too small to show' : 'dropped to fit'}.`)
  if (isCrossed)
    warn('maxLength' in detail ? CROSSINGS_REMAIN : 'Rounding makes some outlines cross. Keep more digits.')
  return result
}

interface Result {
  result: Model
  isCrossed: boolean
}

class Simplification {
  readonly #source: Source
  readonly #paths: Paths
  readonly #subset: Subset
  readonly #ringOfPath: number[] = []
  /** Each feature's longest path. */
  readonly #mainPaths = new Set<number>()

  constructor(model: Model, unwrapped: Float64Array, source: Source) {
    const paths = new Paths(source.findArcs(ringKindsOf(model), MAX_NODE_VISITS))
    for (const { geometry } of model.features) {
      let main = paths.count
      for (let part = geometry?.firstPart ?? 0; part < (geometry?.endPart ?? 0); part++) {
        if (model.partKinds[part] === POINT) continue
        paths.addPart(model, part, (path, ring) => {
          this.#ringOfPath[path] = ring
          if (paths.shellOf(path) < 0 && paths.lengths[path] > paths.lengths[main]) main = path
        })
      }
      this.#mainPaths.add(main < paths.count ? main : -1)
    }
    this.#source = source
    this.#paths = paths
    this.#subset = new Subset(model, unwrapped, this.#ringOfPath, 10 ** source.plane.precision)
  }

  get sharesBorders(): boolean {
    return this.#paths.arcs.areShared
  }

  /** Leaves out paths shorter than `minLength`, unless they are all that a feature has. */
  within(tolerance: number, minLength: number): Result {
    const paths = this.#paths
    const shows = (path: number): boolean => paths.lengths[path] >= minLength || this.#mainPaths.has(path)
    const kept = [...paths.lengths.keys()].filter(
      (path) => shows(path) && (paths.shellOf(path) < 0 || shows(paths.shellOf(path))),
    )
    return this.#source.kernel.scoped(() => {
      const chains = new Chains(paths, kept, true)
      const simplified = new Simplifier(this.#source, chains.table).within(tolerance)
      return {
        result: this.#subset.of(kept, (index) => chains.pointsOf(index, simplified), simplified.xy),
        isCrossed: simplified.isCrossed,
      }
    })
  }

  toLength(budget: FileBudget): Result {
    const { maxLength, pointPrice, ringPrice } = budget
    const paths = this.#paths
    const modelOf = (outlines: Outline[]): Model =>
      this.#subset.of(
        outlines.map(({ path }) => path),
        (index) => outlines[index].xy,
      )
    const job: Job = {
      source: this.#source,
      paths,
      maxLength,
      emptyLength: budget.lengthOf(modelOf([])),
      pointPrice,
      keepsStarts: true,
      plan: (kept) => ({ pieces: kept, overheads: kept.map(() => ringPrice), caps: [] }),
      lengthOf: (outlines) => budget.lengthOf(modelOf(outlines)),
    }
    if (paths.count === 0) throw tooLong(budget, job.emptyLength)
    const longest = [...this.#mainPaths].reduce((best, path) =>
      paths.lengths[path] > (paths.lengths[best] ?? -1) ? path : best,
    )
    const coarsest = drawCoarsest(job, longest)
    if (job.lengthOf(coarsest.outlines) > maxLength) throw tooLong(budget, job.lengthOf(coarsest.outlines))

    const room = maxLength - job.emptyLength
    const searched = room / typicalPrice(pointPrice) > MAX_PRICED_POINTS && this.#searchTolerance(budget)
    if (searched) return searched
    job.maxLength = Math.min(maxLength, job.emptyLength + MAX_PRICED_POINTS * typicalPrice(pointPrice))
    const leastCost = ringPrice + 3 * typicalPrice(pointPrice)
    const ranked = rankPaths(this.#source, paths, {
      affordable: Math.ceil((job.maxLength - job.emptyLength) / leastCost),
      isFilled: (path) => paths.isRing(path),
      leastCost: () => leastCost,
    }).map((each) => (this.#mainPaths.has(each.path) ? { ...each, gain: (each.gain + 1) * MAIN_PART_BONUS } : each))
    const { outlines, isCrossed } = spend({ paths: ranked, markers: [], allows: () => true }, () => job) ?? coarsest
    return { result: modelOf(outlines), isCrossed }
  }

  #searchTolerance({ maxLength, lengthOf }: FileBudget): Result | undefined {
    let best: Result | undefined
    const lengthAt = (tolerance: number): number => {
      const attempt = this.within(tolerance, tolerance * 2)
      const length = lengthOf(attempt.result)
      if (length <= maxLength) best = attempt
      return length
    }
    solve(lengthAt, { target: maxLength, slack: maxLength * 0.05, guess: 0.02, exponent: 0.7 })
    return best
  }
}

function tooLong({ maxLength }: FileBudget, minLength: number): ZetlandError {
  const message = `maxLength is ${maxLength}, too short for this geometry at its coarsest. The smallest length that works is ${minLength}.`
  return new ZetlandError('budget-too-small', message, { minLength })
}
