// What a tile would have to hold, for choosing how to thin it.
import { Slice } from '../../memory'
import { CellReader, END, RING } from '../cell'
import { LABEL } from '../grid'
import { beyond, isMarker, View } from './view'

/** Adds the points up to `maxLevel` that are in or next to the tile to two counts, which must start at zero. */
export function survey(
  cell: usize,
  length: i32,
  view: View,
  maxLevel: i32,
  hasLabels: bool,
  byLevel: Slice<i32>,
  byPriority: Slice<i32>,
): void {
  const reader = CellReader.of(cell, length)
  for (let entry = 0, before = 15; entry !== END; ) {
    entry = reader.next(maxLevel)
    if (entry >= RING) before = 15
    if (entry >= RING || (reader.kind === LABEL && !hasLabels)) continue
    const sides = beyond(view.xOf(reader), view.yOf(reader))
    const isNear = (sides & before) === 0
    if (!isMarker(reader.kind)) before = sides
    if (!isNear) continue
    byLevel[entry] += 1
    byPriority[view.priorityOf(reader)] += 1
  }
}
