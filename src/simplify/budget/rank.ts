// Decides which paths are worth considering under a budget, and in what order.
import { IntList } from '../../geometry/int-list.ts'
import { mercatorY } from '../../geometry/mercator.ts'
import { type Budget, typicalCost } from '../goal.ts'
import type { Source } from '../source.ts'
import { type Paths, ROLE } from '../topology/paths.ts'
import { RowCosts } from './rows.ts'
import { spreadOut } from './shortlist.ts'

/** Ranking looks at this many times the number of paths that could fit. */
const SHORTLIST_FACTOR = 2
const MIN_SHORTLIST = 256
/** An error is a length times a distance to the power 1.5. This power gives an area the same units. */
const AREA_POWER = 1.25
/** A hole that is to be cut out may not be dropped lightly, as it would then be painted. */
const CUT_HOLE_BONUS = 20
/** Without its border, two neighbours look like one. */
const TRAIL_BONUS = 6
/** Losing the main part of a feature loses the feature, which no small error is worth. */
const MAIN_PART_BONUS = 1000
/**
 * A path that takes more of the room than this leaves everything else visibly worse. It must then earn its place by its
 * outline alone, or more room could give a worse map. What else counts fades out by the power given.
 */
const AFFORDABLE = { share: 0.05, fade: 8 }

export interface Ranked {
  path: number
  /** The error that drawing it saves, given those ranked before it. */
  gain: number
}

/** The best paths that would fit if each were drawn at its coarsest. Best first, with every hole after its shell. */
export function rankPaths(source: Source, paths: Paths, budget: Budget): Ranked[] {
  const { room, pointCost, pathCost, mainParts, overlays } = budget
  const rowCosts = new RowCosts(source, paths, budget)
  const affordable = Math.min(
    rowCosts.maxSlots(0),
    Math.ceil(room / (pathCost(0, true, true) + 4 * typicalCost(pointCost))),
  )
  const listed = shortlist(source, paths, Math.max(MIN_SHORTLIST, affordable * SHORTLIST_FACTOR))
  const runs = new IntList()
  const offsets = new Int32Array(listed.length + 1)
  const [lengths, costs, fillGains] = [0, 1, 2].map(() => new Float64Array(listed.length))
  for (const [index, path] of listed.entries()) {
    const refs = paths.refsOf(path)
    // An underlay shows no outline, so it makes none less needed.
    for (let at = 0; at < refs.length * 2 && !paths.underlays.has(path); at++)
      runs.push(paths.arcs.points[refs[at >> 1] ^ (at & 1)])
    offsets[index + 1] = runs.length / 2
    lengths[index] = paths.lengths[path]
    const leastSegments = paths.roleOf(path) === ROLE.trail ? refs.length + 1 : paths.isRing(path) ? 3 : 1
    costs[index] = rowCosts.overheadOf(path) + leastSegments * typicalCost(pointCost)
    if (overlays ? rowCosts.isFilled(path) : paths.isRing(path))
      fillGains[index] = Math.abs(paths.areas[path]) ** AREA_POWER
  }
  const { order, gains, dotGains } = source.rank({ offsets, runs: runs.view() }, lengths, costs, fillGains)

  const ranked = new Map<number, Ranked>()
  const markerCount = overlays?.markers.length ?? 0
  let [left, slots] = [room, 0]
  const offer = (index: number): void => {
    const path = listed[index]
    const shell = paths.shellOf(path)
    if (shell >= 0 && !ranked.has(shell)) offer(listed.indexOf(shell))
    if (ranked.has(path) || costs[index] > left || (shell >= 0 && !ranked.has(shell))) return
    const needed = rowCosts.slotsOf(path)
    // Where paths and markers share a limit, markers are left up to half of it.
    if (ranked.size > 0 && slots + needed > rowCosts.maxSlots(Math.min(markerCount, ranked.size + 1))) return
    left -= costs[index]
    slots += needed
    const isCutHole = shell >= 0 && rowCosts.needsUnderlay(path)
    const share = (costs[index] + (isCutHole ? rowCosts.overheadOf(shell) : 0)) / room
    const bonus = isCutHole ? CUT_HOLE_BONUS : paths.roleOf(path) === ROLE.trail ? TRAIL_BONUS : 1
    const outline = rowCosts.paintOf(path).isStroked ? gains[index] - fillGains[index] : gains[index]
    const extra = (gains[index] + dotGains[index]) * bonus - outline
    let gain = outline + extra * Math.min(1, (AFFORDABLE.share / share) ** AFFORDABLE.fade)
    if (shell < 0 && mainParts?.[paths.partOf(path)]) gain = (gain + 1) * MAIN_PART_BONUS
    ranked.set(path, { path, gain })
  }
  for (const index of order) offer(index)
  return [...ranked.values()]
}

/** The longest paths, and the longest of each region, so that a small remote island is among them. */
function shortlist(source: Source, paths: Paths, limit: number): number[] {
  const { arcs, lengths, count } = paths
  if (count <= limit) return Array.from({ length: count }, (_, path) => path)
  const [west, south, , north] = source.plane.box
  const stretch = (mercatorY(north) - mercatorY(south)) / (north - south)
  const xy = new Float32Array(count * 2)
  for (let path = 0; path < count; path++) {
    const point = arcs.points[paths.firstRefOf(path)]
    xy[path * 2] = source.longitudeOf(point) - west
    xy[path * 2 + 1] = (source.latitudeOf(point) - south) * stretch
  }
  const listed = new Set(spreadOut(xy, limit / 2, lengths))
  const threshold = lengths.slice(0, count).sort()[count - Math.floor(limit / 2)]
  for (let path = 0; path < count; path++) {
    if (lengths[path] > threshold || (lengths[path] === threshold && listed.size < limit)) listed.add(path)
  }
  for (const path of listed) if (paths.shellOf(path) >= 0) listed.add(paths.shellOf(path))
  return [...listed].sort((a, b) => a - b)
}
