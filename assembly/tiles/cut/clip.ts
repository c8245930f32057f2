// Reads a cell, and clips it to the tile. Markers and lines are then done. Polygons go on as loose segments.
import { Records, record, records, Slice } from '../../memory'
import { GROUP_BYTES, RING_BYTES } from '../cell'
import { BUFFER, EXTENT, LABEL, LINE, POINT, POLYGON } from '../grid'
import { Commands } from './commands'
import { CellReader } from './reader'
import { Segment } from './squares'
import { beyond, FINE, HIGH, isInTile, isMarker, LOW, pixelAt } from './view'

/** The host reads the first four fields. */
@unmanaged
export class Feature {
  key: i32
  kind: i32
  /** Its bytes among the commands. */
  start: i32
  end: i32
  firstSegment: i32
  endSegment: i32
  /** The sum of `passesOf` its outline outside the tile: its winding number there. */
  passes: i32
  /** One of its pixels in the tile itself, or -1. */
  anchor: i32
}

@unmanaged
export class Clipped {
  commands: Commands
  features: Records<Feature>
  featureCount: i32
  segments: Records<Segment>
  segmentCount: i32
  /** Markers and segments that reach the tile or its buffer. */
  pieces: i32
  capacity: i32
}

/** Stops, with `commands.isFull`, at more than `capacity` pieces or features. `isKept` goes by priority. */
export function clipCell(
  reader: CellReader,
  isKept: Slice<u8> | null,
  hasLabels: bool,
  capacity: i32,
  commands: Commands,
): Clipped {
  const clipped = record<Clipped>()
  clipped.commands = commands
  clipped.features = records<Feature>(min(capacity, <i32>(reader.end - reader.at) / (GROUP_BYTES + RING_BYTES)) + 1)
  clipped.segments = records<Segment>(capacity + 1)
  clipped.capacity = capacity
  for (let count = reader.nextRing(); count > 0 && !commands.isFull; ) {
    const group = reader.group
    const isThinned = isKept !== null && reader.kind !== POINT && !isKept[reader.priorityOf(0)]
    const feature: Feature | null =
      isThinned || (reader.kind === LABEL && !hasLabels) ? null : startFeature(clipped, reader)
    for (; count > 0 && reader.group === group && !commands.isFull; count = reader.nextRing()) {
      if (!feature) continue
      if (isMarker(feature.kind)) clipMarkers(clipped, feature, reader, count, isKept)
      else clipPath(clipped, feature, reader, count)
      if (clipped.pieces > capacity) commands.isFull = true
    }
    if (feature) endFeature(clipped, feature)
    if (clipped.featureCount > capacity) commands.isFull = true
  }
  return clipped
}

function clipMarkers(
  clipped: Clipped,
  feature: Feature,
  reader: CellReader,
  count: i32,
  isKept: Slice<u8> | null,
): void {
  const view = reader.view
  const origin = view.originOf(reader.turns)
  for (let point = 0; point < count && clipped.pieces <= clipped.capacity; point++) {
    const x = view.fine(reader.xs[point], origin)
    const y = view.fine(reader.ys[point], view.originY)
    if (beyond(x, y) !== 0 || (isKept !== null && !isKept[reader.priorityOf(point)])) continue
    clipped.pieces++
    const marker = pixelAt(onItsSide(<i32>x), onItsSide(<i32>y))
    // A label has no copy in the next tile's buffer.
    if (feature.kind === POINT || isInTile(marker, 0)) clipped.commands.add(marker)
  }
}

function clipPath(clipped: Clipped, feature: Feature, reader: CellReader, count: i32): void {
  const view = reader.view
  const commands = clipped.commands
  const origin = view.originOf(reader.turns)
  let ax: f64 = 0
  let ay: f64 = 0
  for (let point = 0, before = 0; point < count && clipped.pieces <= clipped.capacity; point++) {
    const x = view.fine(reader.xs[point], origin)
    const y = view.fine(reader.ys[point], view.originY)
    const sides = beyond(x, y)
    if (feature.anchor < 0 && sides === 0 && isInTile(pixelAt(<i32>x, <i32>y), 1))
      feature.anchor = pixelAt(<i32>x, <i32>y)
    if (point > 0) {
      if ((before | sides) === 0) addPiece(clipped, feature, ax, ay, x, y)
      else if ((before & sides) === 0) clipSegment(clipped, feature, ax, ay, x, y)
      else feature.passes += passesOf(ax, ay, x, y)
      if (sides !== 0 && commands.pathLength > 0) commands.endPath(LINE)
    }
    ax = x
    ay = y
    before = sides
  }
  if (commands.pathLength > 0) commands.endPath(LINE)
}

