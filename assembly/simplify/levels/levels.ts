// Simplifies for every zoom at once: Douglas and Peucker's method, a level at a time, along each border only once.
import { arenaTop, filledSlice, Records, record, records, release, Slice, setResult, slice } from '../../memory'
import { ringArea, turn } from '../../spatial/segments'
import { farthestPoint, splitPoint } from '../reduce/farthest'
import { rankNodes } from './nodes'
import { Obstacles } from './obstacles'
import { LEAST_KEPT_AREA, NEVER, Ranking } from './ranking'
import { isScatteredAlone, KEEPS_AREA } from './roles'

/** A shortcut that strays by less than this share of the tolerance is not checked: rounding does more. */
const LEAST_CHECKED: f64 = 1.0 / 32
/** While a ring that keeps its area has lost this share of it, its large corners are drawn however little they stray. */
const MOST_LOST: f32 = 0.08
const LARGE_CORNER: f32 = 1.0 / 128
/** Once no more than this share of the points is left, the rest may as well be drawn. */
const NEARLY_NONE: f64 = 0.1
/** A level's checks stop at this much work for each point, which only a tangle needs. */
const WORK_PER_POINT: i64 = 64
const SPARE_WORK: i64 = 1000000

/** A segment as it is drawn so far, with points left out between its ends. One that has none left is `isDone`. */
@unmanaged
class Shortcut {
  from: i32
  to: i32
  split: i32
  deviation: f32
  /** Its ring, if that keeps its area and has no neighbour along here, and otherwise -1. */
  ring: i32
  depth: u16
  isOfPolygon: bool
  isDone: bool
}

@unmanaged
class Shortcuts {
  ranking: Ranking
  all: Records<Shortcut>
  count: i32
  /** Points that have a level, and the points that shortcuts leave out. */
  ranked: i32
  leftOut: i32
  /** For each ring that keeps its area, twice what its shortcuts take from it. */
  lost: Slice<f32>

  set(shortcut: Shortcut, from: i32, to: i32, depth: i32, isOfPolygon: bool, ring: i32): void {
    shortcut.isDone = to - from < 2
    if (shortcut.isDone) return
    const source = this.ranking.source
    shortcut.from = from
    shortcut.to = to
    shortcut.deviation = farthestPoint(source, from, to)
    shortcut.split = splitPoint(source, from, to, depth)
    shortcut.depth = <u16>depth
    shortcut.isOfPolygon = isOfPolygon
    shortcut.ring = ring
  }

  /** Leaves one half in its place, and adds the other to the end. */
  split(shortcut: Shortcut, level: i32): void {
    const point = shortcut.split
    const to = shortcut.to
    const depth = <i32>shortcut.depth + 1
    this.ranking.drawFrom(point, level)
    this.ranked++
    this.leftOut--
    if (shortcut.ring >= 0) this.lost[shortcut.ring] -= this.cornerOf(shortcut)
    this.set(shortcut, shortcut.from, point, depth, shortcut.isOfPolygon, shortcut.ring)
    if (to - point < 2) return
    this.set(shortcut.isDone ? shortcut : this.all[this.count++], point, to, depth, shortcut.isOfPolygon, shortcut.ring)
  }

  @inline
  isDrawnAt(shortcut: Shortcut, level: i32): bool {
    return max(this.ranking.levelOf(shortcut.from), this.ranking.levelOf(shortcut.to)) <= level
  }

  @inline
  straysAt(shortcut: Shortcut, level: i32, tolerance: f64): bool {
    return !shortcut.isDone && shortcut.deviation > tolerance && this.isDrawnAt(shortcut, level)
  }

