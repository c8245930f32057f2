import { pinned } from '../lanes'
import { Slice, setResult } from '../memory'
import { FIRST_CHAR, MAX_LATITUDE, MAX_LONGITUDE, MORE_BIT, NEWLINE, unzigzag } from './grid'

// Mirrored by DECODE_FAULTS in src/kernel/polyline.ts.
enum Fault {
  None,
  BadCharacter,
  Truncated,
  TooLong,
  OutOfRange,
}

/** For each combination of four value lengths, the swizzle that gives each value its own lane, longitude first. */
const UNPACK = memory.data(256 * 16, 16)
const MAX_VALUE_BITS: u64 = 60

let cursor: usize = 0
let textEnd: usize = 0
let position = f64x2.splat(0)
let fault = Fault.None
let pointsBefore = 0
let ringEnds = changetype<Slice<i32>>(0)
let ringCount = 0

/** Starts on newline-separated polylines. Returns how many values they hold; result 0 is the number of newlines. */
export function beginDecoding(text: usize, end: usize): i32 {
  cursor = text
  textEnd = end
  position = f64x2.splat(0)
  fault = Fault.None
  pointsBefore = 0
  ringCount = 0
  v128.store(end, i8x16.splat(0))
  let values = 0
  let newlines = 0
  for (let at = text; at < end; at += 16) {
    const chars = v128.load(at)
    const chunks = i8x16.sub(chars, i8x16.splat(<i8>FIRST_CHAR))
    values += popcnt(i8x16.bitmask(i8x16.lt_u(chunks, i8x16.splat(<i8>MORE_BIT))))
    newlines += popcnt(i8x16.bitmask(i8x16.eq(chars, i8x16.splat(<i8>NEWLINE))))
  }
  setResult(0, newlines)
  return values
}

/**
 * Decodes up to `capacity` more points, and notes in `ends` how many points precede each newline.
 * Returns the count. Results: 0 the fault, 1 the address reached. A point out of range is left after the good ones.
 */
export function decodeBatch(factor: f64, out: usize, capacity: i32, ends: Slice<i32>): i32 {
  ringEnds = ends
  let count = 0
  while (fault === Fault.None && cursor < textEnd && count < capacity) {
    count = decodeShortSteps(factor, out, count, capacity)
    if (cursor < textEnd && count < capacity) count = decodeOne(factor, out, count)
  }
  pointsBefore += count
  setResult(0, fault)
  setResult(1, <i32>cursor)
  return count
}

/**
 * Two points at a time, for as long as their values have at most four characters each and nothing is amiss.
 *
 *   text    | a a b c   c c d d   . . . .   . . . . |
 *   lanes   | b . . . | a a . . | d d . . | c c c . |   lng, lat, lng, lat
 */
