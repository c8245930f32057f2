// Orders rings and lines by what leaving each out would show, given those before it.
import { dot, leastOfFour, loadFour, storeFour } from '../lanes'
import { arenaTop, filledSlice, release, Slice, slice } from '../memory'
import { arcs } from './arcs'
import { Heap } from './heap'
import { unit, xs, ys } from './plane'
import { lengthOf } from './segments'

const SAMPLES = 1500
const MIN_SPACING: f64 = 3
const FAR: f32 = 1000
/** An island too small to have a shape still shows as a dot, as wide as this much outline. */
const DOT_LENGTH: f64 = 1.4
/** Farther than this from everything else, a dot draws the eye, and sets the picture's extent. */
const REMOTE: f64 = 25
/** A lost outline is only missed; a misplaced one is missed in one place and invented in another. */
const LOSS_WEIGHT: f64 = 0.35
/** Once this many sample pairs have been compared, the rest are ranked on the distances known by then. */
const MAX_WORK: f64 = 1e8

let sampleXs = changetype<Slice<f32>>(0)
let sampleYs = sampleXs
let sampleCount = 0

/**
 * Path p is made of `refs` from `refOffsets[p]`. `gains` comes in as each one's gain from fill alone, and goes out
 * whole, in the units of a shortcut's error. `order` gets the paths by gain for each character of `costs`, best first.
 */
export function rankPaths(
  count: i32,
  refOffsets: Slice<i32>,
  refs: Slice<i32>,
  lengths: Slice<f64>,
  costs: Slice<f64>,
  gains: Slice<f64>,
  order: Slice<i32>,
): void {
  const mark = arenaTop()
  const offsets = sampleAll(count, refOffsets, refs, lengths)
  const squaredDistances = slice<f32>(sampleCount)
  for (let sample = 0; sample < sampleCount; sample++) squaredDistances[sample] = FAR * FAR
  const keptXs = slice<f32>(sampleCount + 4)
  const keptYs = slice<f32>(sampleCount + 4)
  const comparedUpTo = filledSlice<i32>(count, 255)
  const fillGains = slice<f64>(count)
  memory.copy(changetype<usize>(fillGains), changetype<usize>(gains), count * 8)

  // A gain only falls as others are kept, so a path that is still on top after an update is the best one.
  const heap = Heap.create(count)
  for (let path = 0; path < count; path++) heap.push(Infinity, path)
  let keptCount = 0
  let work: f64 = 0
  for (let ranked = 0; ranked < count; ) {
    const path = heap.pop()
    const from = offsets[path]
    const to = offsets[path + 1]
    if (comparedUpTo[path] < 0 || (comparedUpTo[path] < keptCount && work < MAX_WORK)) {
      const first = max(0, comparedUpTo[path]) & ~3
      work += <f64>(to - from) * (keptCount - first + 64)
      for (let sample = from; sample < to; sample++) {
        squaredDistances[sample] = nearestKept(sample, keptXs, keptYs, first, keptCount, squaredDistances[sample])
      }
      comparedUpTo[path] = keptCount
      gains[path] = fillGains[path] + outlineGain(squaredDistances, from, to, lengths[path])
      heap.push(gains[path] / costs[path], path)
      continue
    }
    order[ranked++] = path
    for (let sample = from; sample < to; sample++) {
      keptXs[keptCount] = sampleXs[sample]
      keptYs[keptCount++] = sampleYs[sample]
    }
    storeFour(keptXs, keptCount, f32x4.splat(1e9))
    storeFour(keptYs, keptCount, f32x4.splat(1e9))
  }
  release(mark)
}

function outlineGain(squaredDistances: Slice<f32>, from: i32, to: i32, length: f64): f64 {
  let sum: f64 = 0
  let farthest: f64 = 0
  for (let sample = from; sample < to; sample++) {
    const distance = sqrt(<f64>squaredDistances[sample])
    sum += distance * sqrt(distance)
    farthest = max(farthest, distance)
  }
  return LOSS_WEIGHT * ((sum * length) / (to - from) + DOT_LENGTH * (1 + farthest / REMOTE) * farthest * sqrt(farthest))
}

/** @inline */
function nearestKept(sample: i32, keptXs: Slice<f32>, keptYs: Slice<f32>, from: i32, to: i32, known: f32): f32 {
  const x = f32x4.splat(sampleXs[sample])
  const y = f32x4.splat(sampleYs[sample])
  let best = f32x4.splat(known)
  for (let kept = from; kept < to; kept += 4) {
    const dx = f32x4.sub(loadFour(keptXs, kept), x)
    const dy = f32x4.sub(loadFour(keptYs, kept), y)
    best = f32x4.pmin(best, dot(dx, dy, dx, dy))
  }
  return f32x4.extract_lane(leastOfFour(best), 0)
}

/** Spreads points evenly along every path, at least one each. Gives each path's offset into them. */
function sampleAll(count: i32, refOffsets: Slice<i32>, refs: Slice<i32>, lengths: Slice<f64>): Slice<i32> {
  let total: f64 = 0
  for (let path = 0; path < count; path++) total += lengths[path]
  const spacing = max(MIN_SPACING, total / min(SAMPLES, 200 + count * 10))
  const offsets = slice<i32>(count + 1)
  sampleXs = slice<f32>(SAMPLES + count + 1)
  sampleYs = slice<f32>(SAMPLES + count + 1)
  sampleCount = 0
  for (let path = 0; path < count; path++) {
    offsets[path] = sampleCount
    const wanted = <i32>(lengths[path] / spacing) + 1
    const gap = lengths[path] / wanted / unit
    let ahead = gap / 2
    let point = 0
    for (let at = refOffsets[path]; at < refOffsets[path + 1]; at++) {
      const arc = arcs[refs[at] < 0 ? ~refs[at] : refs[at]]
      for (point = arc.from; point < arc.to && sampleCount < offsets[path] + wanted; point++) {
        const dx = <f64>(xs[point + 1] - xs[point])
        const dy = <f64>(ys[point + 1] - ys[point])
        const length = lengthOf(dx, dy)
        for (; ahead < length && sampleCount < offsets[path] + wanted; ahead += gap) {
          addSample(xs[point] + (dx * ahead) / length, ys[point] + (dy * ahead) / length)
        }
        ahead -= length
      }
    }
    if (sampleCount === offsets[path]) addSample(xs[point], ys[point])
  }
  offsets[count] = sampleCount
  return offsets
}

function addSample(x: f64, y: f64): void {
  sampleXs[sampleCount] = <f32>(x * unit)
  sampleYs[sampleCount++] = <f32>(y * unit)
}
