// Simplifying for a file rather than a map. Features keep their structure, and every point left is one of the source's.
import { type Antimeridian, unwrapLongitudes } from '../geometry/antimeridian.ts'
import { LINE, type Model, POLYGON, type Warn } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { isLngLat } from '../geometry/reference-system.ts'
import { isOnGrid, roundTo } from '../geometry/rounding.ts'
import type { PointCost } from '../kernel/chains.ts'
import { counted } from '../wording.ts'
import { budgetTooSmall, fitLength } from './budget/length.ts'
import { solve } from './budget/solve.ts'
import { type Goal, typicalCost } from './goal.ts'
import { simplify } from './simplify.ts'
import { type Source, type Space, withSource } from './source.ts'
import { subsetOf } from './subset.ts'

/** The longest that a degree of latitude gets. */
const MAX_METRES_PER_DEGREE = 111_700
const TILE_PIXELS = 256
const ZOOM_TOLERANCE_PIXELS = 0.5
/** A ring or line shorter than this does not show on a tile map. */
const MIN_VISIBLE_PIXELS = 1
/** A length is spent as if for a picture of this size. */
const PICTURE_PIXELS = 640
/** Above this many points, choosing among shortcuts takes too much memory, and a tolerance is searched for instead. */
const MAX_CHOSEN_POINTS = 20_000
/** Where that search starts, in pixels, and how steeply a coast's length falls as the tolerance grows. */
const TOLERANCE_SEARCH = { guess: 0.02, exponent: 0.7 }
/** Each step of it writes the whole file, so it stops this share short of the length. */
const SEARCH_SLACK = 0.05
const COARSEST = 'this geometry at its coarsest'

export interface FileLength {
  maxLength: number
  pointCost: PointCost
  /** What a ring costs besides its points. */
  ringCost: number
  lengthOf(model: Model): number
}

export type Detail = { tolerance: number } | { zoom: number } | FileLength

/** How the result will be written. */
export interface Output {
  digits?: number
  /** Whether numbers are rounded as decimals, and not as a polyline's are. */
  isDecimal: boolean
  antimeridian?: Antimeridian
  /** Whether the result may take the model's own arrays, as nothing else will read them. */
  isSpare: boolean
}

interface Attempt {
  model: Model
  warnings: string[]
  spent?: number
}

export function simplifyModel(
  model: Model,
  detail: Detail,
  { digits, isDecimal, antimeridian, isSpare }: Output,
  warn: Warn,
): Model {
  if (model.xy.length === 0) {
    if ('maxLength' in detail) throw budgetTooSmall(detail.maxLength, COARSEST, detail.lengthOf(model))
    return model
  }
  const { xy, bounds } = unwrapLongitudes(model, boundsOf(model.xy), { antimeridian }, warn)
  const extent = Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1], 1e-9)
  const written = { xy: model.xy, isDecimal }
  const space: Space = { bounds, digits, written, isMap: false, isMercator: true, perDegree: PICTURE_PIXELS / extent }
  if ('tolerance' in detail) Object.assign(space, { isMercator: false, perDegree: MAX_METRES_PER_DEGREE })
  if ('zoom' in detail) space.perDegree = (TILE_PIXELS * 2 ** detail.zoom) / 360

  const result = withSource({ ...model, xy }, space, (source) => {
    const attempt = (goal: Goal): Attempt => {
      const simplified = simplify(source, goal)
      return {
        model: subsetOf(model, source, simplified, isSpare && !('maxLength' in detail)),
        warnings: simplified.warnings,
        spent: simplified.spent?.characters,
      }
    }
    if ('tolerance' in detail) return attempt(detail)
    const mainParts = mainPartsOf(model, source)
    if ('zoom' in detail) return attempt({ tolerance: ZOOM_TOLERANCE_PIXELS, minLength: MIN_VISIBLE_PIXELS, mainParts })
    return toLength(detail, mainParts, attempt)
  })
  const lost = model.ringOffsets.length - result.model.ringOffsets.length
  if (lost > 0) warn(`Left out ${counted(lost, 'ring')}: ${'zoom' in detail ? 'too small to show' : 'dropped to fit'}.`)
  result.warnings.forEach(warn)
  return result.model
}

