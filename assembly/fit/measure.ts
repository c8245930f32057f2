// How far a drawing lies from the source. It looks only at the two, and knows nothing of how the drawing was made.
import { dot, leastOfFour, loadFour } from '../lanes'
import { arenaTop, release, Slice, slice } from '../memory'
import { BoxTree, FANOUT, LEAF_SEGMENTS, pointBox } from './box-tree'
import { fineLatitude, fineLongitude, nearestInteger, planeY, unit, xs, ys } from './plane'
import { lengthOf, squaredDistances } from './segments'

/** In a scribble every box holds every point. Giving up early can only overstate a distance. */
const MAX_LEAVES = 96
const STACK_SIZE = 64
/** Shifts each sample within its stride, so that a regular shape cannot hide between them. */
const GOLDEN: f64 = 0.6180339887498949

let target = changetype<BoxTree>(0)
let stack = changetype<Slice<i32>>(0)
let stackDistances = changetype<Slice<f32>>(0)
/** The leaf that was nearest last time: the next point is usually close by. */
let hintLeaf = 0
let view = i32x4.splat(0)
let worstSquared: f64 = 0
let worstY: f64 = 0

/** Only what lies in this box, in degrees, is measured. */
export function measureWithin(west: f64, south: f64, east: f64, north: f64): void {
  view = i32x4(fineLongitude(west), planeY(fineLatitude(south)), -fineLongitude(east), -planeY(fineLatitude(north)))
}

/**
 * Runs are pairs of first and last points. With `arePoints`, a source run is a row of markers, not an outline.
 * `out` gets the mean distance, the largest, and the height in the picture at which that is.
 */
export function measure(
  sourceRuns: Slice<i32>,
  sourceRunCount: i32,
  drawn: Slice<f64>,
  drawnRuns: Slice<i32>,
  drawnRunCount: i32,
  arePoints: bool,
  samples: i32,
  out: Slice<f64>,
): void {
  const mark = arenaTop()
  const count = drawnRuns[drawnRunCount * 2 - 1] + 1
  const drawnXs = slice<i32>(count)
  const drawnYs = slice<i32>(count)
  for (let point = 0; point < count; point++) {
    drawnXs[point] = fineLongitude(drawn[point * 2])
    drawnYs[point] = planeY(fineLatitude(drawn[point * 2 + 1]))
  }
  stack = slice<i32>(STACK_SIZE)
  stackDistances = slice<f32>(STACK_SIZE)
  worstSquared = 0
  worstY = 0

  aimAt(BoxTree.over(drawnXs, drawnYs, drawnRuns, drawnRunCount))
  let mean = arePoints
    ? meanOfPoints(sourceRuns, sourceRunCount, samples)
    : meanAlong(xs, ys, sourceRuns, sourceRunCount, samples)
  findWorstPoint(xs, ys, sourceRuns, sourceRunCount)
  if (!arePoints) {
    aimAt(BoxTree.over(xs, ys, sourceRuns, sourceRunCount))
    mean = (mean + meanAlong(drawnXs, drawnYs, drawnRuns, drawnRunCount, samples)) / 2
    findWorstPoint(drawnXs, drawnYs, drawnRuns, drawnRunCount)
  }
  out[0] = mean * unit
  out[1] = sqrt(worstSquared) * unit
  out[2] = worstY * unit
  release(mark)
}

function aimAt(tree: BoxTree): void {
  target = tree
  hintLeaf = 0
}

function meanAlong(x: Slice<i32>, y: Slice<i32>, runs: Slice<i32>, runCount: i32, samples: i32): f64 {
  let total: f64 = 0
  for (let run = 0; run < runCount; run++) {
    for (let at = runs[run * 2]; at < runs[run * 2 + 1]; at++) total += lengthOf(x[at + 1] - x[at], y[at + 1] - y[at])
  }
  const stride = total / samples
  let sum: f64 = 0
  let counted = 0
  let taken = 0
  let next = stride / 2
  let travelled: f64 = 0
  for (let run = 0; run < runCount; run++) {
    for (let at = runs[run * 2]; at < runs[run * 2 + 1]; at++) {
      const dx = <f64>(x[at + 1] - x[at])
      const dy = <f64>(y[at + 1] - y[at])
      const length = lengthOf(dx, dy)
      while (next < travelled + length && taken < samples) {
        const share = (next - travelled) / length
        const distance = probe(x[at] + dx * share, y[at] + dy * share, 0)
        if (distance * distance > worstSquared / 2) probeAround(x[at], y[at], dx, dy, share, stride / length)
        sum += max(0.0, distance)
        counted += i32(distance >= 0)
        const turns = ++taken * GOLDEN
        next = (taken + turns - floor(turns)) * stride
      }
      travelled += length
    }
  }
  return counted > 0 ? sum / counted : 0
}

/** The largest distance may lie between two samples. */
function probeAround(x: f64, y: f64, dx: f64, dy: f64, share: f64, width: f64): void {
  for (let index = -3; index <= 3; index++) {
    const near = share + (index * min(width, 1.0)) / 4
    if (index !== 0 && near > 0 && near < 1) probe(x + dx * near, y + dy * near, worstSquared)
  }
}

