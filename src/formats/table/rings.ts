import type { Span } from '../../geometry/model.ts'
import type { PointPool } from '../../geometry/point-pool.ts'

/** Rows may close one ring and go on to another. A ring ends where it comes back to its start. */
export function closedRings(points: PointPool, [start, end]: Span): Span[] {
  const closureOf = (first: number, limit: number): number | undefined => {
    for (let point = first + 1, steps = 0; point < limit; point++) {
      if (!points.isSamePlace(point, point - 1) && ++steps >= 3 && points.isSamePlace(point, first)) return point + 1
    }
    return undefined
  }
  const rings: Span[] = []
  let at = start
  while (at < end) {
    let closure = closureOf(at, end)
    if (at > start) {
      // Some writers repeat the closing point, or go back to the very first, on their way to the next ring.
      let next = at
      while (next < end && (points.isSamePlace(next, at - 1) || points.isSamePlace(next, start))) next++
      if (next === end) return rings
      const own = next > at ? closureOf(next, closure ?? end) : undefined
      if (own) [at, closure] = [next, own]
    }
    if (!closure) break
    rings.push([at, closure])
    at = closure
  }
  const last = rings.at(-1)
  if (!last) return [[start, end]]
  // What is left was not closed, or is a second loop from where the last ring closed, or is too short to be either.
  if (end - at >= 3) rings.push([points.isSamePlace(at - 1, end - 1) ? at - 1 : at, end])
  else last[1] = end
  return rings
}
