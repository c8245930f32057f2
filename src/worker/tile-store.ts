// A stored shape's prepared tiles, kept in R2 beside it. They are disposable: whatever is amiss, they are made again.
import buildId from '../../build/build-id.js'
import {
  type ByteRange,
  type CheckedTileOptions,
  concatBytes,
  DamagedError,
  discard,
  PackedTiles,
  pack,
  prepare,
  type ReadRanges,
  readerOver,
  readStored,
} from '../library.ts'
import type { RequestContext } from './env.ts'
import { logFault } from './log.ts'
import { LEASE_MS, type Lease, MAX_BODY_BYTES, SMALL_BYTES } from './memory.ts'
import { type ShapeStore, shapeNotFound, usingStorage } from './shape-store.ts'
import { storedSource } from './source.ts'

type Antimeridian = CheckedTileOptions['antimeridian']

/** What an isolate keeps of such files between requests, in all. */
const MAX_REMEMBERED_BYTES = 4 * 1024 * 1024
/** What each costs besides its bytes, once its head is parsed. */
const REMEMBERING_BYTES = 4096
const POLL_MS = 25

/** The least recently used comes first. */
const remembered = new Map<string, PackedTiles>()
/** When each began to be prepared. A screenful of tiles arrives at once, and only one should do the work. */
const preparing = new Map<string, number>()

export interface TileSource {
  store: ShapeStore
  id: string
  antimeridian: Antimeridian
  lease: Lease
}

/** Runs `use` on what the isolate remembers, or failing that on what R2 has, or failing that on tiles prepared afresh. */
export async function withTiles<T>(
  c: RequestContext,
  source: TileSource,
  use: (tiles: PackedTiles, read: ReadRanges) => T | Promise<T>,
): Promise<T> {
  const key = keyOf(source.id, source.antimeridian)
  const read = readerOf(key, source)
  const attempt = async (open: () => Promise<PackedTiles> | PackedTiles | undefined): Promise<[T] | undefined> => {
    try {
      const tiles = await open()
      if (!tiles) return undefined
      const result = await use(tiles, read)
      remember(key, tiles)
      return [result]
    } catch (error) {
      if (error instanceof DamagedError) return undefined
      throw error
    }
  }
  let known: PackedTiles | undefined
  // Round again if another request has prepared them meanwhile, or is doing so.
  do {
    while (isPreparing(key)) await new Promise((resolve) => setTimeout(resolve, POLL_MS))
    known = remembered.get(key)
    const done = (await attempt(() => known)) ?? (await attempt(() => PackedTiles.open(read, versionOf(key))))
    if (done) return done[0]
    source.lease.release()
  } while (isPreparing(key) || (remembered.get(key) ?? known) !== known)

  preparing.set(key, Date.now())
  const { tiles, pieces } = await prepareAndStore(c, key, source).finally(() => preparing.delete(key))
  try {
    return await use(tiles, readerOver(pieces))
  } finally {
    for (const piece of pieces) if (piece.buffer !== tiles.start.buffer) discard(piece)
  }
}

export async function deleteTiles(store: ShapeStore, id: string): Promise<void> {
  const keys = ([undefined, 'short', 'plain'] as const).map((antimeridian) => keyOf(id, antimeridian))
  for (const key of keys) remembered.delete(key)
  await usingStorage(() => Promise.all(keys.map((key) => store.bucket.delete(key))))
}

function keyOf(id: string, antimeridian: Antimeridian): string {
  return `tiles/${id}${antimeridian ? `-${antimeridian}` : ''}`
}

/** A file that another build made, or that was made for another shape, counts as damaged. */
function versionOf(key: string): string {
  return `${buildId} ${key}`
}

/** A cancelled request may never say that it has finished. */
function isPreparing(key: string): boolean {
  return Date.now() - (preparing.get(key) ?? -Infinity) < LEASE_MS * 3
}

/** R2 refuses a range past the end of a short file. If it is R2 that has failed, fetching the shape will say so. */
function readerOf(key: string, { store, lease }: TileSource): ReadRanges {
  const readOne = async (range: ByteRange): Promise<Uint8Array> => {
    try {
      return new Uint8Array((await (await store.bucket.get(key, { range }))?.arrayBuffer()) ?? new ArrayBuffer(0))
    } catch (error) {
      logFault('storage', error)
      return new Uint8Array()
    }
  }
  let held = 0
  return async (ranges) => {
    held = ranges.reduce((sum, { length }) => sum + length, held)
    await lease.resize(Math.min(held, MAX_BODY_BYTES))
    return Promise.all(ranges.map(readOne))
  }
}

async function prepareAndStore(
  c: RequestContext,
  key: string,
  source: TileSource,
): Promise<{ tiles: PackedTiles; pieces: Uint8Array[] }> {
  const { store, id, lease } = source
  const pieces = await packShape(c, source, versionOf(key))
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
  await lease.resize(Math.min(length, MAX_BODY_BYTES))
  // Another isolate may be writing the same key, and R2 then refuses. These tiles can still be served.
  const isStored = await store.bucket.put(key, bodyOf(pieces, length)).then(
    () => true,
    (error) => logFault('storage', error),
  )
  // The shape may have been deleted while this was going on.
  if (await store.isDeleted(id, 0)) {
    await deleteTiles(store, id)
    throw shapeNotFound()
  }
  const tiles =
    isStored || length > MAX_REMEMBERED_BYTES / 2
      ? await PackedTiles.open(readerOver(pieces), versionOf(key))
      : new PackedTiles(concatBytes(pieces), versionOf(key))
  remember(key, tiles)
  return { tiles, pieces }
}

/** R2 takes a stream only if it knows the length, and only the Workers runtime has such streams. */
function bodyOf(pieces: Uint8Array[], length: number): Uint8Array | ReadableStream {
  const { FixedLengthStream } = globalThis as { FixedLengthStream?: new (length: number) => TransformStream }
  if (!FixedLengthStream || length < SMALL_BYTES) return concatBytes(pieces)
  let next = 0
  const source = new ReadableStream({
    pull: (queue) => (next < pieces.length ? queue.enqueue(pieces[next++]) : queue.close()),
  })
  return source.pipeThrough(new FixedLengthStream(length))
}

async function packShape(
  c: RequestContext,
  { id, antimeridian, lease }: TileSource,
  version: string,
): Promise<Uint8Array[]> {
  const stored = storedSource(c, id, lease)
  const { input, options = {} } = await stored.load()
  const model = readStored(input, options)
  stored.discard()
  return pack(prepare(model, { antimeridian, labels: true, isSpare: true }), version)
}

function remember(key: string, tiles: PackedTiles): void {
  remembered.delete(key)
  remembered.set(key, tiles)
  let total = 0
  for (const [other, { start }] of [...remembered].reverse()) {
    total += start.length + REMEMBERING_BYTES
    if (total > MAX_REMEMBERED_BYTES) remembered.delete(other)
  }
}
