// Deflate (RFC 1951) for a picture's rows. A general compressor spends longer on a street map than drawing it takes.
// This one looks for repeats only at whole pixels, and only in four places: the pixel before, the pixel above, and the
// latest sightings of the same one and two pixels.
import { filledSlice, record, Slice, setResult, slice } from '../../memory'
import { Alphabet, assignCodes, createAlphabet } from './huffman'

const WINDOW = 32768
const SHORTEST = 3
const LONGEST = 258
const HASH_BITS = 14
const END_OF_BLOCK = 256
const ADLER_MODULUS: u64 = 65521
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15])

@unmanaged
export class Deflater {
  /** Bytes to a pixel, and to a row with its filter's number. */
  step: i32
  stride: i32
  /** The next block's rows go here. What came before them is kept just before. */
  block: usize
  /** How many bytes came before the block. */
  done: i32
  /** By hash, where in the whole stream each was last seen. */
  singles: Slice<i32>
  pairs: Slice<i32>
  /** A literal is its byte. A repeat is its length, above its distance's 16 bits. */
  tokens: Slice<u32>
  literals: Alphabet
  distances: Alphabet
  codeLengths: Alphabet
  /** Where the next whole byte goes, and the bits that wait for it. */
  output: usize
  out: usize
  bits: u64
  bitCount: i32
  /** Adler-32's two sums. */
  sum: u64
  sumOfSums: u64
}

/** Result 0 is where each block's rows are to be put, and result 1 where its compressed bytes will be. */
export function createDeflater(step: i32, stride: i32, maxRows: i32): Deflater {
  const deflater = record<Deflater>()
  const bytes = stride * maxRows
  deflater.step = step
  deflater.stride = stride
  deflater.block = changetype<usize>(filledSlice<u8>(WINDOW + bytes + 32, 0)) + WINDOW
  deflater.singles = filledSlice<i32>(1 << HASH_BITS, 0)
  deflater.pairs = filledSlice<i32>(1 << HASH_BITS, 0)
  deflater.tokens = slice<u32>(bytes)
  deflater.literals = createAlphabet(286)
  deflater.distances = createAlphabet(30)
  deflater.codeLengths = createAlphabet(19)
  // A repeat of three bytes can take 43 bits.
  deflater.output = changetype<usize>(slice<u8>(bytes * 2 + 1024))
  deflater.sum = 1
  setResult(0, <i32>deflater.block)
  setResult(1, <i32>deflater.output)
  return deflater
}

/** Gives the number of bytes made. Result 0 is the Adler-32 of all the rows so far. */
export function deflateRows(deflater: Deflater, rows: i32, isLast: bool): i32 {
  const bytes = rows * deflater.stride
  let count = 0
  for (let row = 0; row < rows; row++) count = findRepeats(deflater, row * deflater.stride, count)
  deflater.out = deflater.output
  writeCodes(deflater, isLast)
  writeTokens(deflater, count)
  if (isLast) write(deflater, 0, 7)
  addToChecksum(deflater, bytes)
  memory.copy(deflater.block - WINDOW, deflater.block + bytes - WINDOW, WINDOW)
  deflater.done += bytes
  return <i32>(deflater.out - deflater.output)
}

/** @inline */
function hashOf(at: usize, bytes: i32): i32 {
  return <i32>(((load<u64>(at) << (<u64>(64 - bytes * 8))) * 0x9e3779b97f4a7c15) >> (64 - HASH_BITS))
}

/**
 * How many bytes are the same as those `distance` before. It may look, and count, a little past `most`.
 * @inline
 */
function lengthOf(at: usize, distance: i32, most: i32): i32 {
  let length = 0
  let differences = i8x16.bitmask(i8x16.ne(v128.load(at), v128.load(at - distance)))
  while (!differences && length < most) {
    length += 16
    differences = i8x16.bitmask(i8x16.ne(v128.load(at + length), v128.load(at + length - distance)))
  }
  return min(most, length + ctz(differences))
}

/** Adds one row's tokens to the `count` that there are, and gives the new count. */
function findRepeats(deflater: Deflater, start: i32, given: i32): i32 {
  const block = deflater.block
  const step = deflater.step
  const stride = deflater.stride
  const singles = deflater.singles
  const pairs = deflater.pairs
  const tokens = deflater.tokens
  const literals = deflater.literals.counts
  const distances = deflater.distances.counts
  const singleBytes = max(SHORTEST, step)
  const pairBytes = singleBytes * 2
  const end = start + stride
  let count = given
  for (let offset = start; offset < end; ) {
    const at = block + offset
    const position = deflater.done + offset
    const most = min(LONGEST, end - offset)
    let length = 0
    let distance = step
    if (offset > start) {
      const single = hashOf(at, singleBytes)
      const pair = hashOf(at, pairBytes)
      const toSingle = position - singles[single]
      const toPair = position - pairs[pair]
      singles[single] = position
      pairs[pair] = position
      // A nearer repeat is written in fewer bits, so a further one must be longer.
      length = position >= step ? lengthOf(at, step, most) : 0
      const above = position >= stride ? lengthOf(at, stride, most) : 0
      distance = select(stride, distance, above > length + 1)
      length = select(above, length, above > length + 1)
      const paired = lengthOf(at, min(toPair, WINDOW), most)
      distance = select(min(toPair, WINDOW), distance, paired > length + 2)
      length = select(paired, length, paired > length + 2)
      if (length < singleBytes && toSingle <= WINDOW) {
        distance = toSingle
        length = lengthOf(at, toSingle, most)
      }
      length = step === 3 ? ((length * 171) >> 9) * 3 : length & -step
    }
    if (length >= SHORTEST) {
      tokens[count++] = (length << 16) | distance
      literals[lengthSymbol(length)]++
      distances[distanceSymbol(distance)]++
      offset += length
      continue
    }
    for (const stop = offset === start ? offset + 1 : offset + step; offset < stop; offset++) {
      const byte = load<u8>(block + offset)
      tokens[count++] = byte
      literals[byte]++
    }
  }
  return count
}

