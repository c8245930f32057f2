// Rates every shortcut among the candidates: its error, and its price in characters.
// An error is length times distance to the power 1.5: between the mean distance and the largest.
import { dot, loadFour, pinned, storeFour, storeTransposed } from '../lanes'
import { arenaTop, filledSlice, record, release, Slice, slice } from '../memory'
import { rankStations } from './candidates'
import { chainCount, chains, OPEN, stationCount, stations } from './chains'
import { Moments } from './moments'
import { lats, snap, step, unit, xs, ys } from './plane'
import { isPolyline, stepPrices } from './prices'
import { farthest, turnsBack } from './refine'
import { squaredDistances } from './segments'

/** The most candidates that one shortcut passes. */
export const REACH = 16
/** How much of a shortcut's one-sided offset from the outline a later nudge is expected to remove. */
const STRADDLE: f32 = 0.55
/** The weight of the farthest skipped point, which the moments miss when it lies along the shortcut's own line. */
const PEAK_WEIGHT: f32 = 0.8
const TINY: f32 = 1e-12

/** Each candidate's station, and each chain's first candidate. */
export let candidates = changetype<Slice<i32>>(0)
export let candidateOffsets = candidates
/** Entry `from * REACH + k` is the shortcut to candidate `from + 1 + k`. One that is not allowed has infinite error. */
export let errors = changetype<Slice<f32>>(0)
export let prices = changetype<Slice<u8>>(0)

/** A column for each thing known of the stretch of outline from a candidate to the next. */
@unmanaged
class Stretches {
  /** How many candidates ahead a shortcut from here may go. */
  reach: Slice<i32>
  rank: Slice<i32>
  gridX: Slice<i32>
  gridY: Slice<i32>
  dx: Slice<f32>
  dy: Slice<f32>
  length: Slice<f32>
  x: Slice<f32>
  y: Slice<f32>
  xx: Slice<f32>
  xy: Slice<f32>
  yy: Slice<f32>
}

/** Thins the chains to about `count` candidates, and rates the shortcuts among them. */
export function rateShortcuts(count: i32, willNudge: bool): void {
  const ranks = filledSlice<u8>(stationCount, 0)
  const finestCells = rankStations(count, ranks) / (unit * step)
  const total = gatherCandidates(ranks)
  errors = slice<f32>((total + 4) * REACH)
  prices = slice<u8>((total + 4) * REACH)
  const mark = arenaTop()
  const stretches = describeStretches(total, ranks)
  // A nudge of a few cells changes a value's first character, and one of a few dozen its second.
  const free = !willNudge || finestCells < 0.3 ? 0 : finestCells < 16 ? 0xff : 0xffff
  const scratch = slice<f32>(REACH * 4)
  for (let from = 0; from < total; from += 4) {
    rateErrors(stretches, from, willNudge ? STRADDLE : 0, scratch)
    ratePrices(stretches, from, free, scratch)
  }
  release(mark)
}

function gatherCandidates(ranks: Slice<u8>): i32 {
  let total = 0
  for (let station = 0; station < stationCount; station++) total += i32(ranks[station] > 0)
  candidates = slice<i32>(total + 1)
  candidateOffsets = slice<i32>(chainCount + 1)
  let count = 0
  for (let index = 0; index < chainCount; index++) {
    candidateOffsets[index] = count
    for (let station = chains[index].first, last = chains[index].last; station <= last; station++) {
      candidates[count] = station
      count += i32(ranks[station] > 0)
    }
  }
  candidateOffsets[chainCount] = count
  return total
}

