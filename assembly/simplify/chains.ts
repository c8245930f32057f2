// A chain is a run of arcs that is simplified as one, between points that must stay. Its points are copied end to end.
import { arenaTop, filledSlice, record, release, Slice, slice } from '../memory'
import { lengthOf } from '../spatial/segments'
import { farthestPoint } from './reduce/farthest'
import { Points, Source } from './source/source'

// The bits of a point's state.
export const KEPT: u8 = 1
/** Always kept, like a chain's ends. */
export const PINNED: u8 = 2
/** Taken out to undo what rounding did, and not to be put back. */
export const BANNED: u8 = 4
/** One of its segments has changed since it was last looked at. */
export const EDITED: u8 = 8
/** One of its segments is in a conflict that has yet to be mended. */
export const IN_CONFLICT: u8 = 16
/** The top two bits count up to two pushes. Both are set once it has been rounded another way, which is final. */
export const PUSH: u8 = 64
export const REGRIDDED: u8 = PUSH * 3

/** Where a ring with this many points starts matters too little to be worth a copy. */
const HUGE_LOOP = 100000

@unmanaged
export class Chains extends Points {
  count: i32
  /** Each chain's first point, and then the number of points. */
  offsets: Slice<i32>
  states: Slice<u8>
  /** What keeps a ring from collapsing: 1, 2 or 3. A line has 0. */
  minSegments: Slice<u8>
  /** Whether it is a ring that may start anywhere. */
  isLoop: Slice<u8>
  /** Chains of different layers may cross. */
  layers: Slice<u8>
  /** Chain c has the ends 2c and 2c + 1. Each links to the next end at its node, and so round to itself. */
  links: Slice<i32>

  @inline
  last(chain: i32): i32 {
    return this.offsets[chain + 1] - 1
  }

  @inline
  isLine(chain: i32): bool {
    return this.minSegments[chain] === 0
  }

  @inline
  mark(point: i32, bits: u8): void {
    this.states[point] |= bits
  }

  /** There must be one. */
  @inline
  nextKept(point: i32): i32 {
    let kept = 0
    for (point++; kept === 0; point += 16) kept = this.keptAmong(point)
    return point - 16 + ctz(kept)
  }

  /** A bit for each of sixteen points. */
  @inline
  keptAmong(first: i32): i32 {
    return i8x16.bitmask(i16x8.shl(v128.load(changetype<usize>(this.states) + first), 7))
  }
}

/** Chain c is the `runs` (pairs of source points, in either order) from `runOffsets[c]`. `isWide` is whether they span 180°. */
export function createChains(
  source: Source,
  count: i32,
  isWide: bool,
  runOffsets: Slice<i32>,
  runs: Slice<i32>,
  minSegments: Slice<u8>,
  isLoop: Slice<u8>,
  layers: Slice<u8>,
  links: Slice<i32>,
): Chains {
  const chains = record<Chains>()
  chains.count = count
  chains.minSegments = minSegments
  chains.isLoop = isLoop
  chains.layers = layers
  chains.links = links
  chains.offsets = slice<i32>(count + 1)
  let total = 0
  let isInOrder = true
  for (let chain = 0; chain < count; chain++) {
    chains.offsets[chain] = total
    for (let run = runOffsets[chain]; run < runOffsets[chain + 1]; run++) {
      isInOrder = isInOrder && runs[run * 2] === total && runs[run * 2 + 1] > total
      total += abs(runs[run * 2 + 1] - runs[run * 2])
    }
    isInOrder = isInOrder && !(isLoop[chain] && total - chains.offsets[chain] < HUGE_LOOP)
    total++
  }
  chains.offsets[count] = total
  chains.states = filledSlice<u8>(total, 0)
  // Rings that share nothing lie in the source just as they would here.
  if (isInOrder) memory.copy(changetype<usize>(chains), changetype<usize>(source), offsetof<Points>())
  else chains.reserve(source.plane, total)
  for (let chain = 0; chain < count; chain++) {
    for (let run = runOffsets[chain], at = chains.offsets[chain]; !isInOrder && run < runOffsets[chain + 1]; run++) {
      at = copyRun(source, runs[run * 2], runs[run * 2 + 1], chains, at)
    }
    if (minSegments[chain] > 0 && chains.isSamePlace(chains.offsets[chain], chains.last(chain))) minSegments[chain] = 3
    if (isLoop[chain] && !isInOrder) startAtExtreme(chains, chains.offsets[chain], chains.last(chain))
    pinPoints(chains, chain, isWide)
  }
  return chains
}

function copyRun(source: Source, from: i32, to: i32, chains: Chains, at: i32): i32 {
  const direction = to < from ? -1 : 1
  const end = at + abs(to - from)
  for (let point = from; at <= end; point += direction) {
    chains.xs[at] = source.xs[point]
    chains.lats[at] = source.lats[point]
    chains.ys[at++] = source.ys[point]
  }
  return end
}

/** A chain's start is always drawn, so it should be a point that any good outline would have. */
function startAtExtreme(chains: Chains, first: i32, last: i32): void {
  if (last - first < 2) return
  farthestPoint(chains, first, last)
  rotate(chains.xs, first, chains.farthest, last)
  rotate(chains.lats, first, chains.farthest, last)
  if (chains.ys !== chains.lats) rotate(chains.ys, first, chains.farthest, last)
}

function rotate(values: Slice<i32>, first: i32, start: i32, last: i32): void {
  const mark = arenaTop()
  const base = changetype<usize>(values)
  const head = changetype<usize>(slice<i32>(start - first))
  memory.copy(head, base + (first + 1) * 4, (start - first) * 4)
  memory.copy(base + first * 4, base + start * 4, (last - start + 1) * 4)
  memory.copy(base + (first + last - start + 1) * 4, head, (start - first) * 4)
  release(mark)
}

function pinPoints(chains: Chains, chain: i32, isWide: bool): void {
  const first = chains.offsets[chain]
  const last = chains.last(chain)
  const xs = chains.xs
  chains.mark(first, PINNED | KEPT)
  chains.mark(last, PINNED | KEPT)
  // An out-and-back route keeps its turning point.
  if (chains.isLine(chain) && last - first > 1) {
    const chord = lengthOf(xs[last] - xs[first], chains.ys[last] - chains.ys[first])
    if (farthestPoint(chains, first, last) > chord) chains.mark(chains.farthest, PINNED | KEPT)
  }
  // An edge of over half a turn would be read as going the other way round. The margin is for rounding and nudging.
  const widest = 179 / chains.plane.degreesPerUnit
  for (let point = first + 1, west = xs[first], east = west; isWide && point <= last; point++) {
    west = min(west, xs[point])
    east = max(east, xs[point])
    if (east - west <= widest) continue
    chains.mark(point - 1, PINNED | KEPT)
    west = min(xs[point - 1], xs[point])
    east = max(xs[point - 1], xs[point])
  }
}