/** Keeps a marker from being rounded into the next tile, which may be outside the bounds and never asked for. */
function onItsSide(value: i32): i32 {
  const pastBorder = (value - BUFFER * FINE) & (EXTENT * FINE - 1)
  return pastBorder < FINE / 2 ? value - FINE : value
}

function startFeature(clipped: Clipped, reader: CellReader): Feature {
  const feature = clipped.features[clipped.featureCount]
  feature.key = reader.key
  feature.kind = reader.kind
  feature.start = clipped.commands.length
  feature.firstSegment = clipped.segmentCount
  feature.passes = 0
  feature.anchor = -1
  clipped.commands.startFeature()
  return feature
}

/** Keeps it only if it shows. */
function endFeature(clipped: Clipped, feature: Feature): void {
  const commands = clipped.commands
  commands.endPath(feature.kind)
  if (feature.kind === LINE && commands.length === feature.start && feature.anchor >= 0) {
    commands.addSpeck(LINE, feature.anchor)
  }
  feature.end = commands.length
  feature.endSegment = clipped.segmentCount
  const isFilled = feature.endSegment > feature.firstSegment || feature.passes !== 0 || feature.anchor >= 0
  if (feature.kind === POLYGON ? isFilled : feature.end > feature.start) clipped.featureCount++
}

/** @inline */
function addPiece(clipped: Clipped, feature: Feature, ax: f64, ay: f64, bx: f64, by: f64): void {
  clipped.pieces++
  if (feature.kind === POLYGON) {
    const segment = clipped.segments[clipped.segmentCount++]
    segment.ax = <i32>ax
    segment.ay = <i32>ay
    segment.bx = <i32>bx
    segment.by = <i32>by
    segment.firstOfFeature = feature.firstSegment
  } else {
    const commands = clipped.commands
    const to = pixelAt(<i32>bx, <i32>by)
    if (commands.pathLength === 0) commands.add(pixelAt(<i32>ax, <i32>ay))
    if (commands.path[commands.pathLength - 1] !== to) commands.add(to)
  }
}

/** Liang and Barsky's method. */
function clipSegment(clipped: Clipped, feature: Feature, ax: f64, ay: f64, bx: f64, by: f64): void {
  // Neighbours run along their border in opposite directions, and must get the very same points.
  const isReversed = ax > bx || (ax === bx && ay > by)
  const x = isReversed ? bx : ax
  const y = isReversed ? by : ay
  const dx = abs(bx - ax)
  const dy = isReversed ? ay - by : by - ay
  let enter: f64 = dx === 0 ? 0 : max(0, (LOW - x) / dx)
  let leave: f64 = dx === 0 ? 1 : min(1, (HIGH - x) / dx)
  if (dy !== 0) {
    enter = max(enter, ((dy > 0 ? LOW : HIGH) - y) / dy)
    leave = min(leave, ((dy > 0 ? HIGH : LOW) - y) / dy)
  }
  if (enter > leave) {
    feature.passes += passesOf(ax, ay, bx, by)
    return
  }
  const fromX = within(x + dx * (isReversed ? leave : enter))
  const fromY = within(y + dy * (isReversed ? leave : enter))
  const toX = within(x + dx * (isReversed ? enter : leave))
  const toY = within(y + dy * (isReversed ? enter : leave))
  feature.passes += passesOf(ax, ay, fromX, fromY) + passesOf(toX, toY, bx, by)
  addPiece(clipped, feature, fromX, fromY, toX, toY)
}

/** @inline */
function within(value: f64): f64 {
  return max(LOW, min(HIGH, nearest(value)))
}

/**
 * For a segment outside the tile: 1 if it goes north past the west side, between the first two rows, and -1 if south.
 * @inline
 */
function passesOf(ax: f64, ay: f64, bx: f64, by: f64): i32 {
  const northward = i32(by < FINE) - i32(ay < FINE)
  return northward !== 0 && ax + ((bx - ax) * (FINE - ay)) / (by - ay) < HIGH / 2 ? northward : 0
}
