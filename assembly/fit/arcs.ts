// Cuts rings into arcs at the points where neighbours meet or part, so that a shared border exists once.
import { arenaTop, filledSlice, Records, records, release, Slice, setResult, slice } from '../memory'
import { isSamePlace, lats, pointCount, unit, xs, ys } from './plane'
import { lengthOf } from './segments'

const LINE: u8 = 1
const POLYGON: u8 = 2
const SHARED: u8 = 1
const NODE: u8 = 2
/** A sparse table is quicker, while it is small enough not to matter for memory. */
const SPARSE_ENTRIES = 100000
/** Keeps a run of colliding hashes from taking quadratic time. */
const MAX_PROBES = 64

/** Mirrored by Arcs in src/kernel/arcs.ts. */
@unmanaged
export class Arc {
  /** Twice the signed area that it sweeps about the origin. */
  sweep: f64
  from: i32
  to: i32
  startNode: i32
  endNode: i32
  length: f32
  x: f32
  y: f32
  padding: f32
}

export let arcs = changetype<Records<Arc>>(0)

let marks = changetype<Slice<u8>>(0)
let arcCount = 0
let nodeCount = 0

/**
 * A reference to an arc is its index, or the complement of that if the ring runs along it backwards.
 * Results: 0 the arcs, 1 their count, 2 all rings' references, 3 each ring's offset into those, 4 the node count,
 * 5 whether arcs are shared. If rings pass through nodes more than `maxVisits` times, each stays one arc of its own.
 */
export function findArcs(ringOffsets: Slice<i32>, ringKinds: Slice<u8>, ringCount: i32, maxVisits: i32): void {
  marks = filledSlice<u8>(pointCount, 0)
  const start = arenaTop()
  let capacity = markNodes(ringOffsets, ringKinds, ringCount)
  release(start)
  const isShared = capacity <= maxVisits
  if (!isShared) {
    memory.fill(changetype<usize>(marks), 0, pointCount)
    capacity = 0
  }
  for (let ring = 0; ring < ringCount; ring++) capacity += i32(ringKinds[ring] >= LINE)

  arcs = records<Arc>(capacity)
  const refs = slice<i32>(capacity)
  const refOffsets = slice<i32>(ringCount + 1)
  const scratch = arenaTop()
  const mask = tableMask(isShared ? (capacity < SPARSE_ENTRIES ? capacity * 2 : capacity) : 0)
  const nodeTable = filledSlice<i32>(mask + 1, 255)
  const edgeTable = filledSlice<i32>(mask + 1, 255)
  arcCount = 0
  nodeCount = 0
  let refCount = 0
  for (let ring = 0; ring < ringCount; ring++) {
    refOffsets[ring] = refCount
    const last = ringOffsets[ring + 1] - 1
    for (let from = ringOffsets[ring]; from < last; ) {
      let to = from + 1
      while (to < last && !(marks[to] & NODE)) to++
      const isPolygon = ringKinds[ring] === POLYGON
      refs[refCount++] =
        isPolygon && isShared ? sharedArc(from, to, nodeTable, edgeTable, mask) : ownArc(from, to, isPolygon)
      from = to
    }
  }
  refOffsets[ringCount] = refCount
  release(scratch)
  setResult(0, changetype<i32>(arcs))
  setResult(1, arcCount)
  setResult(2, changetype<i32>(refs))
  setResult(3, changetype<i32>(refOffsets))
  setResult(4, nodeCount)
  setResult(5, i32(isShared))
}

/** A node is a ring's start, or a point whose neighbours differ between two visits. Gives the number of visits. */
function markNodes(ringOffsets: Slice<i32>, ringKinds: Slice<u8>, ringCount: i32): i32 {
  let candidates = 0
  for (let ring = 0; ring < ringCount; ring++) {
    if (ringKinds[ring] === POLYGON) candidates += ringOffsets[ring + 1] - ringOffsets[ring]
  }
  const mask = tableMask(candidates < SPARSE_ENTRIES ? candidates * 3 : candidates)
  const table = filledSlice<i32>(mask + 1, 255)
  let visits = 0
  for (let pass = 0; pass < 2; pass++) {
    for (let ring = 0; ring < ringCount; ring++) {
      const start = ringOffsets[ring]
      const last = ringKinds[ring] === POLYGON ? ringOffsets[ring + 1] - 1 : start
      for (let point = start; point < last; point++) {
        if (pass === 0) {
          const first = firstVisit(point, table, mask)
          if (first !== point) marks[point] = SHARED
          if (point === start || (first !== point && !(marks[first] & NODE) && !hasSameNeighbours(first, point))) {
            marks[first] = marks[first] | NODE
          }
        } else {
          if (marks[point] & SHARED) marks[point] = marks[firstVisit(point, table, mask)] & NODE
          visits += i32(point > start && marks[point] === NODE)
        }
      }
    }
  }
  return visits
}

