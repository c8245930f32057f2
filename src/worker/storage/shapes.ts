// The stored format, which docs/stored-shapes.md describes. Every later release must open what this one writes.
import { pause, type ReadOptions } from '../../library.ts'
import { sha256 } from '../digest.ts'
import { bindingsOf, type RequestContext, type ShapeBucket, type ShapeObject } from '../env.ts'
import { type Lease, MAX_BODY_BYTES, shelf } from '../isolate/memory.ts'
import { logFault } from '../log.ts'
import { ServiceError } from '../problem.ts'

export const FORMAT_VERSION = '1'
export const SHAPE_PREFIX = 'shapes/'
const ID_LENGTH = 32
export const SHAPE_ID = /^[0-9a-f]{32}$/
/** R2 takes one write a second to a key. */
const REWRITE_WAIT_MS = 1100
/** How long an isolate takes it on trust that a shape is still there. Asking R2 on every hit would double its cost. */
const RECHECK_MS = 60_000

const lastSeen = shelf<number>('seen')

export interface StoredShape {
  object: ShapeObject
  options: ReadOptions
}

export class ShapeStore {
  readonly bucket: ShapeBucket
  readonly #request: RequestContext

  constructor(c: RequestContext) {
    const bucket = bindingsOf(c).SHAPES
    if (!bucket)
      throw new ServiceError(
        'storage-not-configured',
        'This service has no bucket for shapes. Send the geometry itself.',
      )
    this.bucket = bucket
    this.#request = c
  }

  /** `options` must be normalised. Gives the id once R2 has the object, and has checked it against its digest. */
  async put(bytes: Uint8Array, options: ReadOptions): Promise<string> {
    const readOptions = JSON.stringify(options)
    const digest = await sha256(bytes)
    const id = (await sha256(`${readOptions}\n${digest}`)).slice(0, ID_LENGTH)
    const details = { customMetadata: { formatVersion: FORMAT_VERSION, readOptions }, sha256: digest }
    await writeSurely(
      () => this.bucket.put(keyOf(id), bytes, details),
      () => this.bucket.head(keyOf(id)),
    )
    return id
  }

  /** For a cached answer, which deleting cannot reach. If R2 fails, the answer is still served. */
  async isDeleted(id: string, trustMs = RECHECK_MS): Promise<boolean> {
    if (Date.now() - (lastSeen.get(id) ?? -Infinity) < trustMs) return false
    const key = keyOf(id)
    try {
      if (!(await this.bucket.head(key))) return true
    } catch (error) {
      logFault('storage', error)
    }
    noteSeen(id)
    return false
  }

  async get(id: string): Promise<StoredShape> {
    const key = keyOf(id)
    const object = await usingStorage(() => this.bucket.get(key))
    if (!object) throw shapeNotFound()
    noteSeen(id)
    const { formatVersion, readOptions } = object.customMetadata ?? {}
    checkFormatVersion(formatVersion)
    return { object, options: JSON.parse(readOptions) }
  }

  /** The whole file, in memory that the lease covers. `otherBytes` is what else the lease is for. */
  async load(id: string, lease: Lease, otherBytes = 0): Promise<{ input: Uint8Array; options: ReadOptions }> {
    const { object, options } = await this.get(id)
    this.#request.set('inputBytes', object.size)
    await lease.resize(Math.min(MAX_BODY_BYTES, object.size + otherBytes))
    return { input: new Uint8Array(await usingStorage(() => object.arrayBuffer())), options }
  }

  async delete(id: string): Promise<void> {
    const key = keyOf(id)
    await usingStorage(() => this.bucket.delete(key))
    lastSeen.delete(id)
  }
}

function noteSeen(id: string): void {
  lastSeen.set(id, Date.now(), 0)
}

export function checkFormatVersion(formatVersion: string | undefined): void {
  if (formatVersion === FORMAT_VERSION) return
  const message = 'This shape is in a format that this release does not know. Upgrade the service.'
  throw new ServiceError('storage-not-configured', message)
}

/** A write can be refused because another caller is making it too, and then theirs will do. `isWritten` tells. */
export async function writeSurely(write: () => Promise<unknown>, isWritten: () => Promise<unknown>): Promise<void> {
  const attempt = async (): Promise<unknown> =>
    (await write().catch((error) => logFault('storage', error))) ?? isWritten()
  await usingStorage(async () => {
    if (await attempt()) return
    await pause(REWRITE_WAIT_MS)
    if (!(await attempt())) throw new Error('Not written')
  })
}

export async function usingStorage<T>(operation: () => Promise<T>): Promise<T> {
  try {
    return await operation()
  } catch (error) {
    logFault('storage', error)
    throw new ServiceError('storage-unavailable', 'The store of shapes failed. Try again shortly.', {
      'Retry-After': '5',
    })
  }
}

function keyOf(id: string): string {
  if (!SHAPE_ID.test(id)) throw shapeNotFound()
  return SHAPE_PREFIX + id
}

export function shapeNotFound(): ServiceError {
  return new ServiceError(
    'shape-not-found',
    'No stored shape has that id or name. POST the file to /v1/shapes, which answers with its id.',
  )
}
