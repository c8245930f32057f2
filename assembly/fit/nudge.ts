// Moves vertices off the outline, so that their segments straddle it, and then onto grid points that are cheap to write.
import { arenaTop, Records, records, release } from '../memory'
import { chainCount, chains, LOOP, OPEN, stations } from './chains'
import { Moments } from './moments'
import { lats, step, stretchAt, unit, xs, ys } from './plane'
import { isPolyline, stepPrice } from './prices'
import { inverseSquaredLength, lengthOf } from './segments'
import { priceFor } from './shortcuts'
import {
  isInMovableArea,
  isMovable,
  moveVertex,
  vertexCount,
  vertexOffsets,
  vertexStations,
  vertexXs,
  vertexYs,
} from './vertices'

const PASSES = 3
/** A pull back towards the outline, which stops a vertex between nearly parallel segments from sliding away. */
const TETHER: f64 = 0.03
/** The longest move, in typical distances between the vertex's segments and the outline. */
const MAX_MOVE: f64 = 3
/** The cosine of half the angle at which a corner may no longer move outwards. Sharper ones are drawn in. */
const SPIKE: f64 = 0.8
/** The cosine of the angle below which a line is turning back on itself, and its tip stays put. */
const HAIRPIN: f64 = 0.9

@unmanaged
class Place {
  /** On the outline. */
  homeX: f64
  homeY: f64
  x: f64
  y: f64
  isMovable: i32
  padding: i32
}

let places = changetype<Records<Place>>(0)
let moments = changetype<Records<Moments>>(0)

// The error near the current vertex, as a quadratic in its move m: m·H·m - 2 g·m.
let hXX: f64 = 0
let hXY: f64 = 0
let hYY: f64 = 0
let gX: f64 = 0
let gY: f64 = 0
let typicalDistance: f64 = 0

export function nudgeVertices(price: f64): void {
  const mark = arenaTop()
  places = records<Place>(vertexCount)
  moments = records<Moments>(vertexCount)
  for (let chain = 0; chain < chainCount; chain++) {
    const first = vertexOffsets[chain]
    const last = vertexOffsets[chain + 1] - 1
    prepare(chain, first, last)
    // The last pass only chooses among grid points, now that both neighbours are near where they will end up.
    for (let pass = 0; pass <= PASSES; pass++) {
      for (let vertex = first; vertex < last; vertex++) {
        if (!places[vertex].isMovable) continue
        const before = vertex === first ? last - 1 : vertex - 1
        weighSegments(vertex, before)
        if (pass < PASSES) moveToBest(places[vertex], places[before], places[vertex + 1])
        if (pass >= PASSES - 1) settle(vertex, before, chain, pass === PASSES ? priceFor(chains[chain], price) : 0)
        if (vertex === first) memory.copy(changetype<usize>(places[last]), changetype<usize>(places[first]), 32)
      }
    }
  }
  release(mark)
}

function prepare(chain: i32, first: i32, last: i32): void {
  for (let vertex = first; vertex <= last; vertex++) {
    const point = stations[vertexStations[vertex]]
    const place = places[vertex]
    place.x = place.homeX = xs[point] * unit
    place.y = place.homeY = ys[point] * unit
    place.isMovable = i32(isMovable(vertex, chain) && (last - first > 2 || !(chains[chain].flags & LOOP)))
    if (vertex < last) moments[vertex].measure(vertexStations[vertex], vertexStations[vertex + 1])
  }
  for (let vertex = first + 1; chains[chain].flags & OPEN && vertex < last; vertex++) {
    const place = places[vertex]
    const ax = places[vertex - 1].x - place.x
    const ay = places[vertex - 1].y - place.y
    const bx = places[vertex + 1].x - place.x
    const by = places[vertex + 1].y - place.y
    if (ax * bx + ay * by > HAIRPIN * lengthOf(ax, ay) * lengthOf(bx, by)) place.isMovable = 0
  }
}

function weighSegments(vertex: i32, before: i32): void {
  hXX = hXY = hYY = gX = gY = typicalDistance = 0
  const place = places[vertex]
  weighSegment(place, places[before], places[before], moments[before])
  weighSegment(place, places[vertex + 1], place, moments[vertex])
  const tether = TETHER * (hXX + hYY) + 1e-30
  hXX += tether
  hYY += tether
  gX += tether * (place.homeX - place.x)
  gY += tether * (place.homeY - place.y)
}

/**
 * Moving the vertex across its segment swings the segment about its other end, the pivot: a point a share t of the way
 * from the pivot moves t times as far. `origin` is the end from whose home the outline's moments were measured.
 * @inline
 */
