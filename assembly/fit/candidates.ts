// Thins the chains to the stations worth choosing among, by splitting the worst span first.
import { arenaTop, filledSlice, Records, records, release, Slice } from '../memory'
import { Chain, chainCount, chains, stationCount, stations } from './chains'
import { unit, xs, ys } from './plane'
import { deviation, farthest } from './refine'
import { lengthOf } from './segments'

/** Spans wait in a list for each level of error, eight levels to a doubling: near enough to a heap, and quicker. */
const LEVELS = 2048
const LEVEL_SHIFT = 20

@unmanaged
class Span {
  from: i32
  to: i32
  split: i32
  depth: i32
  chain: Chain
  deviation: f32
  next: i32
}

let spans = changetype<Records<Span>>(0)
let spanCount = 0
let waiting = changetype<Slice<i32>>(0)
let topLevel = 0

/**
 * Gives about `count` stations, the most telling first, a rank from 1 to 255 that grows with their deviation.
 * Returns the deviation of the last one taken, or 0 if all were.
 */
export function rankStations(count: i32, ranks: Slice<u8>): f64 {
  const mark = arenaTop()
  spans = records<Span>(min(stationCount, count * 2 + chainCount * 32))
  spanCount = 0
  waiting = filledSlice<i32>(LEVELS, 255)
  topLevel = 0
  for (let index = 0; index < chainCount; index++) {
    const chain = chains[index]
    ranks[chain.first] = 255
    ranks[chain.last] = 255
    offer(chain, chain.first, chain.last, 0)
  }
  let least: f64 = 0
  for (let left = count; ; ) {
    while (topLevel >= 0 && waiting[topLevel] < 0) topLevel--
    if (topLevel < 0) least = 0
    if (topLevel < 0 || (left <= 0 && topLevel < LEVELS - 1)) break
    left -= i32(topLevel < LEVELS - 1)
    const span = spans[waiting[topLevel]]
    waiting[topLevel] = span.next
    least = span.deviation
    // The bits of a float are nearly its logarithm.
    ranks[span.split] = <u8>max(1, min(254, (reinterpret<i32>(span.deviation) >> 21) - 380))
    offer(span.chain, span.from, span.split, span.depth + 1)
    offer(span.chain, span.split, span.to, span.depth + 1)
  }
  release(mark)
  return least
}

function offer(chain: Chain, from: i32, to: i32, depth: i32): void {
  if (to - from < 2) return
  const split = farthest(from, to, depth)
  if (deviation === 0) return
  const chord = lengthOf(xs[stations[to]] - xs[stations[from]], ys[stations[to]] - ys[stations[from]]) * unit
  const error = <f32>((chord + deviation * 2) * deviation * sqrt(deviation)) * chain.weight
  // Even the smallest ring needs a few stations to choose its shape from.
  const isNeeded = depth < (chain.minSegments > 2 ? 3 : chain.minSegments - 1)
  const level = isNeeded ? LEVELS - 1 : (reinterpret<i32>(error) >> LEVEL_SHIFT) & (LEVELS - 1)
  const span = spans[spanCount]
  span.from = from
  span.to = to
  span.split = split
  span.depth = depth
  span.chain = chain
  span.deviation = <f32>deviation
  span.next = waiting[level]
  waiting[level] = spanCount++
  topLevel = max(topLevel, level)
}
