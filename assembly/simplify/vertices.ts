// The result: a vertex for each kept point, rounded to the output's grid, chain after chain.
// A segment is known by its first vertex.
import { arenaTop, filledSlice, record, records, release, Slice, slice } from '../memory'
import { BANNED, Chains, KEPT } from './chains'
import { Costs } from './reduce/costs'
import { latitudeOf, longitudeOf, Points } from './source/source'

@unmanaged
export class Vertices extends Points {
  chains: Chains
  count: i32
  capacity: i32
  /** Each vertex's point in the chains. Where that rounds to is the vertex's home. */
  points: Slice<i32>
  /** Each chain's first vertex. A chain that is not drawn has none. */
  offsets: Slice<i32>
  isDrawn: Slice<u8>
  /** False when points have been kept or dropped since the vertices were placed. */
  isPlaced: bool
  /** Ring r enters the chains at `ringRefs` from `ringOffsets[r]`. */
  ringOffsets: Slice<i32>
  ringRefs: Slice<i32>
  ringCount: i32
  /** Vertices strictly inside this box may leave the outline, within it. It is empty unless they are let. */
  west: i32
  south: i32
  east: i32
  north: i32
  /** The x of 180 degrees, east and west. */
  eastSeam: f64
  westSeam: f64

  @inline
  last(chain: i32): i32 {
    return this.offsets[chain + 1] - 1
  }

  chainOf(vertex: i32): i32 {
    let low = 0
    for (let high = this.chains.count; high - low > 1; ) {
      const middle = (low + high) >> 1
      if (this.offsets[middle] <= vertex) low = middle
      else high = middle
    }
    return low
  }

  /** The vertex at a chain's end. */
  @inline
  atEnd(end: i32): i32 {
    return end & 1 ? this.last(end >> 1) : this.offsets[end >> 1]
  }

  /** The chain end that a vertex is at, or -1. */
  @inline
  endOf(vertex: i32, chain: i32): i32 {
    return vertex === this.offsets[chain] ? chain * 2 : vertex === this.last(chain) ? chain * 2 + 1 : -1
  }

  @inline
  stateOf(vertex: i32): u8 {
    return this.chains.states[this.points[vertex]]
  }

  @inline
  mark(vertex: i32, bits: u8): void {
    this.chains.mark(this.points[vertex], bits)
  }

  @inline
  homeX(vertex: i32): i32 {
    return this.plane.round(this.chains.xs[this.points[vertex]])
  }

  @inline
  homeLat(vertex: i32): i32 {
    return this.plane.round(this.chains.lats[this.points[vertex]])
  }

  /** Crossing 180 degrees would cut a path in two, and leaving it would open a gap. */
  @inline
  mayMove(vertex: i32, x: i32, lat: i32): bool {
    const west = min(x, this.chains.xs[this.points[vertex]])
    const east = max(x, this.chains.xs[this.points[vertex]])
    const homeLat = this.chains.lats[this.points[vertex]]
    if ((west <= this.eastSeam && east >= this.eastSeam) || (west <= this.westSeam && east >= this.westSeam))
      return false
    return west > this.west && east < this.east && min(lat, homeLat) > this.south && max(lat, homeLat) < this.north
  }

  @inline
  put(vertex: i32, x: i32, lat: i32): void {
    this.xs[vertex] = x
    this.lats[vertex] = lat
    this.ys[vertex] = this.plane.yOf(lat)
  }

  /** Moves a vertex, and with it the ends of all other chains at its node. Marks them with `bits`. */
  move(vertex: i32, chain: i32, x: i32, lat: i32, bits: u8): void {
    const first = this.endOf(vertex, chain)
    let end = first
    do {
      if (end >= 0) vertex = this.atEnd(end)
      this.put(vertex, x, lat)
      this.mark(vertex, bits)
      if (end >= 0) end = this.chains.links[end]
    } while (end !== first)
  }
}

/** There are none until `placeVertices`. `area`, if given, is the box in degrees within which they may leave the outline. */
export function createVertices(
  chains: Chains,
  isDrawn: Slice<u8>,
  ringOffsets: Slice<i32>,
  ringRefs: Slice<i32>,
  ringCount: i32,
  area: usize,
): Vertices {
  const vertices = record<Vertices>()
  vertices.plane = chains.plane
  vertices.chains = chains
  vertices.offsets = filledSlice<i32>(chains.count + 1, 0)
  vertices.isDrawn = isDrawn
  vertices.ringOffsets = ringOffsets
  vertices.ringRefs = ringRefs
  vertices.ringCount = ringCount
  if (area === 0) return vertices
  vertices.reserve(chains.plane, 2)
  chains.plane.project(area, 2, vertices.xs, vertices.lats, vertices.ys, 0)
  const plane = chains.plane
  vertices.west = vertices.xs[0]
  vertices.south = vertices.lats[0]
  vertices.east = vertices.xs[1]
  vertices.north = vertices.lats[1]
  vertices.eastSeam = (180 * plane.factor - plane.west) * plane.step
  vertices.westSeam = (-180 * plane.factor - plane.west) * plane.step
  return vertices
}

