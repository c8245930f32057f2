// The remedies for two segments in conflict, cheapest first. Each takes one step, and the next round checks it.
import { lengthOf } from '../../spatial/segments'
import { BANNED, EDITED, KEPT, REGRIDDED } from '../chains'
import { deviationOf } from '../reduce/farthest'
import { refine } from '../reduce/tolerance'
import { isMoved } from '../vertices'
import { limitAt, pushApart, regrid } from './relocate'
import { Repair } from './repair'

/** False if nothing is left to try. */
export function mend(repair: Repair, a: i32, b: i32): bool {
  if (isEdited(repair, a) || isEdited(repair, b)) return true
  const room = max(strayOf(repair, a), strayOf(repair, b))
  return pushApart(repair, a, b, room) || tighten(repair, a, b) || regrid(repair, a, b, room)
}

/** Makes the worse of two segments, or else the other, follow the outline more closely. */
export function tighten(repair: Repair, a: i32, b: i32): bool {
  if (isEdited(repair, a) || isEdited(repair, b)) return true
  const worse = strayOf(repair, a) > strayOf(repair, b) ? a : b
  return (
    split(repair, worse) || split(repair, a + b - worse) || <bool>(i32(sendHome(repair, a)) | i32(sendHome(repair, b)))
  )
}

/** Whether a segment is at home, and skips no point worth bringing back. */
export function isTight(repair: Repair, segment: i32): bool {
  return !isMoved(repair.vertices, segment) && !isMoved(repair.vertices, segment + 1) && splitOf(repair, segment) < 0
}

function isEdited(repair: Repair, segment: i32): bool {
  return ((repair.vertices.stateOf(segment) | repair.vertices.stateOf(segment + 1)) & EDITED) !== 0
}

/** How far the outline strays from the segment that joins its homes. */
function strayOf(repair: Repair, segment: i32): f64 {
  const chains = repair.chains
  const from = repair.vertices.points[segment]
  const to = repair.vertices.points[segment + 1]
  repair.effort -= to - from
  return deviationOf(chains, from, to, chains.xs[from], chains.ys[from], chains.xs[to], chains.ys[to])
}

/** The point to bring back, or -1. One that is in line helps only where it makes the segment the source's own. */
function splitOf(repair: Repair, segment: i32): i32 {
  const chains = repair.chains
  if (repair.vertices.points[segment + 1] - repair.vertices.points[segment] < 2) return -1
  const isUseful = strayOf(repair, segment) > 0 || chains.plane.isVerbatim
  return isUseful && !(chains.states[chains.farthest] & BANNED) ? chains.farthest : -1
}

function split(repair: Repair, segment: i32): bool {
  const vertices = repair.vertices
  const chains = repair.chains
  const point = repair.mayAddVertices ? splitOf(repair, segment) : -1
  if (point < 0) return false
  const isMoveWorse = max(shiftOf(repair, segment), shiftOf(repair, segment + 1)) > strayOf(repair, segment) * 2
  if (isMoveWorse && sendHome(repair, segment)) return true
  chains.mark(point, KEPT | EDITED)
  vertices.isPlaced = false
  const x = chains.plane.round(chains.xs[point])
  const y = chains.plane.yOf(chains.plane.round(chains.lats[point]))
  for (let end = segment; end <= segment + 1; end++) vertices.mark(end, EDITED)
  if (!isFinite(repair.tolerance)) return true
  // Either half may now stray farther than the whole did.
  const limit = limitAt(repair, point)
  refine(chains, vertices.points[segment], point, vertices.xs[segment], vertices.ys[segment], x, y, limit, true, 0)
  refine(
    chains,
    point,
    vertices.points[segment + 1],
    x,
    y,
    vertices.xs[segment + 1],
    vertices.ys[segment + 1],
    limit,
    true,
    0,
  )
  return true
}

function shiftOf(repair: Repair, vertex: i32): f64 {
  const vertices = repair.vertices
  return (
    lengthOf(vertices.xs[vertex] - vertices.homeX(vertex), vertices.lats[vertex] - vertices.homeLat(vertex)) *
    vertices.plane.unit
  )
}

/** Undoes nudges and pushes. Under a tolerance that could carry a segment past it. */
function sendHome(repair: Repair, segment: i32): bool {
  const vertices = repair.vertices
  let hasMoved = false
  for (let vertex = segment; vertex <= segment + 1 && !isFinite(repair.tolerance); vertex++) {
    if (!isMoved(vertices, vertex) || vertices.stateOf(vertex) >= REGRIDDED) continue
    vertices.move(vertex, vertices.chainOf(vertex), vertices.homeX(vertex), vertices.homeLat(vertex), EDITED)
    hasMoved = true
  }
  return hasMoved
}
