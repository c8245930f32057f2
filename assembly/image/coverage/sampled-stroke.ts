// A stroke is every sample within its radius of the path, which is what round joins and caps come to.
import { leastOfFour } from '../../lanes'
import { alphaOf, over, paintOf, roundedIntegers, scaled } from '../paint/colour'
import { Box, firstPointOf, firstRunOf, POINT_BYTES, SAMPLES, Shape } from '../path/drawing'
import { addressOf, areClear, Band, countOf, forgetMasks, hold, isNear, pixelAt, touch, WHOLE } from './band'
import { STAGGER } from './sampled-fill'

/** In samples. A point this near the last one drawn is passed over. */
const LEAST_STEP: f32 = 0.75
/** In samples. A segment that rises less is level, as its slope would magnify rounding errors. */
const LEAST_RISE: f32 = 0.01
/** Further than any position. Columns are then cut down to 16 bits, which is what limits the width of a canvas. */
const FAR: f32 = 1000000
/** Finding the spans of one row of pixels. */
const ROW_WORK = 32
/** Byte n has the bits of a row's columns from n on. */
const COLUMNS_FROM = memory.data<u8>([255, 254, 252, 248, 240, 224, 192, 128, 0, 0, 0, 0, 0, 0, 0, 0], 16)

/** Adds the shape's outline to the masks. */
export function strokeShape(band: Band, shape: Shape): void {
  const radius = shape.radius
  const right = <f32>(band.canvas.width * SAMPLES)
  for (let at = firstRunOf(shape); at < shape.end; at = changetype<Box>(at).end) {
    const run = changetype<Box>(at)
    if (!isNear(band, run, radius) || run.right + radius < 0 || run.left - radius > right) continue
    touch(band, run, radius)
    strokeRun(band, run, radius)
  }
}

function strokeRun(band: Band, run: Box, radius: f32): void {
  const top = <f32>(band.top * SAMPLES)
  const height = <f32>(band.rows * SAMPLES)
  let x = load<f32>(firstPointOf(run))
  let y = load<f32>(firstPointOf(run), 4) - top
  let isJoined = false
  for (let at = firstPointOf(run) + POINT_BYTES; at < run.end; at += POINT_BYTES) {
    const nextX = load<f32>(at)
    const nextY = load<f32>(at, 4) - top
    if (abs(nextX - x) + abs(nextY - y) < LEAST_STEP && at + POINT_BYTES < run.end) continue
    const isAbove = y < -radius && nextY < -radius
    const isBelow = y > height + radius && nextY > height + radius
    if (!isAbove && !isBelow && !isHidden(band, x, y, nextX, nextY, radius)) {
      strokeSegment(band, x, y, nextX, nextY, radius, isJoined)
    }
    x = nextX
    y = nextY
    isJoined = true
  }
}

/**
 * Whether the segment passes only through columns that are covered already. A tangle of long lines soon covers most.
 * @inline
 */
function isHidden(band: Band, ax: f32, ay: f32, bx: f32, by: f32, radius: f32): bool {
  if (band.strokedRows > band.stride * band.rows) countGaps(band)
  if (!band.hasGapCounts) return false
  let entry = ax
  let exit = bx
  if (abs(by - ay) > <f32>SAMPLES) {
    entry = ax + (bx - ax) * max<f32>(0, min<f32>(1, (-radius - ay) / (by - ay)))
    exit = ax + (bx - ax) * max<f32>(0, min<f32>(1, (<f32>(band.rows * SAMPLES) + radius - ay) / (by - ay)))
  }
  const last = band.canvas.width - 1
  const from = pixelAt(min(entry, exit) - radius - 1, last)
  return band.gapsBefore[from] === band.gapsBefore[pixelAt(max(entry, exit) + radius + 1, last) + 1]
}

function countGaps(band: Band): void {
  const gapsBefore = band.gapsBefore
  gapsBefore[0] = 0
  for (let x = 0; x < band.canvas.width; x++) {
    let y = 0
    while (y < band.rows && band.masks[y * band.stride + x] === WHOLE) y++
    gapsBefore[x + 1] = gapsBefore[x] + i32(y < band.rows)
  }
  band.hasGapCounts = true
  band.strokedRows = 0
}

/**
 * A disc at each end and two straight sides. Each row of samples meets them in one span, and a pixel's eight rows are
 * found together, as two vectors. If it `isJoined`, the disc at `a` is drawn already.
 */
