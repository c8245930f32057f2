// Prepared shapes as one file, from which a tile reads only the little that it needs. It is no lasting format: a file
// of any other version counts as damaged.
//
//     the head's checksum and length | head: JSON, nodes, sections | blocks of attributes | cells
import { concatBytes } from '../buffers.ts'
import { crc32 } from '../crc32.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import { blocksOf, readAttributes } from './blocks.ts'
import { Dictionary } from './dictionary.ts'
import { type LayerOptions, layersOf } from './options.ts'
import type { Prepared, Summary } from './prepare.ts'
import { findCell } from './pyramid.ts'
import { makeTile, requestFor, type Tile } from './tile.ts'
import { type TileJson, tileJsonOf } from './tile-json.ts'

/** The checksum, the head's length, and the length of its JSON. */
const LEAD_BYTES = 12
/** Enough for the head of a million points, and for the whole of a small shape. */
const FIRST_READ = 128 * 1024
/** A tile's attributes take no more reads than this. Sections this near each other take one anyway. */
const [MAX_READS, SMALL_GAP] = [5, 32_768]

export interface ByteRange {
  offset: number
  length: number
}

/** Gives each range, cut short where the file ends. */
export type ReadRanges = (ranges: ByteRange[]) => Promise<Uint8Array[]>

interface Head {
  version: string
  summary: Summary
  nodeInts: number
  /** The key that each block starts at. */
  firstKeys: number[]
}

export class DamagedError extends Error {}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()]

/** The file, in pieces: joining them would hold a large one twice. */
export function pack(prepared: Prepared, version: string): Uint8Array[] {
  const { summary, nodes, cells } = prepared
  const { blocks, firstKeys } = blocksOf(prepared)
  const sections = [...blocks, ...cells]
  const json = encoder.encode(JSON.stringify({ version, summary, nodeInts: nodes.length, firstKeys } satisfies Head))
  const tablesStart = LEAD_BYTES + Math.ceil(json.length / 4) * 4
  const head = new Uint8Array(tablesStart + nodes.byteLength + sections.length * 8 + 4)
  const ints = new Uint32Array(head.buffer)
  head.set(json, LEAD_BYTES)
  ints.set(nodes, tablesStart / 4)
  // Each section's offset and checksum, and then the end of the last.
  const table = ints.subarray(tablesStart / 4 + nodes.length)
  table[0] = head.length
  for (const [index, section] of sections.entries()) {
    table.set([crc32(section), table[index * 2] + section.length], index * 2 + 1)
  }
  ints.set([head.length, json.length], 1)
  ints[0] = crc32(head.subarray(4))
  return [head, ...sections]
}

export function readerOver(pieces: Uint8Array[]): ReadRanges {
  const readOne = ({ offset, length }: ByteRange): Uint8Array => {
    const parts: Uint8Array[] = []
    for (let index = 0, from = offset; index < pieces.length && from + length > 0; from -= pieces[index++].length) {
      if (from < pieces[index].length) parts.push(pieces[index].subarray(Math.max(0, from), from + length))
    }
    return parts.length === 1 ? parts[0] : concatBytes(parts)
  }
  return async (ranges) => ranges.map(readOne)
}

/** Its methods throw DamagedError if what they read is not what was packed. */
export class PackedTiles {
  /** As much of the file as is held, the head at least. */
  readonly start: Uint8Array
  readonly #head: Head
  readonly #nodes: Int32Array
  readonly #table: Uint32Array

  static async open(read: ReadRanges, version: string): Promise<PackedTiles> {
    const [start] = await read([{ offset: 0, length: FIRST_READ }])
    const length = headLengthOf(start)
    const isCutShort = start.length === FIRST_READ && length > FIRST_READ
    return new PackedTiles(isCutShort ? (await read([{ offset: 0, length }]))[0] : start, version)
  }

