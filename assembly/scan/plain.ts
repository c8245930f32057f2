// The usual position is two numbers such as -3.11 and 51.37. Runs of those are read in two passes, as simdjson reads
// JSON: first vector masks find where every number lies, and then no number has to wait for the one before it.
//
//   text  -3.117556440682471
//   head  | 0 0 0 0 0 0 0 3 | 0 1 1 7 5 5 6 4 |   the whole part, a zero for the point, and seven decimals
//   tail  | 4 0 6 8 2 4 7 1 | 0 0 0 0 0 0 0 0 |   sixteen more
import { pinned } from '../lanes'
import { Records, setResult } from '../memory'
import { BLOCK_POINTS, COMMA, COMMAS, findCommas, matchesOf, skipJsonSpace, stopsOf } from './separators'

const MAX_WHOLE_DIGITS: usize = 8
const MAX_DECIMALS: usize = 23
const HEAD_SCALE: f64 = 1e7
/** 2^-49: twice the relative error of the eight roundings that scale the rest in `convert`. */
const DOUBT: f64 = 8 * f64.EPSILON

const SPACE = 0x20
const MINUS = 0x2d
const POINT = 0x2e
const ZERO = 0x30
const OPEN_SQUARE = 0x5b
const CLOSE_SQUARE = 0x5d

@unmanaged
class Position {
  xHead: v128
  yHead: v128
  xTail: v128
  yTail: v128
  /** Each in the top bit of its lane. */
  signs: v128
  /** Where its text starts. A whole vector keeps the records aligned. */
  start: v128
}

const BLOCK = changetype<Records<Position>>(memory.data((BLOCK_POINTS + 1) * offsetof<Position>(), 16))
/** "00000000.0000000" and then sixteen zeros. */
const PATTERN = memory.data<u64>([0x3030303030303030, 0x303030303030302e, 0x3030303030303030, 0x3030303030303030], 16)
/** Masks are cut from this at any offset: 8 bytes that drop a character, 32 that keep it, and 24 that drop it. */
const MASKS = memory.data<i64>([0, -1, -1, -1, -1, 0, 0, 0], 64)
const PAIR_WEIGHTS = memory.data<u16>([10 * 0x100 + 1, 10 * 0x100 + 1])
const FOUR_WEIGHTS = memory.data<u16>([100, 1])
const EIGHT_WEIGHTS = memory.data<u16>([10000, 1])
const FACTORS = memory.data<f64>([(1 - DOUBT) / HEAD_SCALE, (1 + DOUBT) / HEAD_SCALE, 1e-8])

/**
 * Reads up to `capacity` plain positions, each with the comma after it, and stops before anything else.
 * Returns the count. Result 0 is the address reached.
 */
export function scanPlainPositions(at: usize, xy: usize, capacity: i32, isJson: bool): i32 {
  let count = 0
  let done = BLOCK_POINTS
  while (done === BLOCK_POINTS) {
    const room = min(BLOCK_POINTS, capacity - count)
    done = convert(isJson ? findJsonPositions(at, room) : findWktPositions(at, room), xy + count * 16)
    at = load<usize>(changetype<usize>(BLOCK[done]), offsetof<Position>('start'))
    count += done
  }
  setResult(0, <i32>at)
  return count
}

/** Fills the block, and gives the record after the last its `start`. Returns the count. */
function findWktPositions(at: usize, capacity: i32): i32 {
  const minuses = pinned(i8x16.splat(<i8>MINUS))
  const points = pinned(i8x16.splat(<i8>POINT))
  const first = changetype<usize>(BLOCK)
  const end = changetype<usize>(BLOCK[min(capacity, findCommas(at, capacity))])
  let record = first
  for (let comma = COMMAS; ; record += offsetof<Position>(), comma += 4) {
    store<usize>(record, at, offsetof<Position>('start'))
    if (record === end) break
    while (load<u8>(at) === SPACE) at++
    const xEnd = at + <usize>ctz(stopsOf(at, minuses))
    const yEnd = load<usize>(comma)
    if (load<u8>(xEnd) !== SPACE) break
    if (!gather(at, xEnd, points, record, 0, false)) break
    if (!gather(xEnd + 1, yEnd, points, record, 1, false)) break
    at = yEnd + 1
  }
  return <i32>((record - first) / offsetof<Position>())
}

/** As `findWktPositions`, for `[x, y]`, with any indentation. */
function findJsonPositions(at: usize, capacity: i32): i32 {
  const minuses = pinned(i8x16.splat(<i8>MINUS))
  const points = pinned(i8x16.splat(<i8>POINT))
  const closers = pinned(i8x16.splat(<i8>CLOSE_SQUARE))
  const first = changetype<usize>(BLOCK)
  const end = changetype<usize>(BLOCK[capacity])
  let record = first
  for (; ; record += offsetof<Position>()) {
    store<usize>(record, at, offsetof<Position>('start'))
    if (record === end) break
    at = skipJsonSpace(at)
    if (load<u8>(at) !== OPEN_SQUARE) break
    const x = skipJsonSpace(at + 1)
    const xEnd = x + <usize>ctz(stopsOf(x, minuses))
    if (load<u8>(xEnd) !== COMMA) break
    const y = skipJsonSpace(xEnd + 1)
    const yEnd = y + <usize>ctz(stopsOf(y, minuses) | matchesOf(y, closers))
    at = skipJsonSpace(yEnd)
    if (load<u16>(at) !== (CLOSE_SQUARE | (COMMA << 8))) break
    if (!gather(x, xEnd, points, record, 0, true)) break
    if (!gather(y, yEnd, points, record, 1, true)) break
    at += 2
  }
  return <i32>((record - first) / offsetof<Position>())
}