  @inline
  isTooCoarse(shortcut: Shortcut, tolerance: f64): bool {
    if (shortcut.deviation > tolerance) return true
    if (shortcut.ring < 0) return false
    const area = this.ranking.areas[shortcut.ring]
    const hasLostMuch = abs(this.lost[shortcut.ring]) > area * (2 * MOST_LOST)
    const isWorthKeeping = area >= LEAST_KEPT_AREA * tolerance * tolerance
    return hasLostMuch && isWorthKeeping && abs(this.cornerOf(shortcut)) > area * (2 * LARGE_CORNER)
  }

  /** Twice the signed area that splitting it adds. */
  private cornerOf(shortcut: Shortcut): f32 {
    const xs = this.ranking.source.xs
    const ys = this.ranking.source.ys
    const from = shortcut.from
    return <f32>turn(xs[from], ys[from], xs[shortcut.split], ys[shortcut.split], xs[shortcut.to], ys[shortcut.to])
  }
}

/**
 * Gives each point's level. Result 0 is the level at which all are drawn, from `earliest` to `finest`.
 * `rankNodes` explains `period`.
 */
export function rankPoints(ranking: Ranking, period: i32, earliest: i32, finest: i32): Slice<u8> {
  const source = ranking.source
  const levels = filledSlice<u8>(source.count, NEVER)
  const mark = arenaTop()
  ranking.firsts = slice<i32>(source.count)
  ranking.levels = levels
  rankNodes(ranking, period, finest)

  const shortcuts = shortcutsBetweenNodes(ranking)
  let level = 0
  for (; level < finest && (level < earliest || shortcuts.leftOut > <i32>(NEARLY_NONE * source.count)); level++) {
    meetTolerance(shortcuts, level)
    keepSides(shortcuts, level)
  }
  for (let point = 0; point < source.count; point++) levels[point] = <u8>min(level, ranking.levelOf(point))
  setResult(0, level)
  release(mark)
  return levels
}

function shortcutsBetweenNodes(ranking: Ranking): Shortcuts {
  const source = ranking.source
  const shortcuts = record<Shortcuts>()
  shortcuts.ranking = ranking
  shortcuts.lost = slice<f32>(source.ringCount)
  // Each entry ends up as a different point that was left out, and no two of those are neighbours.
  shortcuts.all = records<Shortcut>(source.count / 2 + 1)
  for (let point = 0; point < source.count; point++) shortcuts.ranked += i32(ranking.levels[point] !== NEVER)
  for (let ring = 0; ring < source.ringCount; ring++) {
    const isOfPolygon = ranking.dimensions[ring] === 2
    const keepsArea = isOfPolygon && (ranking.roles[ring] & KEEPS_AREA) !== 0
    if (keepsArea) shortcuts.lost[ring] = 0
    for (let from = source.ringOffsets[ring], to = from + 1; to < source.ringOffsets[ring + 1]; to++) {
      if (ranking.levelOf(to) === <i32>NEVER) continue
      // A border belongs to the first ring that runs along it.
      if (to - from > 1 && ranking.firsts[from + 1] === from + 1) {
        // What one side of a shared border loses, the other gains.
        const canLose = keepsArea && !ranking.isShared[from + 1]
        if (canLose) shortcuts.lost[ring] += <f32>ringArea(source.xs, source.ys, from, to + 1)
        shortcuts.set(shortcuts.all[shortcuts.count++], from, to, 0, isOfPolygon, canLose ? ring : -1)
        shortcuts.leftOut += to - from - 1
      }
      from = to
    }
  }
  return shortcuts
}

function meetTolerance(shortcuts: Shortcuts, level: i32): void {
  const tolerance = shortcuts.ranking.toleranceAt(level)
  let kept = 0
  for (let at = 0; at < shortcuts.count; at++) {
    const shortcut = shortcuts.all[at]
    while (!shortcut.isDone && shortcuts.isTooCoarse(shortcut, tolerance) && shortcuts.isDrawnAt(shortcut, level)) {
      shortcuts.split(shortcut, level)
    }
    if (!shortcut.isDone)
      memory.copy(changetype<usize>(shortcuts.all[kept++]), changetype<usize>(shortcut), offsetof<Shortcut>())
  }
  shortcuts.count = kept
}

