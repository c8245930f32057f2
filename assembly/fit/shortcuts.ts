// Chooses stations by the shortest path over shortcuts, each costing its error plus a price for its characters:
// Schuster and Katsaggelos, "An optimal polygonal boundary encoding scheme in the rate distortion sense" (1998).
//
// An error is length times distance to the power 1.5: between the mean distance and the largest.
import { arenaTop, filledSlice, Records, records, release, Slice, slice } from '../memory'
import { Chain, chainCount, chains, KEPT, OPEN, SKIPPED, states, stationCount, stations } from './chains'
import { Moments } from './moments'
import { lats, snap, step, unit, xs, ys } from './plane'
import { flatPrice, hopedPrice, isPolyline } from './prices'
import { farthest, rankStations, turnsBack } from './refine'
import { inverseSquaredLength, squaredDistance } from './segments'

/** The most candidates that one shortcut passes. */
const REACH = 16
/** How much of a shortcut's one-sided offset from the outline a later nudge is expected to remove. */
const STRADDLE: f64 = 0.8
/** The weight of the farthest skipped point, which the moments miss when it lies along the shortcut's own line. */
const PEAK_WEIGHT: f64 = 0.8

@unmanaged
class Candidate {
  x: f64
  y: f64
  station: i32
  gridX: i32
  gridY: i32
  rank: i32
}

let candidates = changetype<Records<Candidate>>(0)
let candidateOffsets = changetype<Slice<i32>>(0)
/** Entry `to * REACH + k` is the shortcut from candidate `to - 1 - k`. */
let errors = changetype<Slice<f32>>(0)
let prices = changetype<Slice<u8>>(0)
let totals = changetype<Slice<f64>>(0)
let choices = changetype<Slice<u8>>(0)

/** Thins the chains to about `count` candidates, and rates every shortcut among them. */
export function rateShortcuts(count: i32, willNudge: bool): void {
  const ranks = filledSlice<u8>(stationCount, 0)
  const finest = rankStations(count, ranks) / (unit * step)
  gatherCandidates(ranks)
  const total = candidateOffsets[chainCount]
  errors = slice<f32>(total * REACH)
  prices = slice<u8>(total * REACH)
  totals = slice<f64>(total)
  choices = slice<u8>(total)
  const mark = arenaTop()
  const moments = records<Moments>(total)
  const freeChunks = willNudge ? i32(finest > 0.3) + i32(finest > 16) : 0
  for (let index = 0; index < chainCount; index++) {
    const first = candidateOffsets[index]
    const last = candidateOffsets[index + 1] - 1
    for (let at = first; at < last; at++) moments[at].measure(candidates[at].station, candidates[at + 1].station)
    const reach = reachWithin(chains[index], last - first)
    for (let from = first; from < last; from++) {
      rateFrom(from, min(last, from + reach), moments, willNudge ? STRADDLE : 0, freeChunks)
    }
    if (chains[index].flags & OPEN && turnsBack(chains[index])) forbidSkipping(chains[index], first, last)
  }
  release(mark)
}

function gatherCandidates(ranks: Slice<u8>): void {
  let total = 0
  for (let station = 0; station < stationCount; station++) total += i32(ranks[station] > 0)
  candidates = records<Candidate>(total)
  candidateOffsets = slice<i32>(chainCount + 1)
  let count = 0
  for (let index = 0; index < chainCount; index++) {
    candidateOffsets[index] = count
    for (let station = chains[index].first; station <= chains[index].last; station++) {
      if (ranks[station] === 0) continue
      const point = stations[station]
      const candidate = candidates[count++]
      candidate.station = station
      candidate.x = xs[point] * unit
      candidate.y = ys[point] * unit
      candidate.gridX = snap(xs[point])
      candidate.gridY = snap(lats[point])
      candidate.rank = ranks[station]
    }
  }
  candidateOffsets[chainCount] = count
}

/** Short enough that the chain cannot have fewer segments than it must. */
function reachWithin(chain: Chain, segments: i32): i32 {
  return chain.minSegments === 1 ? REACH : max(1, min(REACH, (segments - 1) / (chain.minSegments - 1)))
}

