// What a point costs in characters.
import { Slice } from '../memory'

/** The characters for a value below 1024, and for the same ten bits when more follow. */
const FINAL = memory.data(1024)
const LEADING = memory.data(1024)

export let isPolyline: bool = false
/** What each point costs in a format of plain numbers. */
export let flatPrice: f64 = 0

/** `chunkPrices` gives the escaped length of each of the 64 polyline characters. Without it, points cost `flat`. */
export function setPrices(chunkPrices: Slice<u8>, flat: f64): void {
  isPolyline = changetype<usize>(chunkPrices) !== 0
  flatPrice = flat
  for (let value = 0; isPolyline && value < 1024; value++) {
    const low = chunkPrices[32 + (value & 31)]
    store<u8>(FINAL + value, value < 32 ? chunkPrices[value] : low + chunkPrices[value >> 5])
    store<u8>(LEADING + value, low + chunkPrices[32 + (value >> 5)])
  }
}

/** @inline */
export function stepPrice(step: i32): i32 {
  return valuePrice(<u32>((step << 1) ^ (step >> 31)))
}

/**
 * The price once a nudge has cleared any escape from the lowest `freeChunks` characters.
 * @inline
 */
export function hopedPrice(step: i32, freeChunks: i32): i32 {
  const value = <u32>((step << 1) ^ (step >> 31))
  const free = min(freeChunks, i32(value >= 32) + i32(value >= 1024))
  return free + valuePrice(value >> (free * 5))
}

/** @inline */
function valuePrice(value: u32): i32 {
  let price = 0
  for (; value >= 1 << 20; value >>= 10) price += load<u8>(LEADING + (value & 1023))
  const isLong = value >= 1024
  const leading = select<i32>(load<u8>(LEADING + (value & 1023)), 0, isLong)
  return price + leading + load<u8>(FINAL + select<u32>(value >> 10, value, isLong))
}
