// How a set of paths will be written out: in what order, which with an underlay, and at what cost besides their points.
import { type Budget, type Inking, typicalCost } from '../goal.ts'
import type { Source } from '../source.ts'
import { type Paths, ROLE } from '../topology/paths.ts'

/** Cutting a hole out means paying for its whole shell twice. One smaller than this, in square pixels, is not worth it. */
export const MIN_CUT_AREA = 80
/** The two long steps of a cut, in and out, less the first point that the hole would have had. */
const CUT_POINTS = 1
/** A path's first point is a whole position, not a step, and takes about two steps' characters. */
const FIRST_POINT = 2
/** A fill that the stroke hides is still written, unless its area is under this share of a typical segment's square. */
const DOT_SHARE = 0.2
const OUTLINE_ONLY: Inking = { isStroked: true, isFilled: false, isOpaque: true, coveredArea: 0 }

/** One path to write. */
export interface Row {
  path: number
  /** The ranked path that it is, or is the underlay of. */
  owner: number
  /** The ranked path without which it would not be written. */
  neededBy: number
  isFilled: boolean
  /** Its characters, without any point. */
  cost: number
  /** Rows with the same slot are written as one. That may have `maxSegments` in all. */
  slot: number
  maxSegments: number
}

export class RowCosts {
  readonly #source: Source
  readonly #paths: Paths
  readonly #budget: Budget
  readonly #dotArea: number
  readonly #cuts = new Map<number, number>()

  constructor(source: Source, paths: Paths, budget: Budget) {
    this.#source = source
    this.#paths = paths
    this.#budget = budget
    const segmentLength =
      (paths.arcs.lengths.reduce((sum, length) => sum + length, 0) * typicalCost(budget.pointCost)) / budget.room
    this.#dotArea = DOT_SHARE * segmentLength ** 2
  }

  get firstPointCost(): number {
    const { pointCost } = this.#budget
    return typeof pointCost === 'number' ? pointCost : FIRST_POINT * typicalCost(pointCost)
  }

  /** How many paths may be written beside so many markers. */
  maxSlots(markerCount: number): number {
    const { overlays } = this.#budget
    return overlays ? Math.min(overlays.maxPaths, overlays.maxOverlays - markerCount) : Infinity
  }

  paintOf(path: number): Inking {
    return this.#budget.overlays?.paints[this.#styleOf(path)] ?? OUTLINE_ONLY
  }

  isFilled(path: number): boolean {
    const { isFilled, coveredArea } = this.paintOf(path)
    return (
      isFilled && this.#paths.isRing(path) && Math.abs(this.#paths.areas[path]) >= Math.min(coveredArea, this.#dotArea)
    )
  }

