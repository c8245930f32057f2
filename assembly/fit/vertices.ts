// The drawing: a vertex for each kept station, on the output grid, chain after chain.
import { Slice, slice } from '../memory'
import { chainCount, chains, KEPT, LOOP, states, stationCount, stations } from './chains'
import { degreesEast, degreesNorth, fineLatitude, fineLongitude, lats, snap, step, xs } from './plane'

/** A vertex whose segments have not been checked since it changed. */
export const UNCHECKED: u8 = 1

export let vertexXs = changetype<Slice<i32>>(0)
export let vertexYs = vertexXs
export let vertexStations = vertexXs
export let vertexFlags = changetype<Slice<u8>>(0)
/** Each chain's first vertex. */
export let vertexOffsets = vertexXs
export let vertexCount = 0

let capacity = 0
let west = 0
let south = 0
let east = -1
let north = -1

/** Vertices strictly inside this box, in degrees, may move within it. */
export function allowMoves(minX: f64, minY: f64, maxX: f64, maxY: f64): void {
  west = snap(fineLongitude(minX))
  south = snap(fineLatitude(minY))
  east = snap(fineLongitude(maxX))
  north = snap(fineLatitude(maxY))
}

/** @inline */
export function isInMovableArea(x: i32, y: i32): bool {
  return x > west && x < east && y > south && y < north
}

/** Makes room for about `expected` vertices, and for repairs to add more. */
export function beginVertices(expected: i32): void {
  capacity = min(stationCount, expected * 2 + 1024)
  vertexXs = slice<i32>(capacity)
  vertexYs = slice<i32>(capacity)
  vertexStations = slice<i32>(capacity)
  vertexFlags = slice<u8>(capacity + 1)
  vertexOffsets = slice<i32>(chainCount + 1)
  vertexCount = 0
}

/**
 * Follows changes in which stations are kept. Vertices that stay keep their places, so only those beside a change
 * become unchecked. False if there is no room.
 */
export function updateVertices(): bool {
  const count = countKept()
  if (count > capacity) return false
  let old = 0
  let pending: u8 = 0
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (states[vertexStations[vertex]] === KEPT) {
      copyVertex(vertex, old)
      uncheck(old++, pending)
      pending = 0
    } else {
      uncheck(max(0, old - 1), UNCHECKED)
      pending = UNCHECKED
    }
  }

  vertexCount = count
  let next = count
  pending = 0
  for (let block = (stationCount - 1) & ~15; block >= 0; block -= 16) {
    for (let kept = keptMask(block); kept !== 0; ) {
      const bit = 31 - clz(kept)
      kept ^= 1 << bit
      if (old > 0 && vertexStations[old - 1] === block + bit) {
        copyVertex(--old, --next)
        uncheck(next, pending)
        pending = 0
      } else {
        uncheck(next--, UNCHECKED)
        vertexStations[next] = block + bit
        vertexFlags[next] = pending = UNCHECKED
        vertexXs[next] = homeX(next)
        vertexYs[next] = homeY(next)
      }
    }
  }
  for (let chain = 0, vertex = 0; chain < chainCount; chain++) {
    vertexOffsets[chain] = vertex
    while (vertex < count && vertexStations[vertex] <= chains[chain].last) vertex++
  }
  vertexOffsets[chainCount] = count
  return true
}

/** @inline */
function uncheck(vertex: i32, flag: u8): void {
  vertexFlags[vertex] = vertexFlags[vertex] | flag
}

/**
 * A bit for each of sixteen stations.
 * @inline
 */
function keptMask(first: i32): i32 {
  const mask = i8x16.bitmask(i8x16.eq(v128.load(changetype<usize>(states) + first), i8x16.splat(<i8>KEPT)))
  return mask & ((1 << min(16, stationCount - first)) - 1)
}

export function countKept(): i32 {
  let count = 0
  for (let block = 0; block < stationCount; block += 16) count += popcnt(keptMask(block))
  return count
}

/** @inline */
function copyVertex(from: i32, to: i32): void {
  vertexXs[to] = vertexXs[from]
  vertexYs[to] = vertexYs[from]
  vertexStations[to] = vertexStations[from]
  vertexFlags[to] = vertexFlags[from]
}

/**
 * Where a vertex's own source point rounds to.
 * @inline
 */
export function homeX(vertex: i32): i32 {
  return snap(xs[stations[vertexStations[vertex]]])
}

/** @inline */
export function homeY(vertex: i32): i32 {
  return snap(lats[stations[vertexStations[vertex]]])
}

export function chainOf(vertex: i32): i32 {
  let low = 0
  for (let high = chainCount; high - low > 1; ) {
    const middle = (low + high) >> 1
    if (vertexOffsets[middle] <= vertex) low = middle
    else high = middle
  }
  return low
}

/** The other vertex at a loop's start or end; otherwise the vertex itself. */
export function twinOf(vertex: i32, chain: i32): i32 {
  const first = vertexOffsets[chain]
  const last = vertexOffsets[chain + 1] - 1
  return !(chains[chain].flags & LOOP) ? vertex : vertex === first ? last : vertex === last ? first : vertex
}

export function isChainEnd(vertex: i32, chain: i32): bool {
  return vertex === vertexOffsets[chain] || vertex === vertexOffsets[chain + 1] - 1
}

export function isMovable(vertex: i32, chain: i32): bool {
  const isFixedEnd = isChainEnd(vertex, chain) && !(chains[chain].flags & LOOP)
  return !isFixedEnd && isInMovableArea(homeX(vertex), homeY(vertex))
}

export function moveVertex(vertex: i32, chain: i32, x: i32, y: i32): void {
  const twin = twinOf(vertex, chain)
  vertexXs[vertex] = x
  vertexYs[vertex] = y
  vertexXs[twin] = x
  vertexYs[twin] = y
}

/** Each chain's first vertex, then the number of vertices. */
export function vertexLayout(): Slice<i32> {
  return vertexOffsets
}

/** Writes vertices as longitude and latitude. */
export function readVertices(first: i32, count: i32, out: Slice<f64>): void {
  for (let index = 0; index < count; index++) {
    out[index * 2] = degreesEast(vertexXs[first + index] * step)
    out[index * 2 + 1] = degreesNorth(vertexYs[first + index] * step)
  }
}
