// A chain is a run of arcs that is simplified as one, between points that must stay. Its points are called stations.
import { filledSlice, Records, Slice, slice } from '../memory'
import { arcs } from './arcs'
import { xs, ys } from './plane'

/** A ring that meets nothing else. */
export const ALONE = 1
/** A ring that may start anywhere. */
export const LOOP = 2
/** Part of a line rather than of a ring. */
export const OPEN = 4
/** A second, coarser copy that only paints, and so may cross the outlines. */
export const UNDERLAY = 8

/** Mirrored by ChainTable in src/kernel/chain-table.ts. */
@unmanaged
export class Chain {
  endRef: i32
  flags: i32
  /** What keeps its ring from collapsing: 1, 2 or 3. */
  minSegments: i32
  /** The exclusive-or of a tag for each ring that runs along it. */
  ringTags: i32
  /** How much its error counts for each character that it costs. */
  weight: f32
  /** A price that holds it to a count of points, whatever the price for all is. */
  minPrice: f32
  first: i32
  last: i32
}

export let chains = changetype<Records<Chain>>(0)
export let chainCount = 0
/** Each station's point in the source. */
export let stations = changetype<Slice<i32>>(0)
export let stationCount = 0
/** Whether each station is drawn. */
export let states = changetype<Slice<u8>>(0)

export const SKIPPED: u8 = 0
export const KEPT: u8 = 1
/** Taken out to undo a crossing that rounding made, and not to be put back. */
export const BANNED: u8 = 2

export function setChains(table: Records<Chain>, count: i32, refs: Slice<i32>): void {
  chains = table
  chainCount = count
  let total = count
  for (let at = 0; count > 0 && at < table[count - 1].endRef; at++) {
    const arc = arcs[refs[at] < 0 ? ~refs[at] : refs[at]]
    total += arc.to - arc.from
  }
  stations = slice<i32>(total)
  states = filledSlice<u8>(total, SKIPPED)
  stationCount = 0
  for (let index = 0, at = 0; index < count; index++) {
    const chain = table[index]
    chain.first = stationCount
    for (; at < chain.endRef; at++) appendArc(refs[at], stationCount === chain.first)
    chain.last = stationCount - 1
    if (chain.flags & LOOP) startAtExtreme(chain)
  }
}

function appendArc(ref: i32, withStart: bool): void {
  const arc = arcs[ref < 0 ? ~ref : ref]
  const start = ref < 0 ? arc.to : arc.from
  const direction = ref < 0 ? -1 : 1
  for (let along = i32(!withStart); along <= arc.to - arc.from; along++) {
    stations[stationCount++] = start + along * direction
  }
}

/** A chain's start is always drawn, so it should be a point that any good outline would have. */
function startAtExtreme(chain: Chain): void {
  const origin = stations[chain.first]
  let extreme = chain.first
  let farthest: f64 = 0
  for (let station = chain.first; station < chain.last; station++) {
    const dx = <f64>(xs[stations[station]] - xs[origin])
    const dy = <f64>(ys[stations[station]] - ys[origin])
    if (dx * dx + dy * dy <= farthest) continue
    farthest = dx * dx + dy * dy
    extreme = station
  }
  reverse(chain.first, extreme - 1)
  reverse(extreme, chain.last - 1)
  reverse(chain.first, chain.last - 1)
  stations[chain.last] = stations[chain.first]
}

function reverse(low: i32, high: i32): void {
  for (; low < high; high--) {
    const point = stations[low]
    stations[low++] = stations[high]
    stations[high] = point
  }
}
