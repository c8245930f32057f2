// A style's lines. Each segment paints the pixels between two cuts, one across each of its ends, by their distance from
// it. At a join the cut halves the corner, so that the two segments share no pixel and leave none out.
import { Slice } from '../../memory'
import { Canvas } from '../canvas'
import { greater, Layer, lesser, pixelAddress, pixelFrom } from '../layer'
import { scaled } from '../paint/colour'
import { blendFour, clamped, eased, firstOfFour, greenAlphaOf, opacityOf, ramp, redBlueOf } from '../paint/solid'
import { blendOne, sample, TEXTURE_WORK } from '../paint/texture'
import { dot, dropRepeats, headingOf, offsetPath, pointOf, times, unit, xOf, yOf } from '../path/line'

/** Caps and joins, as src/kernel/layers.ts numbers them. 0 is a butt or a mitre. */
const ROUND: f64 = 1
const SQUARE: f64 = 2
const BEVEL: f64 = 2
/** A corner whose mitre is longer is too sharp to halve: its two segments overlap. */
const LONGEST_HALVED: f64 = 2
const SHORTEST_BEVELLED: f64 = 1.05
const ROW_WORK = 20

/** The host writes it, as floats. Lengths are in pixels. */
@unmanaged
export class Stroke {
  /** The line is solid from `inner` to `outer - fade` away from its path, and fades out beyond both. */
  outer: f64
  inner: f64
  fade: f64
  offset: f64
  cap: f64
  join: f64
  mitreLimit: f64
  roundLimit: f64
  /** Dashes start again where a line enters this box, as they would in a tile that was cut to it. */
  left: f64
  top: f64
  right: f64
  bottom: f64
  /** How much of the texture's width goes by in a pixel. If 0, the whole line runs from `startShare` to `endShare`. */
  textureRate: f64
  startShare: f64
  endShare: f64
  /** The length of the pattern of dashes, or 0. The middle and half length of each dash follow this record. */
  period: f64
  dashRadius: f64
  dashSoftness: f64
  dashCount: f64
}

/** One end of a segment. */
@unmanaged
class End {
  /** A point on the cut, and the way that the line goes through it. */
  cut: v128
  through: v128
  /** The pixel's step from the end, times this, is how far out it is past a bevel. Zero if there is none. */
  bevel: v128
  /** Likewise for the outer side of the segment that it is bevelled to. */
  flank: v128
  /** How far the paint may go past the end. */
  reach: f64
  isRound: bool
}

const START = changetype<End>(memory.data(offsetof<End>(), 16))
const FINISH = changetype<End>(memory.data(offsetof<End>(), 16))

export function strokePath(
  layer: Layer,
  stroke: Stroke,
  xy: Slice<f64>,
  start: i32,
  givenEnd: i32,
  isRing: bool,
): void {
  let end = dropRepeats(xy, start, givenEnd)
  if (end - start > 1 && stroke.offset !== 0) {
    offsetPath(xy, start, end, isRing, stroke.offset)
    end = dropRepeats(xy, start, end)
  }
  if (end - start < 2 + i32(isRing)) return
  const reach = stroke.outer * greater(LONGEST_HALVED, stroke.mitreLimit)
  const least = f64x2(<f64>layer.left - reach, <f64>layer.top - reach)
  const greatest = f64x2(<f64>layer.right + reach, <f64>layer.bottom + reach)
  const isMeasured = stroke.period > 0 || layer.texture !== null
  const total = layer.texture ? lengthOf(xy, start, end) : 0
  let travelled: f64 = 0
  for (let at = start; at < end - 1 && layer.workLeft >= 0; at++) {
    const a = pointOf(xy, at)
    const b = pointOf(xy, at + 1)
    const isOut = v128.any_true(v128.or(f64x2.lt(f64x2.pmax(a, b), least), f64x2.gt(f64x2.pmin(a, b), greatest)))
    if (isOut && !isMeasured) continue
    const step = f64x2.sub(b, a)
    const length = sqrt(dot(step, step))
    const heading = times(step, 1 / length)
    const entry = isMeasured ? entryOf(stroke, a, heading) : 0
    if (entry > 0) travelled = -entry
    if (!isOut) {
      if (at > start || isRing) join(START, stroke, a, headingOf(xy, at > start ? at - 1 : end - 2), heading, -1)
      else cap(START, stroke, a, heading, -1)
      if (at < end - 2 || isRing) join(FINISH, stroke, b, headingOf(xy, at < end - 2 ? at + 1 : start), heading, 1)
      else cap(FINISH, stroke, b, heading, 1)
      strokeSegment(layer, stroke, a, b, heading, length, travelled, total)
    }
    travelled += length
  }
}

function lengthOf(xy: Slice<f64>, start: i32, end: i32): f64 {
  let length: f64 = 0
  for (let at = start; at < end - 1; at++)
    length += dot(f64x2.sub(pointOf(xy, at + 1), pointOf(xy, at)), headingOf(xy, at))
  return length
}