  constructor(start: Uint8Array, version: string) {
    const length = headLengthOf(start)
    const ints = new Uint32Array(start.buffer, start.byteOffset, Math.min(length, start.length) >> 2)
    if (length < LEAD_BYTES || crc32(start.subarray(4, length)) !== ints[0]) throw new DamagedError()
    this.start = start
    this.#head = JSON.parse(decoder.decode(start.subarray(LEAD_BYTES, LEAD_BYTES + ints[2])))
    if (this.#head.version !== version) throw new DamagedError()
    const tables = ints.subarray(Math.ceil((LEAD_BYTES + ints[2]) / 4))
    this.#nodes = new Int32Array(tables.buffer, tables.byteOffset, this.#head.nodeInts)
    this.#table = tables.subarray(this.#head.nodeInts)
  }

  tileJson(template: string, options: LayerOptions): TileJson {
    return tileJsonOf(this.#head.summary, template, layersOf(this.#head.summary, options))
  }

  async tile(tile: TileAddress, options: LayerOptions, read: ReadRanges): Promise<Tile> {
    const { summary, firstKeys } = this.#head
    const layers = layersOf(summary, options)
    const [cell] = await this.#sections([firstKeys.length + findCell(this.#nodes, tile).cell], read)
    const request = requestFor(tile, cell, summary, layers)
    const making = makeTile(request)
    // A crowded tile asks more than once, for much the same.
    const blocks = new Map<number, Uint8Array>()
    const fetch = async (indices: number[]): Promise<Uint8Array[]> => {
      const missing = indices.filter((index) => !blocks.has(index))
      for (const [at, block] of (await this.#sections(missing, read)).entries()) blocks.set(missing[at], block)
      return indices.map((index) => blocks.get(index) as Uint8Array)
    }
    let step = making.next()
    while (!step.done) {
      const dictionary = new Dictionary(request.names)
      const keys = step.value.map(({ key }) => key)
      const rows = (await readAttributes(keys, request.names, firstKeys, fetch)).map((own) => dictionary.rowOf(own))
      step = making.next({ rows, dictionary })
    }
    return step.value
  }

  /** `indices` are in order. */
  async #sections(indices: number[], read: ReadRanges): Promise<Uint8Array[]> {
    const table = this.#table
    const wanted = indices.map((index) => ({
      offset: table[index * 2],
      length: table[index * 2 + 2] - table[index * 2],
    }))
    const isHeld = ({ offset, length }: ByteRange): boolean => length === 0 || offset + length <= this.start.length
    const ranges = joined(wanted.filter((range) => !isHeld(range)))
    const pieces = ranges.length > 0 ? await read(ranges) : []
    return wanted.map((range, at) => {
      const piece = isHeld(range) ? -1 : ranges.findLastIndex(({ offset }) => offset <= range.offset)
      const from = range.offset - (ranges[piece]?.offset ?? 0)
      const section = (pieces[piece] ?? this.start).subarray(from, from + range.length)
      if (crc32(section) !== table[indices[at] * 2 + 1]) throw new DamagedError()
      return section
    })
  }
}

function headLengthOf(start: Uint8Array): number {
  return start.length < LEAD_BYTES ? 0 : new DataView(start.buffer, start.byteOffset).getUint32(4, true)
}

/** Leaves only the widest gaps between ranges that are in order. */
function joined(ranges: ByteRange[]): ByteRange[] {
  const gaps = ranges.map(({ offset }, at) =>
    at === 0 ? Infinity : offset - ranges[at - 1].offset - ranges[at - 1].length,
  )
  const widestJoined = Math.max(SMALL_GAP, gaps.toSorted((a, b) => b - a)[MAX_READS] ?? 0)
  const result: ByteRange[] = []
  for (const [at, { offset, length }] of ranges.entries()) {
    if (gaps[at] > widestJoined) result.push({ offset, length })
    else result[result.length - 1].length += gaps[at] + length
  }
  return result
}
