import { pinned } from '../lanes'
import { Slice, setResult } from '../memory'
import {
  FIRST_CHAR,
  hasMore,
  INTEGER_BIAS,
  MAX_LATITUDE,
  MAX_LONGITUDE,
  MORE_BIT,
  NEWLINE,
  roundAwayBiased,
  spreadChunks,
} from './grid'

/** Up to this precision, every step fits in 32 bits. */
const MAX_NARROW_FACTOR: f64 = 1e6
/** For each combination of four value lengths, the swizzle that closes the gaps between them. */
const PACK = memory.data(256 * 16, 16)

/** The latest point written, and its place on the grid. */
let cursor: usize = 0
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
  const end = xy + ((<usize>to) << 4)
  for (cursor = xy + ((<usize>from) << 4); cursor < end; cursor += 16) {
    const point = v128.load(cursor)
    if (!i64x2.all_true(f64x2.le(f64x2.abs(point), f64x2(MAX_LONGITUDE, MAX_LATITUDE)))) {
      setResult(0, <i32>((cursor - xy) >> 4))
      return 0
    }
    const grid = snap(point, factor)
    out = writeLongStep(i64x2.sub(grid, previous), out)
    previous = grid
    if (factor <= MAX_NARROW_FACTOR && cursor + 32 < end) out = encodeShortSteps(end, factor, out)
  }
  return out
}

/**
 * Grid units plus a bias that cancels when two points are subtracted as integers.
 * @inline
 */
function snap(point: v128, factor: f64): v128 {
  return roundAwayBiased(f64x2.mul(point, f64x2.splat(factor)), i64x2.splat(1), f64x2.splat(INTEGER_BIAS))
}

/**
 * The points after the cursor, two at a time, while they are well in range and each value needs at most four characters.
 *
 *   values  | lat A   | lng A   | lat B   | lng B   |   20 bits a lane
 *   chunks  | a a . . | b . . . | c c c . | d d . . |   5 bits a byte
 *   packed  | a a b c   c c d d   . . . .   . . . . |
 */
function encodeShortSteps(end: usize, factor: f64, out: usize): usize {
  const scale = f64x2.splat(factor)
  const lowestBit = pinned(i64x2.splat(1))
  const bias = pinned(f64x2.splat(INTEGER_BIAS))
  const limits = f64x2(MAX_LONGITUDE, MAX_LATITUDE)
  // The upper half of a double, less its sign, orders as the double does, with NaN above all.
  const upperLimits = pinned(i32x4.sub(v128.shuffle<i32>(limits, limits, 1, 3, 1, 3), i32x4.splat(1)))
  const signless = pinned(i32x4.splat(i32.MAX_VALUE))
  const upperTen = pinned(i32x4.splat(0xffc00))
  const upperFive = pinned(i32x4.splat(0x03e003e0))
  const moreBits = pinned(i8x16.splat(<i8>MORE_BIT))
  const firstChars = pinned(i8x16.splat(<i8>FIRST_CHAR))
  let last = v128.shuffle<i32>(previous, previous, 2, 0, 2, 0)
  let at = cursor
  for (; at + 32 < end; at += 32) {
    const a = v128.load(at, 16)
    const b = v128.load(at, 32)
    const gridA = roundAwayBiased(f64x2.mul(a, scale), lowestBit, bias)
    const gridB = roundAwayBiased(f64x2.mul(b, scale), lowestBit, bias)
    const grid = v128.shuffle<i32>(gridA, gridB, 2, 0, 6, 4)
    const steps = i32x4.sub(grid, v128.shuffle<i32>(last, grid, 2, 3, 4, 5))
    const values = v128.xor(i32x4.add(steps, steps), i32x4.shr_s(steps, 31))
    const isFar = i32x4.gt_s(v128.and(v128.shuffle<i32>(a, b, 1, 3, 5, 7), signless), upperLimits)
    if (v128.any_true(v128.or(isFar, i32x4.shr_u(values, 20)))) break
    last = grid
    const chunks = spreadChunks(values, upperTen, upperFive)
    const more = hasMore(chunks)
    const mask = i8x16.bitmask(more)
    const chars = i8x16.add(v128.or(chunks, v128.and(more, moreBits)), firstChars)
    v128.store(out, i8x16.swizzle(chars, v128.load(packEntry(mask))))
    out += 4 + popcnt(mask)
  }
  cursor = at
  previous = snap(v128.load(at), factor)
  return out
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