/** Splits shortcuts until none leaves a point on its other side. The points that this adds may be in the way in turn. */
function keepSides(shortcuts: Shortcuts, level: i32): void {
  const ranking = shortcuts.ranking
  const source = ranking.source
  const tolerance = ranking.toleranceAt(level)
  if (!hasAnyToCheck(shortcuts, level, tolerance * LEAST_CHECKED)) return
  const mark = arenaTop()
  const drawn = Obstacles.drawnAt(ranking, level, shortcuts.ranked)
  const maxWork = SPARE_WORK + WORK_PER_POINT * source.count
  const added = slice<i32>(shortcuts.leftOut + shortcuts.ranked)
  const roundMark = arenaTop()
  let addedCount = 0
  for (let known = -1; known < addedCount; release(roundMark)) {
    // Those that an earlier round passed can only have the added points in their way.
    let passed = known < 0 ? 0 : shortcuts.count
    known = addedCount
    const newer = Obstacles.among(ranking, level, added, known)
    addedCount = revealRings(ranking, level, known === 0 ? drawn : newer, maxWork, added, known)
    if (addedCount > known) passed = 0
    for (let at = 0; at < shortcuts.count && drawn.work + newer.work < maxWork; at++) {
      const shortcut = shortcuts.all[at]
      for (let isNew = at >= passed; shortcut.isOfPolygon; isNew = true) {
        if (!shortcuts.straysAt(shortcut, level, tolerance * LEAST_CHECKED)) break
        const mustSplit =
          shortcuts.isTooCoarse(shortcut, tolerance) ||
          (isNew && drawn.areSwept(source, shortcut.from, shortcut.to, shortcut.deviation)) ||
          (known > 0 && newer.areSwept(source, shortcut.from, shortcut.to, shortcut.deviation))
        if (!mustSplit) break
        added[addedCount++] = shortcut.split
        shortcuts.split(shortcut, level)
      }
    }
    drawn.work += newer.work + shortcuts.count
  }
  release(mark)
}

/** Draws each ring that was too small to draw, but has another's point inside it. Gives the new count of `added`. */
function revealRings(
  ranking: Ranking,
  level: i32,
  obstacles: Obstacles,
  maxWork: i64,
  added: Slice<i32>,
  count: i32,
): i32 {
  const source = ranking.source
  const least = ranking.toleranceAt(level) * LEAST_CHECKED
  for (let ring = 0; ring < source.ringCount && obstacles.work < maxWork; ring++) {
    if (!isHidden(ranking, ring, level)) continue
    const first = source.ringOffsets[ring]
    const last = source.ringOffsets[ring + 1] - 1
    const reach = farthestPoint(source, first, last)
    if (reach <= least || !obstacles.areSwept(source, first, last, reach)) continue
    for (let point = first; point < last; point++) {
      if (ranking.levelOf(point) === <i32>NEVER) continue
      ranking.drawFrom(point, level)
      added[count++] = point
    }
  }
  return count
}

/**
 * A scattered ring is not, as its clump stands in for it.
 * @inline
 */
function isHidden(ranking: Ranking, ring: i32, level: i32): bool {
  if (ranking.dimensions[ring] !== 2 || isScatteredAlone(ranking.roles[ring])) return false
  return ranking.levelOf(ranking.source.ringOffsets[ring]) > level
}

function hasAnyToCheck(shortcuts: Shortcuts, level: i32, tolerance: f64): bool {
  for (let at = 0; at < shortcuts.count; at++) {
    if (shortcuts.all[at].isOfPolygon && shortcuts.straysAt(shortcuts.all[at], level, tolerance)) return true
  }
  for (let ring = 0; ring < shortcuts.ranking.source.ringCount; ring++) {
    if (isHidden(shortcuts.ranking, ring, level)) return true
  }
  return false
}
