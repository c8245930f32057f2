// A PMTiles archive, read by ranges. Its start is read for every picture, and all else is cached under what that says.

import { bytesToHeader, Compression, type Header, TileType, zxyToTileId } from 'pmtiles'
import { crc32 } from '../../crc32.ts'
import type { ZetlandError } from '../../errors.ts'
import { MB } from '../../limits.ts'
import { callersAddress } from './address.ts'
import { type Directory, findEntry, parseDirectory } from './archive-directory.ts'
import { archiveRanges, type Ranges } from './archive-reader.ts'
import { broken, Fault, required } from './fault.ts'
import { gunzipIfNeeded } from './inflate.ts'
import type { Loader } from './loader.ts'
import type { ArchiveReader } from './options.ts'
import type { TilePosition } from './style-resources.ts'

/** The header and the root directory are within these. */
const START_BYTES = 16_384
const HEADER_BYTES = 127
const MAGIC = 'PMTiles\x03'
const MAX_DEPTH = 4
const MAX_ZOOM = 26
const MAX_INDEX_BYTES = 4 * MB
export const MAX_TILE_BYTES = 12 * MB
/** To read this much more takes less time than another request. */
const MAX_GAP_BYTES = 128 * 1024
const MAX_JOINED_BYTES = 4 * MB
const COMPRESSIONS = [Compression.Unknown, Compression.None, Compression.Gzip]

interface Span {
  offset: number
  length: number
}

export interface ArchiveMetadata {
  attribution?: string
  /** The names of its vector layers, if it lists them. */
  layers?: string[]
}

