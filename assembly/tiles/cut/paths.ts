// Clips one line, or one ring of a polygon, to the tile's buffer.
import { pinned } from '../../lanes'
import { Slice } from '../../memory'
import { LINE, POLYGON } from '../grid'
import { Clipped, Feature } from './clipped'
import { CellReader } from './reader'
import { Segment } from './segment'
import { beyond, FINE, HIGH, isInTile, LOW, pixelAt, View } from './view'

export function clipPath(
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

/** @inline */
export function addPiece(clipped: Clipped, feature: Feature, ax: f64, ay: f64, bx: f64, by: f64): void {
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
