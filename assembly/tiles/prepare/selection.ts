// The points that matter to one tile, and to the tiles inside it. Nothing is clipped yet, so every level stays exact.
import { allocate, record, release, Slice, setResult, slice } from '../../memory'
import { isScatteredAlone } from '../../simplify/levels/roles'
import { ringArea } from '../../spatial/segments'
import { LABEL, LEVELS, POINT, POLYGON } from '../grid'
import { asScattered, cull, groupOf, headerOf, isScattered } from './cull'
import { Shapes } from './shapes'

/** What a scattered ring counts for at every level. */
const SCATTERED_POINTS = 2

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
      addGroup(shapes, group, headerOf(group, turns), selection)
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
      const isAlone = group.kind === POLYGON && isScatteredAlone(shapes.roles[ring])
      if (group.kind !== POINT) entries[length++] = isAlone ? asScattered(header) : header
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
    const entry = entries[at]
    if (entry >= 0) {
      counts[isLabel ? 0 : <i32>shapes.levels[entry]] += 1
      continue
    }
    isLabel = shapes.groups[groupOf(entry)].kind === LABEL
    if (isScattered(entry)) counts[0] += SCATTERED_POINTS
  }
  return selection
}

/** The key of each group but the labels. Result 0 is their count, 1 that of their rings, and 2 that of the labels. */
export function keysIn(shapes: Shapes, selection: Selection): Slice<i32> {
  const keys = slice<i32>(min(selection.length, shapes.groupCount))
  let count = 0
  let rings = 0
  let labels = 0
  for (let at = 0, latest = -1; at < selection.length; at++) {
    if (selection.entries[at] >= 0) continue
    const group = groupOf(selection.entries[at])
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
