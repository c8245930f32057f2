import { pinned } from '../lanes'
import { record, Slice, setResult } from '../memory'
import { FIRST_CHAR, MAX_LATITUDE, MAX_LONGITUDE, MORE_BIT, NEWLINE, unzigzag } from './grid'

// Mirrored by DECODE_FAULTS in src/kernel/polyline.ts.
enum Fault {
  None,
  BadCharacter,
  Truncated,
  TooLong,
  OutOfRange,
}

const MAX_VALUE_BITS: u64 = 60
/** Short values are gathered until there are this many. src/kernel/polyline.ts leaves room for them. */
const RUN_VALUES = 448
/** A lane for each, and for those of one more block of text. */
const LANES = memory.data((RUN_VALUES + 64 + 8) * 4, 16)
/** For each set of starts among eight characters, two swizzles that give each value a lane of four characters. */
const UNPACK = memory.data(256 * 32, 16)

@unmanaged
class Decoder {
  /** In units of the grid, longitude first. */
  position: v128
  at: usize
  end: usize
  fault: Fault
  pointsBefore: i32
  ringCount: i32
}

/** Starts on newline-separated polylines. Results: 0 how many values they hold, 1 how many newlines. */
export function createDecoder(text: usize, end: usize): Decoder {
  v128.store(end, i8x16.splat(0))
  const firstChars = pinned(i8x16.splat(<i8>FIRST_CHAR))
  const chunkBits = pinned(i8x16.splat(31))
  const newline = pinned(i8x16.splat(<i8>NEWLINE))
  let values = 0
  let newlines = 0
  for (let at = text; at < end; at += 16) {
    const chars = v128.load(at)
    values += popcnt(i8x16.bitmask(i8x16.le_u(i8x16.sub(chars, firstChars), chunkBits)))
    newlines += popcnt(i8x16.bitmask(i8x16.eq(chars, newline)))
  }
  setResult(0, values)
  setResult(1, newlines)
  const decoder = record<Decoder>()
  decoder.at = text
  decoder.end = end
  return decoder
}

/**
 * Decodes until it has `enough` more points, and notes in `ringEnds` how many points precede each newline.
 * Returns the count. Results: 0 the fault, 1 the address reached. A point out of range is left after the good ones.
 */
export function decodeBatch(decoder: Decoder, factor: f64, out: usize, enough: i32, ringEnds: Slice<i32>): i32 {
  let count = 0
  while (decoder.fault === Fault.None && decoder.at < decoder.end && count < enough) {
    if (load<u8>(decoder.at) === NEWLINE) {
      ringEnds[decoder.ringCount++] = decoder.pointsBefore + count
      decoder.position = f64x2.splat(0)
      decoder.at++
      continue
    }
    count += decodeOne(decoder, factor, out + count * 16)
    if (decoder.fault === Fault.None) count += decodeShortSteps(decoder, factor, out + count * 16)
  }
  decoder.pointsBefore += count
  setResult(0, decoder.fault)
  setResult(1, <i32>decoder.at)
  return count
}

/**
 * A run of points whose values have at most four characters each. The first pass gives each value a lane, so that in
 * the second none has to wait for the end of the one before. Returns the count, which is 0 if any is out of range.
 *
 *   text    | a a b c   c c d d |
 *   lanes   | a a b c | b c c c | c c c d | d d . . |   what follows a value's end is masked out
 */
function decodeShortSteps(decoder: Decoder, factor: f64, out: usize): i32 {
  const firstChars = pinned(i8x16.splat(<i8>FIRST_CHAR))
  let at = decoder.at
  let lane = LANES
  while (lane < LANES + RUN_VALUES * 4) {
    const ends = shortEndsAt(at, firstChars)
    if (!ends) break
    const length = 64 - <i32>clz(ends)
    let starts = ((ends << 1) | 1) ^ ((<u64>2) << (length - 1))
    for (let eight = at; starts; eight += 8, starts >>= 8) {
      const entry = (<usize>starts & 255) << 5
      const chunks = i8x16.sub(v128.load(eight), firstChars)
      v128.store(lane, i8x16.swizzle(chunks, v128.load(entry, UNPACK)))
      v128.store(lane, i8x16.swizzle(chunks, v128.load(entry, UNPACK + 16)), 16)
      lane += popcnt(entry) << 2
    }
    at += length
  }
  if ((lane - LANES) & 4) {
    // A latitude waits for its longitude.
    lane -= 4
    at -= 1 + (ctz(~load<u32>(lane) & (MORE_BIT * 0x01010101)) >> 3)
  }
  if (lane === LANES || !addUpLanes(decoder, lane, factor, out)) return 0
  decoder.at = at
  return <i32>((lane - LANES) >> 3)
}

/**
 * A bit for each of 64 characters that ends a value, up to any longer value or foreign character.
 * @inline
 */
