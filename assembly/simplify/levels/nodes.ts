// The points whose levels no tolerance decides: where neighbours meet, where lines end, and what a ring starts out as.
import { arenaTop, filledSlice, release, Slice, slice } from '../../memory'
import { ringArea, turn } from '../../spatial/segments'
import { farthestPoint } from '../reduce/farthest'
import { markNodes, NODE } from '../source/arcs'
import { Source } from '../source/source'
import { LEAST_KEPT_AREA, NEVER, Ranking } from './ranking'
import { KEEPS_AREA, LONE, MAIN, SCATTERED } from './roles'

/** A ring that meets no other appears when its area is this many squared tolerances. */
const VISIBLE_AREA: f64 = 1
/** A scattered one appears too when it is this many tolerances long, as its box would no longer say where it is. */
const VISIBLE_LENGTH: f64 = 3

/**
 * Gives each node its level, and leaves every other point at NEVER.
 * Places that lie a `period` apart, which is a power of two or else 0, are the same.
 */
export function rankNodes(ranking: Ranking, period: i32, finest: i32): void {
  const source = ranking.source
  const offsets = source.ringOffsets
  const firsts = ranking.firsts
  ranking.isShared = filledSlice<u8>(source.count, 0)
  const mark = arenaTop()
  const marks = findTwins(ranking, period)
  for (let point = 0; point < source.count; point++) {
    if (firsts[point] === point) continue
    ranking.isShared[firsts[point]] = 1
    if (marks[firsts[point]] === NODE) ranking.drawFrom(point, 0)
  }
  release(mark)

  for (let ring = 0; ring < source.ringCount; ring++) {
    const first = offsets[ring]
    const last = offsets[ring + 1] - 1
    if (last < first) continue
    let level = 0
    if (ranking.dimensions[ring] === 2) {
      let nodes = 0
      for (let point = first; point < last; point++) nodes += i32(ranking.levelOf(point) !== <i32>NEVER)
      firsts[last] = firsts[first]
      if (nodes === 0) ranking.roles[ring] |= <u8>LONE
      const isMain = (ranking.roles[ring] & MAIN) !== 0
      const leastNodes = isMain ? 3 : 1
      if (last - first > 2 && nodes < leastNodes) {
        level = pinTriangle(ranking, first, last, ranking.roles[ring], isMain ? 0 : finest)
      }
    }
    ranking.drawFrom(first, level)
    ranking.drawFrom(last, level)
  }
}

/** Fills in `firsts`, and gives the marks of the nodes. */
function findTwins(ranking: Ranking, period: i32): Slice<u8> {
  const source = ranking.source
  const xs = source.xs
  const marks = filledSlice<u8>(source.count, 0)
  for (let point = 0; point < source.count; point++) ranking.firsts[point] = point
  if (period > 0) {
    source.xs = slice<i32>(source.count)
    for (let point = 0; point < source.count; point++) source.xs[point] = xs[point] & (period - 1)
  }
  markNodes(source, ranking.dimensions, marks, ranking.firsts)
  source.xs = xs
  return marks
}

/** Makes nodes of the two points that give a ring its breadth, by level `latest`. Gives the level. */
function pinTriangle(ranking: Ranking, first: i32, last: i32, roles: i32, latest: i32): i32 {
  const source = ranking.source
  const xs = source.xs
  const ys = source.ys
  const length = farthestPoint(source, first, last)
  const far = source.farthest
  const side = widerSide(source, first, far, last)
  const triangle = <f64>turn(xs[first], ys[first], xs[far], ys[far], xs[side], ys[side])
  // The lobes of a figure of eight cancel, but its triangle does not.
  const area = max(abs(ringArea(xs, ys, first, last)), abs(triangle)) / 2
  const leastArea = (roles & (KEEPS_AREA | SCATTERED)) === KEEPS_AREA ? LEAST_KEPT_AREA : VISIBLE_AREA
  const widestTolerance = max(sqrt(area / leastArea), roles & SCATTERED ? length / VISIBLE_LENGTH : 0)
  let level = latest
  while (level > 0 && ranking.toleranceAt(level - 1) <= widestTolerance) level--
  ranking.drawFrom(far, level)
  ranking.drawFrom(side, level)
  return level
}

function widerSide(source: Source, first: i32, far: i32, last: i32): i32 {
  const out = far - first > 1 ? farthestPoint(source, first, far) : <f32>-1
  const onTheWayOut = source.farthest
  return last - far > 1 && farthestPoint(source, far, last) > out ? source.farthest : onTheWayOut
}
