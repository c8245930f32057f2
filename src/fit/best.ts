// `method=best`: sets a map's rings, lines and markers before the budget, and makes a picture of what it bought.
import { IntList } from '../geometry/int-list.ts'
import type { Bounds } from '../geometry/planar.ts'
import { type Arcs, indexOf } from '../kernel/arcs.ts'
import type { Source } from '../kernel/source.ts'
import { counted } from '../wording.ts'
import { drawFigures, type Figure } from './figures.ts'
import { type Job, type Outline, typicalPrice } from './job.ts'
import { markerAt, markerParts, type RankedMarker, rankMarkers } from './markers.ts'
import { type Merged, mergeNeighbours } from './merge.ts'
import { type Paths, ROLE } from './paths.ts'
import { CROSSINGS_REMAIN, type Picture, TOO_MANY_BORDERS, type TooLong } from './picture.ts'
import { Planner } from './plan.ts'
import { ringKindsOf } from './plane.ts'
import { rankPaths } from './rank.ts'
import type { DrawnMarker, Sketch, Tariff } from './sketch.ts'
import { drawCoarsest, type Offer, spend } from './spend.ts'

/** Beyond this, more characters buy nothing visible, and choosing among shortcuts takes too much memory. */
const MAX_USEFUL_LENGTH = 100_000
/** With more room than this beside an empty URL, the coarsest drawing need not be checked first. */
const AMPLE_ROOM = 400
/** A hole that is to be cut out may not be dropped lightly, as it would then be painted. */
const CUT_HOLE_BONUS = 20
/** Without its border, two neighbours look like one. */
const BORDER_BONUS = 3
const MAX_NODE_VISITS = 200_000
const MARKER_PIXELS = 0.25

export class BestFit {
  readonly #sketch: Sketch
  readonly #source: Source
  readonly #tariff: Tariff
  readonly #movableArea: Bounds
  readonly #emptyLength: number
  readonly #arcs: Arcs
  readonly #merged: Merged
  readonly #paths: Paths
  readonly #planner: Planner
  readonly #markerParts: Int32Array
  readonly #markerDigits: number

  constructor(sketch: Sketch, source: Source, tariff: Tariff, movableArea: Bounds) {
    this.#sketch = sketch
    this.#source = source
    this.#tariff = { ...tariff, maxLength: Math.min(tariff.maxLength, MAX_USEFUL_LENGTH) }
    this.#movableArea = movableArea
    this.#emptyLength = tariff.lengthOf({ paths: [], markers: [] })
    this.#arcs = source.findArcs(ringKindsOf(sketch), MAX_NODE_VISITS)
    this.#merged = mergeNeighbours(sketch, this.#arcs, (style) => this.#retraceLength(style))
    this.#paths = this.#merged.paths
    this.#planner = new Planner(sketch, this.#paths, this.#tariff)
    this.#markerParts = markerParts(sketch)
    this.#markerDigits = Math.max(0, Math.min(6, Math.ceil(Math.log10(source.plane.perDegree / MARKER_PIXELS))))
  }