function meanOfPoints(runs: Slice<i32>, runCount: i32, samples: i32): f64 {
  let total = 0
  for (let run = 0; run < runCount; run++) total += runs[run * 2 + 1] - runs[run * 2] + 1
  const stride = total / samples + 1
  let sum: f64 = 0
  let counted = 0
  for (let run = 0, seen = 0; run < runCount; run++) {
    for (let at = runs[run * 2]; at <= runs[run * 2 + 1]; at++) {
      const distance = seen++ % stride === 0 ? probe(xs[at], ys[at], 0) : -1.0
      sum += max(0.0, distance)
      counted += i32(distance >= 0)
    }
  }
  return counted > 0 ? sum / counted : 0
}

function findWorstPoint(x: Slice<i32>, y: Slice<i32>, runs: Slice<i32>, runCount: i32): void {
  // Nothing within `slack` of the latest point probed can be worse than the worst so far.
  let knownX = 0
  let knownY = 0
  let slack: f64 = -1
  for (let run = 0; run < runCount; run++) {
    for (let at = runs[run * 2], last = runs[run * 2 + 1]; at <= last; at++) {
      if (abs(<f64>(x[at] - knownX)) + abs(<f64>(y[at] - knownY)) <= slack) continue
      knownX = x[at]
      knownY = y[at]
      const distance = probe(knownX, knownY, worstSquared)
      slack = distance < 0 ? -1 : sqrt(worstSquared) - distance
    }
  }
}

/** The distance to the target, or -1 out of view. Anything within the root of `enough` ends the search. */
function probe(exactX: f64, exactY: f64, enough: f64): f64 {
  const x = nearestInteger(exactX)
  const y = nearestInteger(exactY)
  const point = pointBox(x, y)
  if (v128.any_true(i32x4.gt_s(view, point))) return -1
  const tree = target
  const firstLeaf = hintLeaf
  let best = leafDistance(x, y, firstLeaf, Infinity)
  // The next leaf usually carries the same outline on.
  if (best > enough && firstLeaf + 1 < tree.leafCount) best = leafDistance(x, y, firstLeaf + 1, best)
  stack[0] = tree.root
  stackDistances[0] = 0
  for (let size = 1, leaves = 0; size > 0 && best > enough && leaves < MAX_LEAVES; ) {
    const node = stack[--size]
    if (stackDistances[size] >= best) continue
    if (node < tree.leafCount) {
      best = leafDistance(x, y, node, best)
      leaves++
      continue
    }
    // Children go on the stack with the nearest on top.
    const base = size
    const first = tree.firstChild(node)
    for (let child = first; child < first + FANOUT; child++) {
      const gaps = f32x4.convert_i32x4_s(i32x4.sub(i32x4.max_s(tree.box(child), point), point))
      const both = f32x4.add(gaps, v128.shuffle<f32>(gaps, gaps, 2, 3, 0, 1))
      const squares = f32x4.mul(both, both)
      const distance = f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1)
      if (
        distance >= best ||
        (child < tree.leafCount && <u32>(child - firstLeaf) < 2) ||
        i32x4.extract_lane(tree.box(child), 0) === i32.MAX_VALUE
      )
        continue
      let slot = size++
      for (; slot > base && stackDistances[slot - 1] < distance; slot--) {
        stack[slot] = stack[slot - 1]
        stackDistances[slot] = stackDistances[slot - 1]
      }
      stack[slot] = child
      stackDistances[slot] = distance
    }
  }
  if (best > worstSquared) {
    worstSquared = best
    worstY = y
  }
  return sqrt(<f64>best)
}

/** A leaf's segments, four at a time. Differences are taken as integers, so single precision loses nothing. */
function leafDistance(x: i32, y: i32, leaf: i32, best: f32): f32 {
  const tree = target
  const first = tree.firstPoint(leaf)
  const lasts = i32x4.splat(tree.lastPoint(leaf))
  const one = f32x4.splat(1)
  let least = f32x4.splat(best)
  for (let at = first; at < first + LEAF_SEGMENTS; at += 4) {
    const points = i32x4.add(i32x4.splat(at), i32x4(0, 1, 2, 3))
    const isSegment = i32x4.lt_s(points, lasts)
    const ax = loadFour(tree.xs, at)
    const ay = loadFour(tree.ys, at)
    const dx = f32x4.convert_i32x4_s(v128.and(i32x4.sub(loadFour(tree.xs, at + 1), ax), isSegment))
    const dy = f32x4.convert_i32x4_s(v128.and(i32x4.sub(loadFour(tree.ys, at + 1), ay), isSegment))
    const offsetX = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(x), ax))
    const offsetY = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(y), ay))
    const distances = squaredDistances(
      offsetX,
      offsetY,
      dx,
      dy,
      f32x4.div(one, f32x4.pmax(one, dot(dx, dy, dx, dy))),
      one,
    )
    least = v128.bitselect(least, f32x4.pmin(least, distances), i32x4.gt_s(points, lasts))
  }
  const distance = f32x4.extract_lane(leastOfFour(least), 0)
  hintLeaf = select<i32>(leaf, hintLeaf, distance < best)
  return distance
}
