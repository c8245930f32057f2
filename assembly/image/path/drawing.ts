// Shapes waiting to be painted: projected, clipped, and laid end to end at the top of the arena.
//
//     shape, run, its points, run, its points, ..., shape, run, ...
//
// A run is a short stretch of a path with a box of its own, so that a band of the image can pass over most of them.
import { allocate, arenaTop, record, Slice } from '../../memory'
import { mercatorY } from '../../spatial/mercator'
import { Canvas } from '../canvas'

/** Along each side of a pixel. Positions in a drawing are counted in these. */
export const SAMPLES = 8
export const POINT_BYTES: usize = 8
const RUN_BYTES: usize = 32 * POINT_BYTES
/** The arena is extended by this much at a time. */
const GROWTH_BYTES: usize = 16384

const WEST = 1
const EAST = 2
const NORTH = 4
const SOUTH = 8

@unmanaged
export class Box {
  left: f32
  top: f32
  right: f32
  bottom: f32
  /** Where what it holds ends. */
  end: usize
}

@unmanaged
export class Shape extends Box {
  /** Colours, or 0 for none. */
  fill: u32
  stroke: u32
  radius: f32
}

@unmanaged
export class Drawing {
  canvas: Canvas
  start: usize
  end: usize
  shape: Shape
  run: Box
  isMercator: bool
  /** A point at `originX`, `originY` is drawn at `atX`, `atY`. */
  originX: f64
  originY: f64
  atX: f64
  atY: f64
  scaleX: f64
  scaleY: f64
  /** The latest point before clipping, and the sides that it is beyond. */
  x: f64
  y: f64
  sides: i32
  /** The lengths of the shape's dashes and gaps, in turn. */
  dashes: Slice<f64>
  dashCount: i32
  /** Which of them the path has got to, how much of that is left, and where the path is. */
  dash: i32
  dashLeft: f32
  penX: f32
  penY: f32
}

/** Nothing else may be allocated until it is painted. */
export function createDrawing(canvas: Canvas): Drawing {
  const drawing = record<Drawing>()
  drawing.canvas = canvas
  drawing.start = arenaTop()
  drawing.end = drawing.start
  return drawing
}

/** The origin is drawn at the pixel `x`, `y`, with `scale` pixels to a unit. Mercator's points are in degrees. */
export function transformPoints(
  drawing: Drawing,
  isMercator: bool,
  originX: f64,
  originY: f64,
  x: f64,
  y: f64,
  scale: f64,
): void {
  drawing.isMercator = isMercator
  drawing.originX = originX
  drawing.originY = isMercator ? mercatorY(originY) : originY
  drawing.atX = x * SAMPLES
  drawing.atY = y * SAMPLES
  drawing.scaleX = scale * SAMPLES
  drawing.scaleY = isMercator ? -drawing.scaleX : drawing.scaleX
}

/** The paths that follow are filled together, by the even-odd rule. One with dashes, in pixels, must have no fill. */
export function beginShape(
  drawing: Drawing,
  fill: u32,
  stroke: u32,
  strokeWidth: f32,
  dashes: Slice<f64>,
  dashCount: i32,
): void {
  drawing.dashes = dashes
  drawing.dashCount = dashCount
  const shape = changetype<Shape>(beginBox(drawing, offsetof<Shape>()))
  shape.fill = fill
  shape.stroke = stroke
  shape.radius = stroke ? (strokeWidth * <f32>SAMPLES) / 2 : 0
  drawing.shape = shape
}

/**
 * Starts a path, or continues the latest. What lies outside the canvas is flattened onto a frame just beyond the
 * stroke's reach, which leaves a fill the same, and keeps positions small enough for single precision at any zoom.
 */
export function addPoints(drawing: Drawing, xy: Slice<f64>, count: i32, isNewPath: bool): void {
  const frame = <f64>drawing.shape.radius + SAMPLES
  const right = <f64>(drawing.canvas.width * SAMPLES) + frame
  const bottom = <f64>(drawing.canvas.height * SAMPLES) + frame
  for (let point = 0; point < count; point++) {
    const given = xy[point * 2 + 1]
    const x = (xy[point * 2] - drawing.originX) * drawing.scaleX + drawing.atX
    const y = ((drawing.isMercator ? mercatorY(given) : given) - drawing.originY) * drawing.scaleY + drawing.atY
    const sides = i32(x < -frame) * WEST + i32(x > right) * EAST + i32(y < -frame) * NORTH + i32(y > bottom) * SOUTH
    const isFirst = isNewPath && point === 0
    if (isFirst) beginPath(drawing)
    else if (sides !== drawing.sides && !(sides & drawing.sides))
      addCrossings(drawing, x, y, sides, frame, right, bottom)

    if (!sides) append(drawing, <f32>x, <f32>y)
    else if (isFirst || sides !== drawing.sides || point === count - 1)
      appendFramed(drawing, x, y, frame, right, bottom)
    drawing.x = x
    drawing.y = y
    drawing.sides = sides
  }
  endRun(drawing)
}