  /** Whether stroking its fill would show a cut: one to this hole, or one along 180 degrees. */
  needsUnderlay(path: number): boolean {
    if (!this.isFilled(path) || !this.paintOf(path).isStroked) return false
    return this.#paths.roleOf(path) === ROLE.hole
      ? Math.abs(this.#paths.areas[path]) >= MIN_CUT_AREA
      : this.#cutsOf(path) > 0
  }

  /** What a path costs before its segments, by itself. */
  overheadOf(path: number): number {
    return this.#costOf(path, this.paintOf(path).isStroked, this.isFilled(path)) + this.firstPointCost
  }

  /** How many of the output's paths it takes. A hole is charged for its shell's underlay. */
  slotsOf(path: number): number {
    const isHole = this.#paths.roleOf(path) === ROLE.hole
    if (isHole && !this.paintOf(path).isStroked) return 0
    return this.#piecesOf(path) + (this.needsUnderlay(path) ? this.#piecesOf(path) : 0)
  }

  /** In the source's order, so that later features still lie on top. `counts` has how many in a row each is written as. */
  rowsFor(kept: number[], counts?: Map<number, number>): Row[] {
    const paths = this.#paths
    const maxSegments = (this.#budget.overlays?.maxPathPoints ?? Infinity) - 1
    const holes = new Map<number, number[]>()
    for (const path of kept.toSorted((a, b) => paths.partOf(a) - paths.partOf(b) || a - b)) {
      const shell = paths.shellOf(path) < 0 ? path : paths.shellOf(path)
      if (!holes.has(shell)) holes.set(shell, [])
      if (shell !== path) holes.get(shell)?.push(path)
    }
    const rows: Row[] = []
    for (const [shell, own] of holes) {
      const { isStroked } = this.paintOf(shell)
      const cut = own.filter((hole) => this.needsUnderlay(hole))
      const largest = cut.toSorted((a, b) => Math.abs(paths.areas[b]) - Math.abs(paths.areas[a])).at(0)
      const isSplit =
        cut.length > 0 || this.needsUnderlay(shell) || (this.isFilled(shell) && (counts?.get(shell) ?? 1) > 1)
      for (const owner of isSplit ? [shell, ...cut] : []) {
        const path = paths.add(paths.refsOf(owner).slice(), ROLE.shell, paths.partOf(owner))
        const slot = owner === shell ? rows.length : rows[rows.length - 1].slot
        if (owner !== shell) paths.makeHole(path, rows[slot].path)
        paths.underlays.add(path)
        const neededBy = owner === shell && !this.needsUnderlay(shell) ? (largest ?? shell) : owner
        rows.push({
          path,
          owner,
          neededBy,
          isFilled: true,
          cost: this.#costOf(owner, false, true),
          slot,
          maxSegments: maxSegments - 2 * cut.length,
        })
      }
      const shellSlot = rows.length
      for (const path of [shell, ...own]) {
        const count = counts?.get(path) ?? 1
        const isFilled = !isSplit && this.isFilled(path)
        const cost = this.#costOf(path, isStroked, isFilled) * count + (count - 1) * this.firstPointCost
        const slot = isStroked ? rows.length : shellSlot
        rows.push({
          path,
          owner: path,
          neededBy: path,
          isFilled,
          cost,
          slot,
          maxSegments: isStroked ? maxSegments * count : maxSegments - 2 * own.length,
        })
      }
    }
    return rows
  }

  #styleOf(path: number): number {
    return this.#budget.overlays?.partStyles[this.#paths.partOf(path)] ?? 0
  }

  #costOf(path: number, isStroked: boolean, isFilled: boolean): number {
    const isHole = this.#paths.roleOf(path) === ROLE.hole
    if (isHole && !isStroked) return CUT_POINTS * typicalCost(this.#budget.pointCost)
    const pieces = this.#piecesOf(path)
    const cost = this.#budget.pathCost(this.#styleOf(path), isStroked, isFilled && !isHole)
    return cost + (pieces - 1) * (cost + 2 * this.firstPointCost)
  }

  /** A stroke may cross again and again, but simplifying leaves few of those crossings. */
  #piecesOf(path: number): number {
    return 1 + Math.min(this.#cutsOf(path), 1)
  }

  /** How often it crosses 180 degrees, where that matters. */
  #cutsOf(path: number): number {
    if (!this.#budget.overlays?.isCutAt180) return 0
    let cuts = this.#cuts.get(path)
    if (cuts !== undefined) return cuts
    const { points } = this.#paths.arcs
    let world: number | undefined
    cuts = 0
    for (const ref of this.#paths.refsOf(path)) {
      for (let point = points[ref]; point !== points[ref ^ 1] + (ref & 1 ? -1 : 1); point += ref & 1 ? -1 : 1) {
        const turns = this.#source.longitudeOf(point) / 360
        if (Math.abs(turns % 1) === 0.5) continue
        cuts += Number(Math.round(turns) !== (world ?? Math.round(turns)))
        world = Math.round(turns)
      }
    }
    this.#cuts.set(path, cuts)
    return cuts
  }
}
