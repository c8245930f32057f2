// Rates every shortcut among the candidates: its error, and its cost in characters.
// An error is length times distance to the power 1.5: between the mean distance and the largest.
import { dot, loadFour, pinned, storeFour, storeTransposed } from '../../lanes'
import { arenaTop, filledSlice, record, release, Slice, slice } from '../../memory'
import { squaredDistances } from '../../spatial/segments'
import { Chains, PINNED } from '../chains'
import { thin } from './candidates'
import { Costs } from './costs'
import { Moments } from './moments'

/** The most candidates that one shortcut passes. */
export const REACH = 8
/** How much of a shortcut's one-sided offset from the outline a later nudge is expected to remove. */
const STRADDLE: f32 = 0.4
/** The weight of the farthest skipped point, which the moments miss when it lies along the shortcut's own line. */
const PEAK_WEIGHT: f32 = 0.6
const TINY: f32 = 1e-12

@unmanaged
export class Shortcuts {
  chains: Chains
  costs: Costs
  /** Each candidate's point, and each chain's first candidate. */
  candidates: Slice<i32>
  offsets: Slice<i32>
  /** Entry `from * REACH + k` is the shortcut to candidate `from + 1 + k`. One that is not allowed has infinite error. */
  errors: Slice<f32>
  characters: Slice<u8>
  /** For each candidate, how many others the best way to it skips: as last chosen, and as last kept. */
  skips: Slice<u8>
  keptSkips: Slice<u8>
  /** What the least of the candidates removes. */
  finestError: f64
}

/** A column for each thing known of the span from a candidate to the next. */
@unmanaged
class Spans {
  /** How many candidates ahead a shortcut from here may go. */
  reach: Slice<i32>
  rank: Slice<i32>
  cellX: Slice<i32>
  cellY: Slice<i32>
  dx: Slice<f32>
  dy: Slice<f32>
  length: Slice<f32>
  x: Slice<f32>
  y: Slice<f32>
  xx: Slice<f32>
  xy: Slice<f32>
  yy: Slice<f32>
}

/** Thins fresh chains to about `count` candidates, and rates the shortcuts among them. */
export function rateShortcuts(
  chains: Chains,
  costs: Costs,
  weights: Slice<f64>,
  count: i32,
  willNudge: bool,
): Shortcuts {
  const shortcuts = record<Shortcuts>()
  const ranks = filledSlice<u8>(chains.offsets[chains.count] + 16, 0)
  let mark = arenaTop()
  const thinning = thin(chains, weights, count, ranks)
  const finestCells = thinning.finestDeviation * chains.plane.inverseStep
  shortcuts.finestError = thinning.finestError
  release(mark)

  shortcuts.chains = chains
  shortcuts.costs = costs
  const total = gatherCandidates(shortcuts, ranks)
  shortcuts.errors = slice<f32>((total + 4) * REACH)
  shortcuts.characters = filledSlice<u8>((total + 4) * REACH, 0)
  shortcuts.skips = slice<u8>(total)
  shortcuts.keptSkips = filledSlice<u8>(total, 255)
  mark = arenaTop()
  const spans = describeSpans(shortcuts, total, ranks)
  // A nudge of a few cells changes a value's first character, and one of a few dozen its second.
  const free = !willNudge || finestCells < 0.3 ? 0 : finestCells < 16 ? 0xff : 0xffff
  const scratch = slice<f32>(REACH * 4)
  for (let from = 0; from < total; from += 4) {
    rateErrors(shortcuts, spans, from, willNudge ? STRADDLE : 0, scratch)
    if (costs.plain === 0) rateCosts(shortcuts, spans, from, free)
  }
  release(mark)
  return shortcuts
}

export function finestErrorOf(shortcuts: Shortcuts): f64 {
  return shortcuts.finestError
}