/** Where the step to `x`, `y` enters and leaves the frame. If it misses, both are the corner that it goes round. */
function addCrossings(drawing: Drawing, x: f64, y: f64, sides: i32, frame: f64, right: f64, bottom: f64): void {
  const fromX = drawing.x
  const fromY = drawing.y
  const dx = x - fromX
  const dy = y - fromY
  const from = drawing.sides
  if (from) {
    const acrossX = from & (WEST | EAST) ? ((from & WEST ? -frame : right) - fromX) / dx : 0
    const acrossY = from & (NORTH | SOUTH) ? ((from & NORTH ? -frame : bottom) - fromY) / dy : 0
    const share = max(acrossX, acrossY)
    appendFramed(drawing, fromX + dx * share, fromY + dy * share, frame, right, bottom)
  }
  if (sides) {
    const acrossX = sides & (WEST | EAST) ? ((sides & WEST ? -frame : right) - fromX) / dx : 1
    const acrossY = sides & (NORTH | SOUTH) ? ((sides & NORTH ? -frame : bottom) - fromY) / dy : 1
    const share = min(acrossX, acrossY)
    appendFramed(drawing, fromX + dx * share, fromY + dy * share, frame, right, bottom)
  }
}

function appendFramed(drawing: Drawing, x: f64, y: f64, frame: f64, right: f64, bottom: f64): void {
  append(drawing, <f32>max(-frame, min(right, x)), <f32>max(-frame, min(bottom, y)))
}

function beginPath(drawing: Drawing): void {
  drawing.run = beginBox(drawing, offsetof<Box>())
  drawing.dash = -1
}

/** @inline */
function append(drawing: Drawing, x: f32, y: f32): void {
  if (drawing.dashCount) appendDashes(drawing, x, y)
  else appendPoint(drawing, x, y)
}

/** Each dash is a run of its own. */
function appendDashes(drawing: Drawing, x: f32, y: f32): void {
  if (drawing.dash < 0) {
    drawing.dash = 0
    drawing.dashLeft = <f32>drawing.dashes[0] * <f32>SAMPLES
  } else {
    const dx = x - drawing.penX
    const dy = y - drawing.penY
    const length = sqrt(dx * dx + dy * dy)
    for (; drawing.dashLeft < length; drawing.dashLeft += <f32>drawing.dashes[drawing.dash] * <f32>SAMPLES) {
      if (drawing.dash & 1) {
        endRun(drawing)
        drawing.run = beginBox(drawing, offsetof<Box>())
      }
      const share = drawing.dashLeft / length
      appendPoint(drawing, drawing.penX + dx * share, drawing.penY + dy * share)
      drawing.dash = (drawing.dash + 1) % drawing.dashCount
    }
    drawing.dashLeft -= length
  }
  if (!(drawing.dash & 1)) appendPoint(drawing, x, y)
  drawing.penX = x
  drawing.penY = y
}

/** @inline */
function appendPoint(drawing: Drawing, x: f32, y: f32): void {
  if (drawing.end - firstPointOf(drawing.run) === RUN_BYTES) continueInNewRun(drawing)
  store<f32>(drawing.end, x)
  store<f32>(drawing.end, y, 4)
  drawing.end += POINT_BYTES
}

function continueInNewRun(drawing: Drawing): void {
  const last = load<u64>(drawing.end - POINT_BYTES)
  endRun(drawing)
  drawing.run = beginBox(drawing, offsetof<Box>())
  store<u64>(drawing.end, last)
  drawing.end += POINT_BYTES
}

function beginBox(drawing: Drawing, bytes: usize): Box {
  if (drawing.end + bytes + RUN_BYTES > arenaTop()) allocate(GROWTH_BYTES)
  const box = changetype<Box>(drawing.end)
  v128.store(drawing.end, f32x4(Infinity, Infinity, -Infinity, -Infinity))
  drawing.end += bytes
  box.end = drawing.end
  return box
}

/** Brings the boxes of the latest run and its shape up to date. */
function endRun(drawing: Drawing): void {
  let least = f32x4.splat(Infinity)
  let greatest = f32x4.splat(-Infinity)
  for (let at = firstPointOf(drawing.run); at < drawing.end; at += POINT_BYTES) {
    const point = v128.load64_splat(at)
    least = f32x4.pmin(least, point)
    greatest = f32x4.pmax(greatest, point)
  }
  extend(drawing.run, least, greatest, drawing.end)
  extend(drawing.shape, least, greatest, drawing.end)
}

/** @inline */
function extend(box: Box, least: v128, greatest: v128, end: usize): void {
  const sides = v128.load(changetype<usize>(box))
  v128.store(
    changetype<usize>(box),
    v128.shuffle<f32>(f32x4.pmin(sides, least), f32x4.pmax(sides, greatest), 0, 1, 6, 7),
  )
  box.end = end
}

/** @inline */
export function firstRunOf(shape: Shape): usize {
  return changetype<usize>(shape) + offsetof<Shape>()
}

/** @inline */
export function firstPointOf(run: Box): usize {
  return changetype<usize>(run) + offsetof<Box>()
}