/** How far a segment goes before it is in the stroke's box. */
function entryOf(stroke: Stroke, from: v128, heading: v128): f64 {
  const nearest = f64x2.pmin(f64x2.pmax(from, f64x2(stroke.left, stroke.top)), f64x2(stroke.right, stroke.bottom))
  const distances = f64x2.div(f64x2.sub(nearest, from), heading)
  return lesser(1e9, greater(xOf(distances), greater(yOf(distances), 0)))
}

/** `outward` is 1 at the segment's finish, and -1 at its start. */
function cap(end: End, stroke: Stroke, point: v128, heading: v128, outward: f64): void {
  end.isRound = stroke.cap === ROUND
  end.reach = end.isRound || stroke.cap === SQUARE ? stroke.outer : 0
  end.cut = f64x2.add(point, times(heading, outward * end.reach))
  end.through = heading
  end.bevel = f64x2.splat(0)
  end.flank = end.bevel
}

function join(end: End, stroke: Stroke, point: v128, other: v128, heading: v128, outward: f64): void {
  const through = unit(f64x2.add(heading, other))
  const mitre = 1 / greater(1e-3, dot(through, heading))
  const isRound = stroke.join === ROUND && mitre >= stroke.roundLimit
  const isBevel = !isRound && mitre > (stroke.join === BEVEL ? SHORTEST_BEVELLED : stroke.mitreLimit)
  const isHalved = mitre <= LONGEST_HALVED || !(isRound || isBevel)
  end.isRound = isRound
  end.reach = stroke.outer * (isHalved ? sqrt(greater(0, mitre * mitre - 1)) + 1e-3 : 1)
  end.cut = isHalved ? point : f64x2.add(point, times(heading, outward * stroke.outer))
  end.through = isHalved ? through : heading
  end.bevel = isBevel ? times(unit(f64x2.sub(heading, other)), outward * mitre) : f64x2.splat(0)
  const side = f64x2(-yOf(other), xOf(other))
  end.flank = isBevel ? times(side, copysign(1.0, dot(side, end.bevel))) : end.bevel
}

/**
 * How far right a line moves for each pixel down, given the way across it. A level line leans a very little.
 * @inline
 */
function leanOf(normal: v128): f64 {
  return -yOf(normal) / (abs(xOf(normal)) < 1e-9 ? copysign(1e-9, xOf(normal)) : xOf(normal))
}

function strokeSegment(
  layer: Layer,
  stroke: Stroke,
  a: v128,
  b: v128,
  heading: v128,
  length: f64,
  travelled: f64,
  total: f64,
): void {
  const side = f64x2(-yOf(heading), xOf(heading))
  const first = f64x2.sub(a, times(heading, START.reach))
  const last = f64x2.add(b, times(heading, FINISH.reach))
  const spread = f64x2.abs(times(side, stroke.outer))
  const least = f64x2.sub(f64x2.pmin(first, last), spread)
  const greatest = f64x2.add(f64x2.pmax(first, last), spread)
  const top = pixelFrom(yOf(least), layer.top, layer.bottom)
  const bottom = pixelFrom(yOf(greatest), layer.top, layer.bottom)
  const lean = leanOf(side)
  const halfRun = stroke.outer / greater(1e-9, abs(xOf(side)))
  const startLean = leanOf(START.through)
  const finishLean = leanOf(FINISH.through)
  const startsOnLeft = copysign(1.0, xOf(START.through)) > 0
  const finishesOnRight = copysign(1.0, xOf(FINISH.through)) > 0

  const redBlue = redBlueOf(layer)
  const greenAlpha = greenAlphaOf(layer)
  const opacity = opacityOf(layer)
  const outer = f32x4.splat(<f32>stroke.outer)
  const hollow = f32x4.splat(<f32>(stroke.inner - stroke.fade))
  const perFade = f32x4.splat(<f32>(1 / stroke.fade))
  const isRounded = START.isRound || FINISH.isRound
  const roundBefore = f32x4.splat(START.isRound ? 0 : -Infinity)
  const roundAfter = f32x4.splat(FINISH.isRound ? <f32>length : Infinity)
  const isBevelled = v128.any_true(v128.or(START.bevel, FINISH.bevel))
  const acrossStep = f32x4.splat(<f32>(4 * xOf(side)))
  const alongStep = f32x4.splat(<f32>(4 * xOf(heading)))
  let work = (bottom - top) * ROW_WORK + ROW_WORK

  for (let y = top; y < bottom; y++) {
    const middle = <f64>y + 0.5
    const centre = xOf(a) + (middle - yOf(a)) * lean
    const startX = xOf(START.cut) + (middle - yOf(START.cut)) * startLean
    const finishX = xOf(FINISH.cut) + (middle - yOf(FINISH.cut)) * finishLean
    let fromX = greater(centre - halfRun, xOf(least))
    let toX = lesser(centre + halfRun, xOf(greatest))
    if (startsOnLeft) fromX = greater(fromX, startX)
    else toX = lesser(toX, startX)
    if (finishesOnRight) toX = lesser(toX, finishX)
    else fromX = greater(fromX, finishX)
    const from = pixelFrom(fromX, layer.left, layer.right)
    const to = pixelFrom(toX, layer.left, layer.right)
    if (from >= to) continue
    work += (to - from) * (layer.texture ? TEXTURE_WORK : 2 + <i32>stroke.dashCount)

    const step = f64x2.sub(f64x2(<f64>from + 0.5, middle), a)
    let across = ramp(dot(step, side), xOf(side))
    let along = ramp(dot(step, heading), xOf(heading))
    let at = pixelAddress(layer, from, y)
    for (let x = from; x < to; x += 4, at += 16) {
      let distance = f32x4.abs(across)
      if (isRounded) {
        const past = f32x4.pmax(f32x4.splat(0), f32x4.pmax(f32x4.sub(roundBefore, along), f32x4.sub(along, roundAfter)))
        distance = f32x4.sqrt(f32x4.add(f32x4.mul(across, across), f32x4.mul(past, past)))
      }
      if (isBevelled) {
        const pixel = f64x2(<f64>x + 0.5, middle)
        distance = f32x4.pmax(distance, pastBevel(START, f64x2.sub(pixel, a)))
        distance = f32x4.pmax(distance, pastBevel(FINISH, f64x2.sub(pixel, b)))
      }
      const depth = f32x4.pmin(f32x4.sub(outer, distance), f32x4.sub(distance, hollow))
      let coverage = v128.and(clamped(f32x4.mul(depth, perFade)), firstOfFour(to - x))
      if (stroke.period > 0) coverage = f32x4.mul(coverage, dashed(stroke, travelled, along, across))
      if (layer.texture) textureFour(layer, stroke, at, coverage, along, across, travelled, total)
      else blendFour(at, coverage, redBlue, greenAlpha, opacity)
      across = f32x4.add(across, acrossStep)
      along = f32x4.add(along, alongStep)
    }
  }
  layer.workLeft -= work
}

