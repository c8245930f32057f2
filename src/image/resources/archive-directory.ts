// A PMTiles directory. The library's own reader believes its count of entries, and makes an object of each.
import { type Entry, readVarint } from 'pmtiles'

const FIELDS = 4
/** The planet's largest have a few tens of thousands. */
const MAX_ENTRIES = 250_000

/** Each entry's tile id, then each one's run length, then lengths, then offsets. */
export type Directory = Float64Array

/** Throws if it is damaged. */
export function parseDirectory(bytes: Uint8Array): Directory {
  const cursor = { buf: bytes, pos: 0 }
  const count = readVarint(cursor)
  if (count > Math.min(MAX_ENTRIES, bytes.length / FIELDS)) throw new RangeError('Too many entries')
  const values = new Float64Array(count * FIELDS)
  for (let at = 0; at < values.length; at++) values[at] = readVarint(cursor)
  for (let at = 1; at < count; at++) values[at] += values[at - 1]
  // An offset is one more than it is, or 0 for an entry that follows on from the last.
  for (let at = 3 * count; at < values.length; at++)
    values[at] = values[at] === 0 && at > 3 * count ? values[at - 1] + values[at - 1 - count] : values[at] - 1
  return values
}

/** The entry of that tile, or of the directory that would have it, whose run length is 0. */
export function findEntry(directory: Directory, id: number): Entry | undefined {
  const count = directory.length / FIELDS
  let after = 0
  for (let end = count; after < end; ) {
    const middle = (after + end) >> 1
    if (directory[middle] <= id) after = middle + 1
    else end = middle
  }
  if (after === 0) return undefined
  const [tileId, runLength, length, offset] = [0, 1, 2, 3].map((field) => directory[field * count + after - 1])
  return runLength === 0 || id < tileId + runLength ? { tileId, runLength, length, offset } : undefined
}
