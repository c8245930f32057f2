// Web Mercator, with y in degrees like x. A short series from the nearest quarter degree is good to a centimetre, and
// far quicker than a logarithm.

import { nearestInteger } from '../codec/grid'
import { cos, log, sin } from '../math'

export const RADIANS: f64 = Math.PI / 180
export const MAX_LATITUDE: f64 = 85.0511
const QUARTERS = 340
const ANCHOR_BYTES = 40
/** For each quarter degree, y and the next four terms of its series. Filled in on first use. */
const ANCHORS = memory.data((QUARTERS * 2 + 1) * ANCHOR_BYTES, 8)

/** @inline */
export function mercatorY(degrees: f64): f64 {
  const latitude = abs(degrees) > MAX_LATITUDE ? copysign(MAX_LATITUDE, degrees) : degrees
  const quarters = nearestInteger(latitude * 4)
  const anchor = anchorAt(quarters)
  const d = latitude - <f64>quarters * 0.25
  const higher = load<f64>(anchor, 16) + d * (load<f64>(anchor, 24) + d * load<f64>(anchor, 32))
  return load<f64>(anchor) + d * (load<f64>(anchor, 8) + d * higher)
}

/** How much Mercator stretches near a latitude. */
export function stretchAt(degrees: f64): f64 {
  return load<f64>(anchorAt(max(-QUARTERS, min(QUARTERS, nearestInteger(degrees * 4)))), 8)
}

/** @inline */
function anchorAt(quarters: i32): usize {
  const anchor = ANCHORS + <usize>(quarters + QUARTERS) * ANCHOR_BYTES
  if (load<u64>(anchor, 8) === 0) fillAnchor(anchor, <f64>quarters * 0.25 * RADIANS)
  return anchor
}

function fillAnchor(anchor: usize, angle: f64): void {
  const secant = 1 / cos(angle)
  const tangent = sin(angle) * secant
  store<f64>(anchor, log(secant + tangent) / RADIANS)
  store<f64>(anchor, secant, 8)
  store<f64>(anchor, (secant * tangent * RADIANS) / 2, 16)
  store<f64>(anchor, (secant * (1 + 2 * tangent * tangent) * RADIANS * RADIANS) / 6, 24)
  store<f64>(anchor, (secant * tangent * (5 + 6 * tangent * tangent) * RADIANS * RADIANS * RADIANS) / 24, 32)
}
