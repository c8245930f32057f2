// Deflate's Huffman codes (RFC 1951).
import { arenaTop, filledSlice, record, release, Slice, slice } from '../../memory'

@unmanaged
export class Alphabet {
  size: i32
  counts: Slice<i32>
  lengths: Slice<u8>
  /** Each with its first bit lowest, as it is written. */
  codes: Slice<u16>
}

export function createAlphabet(size: i32): Alphabet {
  const alphabet = record<Alphabet>()
  alphabet.size = size
  alphabet.counts = filledSlice<i32>(size, 0)
  alphabet.lengths = slice<u8>(size)
  alphabet.codes = slice<u16>(size)
  return alphabet
}

/** Makes the codes from the counts, and clears those. */
export function assignCodes(alphabet: Alphabet, maxLength: i32): void {
  const counts = alphabet.counts
  // A code of one symbol is incomplete, which not every reader allows.
  counts[0] = max(1, counts[0])
  counts[1] = max(1, counts[1])
  // Evening out the counts makes the longest code shorter.
  while (assignLengths(alphabet) > maxLength) {
    for (let symbol = 0; symbol < alphabet.size; symbol++) counts[symbol] = (counts[symbol] + 1) >> 1
  }
  let code = 0
  for (let length = 1; length <= maxLength; length++, code <<= 1) {
    for (let symbol = 0; symbol < alphabet.size; symbol++) {
      if (<i32>alphabet.lengths[symbol] !== length) continue
      let reversed = 0
      for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >> bit) & 1)
      alphabet.codes[symbol] = <u16>reversed
      code++
    }
  }
  memory.fill(changetype<usize>(counts), 0, alphabet.size * 4)
}

/** Gives the longest. Leaves are sorted by weight, and pairs are made in that order too, so the lightest is at hand. */
function assignLengths(alphabet: Alphabet): i32 {
  const mark = arenaTop()
  const symbols = slice<i32>(alphabet.size)
  const weights = slice<i32>(alphabet.size * 2)
  const parents = slice<i32>(alphabet.size * 2)
  let leaves = 0
  for (let symbol = 0; symbol < alphabet.size; symbol++) {
    const count = alphabet.counts[symbol]
    alphabet.lengths[symbol] = 0
    if (!count) continue
    let at = leaves++
    for (; at > 0 && weights[at - 1] > count; at--) {
      weights[at] = weights[at - 1]
      symbols[at] = symbols[at - 1]
    }
    weights[at] = count
    symbols[at] = symbol
  }
  const root = leaves * 2 - 2
  for (let node = leaves, leaf = 0, pair = leaves; node <= root; node++) {
    weights[node] = 0
    for (let child = 0; child < 2; child++) {
      const lightest = leaf < leaves && (pair === node || weights[leaf] <= weights[pair]) ? leaf++ : pair++
      weights[node] += weights[lightest]
      parents[lightest] = node
    }
  }
  const depths = weights
  depths[root] = 0
  for (let node = root - 1; node >= 0; node--) depths[node] = depths[parents[node]] + 1
  let longest = 0
  for (let leaf = 0; leaf < leaves; leaf++) {
    alphabet.lengths[symbols[leaf]] = <u8>depths[leaf]
    longest = max(longest, depths[leaf])
  }
  release(mark)
  return longest
}
