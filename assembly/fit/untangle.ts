// Finds the crossings that simplifying and rounding added, and mends them round by round.
import { arenaTop, release, Slice, slice } from '../memory'
import { BoxTree, FANOUT, overlaps, pointBox, reachOf } from './box-tree'
import { chainCount, chains, OPEN, stationCount, UNDERLAY } from './chains'
import { mendContainment } from './containment'
import { beginMending, CHANGED, takeStationChanges, uncross } from './mend'
import { Contact, contact } from './segments'
import { outlinesMeet } from './source-crossings'
import {
  chainOf,
  UNCHECKED,
  updateVertices,
  vertexCount,
  vertexFlags,
  vertexOffsets,
  vertexStations,
  vertexXs,
  vertexYs,
} from './vertices'
import { allowWork, hasWork, spendWork } from './work'

const MAX_ROUNDS = 48
const STACK_SIZE = 64

// Mirrored by CROSSED in src/kernel/simplifier.ts.
enum Outcome {
  Clean,
  /** Crossings were added, and remain. */
  Crossed,
  /** The source crosses itself so often that checking was given up. */
  TangledSource,
}

let mendable = 0
let stuck = 0
let inherited = 0

/** Segments that a repair adds are refined to within `tolerance`. Without `mayAddVertices`, vertices only move. */
export function untangle(tolerance: f64, mayAddVertices: bool): Outcome {
  beginMending(tolerance, mayAddVertices)
  allowWork(<i64>stationCount * 16 + <i64>vertexCount * 120 + 2000000)
  stuck = 0
  inherited = 0
  for (let round = 0; round < MAX_ROUNDS && hasWork(); round++) {
    mendable = 0
    mendCrossings()
    if (mendable === 0 && hasWork()) mendable = mendContainment()
    const isFinished = mendable === 0 && hasWork()
    if (isFinished && stuck === 0) {
      markChecked()
      return Outcome.Clean
    }
    if (isFinished) break
    markChecked()
    if (takeStationChanges() && !updateVertices()) break
  }
  // Whatever is drawn next cannot build on this.
  memory.fill(changetype<usize>(vertexFlags), UNCHECKED, vertexCount)
  return inherited > mendable + stuck && !hasWork() ? Outcome.TangledSource : Outcome.Crossed
}

function markChecked(): void {
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const flags = vertexFlags[vertex]
    vertexFlags[vertex] = (flags & ~(CHANGED | UNCHECKED)) | (flags & CHANGED ? UNCHECKED : 0)
  }
}

function mendCrossings(): void {
  const mark = arenaTop()
  const runs = slice<i32>(chainCount * 2)
  for (let chain = 0; chain < chainCount; chain++) {
    runs[chain * 2] = vertexOffsets[chain]
    runs[chain * 2 + 1] = vertexOffsets[chain + 1] - 1
  }
  const tree = BoxTree.over(vertexXs, vertexYs, runs, chainCount)
  const isUnchecked = slice<u8>(tree.leafCount)
  for (let leaf = 0; leaf < tree.leafCount; leaf++) {
    let flags: u8 = 0
    for (let vertex = tree.firstPoint(leaf); vertex <= tree.lastPoint(leaf); vertex++) flags |= vertexFlags[vertex]
    isUnchecked[leaf] = flags & UNCHECKED
  }
  const stack = slice<i32>(STACK_SIZE)
  for (let leaf = 0; leaf < tree.leafCount && hasWork(); leaf++) {
    if (isUnchecked[leaf]) checkLeaf(tree, leaf, isUnchecked, stack)
  }
  release(mark)
}

function checkLeaf(tree: BoxTree, leaf: i32, isUnchecked: Slice<u8>, stack: Slice<i32>): void {
  const reach = reachOf(tree.box(leaf))
  stack[0] = tree.root
  for (let size = 1; size > 0 && hasWork(); ) {
    const first = tree.firstChild(stack[--size])
    spendWork(FANOUT)
    for (let node = first; node < first + FANOUT; node++) {
      if (!overlaps(tree.box(node), reach)) continue
      if (node >= tree.leafCount) stack[size++] = node
      else if (node >= leaf || !isUnchecked[node]) checkPairs(tree, leaf, node)
    }
  }
}

function checkPairs(tree: BoxTree, leaf: i32, other: i32): void {
  const x = vertexXs
  const y = vertexYs
  const otherReach = reachOf(tree.box(other))
  const otherLast = tree.lastPoint(other)
  for (let a = tree.firstPoint(leaf), last = tree.lastPoint(leaf); a < last; a++) {
    if (!overlaps(i32x4.min_s(pointBox(x[a], y[a]), pointBox(x[a + 1], y[a + 1])), otherReach)) continue
    spendWork(8)
    for (let b = other === leaf ? a + 2 : tree.firstPoint(other); b < otherLast; b++) {
      if (contact(x[a], y[a], x[a + 1], y[a + 1], x[b], y[b], x[b + 1], y[b + 1]) === Contact.Crossing) consider(a, b)
    }
  }
}

function consider(a: i32, b: i32): void {
  spendWork(32)
  const first = chains[chainOf(a)].flags
  const second = chains[chainOf(b)].flags
  if ((first ^ second) & UNDERLAY) return
  // A route that runs back over itself has no sides to keep apart.
  const least = (first | second) & OPEN ? Contact.Touching : Contact.Crossing
  if (outlinesMeet(vertexStations[a], vertexStations[a + 1], vertexStations[b], vertexStations[b + 1], least))
    inherited++
  else if (uncross(a, b)) mendable++
  else stuck++
}
