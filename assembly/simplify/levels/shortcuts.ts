// The segments that are drawn so far, each standing for a stretch of points that are not.
import { Records, record, records, Slice, slice } from '../../memory'
import { ringArea, turn } from '../../spatial/segments'
import { farthestPoint, splitPoint } from '../reduce/farthest'
import { LEAST_KEPT_AREA, NEVER, Ranking } from './ranking'
import { KEEPS_AREA, LONE, SCATTERED } from './roles'

/** While a ring that keeps its area has lost this share of it, its large corners are drawn however little they stray. */
const MOST_LOST: f32 = 0.08
const LARGE_CORNER: f32 = 1.0 / 128

/** A segment as it is drawn so far, with points left out between its ends. One that has none left is `isDone`. */
@unmanaged
export class Shortcut {
  from: i32
  to: i32
  split: i32
  deviation: f32
  ring: i32
  depth: u8
  /** Whether its ring keeps its area, and has no neighbour along here. */
  canLose: bool
  /** False once it is known that no other feature is near its stretch, which then goes for every part of that. */
  mayCollide: bool
  isDone: bool

  @inline
  copy(other: Shortcut): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(other)))
    store<u64>(changetype<usize>(this), load<u64>(changetype<usize>(other), 16), 16)
  }
}

@unmanaged
export class Shortcuts {
  ranking: Ranking
  all: Records<Shortcut>
  count: i32
  /** Points that have a level, and the points that shortcuts leave out. */
  ranked: i32
  leftOut: i32
  /** For each ring that keeps its area, twice what its shortcuts take from it. */
  lost: Slice<f32>

  set(shortcut: Shortcut, from: i32, to: i32): void {
    shortcut.isDone = to - from < 2
    if (shortcut.isDone) return
    const source = this.ranking.source
    shortcut.from = from
    shortcut.to = to
    shortcut.deviation = farthestPoint(source, from, to)
    shortcut.split = splitPoint(source, from, to, shortcut.depth)
  }

  /** Leaves one half in its place, and adds the other to the end. */
  split(shortcut: Shortcut, level: i32): void {
    const point = shortcut.split
    const to = shortcut.to
    shortcut.depth = <u8>min(<i32>shortcut.depth + 1, 255)
    this.ranking.drawFrom(point, level)
    this.ranked++
    this.leftOut--
    if (shortcut.canLose) this.lost[shortcut.ring] -= this.cornerOf(shortcut)
    this.set(shortcut, shortcut.from, point)
    if (to - point < 2) return
    const other = shortcut.isDone ? shortcut : this.all[this.count++]
    other.copy(shortcut)
    this.set(other, point, to)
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
    if (!shortcut.canLose) return false
    const area = this.ranking.areas[shortcut.ring]
    const hasLostMuch = abs(this.lost[shortcut.ring]) > area * (2 * MOST_LOST)
    // Scattered rings that touch are drawn however small they are, and rounding keeps their area on the whole.
    const isScattered = (this.ranking.roles[shortcut.ring] & (SCATTERED | LONE)) === SCATTERED
    const isWorthKeeping = isScattered || area >= LEAST_KEPT_AREA * tolerance * tolerance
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

export function shortcutsBetweenNodes(ranking: Ranking): Shortcuts {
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
        const shortcut = shortcuts.all[shortcuts.count++]
        shortcut.ring = ring
        shortcut.depth = 0
        shortcut.canLose = canLose
        shortcut.mayCollide = isOfPolygon
        shortcuts.set(shortcut, from, to)
        shortcuts.leftOut += to - from - 1
      }
      from = to
    }
  }
  return shortcuts
}
