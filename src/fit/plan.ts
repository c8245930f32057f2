// How a set of paths goes into a map's URL: which need an underlay, and how limits on points are shared.
import { MIN_CUT_AREA } from './figures.ts'
import { type Cap, type Plan, typicalPrice } from './job.ts'
import { type Paths, ROLE } from './paths.ts'
import type { Paint, Sketch, Tariff } from './sketch.ts'

/** The two long steps of a cut, in and out. */
const CUT_POINTS = 3

export class Planner {
  readonly #sketch: Sketch
  readonly #paths: Paths
  readonly #tariff: Tariff

  constructor(sketch: Sketch, paths: Paths, tariff: Tariff) {
    this.#sketch = sketch
    this.#paths = paths
    this.#tariff = tariff
  }

  styleOf(path: number): number {
    return this.#sketch.partStyles[this.#paths.partOf(path)]
  }

  isFilled(path: number): boolean {
    return this.#paths.isRing(path) && this.#paintOf(path).isFilled
  }

  /** Whether a path is a hole that is left unpainted, rather than only outlined. */
  isCut(path: number): boolean {
    if (this.#paths.roleOf(path) !== ROLE.hole || !this.isFilled(path)) return false
    return !this.#paintOf(path).isStroked || Math.abs(this.#paths.areas[path]) >= MIN_CUT_AREA
  }

  /** For a path drawn on its own. */
  overheadOf(path: number, hasUnderlay = false): number {
    const { isStroked } = this.#paintOf(path)
    const isHole = this.#paths.roleOf(path) === ROLE.hole
    if (isHole && !isStroked) return this.#cutPrice()
    return this.#tariff.pathPrice(this.styleOf(path), isStroked, !isHole && !hasUnderlay && this.isFilled(path))
  }

  /** How many of the URL's paths these take, before any is split. */
  slotsFor(kept: number[]): number {
    const isUnstrokedHole = (path: number): boolean => this.#paths.shellOf(path) >= 0 && !this.#paintOf(path).isStroked
    return kept.length - kept.filter(isUnstrokedHole).length + this.#shellsWithUnderlay(kept).size
  }

  plan(kept: number[], maxSlots: number): Plan {
    const paths = this.#paths
    const underlaid = this.#shellsWithUnderlay(kept)
    const slots = this.#shareSpareSlots(kept, underlaid, maxSlots)
    const plan: Plan = { pieces: [], overheads: [], caps: [] }
    const { maxPathPoints } = this.#tariff
    const fillCaps = new Map<number, Cap>()
    const add = (path: number, isUnderlay: boolean, overhead: number): void => {
      const index = plan.pieces.push(isUnderlay ? ~path : path) - 1
      plan.overheads.push(overhead)
      if (maxPathPoints === Infinity) return
      const paints = isUnderlay || !this.#paintOf(path).isStroked
      const shared = paints ? fillCaps.get(paths.shellOf(path)) : undefined
      if (shared) {
        shared.members.push(index)
        shared.segments -= 2
        return
      }
      plan.caps.push({ members: [index], segments: (maxPathPoints - 1) * (paints ? 1 : (slots.get(path) ?? 1)) })
      if (paints) fillCaps.set(path, plan.caps[plan.caps.length - 1])
    }
    for (const path of kept) {
      add(path, false, this.overheadOf(path, underlaid.has(path)) * (slots.get(path) ?? 1))
      if (underlaid.has(path)) add(path, true, this.#tariff.pathPrice(this.styleOf(path), false, true))
      else if (this.isCut(path) && underlaid.has(paths.shellOf(path))) add(path, true, this.#cutPrice())
    }
    return plan
  }

  #paintOf(path: number): Paint {
    return this.#sketch.paints[this.styleOf(path)]
  }

  #cutPrice(): number {
    return CUT_POINTS * typicalPrice(this.#tariff.pointPrice)
  }

  #shellsWithUnderlay(kept: number[]): Set<number> {
    const cuts = kept.filter((path) => this.isCut(path) && this.#paintOf(path).isStroked)
    return new Set(cuts.map((path) => this.#paths.shellOf(path)))
  }

  /**
   * Where a path holds few points, a long outline is written as several. A filled ring then needs an underlay too,
   * which this adds to `underlaid`. Gives how many slots each outline has.
   */
  #shareSpareSlots(kept: number[], underlaid: Set<number>, maxSlots: number): Map<number, number> {
    const { maxPathPoints, maxLength, pointPrice } = this.#tariff
    const slots = new Map<number, number>()
    if (maxPathPoints === Infinity) return slots
    const { lengths, arcs } = this.#paths
    const pointsPerPixel = maxLength / typicalPrice(pointPrice) / kept.reduce((sum, path) => sum + lengths[path], 0)
    const needsUnderlay = (path: number): boolean =>
      this.#paths.shellOf(path) < 0 && this.isFilled(path) && !underlaid.has(path)
    const crowding = (path: number): number => {
      const available = this.#paths.refsOf(path).reduce((sum, ref) => sum + arcs.run(ref)[1] - arcs.run(ref)[0], 1)
      const wanted = Math.min(available, lengths[path] * pointsPerPixel - (needsUnderlay(path) ? maxPathPoints : 0))
      return wanted / maxPathPoints / (slots.get(path) ?? 1)
    }
    for (let spare = maxSlots - this.slotsFor(kept); spare > 0; spare--) {
      const [path] = kept
        .filter((each) => this.#paintOf(each).isStroked && spare > Number(needsUnderlay(each)) && crowding(each) > 1)
        .sort((a, b) => crowding(b) - crowding(a))
      if (path === undefined) break
      if (needsUnderlay(path)) {
        underlaid.add(path)
        spare--
      }
      slots.set(path, (slots.get(path) ?? 1) + 1)
    }
    return slots
  }
}