function decodeShortSteps(factor: f64, out: usize, count: i32, capacity: i32): i32 {
  const scale = f64x2.splat(factor)
  const limits = f64x2.mul(f64x2(MAX_LONGITUDE, MAX_LATITUDE), scale)
  const firstChars = pinned(i8x16.splat(<i8>FIRST_CHAR))
  const foreignBits = pinned(i8x16.splat(-64))
  const chunkBits = pinned(i8x16.splat(31))
  const pairScales = pinned(i16x8.splat(256 - 32))
  const halfScales = pinned(i32x4.splat((1024 << 16) | 1))
  const signless = pinned(i64x2.splat(i64.MAX_VALUE))
  let last = position
  let at = cursor
  let isStopped = false
  while (!isStopped && count + 8 <= capacity) {
    // Finding where the values end 64 bytes at a time keeps each pair from waiting on the one before.
    const block = at
    const first = i8x16.sub(v128.load(at), firstChars)
    const second = i8x16.sub(v128.load(at, 16), firstChars)
    const third = i8x16.sub(v128.load(at, 32), firstChars)
    const fourth = i8x16.sub(v128.load(at, 48), firstChars)
    // The zeros after the text are not polyline characters either.
    if (v128.any_true(v128.and(v128.or(v128.or(first, second), v128.or(third, fourth)), foreignBits))) break
    let ends = ~(moreMask(first) | (moreMask(second) << 16) | (moreMask(third) << 32) | (moreMask(fourth) << 48))
    for (const blockEnd = count + 8; count < blockEnd; count += 2) {
      const end0 = <i32>ctz(ends)
      ends &= ends - 1
      const end1 = <i32>ctz(ends)
      ends &= ends - 1
      const end2 = <i32>ctz(ends)
      ends &= ends - 1
      const end3 = <i32>ctz(ends)
      ends &= ends - 1
      const extra0 = end0 - <i32>(at - block)
      const extra1 = end1 - end0 - 1
      const extra2 = end2 - end1 - 1
      const extra3 = end3 - end2 - 1
      isStopped = true
      if (<u32>(extra0 | extra1 | extra2 | extra3 | (end3 & 64)) > 3) break
      const entry = UNPACK + ((<usize>(extra0 + extra1 * 4 + (extra2 + extra3 * 4) * 16)) << 4)
      const lanes = i8x16.swizzle(v128.and(i8x16.sub(v128.load(at), firstChars), chunkBits), v128.load(entry))
      const values = i32x4.dot_i16x8_s(i16x8.sub(lanes, i16x8.mul(i16x8.shr_u(lanes, 8), pairScales)), halfScales)
      const steps = v128.xor(i32x4.shr_u(values, 1), i32x4.shr_s(i32x4.shl(values, 31), 31))
      const a = f64x2.add(last, f64x2.convert_low_i32x4_s(steps))
      const b = f64x2.add(a, f64x2.convert_low_i32x4_s(v128.shuffle<i32>(steps, steps, 2, 3, 2, 3)))
      if (v128.any_true(f64x2.gt(f64x2.pmax(v128.and(a, signless), v128.and(b, signless)), limits))) break
      isStopped = false
      const target = out + ((<usize>count) << 4)
      v128.store(target, f64x2.div(a, scale))
      v128.store(target, f64x2.div(b, scale), 16)
      last = b
      at = block + end3 + 1
    }
  }
  cursor = at
  position = last
  return count
}

/** @inline */
function moreMask(chunks: v128): u64 {
  return <u64>i8x16.bitmask(i16x8.shl(chunks, 2))
}

/** One point of any length, or one newline, or the fault. */
function decodeOne(factor: f64, out: usize, count: i32): i32 {
  const start = cursor
  if (load<u8>(start) === NEWLINE) {
    ringEnds[ringCount++] = pointsBefore + count
    position = f64x2.splat(0)
    cursor++
    return count
  }
  const latitudeStep = readValue()
  const longitudeStep = fault === Fault.None ? readValue() : 0
  if (fault !== Fault.None) return count
  position = f64x2.add(position, f64x2(longitudeStep, latitudeStep))
  const point = f64x2.div(position, f64x2.splat(factor))
  v128.store(out + ((<usize>count) << 4), point)
  if (!v128.any_true(f64x2.gt(f64x2.abs(point), f64x2(MAX_LONGITUDE, MAX_LATITUDE)))) return count + 1
  fault = Fault.OutOfRange
  cursor = start
  return count
}

/** @inline */
function readValue(): f64 {
  let at = cursor
  let value: u64 = 0
  let shift: u64 = 0
  let chunk = <u32>load<u8>(at) - FIRST_CHAR
  while (chunk - MORE_BIT < 32 && shift < MAX_VALUE_BITS) {
    value |= (<u64>(chunk & 31)) << shift
    shift += 5
    chunk = <u32>load<u8>(++at) - FIRST_CHAR
  }
  if (chunk > 63) fault = at >= textEnd || load<u8>(at) === NEWLINE ? Fault.Truncated : Fault.BadCharacter
  else if (shift >= MAX_VALUE_BITS) fault = Fault.TooLong
  else at++
  cursor = at
  return <f64>unzigzag(value | ((<u64>chunk) << shift))
}

function buildUnpackTable(): void {
  memory.fill(UNPACK, 0x80, 256 * 16)
  for (let lengths = 0; lengths < 256; lengths++) {
    let source = 0
    for (let value = 0; value < 4; value++) {
      const lane = UNPACK + <usize>(lengths * 16 + (value ^ 1) * 4)
      for (let byte = 0; byte <= ((lengths >> (value * 2)) & 3); byte++) store<u8>(lane + byte, source++)
    }
  }
}

buildUnpackTable()
