// Finds the segments that cross, touch or have collapsed, where the source's did not.
import { loadFour } from '../../lanes'
import { arenaTop, release, Slice } from '../../memory'
import { BoxTree } from '../../spatial/box-tree'
import { boxOf, Contact, contact } from '../../spatial/segments'
import { EDITED, IN_CONFLICT } from '../chains'
import { isMoved } from '../vertices'
import { CROWD, Fan } from './fan'
import { isTight } from './remedies'
import { CROSSES, Repair, SELF_CROSSING, SET_ASIDE, SOURCE_CLEARANCE } from './repair'

export const MAX_CONFLICTS = 32768
const BRUTE_FORCE_PAIRS = 16
/** Beside the states that make a leaf stale: it has had its turn in this round. */
const DONE: u8 = 1

/** Looks only round the vertices that were edited or in conflict. `isStale` has room for a flag on each leaf. */
export function findConflicts(repair: Repair, isStale: Slice<u8>): void {
  const tree = repair.tree
  const vertices = repair.vertices
  const chains = repair.chains
  for (let leaf = 0; leaf < tree.leafCount; leaf++) {
    let states: u8 = 0
    for (let vertex = tree.firstPoint(leaf); vertex <= tree.lastPoint(leaf); vertex++)
      states |= vertices.stateOf(vertex)
    isStale[leaf] = isUnchangedLine(repair, leaf) ? 0 : states & (EDITED | IN_CONFLICT)
  }
  for (let vertex = 0; vertex < vertices.count; vertex++)
    chains.states[vertices.points[vertex]] &= ~(EDITED | IN_CONFLICT)
  repair.conflictCount = 0
  for (let leaf = 0; leaf < tree.leafCount; leaf++) {
    if (!isWaiting(repair, leaf, isStale)) continue
    const chain = repair.leafChains[leaf]
    const count = tree.searchNear(leaf, repair.clearance)
    if (count <= CROWD || !chains.isLine(chain)) checkAgainst(repair, leaf, tree.found, count, isStale)
    else if (!checkFan(repair, chain, isStale))
      checkAgainst(repair, leaf, tree.found, tree.searchNear(leaf, repair.clearance), isStale)
  }
}

function isWaiting(repair: Repair, leaf: i32, isStale: Slice<u8>): bool {
  const chain = repair.leafChains[leaf]
  if (!isStale[leaf] || isStale[leaf] & DONE) return false
  if (repair.effort <= 0) repair.allowances[chain] = 0
  return repair.allowances[chain] > 0 && repair.isChecked(chain)
}

/** Checks all the lines that share a hub with this one. False if it has none. */
function checkFan(repair: Repair, chain: i32, isStale: Slice<u8>): bool {
  const mark = arenaTop()
  const fan = Fan.at(repair, chain)
  for (let index = 0; fan && index < fan.memberCount; index++) {
    const leaf = fan.members[index]
    if (isWaiting(repair, leaf, isStale)) checkAgainst(repair, leaf, fan.found, fan.searchNear(repair, leaf), isStale)
  }
  release(mark)
  return fan !== null
}

function checkAgainst(repair: Repair, leaf: i32, others: Slice<i32>, count: i32, isStale: Slice<u8>): void {
  const chain = repair.leafChains[leaf]
  const layers = repair.chains.layers
  isStale[leaf] |= DONE
  for (let index = 0; index < count; index++) {
    const other = others[index]
    const otherChain = repair.leafChains[other]
    repair.chargeTo(chain, otherChain)
    if (!repair.spend(4) || !repair.isChecked(chain)) {
      // Finding the rest took time too.
      repair.effort -= (count - index) >> 2
      return
    }
    const isDue = other >= leaf || !isStale[other]
    if (isDue && repair.isChecked(otherChain) && layers[chain] === layers[otherChain]) checkPairs(repair, leaf, other)
  }
}

/** Whether it is part of a line, and just as the source has it. Then only what has changed can have come to cross it. */
function isUnchangedLine(repair: Repair, leaf: i32): bool {
  if (!repair.chains.plane.isVerbatim || !repair.chains.isLine(repair.leafChains[leaf])) return false
  for (let segment = repair.tree.firstPoint(leaf); segment < repair.tree.lastPoint(leaf); segment++) {
    if (!isVerbatim(repair, segment)) return false
  }
  return true
}

function checkPairs(repair: Repair, leaf: i32, other: i32): void {
  const tree = repair.tree
  const chain = repair.leafChains[leaf]
  const otherChain = repair.leafChains[other]
  const hasLine = repair.chains.isLine(chain) || repair.chains.isLine(otherChain)
  const first = tree.firstPoint(other)
  const all = (1 << (tree.lastPoint(other) - first)) - 1
  for (let a = tree.firstPoint(leaf), last = tree.lastPoint(leaf); a < last; a++) {
    let lanes = all & (nearby(tree, a, first, repair.clearance) | (nearby(tree, a, first + 4, repair.clearance) << 4))
    if (other === leaf) {
      lanes &= -2 << (a - first)
      if (repair.vertices.isSamePlace(a, a + 1) && !isVerbatim(repair, a)) addConflict(repair, a, a)
    }
    for (; lanes !== 0 && repair.spend(2); lanes &= lanes - 1) {
      const b = first + ctz(lanes)
      if (repair.meet(min(a, b), max(a, b), hasLine) && !isInherited(repair, a, b, chain, otherChain, hasLine))
        addConflict(repair, a, b)
    }
  }
}