/** @inline */
function firstVisit(point: i32, table: Slice<i32>, mask: i32): i32 {
  let slot = hashOf(point) & mask
  for (let probes = 0; table[slot] >= 0; slot = (slot + 1) & mask) {
    if (isSamePlace(table[slot], point)) return table[slot]
    if (++probes === MAX_PROBES) return point
  }
  table[slot] = point
  return point
}

function hasSameNeighbours(a: i32, b: i32): bool {
  return (
    (isSamePlace(a - 1, b + 1) && isSamePlace(a + 1, b - 1)) || (isSamePlace(a - 1, b - 1) && isSamePlace(a + 1, b + 1))
  )
}

/** Both tables hold arc ends: twice an arc's index, plus one for its far end. An arc is known by its first edge. */
function sharedArc(from: i32, to: i32, nodeTable: Slice<i32>, edgeTable: Slice<i32>, mask: i32): i32 {
  const known = edgeTable[findEnd(from, from + 1, edgeTable, mask)]
  if (known >= 0 && leavesBy(known, from, from + 1) && arcs[known >> 1].to - arcs[known >> 1].from === to - from) {
    return known & 1 ? ~(known >> 1) : known >> 1
  }
  const index = addArc(from, to)
  arcs[index].startNode = nodeAt(from, index * 2, nodeTable, mask)
  arcs[index].endNode = nodeAt(to, index * 2 + 1, nodeTable, mask)
  edgeTable[findEnd(to, to - 1, edgeTable, mask)] = index * 2 + 1
  edgeTable[findEnd(from, from + 1, edgeTable, mask)] = index * 2
  return index
}

function nodeAt(point: i32, end: i32, table: Slice<i32>, mask: i32): i32 {
  const slot = findEnd(point, -1, table, mask)
  const known = table[slot]
  if (known >= 0 && leavesBy(known, point, -1)) return known & 1 ? arcs[known >> 1].endNode : arcs[known >> 1].startNode
  table[slot] = end
  return nodeCount++
}

/** The slot of the arc end at `point` that leads to `next` (anywhere, if that is -1), or a slot to put it in. */
function findEnd(point: i32, next: i32, table: Slice<i32>, mask: i32): i32 {
  let slot = (hashOf(point) + (next < 0 ? 0 : hashOf(next) * 31)) & mask
  for (let probes = 0; probes < MAX_PROBES && table[slot] >= 0 && !leavesBy(table[slot], point, next); probes++) {
    slot = (slot + 1) & mask
  }
  return slot
}

function leavesBy(end: i32, point: i32, next: i32): bool {
  const at = end & 1 ? arcs[end >> 1].to : arcs[end >> 1].from
  return isSamePlace(at, point) && (next < 0 || isSamePlace(end & 1 ? at - 1 : at + 1, next))
}

function ownArc(from: i32, to: i32, isClosed: bool): i32 {
  const index = addArc(from, to)
  arcs[index].startNode = nodeCount
  nodeCount += i32(!isClosed)
  arcs[index].endNode = nodeCount++
  return index
}

function addArc(from: i32, to: i32): i32 {
  let length: f64 = 0
  let sweep: f64 = 0
  for (let point = from; point < to; point++) {
    const dx = <f64>(xs[point + 1] - xs[point])
    const dy = <f64>(ys[point + 1] - ys[point])
    length += lengthOf(dx, dy)
    sweep += <f64>xs[point] * dy - <f64>ys[point] * dx
  }
  const arc = arcs[arcCount]
  arc.from = from
  arc.to = to
  arc.length = <f32>(length * unit)
  arc.sweep = sweep * unit * unit
  arc.x = <f32>(xs[from] * unit)
  arc.y = <f32>(ys[from] * unit)
  return arcCount++
}

/** @inline */
function hashOf(point: i32): i32 {
  return <i32>((<u64>xs[point] * 0x9e3779b97f4a7c15 + <u64>lats[point] * 0xc2b2ae3d27d4eb4f) >> 33)
}

function tableMask(entries: i32): i32 {
  return (1 << (32 - clz(entries + (entries >> 1) + 4))) - 1
}