  fit(): Picture | TooLong {
    const { maxLength } = this.#tariff
    if (this.#room() < AMPLE_ROOM) {
      const minLength = this.#lengthOf(...this.#coarsest())
      if (minLength > maxLength) return { minLength }
    }
    const markers = this.#rankedMarkers()
    const spent = spend(this.#offer(markers), (count) => this.#job(markers.slice(0, count)))
    let outlines = spent?.outlines ?? []
    let drawnMarkers: DrawnMarker[] = this.#mostThatFit(outlines, markers, spent?.markerCount ?? 0)
    if (outlines.length + drawnMarkers.length === 0) {
      ;[outlines, drawnMarkers] = this.#coarsest()
      const minLength = this.#lengthOf(outlines, drawnMarkers)
      if (minLength > maxLength) return { minLength }
    }
    return this.#picture(outlines, drawnMarkers, !!spent?.isCrossed)
  }

  #room(): number {
    return Math.max(0, this.#tariff.maxLength - this.#emptyLength)
  }

  /** Retracing costs a point for each segment, and the budget says how long a segment will be. */
  #retraceLength(style: number): number {
    if (!this.#sketch.paints[style].isOpaque) return 0
    const pointPrice = typicalPrice(this.#tariff.pointPrice)
    const segmentLength = this.#arcs.totalLength() / (this.#room() / pointPrice + 1)
    return (this.#tariff.pathPrice(style, true, false) / pointPrice - 1) * segmentLength
  }

  #rankedMarkers(): RankedMarker[] {
    const parts = this.#markerParts
    if (parts.length === 0) return []
    const { maxMarkers, maxOverlays, markerPrice } = this.#tariff
    // Others may be written with fewer digits than the first.
    const leastPrice = markerPrice(markerAt(this.#sketch, parts[0], this.#markerDigits)) * 0.6
    const affordable = Math.min(maxMarkers, maxOverlays, Math.ceil(this.#room() / leastPrice) + 1)
    return rankMarkers(this.#sketch, parts, this.#source.plane.perDegree, this.#markerDigits, affordable)
  }

  #offer(markers: RankedMarker[]): Offer {
    const planner = this.#planner
    const { maxPaths, maxOverlays, pointPrice, pathPrice, markerPrice } = this.#tariff
    const leastCost = (path: number): number => {
      const points =
        this.#paths.roleOf(path) === ROLE.border
          ? this.#paths.refsOf(path).length + 2
          : this.#paths.isRing(path)
            ? 3
            : 1
      return planner.overheadOf(path) + points * typicalPrice(pointPrice)
    }
    const ranked = rankPaths(this.#source, this.#paths, {
      affordable: Math.min(maxPaths, maxOverlays, Math.ceil(this.#room() / pathPrice(0, true, true))),
      isFilled: (path) => planner.isFilled(path),
      leastCost,
    })
    const bonusOf = (path: number): number => {
      if (this.#paths.roleOf(path) === ROLE.border) return BORDER_BONUS
      return planner.isCut(path) && this.#sketch.paints[planner.styleOf(path)].isStroked ? CUT_HOLE_BONUS : 1
    }
    const maxSlots = Math.min(maxPaths, maxOverlays)
    return {
      paths: ranked.map((each) => ({ ...each, gain: each.gain * bonusOf(each.path) })),
      markers: markers.map((marker) => ({ gain: marker.gain, cost: markerPrice(marker) })),
      allows(paths, markerCount) {
        const limit = Math.min(maxSlots, maxOverlays - markerCount)
        return paths.length * 2 <= limit || planner.slotsFor(paths) <= limit
      },
    }
  }

  #job(markers: DrawnMarker[]): Job {
    const { maxLength, pointPrice, maxPaths, maxOverlays } = this.#tariff
    return {
      source: this.#source,
      paths: this.#paths,
      maxLength,
      emptyLength: markers.length > 0 ? this.#lengthOf([], markers) : this.#emptyLength,
      pointPrice,
      movableArea: this.#movableArea,
      keepsStarts: false,
      plan: (kept) => this.#planner.plan(kept, Math.min(maxPaths, maxOverlays - markers.length)),
      lengthOf: (outlines) => this.#lengthOf(outlines, markers),
    }
  }

  /** The same whatever the budget, so that the length it is reported to need is sure to work. */
  #coarsest(): [Outline[], DrawnMarker[]] {
    const paths = this.#paths
    const lengthOf = (path: number): number =>
      paths.roleOf(path) === ROLE.hole ? -1 : paths.roleOf(path) === ROLE.border ? 0 : paths.lengths[path]
    const longest = paths.lengths.reduce((best, _, path) => (lengthOf(path) > lengthOf(best) ? path : best), 0)
    if (paths.count === 0) return [[], [markerAt(this.#sketch, this.#markerParts[0], this.#markerDigits)]]
    const job = { ...this.#job([]), plan: (kept: number[]) => ({ pieces: kept, overheads: [0], caps: [] }) }
    return [drawCoarsest(job, longest).outlines, []]
  }

  /** Whatever room the outlines left goes to more markers. */
  #mostThatFit(outlines: Outline[], markers: RankedMarker[], fitting: number): RankedMarker[] {
    const inSourceOrder = (count: number): RankedMarker[] => markers.slice(0, count).sort((a, b) => a.part - b.part)
    for (let tooMany = markers.length + 1; tooMany - fitting > 1; ) {
      const middle = (fitting + tooMany) >> 1
      if (this.#lengthOf(outlines, inSourceOrder(middle)) <= this.#tariff.maxLength) fitting = middle
      else tooMany = middle
    }
    return inSourceOrder(fitting)
  }

  #lengthOf(outlines: Outline[], markers: DrawnMarker[]): number {
    return this.#tariff.lengthOf({ paths: drawFigures(this.#figures(outlines), this.#sketch.paints), markers })
  }

  /** In the source's order, so that later features still lie on top. */
  #figures(outlines: Outline[]): Figure[] {
    const paths = this.#paths
    const figures = new Map<number, Figure>()
    const inOrder = outlines.toSorted((a, b) => paths.partOf(a.path) - paths.partOf(b.path) || a.path - b.path)
    for (const { path, xy, underlay } of inOrder) {
      if (paths.shellOf(path) < 0)
        figures.set(path, { xy, underlay, style: this.#planner.styleOf(path), isRing: paths.isRing(path), holes: [] })
    }
    for (const { path, xy, underlay } of inOrder) {
      figures.get(paths.shellOf(path))?.holes.push({ xy, underlay, isCut: this.#planner.isCut(path) })
    }
    return [...figures.values()]
  }

  #picture(outlines: Outline[], markers: DrawnMarker[], isCrossed: boolean): Picture {
    const arcs = this.#arcs
    const paths = this.#paths
    const { isHidden } = this.#merged
    const isDrawn = isHidden.slice()
    for (const { path } of outlines) for (const ref of paths.refsOf(path)) isDrawn[indexOf(ref)] = 1
    let ringsDrawn = 0
    for (let ring = 0; ring < arcs.refOffsets.length - 1; ring++) {
      let at = arcs.refOffsets[ring]
      while (at < arcs.refOffsets[ring + 1] && !isDrawn[indexOf(arcs.refs[at])]) at++
      if (at < arcs.refOffsets[ring + 1]) ringsDrawn++
    }
    const lostBorders = new Set<number>()
    for (let path = 0; path < paths.count; path++) {
      if (paths.roleOf(path) !== ROLE.border) continue
      for (const ref of paths.refsOf(path)) if (!isDrawn[indexOf(ref)]) lostBorders.add(indexOf(ref))
    }
    const warnings = [
      ...(lostBorders.size > 0 ? [`Left out ${counted(lostBorders.size, 'border')} between neighbours.`] : []),
      ...(arcs.areShared ? [] : [TOO_MANY_BORDERS]),
      ...(isCrossed ? [CROSSINGS_REMAIN] : []),
    ]
    return { figures: this.#figures(outlines), markers, ringsDrawn, visibleRuns: this.#visibleRuns(), warnings }
  }

  #visibleRuns(): Int32Array | undefined {
    const { isHidden } = this.#merged
    if (!isHidden.includes(1)) return undefined
    const runs = new IntList()
    for (const ref of this.#arcs.refs)
      if (!isHidden[indexOf(ref)]) for (const point of this.#arcs.run(ref)) runs.push(point)
    return runs.view()
  }
}