/**
 * A bit for each of four segments whose box meets that of segment `a`.
 * @inline
 */
function nearby(tree: BoxTree, a: i32, first: i32, margin: i32): i32 {
  return i32x4.bitmask(v128.or(isClear(tree.xs, a, first, margin), isClear(tree.ys, a, first, margin))) ^ 15
}

/** @inline */
function isClear(values: Slice<i32>, a: i32, first: i32, margin: i32): v128 {
  const starts = loadFour(values, first)
  const ends = loadFour(values, first + 1)
  return v128.or(
    i32x4.gt_s(i32x4.min_s(starts, ends), i32x4.splat(max(values[a], values[a + 1]) + margin)),
    i32x4.lt_s(i32x4.max_s(starts, ends), i32x4.splat(min(values[a], values[a + 1]) - margin)),
  )
}

function addConflict(repair: Repair, a: i32, b: i32): void {
  repair.vertices.mark(a, IN_CONFLICT)
  if (repair.conflictCount === MAX_CONFLICTS) return
  repair.conflicts[repair.conflictCount * 2] = a
  repair.conflicts[repair.conflictCount++ * 2 + 1] = b
}

/** Whether the source met in the same way there. */
function isInherited(repair: Repair, a: i32, b: i32, chain: i32, otherChain: i32, hasLine: bool): bool {
  const vertices = repair.vertices
  const points = vertices.points
  // A route that runs back over itself has no sides to keep apart.
  const enough = hasLine ? Contact.Joined : Contact.Crossing
  const found = sourceContact(repair, points[a], points[a + 1], points[b], points[b + 1], enough)
  if (found >= enough) {
    repair.standings[chain] |= CROSSES
    repair.standings[otherChain] |= CROSSES
    if (chain === otherChain && repair.standings[chain] >= <u8>-SELF_CROSSING) repair.standings[chain] |= SET_ASIDE
    else if (chain === otherChain) repair.standings[chain] += SELF_CROSSING
    return true
  }
  if (isVerbatim(repair, a) && isVerbatim(repair, b)) return true
  // Rounding and Mercator keep a touch as it is only if the segments are one and the same, or lie along the grid.
  if (found !== Contact.Touching || !isTight(repair, a) || !isTight(repair, b)) return false
  const isTouching = contact(vertices.xs, repair.tree.ys, a, b, 0) !== Contact.Crossing
  return repair.commonEnds(a, b) === 2 || (isTouching && (isAlongGrid(repair, a) || isAlongGrid(repair, b)))
}

function isVerbatim(repair: Repair, segment: i32): bool {
  const vertices = repair.vertices
  const isSource = vertices.plane.isVerbatim && vertices.points[segment + 1] === vertices.points[segment] + 1
  return isSource && !isMoved(vertices, segment) && !isMoved(vertices, segment + 1)
}

function isAlongGrid(repair: Repair, segment: i32): bool {
  const vertices = repair.vertices
  return (vertices.xs[segment] === vertices.xs[segment + 1]) !== (vertices.lats[segment] === vertices.lats[segment + 1])
}

/** The closest contact, in degrees, between the spans from point a to b and from c to d. `enough` ends the search. */
function sourceContact(repair: Repair, a: i32, b: i32, c: i32, d: i32, enough: Contact): Contact {
  if (b - a < d - c) return sourceContact(repair, c, d, a, b, enough)
  const xs = repair.chains.xs
  const lats = repair.chains.lats
  let closest = Contact.Apart
  if (!repair.spend(4 + ((b - a) >> 2))) return closest
  if (<i64>(b - a) * (d - c) <= BRUTE_FORCE_PAIRS) {
    for (let p = a; p < b; p++)
      for (let q = c; q < d; q++) closest = max(closest, contact(xs, lats, p, q, SOURCE_CLEARANCE))
    return closest
  }
  const turned = boxOf(xs, lats, c, d)
  const reach = i32x4.sub(i32x4.splat(SOURCE_CLEARANCE), v128.shuffle<i32>(turned, turned, 2, 3, 0, 1))
  if (v128.any_true(i32x4.gt_s(boxOf(xs, lats, a, b), reach))) return closest
  closest = sourceContact(repair, a, (a + b) >> 1, c, d, enough)
  return closest >= enough ? closest : max(closest, sourceContact(repair, (a + b) >> 1, b, c, d, enough))
}