/** For a model that is written whole: warns if rounding it makes it invalid. Lines may cross, but need a length. */
export function checkRounding(model: Model, { digits, isDecimal, antimeridian }: Output, warn: Warn): void {
  if (digits === undefined) return
  const { xy, ringOffsets, partOffsets, partKinds } = model
  const collapses = (kind: number, part: number): boolean => {
    if (kind !== LINE) return false
    const line = xy.subarray(ringOffsets[partOffsets[part]] * 2, ringOffsets[partOffsets[part + 1]] * 2)
    const isOnePlace = (places?: number): boolean =>
      line.every((value, at) => roundTo(value, places) === roundTo(line[at % 2], places))
    return isOnePlace(digits) && !isOnePlace()
  }
  if (partKinds.some(collapses))
    warn(`Rounding to ${counted(digits, 'digit')} leaves a line with no length, which is invalid.`)
  if (!partKinds.includes(POLYGON) || isOnGrid(xy, digits)) return
  const given = boundsOf(xy)
  const { xy: unwrapped, bounds } = isLngLat(given)
    ? unwrapLongitudes(model, given, { antimeridian }, () => undefined)
    : { xy, bounds: given }
  withSource(
    { ...model, xy: unwrapped },
    { bounds, digits, written: { xy, isDecimal }, isMap: false, isMercator: false, perDegree: 1 },
    (source) => simplify(source, { every: 1, shows: (_, part) => partKinds[part] === POLYGON }).warnings.forEach(warn),
  )
}

/** Marks the part with each feature's longest shell or line. */
function mainPartsOf({ features, partOffsets, partKinds }: Model, { arcs }: Source): Uint8Array {
  const isMain = new Uint8Array(partKinds.length)
  for (const { geometry } of features) {
    let [main, longest] = [-1, -1]
    for (let part = geometry?.firstPart ?? 0; part < (geometry?.endPart ?? 0); part++) {
      const ring = partOffsets[part]
      let length = 0
      for (let at = arcs.refOffsets[ring]; ring < partOffsets[part + 1] && at < arcs.refOffsets[ring + 1]; at++)
        length += arcs.lengths[arcs.refs[at] >> 1]
      if (length > longest) [main, longest] = [part, length]
    }
    if (main >= 0) isMain[main] = 1
  }
  return isMain
}

function toLength(limit: FileLength, mainParts: Uint8Array, attempt: (goal: Goal) => Attempt): Attempt {
  const { maxLength, pointCost, ringCost, lengthOf } = limit
  const written = (goal: Goal): Attempt & { length: number } => {
    const result = attempt(goal)
    return { ...result, length: lengthOf(result.model) }
  }
  const spend = (room: number): Attempt & { length: number } =>
    written({ room, pointCost, pathCost: () => ringCost, mainParts })
  const coarsest = spend(0)
  if (coarsest.length > maxLength) throw budgetTooSmall(maxLength, COARSEST, coarsest.length)

  const emptyLength = written({ tolerance: Infinity, minLength: Infinity }).length
  const mostChosen = MAX_CHOSEN_POINTS * typicalCost(pointCost)
  let searched: Attempt | undefined
  const lengthAt = (tolerance: number): number => {
    const result = written({ tolerance, minLength: tolerance * 2, mainParts })
    if (result.length <= maxLength) searched = result
    return result.length
  }
  if (maxLength - emptyLength > mostChosen)
    solve(lengthAt, { target: maxLength, slack: maxLength * SEARCH_SLACK, ...TOLERANCE_SEARCH })
  const room = Math.min(maxLength - emptyLength, mostChosen)
  return searched ?? fitLength(emptyLength + room, room, spend)
}