function weighSegment(place: Place, pivot: Place, origin: Place, outline: Moments): void {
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
  const weight = (0.75 * inverse * inverse) / sqrt(distance + unit * step * 0.1)
  const stiffness = (dx * dx * xx + 2 * dx * dy * xy + dy * dy * yy) * inverse * weight
  const pull = (dx * dy * (yy - xx) + (dx * dx - dy * dy) * xy) * weight
  hXX += stiffness * dy * dy
  hXY -= stiffness * dx * dy
  hYY += stiffness * dx * dx
  gX -= pull * dy
  gY += pull * dx
  typicalDistance += distance / 2
}

function moveToBest(place: Place, before: Place, after: Place): void {
  const inverse = 1 / (hXX * hYY - hXY * hXY)
  let x = place.x - place.homeX + (hYY * gX - hXY * gY) * inverse
  let y = place.y - place.homeY + (hXX * gY - hXY * gX) * inverse

  // The sides of a narrow headland fit best if they meet far beyond its tip, which would draw a spike.
  const toBefore = sqrt(inverseSquaredLength(before.x - place.x, before.y - place.y)) / 2
  const toAfter = sqrt(inverseSquaredLength(after.x - place.x, after.y - place.y)) / 2
  const outX = (place.x - before.x) * toBefore + (place.x - after.x) * toAfter
  const outY = (place.y - before.y) * toBefore + (place.y - after.y) * toAfter
  const sharpness = lengthOf(outX, outY) + 1e-9
  const excess = (x * outX + y * outY) / sharpness - MAX_MOVE * typicalDistance * (1 - sharpness / SPIKE)
  if (excess > 0) {
    x -= (excess * outX) / sharpness
    y -= (excess * outY) / sharpness
  }

  const share = min(1.0, (MAX_MOVE * typicalDistance) / (lengthOf(x, y) + 1e-30))
  if (!isFinite(x * y * share)) return
  place.x = place.homeX + x * share
  place.y = place.homeY + y * share
}

/** Puts a vertex on the nearest grid point, or, at a price, on one nearby whose steps are shorter to write. */
function settle(vertex: i32, before: i32, chain: i32, price: f64): void {
  const place = places[vertex]
  const point = stations[vertexStations[vertex]]
  const cellWidth = unit * step
  const cellHeight = cellWidth * stretchAt(lats[point])
  const exactX = place.x / cellWidth
  const exactY = <f64>lats[point] / step + (place.y - place.homeY) / cellHeight
  let x = <i32>nearest(exactX)
  let y = <i32>nearest(exactY)
  if (price > 0 && isPolyline) {
    x = cheapest(exactX, vertexXs[before], vertexXs[vertex + 1], (hXX * cellWidth * cellWidth) / price)
    // A move in x shifts the best y, when the segments run diagonally.
    const bestY = exactY - (hXY * (x - exactX) * cellWidth) / (hYY * cellHeight)
    y = cheapest(bestY, vertexYs[before], vertexYs[vertex + 1], (hYY * cellHeight * cellHeight) / price)
    place.x = x * cellWidth
    place.y += (y - exactY) * cellHeight
  }
  if (isInMovableArea(x, y)) moveVertex(vertex, chain, x, y)
}

/** The coordinate with the least characters in and out, plus `stiffness` times its squared distance from `ideal`. */
function cheapest(ideal: f64, previous: i32, next: i32, stiffness: f64): i32 {
  const centre = <i32>nearest(ideal)
  let best = centre
  let least = Infinity
  // A character changes every unit, the next every 16, and the third every 512: try both sides of the nearest changes.
  for (let option = 0; option < 19; option++) {
    let value = centre + option - 3
    if (option >= 7) {
      const grain = option < 15 ? 16 : 512
      const edges = option < 15 ? option - 7 : option - 15
      const fromPrevious = (edges & 1) === 0
      const delta = fromPrevious ? centre - previous : next - centre
      const wide = edges >> 2
      const edge = edges & 2 ? (delta & -grain) + grain * (1 + wide) + 2 : (delta & -grain) - grain * wide - 1
      value = fromPrevious ? previous + edge : next - edge
    }
    const strain = stiffness * (value - ideal) * (value - ideal)
    if (strain > 6 && option !== 3) continue
    const cost = strain + stepPrice(value - previous) + stepPrice(next - value)
    best = select<i32>(value, best, cost < least)
    least = cost < least ? cost : least
  }
  return best
}
