// Writes version 3 of the PMTiles format: a header, a root directory, metadata, leaf directories, and the tiles.
import { PbfWriter } from 'pbf'
import type { TileAddress } from '../kernel/tiles.ts'
import type { TileJson } from './tile-json.ts'

const HEADER_BYTES = 127
/** Readers fetch this much first, and must find the root directory in it. */
const FIRST_FETCH = 16_384
const LEAST_LEAF_ENTRIES = 4096
const MAX_RUN = 2 ** 32 - 1
const CHUNK_BYTES = 1024 * 1024
const [VERSION, IS_CLUSTERED, GZIP, MVT] = [3, 1, 2, 1]

export type Gzip = (bytes: Uint8Array) => Uint8Array

/** Where a tile's bytes are in the archive's data. */
export interface Content {
  offset: number
  length: number
}

/** `run` tiles from `id` on have this content. If that is 0, the content is a leaf directory. */
interface Entry extends Content {
  id: number
  run: number
}

/** A tile's place along its zoom's Hilbert curve. Its four children have four times that, and the next three. */
export function hilbertIndex([z, x, y]: TileAddress): number {
  let index = 0
  for (let bit = z - 1; bit >= 0; bit--) {
    const [right, down] = [(x >> bit) & 1, (y >> bit) & 1]
    index = index * 4 + ((right * 3) ^ down)
    if (down === 0) [x, y] = right ? [~y, ~x] : [y, x]
  }
  return index
}

export class PmtilesWriter {
  readonly #gzip: Gzip
  readonly #entries: Entry[] = []
  readonly #chunks: Uint8Array[] = []
  #room = new Uint8Array()
  #dataLength = 0
  #contents = 0
  #tiles = 0

  constructor(gzip: Gzip) {
    this.#gzip = gzip
  }

  /** A tile that is gzipped already. */
  addContent(bytes: Uint8Array): Content {
    if (bytes.length > this.#room.length) {
      this.#closeChunk()
      this.#room = new Uint8Array(Math.max(CHUNK_BYTES, bytes.length))
    }
    this.#room.set(bytes)
    this.#room = this.#room.subarray(bytes.length)
    this.#contents++
    this.#dataLength += bytes.length
    return { offset: this.#dataLength - bytes.length, length: bytes.length }
  }

  /** `count` tiles along the curve, which must come after all those added so far. */
  addTiles(zoom: number, index: number, count: number, { offset, length }: Content): void {
    this.#tiles += count
    for (let id = (4 ** zoom - 1) / 3 + index, left = count; left > 0; ) {
      const last = this.#entries.at(-1)
      const goesOn = last?.offset === offset && last.id + last.run === id && last.run < MAX_RUN
      const entry = goesOn ? last : this.#entries[this.#entries.push({ id, run: 0, offset, length }) - 1]
      const added = Math.min(left, MAX_RUN - entry.run)
      entry.run += added
      id += added
      left -= added
    }
  }

  /** The file, in pieces. `about` starts its metadata. */
  finish(
    { bounds, center, minzoom, maxzoom, vector_layers, warnings }: TileJson,
    about: object = { type: 'overlay' },
  ): Uint8Array[] {
    this.#closeChunk()
    const { root, leaves } = this.#directories()
    const metadata = this.#gzip(new TextEncoder().encode(JSON.stringify({ ...about, vector_layers, warnings })))
    const header = new PbfWriter(new Uint8Array(HEADER_BYTES))
    const writeBytes = (...values: number[]): void => {
      for (const value of values) header.buf[header.pos++] = value
    }
    writeBytes(...new TextEncoder().encode('PMTiles'), VERSION)
    let offset = HEADER_BYTES
    for (const length of [
      root.length,
      metadata.length,
      leaves.reduce((sum, leaf) => sum + leaf.length, 0),
      this.#dataLength,
    ]) {
      header.writeFixed64(offset)
      header.writeFixed64(length)
      offset += length
    }
    for (const count of [this.#tiles, this.#entries.length, this.#contents]) header.writeFixed64(count)
    writeBytes(IS_CLUSTERED, GZIP, GZIP, MVT, minzoom, maxzoom)
    for (const [side, degrees] of bounds.entries())
      header.writeSFixed32((side < 2 ? Math.floor : Math.ceil)(degrees * 1e7))
    writeBytes(center[2])
    for (const degrees of center.slice(0, 2)) header.writeSFixed32(Math.round(degrees * 1e7))
    return [header.buf, root, metadata, ...leaves, ...this.#chunks]
  }

  #closeChunk(): void {
    this.#chunks.push(new Uint8Array(this.#room.buffer, 0, this.#room.byteOffset))
  }

  #directories(): { root: Uint8Array; leaves: Uint8Array[] } {
    const entries = this.#entries
    let root = entries.length < FIRST_FETCH ? this.#directory(entries) : undefined
    let leaves: Uint8Array[] = []
    for (let size = LEAST_LEAF_ENTRIES; !root || HEADER_BYTES + root.length >= FIRST_FETCH; size *= 2) {
      const pointers: Entry[] = []
      leaves = []
      for (let first = 0, offset = 0; first < entries.length; first += size) {
        const leaf = this.#directory(entries.slice(first, first + size))
        pointers.push({ id: entries[first].id, run: 0, offset, length: leaf.length })
        leaves.push(leaf)
        offset += leaf.length
      }
      root = this.#directory(pointers)
    }
    return { root, leaves }
  }

  #directory(entries: Entry[]): Uint8Array {
    const pbf = new PbfWriter()
    const columns: ((entry: Entry, before?: Entry) => number)[] = [
      ({ id }, before) => id - (before?.id ?? 0),
      ({ run }) => run,
      ({ length }) => length,
      ({ offset }, before) => (before && offset === before.offset + before.length ? 0 : offset + 1),
    ]
    pbf.writeVarint(entries.length)
    for (const column of columns)
      for (const [at, entry] of entries.entries()) pbf.writeVarint(column(entry, entries[at - 1]))
    return this.#gzip(pbf.finish())
  }
}
