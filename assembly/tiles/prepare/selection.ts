// The points that matter to one tile, and to the tiles inside it. Nothing is clipped yet, so every level stays exact.
import { allocate, record, release, Slice, setResult } from '../../memory'
import { ringArea } from '../../spatial/segments'
import { BUFFER, EXTENT, LABEL, LEVELS, LINE, MAX_TURNS, outcodeOf, POINT, POLYGON } from '../grid'
import { Shapes } from './shapes'

const TURN_BITS = 3

/**
 * Rings, one after another. Each is a negative header and then the indices of its points. Shells run clockwise on the
 * map, and holes the other way. A group's markers make one ring, and a label's index is that of its group.
 */
@unmanaged
export class Selection {
  entries: Slice<i32>
  length: i32

  /** It must be the latest thing allocated. */
  @inline
  resize(length: i32): void {
    release(changetype<usize>(this.entries))
    allocate((<usize>length) << 2)
  }
}

/** @inline */
export function groupOf(header: i32): i32 {
  return ~header >> TURN_BITS
}

/**
 * How many worlds east the ring is drawn, plus MAX_TURNS.
 * @inline
 */
export function turnsOf(header: i32): i32 {
  return ~header & ((1 << TURN_BITS) - 1)
}

function emptySelection(): Selection {
  const selection = record<Selection>()
  selection.entries = changetype<Slice<i32>>(allocate(0))
  return selection
}

/** Each ring, once for every copy of the world on which it may show. */
export function selectAll(shapes: Shapes, westmost: i32, eastmost: i32): Selection {
  const selection = emptySelection()
  for (let group = 0; group < shapes.groupCount; group++) {
    for (let turns = westmost; turns <= eastmost; turns++) {
      const start = selection.length
      addGroup(shapes, group, ~((group << TURN_BITS) | (turns + MAX_TURNS)), selection)
      selection.length = cull(shapes, selection.entries, start, selection.length, selection.entries, start, 0, 0, 0)
    }
  }
  selection.resize(selection.length)
  return selection
}

function addGroup(shapes: Shapes, index: i32, header: i32, selection: Selection): void {
  const source = shapes.source
  const group = shapes.groups[index]
  const entries = selection.entries
  const firstRing = shapes.partOffsets[group.firstPart]
  const endRing = shapes.partOffsets[group.endPart]
  let length = selection.length
  selection.resize(length + 2 + endRing - firstRing + source.ringOffsets[endRing] - source.ringOffsets[firstRing])
  if (group.kind === POINT || group.kind === LABEL) entries[length++] = header
  if (group.kind === LABEL) entries[length++] = index
  for (let part = group.firstPart; part < group.endPart; part++) {
    if (<i32>shapes.partKinds[part] !== group.kind) continue
    for (let ring = shapes.partOffsets[part]; ring < shapes.partOffsets[part + 1]; ring++) {
      const first = source.ringOffsets[ring]
      const last = source.ringOffsets[ring + 1] - 1
      const isShell = ring === shapes.partOffsets[part]
      const isReversed = group.kind === POLYGON && ringArea(source.xs, source.ys, first, last) < 0 === isShell
      if (group.kind !== POINT) entries[length++] = header
      for (let point = first; point <= last; point++) entries[length++] = isReversed ? first + last - point : point
    }
  }
  selection.length = length
}

/** What of `parent` matters to a tile. `counts` gets its points at each level, and result 0 those inside. */
export function select(shapes: Shapes, parent: Selection, z: i32, x: i32, y: i32, counts: Slice<i32>): Selection {
  const selection = emptySelection()
  const entries = selection.entries
  selection.resize(parent.length)
  selection.length = cull(shapes, parent.entries, 0, parent.length, entries, 0, z, x, y)
  selection.resize(selection.length)
  memory.fill(changetype<usize>(counts), 0, LEVELS * 4)
  for (let at = 0, isLabel = false; at < selection.length; at++) {
    if (entries[at] < 0) isLabel = shapes.groups[groupOf(entries[at])].kind === LABEL
    else counts[isLabel ? 0 : <i32>shapes.levels[entries[at]]] += 1
  }
  return selection
}

/**
 * Copies rings to `out` from `length` on, and gives its new length. Of a run of points beyond one side of the tile,
 * it keeps only each level's first and last: the way between those is the same to anything inside.
 */
function cull(
  shapes: Shapes,
  entries: Slice<i32>,
  at: i32,
  end: i32,
  out: Slice<i32>,
  length: i32,
  z: i32,
  x: i32,
  y: i32,
): i32 {
  const plane = shapes.source.plane
  const levels = shapes.levels
  const side = shapes.world / <f64>(1 << z)
  // A unit more than the buffer, as a point on its edge counts.
  const margin = (side * (BUFFER + 1)) / EXTENT + 1
  const north = <i32>(y * side - margin - plane.south)
  const south = <i32>((y + 1) * side + margin - plane.south)
  let inside = 0
  while (at < end) {
    const header = entries[at++]
    const kind = shapes.groups[groupOf(header)].kind
    const xs = kind === LABEL ? shapes.labelXs : shapes.source.xs
    const ys = kind === LABEL ? shapes.labelYs : shapes.source.ys
    const origin = plane.west + shapes.world * (turnsOf(header) - MAX_TURNS)
    const west = <i32>(x * side - margin - origin)
    const east = <i32>((x + 1) * side + margin - origin)
    const isPath = kind === LINE || kind === POLYGON
    const start = length
    out[length++] = header
    let beyondAll = 15
    for (let beyondRun = 0, coarsest = 0, settled = 0; at < end && entries[at] >= 0; at++) {
      const point = entries[at]
      const beyond = outcodeOf(xs[point], ys[point], west, north, east, south)
      beyondAll &= beyond
      if (beyond === 0) {
        beyondRun = 0
        inside++
        out[length++] = point
      } else if (isPath) {
        const level = <i32>levels[point]
        const isSameRun = (beyondRun & beyond) !== 0
        while (isSameRun && length > settled && <i32>levels[out[length - 1]] >= level) length--
        out[length++] = point
        beyondRun = isSameRun ? beyondRun & beyond : beyond
        if (isSameRun && level >= coarsest) continue
        coarsest = level
        settled = length
      }
    }
    if (beyondAll !== 0 || length === start + 1) length = start
  }
  setResult(0, inside)
  return length
}
