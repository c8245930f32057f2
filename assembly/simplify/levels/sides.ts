// Keeps the shortcuts of one polygon feature from passing the points of another.
import { arenaTop, Records, record, records, release, Slice, slice } from '../../memory'
import { farthestPoint } from '../reduce/farthest'
import { Obstacles } from './obstacles'
import { NEVER } from './ranking'
import { isScatteredAlone } from './roles'
import { Shortcuts } from './shortcuts'
import { Territories } from './territories'

/** A shortcut that strays by less than this share of the tolerance is not checked: rounding does more. */
const LEAST_CHECKED: f64 = 1.0 / 32
/** A level's checks stop at this much work for each point, which only a tangle needs. */
const WORK_PER_POINT: i64 = 64
const SPARE_WORK: i64 = 1000000

/** A ring that is too small to draw as yet, and is near another feature. */
@unmanaged
class Hidden {
  ring: i32
  /** How far it goes from its first point. */
  reach: f32
}

@unmanaged
export class Sides {
  shortcuts: Shortcuts
  territories: Territories
  hidden: Records<Hidden>
  hiddenCount: i32

  /** Null if no two features have polygons. */
  static of(shortcuts: Shortcuts): Sides | null {
    const ranking = shortcuts.ranking
    const source = ranking.source
    const territories = Territories.of(ranking)
    if (!territories) return null
    const sides = record<Sides>()
    sides.shortcuts = shortcuts
    sides.territories = territories
    // A ring of a polygon has at least four points.
    sides.hidden = records<Hidden>(min(source.ringCount, source.count / 4))
    for (let ring = 0; ring < source.ringCount; ring++) {
      // A scattered ring has a clump to stand in for it.
      if (ranking.dimensions[ring] !== 2 || isScatteredAlone(ranking.roles[ring])) continue
      const first = source.ringOffsets[ring]
      if (source.ringOffsets[ring + 1] - first < 4 || ranking.levelOf(first) === 0) continue
      const hidden = sides.hidden[sides.hiddenCount++]
      hidden.ring = ring
      hidden.reach = farthestPoint(source, first, source.ringOffsets[ring + 1] - 1)
    }
    return sides
  }

  /** Splits shortcuts until none leaves a point on its other side. The points that this adds may be in the way in turn. */
  keep(level: i32): void {
    const shortcuts = this.shortcuts
    const ranking = shortcuts.ranking
    const source = ranking.source
    const tolerance = ranking.toleranceAt(level)
    if (!this.ruleOut(level)) return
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
      addedCount = this.revealRings(level, known === 0 ? drawn : newer, maxWork, added, known)
      if (addedCount > known) passed = 0
      for (let at = 0; at < shortcuts.count && drawn.work + newer.work < maxWork; at++) {
        const shortcut = shortcuts.all[at]
        for (let isNew = at >= passed; shortcut.mayCollide; isNew = true) {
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

  /** Forgets for good whatever is far from other features. Gives whether anything is left to check at this level. */
  private ruleOut(level: i32): bool {
    const shortcuts = this.shortcuts
    const ranking = shortcuts.ranking
    const least = ranking.toleranceAt(level) * LEAST_CHECKED
    let hasAny = false
    for (let at = 0; at < shortcuts.count; at++) {
      const shortcut = shortcuts.all[at]
      if (!shortcut.mayCollide || !shortcuts.straysAt(shortcut, level, least)) continue
      const isShared = ranking.isShared[shortcut.split]
      if (!isShared && this.territories.isOwn(shortcut.ring, shortcut.from, shortcut.to, shortcut.deviation + least)) {
        shortcut.mayCollide = false
      }
      hasAny = hasAny || shortcut.mayCollide
    }
    let kept = 0
    for (let at = 0; at < this.hiddenCount; at++) {
      const ring = this.hidden[at].ring
      const reach = this.hidden[at].reach
      const first = ranking.source.ringOffsets[ring]
      if (ranking.levelOf(first) <= level) continue
      if (reach > least && this.territories.isOwn(ring, first, first, reach + least)) continue
      hasAny = hasAny || reach > least
      this.hidden[kept].ring = ring
      this.hidden[kept++].reach = reach
    }
    this.hiddenCount = kept
    return hasAny
  }

  /** Draws each ring that was too small to draw, but has another's point inside it. Gives the new count of `added`. */
  private revealRings(level: i32, obstacles: Obstacles, maxWork: i64, added: Slice<i32>, count: i32): i32 {
    const ranking = this.shortcuts.ranking
    const source = ranking.source
    const least = ranking.toleranceAt(level) * LEAST_CHECKED
    for (let at = 0; at < this.hiddenCount && obstacles.work < maxWork; at++) {
      const hidden = this.hidden[at]
      const first = source.ringOffsets[hidden.ring]
      const last = source.ringOffsets[hidden.ring + 1] - 1
      if (hidden.reach <= least || ranking.levelOf(first) <= level) continue
      if (!obstacles.areSwept(source, first, last, hidden.reach)) continue
      for (let point = first; point < last; point++) {
        if (ranking.levelOf(point) === <i32>NEVER) continue
        ranking.drawFrom(point, level)
        added[count++] = point
      }
    }
    return count
  }
}
