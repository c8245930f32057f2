/**
 * Gives an array's memory back now, rather than at some later collection, by which time a Worker may have passed its
 * limit. The array, and every other view on its buffer, is empty afterwards.
 */
export function discard(array: ArrayBufferView | undefined): void {
  const buffer = array?.buffer as ArrayBuffer | undefined
  // Node 20 cannot, and a small buffer is not worth it.
  if (buffer && buffer.byteLength >= 64 * 1024) buffer.transfer?.(0)
}

/** The same bytes at the start of a longer array. The old one is discarded. */
export function enlarged(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(length)
  larger.set(bytes)
  discard(bytes)
  return larger
}

export function concatBytes(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    bytes.set(piece, at)
    at += piece.length
  }
  return bytes
}

/** A copy for keeping. Text that was cut from a longer one, as a table's cell is, holds all of that in memory. */
export function detached<Value>(value: Value): Value {
  // To cut a joined string is to copy it first, and is far quicker than JSON.
  return typeof value === 'string' ? (` ${value}`.slice(1) as Value) : JSON.parse(JSON.stringify(value))
}
