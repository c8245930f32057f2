// From a feature's graph to valid polygons: the outline of wherever its winding number is not zero.
// "Left" is as in mathematics. With y running south it is the right on the map, where MVT wants a shell's inside.
import { filledSlice, Records, record, records, Slice, slice } from '../../memory'
import { turn } from '../../spatial/segments'
import { POLYGON } from '../grid'
import { Commands } from './commands'
import { Graph } from './graph'
import { Rays } from './rays'
import { columnOf, rowOf } from './view'

/** What a half is, until it has a ring. An outline half has the inside on its left, and the outside on its right. */
const NO_OUTLINE = -1
const UNTRACED = -2
const TRACED = -3

@unmanaged
class Ring {
  /** Its halves in `Rings.halves`. */
  start: i32
  end: i32
  /** Doubled, and negative for a hole. */
  area: i32
  /** For a shell its first hole, and for a hole the next, or -1. */
  nextHole: i32
  isCrossedOddly: i32
}

@unmanaged
class Rings {
  graph: Graph
  all: Records<Ring>
  count: i32
  halves: Slice<i32>
  halfCount: i32
  ringOfHalf: Slice<i32>
}

/** For an outline that `Graph.follow` has found to be one. */
export function writeSimpleRing(graph: Graph, commands: Commands): void {
  const pixels = graph.snapped.pixels.values
  const path = commands.path
  const count = graph.pixelCount - 1
  let area = 0
  path[0] = pixels[graph.pixels[count]]
  for (let at = 1, before = path[0]; at <= count; at++) {
    const pixel = pixels[graph.pixels[at]]
    area += columnOf(before) * rowOf(pixel) - columnOf(pixel) * rowOf(before)
    path[at] = before = pixel
  }
  for (let at = 1; area < 0 && at < count - at; at++) {
    const pixel = path[at]
    path[at] = path[count - at]
    path[count - at] = pixel
  }
  commands.pathLength = count
  commands.endPath(POLYGON)
}

/** False, with nothing written, unless the whole graph is one loop: most polygons that the tile's edge cuts are. */
function writeLoop(graph: Graph, commands: Commands): bool {
  let area = 0
  let halves = 0
  let half = 0
  do {
    area += graph.edges[half >> 1].area * (half & 1 ? -1 : 1)
    halves += 2
    half = onlyHalfAfter(graph, half)
  } while (half > 0)
  if (half < 0 || halves < graph.halfCount || graph.weightOf(0) === 0) return false
  for (half = i32(area < 0); halves > 0; halves -= 2) {
    commands.pathLength = graph.addTo(commands.path, commands.pathLength, half)
    half = onlyHalfAfter(graph, half)
  }
  commands.endPath(POLYGON)
  return true
}

/**
 * -1 unless just one other edge meets this half's end.
 * @inline
 */
function onlyHalfAfter(graph: Graph, half: i32): i32 {
  const back = half ^ 1
  const first = graph.firstHalves[graph.origins[back]]
  const second = graph.siblings[first]
  if (second < 0 || graph.siblings[second] >= 0) return -1
  return first === back ? second : first
}

/** `depths` has -1 for each vertex, and is left so. */
export function writePolygons(graph: Graph, depths: Slice<i32>, commands: Commands): void {
  if (graph.halfCount === 0 || writeLoop(graph, commands)) return
  let chains = 0
  for (let half = 0; half < graph.firstOnPerimeter; half += 2) chains += i32(!continuesChain(graph, half))
  const rays = Rays.through(graph, chains)
  const rings = record<Rings>()
  rings.graph = graph
  rings.all = records<Ring>(graph.halfCount >> 1)
  rings.halves = slice<i32>(graph.halfCount >> 1)
  rings.ringOfHalf = findOutline(graph, rays)
  if (graph.snapped.isFull) return
  const trail = slice<i32>(graph.halfCount >> 1)
  for (let half = 0; half < graph.halfCount; half++) {
    if (rings.ringOfHalf[half] === UNTRACED) trace(rings, half, trail, depths)
  }
  for (let ring = rings.count - 1; ring >= 0; ring--) if (rings.all[ring].area < 0) giveToShell(rings, rays, ring)
  for (let shell = 0; shell < rings.count; shell++) {
    for (let ring = rings.all[shell].area > 0 ? shell : -1; ring >= 0; ring = rings.all[ring].nextHole) {
      for (let at = rings.all[ring].start; at < rings.all[ring].end; at++) {
        commands.pathLength = graph.addTo(commands.path, commands.pathLength, rings.halves[at])
      }
      commands.endPath(POLYGON)
    }
  }
}