/**
 * Notes a number's head, tail and sign. Returns whether it has a point, and fits.
 * @inline
 */
function gather(start: usize, end: usize, points: v128, record: usize, axis: usize, isJson: bool): bool {
  const signLength = usize(load<u8>(start) === MINUS)
  const beforePoint = <usize>ctz(i8x16.bitmask(i8x16.eq(v128.load(start), points)))
  const wholeDigits = beforePoint - signLength
  const point = start + beforePoint
  const dropped = MAX_DECIMALS + 1 - (end - point)
  if (wholeDigits - 1 >= MAX_WHOLE_DIGITS) return false
  // JSON forbids the `1.` and `01.5` that WKT allows.
  if (dropped > MAX_DECIMALS - usize(isJson)) return false
  if (isJson && load<u8>(start + signLength) === ZERO && wholeDigits > 1) return false
  const headMask = v128.and(v128.load(wholeDigits, MASKS), v128.load(dropped, MASKS + 8))
  const head = v128.and(v128.xor(v128.load(point - 8), v128.load(PATTERN)), headMask)
  const tail = v128.and(v128.xor(v128.load(point, 8), v128.load(PATTERN, 16)), v128.load(dropped, MASKS + 24))
  v128.store(record + axis * 16, head)
  v128.store(record + axis * 16, tail, offsetof<Position>('xTail'))
  store<u64>(record + axis * 8, (<u64>signLength) << 63, offsetof<Position>('signs'))
  return true
}

/** Returns how many it has converted: it stops at a character that is no digit, or a rounding that is in doubt. */
function convert(count: i32, xy: usize): i32 {
  const nines = pinned(i8x16.splat(9))
  const scale = pinned(f64x2.splat(HEAD_SCALE))
  // 10^7 has 17 bits besides its zeros, so its product with 36 bits is exact.
  const upper36 = pinned(i64x2.splat(-1 << 17))
  let done = 0
  for (; done < count; done++, xy += 16) {
    const position = BLOCK[done]
    const tails = i8x16.max_u(position.xTail, position.yTail)
    if (v128.any_true(i8x16.sub_sat_u(i8x16.max_u(i8x16.max_u(position.xHead, position.yHead), tails), nines))) break
    const heads = eightsOf(position.xHead, position.yHead)
    const units = f64x2.add(f64x2.mul(firstsOf(heads), scale), secondsOf(heads))
    if (!v128.any_true(tails)) {
      // Fifteen digits are an exact double, so one division rounds them rightly.
      v128.store(xy, v128.or(f64x2.div(units, scale), position.signs))
      continue
    }
    // The number is `coarse`, which is exact, and a small rest. If the rest's error cannot change their sum, that is right.
    const eights = eightsOf(position.xTail, position.yTail)
    const tooLittle = v128.load64_splat(FACTORS)
    const perEight = v128.load64_splat(FACTORS, 16)
    const coarse = v128.and(f64x2.mul(units, tooLittle), upper36)
    const tail = f64x2.mul(f64x2.add(firstsOf(eights), f64x2.mul(secondsOf(eights), perEight)), perEight)
    const rest = f64x2.add(f64x2.sub(units, f64x2.mul(coarse, scale)), tail)
    const least = f64x2.add(coarse, f64x2.mul(rest, tooLittle))
    if (v128.any_true(v128.xor(least, f64x2.add(coarse, f64x2.mul(rest, v128.load64_splat(FACTORS, 8)))))) break
    v128.store(xy, v128.or(least, position.signs))
  }
  return done
}

/**
 * Two vectors of digits as four integers of eight: the first of each, and then the second of each.
 * @inline
 */
function eightsOf(x: v128, y: v128): v128 {
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(foursOf(x), foursOf(y)), v128.load32_splat(EIGHT_WEIGHTS))
  return v128.shuffle<i32>(eights, eights, 0, 2, 1, 3)
}

/** @inline */
function foursOf(digits: v128): v128 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, v128.load32_splat(PAIR_WEIGHTS)), 8)
  return i32x4.dot_i16x8_s(pairs, v128.load32_splat(FOUR_WEIGHTS))
}

/** @inline */
function firstsOf(eights: v128): v128 {
  return f64x2.convert_low_i32x4_s(eights)
}

/** @inline */
function secondsOf(eights: v128): v128 {
  return f64x2.convert_low_i32x4_s(v128.shuffle<i32>(eights, eights, 2, 3, 2, 3))
}
