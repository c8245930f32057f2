// Drops from a selection's entries the points that cannot matter to a tile.
import { loadFour, storeFour } from '../../lanes'
import { Slice, setResult } from '../../memory'
import { BUFFER, EXTENT, LABEL, LEVELS, MAX_TURNS, outcodeOf } from '../grid'
import { BLOCK_POINTS, Shapes } from './shapes'

/** The start of a ring in a selection. The indices of its points come next. */
@unmanaged
export class Header {
  group: i32
  /** -1 for markers and labels. */
  ring: i32
  /** How many worlds east it is drawn, plus MAX_TURNS. */
  turns: i32
  count: i32
}

export const HEADER_INTS = 4

/** @inline */
export function headerAt(entries: Slice<i32>, at: i32): Header {
  return changetype<Header>(changetype<usize>(entries) + ((<usize>at) << 2))
}

/**
 * Copies rings to `out` from `length` on, and gives its new length. Of a run of points beyond one side of the tile,
 * it keeps only each level's first and last: the way between those is the same to anything inside.
 */
export function cull(
  shapes: Shapes,
  entries: Slice<i32>,
  at: i32,
  last: i32,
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
  while (at < last) {
    const header = headerAt(entries, at)
    const start = length
    const end = at + HEADER_INTS + header.count
    const origin = plane.west + shapes.world * (header.turns - MAX_TURNS)
    const west = <i32>max<f64>(-1, x * side - margin - origin)
    const east = <i32>((x + 1) * side + margin - origin)
    const own = i32x4(west, north, -east, -south)
    const limits = i32x4(east, south, -west, -north)
    const isPath = header.ring >= 0
    if (isPath && v128.any_true(i32x4.gt_s(shapes.boxes[header.ring], limits))) {
      at = end
      continue
    }
    if (isPath && i32x4.all_true(i32x4.ge_s(shapes.boxes[header.ring], own))) {
      inside += header.count
      for (let from = at; from < end; from += 4) {
        if (from + 4 <= end) storeFour(out, length + from - at, loadFour(entries, from))
        else for (let one = from; one < end; one++) out[length + one - at] = entries[one]
      }
      length += end - at
      at = end
      continue
    }
    const isLabel = shapes.groups[header.group].kind === LABEL
    const xs = isLabel ? shapes.labelXs : shapes.source.xs
    const ys = isLabel ? shapes.labelYs : shapes.source.ys
    storeFour(out, length, loadFour(entries, at))
    length += HEADER_INTS
    at += HEADER_INTS
    let beyondAll = 15
    while (at < end) {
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
        for (let coarsest = LEVELS; at < end; at++) {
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
    headerAt(out, start).count = length - start - HEADER_INTS
    if (beyondAll !== 0 || length === start + HEADER_INTS) length = start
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
  // A ring's points are in order, so if these two are there then so are those between.
  const isWhole = isAtEnd && at + BLOCK_POINTS <= end && (first ^ entries[at + BLOCK_POINTS - 1]) === BLOCK_POINTS - 1
  return isWhole ? first / BLOCK_POINTS : -1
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
