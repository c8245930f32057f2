// Scans one run of comma-separated positions out of a window onto the input. The host handles the nesting around runs.
//
// The window ends in a zero byte, which stops the scan like any wrong byte; the host then slides the window and resumes.
// Results: 0 the address reached, 1 the points stored so far, 2 the most numbers in a position, 3 where the unfinished
// position began.
import { pinned } from '../lanes'
import { RESULTS, setResult } from '../memory'
import { scanNumber } from './number'
import { scanPlainPositions } from './plain'
import { COMMA, skipJsonSpace, skipWktSpace } from './separators'

// Mirrored by Stop in src/kernel/scanner.ts.
enum Stop {
  Done,
  Full,
  ExpectedNumber,
  ExpectedSeparator,
  ExpectedPosition,
  WrongDimensions,
}

const OPEN_SQUARE = 0x5b
const CLOSE_SQUARE = 0x5d
const NULL_WORD = 0x6c6c756e
/** "nan", and the bits that put three letters in lower case. */
const NAN_WORD = 0x6e616e
const LOWER_CASE = 0x202020
/** Where positions are not plain, so many are read one by one before that is tried again. */
const PATIENCE = 16
const DISCARD = memory.data(8, 8)

let xyOut: usize = 0
let zmOut: usize = 0
let capacity = 0

/** Says where points go: x and y in one array, z and m (NaN if absent) in another. */
export function beginScanning(xy: usize, zm: usize, points: i32): void {
  xyOut = xy
  zmOut = zm
  capacity = points
}

/** `[x, y], [x, y, z], ...`, or just the first of them. */
export function scanJsonPositions(at: usize, count: i32, onlyOne: bool): Stop {
  const absent = pinned(f64x2.splat(NaN))
  let dimensions = 2
  let nextTry = count
  while (true) {
    if (count >= nextTry && dimensions === 2 && !onlyOne) {
      const plain = scanPlain(at, count, true)
      at = load<usize>(RESULTS)
      count += plain
      if (plain < PATIENCE) nextTry = count + PATIENCE
    }
    const start = at
    if (count === capacity) return stop(Stop.Full, at, count, dimensions, start)
    at = skipJsonSpace(at)
    if (load<u8>(at) !== OPEN_SQUARE) return stop(Stop.ExpectedPosition, at, count, dimensions, start)
    const xy = xyOut + ((<usize>count) << 4)
    const zm = zmOut + ((<usize>count) << 4)
    v128.store(zm, absent)

    at = skipJsonSpace(at + 1)
    let end = scanNumber(at, xy, true)
    if (!end) return stop(Stop.ExpectedNumber, at, count, dimensions, start)
    at = skipJsonSpace(end)
    let numbers = 1
    while (load<u8>(at) === COMMA) {
      at = skipJsonSpace(at + 1)
      end = scanNumber(at, numbers === 1 ? xy + 8 : numbers < 4 ? zm + (numbers - 2) * 8 : DISCARD, true)
      // Esri JSON writes a missing height or measure as null.
      if (!end && numbers >= 2) end = load<u32>(at) === NULL_WORD ? at + 4 : skipNan(at)
      if (!end) return stop(Stop.ExpectedNumber, at, count, dimensions, start)
      at = skipJsonSpace(end)
      numbers++
    }
    if (load<u8>(at) !== CLOSE_SQUARE) return stop(Stop.ExpectedSeparator, at, count, dimensions, start)
    if (numbers < 2) return stop(Stop.WrongDimensions, at, count, dimensions, start)
    dimensions = max(dimensions, numbers)
    count++
    at = skipJsonSpace(at + 1)
    if (onlyOne || load<u8>(at) !== COMMA) return stop(Stop.Done, at, count, dimensions, start)
    at++
  }
}

