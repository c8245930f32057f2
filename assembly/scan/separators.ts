// Finds what lies between numbers.
import { pinned } from '../lanes'

export const BLOCK_POINTS = 64
export const COMMA = 0x2c
const CLOSE_ROUND = 0x29
const PLUS = 0x2b

/** Room for a block's commas, and for those of 64 more characters. */
export const COMMAS = memory.data((BLOCK_POINTS + 64 + 4) * 4, 4)

/** Notes the addresses of commas until it has enough, or the ring may have ended. Returns the count. */
export function findCommas(at: usize, enough: i32): i32 {
  const commas = pinned(i8x16.splat(<i8>COMMA))
  const closers = pinned(i8x16.splat(<i8>CLOSE_ROUND))
  let out = COMMAS
  for (; out < COMMAS + enough * 4; at += 64) {
    let found = <u64>matchesOf(at, commas) | ((<u64>matchesOf(at + 32, commas)) << 32)
    if (!found) break
    const next = out + <usize>popcnt(found) * 4
    // Four at a time, whether there are so many or not, makes a branch that the processor can guess.
    do {
      found = noteFirst(noteFirst(found, at, out), at, out + 4)
      found = noteFirst(noteFirst(found, at, out + 8), at, out + 12)
      out += 16
    } while (found)
    out = next
    if (v128.any_true(v128.or(eitherIs(at, closers), eitherIs(at + 32, closers)))) break
  }
  return <i32>((out - COMMAS) >> 2)
}

/**
 * Stores the address of the lowest bit's character. Returns the other bits.
 * @inline
 */
function noteFirst(bits: u64, at: usize, out: usize): u64 {
  store<usize>(out, at + <usize>ctz(bits))
  return bits & (bits - 1)
}

/** @inline */
function eitherIs(at: usize, chars: v128): v128 {
  return v128.or(i8x16.eq(v128.load(at), chars), i8x16.eq(v128.load(at, 16), chars))
}

/**
 * A bit for each of 32 characters.
 * @inline
 */
export function matchesOf(at: usize, chars: v128): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), chars)) | (i8x16.bitmask(i8x16.eq(v128.load(at, 16), chars)) << 16)
}

/**
 * A bit for each of 32 characters, set for what comes before the minus sign: white space, commas and the window's end.
 * @inline
 */
export function stopsOf(at: usize, minuses: v128): u32 {
  return (
    i8x16.bitmask(i8x16.gt_s(minuses, v128.load(at))) | (i8x16.bitmask(i8x16.gt_s(minuses, v128.load(at, 16))) << 16)
  )
}

/**
 * Bytes 1 to 32 count as white space. Indentation repeats, so the processor guesses these branches, which beats SIMD.
 * @inline
 */
export function skipJsonSpace(at: usize): usize {
  while (<u32>load<u8>(at) - 1 < 32) {
    at++
    while (load<u32>(at) === 0x20202020) at += 4
  }
  return at
}

/** @inline */
export function skipWktSpace(at: usize): usize {
  while (<u32>load<u8>(at) - 1 < 32 || load<u8>(at) === PLUS) at++
  return at
}
