// Orders paths by what leaving each out would show, given those before it.
import { dot, leastOfFour, loadFour, storeFour } from '../lanes'
import { arenaTop, filledSlice, release, Slice, slice } from '../memory'
import { Heap } from '../spatial/heap'
import { lengthOf } from '../spatial/segments'
import { Source } from './source/source'

const MAX_SAMPLES = 900
const MIN_SPACING: f64 = 3
/** In pixels: how far a sample is taken to be from a picture that is still empty. */
const FAR: f32 = 1000
/** A lost outline is only missed, where a misplaced one is also invented, and paints the wrong ground. */
const LOSS_WEIGHT: f64 = 0.13
/** An island too small to have a shape still shows as a dot, as wide as this much outline. */
const DOT_LENGTH: f64 = 3.5
/** Farther than this from everything else, a dot draws the eye, and sets the picture's extent. */
const REMOTE: f64 = 25
/** Once this many sample pairs have been compared, the rest are ranked on the distances known by then. */
const MAX_WORK: f64 = 1e8

/**
 * Path p is the `runs` (pairs of source points) from `runOffsets[p]`. `gains` comes in as each one's gain from fill, and
 * goes out with its outline's, in the units of a shortcut's error. `dotGains` gets what it adds by being there at all.
 * `order` gets the paths by gain for each character of `costs`, best first.
 */
export function rankPaths(
  source: Source,
  count: i32,
  runOffsets: Slice<i32>,
  runs: Slice<i32>,
  lengths: Slice<f64>,
  costs: Slice<f64>,
  gains: Slice<f64>,
  dotGains: Slice<f64>,
  order: Slice<i32>,
): void {
  const mark = arenaTop()
  const capacity = MAX_SAMPLES + count + 4
  const xs = slice<f32>(capacity)
  const ys = slice<f32>(capacity)
  let total: f64 = 0
  for (let path = 0; path < count; path++) total += lengths[path]
  const spacing = max(MIN_SPACING, total / min(MAX_SAMPLES, 100 + count * 10))
  const offsets = sampleAll(source, count, runOffsets, runs, lengths, spacing, xs, ys)
  // The nearest sample is farther than the outline that it lies on: by this much of a square, on average.
  const excess = <f32>((spacing * spacing) / 12)
  const gaps = slice<f32>(capacity)
  for (let sample = 0; sample < offsets[count]; sample++) gaps[sample] = FAR * FAR
  const keptXs = slice<f32>(capacity)
  const keptYs = slice<f32>(capacity)
  const comparedUpTo = filledSlice<i32>(count, 255)
  const outlineGains = slice<f64>(count)

  // A gain only falls as others are kept, so a path that is still on top after an update is the best one.
  const heap = Heap.create(count)
  for (let path = 0; path < count; path++) heap.push(Infinity, path)
  let work: f64 = 0
  for (let ranked = 0, keptCount = 0; ranked < count; ) {
    const path = heap.pop()
    const from = offsets[path]
    const to = offsets[path + 1]
    if (comparedUpTo[path] < 0 || (comparedUpTo[path] < keptCount && work < MAX_WORK)) {
      const first = max(0, comparedUpTo[path]) & ~3
      work += <f64>(to - from) * (keptCount - first + 64)
      let sum: f64 = 0
      let farthest: f64 = 0
      for (let sample = from; sample < to; sample++) {
        let least = f32x4.splat(gaps[sample])
        for (let kept = first; kept < keptCount; kept += 4) {
          const dx = f32x4.sub(loadFour(keptXs, kept), f32x4.splat(xs[sample]))
          const dy = f32x4.sub(loadFour(keptYs, kept), f32x4.splat(ys[sample]))
          least = f32x4.pmin(least, dot(dx, dy, dx, dy))
        }
        gaps[sample] = f32x4.extract_lane(leastOfFour(least), 0)
        const distance = sqrt(gaps[sample] > excess * 2 ? gaps[sample] - excess : gaps[sample] / 2)
        sum += distance * sqrt(distance)
        if (distance > farthest) farthest = distance
      }
      comparedUpTo[path] = keptCount
      outlineGains[path] = (LOSS_WEIGHT * sum * lengths[path]) / max(1, to - from)
      dotGains[path] = LOSS_WEIGHT * DOT_LENGTH * (1 + farthest / REMOTE) * farthest * sqrt(farthest)
      heap.push((gains[path] + outlineGains[path] + dotGains[path]) / costs[path], path)
      continue
    }
    order[ranked++] = path
    gains[path] += outlineGains[path]
    for (let sample = from; sample < to; sample++) {
      keptXs[keptCount] = xs[sample]
      keptYs[keptCount++] = ys[sample]
    }
    storeFour(keptXs, keptCount, f32x4.splat(1e9))
    storeFour(keptYs, keptCount, f32x4.splat(1e9))
  }
  release(mark)
}

/** Spreads samples evenly along every path, at least one each. Gives each path's offset into them. */
function sampleAll(
  source: Source,
  count: i32,
  runOffsets: Slice<i32>,
  runs: Slice<i32>,
  lengths: Slice<f64>,
  spacing: f64,
  xs: Slice<f32>,
  ys: Slice<f32>,
): Slice<i32> {
  const unit = source.plane.unit
  const offsets = slice<i32>(count + 1)
  offsets[0] = 0
  for (let path = 0, sample = 0; path < count; path++) {
    const wanted = <i32>(lengths[path] / spacing) + 1
    const end = sample + wanted
    let ahead: f64 = 0
    for (let run = runOffsets[path]; run < runOffsets[path + 1]; run++) {
      const last = max(runs[run * 2], runs[run * 2 + 1])
      for (let point = min(runs[run * 2], runs[run * 2 + 1]); point < last && sample < end; point++) {
        const dx = <f64>(source.xs[point + 1] - source.xs[point])
        const dy = <f64>(source.ys[point + 1] - source.ys[point])
        const length = lengthOf(dx, dy) + 1e-9
        for (; ahead < length && sample < end; ahead += lengths[path] / wanted / unit) {
          xs[sample] = <f32>((source.xs[point] + (dx * ahead) / length) * unit)
          ys[sample++] = <f32>((source.ys[point] + (dy * ahead) / length) * unit)
        }
        ahead -= length
      }
    }
    offsets[path + 1] = sample
  }
  return offsets
}
