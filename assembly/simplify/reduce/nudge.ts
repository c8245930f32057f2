// Moves vertices off the outline, so that their segments straddle it, and then onto cells that are cheap to write.
import { nearestInteger } from '../../codec/grid'
import { arenaTop, Records, records, release, Slice, slice } from '../../memory'
import { inverseSquaredLength, lengthOf } from '../../spatial/segments'
import { EDITED, PINNED } from '../chains'
import { isMoved, Vertices } from '../vertices'
import { cheapest } from './cheapest'
import { Costs } from './costs'
import { Moments } from './moments'

/** A pull back towards the outline, which stops a vertex between nearly parallel segments from sliding away. */
const TETHER: f64 = 0.02
/** The longest move, in typical distances between the vertex's segments and the outline. */
const MAX_MOVE: f64 = 5
/** The cosine of half the angle at which a corner may no longer move outwards. Sharper ones are drawn in. */
const SPIKE: f64 = 0.95
/** The cosine of the angle below which a line is turning back on itself, and its tip stays put. */
const HAIRPIN: f64 = 0.9

/** Each pass takes every other vertex. */
const FIT_PASSES = 3

/** In pixels. */
@unmanaged
class Place {
  /** On the outline. */
  homeX: f64
  homeY: f64
  x: f64
  y: f64
  /** The error near here, as a quadratic in a move m: m·H·m - 2 g·m. */
  hXX: f64
  hXY: f64
  hYY: f64
  gX: f64
  gY: f64
  /** Between its segments and the outline. */
  typicalDistance: f64
}

/** Moves the vertices whose segments have changed, which at first is all of them. */
export function nudge(vertices: Vertices, costs: Costs, lambdas: Slice<f64>): void {
  const mark = arenaTop()
  const places = records<Place>(vertices.count)
  const moments = records<Moments>(vertices.count)
  const movers = slice<i32>(vertices.count)
  const cellWidth = vertices.plane.unit * vertices.plane.step
  for (let chain = 0; chain < vertices.chains.count; chain++) {
    const first = vertices.offsets[chain]
    const last = vertices.last(chain)
    const count = findMovers(vertices, chain, places, moments, movers)
    // Cells are chosen in a second pass, once both neighbours are near where they will end up.
    // Alternate vertices do not wait for each other's results, so the processor can overlap them.
    for (let pass = 0; pass < FIT_PASSES + 2; pass++) {
      for (let index = pass & 1; index < count; index += 2) {
        const vertex = movers[index]
        const before = vertex === first ? last - 1 : vertex - 1
        const place = places[vertex]
        if (pass < FIT_PASSES) {
          place.hXX = place.hXY = place.hYY = place.gX = place.gY = place.typicalDistance = 0
          weighSegment(place, places[before], places[before], moments[before], cellWidth)
          weighSegment(place, places[vertex + 1], place, moments[vertex], cellWidth)
          moveToBest(place, places[before], places[vertex + 1])
          places[vertex === first ? last : vertex].x = place.x
          places[vertex === first ? last : vertex].y = place.y
        }
        // Half of the vertices make their choice before their neighbours do, and need to know where those are.
        if (pass >= FIT_PASSES - 1)
          settle(
            vertices,
            vertex,
            before,
            chain,
            place,
            costs,
            pass >= FIT_PASSES && costs.plain === 0 ? lambdas[chain] : 0,
          )
      }
    }
  }
  release(mark)
}

function findMovers(
  vertices: Vertices,
  chain: i32,
  places: Records<Place>,
  moments: Records<Moments>,
  movers: Slice<i32>,
): i32 {
  const chains = vertices.chains
  const first = vertices.offsets[chain]
  const last = vertices.last(chain)
  if (chains.isLoop[chain]) {
    if (last - first <= 2) return 0
    vertices.mark(first, vertices.stateOf(last) & EDITED)
  }
  let count = 0
  for (let vertex = first, ready = first - 1; vertex < last; vertex++) {
    const state = vertices.stateOf(vertex)
    // Nodes and the ends of lines stay on the outline.
    if (!(state & EDITED) || (state & PINNED && !(vertex === first && chains.isLoop[chain]))) continue
    if (!vertices.mayMove(vertex, vertices.xs[vertex], vertices.lats[vertex])) continue
    if (vertex === first) prepareSegment(vertices, last - 1, places, moments)
    else if (ready < vertex - 1) prepareSegment(vertices, vertex - 1, places, moments)
    prepareSegment(vertices, vertex, places, moments)
    ready = vertex
    if (!chains.isLine(chain) || !isHairpin(places[vertex - 1], places[vertex], places[vertex + 1]))
      movers[count++] = vertex
  }
  return count
}

function prepareSegment(vertices: Vertices, segment: i32, places: Records<Place>, moments: Records<Moments>): void {
  const chains = vertices.chains
  const unit = chains.plane.unit
  moments[segment].measure(chains, vertices.points[segment], vertices.points[segment + 1])
  for (let vertex = segment; vertex <= segment + 1; vertex++) {
    const place = places[vertex]
    place.x = place.homeX = chains.xs[vertices.points[vertex]] * unit
    place.y = place.homeY = chains.ys[vertices.points[vertex]] * unit
    if (!isMoved(vertices, vertex)) continue
    place.x = vertices.xs[vertex] * unit
    place.y = vertices.ys[vertex] * unit
  }
}