/** The caller's own, which the picture cannot do without. */
export async function openArchive(given: string | Uint8Array | ArchiveReader, loader: Loader): Promise<Archive> {
  const place = typeof given === 'string' ? given.replace(/^pmtiles:\/\//, '') : given
  const ranges = archiveRanges(
    typeof place === 'string' ? callersAddress(place, 'The archive', loader.host.readsFiles) : place,
    loader,
  )
  return required(`The archive ${ranges.label}`, Archive.open(ranges, loader))
}

export class Archive {
  readonly header: Header
  readonly label: string
  /** It changes when the archive does. */
  readonly version: string
  metadata: ArchiveMetadata = {}
  readonly #ranges: Ranges
  readonly #loader: Loader
  readonly #start: Uint8Array
  readonly #statedVersion: string | undefined
  readonly #directories = new Map<number, Promise<Directory>>()

  static async open(ranges: Ranges, loader: Loader): Promise<Archive> {
    const { bytes, version } = await ranges.read(0, START_BYTES)
    const archive = new Archive(ranges, loader, bytes, version)
    const { jsonMetadataOffset: offset, jsonMetadataLength: length } = archive.header
    const sizeOf = (metadata: ArchiveMetadata): number => JSON.stringify(metadata).length * 2
    archive.metadata = await archive.#index('metadata', { offset, length }, parseMetadata, sizeOf)
    return archive
  }

  private constructor(ranges: Ranges, loader: Loader, start: Uint8Array, version: string | undefined) {
    this.#ranges = ranges
    this.#loader = loader
    this.#start = start
    this.#statedVersion = version
    this.label = `archive ${ranges.label}`
    this.version = `${version ?? ''} ${crc32(start)}`
    const magic = String.fromCharCode(...start.subarray(0, MAGIC.length))
    if (magic.startsWith('SQLite')) throw this.#broken('is MBTiles. Convert it with `pmtiles convert`')
    if (magic !== MAGIC || start.length < HEADER_BYTES) throw this.#broken('is not a PMTiles file of version 3')
    this.header = bytesToHeader(new Uint8Array(start.subarray(0, HEADER_BYTES)).buffer)
    const unknown = [this.header.internalCompression, this.header.tileCompression].find(
      (kind) => !COMPRESSIONS.includes(kind),
    )
    if (unknown) throw this.#broken(`is compressed with ${Compression[unknown] ?? 'an unknown method'}; expected gzip`)
    if (this.header.tileType > TileType.Webp) throw this.#broken('has tiles that are not MVT, PNG, JPEG or WebP')
  }

  /** For each tile, its inflated bytes or a `Fault`. */
  async tiles(addresses: TilePosition[]): Promise<Promise<Uint8Array | undefined>[]> {
    const places = addresses.map((address) => this.#locate(address))
    const found = (await Promise.allSettled(places)).flatMap((place) => ('value' in place && place.value) || [])
    const read = this.#planReads(found)
    return places.map(async (place, at) => {
      const span = await place
      if (!span) return undefined
      const { z, x, y } = addresses[at]
      const packed = await read(span)
      const tile = await this.#inflate(packed, MAX_TILE_BYTES, `tile ${z}/${x}/${y}`)
      if (tile !== packed) this.#loader.host.onInflated?.(tile)
      return tile
    })
  }

  async #locate({ z, x, y }: TilePosition): Promise<Span | undefined> {
    const { header } = this
    if (z < header.minZoom || z > Math.min(MAX_ZOOM, header.maxZoom)) return undefined
    const id = zxyToTileId(z, x, y)
    let span = { offset: header.rootDirectoryOffset, length: header.rootDirectoryLength }
    for (let depth = 0; depth < MAX_DEPTH; depth++) {
      const entry = findEntry(await this.#directory(span), id)
      if (!entry) return undefined
      const isTile = entry.runLength > 0
      span = {
        offset: (isTile ? header.tileDataOffset : header.leafDirectoryOffset) + entry.offset,
        length: entry.length,
      }
      if (isTile) return this.#checked(span, MAX_TILE_BYTES, `tile ${z}/${x}/${y}`)
    }
    throw this.#broken('has directories that nest too deep')
  }

  #directory(span: Span): Promise<Directory> {
    const directory =
      this.#directories.get(span.offset) ??
      this.#index('directory', span, parseDirectory, ({ byteLength }) => byteLength)
    this.#directories.set(span.offset, directory)
    return directory
  }

  #index<T>(what: string, span: Span, parse: (bytes: Uint8Array) => T, sizeOf: (value: T) => number): Promise<T> {
    const make = async (): Promise<T> => {
      const bytes = await this.#inflate(
        await this.#read(this.#checked(span, MAX_INDEX_BYTES, what)),
        MAX_INDEX_BYTES,
        what,
      )
      try {
        return parse(bytes)
      } catch {
        throw this.#broken(`is damaged: its ${what} cannot be read`)
      }
    }
    return this.#loader.remember(this.#keyOf(what, span), make, sizeOf)
  }

  /** Gives the way to read any of these spans. Those that lie close together, as neighbours mostly do, share a read. */
  #planReads(spans: Span[]): (span: Span) => Promise<Uint8Array> {
    if (this.#ranges.isLocal) return (span) => this.#read(span)
    const { cache } = this.#loader.host
    const cached = new Map(spans.map((span) => [span, cache.get(this.#keyOf('tile', span)) as Uint8Array | undefined]))
    const runs = new Map<Span, Span & { bytes?: Promise<Uint8Array> }>()
    let run: Span | undefined
    for (const span of spans.filter((each) => !cached.get(each)).sort((a, b) => a.offset - b.offset)) {
      const end = span.offset + span.length
      if (run && span.offset <= run.offset + run.length + MAX_GAP_BYTES && end <= run.offset + MAX_JOINED_BYTES)
        run.length = Math.max(run.length, end - run.offset)
      else run = { ...span }
      runs.set(span, run)
    }
    return async (span) => {
      const shared = runs.get(span)
      if (!shared) return cached.get(span) as Uint8Array
      shared.bytes ??= this.#read(shared)
      const from = span.offset - shared.offset
      const bytes = new Uint8Array((await shared.bytes).subarray(from, from + span.length))
      cache.set(this.#keyOf('tile', span), bytes, bytes.length)
      return bytes
    }
  }

  async #read({ offset, length }: Span): Promise<Uint8Array> {
    if (length === 0 || offset + length <= this.#start.length) return this.#start.subarray(offset, offset + length)
    const { bytes, version } = await this.#ranges.read(offset, length)
    if (version !== this.#statedVersion) throw new Fault('it changed while it was being read')
    if (bytes.length < length) throw this.#broken('is cut short')
    return bytes.subarray(0, length)
  }

  #checked(span: Span, maxBytes: number, what: string): Span {
    if (span.offset < 0 || !Number.isSafeInteger(span.offset + span.length))
      throw this.#broken(`is damaged: its ${what} is in no place`)
    if (span.length > maxBytes) throw this.#broken(`cannot be used: its ${what} is over ${maxBytes / MB} MB`)
    return span
  }

  async #inflate(bytes: Uint8Array, maxBytes: number, what: string): Promise<Uint8Array> {
    try {
      return await gunzipIfNeeded(bytes, maxBytes)
    } catch (error) {
      throw this.#broken(`cannot be used: its ${what} is ${(error as Fault).message}`)
    }
  }

  #keyOf(what: string, { offset, length }: Span): string {
    return `archive ${what} ${offset} ${length} ${this.version} ${this.#ranges.id}`
  }

  #broken(problem: string): ZetlandError {
    return broken(`The ${this.label} ${problem}.`)
  }
}

function parseMetadata(bytes: Uint8Array): ArchiveMetadata {
  const { attribution, vector_layers: layers } = JSON.parse(new TextDecoder().decode(bytes) || '{}')
  return {
    attribution: typeof attribution === 'string' ? attribution : undefined,
    layers: layerNamesOf(layers),
  }
}

/** From TileJSON's `vector_layers`. */
export function layerNamesOf(layers: unknown): string[] | undefined {
  return Array.isArray(layers) ? layers.map((layer) => String(layer?.id)) : undefined
}
