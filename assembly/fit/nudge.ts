// Moves vertices off the outline, so that their segments straddle it, and then onto grid points that are cheap to write.
import { leastOfFour } from '../lanes'
import { arenaTop, Records, records, release, Slice, slice } from '../memory'
import { chainCount, chains, LOOP, OPEN, stations } from './chains'
import { priceFor } from './choose'
import { Moments } from './moments'
import { lats, nearestInteger, step, stretchAt, unit, xs, ys } from './plane'
import { isPolyline, stepPrices } from './prices'
import { inverseSquaredLength, lengthOf } from './segments'
import {
  homeX,
  homeY,
  isInMovableArea,
  isMovable,
  moveVertex,
  twinOf,
  UNCHECKED,
  vertexCount,
  vertexFlags,
  vertexOffsets,
  vertexStations,
  vertexXs,
  vertexYs,
} from './vertices'

/** A pull back towards the outline, which stops a vertex between nearly parallel segments from sliding away. */
const TETHER: f64 = 0.03
/** The longest move, in typical distances between the vertex's segments and the outline. */
const MAX_MOVE: f64 = 4
/** The cosine of half the angle at which a corner may no longer move outwards. Sharper ones are drawn in. */
const SPIKE: f64 = 0.87
/** The cosine of the angle below which a line is turning back on itself, and its tip stays put. */
const HAIRPIN: f64 = 0.9

/** The most characters that moving one coordinate is likely to save. */
const MAX_SAVING: f32 = 4
/**
 * A value's first character changes with every cell, its second every 16, and its third every 512. Each round tries
 * four places just past such changes: a mask for the steps, then what to add to them.
 */
// biome-ignore format: a round on each line
const OPTIONS = memory.data<i32>([
  -1, -1, -1, -1, 0, 1, 1, 2,
  -16, -16, -16, -16, -3, 18, -3, 18,
  -32, -32, -32, -32, -19, 34, -19, 34,
  -64, -64, -64, -64, -3, 66, -3, 66,
  -512, -512, -512, -512, -67, 530, -67, 530,
], 16)
const OPTION_ROUNDS = 5
const LANES = memory.data(16, 16)

