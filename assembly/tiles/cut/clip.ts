// Reads a cell, and clips it to the tile. Markers and lines are then done. Polygons go on as loose segments.
import { pinned } from '../../lanes'
import { Records, record, records, Slice } from '../../memory'
import { AS_READ, Crowd, NO_RING } from '../crowd/crowd'
import { BUFFER, EXTENT, LINE, POINT, POLYGON } from '../grid'
import { Commands } from './commands'
import { CellReader } from './reader'
import { Segment } from './segment'
import { beyond, FINE, HIGH, isInTile, isMarker, LOW, pixelAt, View } from './view'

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
  /** The features that do, whether or not they are drawn. */
  reached: i32
  /** The most segments that there is room for. */
  capacity: i32
  /** The crowd, if this feature's kind is merged. */
  merger: Crowd | null
}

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

function clipPath(
  clipped: Clipped,
  feature: Feature,
  reader: CellReader,
  xs: Slice<i32>,
  ys: Slice<i32>,
  count: i32,
): void {
  const view = reader.view
  const commands = clipped.commands
  const origin = view.originOf(reader.turns)
  let ax: f64 = 0
  let ay: f64 = 0
  for (let point = 0, before = 0; point < count; point++) {
    let x = view.fine(xs[point], origin)
    let y = view.fine(ys[point], view.originY)
    const sides = beyond(x, y)
    if (feature.anchor < 0 && sides === 0 && isInTile(pixelAt(<i32>x, <i32>y), 1))
      feature.anchor = pixelAt(<i32>x, <i32>y)
    if (point > 0) {
      if ((before | sides) === 0) addPiece(clipped, feature, ax, ay, x, y)
      else if ((before & sides) === 0) clipSegment(clipped, feature, ax, ay, x, y)
      else feature.passes += passesOf(ax, ay, x, y)
      if (sides !== 0 && commands.pathLength > 0) commands.endPath(LINE)
    }
    // Most of a polygon's points follow one that needed no clipping.
    if (sides === 0 && feature.kind === POLYGON && feature.anchor >= 0) {
      const last = addRun(clipped, feature, view, origin, xs, ys, point, count)
      if (last > point) {
        point = last
        x = clipped.segments[clipped.segmentCount - 1].bx
        y = clipped.segments[clipped.segmentCount - 1].by
      }
    }
    ax = x
    ay = y
    before = sides
  }
  if (commands.pathLength > 0) commands.endPath(LINE)
}

/** Adds segments from a point in the buffer for as long as they stay in it. Gives the point that it came to. */
function addRun(
  clipped: Clipped,
  feature: Feature,
  view: View,
  originX: f64,
  xs: Slice<i32>,
  ys: Slice<i32>,
  first: i32,
  count: i32,
): i32 {
  const scale = f64x2.splat(view.scale)
  const origin = f64x2(originX, view.originY)
  const low = pinned(f64x2.splat(LOW))
  const high = pinned(f64x2.splat(HIGH))
  // Adding this leaves a whole number in a double's lower half.
  const magic = pinned(f64x2.splat(<f64>((<i64>1) << 52)))
  const owner = feature.firstSegment
  const end = min(count, first + 1 + clipped.capacity - clipped.segmentCount)
  let segment = clipped.segments[clipped.segmentCount]
  let before = i32x4.splat(0)
  let point = first
  for (; point < end; point++) {
    const place = f64x2.convert_low_i32x4_s(i32x4.replace_lane(i32x4.splat(xs[point]), 1, ys[point]))
    const fine = f64x2.floor(f64x2.add(f64x2.mul(place, scale), origin))
    if (v128.any_true(v128.or(f64x2.lt(fine, low), f64x2.gt(fine, high)))) break
    const bits = f64x2.add(fine, magic)
    v128.store(changetype<usize>(segment), v128.shuffle<i32>(before, bits, 0, 2, 4, 6))
    segment.firstOfFeature = owner
    if (point > first) segment = changetype<Segment>(changetype<usize>(segment) + offsetof<Segment>())
    before = bits
  }
  clipped.segmentCount += point - first - 1
  clipped.pieces += point - first - 1
  return point - 1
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

/** @inline */
function addPiece(clipped: Clipped, feature: Feature, ax: f64, ay: f64, bx: f64, by: f64): void {
  clipped.pieces++
  const merger = clipped.merger
  if (feature.kind === POLYGON) {
    const segment = clipped.segments[clipped.segmentCount]
    if (clipped.segmentCount < clipped.capacity) clipped.segmentCount++
    else clipped.commands.isFull = true
    segment.ax = <i32>ax
    segment.ay = <i32>ay
    segment.bx = <i32>bx
    segment.by = <i32>by
    segment.firstOfFeature = feature.firstSegment
  } else if (merger) {
    merger.addLine(clipped.commands, pixelAt(<i32>ax, <i32>ay), pixelAt(<i32>bx, <i32>by))
  } else {
    const commands = clipped.commands
    const to = pixelAt(<i32>bx, <i32>by)
    if (commands.pathLength === 0) commands.add(pixelAt(<i32>ax, <i32>ay))
    if (commands.path[commands.pathLength - 1] !== to) commands.addIfRoom(to)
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
