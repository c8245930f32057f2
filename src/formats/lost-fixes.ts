// A receiver that has no fix often logs 0,0. In a track, that is a run to the Gulf of Guinea and back.
import type { ModelBuilder } from '../geometry/builder.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import type { Span } from '../geometry/model.ts'

/** A line that really visits 0,0 gets there in a step no more than this many times its others. */
const MAX_STRIDE = 20
/** A line that has 0,0 on its way is made no more than this many times as long. */
const MAX_DETOUR = 1.05

/**
 * Takes the points at 0,0 out of a recorded line, with a warning, unless it really passes there. The others move up in
 * the pool, so the span that is given back may be shorter. `breaks` are places in the span, in order, and move with it.
 */
export function dropLostFixes(builder: ModelBuilder, [start, end]: Span, breaks?: Int32Array): Span {
  const { points } = builder
  const isLost = findLostFixes(points.xy.subarray(start * 2, end * 2))
  if (!isLost?.includes(1)) return [start, end]
  builder.warn('Left out points at 0,0, far from the rest of their track: a receiver logs that when it has no fix.')
  let [kept, next] = [start, 0]
  for (let point = start; point <= end; point++) {
    while (breaks && breaks[next] === point) breaks[next++] = kept
    if (point < end && !isLost[point - start]) points.copy(point, kept++)
  }
  return [start, kept]
}

/** 1 for each lost fix. Nothing if there is no point at 0,0, or no two others to judge it by. */
function findLostFixes(xy: Float64Array): Uint8Array | undefined {
  const count = xy.length / 2
  const isZero = (point: number): boolean => xy[point * 2] === 0 && xy[point * 2 + 1] === 0
  let zeros = 0
  for (let point = 0; point < count; point++) if (isZero(point)) zeros++
  if (zeros === 0 || count - zeros < 2) return undefined

  // The ends of the line have no point beyond them, and so no distance.
  const fromZero = (point: number): number => Math.hypot(eastward(0, xy[point * 2]), xy[point * 2 + 1])
  const between = (a: number, b: number): number =>
    Math.hypot(eastward(xy[a * 2], xy[b * 2]), xy[b * 2 + 1] - xy[a * 2 + 1])
  const stepBetween = (a: number, b: number): number => (isZero(a) || isZero(b) ? 0 : between(a, b) || 0)
  const steps = new Float32Array(count - zeros - 1)
  for (let point = 0, last = -1, at = 0; point < count; point++) {
    if (isZero(point)) continue
    if (last >= 0) steps[at++] = between(last, point)
    last = point
  }
  const usualStep = steps.sort()[(steps.length - 1) >> 1]

  const isLost = new Uint8Array(count)
  for (let first = 0; first < count; first++) {
    if (!isZero(first)) continue
    let after = first
    while (isZero(after)) after++
    const before = first - 1
    const reach = MAX_STRIDE * Math.max(usualStep, stepBetween(before - 1, before), stepBetween(after, after + 1))
    const isNear = fromZero(before) <= reach || fromZero(after) <= reach
    const isOnTheWay = fromZero(before) + fromZero(after) <= MAX_DETOUR * between(before, after)
    if (!isNear && !isOnTheWay) isLost.fill(1, first, after)
    first = after
  }
  return isLost
}

/** The short way round, if they can be longitudes. */
function eastward(from: number, to: number): number {
  return Math.max(Math.abs(from), Math.abs(to)) <= 360 ? nearLongitude(to - from) : to - from
}
