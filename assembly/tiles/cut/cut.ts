// Cuts one tile's geometry out of a cell: clip, snap, and put the polygons together again.
import { arenaTop, filledSlice, Records, release, setResult, slice } from '../../memory'
import { POLYGON } from '../grid'
import { clipCell } from './clip'
import { Clipped, Feature } from './clipped'
import { Commands, POINT_BYTES } from './commands'
import { Detail } from './detail'
import { Graph } from './graph'
import { CellReader } from './reader'
import { writePolygons, writeSimpleRing } from './rings'
import { snap } from './snap'
import { View } from './view'

/** About what a polygon's segment comes to. */
const SEGMENT_BYTES = 3
const NO_ROOM = -1
const TANGLED = -2

/**
 * Gives the features, some of which may have no bytes. Result 0 is their count, 1 the address of the commands, 2 the
 * markers and segments that reached the tile, 3 the commands' length or why there are none, and 4 the features that
 * reached it. A trial only clips, and guesses the length.
 */
export function cutTile(
  cell: usize,
  length: i32,
  view: View,
  detail: Detail,
  maxBytes: i32,
  maxSegments: i32,
  isTrial: bool,
): Records<Feature> {
  const commands = Commands.withRoom(maxBytes, maxBytes / POINT_BYTES)
  const clipped = clipCell(CellReader.of(cell, length, view, detail), maxSegments, commands)
  const isTangled = !commands.isFull && !isTrial && !cutPolygons(clipped)
  const bytes = commands.length + (isTrial ? clipped.segmentCount * SEGMENT_BYTES : 0)
  setResult(0, clipped.featureCount)
  setResult(1, <i32>commands.start)
  setResult(2, clipped.pieces)
  setResult(3, isTangled ? TANGLED : commands.isFull ? NO_ROOM : bytes)
  setResult(4, clipped.reached)
  return clipped.features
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
    const isSimple = graph.follow(feature.firstSegment, feature.endSegment) && feature.passes === 0
    if (!isSimple) graph.build(feature.passes)
    if (snapped.isFull) break
    feature.start = commands.length
    commands.startFeature()
    commands.path = slice<i32>(graph.pixelCount + 4)
    if (isSimple) writeSimpleRing(graph, commands)
    else writePolygons(graph, depths, commands)
    if (commands.length === feature.start && feature.anchor >= 0) commands.addSpeck(POLYGON, feature.anchor)
    feature.end = commands.length
    release(mark)
  }
  return !snapped.isFull
}
