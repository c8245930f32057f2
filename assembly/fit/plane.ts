// The source's points as integers, on a grid finer than the output's by a whole `step`.
// `xs` and `lats` are longitude and latitude. `ys` is the picture's vertical: Mercator, or latitude again.
import { roundAway } from '../codec/grid'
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
let originX: f64 = 0
let originLat: f64 = 0
let originY: f64 = 0

/** `factor` is output units to the degree, and the origin is in output units. */
export function beginPlane(factor: f64, fineStep: i32, west: f64, south: f64, mercator: bool, perDegree: f64): void {
  gridFactor = factor
  step = fineStep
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

export function addSourcePoints(xy: Slice<f64>, first: i32, count: i32): void {
  for (let index = 0; index < count; index++) {
    const lat = fineLatitude(xy[index * 2 + 1])
    xs[first + index] = fineLongitude(xy[index * 2])
    lats[first + index] = lat
    ys[first + index] = planeY(lat)
  }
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

/** @inline */
export function fineLongitude(degrees: f64): i32 {
  return toFine(degrees * gridFactor, originX)
}

/** @inline */
export function fineLatitude(degrees: f64): i32 {
  return toFine(degrees * gridFactor, originLat)
}

/**
 * Keeps within the output cell that the value itself rounds to, so that rounding twice gives what rounding once would.
 * @inline
 */
function toFine(units: f64, origin: f64): i32 {
  const whole = roundAway(units)
  const reach = (step - 1) >> 1
  return <i32>(whole - origin) * step + max(-reach, min(reach, <i32>nearest((units - whole) * step)))
}

/**
 * From fine units to output units.
 * @inline
 */
export function snap(fine: i32): i32 {
  return <i32>nearest(<f64>fine / step)
}

/** @inline */
export function planeY(lat: i32): i32 {
  return isMercator ? <i32>nearest((mercatorY(degreesNorth(lat)) - originY) * gridFactor * step) : lat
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
  const degrees = degreesNorth(lat)
  return load<f64>(anchorNear(max(-85.0, min(85.0, degrees))), 8)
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
  const anchor = ANCHORS + <usize>(<i32>quarters + 340) * 40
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
