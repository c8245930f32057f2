// The points that matter to one tile, and to the tiles inside it. Nothing is clipped yet, so every level stays exact.
import { allocate, record, release, Slice, setResult, slice } from '../../memory'
import { isScatteredAlone } from '../../simplify/levels/roles'
import { ringArea } from '../../spatial/segments'
import { LABEL, LEVELS, MAX_TURNS, POINT, POLYGON } from '../grid'
import { cull, HEADER_INTS, Header, headerAt } from './cull'
import { Shapes } from './shapes'

/** What a scattered ring counts for at every level. */
const SCATTERED_POINTS = 2

/**
 * Rings, one after another. Each is a header and then the indices of its points. Shells run clockwise on the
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
      addGroup(shapes, group, turns + MAX_TURNS, selection)
      selection.length = cull(shapes, selection.entries, start, selection.length, selection.entries, start, 0, 0, 0)
    }
  }
  selection.resize(selection.length)
  return selection
}

function addGroup(shapes: Shapes, index: i32, turns: i32, selection: Selection): void {
  const source = shapes.source
  const group = shapes.groups[index]
  const entries = selection.entries
  const firstRing = shapes.partOffsets[group.firstPart]
  const endRing = shapes.partOffsets[group.endPart]
  const isPath = group.kind !== POINT && group.kind !== LABEL
  const points = group.kind === LABEL ? 1 : source.ringOffsets[endRing] - source.ringOffsets[firstRing]
  selection.resize(selection.length + HEADER_INTS * (isPath ? endRing - firstRing : 1) + points)
  let header = headerAt(entries, selection.length)
  if (!isPath) addHeader(selection, index, -1, turns)
  if (group.kind === LABEL) {
    entries[selection.length++] = index
    header.count = 1
  }
  for (let part = group.firstPart; part < group.endPart; part++) {
    if (<i32>shapes.partKinds[part] !== group.kind) continue
    for (let ring = shapes.partOffsets[part]; ring < shapes.partOffsets[part + 1]; ring++) {
      const first = source.ringOffsets[ring]
      const last = source.ringOffsets[ring + 1] - 1
      const isShell = ring === shapes.partOffsets[part]
      const isReversed = group.kind === POLYGON && ringArea(source.xs, source.ys, first, last) < 0 === isShell
      if (last < first) continue
      if (isPath) header = addHeader(selection, index, ring, turns)
      let length = selection.length
      for (let point = first; point <= last; point++) entries[length++] = isReversed ? first + last - point : point
      header.count += last - first + 1
      selection.length = length
    }
  }
}

function addHeader(selection: Selection, group: i32, ring: i32, turns: i32): Header {
  const header = headerAt(selection.entries, selection.length)
  header.group = group
  header.ring = ring
  header.turns = turns
  header.count = 0
  selection.length += HEADER_INTS
  return header
}

/**
 * Whether a cell has the ring even if it has none of its points.
 * @inline
 */
export function isScattered(shapes: Shapes, header: Header): bool {
  return shapes.groups[header.group].kind === POLYGON && isScatteredAlone(shapes.roles[header.ring])
}

/** What of `parent` matters to a tile. `counts` gets its points at each level, result 0 those inside, and 1 its rings. */
export function select(shapes: Shapes, parent: Selection, z: i32, x: i32, y: i32, counts: Slice<i32>): Selection {
  const selection = emptySelection()
  const entries = selection.entries
  selection.resize(parent.length)
  selection.length = cull(shapes, parent.entries, 0, parent.length, entries, 0, z, x, y)
  selection.resize(selection.length)
  memory.fill(changetype<usize>(counts), 0, LEVELS * 4)
  const levels = shapes.levels
  let rings = 0
  for (let at = 0; at < selection.length; rings++) {
    const header = headerAt(entries, at)
    const end = at + HEADER_INTS + header.count
    if (isScattered(shapes, header)) counts[0] += SCATTERED_POINTS
    if (shapes.groups[header.group].kind === LABEL) counts[0] += 1
    else for (at += HEADER_INTS; at < end; at++) counts[<i32>levels[entries[at]]] += 1
    at = end
  }
  setResult(1, rings)
  return selection
}

/** The key of each group but the labels. Result 0 is their count, 1 that of their rings, and 2 that of the labels. */
export function keysIn(shapes: Shapes, selection: Selection): Slice<i32> {
  const keys = slice<i32>(min(selection.length, shapes.groupCount))
  let count = 0
  let rings = 0
  let labels = 0
  for (let at = 0, latest = -1; at < selection.length; at += HEADER_INTS + headerAt(selection.entries, at).count) {
    const group = headerAt(selection.entries, at).group
    const isLabel = shapes.groups[group].kind === LABEL
    if (isLabel) labels++
    else rings++
    if (!isLabel && group !== latest) keys[count++] = shapes.groups[group].key
    latest = group
  }
  setResult(0, count)
  setResult(1, rings)
  setResult(2, labels)
  return keys
}
