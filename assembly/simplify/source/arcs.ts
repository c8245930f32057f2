// Cuts rings into arcs at the nodes where neighbours meet or part, so that a shared border exists once.
// Arc a has the ends 2a and 2a + 1. A ring refers to an arc by the end that it enters at.
import { arenaTop, filledSlice, release, Slice } from '../../memory'
import { lengthOf } from '../../spatial/segments'
import { Source } from './source'

const REVISITED: u8 = 1
export const NODE: u8 = 2
/** A sparse table is quicker, while it is small enough not to matter for memory. */
const SPARSE_ENTRIES = 100000
/** Keeps a run of colliding hashes from taking quadratic time. */
const MAX_PROBES = 64

/**
 * A node is a ring's start, or a point whose neighbours differ between two visits. Fills `marks`, which must be zeroed,
 * and gives the number of times that rings pass through nodes. `dimensions` is 2 for each ring of a polygon.
 * If there are `firsts`, each point of a polygon gets there the first point that is in the same place.
 */
export function markNodes(source: Source, dimensions: Slice<u8>, marks: Slice<u8>, firsts: Slice<i32> | null): i32 {
  const mark = arenaTop()
  const offsets = source.ringOffsets
  let points = 0
  for (let ring = 0; ring < source.ringCount; ring++) {
    if (dimensions[ring] === 2) points += offsets[ring + 1] - offsets[ring]
  }
  const size = tableSize(points)
  const table = filledSlice<i32>(size, 255)
  let visits = 0
  for (let pass = 0; pass < 2; pass++) {
    for (let ring = 0; ring < source.ringCount; ring++) {
      const start = offsets[ring]
      const last = dimensions[ring] === 2 ? offsets[ring + 1] - 1 : start
      for (let point = start; pass === 0 && point < last; point++) {
        const first = firstVisit(source, point, table, size)
        if (firsts) firsts[point] = first
        if (first === point && point > start) continue
        if (first !== point) marks[point] = REVISITED
        if (point === start || (!(marks[first] & NODE) && !hasSameNeighbours(source, first, point))) marks[first] = NODE
      }
      for (let point = start + 1; pass === 1 && point < last; point++) {
        if (marks[point] === 0) continue
        marks[point] = marks[firstVisit(source, point, table, size)]
        visits += i32(marks[point] === NODE)
      }
    }
  }
  release(mark)
  return visits
}

/** @inline */
function firstVisit(source: Source, point: i32, table: Slice<i32>, size: i32): i32 {
  let slot = <i32>((<u64>hashOf(source, point) * size) >> 31)
  for (let probes = 0; table[slot] >= 0; slot = slot + 1 < size ? slot + 1 : 0) {
    if (source.isSamePlace(table[slot], point)) return table[slot]
    if (++probes === MAX_PROBES) return point
  }
  table[slot] = point
  return point
}

function hasSameNeighbours(source: Source, a: i32, b: i32): bool {
  return (
    (source.isSamePlace(a - 1, b + 1) && source.isSamePlace(a + 1, b - 1)) ||
    (source.isSamePlace(a - 1, b - 1) && source.isSamePlace(a + 1, b + 1))
  )
}

/**
 * Gives the number of arcs. For each arc end, `points` gets its source point, and `nodes` the first end at that place.
 * Ring r gets `refs` from `refOffsets[r]`. Without `marks`, each ring is one arc of its own.
 */
