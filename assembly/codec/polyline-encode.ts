import { Slice, setResult } from '../memory'
import { FIRST_CHAR, JUST_UNDER_HALF, MAX_LATITUDE, MAX_LONGITUDE, MORE_BIT, NEWLINE } from './grid'

/** Added to a whole number below 2^51, this leaves the number in the low bits of the double. */
const INTEGER_BIAS: f64 = 6755399441055744
/** For each combination of four value lengths, the swizzle that closes the gaps between them. */
const PACK = memory.data(256 * 16, 16)

let previous = i64x2.splat(0)

/**
 * Encodes one batch of points, with a newline after each ring that ends in it. A ring may run on into the next batch.
 * `ringEnds` counts points from the start of the batch.
 * Returns the end of the text. Result 0 is the index of a point that is out of range, or -1.
 */
export function encodeRings(
  xy: usize,
  pointCount: i32,
  ringEnds: Slice<i32>,
  ringCount: i32,
  factor: f64,
  continuesRing: bool,
  out: usize,
): usize {
  setResult(0, -1)
  if (!continuesRing) startRing()
  let from = 0
  for (let ring = 0; ring < ringCount; ring++) {
    out = encodeRun(xy, from, ringEnds[ring], factor, out)
    if (!out) return 0
    store<u8>(out++, NEWLINE)
    startRing()
    from = ringEnds[ring]
  }
  return encodeRun(xy, from, pointCount, factor, out)
}

function startRing(): void {
  previous = f64x2.splat(INTEGER_BIAS)
}

function encodeRun(xy: usize, from: i32, to: i32, factor: f64, out: usize): usize {
  const scale = f64x2.splat(factor)
  const limits = f64x2(MAX_LONGITUDE, MAX_LATITUDE)
  let last = previous
  let index = from
  for (; index + 1 < to; index += 2) {
    const at = xy + ((<usize>index) << 4)
    const a = v128.load(at)
    const b = v128.load(at, 16)
    if (!i64x2.all_true(v128.and(f64x2.le(f64x2.abs(a), limits), f64x2.le(f64x2.abs(b), limits)))) break
    const gridA = snap(a, scale)
    const gridB = snap(b, scale)
    const stepA = i64x2.sub(gridA, last)
    const stepB = i64x2.sub(gridB, gridA)
    last = gridB
    const half = i64x2.splat(1 << 19)
    const isLong = v128.any_true(i64x2.shr_u(v128.or(i64x2.add(stepA, half), i64x2.add(stepB, half)), 20))
    out = isLong ? writeLongStep(stepB, writeLongStep(stepA, out)) : writeShortSteps(stepA, stepB, out)
  }
  for (; index < to; index++) {
    const point = v128.load(xy + ((<usize>index) << 4))
    if (!i64x2.all_true(f64x2.le(f64x2.abs(point), limits))) {
      setResult(0, index)
      return 0
    }
    const grid = snap(point, scale)
    out = writeLongStep(i64x2.sub(grid, last), out)
    last = grid
  }
  previous = last
  return out
}

/**
 * Grid units plus a bias that cancels when two points are subtracted as integers.
 * @inline
 */
function snap(point: v128, scale: v128): v128 {
  const scaled = f64x2.mul(point, scale)
  const half = v128.or(v128.and(scaled, f64x2.splat(-0.0)), f64x2.splat(JUST_UNDER_HALF))
  return f64x2.add(f64x2.trunc(f64x2.add(scaled, half)), f64x2.splat(INTEGER_BIAS))
}

/**
 * Two points whose four values need at most four characters each.
 *
 *   values  | lat A   | lng A   | lat B   | lng B   |   20 bits a lane
 *   chunks  | a a . . | b . . . | c c c . | d d . . |   5 bits a byte
 *   packed  | a a b c   c c d d   . . . .   . . . . |
 * @inline
 */
function writeShortSteps(stepA: v128, stepB: v128, out: usize): usize {
  const steps = v128.shuffle<i32>(stepA, stepB, 2, 0, 6, 4)
  const values = v128.xor(i32x4.shl(steps, 1), i32x4.shr_s(steps, 31))
  // Adding 63 times the upper ten bits moves them up six places; seven times each upper five moves those up three.
  const halves = i32x4.add(values, i32x4.mul(i32x4.shr_u(values, 10), i32x4.splat(63 << 10)))
  const chunks = i16x8.add(halves, i16x8.mul(i16x8.shr_u(halves, 5), i16x8.splat(7 << 5)))
  const higher = v128.or(v128.or(i32x4.shr_u(chunks, 8), i32x4.shr_u(chunks, 16)), i32x4.shr_u(chunks, 24))
  const more = i8x16.gt_s(higher, i8x16.splat(0))
  const chars = i8x16.add(v128.or(chunks, v128.and(more, i8x16.splat(<i8>MORE_BIT))), i8x16.splat(<i8>FIRST_CHAR))
  const mask = i8x16.bitmask(more)
  v128.store(out, i8x16.swizzle(chars, v128.load(packEntry(mask))))
  return out + 4 + popcnt(mask)
}

/**
 * Each nibble of the mask is 0, 1, 3 or 7, so the mask folds into one byte.
 * @inline
 */
function packEntry(mask: i32): usize {
  const codes = (mask & 0x3333) ^ ((mask >> 2) & 0x1111)
  return PACK + ((<usize>((codes | (codes >> 6)) & 255)) << 4)
}

/** @inline */
function writeLongStep(step: v128, out: usize): usize {
  const values = v128.xor(i64x2.shl(step, 1), i64x2.shr_s(step, 63))
  return writeValue(i64x2.extract_lane(values, 0), writeValue(i64x2.extract_lane(values, 1), out))
}

/**
 * Up to eight characters in one store, without a branch on the length.
 * @inline
 */
function writeValue(value: u64, out: usize): usize {
  while (value >> 40) {
    store<u8>(out++, <u8>((value & 31) + MORE_BIT + FIRST_CHAR))
    value >>= 5
  }
  let chunks = (value & 0xfffff) | ((value >> 20) << 32)
  chunks = (chunks & 0x000003ff000003ff) | ((chunks & 0x000ffc00000ffc00) << 6)
  chunks = (chunks & 0x001f001f001f001f) | ((chunks & 0x03e003e003e003e0) << 3)
  const lastByteBit = (63 - clz(chunks | 1)) & 56
  const more = (((<u64>1) << lastByteBit) - 1) & 0x2020202020202020
  store<u64>(out, (chunks | more) + 0x3f3f3f3f3f3f3f3f)
  return out + <usize>(lastByteBit >> 3) + 1
}

function buildPackTable(): void {
  for (let lengths = 0; lengths < 256; lengths++) {
    let mask = 0
    for (let lane = 0; lane < 4; lane++) mask |= ((1 << ((lengths >> (lane * 2)) & 3)) - 1) << (lane * 4)
    let entry = packEntry(mask)
    for (let byte = 0; byte < 16; byte++) {
      if ((byte & 3) === 0 || (mask >> (byte - 1)) & 1) store<u8>(entry++, byte)
    }
  }
}

buildPackTable()
