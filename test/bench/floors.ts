// The copies and allocations that no converter in WASM can do without, with nothing converted.
const PIECE_BYTES = 96 * 1024

/** Text goes into memory that is already there, and the points come out in a new array. */
export function readingFloor(text: string, xy: Float64Array) {
  const encoder = new TextEncoder()
  const memory = new Uint8Array(text.length)
  return () => {
    encoder.encodeInto(text, memory)
    return new Float64Array(xy)
  }
}

/** The points go into memory that is already there, and the text comes out in pieces that become one string. */
export function writingFloor(xy: Float64Array, text: string) {
  const decoder = new TextDecoder()
  const memory = new Float64Array(xy.length)
  const piece = new TextEncoder().encode(text.slice(0, PIECE_BYTES))
  return () => {
    memory.set(xy)
    let result = ''
    for (let left = text.length; left > 0; left -= PIECE_BYTES) result += decoder.decode(piece.subarray(0, left))
    return result
  }
}
