// What a tile would have to hold, for choosing how to thin it.
import { Slice } from '../../memory'
import { LABEL, POLYGON } from '../grid'
import { CellReader } from './reader'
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
  const reader = CellReader.of(cell, length, view, maxLevel)
  for (let count = reader.nextRing(); count > 0; count = reader.nextRing()) {
    if (reader.kind === LABEL && !hasLabels) continue
    const origin = view.originOf(reader.turns)
    let isReached = false
    for (let point = 0, before = 15; point < count; point++) {
      const sides = beyond(view.fine(reader.xs[point], origin), view.fine(reader.ys[point], view.originY))
      const isNear = (sides & before) === 0
      if (!isMarker(reader.kind)) before = sides
      if (!isNear) continue
      byLevel[reader.levels[point]] += 1
      byPriority[reader.priorityOf(point)] += 1
      isReached = true
    }
    if (isReached || reader.kind !== POLYGON) continue
    // It may go round the tile, and then has its corners.
    byLevel[0] += 4
    byPriority[reader.priorityOf(0)] += 4
  }
}