/** @inline */
function lengthExtra(length: i32): i32 {
  return length === LONGEST ? 0 : 29 - clz((length - SHORTEST) | 4)
}

/** @inline */
function lengthSymbol(length: i32): i32 {
  const extra = lengthExtra(length)
  return length === LONGEST ? 285 : 257 + extra * 4 + ((length - SHORTEST) >> extra)
}

/** @inline */
function distanceExtra(distance: i32): i32 {
  return 30 - clz((distance - 1) | 2)
}

/** @inline */
function distanceSymbol(distance: i32): i32 {
  const extra = distanceExtra(distance)
  return extra * 2 + ((distance - 1) >> extra)
}

/**
 * Up to 56 bits.
 * @inline
 */
function write(deflater: Deflater, value: u64, length: i32): void {
  const bits = deflater.bits | (value << (<u64>deflater.bitCount))
  const count = deflater.bitCount + length
  store<u64>(deflater.out, bits)
  deflater.out += count >> 3
  deflater.bits = bits >> <u64>(count & ~7)
  deflater.bitCount = count & 7
}

/** @inline */
function writeSymbol(deflater: Deflater, alphabet: Alphabet, symbol: i32, extra: i32, extraBits: i32): void {
  const length = <i32>alphabet.lengths[symbol]
  write(deflater, <u64>(<i32>alphabet.codes[symbol] | ((extra & ((1 << extraBits) - 1)) << length)), length + extraBits)
}

function writeCodes(deflater: Deflater, isLast: bool): void {
  const literals = deflater.literals
  const distances = deflater.distances
  const codeLengths = deflater.codeLengths
  literals.counts[END_OF_BLOCK] = 1
  assignCodes(literals, 15)
  assignCodes(distances, 15)
  for (let symbol = 0; symbol < literals.size; symbol++) codeLengths.counts[literals.lengths[symbol]]++
  for (let symbol = 0; symbol < distances.size; symbol++) codeLengths.counts[distances.lengths[symbol]]++
  assignCodes(codeLengths, 7)
  write(deflater, u64(isLast) | (2 << 1), 3)
  write(deflater, literals.size - 257, 5)
  write(deflater, distances.size - 1, 5)
  write(deflater, codeLengths.size - 4, 4)
  for (let at = 0; at < codeLengths.size; at++) write(deflater, codeLengths.lengths[load<u8>(LENGTH_ORDER + at)], 3)
  for (let symbol = 0; symbol < literals.size; symbol++)
    writeSymbol(deflater, codeLengths, literals.lengths[symbol], 0, 0)
  for (let symbol = 0; symbol < distances.size; symbol++)
    writeSymbol(deflater, codeLengths, distances.lengths[symbol], 0, 0)
}

function writeTokens(deflater: Deflater, count: i32): void {
  const literals = deflater.literals
  const distances = deflater.distances
  for (let at = 0; at < count; at++) {
    const length = <i32>(deflater.tokens[at] >> 16)
    const value = <i32>(deflater.tokens[at] & 0xffff)
    if (length) {
      writeSymbol(deflater, literals, lengthSymbol(length), length - SHORTEST, lengthExtra(length))
      writeSymbol(deflater, distances, distanceSymbol(value), value - 1, distanceExtra(value))
    } else writeSymbol(deflater, literals, value, 0, 0)
  }
  writeSymbol(deflater, literals, END_OF_BLOCK, 0, 0)
}

function addToChecksum(deflater: Deflater, bytes: i32): void {
  let sum = deflater.sum
  let sumOfSums = deflater.sumOfSums
  let at = deflater.block
  const end = at + bytes
  // Eight bytes at once: a product gathers their sum, or their sum by place, in its top 16 bits.
  for (; at + 8 <= end; at += 8) {
    const even = load<u64>(at) & 0x00ff00ff00ff00ff
    const odd = (load<u64>(at) >> 8) & 0x00ff00ff00ff00ff
    sumOfSums += sum * 8 + ((even * 0x0008000600040002 + odd * 0x0007000500030001) >> 48)
    sum += ((even + odd) * 0x0001000100010001) >> 48
  }
  for (; at < end; at++) {
    sum += load<u8>(at)
    sumOfSums += sum
  }
  deflater.sum = sum % ADLER_MODULUS
  deflater.sumOfSums = sumOfSums % ADLER_MODULUS
  setResult(0, <i32>((deflater.sumOfSums << 16) | deflater.sum))
}