function gatherCandidates(shortcuts: Shortcuts, ranks: Slice<u8>): i32 {
  const chains = shortcuts.chains
  const end = chains.offsets[chains.count]
  let total = 0
  for (let block = 0; block < end; block += 16) total += popcnt(rankedAmong(ranks, block))
  shortcuts.candidates = slice<i32>(total + 1)
  shortcuts.offsets = slice<i32>(chains.count + 1)
  for (let block = 0, count = 0, chain = 0; block < end; block += 16) {
    for (let ranked = rankedAmong(ranks, block); ranked !== 0; ranked &= ranked - 1) {
      if (block + ctz(ranked) === chains.offsets[chain]) shortcuts.offsets[chain++] = count
      shortcuts.candidates[count++] = block + ctz(ranked)
    }
  }
  shortcuts.offsets[chains.count] = total
  return total
}

/**
 * A bit for each of sixteen points.
 * @inline
 */
function rankedAmong(ranks: Slice<u8>, first: i32): i32 {
  return i8x16.bitmask(i8x16.ne(v128.load(changetype<usize>(ranks) + first), i8x16.splat(0)))
}

function describeSpans(shortcuts: Shortcuts, total: i32, ranks: Slice<u8>): Spans {
  const chains = shortcuts.chains
  const unit = chains.plane.unit
  const spans = record<Spans>()
  for (let column: usize = 0; column < offsetof<Spans>(); column += 4) {
    store<Slice<i32>>(changetype<usize>(spans) + column, filledSlice<i32>(total + REACH + 8, 0))
  }
  const moments = record<Moments>()
  for (let chain = 0; chain < chains.count; chain++) {
    const first = shortcuts.offsets[chain]
    const last = shortcuts.offsets[chain + 1] - 1
    // Short enough that the chain cannot have fewer segments than it must.
    const minSegments = <i32>chains.minSegments[chain]
    const reach = minSegments <= 1 ? REACH : max(1, (last - first - 1) / (minSegments - 1))
    for (let at = last, pin = last; at >= first; at--) {
      const point = shortcuts.candidates[at]
      spans.reach[at] = min(reach, pin - at)
      spans.rank[at] = ranks[point]
      spans.cellX[at] = chains.plane.cellOf(chains.xs[point])
      spans.cellY[at] = chains.plane.cellOf(chains.lats[point])
      if (chains.states[point] & PINNED) pin = at
      if (at === last) continue
      const next = shortcuts.candidates[at + 1]
      inline.always(moments.measure(chains, point, next))
      spans.dx[at] = <f32>((chains.xs[next] - chains.xs[point]) * unit)
      spans.dy[at] = <f32>((chains.ys[next] - chains.ys[point]) * unit)
      spans.length[at] = <f32>moments.length
      spans.x[at] = <f32>moments.x
      spans.y[at] = <f32>moments.y
      spans.xx[at] = <f32>moments.xx
      spans.xy[at] = <f32>moments.xy
      spans.yy[at] = <f32>moments.yy
    }
  }
  return spans
}

/**
 * Extends the shortcuts from four neighbouring candidates, a lane each, one candidate at a time. Each step adds a
 * span's moments as seen from the shortcut's start, so every error takes the same few operations.
 */
