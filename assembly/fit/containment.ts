// A shortcut can jump clean over a small ring, turning an island into a lake or leaving a hole outside its shell,
// without crossing it. One point of each such ring, its witness, must lie inside the same rings as in the source.
import { arenaTop, filledSlice, release, Slice, slice } from '../memory'
import { ALONE, chainCount, chains, stationCount, stations, UNDERLAY } from './chains'
import { Heap } from './heap'
import { sendHome, tighten } from './mend'
import { lats, xs } from './plane'
import { inverseSquaredLength, squaredDistance, turn } from './segments'
import { homeX, homeY, vertexOffsets, vertexXs, vertexYs } from './vertices'
import { allowWork, hasWork, spendWork } from './work'

/** For each chain, the exclusive-or of the tags of the rings around its witness. */
let sourceTags = changetype<Slice<i32>>(0)
let isKnown: bool = false

export function noteContainment(): void {
  allowWork(<i64>stationCount * 32 + 1000000)
  sourceTags = filledSlice<i32>(chainCount, 0)
  castRays(sourceTags, true)
  isKnown = hasWork()
}

/** Starts mending each ring that has changed sides. Gives how many of them could be helped. */
export function mendContainment(): i32 {
  if (!isKnown) return 0
  const mark = arenaTop()
  const tags = filledSlice<i32>(chainCount, 0)
  castRays(tags, false)
  let count = 0
  for (let chain = 0; chain < chainCount && hasWork(); chain++) {
    const difference = tags[chain] ^ sourceTags[chain]
    if (difference === 0) continue
    const witness = vertexOffsets[chain]
    let culprit = nearestSegment(witness, chain, difference)
    if (culprit < 0) culprit = nearestSegment(witness, chain, 0)
    count += i32(sendHome(witness)) | i32(culprit >= 0 && tighten(culprit))
  }
  release(mark)
  return count
}

/** A ray runs west from each witness. With the witnesses in order of latitude, a chain sweeps past them as it goes. */
function castRays(tags: Slice<i32>, inSource: bool): void {
  const mark = arenaTop()
  const heap = Heap.create(chainCount)
  for (let chain = 0; chain < chainCount; chain++) {
    if (chains[chain].flags & ALONE) heap.push(-yAt(startOf(chain, inSource), inSource), chain)
  }
  const count = chainCount > 1 ? heap.size : 0
  const owners = slice<i32>(count)
  // With one more at each end, which no chain reaches.
  const witnessYs = changetype<Slice<i32>>(changetype<usize>(slice<i32>(count + 2)) + 4)
  witnessYs[-1] = i32.MIN_VALUE
  witnessYs[count] = i32.MAX_VALUE
  for (let index = 0; index < count; index++) {
    owners[index] = heap.pop()
    witnessYs[index] = yAt(startOf(owners[index], inSource), inSource)
  }
  for (let chain = 0; count > 0 && chain < chainCount; chain++) {
    if (chains[chain].ringTags === 0) continue
    const first = startOf(chain, inSource)
    const last = inSource ? chains[chain].last : vertexOffsets[chain + 1] - 1
    let below = countBelow(witnessYs, count, yAt(first, inSource))
    const heights = inSource ? lats : vertexYs
    for (let at = first; at < last; at++) {
      const y = heights[inSource ? stations[at + 1] : at + 1]
      if (y > witnessYs[below - 1] && y <= witnessYs[below]) continue
      if (!hasWork()) break
      while (witnessYs[below] < y) pass(tags, chain, at, at + 1, owners[below++], inSource)
      while (witnessYs[below - 1] >= y) pass(tags, chain, at + 1, at, owners[--below], inSource)
    }
  }
  release(mark)
}

function pass(tags: Slice<i32>, chain: i32, low: i32, high: i32, owner: i32, inSource: bool): void {
  spendWork(1)
  if (owner === chain || (chains[owner].flags ^ chains[chain].flags) & UNDERLAY) return
  const witness = startOf(owner, inSource)
  const lowX = xAt(low, inSource)
  const lowY = yAt(low, inSource)
  if (turn(lowX, lowY, xAt(high, inSource), yAt(high, inSource), xAt(witness, inSource), yAt(witness, inSource)) < 0) {
    tags[owner] = tags[owner] ^ chains[chain].ringTags
  }
}

function countBelow(values: Slice<i32>, count: i32, limit: i32): i32 {
  let low = 0
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1
    if (values[middle] < limit) low = middle + 1
    else high = middle
  }
  return low
}

/** Among the chains with these tags, or with any if `tags` is 0. */
function nearestSegment(witness: i32, owner: i32, tags: i32): i32 {
  const x = homeX(witness)
  const y = homeY(witness)
  let best = -1
  let least = Infinity
  spendWork(chainCount)
  for (let chain = 0; chain < chainCount; chain++) {
    const ownTags = chains[chain].ringTags
    if (chain === owner || ownTags === 0 || (tags !== 0 && ownTags !== tags)) continue
    spendWork(vertexOffsets[chain + 1] - vertexOffsets[chain])
    for (let segment = vertexOffsets[chain]; segment < vertexOffsets[chain + 1] - 1; segment++) {
      const dx = <f64>(vertexXs[segment + 1] - vertexXs[segment])
      const dy = <f64>(vertexYs[segment + 1] - vertexYs[segment])
      const distance = squaredDistance(
        x - vertexXs[segment],
        y - vertexYs[segment],
        dx,
        dy,
        inverseSquaredLength(dx, dy),
      )
      if (distance >= least) continue
      least = distance
      best = segment
    }
  }
  return best
}

/** @inline */
function startOf(chain: i32, inSource: bool): i32 {
  return inSource ? chains[chain].first : vertexOffsets[chain]
}

/** @inline */
function xAt(at: i32, inSource: bool): i32 {
  return inSource ? xs[stations[at]] : vertexXs[at]
}

/** @inline */
function yAt(at: i32, inSource: bool): i32 {
  return inSource ? lats[stations[at]] : vertexYs[at]
}
