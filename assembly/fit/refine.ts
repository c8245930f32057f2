// Douglas and Peucker's top-down splitting: to a tolerance, or, worst span first, to a count.
import { arenaTop, Records, records, release, Slice } from '../memory'
import { Chain, chainCount, chains, KEPT, SKIPPED, states, stationCount, stations } from './chains'
import { Heap } from './heap'
import { cosine, degreesNorth, isMercator, lats, unit, xs, ys } from './plane'
import { inverseSquaredLength, lengthOf, squaredDistance } from './segments'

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
  let best: f64 = -1
  let bestStation = -1
  for (let station = low; station < high; station++) {
    const point = points[station]
    const distance = squaredDistance(<f64>(x[point] - x0) * squeeze, <f64>(y[point] - y0), dx, dy, inverse)
    if (distance <= best) continue
    best = distance
    bestStation = station
  }
  deviation = best > 0 ? sqrt(best) * unit : 0
  return bestStation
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

@unmanaged
class Span {
  from: i32
  to: i32
  split: i32
  depth: i32
  chain: Chain
  deviation: f32
}

let spans = changetype<Records<Span>>(0)
let spanCount = 0

/**
 * Gives about `count` stations, the most telling first, a rank from 1 to 255 that grows with their deviation.
 * Returns the deviation of the last one taken.
 */
export function rankStations(count: i32, ranks: Slice<u8>): f64 {
  const mark = arenaTop()
  const capacity = min(stationCount, count * 2 + chainCount * 32)
  const heap = Heap.create(capacity)
  spans = records<Span>(capacity)
  spanCount = 0
  for (let index = 0; index < chainCount; index++) {
    const chain = chains[index]
    ranks[chain.first] = 255
    ranks[chain.last] = 255
    offer(heap, chain, chain.first, chain.last, 0)
  }
  let least: f64 = 0
  for (let left = count; heap.size > 0 && (left > 0 || heap.keys[0] === Infinity); left--) {
    const span = spans[heap.pop()]
    least = span.deviation
    // The bits of a float are nearly its logarithm: four steps for each doubling.
    ranks[span.split] = <u8>max(1, min(254, (reinterpret<i32>(span.deviation) >> 21) - 380))
    offer(heap, span.chain, span.from, span.split, span.depth + 1)
    offer(heap, span.chain, span.split, span.to, span.depth + 1)
  }
  if (heap.size === 0) least = 0
  release(mark)
  return least
}

function offer(heap: Heap, chain: Chain, from: i32, to: i32, depth: i32): void {
  const split = farthest(from, to, depth)
  if (deviation === 0) return
  const span = spans[spanCount]
  span.from = from
  span.to = to
  span.split = split
  span.depth = depth
  span.chain = chain
  span.deviation = <f32>deviation
  const chord = lengthOf(xs[stations[to]] - xs[stations[from]], ys[stations[to]] - ys[stations[from]]) * unit
  const error = (chord + deviation * 2) * deviation * sqrt(deviation)
  // Even the smallest ring needs a few stations to choose its shape from.
  const isNeeded = depth < (chain.minSegments > 2 ? 3 : chain.minSegments - 1)
  heap.push(isNeeded ? Infinity : error * chain.weight, spanCount++)
}
