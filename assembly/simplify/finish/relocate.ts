// Remedies that move a vertex or drop it. Each is tried out, and taken only if it leaves fewer conflicts round it.
import { nearestInteger } from '../../codec/grid'
import { lengthOf, turn } from '../../spatial/segments'
import { BANNED, EDITED, KEPT, PINNED, PUSH, REGRIDDED } from '../chains'
import { deviationOf, squeezeOf } from '../reduce/farthest'
import { Repair } from './repair'

/** A push this short is allowed however closely the segments follow the outline. */
const UNSEEN_PIXELS: f64 = 0.5
/** More trouble than any count of conflicts. */
const RULED_OUT = 1 << 24

/** The tolerance, and half a cell's diagonal for the grid's own rounding. */
export function limitAt(repair: Repair, point: i32): f64 {
  const plane = repair.chains.plane
  const diagonal = lengthOf(squeezeOf(repair.chains, point, point), plane.stretchAt(repair.chains.lats[point]))
  return repair.tolerance + (plane.hasCells ? (diagonal * plane.step * plane.unit) / 2 : 0)
}

/** On a map, moves an end that pokes through the other segment back to just short of it. That costs no characters. */
export function pushApart(repair: Repair, a: i32, b: i32, room: f64): bool {
  const vertices = repair.vertices
  const plane = vertices.plane
  const xs = vertices.xs
  const ys = vertices.ys
  const reach = min(repair.tolerance, max(room, UNSEEN_PIXELS)) / plane.unit + plane.step
  for (let tried = 0; plane.isMap && a !== b && tried !== 15; ) {
    let shallowest = -1
    let depth = reach
    for (let end = 0; end < 4; end++) {
      const wall = end < 2 ? b : a
      const vertex = a + b - wall + (end & 1)
      const turned = <f64>turn(xs[wall], ys[wall], xs[wall + 1], ys[wall + 1], xs[vertex], ys[vertex])
      const distance = turned / lengthOf(xs[wall + 1] - xs[wall], ys[wall + 1] - ys[wall])
      if (tried & (1 << end) || !(abs(distance) < abs(depth))) continue
      shallowest = end
      depth = distance
    }
    if (shallowest < 0) break
    tried |= 1 << shallowest
    const wall = shallowest < 2 ? b : a
    const vertex = a + b - wall + (shallowest & 1)
    const chain = vertices.chainOf(vertex)
    if (vertices.stateOf(vertex) >= PUSH * 2 || (repair.chains.isLine(chain) && vertices.stateOf(vertex) & PINNED))
      continue
    const stretch = plane.stretchAt(vertices.lats[vertex])
    const dx = <f64>(xs[wall + 1] - xs[wall])
    const dy = <f64>(ys[wall + 1] - ys[wall])
    const move = copysign(abs(depth) + plane.step * stretch + room / plane.unit / 16, depth) / lengthOf(dx, dy)
    const x = plane.round(xs[vertex] + nearestInteger(dy * move))
    const lat = plane.round(vertices.lats[vertex] - nearestInteger((dx * move) / stretch))
    if (!vertices.mayMove(vertex, x, lat) || gainOfMove(repair, vertex, chain, x, lat) <= 0) continue
    vertices.move(vertex, chain, x, lat, EDITED)
    repair.chains.states[vertices.points[vertex]] += PUSH
    return true
  }
  return false
}

/** Where rounding alone makes a conflict: rounds one of the four ends another way, or drops it. */
export function regrid(repair: Repair, a: i32, b: i32, room: f64): bool {
  const vertices = repair.vertices
  const chains = repair.chains
  const step = chains.plane.step
  let bestGain: f64 = 0
  let best = -1
  let bestX = 0
  let bestLat = 0
  for (let end = 0; end < (a === b ? 2 : 4); end++) {
    const vertex = (end < 2 ? a : b) + (end & 1)
    const chain = vertices.chainOf(vertex)
    const exactX = chains.xs[vertices.points[vertex]]
    const exactLat = chains.lats[vertices.points[vertex]]
    // Dropping comes first among equals, and then the least move.
    const dropGain = <f64>gainOfDrop(repair, vertex, chain, room)
    if (dropGain > bestGain) {
      bestGain = dropGain
      best = ~(vertex + 1)
    }
    for (let corner = 0; corner < 4 && chains.plane.hasCells; corner++) {
      const x = ((exactX + (corner & 1) * (step - 1)) / step) * step
      const lat = ((exactLat + (corner >> 1) * (step - 1)) / step) * step
      if (x === vertices.xs[vertex] && lat === vertices.lats[vertex]) continue
      const gain = gainOfMove(repair, vertex, chain, x, lat) - lengthOf(x - exactX, lat - exactLat) / step / 2
      if (gain <= bestGain) continue
      bestGain = gain
      best = vertex
      bestX = x
      bestLat = lat
    }
  }
  if (best >= 0) vertices.move(best, vertices.chainOf(best), bestX, bestLat, EDITED | REGRIDDED)
  else if (best < -1) drop(repair, ~best - 1)
  return best !== -1
}

function drop(repair: Repair, vertex: i32): void {
  const point = repair.vertices.points[vertex]
  repair.chains.states[point] = (repair.chains.states[point] & ~KEPT) | BANNED
  repair.vertices.isPlaced = false
  for (let near = vertex - 1; near <= vertex + 1; near++) repair.vertices.mark(near, EDITED)
}

