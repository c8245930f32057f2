// Rounds the kept points, checks the vertices and mends them, round by round. The last round changes nothing, so it judges what is given out.
import { arenaTop, filledSlice, record, release, setResult, slice } from '../../memory'
import { BoxTree } from '../../spatial/box-tree'
import { EDITED } from '../chains'
import { placeVertices, Vertices } from '../vertices'
import { findConflicts, MAX_CONFLICTS } from './conflicts'
import { mend } from './remedies'
import { CROSSES, Repair, SELF_CROSSING, SET_ASIDE } from './repair'
import { checkSides } from './sides'

const MAX_ROUNDS = 64
// Steps of work. Real coasts and borders take about a tenth of these.
const ROUND_STEPS = 1000000
const ROUND_STEPS_A_CHAIN = 400
const ROUND_STEPS_A_VERTEX = 100
const ROUND_STEPS_A_POINT = 12
const TOTAL_STEPS = 4000000
const TOTAL_STEPS_A_POINT = 200

/** Without `mayEdit` it only checks. */
export function createRepair(vertices: Vertices, tolerance: f64, mayEdit: bool, mayAddVertices: bool): Repair {
  const chains = vertices.chains
  const repair = record<Repair>()
  repair.vertices = vertices
  repair.chains = chains
  repair.tolerance = tolerance
  repair.mayAddVertices = mayAddVertices
  // On a map, a gap of under a hundredth of a cell depends on how the service projects.
  repair.clearance = chains.plane.isMap ? max(1, chains.plane.step / 100) : i32(!chains.plane.hasCells)
  repair.standings = filledSlice<u8>(chains.count, 0)
  repair.allowances = slice<i32>(chains.count)
  repair.effort = <i64>chains.offsets[chains.count] * TOTAL_STEPS_A_POINT + TOTAL_STEPS
  repair.reserve = repair.effort >> 1
  repair.isMending = mayEdit
  repair.checksAll = true
  return repair
}

/**
 * Gives the number of conflicts that remain. Result 0 is whether any chain, other than one that crosses itself in the
 * source, went unchecked. It may be called again after other points are kept, and then looks only at what has changed.
 */
export function finish(repair: Repair): i32 {
  const vertices = repair.vertices
  let faults = -1
  for (let round = 0; faults < 0; round++) {
    const isEditing = round < MAX_ROUNDS && repair.mayEdit()
    placeVertices(vertices)
    const mark = arenaTop()
    for (let vertex = 0; repair.checksAll && vertex < vertices.count; vertex++) vertices.mark(vertex, EDITED)
    beginRound(repair)
    findConflicts(repair, slice<u8>(repair.tree.leafCount))
    repair.checksAll = setAsideOverdrawn(repair)
    faults = repair.checksAll ? -1 : mendConflicts(repair, isEditing)
    if (faults >= 0) {
      const wrongSides = checkSides(repair, isEditing)
      faults = wrongSides < 0 ? -1 : faults + wrongSides
    }
    release(mark)
    if (repair.effort <= 0 || (faults > 0 && repair.isMending && !(isEditing && repair.mayEdit())))
      repair.isUnchecked = true
  }
  setResult(0, i32(repair.isUnchecked))
  return faults
}

function beginRound(repair: Repair): void {
  const vertices = repair.vertices
  const chains = repair.chains
  const runs = slice<i32>(chains.count * 2)
  let count = 0
  for (let chain = 0; chain < chains.count; chain++) {
    const forVertices = <i64>(vertices.last(chain) - vertices.offsets[chain]) * ROUND_STEPS_A_VERTEX
    const forPoints = <i64>(chains.last(chain) - chains.offsets[chain]) * ROUND_STEPS_A_POINT
    const steps = max(0, forVertices) + forPoints + ROUND_STEPS / chains.count + ROUND_STEPS_A_CHAIN
    repair.allowances[chain] = <i32>min(steps, i32.MAX_VALUE)
    if (!vertices.isDrawn[chain] || !repair.isChecked(chain)) continue
    runs[count * 2] = vertices.offsets[chain]
    runs[count++ * 2 + 1] = vertices.last(chain)
  }
  const tree = BoxTree.over(vertices.xs, chains.plane.isMap ? vertices.ys : vertices.lats, runs, count)
  repair.tree = tree
  repair.leafChains = slice<i32>(tree.leafCount)
  for (let leaf = 0; leaf < tree.leafCount; leaf++) repair.leafChains[leaf] = vertices.chainOf(tree.firstPoint(leaf))
  repair.conflicts = slice<i32>(MAX_CONFLICTS * 2)
}

/**
 * Sets aside the likeliest culprits among the chains that ran out of steps, so that the rest can be checked again
 * without them. False if none ran out.
 */
function setAsideOverdrawn(repair: Repair): bool {
  let worst = -1
  for (let chain = 0; chain < repair.chains.count; chain++) {
    if (repair.allowances[chain] <= 0) worst = max(worst, guiltOf(repair, chain))
  }
  if (worst === 0 || worst === 1) repair.isUnchecked = true
  for (let chain = 0; worst >= 0 && chain < repair.chains.count; chain++) {
    const isCulprit = repair.allowances[chain] <= 0 && guiltOf(repair, chain) === worst
    if (isCulprit || repair.effort <= 0) repair.standings[chain] |= SET_ASIDE
  }
  return worst >= 0
}

function guiltOf(repair: Repair, chain: i32): i32 {
  return repair.standings[chain] >= SELF_CROSSING ? 2 : repair.standings[chain] & CROSSES
}

/** Gives -1 if it changed anything, or else how many conflicts there are. */
function mendConflicts(repair: Repair, mayEdit: bool): i32 {
  let faults = 0
  let isEdited = false
  for (let index = 0; index < repair.conflictCount; index++) {
    const a = repair.conflicts[index * 2]
    const b = repair.conflicts[index * 2 + 1]
    if (!repair.isChecked(repair.vertices.chainOf(a)) || !repair.isChecked(repair.vertices.chainOf(b))) continue
    if (mayEdit && repair.mayEdit() && mend(repair, a, b)) isEdited = true
    else faults++
  }
  // A full list may hide others, which a chain that has since been set aside would make room for.
  return isEdited || (faults === 0 && repair.conflictCount === MAX_CONFLICTS) ? -1 : faults
}
