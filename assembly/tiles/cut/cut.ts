// Cuts one tile's geometry out of a cell: clip, snap, and put the polygons together again.
import { arenaTop, filledSlice, Records, release, Slice, setResult, slice } from '../../memory'
import { POLYGON } from '../grid'
import { Clipped, clipCell, Feature } from './clip'
import { Commands } from './commands'
import { Graph } from './graph'
import { CellReader } from './reader'
import { writePolygons } from './rings'
import { snap } from './snap'
import { View } from './view'

/** Twice what a tile may hold, so that the host can tell how far over it is. */
const MAX_BYTES = 1 << 20

/**
 * Gives the features, some of which may have no bytes, or null if the tile is too full to cut. Result 0 is their
 * count, 1 the address of the commands, 2 the markers and segments that reached the tile, and 3 the commands' length.
 */
export function cutTile(
  cell: usize,
  length: i32,
  view: View,
  maxLevel: i32,
  isKept: Slice<u8> | null,
  hasLabels: bool,
  capacity: i32,
): Records<Feature> | null {
  const commands = Commands.withRoom(MAX_BYTES, capacity + 4)
  const clipped = clipCell(CellReader.of(cell, length, view, maxLevel), isKept, hasLabels, capacity, commands)
  const isCut = !commands.isFull && cutPolygons(clipped) && !commands.isFull
  setResult(0, clipped.featureCount)
  setResult(1, <i32>commands.start)
  setResult(2, clipped.pieces)
  setResult(3, commands.length)
  return isCut ? clipped.features : null
}

function cutPolygons(clipped: Clipped): bool {
  const commands = clipped.commands
  const snapped = snap(clipped.segments, clipped.segmentCount)
  const graph = Graph.over(snapped, clipped.segmentCount)
  const depths = filledSlice<i32>(snapped.pixels.count + 4, 255)
  const mark = arenaTop()
  for (let index = 0; index < clipped.featureCount && !snapped.isFull; index++) {
    const feature = clipped.features[index]
    if (feature.kind !== POLYGON) continue
    graph.fill(feature.firstSegment, feature.endSegment, feature.passes)
    if (snapped.isFull) break
    feature.start = commands.length
    commands.startFeature()
    commands.path = slice<i32>(graph.pixelCount + 4)
    writePolygons(graph, depths, commands)
    if (commands.length === feature.start && feature.anchor >= 0) commands.addSpeck(POLYGON, feature.anchor)
    feature.end = commands.length
    release(mark)
  }
  return !snapped.isFull
}