export function cutArcs(
  source: Source,
  dimensions: Slice<u8>,
  marks: Slice<u8> | null,
  capacity: i32,
  points: Slice<i32>,
  nodes: Slice<i32>,
  refs: Slice<i32>,
  refOffsets: Slice<i32>,
): i32 {
  const mark = arenaTop()
  const mask = (1 << (32 - clz(tableSize(marks ? capacity * 2 : 0)))) - 1
  const byPlace = filledSlice<i32>(mask + 1, 255)
  const byEdge = filledSlice<i32>(mask + 1, 255)
  let endCount = 0
  refOffsets[0] = 0
  for (let ring = 0, refCount = 0; ring < source.ringCount; ring++) {
    const isClosed = dimensions[ring] === 2
    const last = source.ringOffsets[ring + 1] - 1
    for (let from = source.ringOffsets[ring], to = 0; from < last; from = to) {
      to = marks ? from + 1 : last
      while (to < last && changetype<Slice<u8>>(marks)[to] !== NODE) to++
      const isShared = isClosed && marks !== null
      const known = isShared ? byEdge[findEnd(source, points, from, from + 1, byEdge, mask)] : -1
      const isKnown = known >= 0 && leaves(source, points, known, from, from + 1)
      refs[refCount++] = isKnown && abs(points[known ^ 1] - points[known]) === to - from ? known : endCount
      if (refs[refCount - 1] !== endCount) continue
      points[endCount] = from
      points[endCount + 1] = to
      nodes[endCount] = endCount
      nodes[endCount + 1] = endCount + i32(!isClosed || isShared)
      for (let end = endCount + 1; isShared && end >= endCount; end--) {
        const slot = findEnd(source, points, points[end], -1, byPlace, mask)
        if (byPlace[slot] >= 0 && leaves(source, points, byPlace[slot], points[end], -1)) nodes[end] = byPlace[slot]
        else byPlace[slot] = end
        byEdge[findEnd(source, points, points[end], nextPoint(points, end), byEdge, mask)] = end
      }
      endCount += 2
    }
    refOffsets[ring + 1] = refCount
  }
  release(mark)
  return endCount >> 1
}

/** The slot of the arc end at `point` that leads to `next` (anywhere, if that is -1), or a slot to put it in. */
function findEnd(source: Source, points: Slice<i32>, point: i32, next: i32, table: Slice<i32>, mask: i32): i32 {
  let slot = (hashOf(source, point) + (next < 0 ? 0 : hashOf(source, next) * 31)) & mask
  for (let probes = 0; probes < MAX_PROBES && table[slot] >= 0; probes++) {
    if (leaves(source, points, table[slot], point, next)) break
    slot = (slot + 1) & mask
  }
  return slot
}

function leaves(source: Source, points: Slice<i32>, end: i32, point: i32, next: i32): bool {
  return source.isSamePlace(points[end], point) && (next < 0 || source.isSamePlace(nextPoint(points, end), next))
}

/** @inline */
function nextPoint(points: Slice<i32>, end: i32): i32 {
  return points[end] + 1 - (end & 1) * 2
}

/** Each arc's length, and the signed area that it sweeps about the origin. */
export function measureArcs(
  source: Source,
  points: Slice<i32>,
  count: i32,
  lengths: Slice<f64>,
  sweeps: Slice<f64>,
): void {
  const unit = source.plane.unit
  for (let arc = 0; arc < count; arc++) {
    let length: f64 = 0
    let sweep: i64 = 0
    for (let point = points[arc * 2], last = points[arc * 2 + 1]; point < last; point++) {
      const dx = source.xs[point + 1] - source.xs[point]
      const dy = source.ys[point + 1] - source.ys[point]
      length += lengthOf(dx, dy)
      sweep += <i64>source.xs[point] * dy - <i64>source.ys[point] * dx
    }
    lengths[arc] = length * unit
    sweeps[arc] = (<f64>sweep * unit * unit) / 2
  }
}

/** @inline */
function hashOf(source: Source, point: i32): i32 {
  return <i32>((<u64>source.xs[point] * 0x9e3779b97f4a7c15 + <u64>source.lats[point] * 0xc2b2ae3d27d4eb4f) >> 33)
}

function tableSize(entries: i32): i32 {
  return (entries < SPARSE_ENTRIES ? entries * 4 : entries + (entries >> 1)) + 4
}