function rateErrors(shortcuts: Shortcuts, spans: Spans, from: i32, straddle: f32, scratch: Slice<f32>): void {
  const one = pinned(f32x4.splat(1))
  const tiny = pinned(f32x4.splat(TINY))
  const infinite = pinned(f32x4.splat(Infinity))
  const peakWeight = pinned(f32x4.splat(PEAK_WEIGHT))
  const zero = f32x4.splat(0)
  let length = tiny
  let sumX = zero
  let sumY = zero
  let sumXX = zero
  let sumXY = zero
  let sumYY = zero
  let dx = zero
  let dy = zero
  let peakX = zero
  let peakY = zero
  let peakRank = zero
  for (let k = 0; k < REACH; k++) {
    const at = from + k
    const ownLength = loadFour(spans.length, at)
    const ownX = loadFour(spans.x, at)
    const ownY = loadFour(spans.y, at)
    const x = f32x4.add(ownX, f32x4.mul(dx, ownLength))
    const y = f32x4.add(ownY, f32x4.mul(dy, ownLength))
    sumXX = f32x4.add(sumXX, f32x4.add(loadFour(spans.xx, at), f32x4.mul(dx, f32x4.add(ownX, x))))
    sumYY = f32x4.add(sumYY, f32x4.add(loadFour(spans.yy, at), f32x4.mul(dy, f32x4.add(ownY, y))))
    sumXY = f32x4.add(sumXY, f32x4.add(loadFour(spans.xy, at), dot(dx, dy, y, ownX)))
    sumX = f32x4.add(sumX, x)
    sumY = f32x4.add(sumY, y)
    length = f32x4.add(length, ownLength)
    dx = f32x4.add(dx, loadFour(spans.dx, at))
    dy = f32x4.add(dy, loadFour(spans.dy, at))

    const inverse = f32x4.div(one, f32x4.add(dot(dx, dy, dx, dy), tiny))
    const perLength = f32x4.div(one, length)
    const offset = f32x4.sub(f32x4.mul(dx, sumY), f32x4.mul(dy, sumX))
    const alongX = f32x4.sub(f32x4.mul(dx, sumYY), f32x4.mul(dy, sumXY))
    const alongY = f32x4.sub(f32x4.mul(dy, sumXX), f32x4.mul(dx, sumXY))
    const straddled = f32x4.mul(f32x4.mul(offset, offset), f32x4.mul(perLength, f32x4.splat(straddle)))
    const meanSquare = f32x4.mul(f32x4.sub(dot(dx, dy, alongX, alongY), straddled), f32x4.mul(inverse, perLength))
    const distance = f32x4.sqrt(f32x4.pmax(zero, meanSquare))
    const tipSquared = squaredDistances(peakX, peakY, dx, dy, inverse, one)
    const tipError = f32x4.mul(f32x4.mul(tipSquared, peakWeight), f32x4.sqrt(f32x4.sqrt(tipSquared)))
    const error = f32x4.add(f32x4.mul(f32x4.mul(length, distance), f32x4.sqrt(distance)), tipError)
    storeFour(scratch, k * 4, v128.bitselect(error, infinite, i32x4.gt_s(loadFour(spans.reach, from), i32x4.splat(k))))

    const rank = loadFour(spans.rank, at + 1)
    const isPeak = i32x4.gt_s(rank, peakRank)
    peakX = v128.bitselect(dx, peakX, isPeak)
    peakY = v128.bitselect(dy, peakY, isPeak)
    peakRank = i32x4.max_s(peakRank, rank)
  }
  for (let k = 0; k < REACH; k += 4) {
    const target = changetype<usize>(shortcuts.errors) + (from * REACH + k) * 4
    const row = k * 4
    storeTransposed(
      target,
      REACH * 4,
      loadFour(scratch, row),
      loadFour(scratch, row + 4),
      loadFour(scratch, row + 8),
      loadFour(scratch, row + 12),
    )
  }
}

function rateCosts(shortcuts: Shortcuts, spans: Spans, first: i32, freeBytes: i32): void {
  const free = i32x4.splat(freeBytes)
  for (let from = first; from < first + 4; from++) {
    const near = costsAhead(shortcuts.costs, spans, from, from + 1, free)
    const far = costsAhead(shortcuts.costs, spans, from, from + 5, free)
    const eight = i16x8.narrow_i32x4_s(near, far)
    v128.store64_lane(changetype<usize>(shortcuts.characters) + from * REACH, i8x16.narrow_i16x8_u(eight, eight), 0)
  }
}

/** @inline */
function costsAhead(costs: Costs, spans: Spans, from: i32, to: i32, free: v128): v128 {
  return i32x4.add(
    costs.ofSteps(i32x4.sub(loadFour(spans.cellX, to), i32x4.splat(spans.cellX[from])), free),
    costs.ofSteps(i32x4.sub(loadFour(spans.cellY, to), i32x4.splat(spans.cellY[from])), free),
  )
}