/**
 * Whether an even half goes on from the edge before it, with no other edge between. It then has the same on each side.
 * @inline
 */
function continuesChain(graph: Graph, half: i32): bool {
  const isSecond = graph.firstHalves[graph.origins[half]] === half && graph.siblings[half] === half - 1
  return half > 0 && isSecond && graph.siblings[half - 1] < 0
}

function findOutline(graph: Graph, rays: Rays): Slice<i32> {
  const states = filledSlice<i32>(graph.halfCount, <u8>NO_OUTLINE)
  for (let half = 0, left = 0; half < graph.halfCount && !graph.snapped.isFull; half += 2) {
    const weight = graph.weightOf(half)
    if (weight === 0) continue
    if (half >= graph.firstOnPerimeter) left = weight
    else if (!continuesChain(graph, half)) left = rays.windingBeside(half)
    if (left === weight) states[half] = UNTRACED
    if (left === 0) states[half + 1] = UNTRACED
  }
  return states
}

/** Goes round one piece of the inside. Each time that it is back at a vertex, the loop since then is a ring. */
function trace(rings: Rings, first: i32, trail: Slice<i32>, depths: Slice<i32>): void {
  const origins = rings.graph.origins
  for (let half = first, depth = 0; rings.ringOfHalf[half] === UNTRACED; half = sharpestLeft(rings, half)) {
    rings.ringOfHalf[half] = TRACED
    depths[origins[half]] = depth
    trail[depth++] = half
    const loopStart = depths[origins[half ^ 1]]
    if (loopStart < 0) continue
    const ring = rings.all[rings.count]
    let area = 0
    ring.start = rings.halfCount
    for (let at = loopStart; at < depth; at++) {
      area += rings.graph.edges[trail[at] >> 1].area * (trail[at] & 1 ? -1 : 1)
      depths[origins[trail[at]]] = -1
      rings.ringOfHalf[trail[at]] = rings.count
      rings.halves[rings.halfCount++] = trail[at]
    }
    ring.end = rings.halfCount
    ring.area = area
    ring.nextHole = -1
    ring.isCrossedOddly = 0
    rings.count++
    depth = loopStart
  }
}

/** Of the outline halves that go on from this one. Taking it keeps apart pieces that only touch. */
function sharpestLeft(rings: Rings, half: i32): i32 {
  const graph = rings.graph
  const back = half ^ 1
  let best = -1
  for (let next = graph.firstHalves[graph.origins[back]]; next >= 0; next = graph.siblings[next]) {
    if (rings.ringOfHalf[next] === NO_OUTLINE) continue
    if (best >= 0) {
      const turnsLeft = turnBetween(graph, back, next) < 0
      const isSharper =
        turnsLeft === turnBetween(graph, back, best) < 0 ? turnBetween(graph, next, best) < 0 : turnsLeft
      if (!isSharper) continue
    }
    best = next
  }
  return best
}

/** The cross product of two halves that leave one vertex. */
function turnBetween(graph: Graph, a: i32, b: i32): i32 {
  const origin = graph.pixelOf(a, 0)
  const first = graph.pixelOf(a, 1)
  const second = graph.pixelOf(b, 1)
  return <i32>turn(columnOf(origin), rowOf(origin), columnOf(first), rowOf(first), columnOf(second), rowOf(second))
}

/** To the smallest that is round it. */
function giveToShell(rings: Rings, rays: Rays, hole: i32): void {
  const count = rays.cast(rings.halves[rings.all[hole].start])
  let shell: Ring | null = null
  // The first pass counts each ring's crossings. The second reads the counts, and clears them.
  for (let at = 0; at < count * 2; at++) {
    const half = rays.crossed[at % count]
    const index = max(rings.ringOfHalf[half], rings.ringOfHalf[half ^ 1])
    if (index < 0) continue
    const ring = rings.all[index]
    if (at >= count && ring.isCrossedOddly && ring.area > 0 && (shell === null || ring.area < shell.area)) shell = ring
    ring.isCrossedOddly = at < count ? ring.isCrossedOddly ^ 1 : 0
  }
  rings.all[hole].nextHole = changetype<Ring>(shell).nextHole
  changetype<Ring>(shell).nextHole = hole
}
