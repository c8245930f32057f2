// Writes positions a block at a time: first the digits of all its numbers, and then their text.
import { INTEGER_BIAS } from '../codec/grid'
import { pinned } from '../lanes'
import { Slice } from '../memory'
import { digitsOf, foursOf } from './digits'
import { printNumber, printShortDecimal, ZERO } from './number'
import { DIGITS_BYTES, findDigits } from './shortest'

// src/kernel/printer.ts leaves room for a block.
const BLOCK_POINTS = 32
/** A decimal of up to 15 digits is the shortest text of the double that it reads as. These allow 8 and 7. */
const SHORT_LIMIT: f64 = 1e8
const SHORT_SCALE: f64 = 1e7
const NULL_WORD = 0x6c6c756e

const XY_DIGITS = memory.data(BLOCK_POINTS * 2 * <i32>DIGITS_BYTES, 64)
const Z_DIGITS = memory.data(BLOCK_POINTS * <i32>DIGITS_BYTES, 64)
const M_DIGITS = memory.data(BLOCK_POINTS * <i32>DIGITS_BYTES, 64)

/**
 * Writes each point's numbers with `separator` between them, and then `glue`, which is up to four characters.
 * `ends` gets the address after each. `z` and `m` are 0 if they are not wanted, and NaN where a point has none.
 * Returns how many points it wrote: it starts no block past `limit`.
 */
export function printPositions(
  xy: usize,
  z: usize,
  m: usize,
  count: i32,
  separator: i32,
  glue: u32,
  fillsGaps: bool,
  ends: usize,
  out: usize,
  limit: usize,
): i32 {
  let done = 0
  while (done < count && out < limit) {
    const points = min(BLOCK_POINTS, count - done)
    const blockXy = xy + done * 16
    const blockEnds = changetype<Slice<usize>>(ends + done * 4)
    if (!(z | m) && findShortDigits(blockXy, points)) printShortBlock(blockXy, points, separator, glue, blockEnds, out)
    else printBlock(blockXy, z && z + done * 8, m && m + done * 8, points, separator, glue, fillsGaps, blockEnds, out)
    out = blockEnds[points - 1]
    done += points
  }
  return done
}

/** Scales, rounds and checks that the value reads back. Returns whether all do, having left their digits in fours. */
function findShortDigits(xy: usize, count: i32): bool {
  const limit = pinned(f64x2.splat(SHORT_LIMIT))
  const scale = pinned(f64x2.splat(SHORT_SCALE))
  const bias = pinned(f64x2.splat(INTEGER_BIAS))
  for (let at: usize = 0; at < (<usize>count) << 4; at += 16) {
    const sizes = f64x2.abs(v128.load(xy + at))
    const units = f64x2.add(f64x2.mul(sizes, scale), bias)
    const readBack = f64x2.div(f64x2.sub(units, bias), scale)
    if (i64x2.bitmask(v128.and(f64x2.eq(readBack, sizes), f64x2.lt(sizes, limit))) !== 3) return false
    const wholes = f64x2.floor(sizes)
    const fractions = f64x2.sub(units, f64x2.mul(wholes, scale))
    v128.store(at, foursOf(v128.shuffle<i32>(f64x2.add(wholes, bias), fractions, 0, 4, 2, 6)), XY_DIGITS)
  }
  return true
}

function printShortBlock(xy: usize, count: i32, separator: i32, glue: u32, ends: Slice<usize>, out: usize): void {
  const glueLength = lengthOf(glue)
  for (let point = 0; point < count; point++) {
    const fours = v128.load(point * 16, XY_DIGITS)
    const signs = i64x2.bitmask(f64x2.lt(v128.load(xy + point * 16), f64x2.splat(0)))
    out = printShortDecimal(signs & 1, digitsOf(fours, false), out)
    store<u8>(out, separator)
    out = printShortDecimal(signs >> 1, digitsOf(fours, true), out + 1)
    store<u32>(out, glue)
    out += glueLength
    ends[point] = out
  }
}

function printBlock(
  xy: usize,
  z: usize,
  m: usize,
  count: i32,
  separator: i32,
  glue: u32,
  fillsGaps: bool,
  ends: Slice<usize>,
  out: usize,
): void {
  findDigits(xy, count * 2, XY_DIGITS)
  if (z) findDigits(z, count, Z_DIGITS)
  if (m) findDigits(m, count, M_DIGITS)
  const glueLength = lengthOf(glue)
  for (let point = 0; point < count; point++) {
    const offset = <usize>point * DIGITS_BYTES
    out = printNumber(xy + point * 16, XY_DIGITS + offset * 2, out)
    store<u8>(out, separator)
    out = printNumber(xy + point * 16 + 8, XY_DIGITS + offset * 2 + DIGITS_BYTES, out + 1)
    if (z | m) {
      const hasMeasure = m !== 0 && !isNaN(load<f64>(m + point * 8))
      if (z) out = printExtra(z + point * 8, Z_DIGITS + offset, separator, fillsGaps, hasMeasure, out)
      if (m) out = printExtra(m + point * 8, M_DIGITS + offset, separator, fillsGaps, false, out)
    }
    store<u32>(out, glue)
    out += glueLength
    ends[point] = out
  }
}

/** A missing height or measure is 0 with `fillsGaps`. Otherwise it is left out, or is null if another number follows. */
function printExtra(value: usize, digits: usize, separator: i32, fillsGaps: bool, isFollowed: bool, out: usize): usize {
  store<u8>(out, separator)
  if (!isNaN(load<f64>(value))) return printNumber(value, digits, out + 1)
  store<u32>(out, fillsGaps ? ZERO : NULL_WORD, 1)
  return out + (fillsGaps ? 2 : isFollowed ? 5 : 0)
}

/** @inline */
function lengthOf(chars: u32): usize {
  return (39 - clz(chars)) >> 3
}