/** Extends a shortcut one candidate at a time, adding each stretch's moments as seen from the shortcut's start. */
function rateFrom(from: i32, last: i32, moments: Records<Moments>, straddle: f64, freeChunks: i32): void {
  const start = candidates[from]
  let length: f64 = 0
  let sumX: f64 = 0
  let sumY: f64 = 0
  let sumXX: f64 = 0
  let sumXY: f64 = 0
  let sumYY: f64 = 0
  let dx: f64 = 0
  let dy: f64 = 0
  let peak = start
  let peakRank = -1
  for (let to = from + 1; to <= last; to++) {
    const stretch = moments[to - 1]
    const x = stretch.x + dx * stretch.length
    const y = stretch.y + dy * stretch.length
    sumXX += stretch.xx + dx * (stretch.x + x)
    sumYY += stretch.yy + dy * (stretch.y + y)
    sumXY += stretch.xy + dx * y + dy * stretch.x
    sumX += x
    sumY += y
    length += stretch.length

    const end = candidates[to]
    dx = end.x - start.x
    dy = end.y - start.y
    const inverse = inverseSquaredLength(dx, dy)
    const offset = dx * sumY - dy * sumX
    const across = dx * dx * sumYY - 2 * dx * dy * sumXY + dy * dy * sumXX
    // The mean square distance from the shortcut's line; from its start, if it ends where it began.
    const spread = inverse > 1e50 ? sumXX + sumYY : (across - (straddle * offset * offset) / (length + 1e-30)) * inverse
    const tip = squaredDistance(peak.x - start.x, peak.y - start.y, dx, dy, inverse)
    const squares = f32x4(<f32>abs(spread / (length + 1e-30)), <f32>tip, 0, 0)
    const distances = f32x4.sqrt(squares)
    const powers = f32x4.mul(distances, f32x4.sqrt(distances))
    const tipError = f32x4.extract_lane(powers, 1) * f32x4.extract_lane(distances, 1)

    const entry = to * REACH + (to - 1 - from)
    errors[entry] = <f32>length * f32x4.extract_lane(powers, 0) + <f32>PEAK_WEIGHT * tipError
    prices[entry] = isPolyline
      ? <u8>(hopedPrice(end.gridX - start.gridX, freeChunks) + hopedPrice(end.gridY - start.gridY, freeChunks))
      : 0
    peak = select<Candidate>(end, peak, end.rank > peakRank)
    peakRank = max(peakRank, end.rank)
  }
}

/** Keeps a route's turning point. */
function forbidSkipping(chain: Chain, first: i32, last: i32): void {
  const station = farthest(chain.first, chain.last, 0)
  let turn = first
  while (turn < last && candidates[turn].station < station) turn++
  for (let to = turn + 1; to <= min(last, turn + REACH); to++) {
    for (let k = to - turn; k < REACH; k++) errors[to * REACH + k] = Infinity
  }
}

/** Finds each chain's best path at a price for a character. `outcomes` gets each one's error, characters and segments. */
export function choosePaths(price: f64, outcomes: Slice<f64>): void {
  for (let index = 0; index < chainCount; index++) {
    const chain = chains[index]
    const first = candidateOffsets[index]
    const last = candidateOffsets[index + 1] - 1
    findPath(first, last, reachWithin(chain, last - first), priceFor(chain, price))
    let error: f64 = 0
    let characters: f64 = 0
    let segments: f64 = 0
    for (let at = last; at > first; at -= choices[at] + 1) {
      error += errors[at * REACH + choices[at]]
      characters += flatPrice + prices[at * REACH + choices[at]]
      segments++
    }
    outcomes[index * 3] = error
    outcomes[index * 3 + 1] = characters
    outcomes[index * 3 + 2] = segments
  }
}

/** @inline */
export function priceFor(chain: Chain, price: f64): f64 {
  return max(price / chain.weight, chain.minPrice)
}

function findPath(first: i32, last: i32, reach: i32, price: f64): void {
  const best = totals
  best[first] = 0
  for (let to = first + 1; to <= last; to++) {
    const row = to * REACH
    const options = min(reach, to - first)
    // Positive doubles order as their bits do, so the choice rides in the lowest four and needs no branch.
    let least = u64.MAX_VALUE
    for (let k = options - 1; k >= 0; k--) {
      const total = best[to - 1 - k] + errors[row + k] + price * prices[row + k]
      least = min(least, (reinterpret<u64>(total) & ~15) | k)
    }
    best[to] = reinterpret<f64>(least) + price * flatPrice
    choices[to] = <u8>(least & 15)
  }
}

/** Keeps the stations of the latest paths chosen. */
export function keepChosen(): void {
  memory.fill(changetype<usize>(states), SKIPPED, stationCount)
  for (let index = 0; index < chainCount; index++) {
    const first = candidateOffsets[index]
    for (let at = candidateOffsets[index + 1] - 1; at > first; at -= choices[at] + 1) {
      states[candidates[at].station] = KEPT
    }
    states[candidates[first].station] = KEPT
  }
}