function isHairpin(before: Place, place: Place, after: Place): bool {
  const ax = before.homeX - place.homeX
  const ay = before.homeY - place.homeY
  const bx = after.homeX - place.homeX
  const by = after.homeY - place.homeY
  return ax * bx + ay * by > HAIRPIN * lengthOf(ax, ay) * lengthOf(bx, by)
}

/**
 * Moving the vertex across its segment swings the segment about its other end, the pivot: a point a share t of the way
 * from the pivot moves t times as far. `origin` is the end from whose home the outline's moments were measured.
 * @inline
 */
function weighSegment(place: Place, pivot: Place, origin: Place, outline: Moments, cellWidth: f64): void {
  const shiftX = origin.homeX - pivot.x
  const shiftY = origin.homeY - pivot.y
  const x = outline.x + shiftX * outline.length
  const y = outline.y + shiftY * outline.length
  const xx = outline.xx + shiftX * (outline.x + x)
  const yy = outline.yy + shiftY * (outline.y + y)
  const xy = outline.xy + shiftX * y + shiftY * outline.x
  const dx = place.x - pivot.x
  const dy = place.y - pivot.y
  const inverse = inverseSquaredLength(dx, dy)
  if (inverse > 1e12) return
  const acrossSquared = (dx * dx * yy - 2 * dx * dy * xy + dy * dy * xx) * inverse
  const distance = sqrt(abs(acrossSquared) / (outline.length + 1e-30))
  // The slope of distance^1.5 against distance^2 turns a change in squared distance into one in error.
  const weight = (0.75 * inverse * inverse) / sqrt(distance + cellWidth * 0.1)
  const stiffness = (dx * dx * xx + 2 * dx * dy * xy + dy * dy * yy) * inverse * weight
  const pull = (dx * dy * (yy - xx) + (dx * dx - dy * dy) * xy) * weight
  place.hXX += stiffness * dy * dy
  place.hXY -= stiffness * dx * dy
  place.hYY += stiffness * dx * dx
  place.gX -= pull * dy
  place.gY += pull * dx
  place.typicalDistance += distance / 2
}

function moveToBest(place: Place, before: Place, after: Place): void {
  const tether = TETHER * (place.hXX + place.hYY) + 1e-30
  place.hXX += tether
  place.hYY += tether
  place.gX += tether * (place.homeX - place.x)
  place.gY += tether * (place.homeY - place.y)
  const inverse = 1 / (place.hXX * place.hYY - place.hXY * place.hXY)
  let x = place.x - place.homeX + (place.hYY * place.gX - place.hXY * place.gY) * inverse
  let y = place.y - place.homeY + (place.hXX * place.gY - place.hXY * place.gX) * inverse

  // The sides of a narrow headland fit best if they meet far beyond its tip, which would draw a spike.
  const toBefore = sqrt(inverseSquaredLength(before.x - place.x, before.y - place.y)) / 2
  const toAfter = sqrt(inverseSquaredLength(after.x - place.x, after.y - place.y)) / 2
  const outX = (place.x - before.x) * toBefore + (place.x - after.x) * toAfter
  const outY = (place.y - before.y) * toBefore + (place.y - after.y) * toAfter
  const sharpness = lengthOf(outX, outY) + 1e-9
  const excess = (x * outX + y * outY) / sharpness - MAX_MOVE * place.typicalDistance * (1 - sharpness / SPIKE)
  if (excess > 0) {
    x -= (excess * outX) / sharpness
    y -= (excess * outY) / sharpness
  }

  const share = min(1.0, (MAX_MOVE * place.typicalDistance) / (lengthOf(x, y) + 1e-30))
  if (!isFinite(x * y * share)) return
  place.x = place.homeX + x * share
  place.y = place.homeY + y * share
}

/** Puts a vertex in the nearest cell or, given a lambda, in one nearby whose steps are shorter to write. */
function settle(
  vertices: Vertices,
  vertex: i32,
  before: i32,
  chain: i32,
  place: Place,
  costs: Costs,
  lambda: f64,
): void {
  const plane = vertices.plane
  const homeLat = vertices.chains.lats[vertices.points[vertex]]
  const cellWidth = plane.unit * plane.step
  const cellHeight = cellWidth * plane.stretchAt(homeLat)
  const exactX = place.x / cellWidth
  const exactY = homeLat * plane.inverseStep + (place.y - place.homeY) / cellHeight
  let x = nearestInteger(exactX)
  let y = nearestInteger(exactY)
  if (lambda > 0) {
    const stiffnessX = (place.hXX * cellWidth * cellWidth) / lambda
    x = cheapest(costs, exactX, plane.cellOf(vertices.xs[before]), plane.cellOf(vertices.xs[vertex + 1]), stiffnessX)
    // A move in x shifts the best y, when the segments run diagonally.
    const bestY = exactY - (place.hXY * (x - exactX) * cellWidth) / (place.hYY * cellHeight)
    const stiffnessY = (place.hYY * cellHeight * cellHeight) / lambda
    y = cheapest(costs, bestY, plane.cellOf(vertices.lats[before]), plane.cellOf(vertices.lats[vertex + 1]), stiffnessY)
  }
  if (vertices.mayMove(vertex, x * plane.step, y * plane.step))
    vertices.move(vertex, chain, x * plane.step, y * plane.step, EDITED)
}