/** `x y, x y, ...`, or just the first of them. Each must have `dimensions` numbers; 0 lets the first one decide. */
export function scanWktPositions(at: usize, count: i32, onlyOne: bool, dimensions: i32, thirdIsMeasure: bool): Stop {
  const absent = pinned(f64x2.splat(NaN))
  const thirdSlot: usize = thirdIsMeasure ? 8 : 0
  let nextTry = count
  while (true) {
    if (count >= nextTry && (dimensions | 2) === 2 && !onlyOne) {
      const plain = scanPlain(at, count, false)
      at = load<usize>(RESULTS)
      count += plain
      if (plain < PATIENCE) nextTry = count + PATIENCE
      if (plain > 0) dimensions = 2
    }
    const start = at
    if (count === capacity) return stop(Stop.Full, at, count, dimensions, start)
    const xy = xyOut + ((<usize>count) << 4)
    const zm = zmOut + ((<usize>count) << 4)
    v128.store(zm, absent)

    at = skipWktSpace(at)
    let end = scanNumber(at, xy, false)
    if (!end) return stop(Stop.ExpectedNumber, at, count, dimensions, start)
    at = skipWktSpace(end)
    let numbers = 1
    // Minus, point and digits are 0x2d to 0x39; 0x6e is the "n" of NaN.
    while (<u32>load<u8>(at) - 0x2d <= 12 || (load<u8>(at) | 0x20) === 0x6e) {
      if (at === end) return stop(Stop.ExpectedSeparator, at, count, dimensions, start)
      if (numbers === 4) return stop(Stop.WrongDimensions, at, count, dimensions, start)
      end = scanNumber(at, numbers === 1 ? xy + 8 : numbers === 2 ? zm + thirdSlot : zm + 8, false)
      if (!end && numbers >= 2) end = skipNan(at)
      if (!end) return stop(Stop.ExpectedNumber, at, count, dimensions, start)
      at = skipWktSpace(end)
      numbers++
    }
    const isLast = onlyOne || load<u8>(at) !== COMMA
    if (numbers < 2) return stop(Stop.ExpectedNumber, at, count, dimensions, start)
    if (numbers !== dimensions && dimensions !== 0) return stop(Stop.WrongDimensions, at, count, dimensions, start)
    count++
    if (isLast) return stop(Stop.Done, at, count, numbers, start)
    dimensions = numbers
    at++
  }
}

/** Returns how many plain positions it has added. Result 0 is the address reached. */
function scanPlain(at: usize, count: i32, isJson: bool): i32 {
  const absent = pinned(f64x2.splat(NaN))
  const plain = scanPlainPositions(at, xyOut + ((<usize>count) << 4), capacity - count, isJson)
  for (let point = count; point < count + plain; point++) v128.store(zmOut + ((<usize>point) << 4), absent)
  return plain
}

/** The first quote, brace or zero byte: where a JSON array of nothing but numbers must have ended. */
export function skipJsonNumbers(at: usize): usize {
  const quotes = pinned(i8x16.splat(0x22))
  const lastLetters = pinned(i8x16.splat(0x7a))
  let found = 0
  for (; !found; at += 16) {
    const bytes = v128.load(at)
    const isQuoteOrZero = v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, i8x16.splat(0)))
    found = i8x16.bitmask(v128.or(isQuoteOrZero, i8x16.gt_s(bytes, lastLetters)))
  }
  return at - 16 + ctz(found)
}

/** The end of a NaN, in any letter case and with any sign, or 0 if there is none. It is a missing height or measure. */
function skipNan(at: usize): usize {
  if (load<u8>(at) === 0x2d) at++
  return ((load<u32>(at) & 0xffffff) | LOWER_CASE) === NAN_WORD ? at + 3 : 0
}

function stop(reason: Stop, at: usize, count: i32, dimensions: i32, start: usize): Stop {
  setResult(0, <i32>at)
  setResult(1, count)
  setResult(2, dimensions)
  setResult(3, <i32>start)
  return reason
}
