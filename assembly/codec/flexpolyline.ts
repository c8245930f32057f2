// The values of HERE's flexible polyline. Its header is two plain varints, which the host reads and writes.
import { Slice, setResult } from '../memory'
import { MORE_BIT, roundAway, unzigzag, zigzag } from './grid'

const NOT_IN_ALPHABET: u8 = 255
/** Keeps the difference of two values, doubled by zigzag, within 64 bits. */
const MAX_UNITS: f64 = 2305843009213693952

/**
 * Encodes one column of `count` values after another, point by point. `totals` holds each column's last value.
 * Returns the end of the text, or 0 with the index of a value that is too large in result 0.
 */
export function encodeFlexValues(
  values: Slice<f64>,
  count: i32,
  columns: i32,
  factors: Slice<f64>,
  totals: Slice<i64>,
  alphabet: Slice<u8>,
  out: usize,
): usize {
  for (let index = 0; index < count; index++) {
    const column = index % columns
    const units = roundAway(values[index] * factors[column])
    if (!(abs(units) < MAX_UNITS)) {
      setResult(0, index)
      return 0
    }
    let rest = zigzag(<i64>units - totals[column])
    totals[column] = <i64>units
    for (; rest >= <u64>MORE_BIT; rest >>= 5) store<u8>(out++, alphabet[<i32>(rest & 31) | MORE_BIT])
    store<u8>(out++, alphabet[<i32>rest])
  }
  return out
}

/**
 * Decodes up to `capacity` values. `chunkOf` maps a character to its six bits.
 * Returns the count. Results: 0 the address after the last whole value, 1 the address reached.
 */
export function decodeFlexValues(
  at: usize,
  end: usize,
  columns: i32,
  factors: Slice<f64>,
  totals: Slice<i64>,
  chunkOf: Slice<u8>,
  out: Slice<f64>,
  capacity: i32,
): i32 {
  let count = 0
  let value: u64 = 0
  let shift: u64 = 0
  setResult(0, <i32>at)
  while (at < end && count < capacity) {
    const chunk = chunkOf[load<u8>(at)]
    if (chunk === NOT_IN_ALPHABET || shift > 60 || (shift === 60 && chunk > 15)) break
    at++
    value |= (<u64>(chunk & 31)) << shift
    shift += 5
    if (chunk & MORE_BIT) continue
    const column = count % columns
    totals[column] += unzigzag(value)
    out[count++] = <f64>totals[column] / factors[column]
    value = 0
    shift = 0
    setResult(0, <i32>at)
  }
  setResult(1, <i32>at)
  return count
}
