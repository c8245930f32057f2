// Thins the chains to the points worth choosing among, by splitting the worst span first.
import { filledSlice, Records, record, records, Slice } from '../../memory'
import { lengthOf } from '../../spatial/segments'
import { Chains } from '../chains'
import { farthestPoint, splitPoint } from './farthest'

/**
 * Spans wait in a list for each level of error: near enough to a heap, and quicker. A float's bits are nearly its
 * logarithm, so its exponent and three bits of its fraction give eight levels to a doubling.
 */
const LEVELS = 2048
const LEVEL_SHIFT = 20
/** Spans at this level are split whatever the count. */
const NEEDED = LEVELS - 1

@unmanaged
class Span {
  from: i32
  to: i32
  split: i32
  depth: i32
  chain: i32
  deviation: f32
  next: i32
}

@unmanaged
export class Thinning {
  chains: Chains
  weights: Slice<f64>
  spans: Records<Span>
  spanCount: i32
  waiting: Slice<i32>
  topLevel: i32
  /** The error and the deviation of the last span split. The deviation is 0 if no span was left. */
  finestError: f32
  finestDeviation: f32
}

/**
 * Gives about `count` points, besides the pinned ones, a rank above 0 that grows with their deviation.
 * `weights` is how much each chain's error counts.
 */
export function thin(chains: Chains, weights: Slice<f64>, count: i32, ranks: Slice<u8>): Thinning {
  const thinning = record<Thinning>()
  thinning.chains = chains
  thinning.weights = weights
  thinning.waiting = filledSlice<i32>(LEVELS, 255)
  let pins = 0
  for (let point = 0; point < chains.offsets[chains.count] - 1; point = chains.nextKept(point)) pins++
  thinning.spans = records<Span>(min(chains.offsets[chains.count], count * 2 + pins * 16))
  for (let chain = 0; chain < chains.count; chain++) {
    ranks[chains.offsets[chain]] = 255
    for (let from = chains.offsets[chain], to = 0; from < chains.last(chain); from = to) {
      to = chains.nextKept(from)
      ranks[to] = 255
      offer(thinning, chain, from, to, 0)
    }
  }
  const waiting = thinning.waiting
  for (let left = count; thinning.topLevel >= 0; ) {
    const level = thinning.topLevel
    if (waiting[level] < 0) {
      thinning.topLevel--
      continue
    }
    if (level < NEEDED && left-- <= 0) return thinning
    const span = thinning.spans[waiting[level]]
    waiting[level] = span.next
    if (level < NEEDED) thinning.finestError = reinterpret<f32>(level << LEVEL_SHIFT)
    thinning.finestDeviation = span.deviation
    // Four ranks to a doubling, from a deviation of one integer.
    const logarithm = (reinterpret<i32>(span.deviation) - reinterpret<i32>(<f32>1)) >> (LEVEL_SHIFT + 1)
    ranks[span.split] = <u8>max(1, logarithm)
    offer(thinning, span.chain, span.from, span.split, span.depth + 1)
    offer(thinning, span.chain, span.split, span.to, span.depth + 1)
  }
  thinning.finestDeviation = 0
  return thinning
}

/** @inline */
function offer(thinning: Thinning, chain: i32, from: i32, to: i32, depth: i32): void {
  const chains = thinning.chains
  const deviation = to - from < 2 ? <f32>0 : inline.always(farthestPoint(chains, from, to))
  if (deviation === 0) return
  const unit = <f32>chains.plane.unit
  const chord = <f32>lengthOf(chains.xs[to] - chains.xs[from], chains.ys[to] - chains.ys[from])
  const error =
    (chord + deviation * 2) * unit * deviation * unit * sqrt(deviation * unit) * <f32>thinning.weights[chain]
  // Even the smallest ring needs a few points to choose its shape from.
  const minSegments = <i32>chains.minSegments[chain]
  const isNeeded = depth < (minSegments > 2 ? 3 : minSegments - 1)
  const level = isNeeded ? NEEDED : min(NEEDED - 1, reinterpret<i32>(error) >>> LEVEL_SHIFT)
  const span = thinning.spans[thinning.spanCount]
  span.from = from
  span.to = to
  span.split = splitPoint(chains, from, to, depth)
  span.depth = depth
  span.chain = chain
  span.deviation = deviation
  span.next = thinning.waiting[level]
  thinning.waiting[level] = thinning.spanCount++
  thinning.topLevel = max(thinning.topLevel, level)
}
