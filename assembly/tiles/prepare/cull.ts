// Drops from a selection's entries the points that cannot matter to a tile.
import { loadFour, storeFour } from '../../lanes'
import { Slice, setResult } from '../../memory'
import { BUFFER, EXTENT, LABEL, LEVELS, LINE, MAX_TURNS, outcodeOf, POLYGON } from '../grid'
import { BLOCK_POINTS, Shapes } from './shapes'

const TURN_BITS = 3
const IS_SCATTERED = 1 << TURN_BITS

/** @inline */
export function headerOf(group: i32, turns: i32): i32 {
  return ~((group << (TURN_BITS + 1)) | (turns + MAX_TURNS))
}

/**
 * For a ring that a cell has even if it has none of its points.
 * @inline
 */
export function asScattered(header: i32): i32 {
  return header & ~IS_SCATTERED
}

/** @inline */
export function isScattered(header: i32): bool {
  return (header & IS_SCATTERED) === 0
}

/** @inline */
export function groupOf(header: i32): i32 {
  return ~header >> (TURN_BITS + 1)
}

/**
 * How many worlds east the ring is drawn, plus MAX_TURNS.
 * @inline
 */
export function turnsOf(header: i32): i32 {
  return ~header & ((1 << TURN_BITS) - 1)
}

/**
 * Copies rings to `out` from `length` on, and gives its new length. Of a run of points beyond one side of the tile,
 * it keeps only each level's first and last: the way between those is the same to anything inside.
 */
export function cull(
  shapes: Shapes,
  entries: Slice<i32>,
  at: i32,
  end: i32,
  out: Slice<i32>,
  length: i32,
  z: i32,
  x: i32,
  y: i32,
): i32 {
  const plane = shapes.source.plane
  const levels = shapes.levels
  const side = shapes.world / <f64>(1 << z)
  // A unit more than the buffer, as a point on its edge counts.
  const margin = (side * (BUFFER + 1)) / EXTENT + 1
  const north = <i32>max<f64>(-1, y * side - margin - plane.south)
  const south = <i32>((y + 1) * side + margin - plane.south)
  let inside = 0
  while (at < end) {
    const header = entries[at++]
    const kind = shapes.groups[groupOf(header)].kind
    const xs = kind === LABEL ? shapes.labelXs : shapes.source.xs
    const ys = kind === LABEL ? shapes.labelYs : shapes.source.ys
    const origin = plane.west + shapes.world * (turnsOf(header) - MAX_TURNS)
    const west = <i32>max<f64>(-1, x * side - margin - origin)
    const east = <i32>((x + 1) * side + margin - origin)
    const isPath = kind === LINE || kind === POLYGON
    const own = i32x4(west, north, -east, -south)
    const limits = i32x4(east, south, -west, -north)
    const start = length
    out[length++] = header
    let beyondAll = 15
    while (at < end && entries[at] >= 0) {
      let run = outcodeOf(xs[entries[at]], ys[entries[at]], west, north, east, south)
      const block = run === 0 ? blockAt(entries, at, end) : -1
      if (block >= 0 && i32x4.all_true(i32x4.ge_s(shapes.blockBoxes[block], own))) {
        for (let four = 0; four < BLOCK_POINTS; four += 4) storeFour(out, length + four, loadFour(entries, at + four))
        inside += BLOCK_POINTS
        length += BLOCK_POINTS
        at += BLOCK_POINTS
      } else if (run === 0) {
        inside++
        out[length++] = entries[at++]
      } else if (!isPath) {
        at++
      } else {
        let lastKept = at
        for (let coarsest = LEVELS; at < end && entries[at] >= 0; at++) {
          const point = entries[at]
          const block = blockAt(entries, at, end)
          const isFiner = block >= 0 && <i32>shapes.blockLevels[block] >= coarsest
          const common = isFiner ? run & i32x4.bitmask(i32x4.gt_s(shapes.blockBoxes[block], limits)) : 0
          if (common !== 0) {
            run = common
            at += BLOCK_POINTS - 1
            continue
          }
          const sides = run & outcodeOf(xs[point], ys[point], west, north, east, south)
          if (sides === 0) break
          run = sides
          if (<i32>levels[point] >= coarsest) continue
          coarsest = levels[point]
          lastKept = at
          out[length++] = point
        }
        length = addEachLevelsLast(levels, entries, lastKept, at, out, length)
      }
      beyondAll &= run
    }
    if (beyondAll !== 0 || length === start + 1) length = start
  }
  setResult(0, inside)
  return length
}

/**
 * The block whose points are the next entries, forwards or backwards, or -1.
 * @inline
 */
function blockAt(entries: Slice<i32>, at: i32, end: i32): i32 {
  const first = entries[at]
  const isAtEnd = ((first + 1) & (BLOCK_POINTS - 1)) < 2
  if (!isAtEnd || at + BLOCK_POINTS > end || (first ^ entries[at + BLOCK_POINTS - 1]) !== BLOCK_POINTS - 1) return -1
  // A ring's points are in order, so they are all there unless a header is among them.
  const some = v128.or(loadFour(entries, at), loadFour(entries, at + 4))
  const rest = v128.or(loadFour(entries, at + 8), loadFour(entries, at + 12))
  return i32x4.bitmask(v128.or(some, rest)) === 0 ? first / BLOCK_POINTS : -1
}

const LASTS = changetype<Slice<i32>>(memory.data(LEVELS * 4, 4))

/** Of the entries after `coarsest` and before `end`. Gives the new length of `out`. */
function addEachLevelsLast(
  levels: Slice<u8>,
  entries: Slice<i32>,
  coarsest: i32,
  end: i32,
  out: Slice<i32>,
  length: i32,
): i32 {
  let count = 0
  for (let at = end - 1, level = LEVELS; level > <i32>levels[entries[coarsest]] && at > coarsest; at--) {
    if (<i32>levels[entries[at]] >= level) continue
    level = levels[entries[at]]
    LASTS[count++] = entries[at]
  }
  while (count > 0) out[length++] = LASTS[--count]
  return length
}