function gainOfMove(repair: Repair, vertex: i32, chain: i32, x: i32, lat: i32): i32 {
  const vertices = repair.vertices
  const chains = repair.chains
  const point = vertices.points[vertex]
  const limit = limitAt(repair, point)
  const shift = lengthOf(
    (x - chains.xs[point]) * squeezeOf(chains, point, point),
    chains.plane.yOf(lat) - chains.ys[point],
  )
  if (shift * chains.plane.unit > limit || !repair.mayEdit()) return 0
  const before = troubleAt(repair, vertex, chain, Infinity)
  if (before >= RULED_OUT) return 0
  const oldX = vertices.xs[vertex]
  const oldLat = vertices.lats[vertex]
  vertices.move(vertex, chain, x, lat, 0)
  const after = troubleAt(repair, vertex, chain, limit)
  vertices.move(vertex, chain, oldX, oldLat, 0)
  return before - after
}

/** It is tried out as a copy of the vertex before it. */
function gainOfDrop(repair: Repair, vertex: i32, chain: i32, room: f64): i32 {
  const vertices = repair.vertices
  const plane = vertices.plane
  const segments = vertices.last(chain) - vertices.offsets[chain]
  if (vertices.stateOf(vertex) & PINNED || segments <= <i32>repair.chains.minSegments[chain] || !repair.mayEdit())
    return 0
  const before = troubleAt(repair, vertex, chain, Infinity)
  if (before >= RULED_OUT) return 0
  const point = vertices.points[vertex]
  const x = vertices.xs[vertex]
  const lat = vertices.lats[vertex]
  vertices.points[vertex] = vertices.points[vertex - 1]
  vertices.put(vertex, vertices.xs[vertex - 1], vertices.lats[vertex - 1])
  const limit = isFinite(repair.tolerance)
    ? limitAt(repair, point)
    : 2 * (room + plane.step * plane.unit * plane.stretchAt(lat))
  const after = troubleAt(repair, vertex, chain, limit)
  vertices.points[vertex] = point
  vertices.put(vertex, x, lat)
  return before - after
}

/** The conflicts of the segments at a vertex, in every chain that ends there. None may stray farther than `limit`. */
function troubleAt(repair: Repair, vertex: i32, chain: i32, limit: f64): i32 {
  const vertices = repair.vertices
  const first = vertices.endOf(vertex, chain)
  if (first < 0) {
    const both = troubleOf(repair, vertex - 1, chain, limit) + troubleOf(repair, vertex, chain, limit)
    return both + i32(isInsideOut(repair, chain))
  }
  let trouble = 0
  let end = first
  do {
    trouble += troubleOf(repair, vertices.atEnd(end) - (end & 1), end >> 1, limit) + i32(isInsideOut(repair, end >> 1))
    end = repair.chains.links[end]
  } while (end !== first && trouble < RULED_OUT)
  return trouble
}

function troubleOf(repair: Repair, segment: i32, chain: i32, limit: f64): i32 {
  const vertices = repair.vertices
  const chains = repair.chains
  const tree = repair.tree
  const from = vertices.points[segment]
  const to = vertices.points[segment + 1]
  if (from === to) return 0
  if ((chains.states[from] | chains.states[to]) & EDITED) return RULED_OUT
  const ax = vertices.xs[segment]
  const bx = vertices.xs[segment + 1]
  if (isFinite(limit) && deviationOf(chains, from, to, ax, vertices.ys[segment], bx, vertices.ys[segment + 1]) > limit)
    return RULED_OUT
  const ay = tree.ys[segment]
  const by = tree.ys[segment + 1]
  const margin = repair.clearance
  const count = tree.search(min(ax, bx) - margin, min(ay, by) - margin, max(ax, bx) + margin, max(ay, by) + margin)
  repair.effort -= tree.visits + count * 16 + (to - from)
  // A collapsed segment hides the conflicts that it would have if it had a length.
  let trouble = vertices.isSamePlace(segment, segment + 1) ? 3 : 0
  for (let index = 0; index < count; index++) {
    const leaf = tree.found[index]
    const otherChain = repair.leafChains[leaf]
    if (chains.layers[chain] !== chains.layers[otherChain]) continue
    const hasLine = chains.isLine(chain) || chains.isLine(otherChain)
    for (let other = tree.firstPoint(leaf); other < tree.lastPoint(leaf); other++) {
      if (other !== segment) trouble += i32(repair.meet(min(segment, other), max(segment, other), hasLine))
    }
  }
  return trouble
}

/** Whether a chain that is a triangle runs the other way from its three source points. */
function isInsideOut(repair: Repair, chain: i32): bool {
  const vertices = repair.vertices
  const at = vertices.offsets[chain]
  if (vertices.last(chain) !== at + 3 || !vertices.isSamePlace(at, at + 3)) return false
  const xs = repair.chains.xs
  const lats = repair.chains.lats
  const a = vertices.points[at]
  const b = vertices.points[at + 1]
  const c = vertices.points[at + 2]
  const drawn = turn(
    vertices.xs[at],
    vertices.lats[at],
    vertices.xs[at + 1],
    vertices.lats[at + 1],
    vertices.xs[at + 2],
    vertices.lats[at + 2],
  )
  return <f64>drawn * <f64>turn(xs[a], lats[a], xs[b], lats[b], xs[c], lats[c]) < 0
}
