// A point well inside a polygon. It tries the middle of the widest stretch on several rows, and keeps the roomiest.
import { Slice, slice } from '../../memory'
import { Source } from '../../simplify/source/source'
import { boxOf, inverseSquaredLength, squaredDistance } from '../../spatial/segments'
import { keyOf, sortKeys } from '../../spatial/sort'

const ROWS = 15
/** Rows are tried from the middle outwards, and a later one must be this much roomier, in squared distance. */
const CLEARLY_BETTER: f64 = 1.1

/** For the polygon with these rings. Gives x in the upper half, and y in the lower. */
export function placeLabel(source: Source, shell: i32, endRing: i32): i64 {
  const first = source.ringOffsets[shell]
  const box = boxOf(source.xs, source.ys, first, source.ringOffsets[shell + 1] - 1)
  const north = i32x4.extract_lane(box, 1)
  const height = <f64>(-i32x4.extract_lane(box, 3) - north)
  const crossings = slice<i64>(source.ringOffsets[endRing] - first)
  let label = keyOf(source.xs[first], source.ys[first])
  let toBeat: f64 = -1
  for (let tried = 0; tried < ROWS; tried++) {
    const row = ROWS / 2 + (tried & 1 ? -(tried + 1) / 2 : tried / 2)
    const y = north + <i32>((height * (<f64>row + 0.5)) / ROWS)
    const count = crossRow(source, shell, endRing, y, crossings)
    let x = 0
    let widest = -1
    for (let at = 1; at < count; at += 2) {
      const width = <i32>(crossings[at] - crossings[at - 1])
      if (width <= widest) continue
      widest = width
      x = <i32>crossings[at - 1] + width / 2
    }
    if (widest < 0 || (<f64>widest * widest) / 4 <= toBeat) continue
    const room = squaredClearance(source, shell, endRing, x, y, toBeat)
    if (room <= toBeat) continue
    toBeat = room * CLEARLY_BETTER
    label = keyOf(x, y)
  }
  return label
}

/** Where the rings cross a row, in order. Gives the count. */
function crossRow(source: Source, shell: i32, endRing: i32, y: i32, crossings: Slice<i64>): i32 {
  const xs = source.xs
  const ys = source.ys
  let count = 0
  for (let ring = shell; ring < endRing; ring++) {
    for (let a = source.ringOffsets[ring], last = source.ringOffsets[ring + 1] - 1; a < last; a++) {
      if (ys[a] > y === ys[a + 1] > y) continue
      crossings[count++] = <i64>xs[a] + (<i64>(xs[a + 1] - xs[a]) * (y - ys[a])) / (ys[a + 1] - ys[a])
    }
  }
  sortKeys(crossings, count)
  return count
}

/** Stops early once it is down to `enough`. */
function squaredClearance(source: Source, shell: i32, endRing: i32, x: i32, y: i32, enough: f64): f64 {
  const xs = source.xs
  const ys = source.ys
  let least = Infinity
  for (let ring = shell; ring < endRing; ring++) {
    for (let a = source.ringOffsets[ring], last = source.ringOffsets[ring + 1] - 1; a < last && least > enough; a++) {
      const dx = <f64>(xs[a + 1] - xs[a])
      const dy = <f64>(ys[a + 1] - ys[a])
      const distance = squaredDistance(x - xs[a], y - ys[a], dx, dy, inverseSquaredLength(dx, dy))
      if (distance < least) least = distance
    }
  }
  return least
}
