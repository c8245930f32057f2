// The remedies for a segment that is in the wrong place, cheapest first. A segment is known by its first vertex.
import { BANNED, chains, KEPT, SKIPPED, states } from './chains'
import { step, unit } from './plane'
import { deviation, farthest, splitWithin } from './refine'
import { lengthOf, turn } from './segments'
import {
  chainOf,
  homeX,
  homeY,
  isChainEnd,
  isInMovableArea,
  isMovable,
  moveVertex,
  twinOf,
  vertexFlags,
  vertexOffsets,
  vertexStations,
  vertexXs,
  vertexYs,
} from './vertices'
import { spendWork } from './work'

/** Set on a vertex that was changed, or needs another look, in this round. */
export const CHANGED: u8 = 2
/** The upper bits of a vertex's flags count its pushes. */
const PUSH: u8 = 16
const MAX_PUSHES: u8 = 3

let tolerance: f64 = Infinity
let maySplit: bool = true
let hasChangedStations: bool = false

/** A segment that is split is refined again until it is within `within`. */
export function beginMending(within: f64, mayAddVertices: bool): void {
  tolerance = within
  maySplit = mayAddVertices
}

/** Whether any station has been added or dropped since the last call. */
export function takeStationChanges(): bool {
  const result = hasChangedStations
  hasChangedStations = false
  return result
}

/** Takes one step towards parting two segments. False if nothing is left to try. */
export function uncross(first: i32, second: i32): bool {
  if ((vertexFlags[first] | vertexFlags[first + 1] | vertexFlags[second] | vertexFlags[second + 1]) & CHANGED) {
    flag(first, CHANGED)
    return true
  }
  const firstDeviation = deviationOf(first)
  const secondDeviation = deviationOf(second)
  const cells = max(firstDeviation, secondDeviation) / (unit * step)
  const worse = firstDeviation > secondDeviation ? first : second
  const isMended =
    push(first, second, cells + 1) ||
    split(worse) ||
    split(first + second - worse) ||
    <bool>(i32(sendHome(first)) | i32(sendHome(second))) ||
    drop(first, second)
  if (isMended) flag(first, CHANGED)
  return isMended
}

/** Takes one step towards making a segment follow the outline. False if it already does. */
export function tighten(segment: i32): bool {
  return split(segment) || sendHome(segment)
}

function deviationOf(segment: i32): f64 {
  spendWork(vertexStations[segment + 1] - vertexStations[segment])
  farthest(vertexStations[segment], vertexStations[segment + 1], 0)
  return deviation
}

/** Moves the end that pokes least far through the other segment back to just short of it. That costs no characters. */
function push(first: i32, second: i32, maxCells: f64): bool {
  let vertex = -1
  let wall = 0
  let depth = maxCells
  for (let end = 0; end < 4; end++) {
    const candidate = (end < 2 ? first : second) + (end & 1)
    const other = end < 2 ? second : first
    const distance = abs(distanceFrom(other, candidate))
    if (distance >= depth || vertexFlags[candidate] >= PUSH * MAX_PUSHES) continue
    if (!isMovable(candidate, chainOf(candidate))) continue
    vertex = candidate
    wall = other
    depth = distance
  }
  if (vertex < 0) return false
  const dx = <f64>(vertexXs[wall + 1] - vertexXs[wall])
  const dy = <f64>(vertexYs[wall + 1] - vertexYs[wall])
  const move = copysign(depth + 1 + maxCells / 16, distanceFrom(wall, vertex)) / lengthOf(dx, dy)
  const x = vertexXs[vertex] + <i32>nearest(dy * move)
  const y = vertexYs[vertex] - <i32>nearest(dx * move)
  if (!isInMovableArea(x, y)) return false
  place(vertex, x, y)
  vertexFlags[vertex] = vertexFlags[vertex] + PUSH
  return true
}

/** Signed, in grid cells, from a segment's line. */
function distanceFrom(segment: i32, vertex: i32): f64 {
  const ax = vertexXs[segment]
  const ay = vertexYs[segment]
  const bx = vertexXs[segment + 1]
  const by = vertexYs[segment + 1]
  return <f64>turn(ax, ay, bx, by, vertexXs[vertex], vertexYs[vertex]) / lengthOf(bx - ax, by - ay)
}

/** Brings back the station that the segment strays farthest from, unless a moved end is the larger fault. */
function split(segment: i32): bool {
  const from = vertexStations[segment]
  const to = vertexStations[segment + 1]
  const station = maySplit ? farthest(from, to, 0) : -1
  if (station < 0 || deviation === 0 || states[station] !== SKIPPED) return false
  if (max(shiftOf(segment), shiftOf(segment + 1)) * unit * step > deviation * 2) return sendHome(segment)
  states[station] = KEPT
  hasChangedStations = true
  if (isFinite(tolerance)) {
    splitWithin(from, station, tolerance, 0)
    splitWithin(station, to, tolerance, 0)
  }
  flag(segment, CHANGED)
  flag(segment + 1, CHANGED)
  return true
}

function shiftOf(vertex: i32): f64 {
  return lengthOf(vertexXs[vertex] - homeX(vertex), vertexYs[vertex] - homeY(vertex))
}

/** Puts a segment's ends back on the outline. */
export function sendHome(segment: i32): bool {
  let hasMoved = false
  for (let vertex = segment; vertex <= segment + 1; vertex++) {
    if (shiftOf(vertex) === 0) continue
    place(vertex, homeX(vertex), homeY(vertex))
    hasMoved = true
  }
  return hasMoved
}

/** Where rounding alone makes the source cross itself, only losing a vertex helps. */
function drop(first: i32, second: i32): bool {
  let vertex = -1
  let least = Infinity
  for (let end = 0; end < 4; end++) {
    const candidate = (end < 2 ? first : second) + (end & 1)
    const chain = chainOf(candidate)
    const segments = vertexOffsets[chain + 1] - vertexOffsets[chain] - 1
    if (isChainEnd(candidate, chain) || segments <= chains[chain].minSegments) continue
    const distance = abs(distanceFrom(end < 2 ? second : first, candidate))
    if (distance >= least) continue
    vertex = candidate
    least = distance
  }
  if (vertex < 0 || !maySplit) return false
  states[vertexStations[vertex]] = BANNED
  hasChangedStations = true
  for (let near = vertex - 1; near <= vertex + 1; near++) flag(near, CHANGED)
  return true
}

function place(vertex: i32, x: i32, y: i32): void {
  const chain = chainOf(vertex)
  moveVertex(vertex, chain, x, y)
  flag(vertex, CHANGED)
  flag(twinOf(vertex, chain), CHANGED)
}

function flag(vertex: i32, bits: u8): void {
  vertexFlags[vertex] = vertexFlags[vertex] | bits
}
