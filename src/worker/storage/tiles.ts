// A stored shape's prepared tiles, kept in R2 beside it. They are disposable: whatever is amiss, they are made again.
import buildId from '../../../build/build-id.js'
import {
  type ByteRange,
  type CheckedTileOptions,
  concatBytes,
  crc32,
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
/** Any caller can name columns, so all lists of them share this many objects. One that finds another's there replaces it. */
const NUMERIC_SLOTS = 16
const STORE_AGAIN = 'Tiles are read as the shape was stored, so store it again with srid= or the option that it needs.'

const remembered = shelf<PackedTiles>('tiles')
/** A shape that cannot be prepared never can be, as its id fixes its bytes and options. */
const refusals = shelf<Pick<ZetlandError, 'code' | 'message'>>('tiles refused')

type Variant = Pick<TileRequest, 'id' | 'antimeridian' | 'numeric'>

interface FreshTiles {
  tiles: PackedTiles
  pieces: Uint8Array[]
}

export interface TileRequest {
  store: ShapeStore
  id: string
  antimeridian: Antimeridian
  numeric?: string
  lease: Lease
  /** It may refuse. */
  beforePreparing?(): Promise<void>
}

/** Runs `use` on what the isolate remembers, or failing that on what R2 has, or failing that on tiles prepared afresh. */
export async function withTiles<T>(
  request: TileRequest,
  use: (tiles: PackedTiles, read: ReadRanges) => T | Promise<T>,
): Promise<T> {
  const version = versionOf(request)
  const read = readerOf(request)
  const attempt = async (open: () => Promise<PackedTiles> | PackedTiles | undefined): Promise<[T] | undefined> => {
    try {
      const tiles = await open()
      if (!tiles) return undefined
      const result = await use(tiles, read)
      remember(version, tiles)
      return [result]
    } catch (error) {
      if (error instanceof DamagedError) return undefined
      throw error
    }
  }
  let fresh: FreshTiles | undefined
  while (!fresh) {
    repeatRefusal(version)
    const known = remembered.get(version)
    const done = (await attempt(() => known)) ?? (await attempt(() => PackedTiles.open(read, version)))
    if (done) return done[0]
    request.lease.release()
    // A screenful of tiles arrives at once, and only one does the work. The others go round again.
    await once(`prepare ${version}`, async () => {
      repeatRefusal(version)
      if ((remembered.get(version) ?? known) === known) fresh = await prepareAndStore(version, request)
    })
  }
  const { tiles, pieces } = fresh
  try {
    return await use(tiles, readerOver(pieces))
  } finally {
    for (const piece of pieces) if (piece.buffer !== tiles.start.buffer) discard(piece)
  }
}

export async function deleteTiles({ bucket }: ShapeStore, id: string): Promise<void> {
  const variants = ([undefined, 'short', 'plain'] as const).map((antimeridian) => ({ id, antimeridian }))
  for (const variant of variants) remembered.delete(versionOf(variant))
  await usingStorage(async () => {
    const numeric = await bucket.list?.({ prefix: numericPrefixOf(id), limit: 1000 })
    const keys = [...variants.map(keyOf), ...(numeric?.objects ?? []).map(({ key }) => key)]
    await Promise.all(keys.map((key) => bucket.delete(key)))
  })
}

function keyOf({ id, antimeridian, numeric }: Variant): string {
  if (numeric === undefined) return `tiles/${id}${antimeridian ? `-${antimeridian}` : ''}`
  const slot = crc32(new TextEncoder().encode(`${antimeridian} ${numeric}`))
  return numericPrefixOf(id) + (numeric === 'auto' && !antimeridian ? 'auto' : slot % NUMERIC_SLOTS)
}

function numericPrefixOf(id: string): string {
  return `tiles/${id}-numeric-`
}

/** A file that another build made, or that was made for another shape or other options, counts as damaged. */
function versionOf({ id, antimeridian, numeric }: Variant): string {
  return JSON.stringify([buildId, id, antimeridian, numeric])
}

function repeatRefusal(version: string): void {
  const refusal = refusals.get(version)
  if (refusal) throw new ZetlandError(refusal.code, refusal.message)
}

/** R2 refuses a range past the end of a short file. If it is R2 that has failed, fetching the shape will say so. */
function readerOf(request: TileRequest): ReadRanges {
  const { store, lease } = request
  const key = keyOf(request)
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

async function prepareAndStore(version: string, request: TileRequest): Promise<FreshTiles> {
  const { store, id, lease } = request
  await request.beforePreparing?.()
  const pieces = await packShape(version, request)
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
  await lease.resize(Math.min(length, MAX_BODY_BYTES))
  // Another isolate may be writing the same key, and R2 then refuses. These tiles can still be served.
  const isStored = await store.bucket.put(keyOf(request), bodyOf(pieces, length)).then(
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
      ? await PackedTiles.open(readerOver(pieces), version)
      : new PackedTiles(concatBytes(pieces), version)
  remember(version, tiles)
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
  version: string,
  { store, id, antimeridian, numeric, lease }: TileRequest,
): Promise<Uint8Array[]> {
  const { input, options } = await store.load(id, lease)
  try {
    const model = readStored(input, { ...options, numeric: numeric ?? options.numeric })
    discard(input)
    return pack(prepare(model, { antimeridian, labels: true, isSpare: true }), version)
  } catch (error) {
    if (!(error instanceof ZetlandError)) throw error
    const { code } = error
    const message = ['out-of-range', 'not-geographic'].includes(code)
      ? `${error.message} ${STORE_AGAIN}`
      : error.message
    refusals.set(version, { code, message }, message.length * 2)
    throw new ZetlandError(code, message)
  }
}

function remember(version: string, tiles: PackedTiles): void {
  remembered.set(version, tiles, tiles.start.length + PARSED_HEAD_BYTES)
}