function strokeSegment(band: Band, ax: f32, ay: f32, bx: f32, by: f32, radius: f32, isJoined: bool): void {
  const dx = bx - ax
  const dy = by - ay
  const slope = abs(dy) > LEAST_RISE ? dx / dy : 0
  // From the path to its right-hand side, as the image has it. A level segment has none: its discs give the spans.
  const toSide = abs(dy) > LEAST_RISE ? copysign(radius, dy) / sqrt(dx * dx + dy * dy) : NaN
  const sideX = f32x4.splat(dy * toSide)
  const sideY = f32x4.splat(-dx * toSide)
  const upper = ay < by ? ay : by
  const lower = ay < by ? by : ay
  const squared = f32x4.splat(radius * radius)
  const last = band.canvas.width - 1
  const fromY = pixelAt(upper - radius, band.rows)
  const toY = pixelAt(lower + radius, band.rows - 1)
  band.strokedRows += toY - fromY + 1

  for (let y = fromY; y <= toY; y++) {
    let starts = i16x8.splat(0)
    let ends = starts
    let drawnHalf = f32x4.splat(FAR)
    for (let half = 0; half < 2; half++) {
      const ys = f32x4.add(f32x4.splat(<f32>(y * SAMPLES + half * 4)), f32x4(0.5, 1.5, 2.5, 3.5))
      const belowA = f32x4.sub(ys, f32x4.splat(ay))
      const belowB = f32x4.sub(ys, f32x4.splat(by))
      // Where a row misses a disc or a side, its crossing is NaN, which pmin and pmax ignore as a second operand.
      const halfA = f32x4.sqrt(f32x4.sub(squared, f32x4.mul(belowA, belowA)))
      const halfB = f32x4.sqrt(f32x4.sub(squared, f32x4.mul(belowB, belowB)))
      const leftSide = crossing(f32x4.add(belowA, sideY), f32x4.add(belowB, sideY), slope)
      const rightSide = crossing(f32x4.sub(belowA, sideY), f32x4.sub(belowB, sideY), slope)
      let left = f32x4.pmin(f32x4.splat(FAR), f32x4.neg(halfA))
      left = f32x4.pmin(f32x4.pmin(left, f32x4.sub(f32x4.splat(dx), halfB)), f32x4.sub(leftSide, sideX))
      let right = f32x4.pmax(f32x4.splat(-FAR), halfA)
      right = f32x4.pmax(f32x4.pmax(right, f32x4.add(f32x4.splat(dx), halfB)), f32x4.add(rightSide, sideX))
      const origin = f32x4.sub(f32x4.splat(ax), v128.load(STAGGER + half * 16))
      starts = pushColumns(starts, f32x4.add(origin, left))
      ends = pushColumns(ends, f32x4.add(origin, right))
      drawnHalf = f32x4.pmin(drawnHalf, f32x4.pmax(f32x4.splat(0), halfA))
    }
    // Skipping the inside of the drawn disc makes a wide stroke cost its width, and not the square of that.
    const drawn = isJoined ? f32x4.extract_lane(leastOfFour(drawnHalf), 0) : 0
    const skipFrom = (<i32>(ax - drawn) >> 3) + 2
    const skipTo = (<i32>(ax + drawn) >> 3) - 1
    const toX = min(last, (-leastOfEight(i16x8.sub_sat_s(i16x8.splat(0), ends)) - 1) >> 3)
    const row = y * band.stride
    const fromX = max(0, leastOfEight(starts) >> 3)
    band.work += ROW_WORK + max(0, toX - fromX)
    for (let x = fromX; x <= toX; x += 2) {
      if (x >= skipFrom && x < skipTo) x = skipTo
      const at = addressOf(band.masks, row + min(x, last))
      const spans = v128.andnot(columnsFrom(starts, min(x, last)), columnsFrom(ends, min(x, last)))
      v128.store(at, v128.or(v128.load(at), spans))
    }
  }
}

/**
 * How far across from its start a line is, at rows that lie these distances below its two ends. NaN beyond them.
 * @inline
 */
function crossing(belowStart: v128, belowEnd: v128, slope: f32): v128 {
  return v128.or(f32x4.mul(belowStart, f32x4.splat(slope)), f32x4.gt(f32x4.mul(belowStart, belowEnd), f32x4.splat(0)))
}

/**
 * Shifts four rows out of eight, and adds four more: the first column at or after each position.
 * @inline
 */
function pushColumns(columns: v128, positions: v128): v128 {
  const four = roundedIntegers(f32x4.ceil(positions))
  return v128.shuffle<i64>(columns, i16x8.narrow_i32x4_s(four, four), 1, 2)
}

/**
 * The masks of the pixel at `x` and the next, with each row's samples set from the given column on.
 * @inline
 */
function columnsFrom(columns: v128, x: i32): v128 {
  const within = i16x8.sub_sat_s(columns, i16x8.splat(<i16>(x * SAMPLES)))
  const both = i8x16.narrow_i16x8_u(within, i16x8.sub_sat_s(within, i16x8.splat(<i16>SAMPLES)))
  return i8x16.swizzle(v128.load(COLUMNS_FROM), both)
}

/** @inline */
function leastOfEight(values: v128): i32 {
  const four = i16x8.min_s(values, v128.shuffle<i64>(values, values, 1, 0))
  const two = i16x8.min_s(four, v128.shuffle<i32>(four, four, 1, 0, 3, 2))
  return min<i32>(i16x8.extract_lane_s(two, 0), i16x8.extract_lane_s(two, 1))
}

/** Moves the masks into the layer. Where strokes cross, their colours mix, but are no more opaque than either. */
export function holdStrokes(band: Band, colour: u32): void {
  const masks = band.masks
  const width = band.canvas.width
  const paint = paintOf(colour)
  for (let y = band.fromY; y < band.toY; y++) {
    const row = y * band.stride
    masks[row + width] = 0
    for (let x = band.fromX & ~3; x < band.toX; x += 4) {
      if (areClear(masks, row + x)) continue
      for (let cell = row + x; cell < row + x + 4; cell++) {
        const mask = masks[cell]
        if (!mask) continue
        const shared = mask & band.held[cell]
        hold(band, cell, mask, shared ? mixed(paint, band.paints[cell], countOf(shared) / countOf(mask)) : paint)
        masks[cell] = 0
      }
    }
  }
  forgetMasks(band)
}

/** The mean paint of samples of which `share` have `below` under them. */
function mixed(paint: v128, below: v128, share: f32): v128 {
  const both = over(paint, below)
  const crossed = scaled(both, max(alphaOf(paint), alphaOf(below)) / alphaOf(both))
  return f32x4.add(paint, scaled(f32x4.sub(crossed, paint), share))
}