@unmanaged
class Move {
  point: i32
  x: i32
  lat: i32
  y: i32
}

/** Rounds the points that are kept now. Vertices that stay keep their places. */
export function placeVertices(vertices: Vertices): void {
  if (vertices.isPlaced) return
  vertices.isPlaced = true
  const chains = vertices.chains
  const old = record<Vertices>()
  memory.copy(changetype<usize>(old), changetype<usize>(vertices), offsetof<Vertices>())
  const needed = countKept(chains, 0, chains.offsets[chains.count])
  if (needed > vertices.capacity) {
    vertices.capacity = min(chains.offsets[chains.count], needed * 2 + 256)
    vertices.reserve(chains.plane, vertices.capacity)
    vertices.points = slice<i32>(vertices.capacity)
  }

  // A list of the moves, and last one that is past every point. A map's vertices have nearly all been moved.
  const mark = arenaTop()
  let moves = 0
  for (let vertex = 0; vertex < old.count; vertex++) moves += i32(old.plane.isMap || isMoved(old, vertex))
  const list = records<Move>(moves + 1)
  for (let vertex = 0, at = 0; vertex <= old.count; vertex++) {
    if (vertex < old.count && !old.plane.isMap && !isMoved(old, vertex)) continue
    const move = list[at++]
    move.point = vertex < old.count ? old.points[vertex] : i32.MAX_VALUE
    move.x = old.xs[vertex]
    move.lat = old.lats[vertex]
    move.y = old.ys[vertex]
  }
  let next = 0
  let count = 0
  for (let chain = 0; chain < chains.count; chain++) {
    const first = count
    const last = chains.last(chain)
    vertices.offsets[chain] = first
    if (!vertices.isDrawn[chain]) continue
    let spare = countKept(chains, chains.offsets[chain], last) - max(1, <i32>chains.minSegments[chain])
    for (let point = chains.offsets[chain]; point <= last; point = point < last ? chains.nextKept(point) : last + 1) {
      while (list[next].point < point) next++
      vertices.points[count] = point
      if (list[next].point === point) {
        vertices.xs[count] = list[next].x
        vertices.lats[count] = list[next].lat
        vertices.ys[count] = list[next].y
      } else vertices.put(count, vertices.homeX(count), vertices.homeLat(count))
      // Of two in one cell, one is enough, unless the ring would be left without its corners.
      if (chains.plane.hasCells && count > first && vertices.isSamePlace(count, count - 1) && spare-- > 0) {
        const spared = point === last ? vertices.points[count - 1] : point
        vertices.mark(count - 1, chains.states[point] & ~BANNED)
        chains.states[spared] = (chains.states[spared] & ~KEPT) | BANNED
        if (point === last) vertices.points[count - 1] = last
      } else count++
    }
  }
  vertices.offsets[chains.count] = count
  vertices.count = count
  release(mark)
}

function countKept(chains: Chains, from: i32, end: i32): i32 {
  let count = 0
  for (let block = from; block < end; block += 16) {
    count += popcnt(chains.keptAmong(block) & ((1 << min(16, end - block)) - 1))
  }
  return count
}

export function isMoved(vertices: Vertices, vertex: i32): bool {
  return vertices.xs[vertex] !== vertices.homeX(vertex) || vertices.lats[vertex] !== vertices.homeLat(vertex)
}

export function firstVertexOf(vertices: Vertices, chain: i32): i32 {
  return vertices.offsets[chain]
}

export function pointOf(vertices: Vertices, vertex: i32): i32 {
  return vertices.points[vertex]
}

/** Writes the longitude and latitude of each vertex of a chain that is entered at `end`. */
export function writePlaces(vertices: Vertices, end: i32, xy: Slice<f64>): void {
  const first = vertices.atEnd(end)
  const segments = vertices.last(end >> 1) - vertices.offsets[end >> 1]
  for (let along = 0; along <= segments; along++) {
    const vertex = end & 1 ? first - along : first + along
    xy[along * 2] = longitudeOf(vertices, vertex)
    xy[along * 2 + 1] = latitudeOf(vertices, vertex)
  }
}

/** The exact characters of a chain entered at `end`. With `isFirst`, its first point is written too. */
export function costOf(vertices: Vertices, costs: Costs, end: i32, isFirst: bool): f64 {
  const plane = vertices.plane
  const direction = end & 1 ? -1 : 1
  const last = vertices.atEnd(end ^ 1)
  let vertex = vertices.atEnd(end)
  if (costs.plain > 0) return (abs(last - vertex) + i32(isFirst)) * costs.plain
  let x = plane.cellOf(vertices.xs[vertex])
  let lat = plane.cellOf(vertices.lats[vertex])
  let cost = isFirst ? costs.ofStep(<i64>plane.west + x) + costs.ofStep(<i64>plane.south + lat) : 0
  while (vertex !== last) {
    vertex += direction
    const dx = plane.cellOf(vertices.xs[vertex]) - x
    const dLat = plane.cellOf(vertices.lats[vertex]) - lat
    cost += costs.ofStep(dx) + costs.ofStep(dLat)
    x += dx
    lat += dLat
  }
  return cost
}
