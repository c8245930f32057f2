// Reads a cell, and clips it to the tile. Markers and lines are then done. Polygons go on as loose segments.
import { record, records } from '../../memory'
import { AS_READ, Crowd, NO_RING } from '../crowd/crowd'
import { BUFFER, EXTENT, LINE, POINT, POLYGON } from '../grid'
import { Clipped, Feature } from './clipped'
import { Commands } from './commands'
import { addPiece, clipPath } from './paths'
import { CellReader } from './reader'
import { Segment } from './segment'
import { beyond, FINE, isInTile, isMarker, LOW, pixelAt } from './view'

/** Stops, with `commands.isFull`, if it runs out of room. */
export function clipCell(reader: CellReader, capacity: i32, commands: Commands): Clipped {
  const clipped = record<Clipped>()
  clipped.commands = commands
  clipped.features = records<Feature>(reader.start.groups + 1)
  clipped.segments = records<Segment>(reader.start.hasPolygons ? capacity + 1 : 0)
  clipped.capacity = capacity
  const crowd: Crowd | null = reader.detail.grain > 0 || reader.hasHidden ? Crowd.of(reader) : null
  if (crowd) {
    learn(clipped, reader, crowd)
    crowd.startDrawing()
  }
  for (let isMore = reader.firstRing(); isMore && !commands.isFull; ) {
    const group = reader.group
    const feature = startFeature(clipped, reader, crowd)
    const pieces = clipped.pieces
    for (; isMore && reader.group === group && !commands.isFull; isMore = reader.nextRing()) {
      clipRing(clipped, feature, reader, crowd)
    }
    if (crowd && feature.kind === POLYGON) endCrowded(clipped, feature, crowd, group)
    if (crowd) commands.isFull = commands.isFull || crowd.isFull
    clipped.reached += i32(clipped.pieces > pieces || feature.passes !== 0)
    endFeature(clipped, feature)
  }
  return clipped
}

/** Shows the crowd everything, and draws nothing. */
function learn(clipped: Clipped, reader: CellReader, crowd: Crowd): void {
  for (let isMore = reader.firstRing(); isMore && !crowd.isFull; ) {
    const group = reader.group
    const feature = startFeature(clipped, reader, crowd)
    for (; isMore && reader.group === group; isMore = reader.nextRing()) {
      if (clipped.merger || feature.kind === POLYGON) clipRing(clipped, feature, reader, crowd)
    }
  }
  clipped.commands.isFull = crowd.isFull
  clipped.pieces = 0
}

/** @inline */
function clipRing(clipped: Clipped, feature: Feature, reader: CellReader, crowd: Crowd | null): void {
  if (isMarker(feature.kind)) clipMarkers(clipped, feature, reader)
  else if (crowd && feature.kind === POLYGON) clipCrowded(clipped, feature, reader, crowd)
  else clipPath(clipped, feature, reader, reader.xs, reader.ys, reader.count)
}

function clipCrowded(clipped: Clipped, feature: Feature, reader: CellReader, crowd: Crowd): void {
  const drawn = crowd.takeRing(reader)
  if (drawn === NO_RING) {
    clipped.pieces++
    return
  }
  const first = clipped.segmentCount
  if (drawn === AS_READ) clipPath(clipped, feature, reader, reader.xs, reader.ys, reader.count)
  else clipPath(clipped, feature, reader, crowd.rounding.xs, crowd.rounding.ys, crowd.rounding.count)
  if (!clipped.merger || crowd.signByBox(reader)) return
  for (let at = first; at < clipped.segmentCount; at++) {
    crowd.sign(pixelAt(clipped.segments[at].ax, clipped.segments[at].ay))
    crowd.sign(pixelAt(clipped.segments[at].bx, clipped.segments[at].by))
  }
}

/** Takes back a polygon that adds nothing to the picture, and adds its clumps. */
function endCrowded(clipped: Clipped, feature: Feature, crowd: Crowd, group: usize): void {
  if (clipped.merger) {
    feature.anchor = crowd.bareSpot
    const isDrawn = clipped.segmentCount > feature.firstSegment || feature.passes !== 0
    if (isDrawn && !crowd.isNewOutline(feature.passes)) {
      clipped.segmentCount = feature.firstSegment
      feature.passes = 0
      clipped.pieces++
    }
  }
  for (let clump = crowd.clumps.take(group); clump; clump = crowd.clumps.take(group)) {
    const west = LOW + <f64>clump.west * FINE
    const north = LOW + <f64>clump.north * FINE
    const east = LOW + <f64>clump.east * FINE
    const south = LOW + <f64>clump.south * FINE
    addPiece(clipped, feature, west, north, east, north)
    addPiece(clipped, feature, east, north, east, south)
    addPiece(clipped, feature, east, south, west, south)
    addPiece(clipped, feature, west, south, west, north)
  }
}

function clipMarkers(clipped: Clipped, feature: Feature, reader: CellReader): void {
  const view = reader.view
  const merger = clipped.merger
  const origin = view.originOf(reader.turns)
  for (let point = 0; point < reader.count; point++) {
    const x = view.fine(reader.xs[point], origin)
    const y = view.fine(reader.ys[point], view.originY)
    if (beyond(x, y) !== 0) continue
    clipped.pieces++
    const marker = pixelAt(onItsSide(<i32>x), onItsSide(<i32>y))
    // A label has no copy in the next tile's buffer.
    if (feature.kind !== POINT && !isInTile(marker, 0)) continue
    if (!merger || merger.keepsMarker(feature.kind, marker)) clipped.commands.addIfRoom(marker)
  }
}

/** Keeps a marker from being rounded into the next tile, which may be outside the bounds and never asked for. */
function onItsSide(value: i32): i32 {
  const pastBorder = (value - BUFFER * FINE) & (EXTENT * FINE - 1)
  return pastBorder < FINE / 2 ? value - FINE : value
}

function startFeature(clipped: Clipped, reader: CellReader, crowd: Crowd | null): Feature {
  const feature = clipped.features[clipped.featureCount]
  feature.key = reader.key
  feature.kind = reader.kind
  feature.start = clipped.commands.length
  feature.firstSegment = clipped.segmentCount
  feature.passes = 0
  feature.anchor = -1
  clipped.commands.startFeature()
  clipped.merger = reader.detail.merges(feature.kind) ? crowd : null
  if (crowd) crowd.startFeature()
  return feature
}

/** Keeps it only if it shows. */
function endFeature(clipped: Clipped, feature: Feature): void {
  const commands = clipped.commands
  commands.endPath(feature.kind)
  if (feature.kind === LINE && commands.length === feature.start && feature.anchor >= 0 && !clipped.merger) {
    commands.addSpeck(LINE, feature.anchor)
  }
  feature.end = commands.length
  feature.endSegment = clipped.segmentCount
  const isFilled = feature.endSegment > feature.firstSegment || feature.passes !== 0 || feature.anchor >= 0
  if (feature.kind === POLYGON ? isFilled : feature.end > feature.start) clipped.featureCount++
}
