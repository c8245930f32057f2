// A stored shape's prepared tiles, kept in R2 beside it. They are disposable: whatever is amiss, they are made again.
import buildId from '../../../build/build-id.js'
import {
  type ByteRange,
  type CheckedTileOptions,
  concatBytes,
  DamagedError,
  discard,
  once,
  PackedTiles,
  pack,
  prepare,
  type ReadRanges,
  readerOver,
  readStored,
  ZetlandError,
} from '../../library.ts'
import { BUDGET, type Lease, MAX_BODY_BYTES, SMALL_BYTES, shelf } from '../isolate/memory.ts'
import { logFault } from '../log.ts'
import { type ShapeStore, shapeNotFound, usingStorage } from './shapes.ts'

type Antimeridian = CheckedTileOptions['antimeridian']

/** What a remembered file costs besides its bytes, once its head is parsed. */
const PARSED_HEAD_BYTES = 4096
const STORE_AGAIN = 'Tiles are read as the shape was stored, so store it again with srid= or the option that it needs.'

const remembered = shelf<PackedTiles>('tiles')
/** A shape that cannot be prepared never can be, as its id fixes its bytes and options. */
const refusals = shelf<Pick<ZetlandError, 'code' | 'message'>>('tiles refused')

interface FreshTiles {
  tiles: PackedTiles
  pieces: Uint8Array[]
}

export interface TileSource {
  store: ShapeStore
  id: string
  antimeridian: Antimeridian
  lease: Lease
}

/** Runs `use` on what the isolate remembers, or failing that on what R2 has, or failing that on tiles prepared afresh. */
export async function withTiles<T>(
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
  let fresh: FreshTiles | undefined
  while (!fresh) {
    repeatRefusal(key)
    const known = remembered.get(key)
    const done = (await attempt(() => known)) ?? (await attempt(() => PackedTiles.open(read, versionOf(key))))
    if (done) return done[0]
    source.lease.release()
    // A screenful of tiles arrives at once, and only one does the work. The others go round again.
    await once(`prepare ${key}`, async () => {
      repeatRefusal(key)
      if ((remembered.get(key) ?? known) === known) fresh = await prepareAndStore(key, source)
    })
  }
  const { tiles, pieces } = fresh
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

function repeatRefusal(key: string): void {
  const refusal = refusals.get(key)
  if (refusal) throw new ZetlandError(refusal.code, refusal.message)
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

async function prepareAndStore(key: string, source: TileSource): Promise<FreshTiles> {
  const { store, id, lease } = source
  const pieces = await packShape(key, source)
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
    isStored || length > BUDGET.kept / 4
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

async function packShape(key: string, { store, id, antimeridian, lease }: TileSource): Promise<Uint8Array[]> {
  const { input, options } = await store.load(id, lease)
  try {
    const model = readStored(input, options)
    discard(input)
    return pack(prepare(model, { antimeridian, labels: true, isSpare: true }), versionOf(key))
  } catch (error) {
    if (!(error instanceof ZetlandError)) throw error
    const { code } = error
    const message = ['out-of-range', 'not-geographic'].includes(code)
      ? `${error.message} ${STORE_AGAIN}`
      : error.message
    refusals.set(key, { code, message }, message.length * 2)
    throw new ZetlandError(code, message)
  }
}

function remember(key: string, tiles: PackedTiles): void {
  remembered.set(key, tiles, tiles.start.length + PARSED_HEAD_BYTES)
}
