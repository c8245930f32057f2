const PLUS = 0x2b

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