function describeStretches(total: i32, ranks: Slice<u8>): Stretches {
  const stretches = record<Stretches>()
  for (let column: usize = 0; column < offsetof<Stretches>(); column += 4) {
    store<Slice<i32>>(changetype<usize>(stretches) + column, filledSlice<i32>(total + REACH + 8, 0))
  }
  const moments = record<Moments>()
  for (let index = 0; index < chainCount; index++) {
    const chain = chains[index]
    const first = candidateOffsets[index]
    const last = candidateOffsets[index + 1] - 1
    // Short enough that the chain cannot have fewer segments than it must, nor a route lose its turning point.
    const reach = chain.minSegments === 1 ? REACH : max(1, (last - first - 1) / (chain.minSegments - 1))
    const turn = chain.flags & OPEN && turnsBack(chain) ? farthest(chain.first, chain.last, 0) : -1
    for (let at = last, stop = last; at >= first; at--) {
      const point = stations[candidates[at]]
      stretches.reach[at] = min(reach, stop - at)
      stretches.rank[at] = ranks[candidates[at]]
      stretches.gridX[at] = snap(xs[point])
      stretches.gridY[at] = snap(lats[point])
      if (candidates[at] === turn) stop = at
      if (at === last) continue
      const next = stations[candidates[at + 1]]
      moments.measure(candidates[at], candidates[at + 1])
      stretches.dx[at] = <f32>((xs[next] - xs[point]) * unit)
      stretches.dy[at] = <f32>((ys[next] - ys[point]) * unit)
      stretches.length[at] = <f32>moments.length
      stretches.x[at] = <f32>moments.x
      stretches.y[at] = <f32>moments.y
      stretches.xx[at] = <f32>moments.xx
      stretches.xy[at] = <f32>moments.xy
      stretches.yy[at] = <f32>moments.yy
    }
  }
  return stretches
}

/**
 * Extends the shortcuts from four neighbouring candidates, a lane each, one candidate at a time. Each step adds a
 * stretch's moments as seen from the shortcut's start, so every error takes the same few operations.
 */
function rateErrors(stretches: Stretches, from: i32, straddle: f32, scratch: Slice<f32>): void {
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
    const ownLength = loadFour(stretches.length, at)
    const ownX = loadFour(stretches.x, at)
    const ownY = loadFour(stretches.y, at)
    const x = f32x4.add(ownX, f32x4.mul(dx, ownLength))
    const y = f32x4.add(ownY, f32x4.mul(dy, ownLength))
    sumXX = f32x4.add(sumXX, f32x4.add(loadFour(stretches.xx, at), f32x4.mul(dx, f32x4.add(ownX, x))))
    sumYY = f32x4.add(sumYY, f32x4.add(loadFour(stretches.yy, at), f32x4.mul(dy, f32x4.add(ownY, y))))
    sumXY = f32x4.add(sumXY, f32x4.add(loadFour(stretches.xy, at), dot(dx, dy, y, ownX)))
    sumX = f32x4.add(sumX, x)
    sumY = f32x4.add(sumY, y)
    length = f32x4.add(length, ownLength)
    dx = f32x4.add(dx, loadFour(stretches.dx, at))
    dy = f32x4.add(dy, loadFour(stretches.dy, at))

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
    storeFour(
      scratch,
      k * 4,
      v128.bitselect(error, infinite, i32x4.gt_s(loadFour(stretches.reach, from), i32x4.splat(k))),
    )

    const rank = loadFour(stretches.rank, at + 1)
    const isPeak = i32x4.gt_s(rank, peakRank)
    peakX = v128.bitselect(dx, peakX, isPeak)
    peakY = v128.bitselect(dy, peakY, isPeak)
    peakRank = i32x4.max_s(peakRank, rank)
  }
  for (let k = 0; k < REACH; k += 4)
    transpose(scratch, k * 4, changetype<usize>(errors) + (from * REACH + k) * 4, REACH * 4)
}

function ratePrices(stretches: Stretches, from: i32, freeBytes: i32, scratch: Slice<f32>): void {
  const free = i32x4.splat(freeBytes)
  const startX = loadFour(stretches.gridX, from)
  const startY = loadFour(stretches.gridY, from)
  for (let group = 0; group < REACH; group += 4) {
    let packed = i32x4.splat(0)
    for (let k = group + 3; isPolyline && k >= group; k--) {
      const priceX = stepPrices(i32x4.sub(loadFour(stretches.gridX, from + 1 + k), startX), free)
      const priceY = stepPrices(i32x4.sub(loadFour(stretches.gridY, from + 1 + k), startY), free)
      packed = v128.or(i32x4.shl(packed, 8), i32x4.add(priceX, priceY))
    }
    storeFour(scratch, group, packed)
  }
  transpose(scratch, 0, changetype<usize>(prices) + from * REACH, REACH)
}

/** @inline */
function transpose(scratch: Slice<f32>, at: i32, target: usize, stride: usize): void {
  storeTransposed(
    target,
    stride,
    loadFour(scratch, at),
    loadFour(scratch, at + 4),
    loadFour(scratch, at + 8),
    loadFour(scratch, at + 12),
  )
}
