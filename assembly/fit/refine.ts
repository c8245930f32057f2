// Douglas and Peucker's top-down splitting.
import { leastOfFour, loadFour, pinned } from '../lanes'
import { Chain, chainCount, chains, KEPT, SKIPPED, states, stationCount, stations } from './chains'
import { cosine, degreesNorth, isMercator, lats, unit, xs, ys } from './plane'
import { inverseSquaredLength, lengthOf, squaredDistance, squaredDistances } from './segments'

/** Below this depth, splits stay near the middle: a spiral would otherwise shed one turn at a time. */
const FREE_DEPTH = 24

/** How far the span of the latest `farthest` strays from its chord, in the picture's units. */
export let deviation: f64 = 0

/** The station between two others that lies farthest from the segment joining them, or -1 if there is none. */
export function farthest(from: i32, to: i32, depth: i32): i32 {
  const station = farthestAmong(from, to, from + 1, to)
  if (depth <= FREE_DEPTH || station < 0) return station
  const whole = deviation
  const margin = (to - from) >> 2
  const central = station > from + margin && station < to - margin
  const chosen = central ? station : farthestAmong(from, to, from + margin + 1, to - margin)
  deviation = whole
  return chosen
}

function farthestAmong(from: i32, to: i32, low: i32, high: i32): i32 {
  const points = stations
  const x = xs
  const y = ys
  const squeeze = isMercator ? 1.0 : widestParallel(from, to)
  const x0 = x[points[from]]
  const y0 = y[points[from]]
  const dx = <f64>(x[points[to]] - x0) * squeeze
  const dy = <f64>(y[points[to]] - y0)
  const inverse = inverseSquaredLength(dx, dy)
  deviation = 0
  if (low >= high) return -1
  const station = high - low === 1 ? low : searchStations(low, high, x0, y0, dx, dy, inverse, squeeze)
  const point = points[station]
  deviation = sqrt(squaredDistance(<f64>(x[point] - x0) * squeeze, <f64>(y[point] - y0), dx, dy, inverse)) * unit
  return station
}

/**
 * Single precision is enough to find the farthest, four at a time. Lanes past the end repeat the last station.
 * @inline
 */
function searchStations(low: i32, high: i32, x0: i32, y0: i32, dx: f64, dy: f64, inverse: f64, squeeze: f64): i32 {
  const points = stations
  const x = xs
  const y = ys
  const squeezes = f32x4.splat(<f32>squeeze)
  const dxs = f32x4.splat(<f32>dx)
  const dys = f32x4.splat(<f32>dy)
  const inverses = f32x4.splat(<f32>inverse)
  const one = pinned(f32x4.splat(1))
  const lanes = pinned(i32x4(0, 1, 2, 3))
  const x0s = i32x4.splat(x0)
  const y0s = i32x4.splat(y0)
  let best = i32x4.splat(-1)
  let bestStarts = best
  for (let start = low; start < high; start += 4) {
    const a = points[start]
    let fourXs = loadFour(x, a)
    let fourYs = loadFour(y, a)
    // Stations mostly follow the source's own order.
    if (start + 4 > high || v128.any_true(v128.xor(loadFour(points, start), i32x4.add(i32x4.splat(a), lanes)))) {
      const b = points[min(start + 1, high - 1)]
      const c = points[min(start + 2, high - 1)]
      const d = points[min(start + 3, high - 1)]
      fourXs = i32x4(x[a], x[b], x[c], x[d])
      fourYs = i32x4(y[a], y[b], y[c], y[d])
    }
    const offsetXs = f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(fourXs, x0s)), squeezes)
    const offsetYs = f32x4.convert_i32x4_s(i32x4.sub(fourYs, y0s))
    const distances = squaredDistances(offsetXs, offsetYs, dxs, dys, inverses, one)
    bestStarts = v128.bitselect(i32x4.splat(start), bestStarts, i32x4.gt_s(distances, best))
    best = i32x4.max_s(best, distances)
  }
  const negated = f32x4.neg(best)
  const isBest = i32x4.eq(negated, leastOfFour(negated))
  const winners = v128.and(i32x4.add(bestStarts, lanes), isBest)
  const pairs = i32x4.max_s(winners, v128.shuffle<i32>(winners, winners, 2, 3, 0, 1))
  return max(low, min(high - 1, max(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1))))
}

/** Measuring longitude where its degrees are longest never understates a distance. */
function widestParallel(from: i32, to: i32): f64 {
  let south = i32.MAX_VALUE
  let north = i32.MIN_VALUE
  for (let station = from; station <= to; station++) {
    south = min(south, lats[stations[station]])
    north = max(north, lats[stations[station]])
  }
  if (degreesNorth(south) > 0) return cosine(south)
  return degreesNorth(north) < 0 ? cosine(north) : 1
}

/** Keeps just the stations needed to stay within `tolerance`, and to keep rings from collapsing. */
export function keepWithin(tolerance: f64): void {
  memory.fill(changetype<usize>(states), SKIPPED, stationCount)
  for (let index = 0; index < chainCount; index++) {
    const chain = chains[index]
    states[chain.first] = KEPT
    states[chain.last] = KEPT
    const split = chain.minSegments > 1 || turnsBack(chain) ? farthest(chain.first, chain.last, 0) : -1
    if (split < 0) {
      splitWithin(chain.first, chain.last, tolerance, 0)
      continue
    }
    states[split] = KEPT
    let second = chain.minSegments > 2 ? farthest(chain.first, split, 1) : -1
    if (chain.minSegments > 2) {
      const before = second < 0 ? -1.0 : deviation
      const after = farthest(split, chain.last, 1)
      if (after >= 0 && deviation > before) second = after
    }
    if (second < 0) second = split
    states[second] = KEPT
    splitWithin(chain.first, min(split, second), tolerance, 1)
    splitWithin(min(split, second), max(split, second), tolerance, 1)
    splitWithin(max(split, second), chain.last, tolerance, 1)
  }
}

export function splitWithin(from: i32, to: i32, tolerance: f64, depth: i32): void {
  const station = farthest(from, to, depth)
  if (deviation <= tolerance || station < 0) return
  states[station] = KEPT
  splitWithin(from, station, tolerance, depth + 1)
  splitWithin(station, to, tolerance, depth + 1)
}

/** Whether a chain goes farther afield than its ends are apart, as an out-and-back route does. */
export function turnsBack(chain: Chain): bool {
  const start = stations[chain.first]
  const end = stations[chain.last]
  farthest(chain.first, chain.last, 0)
  return deviation > lengthOf(xs[end] - xs[start], ys[end] - ys[start]) * unit
}