@unmanaged
class Place {
  /** On the outline. */
  homeX: f64
  homeY: f64
  x: f64
  y: f64
  /** How steeply the error rises about the best place. */
  hXX: f64
  hXY: f64
  hYY: f64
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

/** Moves the vertices that are unchecked, which at first is all of them. */
export function nudgeVertices(price: f64): void {
  const mark = arenaTop()
  places = records<Place>(vertexCount)
  moments = records<Moments>(vertexCount)
  const movers = slice<i32>(vertexCount)
  for (let chain = 0; chain < chainCount; chain++) {
    const first = vertexOffsets[chain]
    const last = vertexOffsets[chain + 1] - 1
    const count = findMovers(chain, first, last, movers)
    // Grid points are chosen in a second pass, once both neighbours are near where they will end up.
    // Alternate vertices do not wait for each other's results, so the processor can overlap them.
    for (let pass = 0; pass < 4; pass++) {
      const isChoosing = pass >= 2
      for (let index = pass & 1; index < count; index += 2) {
        const vertex = movers[index]
        const before = vertex === first ? last - 1 : vertex - 1
        if (!isChoosing) {
          weighSegments(vertex, before)
          moveToBest(places[vertex], places[before], places[vertex + 1])
          places[twinOf(vertex, chain)].x = places[vertex].x
          places[twinOf(vertex, chain)].y = places[vertex].y
        }
        settle(vertex, before, chain, isChoosing ? priceFor(chains[chain], price) : 0)
      }
    }
  }
  release(mark)
}

function findMovers(chain: i32, first: i32, last: i32, movers: Slice<i32>): i32 {
  const flags = chains[chain].flags
  if (flags & LOOP) {
    if (last - first <= 2) return 0
    vertexFlags[first] = vertexFlags[last] = vertexFlags[first] | vertexFlags[last]
  }
  let count = 0
  for (let vertex = first, ready = first - 1; vertex < last; vertex++) {
    if (!(vertexFlags[vertex] & UNCHECKED) || !isMovable(vertex, chain)) continue
    if (vertex === first) prepareSegment(last - 1)
    else if (ready < vertex - 1) prepareSegment(vertex - 1)
    prepareSegment(vertex)
    ready = vertex
    if (!(flags & OPEN && isHairpin(places[vertex - 1], places[vertex], places[vertex + 1]))) movers[count++] = vertex
  }
  return count
}

function prepareSegment(segment: i32): void {
  moments[segment].measure(vertexStations[segment], vertexStations[segment + 1])
  for (let vertex = segment; vertex <= segment + 1; vertex++) {
    const point = stations[vertexStations[vertex]]
    const place = places[vertex]
    place.x = place.homeX = xs[point] * unit
    place.y = place.homeY = ys[point] * unit
    if (vertexXs[vertex] === homeX(vertex) && vertexYs[vertex] === homeY(vertex)) continue
    place.x = vertexXs[vertex] * step * unit
    place.y += (vertexYs[vertex] * step - lats[point]) * stretchAt(lats[point]) * unit
  }
}

function isHairpin(before: Place, place: Place, after: Place): bool {
  const ax = before.homeX - place.homeX
  const ay = before.homeY - place.homeY
  const bx = after.homeX - place.homeX
  const by = after.homeY - place.homeY
  return ax * bx + ay * by > HAIRPIN * lengthOf(ax, ay) * lengthOf(bx, by)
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
  place.hXX = hXX
  place.hXY = hXY
  place.hYY = hYY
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
  let x = nearestInteger(exactX)
  let y = nearestInteger(exactY)
  if (price > 0 && isPolyline) {
    x = cheapest(exactX, vertexXs[before], vertexXs[vertex + 1], (place.hXX * cellWidth * cellWidth) / price)
    // A move in x shifts the best y, when the segments run diagonally.
    const bestY = exactY - (place.hXY * (x - exactX) * cellWidth) / (place.hYY * cellHeight)
    y = cheapest(bestY, vertexYs[before], vertexYs[vertex + 1], (place.hYY * cellHeight * cellHeight) / price)
  }
  if (isInMovableArea(x, y)) moveVertex(vertex, chain, x, y)
}

/** The coordinate with the least characters in and out, plus `stiffness` times its squared distance from `ideal`. */
function cheapest(ideal: f64, previous: i32, next: i32, stiffness: f64): i32 {
  const centre = nearestInteger(ideal)
  const centres = i32x4.splat(centre)
  const offset = f32x4.splat(<f32>(ideal - centre))
  const previouses = i32x4.splat(previous)
  const nexts = i32x4.splat(next)
  // The step in, twice, and the step out, twice. Options are found by rounding the first of each down, the second up.
  const steps = i32x4(centre - previous, centre - previous, next - centre, next - centre)
  const signs = i32x4(1, 1, -1, -1)
  let least = f32x4.splat(Infinity)
  let best = i32x4.splat(0)
  for (let round = 0; round < OPTION_ROUNDS; round++) {
    const option = OPTIONS + round * 32
    const kept = v128.and(steps, v128.load(option))
    const moves = i32x4.mul(i32x4.add(i32x4.sub(kept, steps), v128.load(option, 16)), signs)
    const misses = f32x4.sub(f32x4.convert_i32x4_s(moves), offset)
    const strains = f32x4.mul(f32x4.mul(misses, misses), f32x4.splat(<f32>stiffness))
    if (round > 0 && !v128.any_true(f32x4.lt(strains, f32x4.splat(MAX_SAVING)))) continue
    const values = i32x4.add(centres, moves)
    const none = i32x4.splat(0)
    const characters = i32x4.add(
      stepPrices(i32x4.sub(values, previouses), none),
      stepPrices(i32x4.sub(nexts, values), none),
    )
    const costs = f32x4.add(strains, f32x4.convert_i32x4_s(characters))
    best = v128.bitselect(moves, best, f32x4.lt(costs, least))
    least = f32x4.pmin(least, costs)
  }
  v128.store(LANES, best)
  return centre + load<i32>(LANES + (ctz(i32x4.bitmask(f32x4.eq(least, leastOfFour(least)))) & 3) * 4)
}