function pastBevel(end: End, step: v128): v128 {
  return f32x4.pmax(ramp(dot(step, end.bevel), xOf(end.bevel)), ramp(dot(step, end.flank), xOf(end.flank)))
}

/** How much of each pixel is in a dash. */
function dashed(stroke: Stroke, travelled: f64, along: v128, across: v128): v128 {
  const dashes = changetype<Slice<f64>>(changetype<usize>(stroke) + offsetof<Stroke>())
  const period = f32x4.splat(<f32>stroke.period)
  const phase = travelled - floor(travelled / stroke.period) * stroke.period
  let depth = f32x4.splat(-Infinity)
  for (let dash = 0; dash < <i32>stroke.dashCount; dash++) {
    const fromMiddle = f32x4.add(along, f32x4.splat(<f32>(phase - dashes[dash * 2])))
    const nearest = f32x4.sub(fromMiddle, f32x4.mul(f32x4.nearest(f32x4.div(fromMiddle, period)), period))
    depth = f32x4.pmax(depth, f32x4.sub(f32x4.splat(<f32>dashes[dash * 2 + 1]), f32x4.abs(nearest)))
  }
  if (stroke.dashRadius > 0) {
    const past = f32x4.pmin(depth, f32x4.splat(0))
    const distance = f32x4.sqrt(f32x4.add(f32x4.mul(past, past), f32x4.mul(across, across)))
    depth = f32x4.add(f32x4.sub(f32x4.splat(<f32>stroke.dashRadius), distance), f32x4.pmax(depth, f32x4.splat(0)))
  }
  return eased(f32x4.add(f32x4.splat(0.5), f32x4.div(depth, f32x4.splat(<f32>(2 * stroke.dashSoftness)))))
}

const LANES = memory.data(48, 16)

/** A pattern is as tall as the line is wide, and repeats along it. A gradient is stretched along the whole line. */
function textureFour(
  layer: Layer,
  stroke: Stroke,
  at: usize,
  coverage: v128,
  along: v128,
  across: v128,
  travelled: f64,
  total: f64,
): void {
  const texture = changetype<Canvas>(layer.texture)
  const repeats = stroke.textureRate > 0
  const rate = repeats ? stroke.textureRate : (stroke.endShare - stroke.startShare) / total
  v128.store(LANES, coverage)
  v128.store(LANES, along, 16)
  v128.store(LANES, across, 32)
  for (let lane: usize = 0; lane < 16; lane += 4) {
    const share = load<f32>(LANES + lane)
    if (share === 0) continue
    const u = stroke.startShare + (travelled + load<f32>(LANES + lane, 16)) * rate
    const v = 0.5 + <f64>load<f32>(LANES + lane, 32) / (2 * stroke.outer)
    blendOne(at + lane, scaled(sample(texture, u * texture.width, v * texture.height, repeats), share * layer.alpha))
  }
}
