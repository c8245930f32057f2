// The source's points as integers, on a grid finer than the output's by a whole `step`.
// `xs` and `lats` are longitude and latitude. `ys` is the picture's vertical: Mercator, or latitude again.
import { INTEGER_BIAS, roundAwayBiased } from '../codec/grid'
import { Slice, slice } from '../memory'

const MAX_MERCATOR_LATITUDE: f64 = 85.0511
const RADIANS: f64 = Math.PI / 180
/** Mercator's y and its first four derivatives at every quarter degree, filled in on first use. */
const ANCHORS = memory.data(681 * 40, 8)

export let xs = changetype<Slice<i32>>(0)
export let lats = xs
export let ys = xs
export let pointCount = 0
export let step = 1
/** What one fine unit is in the picture: pixels, or metres along a meridian. */
export let unit: f64 = 1
export let isMercator: bool = true

let gridFactor: f64 = 1
let inverseFactor: f64 = 1
let inverseStep: f64 = 1
let originX: f64 = 0
let originLat: f64 = 0
let originY: f64 = 0

/** `factor` is output units to the degree, and the origin is in output units. */
export function beginPlane(factor: f64, fineStep: i32, west: f64, south: f64, mercator: bool, perDegree: f64): void {
  gridFactor = factor
  inverseFactor = 1 / factor
  step = fineStep
  inverseStep = 1 / <f64>fineStep
  originX = west
  originLat = south
  originY = mercatorY(south / factor)
  isMercator = mercator
  unit = perDegree / (factor * fineStep)
}

export function beginSource(count: i32): void {
  pointCount = count
  xs = slice<i32>(count)
  lats = slice<i32>(count)
  ys = isMercator ? slice<i32>(count) : lats
}

export function addSourcePoints(xy: usize, first: i32, count: i32): void {
  for (let index = 0; index < count; index++) {
    const fine = toFine(v128.load(xy + ((<usize>index) << 4)))
    xs[first + index] = i32x4.extract_lane(fine, 0)
    lats[first + index] = i32x4.extract_lane(fine, 2)
  }
  for (let index = first; isMercator && index < first + count; index++) ys[index] = planeY(lats[index])
}

/** Removes each point that repeats the one before it, and rewrites the rings' offsets to match. */
export function dropRepeats(ringOffsets: Slice<i32>, ringCount: i32): void {
  let kept = 0
  for (let ring = 0, from = 0; ring < ringCount; ring++) {
    const start = kept
    for (; from < ringOffsets[ring + 1]; from++) {
      if (kept > start && isSamePlace(from, kept - 1)) continue
      xs[kept] = xs[from]
      lats[kept] = lats[from]
      ys[kept++] = ys[from]
    }
    ringOffsets[ring + 1] = kept
  }
  pointCount = kept
}

/** @inline */
export function isSamePlace(a: i32, b: i32): bool {
  return xs[a] === xs[b] && lats[a] === lats[b]
}

export function fineLongitude(degrees: f64): i32 {
  return i32x4.extract_lane(toFine(f64x2.splat(degrees)), 0)
}

export function fineLatitude(degrees: f64): i32 {
  return i32x4.extract_lane(toFine(f64x2.splat(degrees)), 2)
}

/**
 * A longitude and latitude as integers in lanes 0 and 2. They keep within the output cell that the values themselves
 * round to, so that rounding twice gives what rounding once would.
 * @inline
 */
function toFine(degrees: v128): v128 {
  const bias = f64x2.splat(INTEGER_BIAS)
  const steps = f64x2.splat(step)
  const reach = f64x2.splat((step - 1) >> 1)
  const units = f64x2.mul(degrees, f64x2.splat(gridFactor))
  const whole = f64x2.sub(roundAwayBiased(units, i64x2.splat(1), bias), bias)
  const rest = f64x2.pmin(reach, f64x2.pmax(f64x2.neg(reach), f64x2.mul(f64x2.sub(units, whole), steps)))
  return f64x2.add(f64x2.add(f64x2.mul(f64x2.sub(whole, f64x2(originX, originLat)), steps), rest), bias)
}

/**
 * From fine units to output units.
 * @inline
 */
export function snap(fine: i32): i32 {
  return nearestInteger(<f64>fine * inverseStep)
}

/**
 * Quicker than a conversion, which has to check for overflow.
 * @inline
 */
export function nearestInteger(value: f64): i32 {
  return <i32>reinterpret<i64>(value + INTEGER_BIAS)
}

/** @inline */
export function planeY(lat: i32): i32 {
  return nearestInteger((mercatorY(roughDegreesNorth(lat)) - originY) * gridFactor * step)
}

/** @inline */
function roughDegreesNorth(lat: i32): f64 {
  return (<f64>lat * inverseStep + originLat) * inverseFactor
}

/** @inline */
export function degreesNorth(lat: i32): f64 {
  return (<f64>lat / step + originLat) / gridFactor
}

/** @inline */
export function degreesEast(x: i32): f64 {
  return (<f64>x / step + originX) / gridFactor
}

export function cosine(lat: i32): f64 {
  return Math.cos(degreesNorth(lat) * RADIANS)
}

/** How much Mercator stretches at a latitude. */
export function stretchAt(lat: i32): f64 {
  const degrees = roughDegreesNorth(lat)
  return load<f64>(anchorNear(abs(degrees) > 85 ? 85 : degrees), 8)
}

/**
 * In degrees. A short series from the nearest anchor is good to a centimetre, and far quicker than a logarithm.
 * @inline
 */
function mercatorY(degrees: f64): f64 {
  const latitude = abs(degrees) > MAX_MERCATOR_LATITUDE ? copysign(MAX_MERCATOR_LATITUDE, degrees) : degrees
  const anchor = anchorNear(latitude)
  const d = latitude - nearest(latitude * 4) * 0.25
  const higher = load<f64>(anchor, 16) + d * (load<f64>(anchor, 24) + d * load<f64>(anchor, 32))
  return load<f64>(anchor) + d * (load<f64>(anchor, 8) + d * higher)
}

/** @inline */
function anchorNear(latitude: f64): usize {
  const quarters = nearest(latitude * 4)
  const anchor = ANCHORS + <usize>(nearestInteger(quarters) + 340) * 40
  if (load<f64>(anchor, 8) === 0) fillAnchor(anchor, quarters * 0.25 * RADIANS)
  return anchor
}

function fillAnchor(anchor: usize, angle: f64): void {
  const secant = 1 / Math.cos(angle)
  const tangent = Math.sin(angle) * secant
  store<f64>(anchor, Math.log(secant + tangent) / RADIANS)
  store<f64>(anchor, secant, 8)
  store<f64>(anchor, (secant * tangent * RADIANS) / 2, 16)
  store<f64>(anchor, (secant * (1 + 2 * tangent * tangent) * RADIANS * RADIANS) / 6, 24)
  store<f64>(anchor, (secant * tangent * (5 + 6 * tangent * tangent) * RADIANS * RADIANS * RADIANS) / 24, 32)
}