function shortEndsAt(at: usize, firstChars: v128): u64 {
  const foreignFrom = i8x16.add(firstChars, i8x16.splat(1))
  let more: u64 = 0
  // The zeros after the text are foreign too.
  let foreign: u64 = 0
  for (let offset = 48; offset >= 0; offset -= 16) {
    const chunks = i8x16.sub(v128.load(at + offset), firstChars)
    more = (more << 16) | <u32>i8x16.bitmask(i16x8.shl(chunks, 2))
    foreign = (foreign << 16) | <u32>i8x16.bitmask(i8x16.add_sat_u(chunks, foreignFrom))
  }
  const twoMore = more & (more >> 1)
  const stops = foreign | (twoMore & (twoMore >> 2))
  return ~more & ~stops & (stops - 1)
}

/** Two points at a time, so it may write one too many. Returns whether all are in range, and if so moves the position. */
function addUpLanes(decoder: Decoder, end: usize, factor: f64, out: usize): bool {
  const scale = f64x2.splat(factor)
  const moreBits = pinned(i8x16.splat(<i8>MORE_BIT))
  const chunkBits = pinned(i8x16.splat(31))
  const ones = pinned(i32x4.splat(1))
  const pairScales = pinned(i16x8.splat(256 - 32))
  const halfScales = pinned(i32x4.splat((1024 << 16) | 1))
  const signless = pinned(i64x2.splat(i64.MAX_VALUE))
  let last = decoder.position
  let farthest = f64x2.splat(0)
  store<u64>(end, 0)
  for (let lane = LANES; lane < end; lane += 16, out += 32) {
    const chars = v128.load(lane)
    // Taking one from the ends' bits fills in all below the first, and leaves the others, which are no chunk's bits.
    const chunks = v128.and(v128.and(chars, chunkBits), i32x4.sub(v128.andnot(moreBits, chars), ones))
    const values = i32x4.dot_i16x8_s(i16x8.sub(chunks, i16x8.mul(i16x8.shr_u(chunks, 8), pairScales)), halfScales)
    const steps = v128.xor(i32x4.shr_u(values, 1), i32x4.shr_s(i32x4.shl(values, 31), 31))
    const first = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(steps, steps, 1, 0, 3, 2))
    const second = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(steps, steps, 3, 2, 1, 0))
    const between = f64x2.add(last, first)
    last = f64x2.add(last, f64x2.add(first, second))
    farthest = f64x2.pmax(farthest, f64x2.pmax(v128.and(between, signless), v128.and(last, signless)))
    v128.store(out, f64x2.div(between, scale))
    v128.store(out, f64x2.div(last, scale), 16)
  }
  if (isOutOfRange(f64x2.div(farthest, scale))) return false
  decoder.position = last
  return true
}

/** One point of any length, or the fault. Returns the count. */
function decodeOne(decoder: Decoder, factor: f64, out: usize): i32 {
  const start = decoder.at
  const latitudeStep = readValue(decoder)
  const longitudeStep = decoder.fault === Fault.None ? readValue(decoder) : 0
  if (decoder.fault !== Fault.None) return 0
  decoder.position = f64x2.add(decoder.position, f64x2(longitudeStep, latitudeStep))
  const point = f64x2.div(decoder.position, f64x2.splat(factor))
  v128.store(out, point)
  if (!isOutOfRange(f64x2.abs(point))) return 1
  decoder.fault = Fault.OutOfRange
  decoder.at = start
  return 0
}

/** @inline */
function isOutOfRange(sizes: v128): bool {
  return v128.any_true(f64x2.gt(sizes, f64x2(MAX_LONGITUDE, MAX_LATITUDE)))
}

/** @inline */
function readValue(decoder: Decoder): f64 {
  let at = decoder.at
  let value: u64 = 0
  let shift: u64 = 0
  let chunk = <u32>load<u8>(at) - FIRST_CHAR
  while (chunk - MORE_BIT < 32 && shift < MAX_VALUE_BITS) {
    value |= (<u64>(chunk & 31)) << shift
    shift += 5
    chunk = <u32>load<u8>(++at) - FIRST_CHAR
  }
  if (chunk > 63) decoder.fault = at >= decoder.end || load<u8>(at) === NEWLINE ? Fault.Truncated : Fault.BadCharacter
  else if (shift >= MAX_VALUE_BITS) decoder.fault = Fault.TooLong
  else at++
  decoder.at = at
  return <f64>unzigzag(value | ((<u64>chunk) << shift))
}

function buildUnpackTable(): void {
  for (let starts = 0; starts < 256; starts++) {
    let lane = UNPACK + starts * 32
    for (let rest = starts; rest; rest &= rest - 1, lane += 4) store<u32>(lane, ctz(rest) * 0x01010101 + 0x03020100)
  }
}

buildUnpackTable()
