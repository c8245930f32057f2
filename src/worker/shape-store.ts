// The stored format, which docs/stored-shapes.md describes. Every later release must open what this one writes.
import type { ReadOptions } from '../library.ts'
import { sha256 } from './digest.ts'
import { bindingsOf, type RequestContext, type ShapeBucket, type ShapeObject } from './env.ts'
import { logFault } from './log.ts'
import { ServiceError } from './problem.ts'

const FORMAT_VERSION = '1'
const ID_LENGTH = 32
export const SHAPE_ID = /^[0-9a-f]{32}$/
/** R2 takes one write a second to a key. */
const REWRITE_WAIT_MS = 1100
/** How long an isolate takes it on trust that a shape is still there. Asking R2 on every hit would double its cost. */
const RECHECK_MS = 60_000
const MAX_REMEMBERED = 1000

const lastSeen = new Map<string, number>()

export interface StoredShape {
  object: ShapeObject
  options: ReadOptions
}

export class ShapeStore {
  readonly bucket: ShapeBucket

  constructor(c: RequestContext) {
    const bucket = bindingsOf(c).SHAPES
    if (!bucket)
      throw new ServiceError(
        'storage-not-configured',
        'This service has no bucket for shapes. Send the geometry itself.',
      )
    this.bucket = bucket
  }

  /** `options` must be normalised. Gives the id once R2 has the object, and has checked it against its digest. */
  async put(bytes: Uint8Array, options: ReadOptions): Promise<string> {
    const readOptions = JSON.stringify(options)
    const digest = await sha256(bytes)
    const id = (await sha256(`${readOptions}\n${digest}`)).slice(0, ID_LENGTH)
    const details = { customMetadata: { formatVersion: FORMAT_VERSION, readOptions }, sha256: digest }
    // A write can be refused because another caller is storing the same file, and then theirs will do.
    const write = async (): Promise<unknown> =>
      (await this.bucket.put(keyOf(id), bytes, details).catch((error) => logFault('storage', error))) ??
      this.bucket.head(keyOf(id))
    await usingStorage(async () => {
      if (await write()) return
      await new Promise((resolve) => setTimeout(resolve, REWRITE_WAIT_MS))
      if (!(await write())) throw new Error('Not written')
    })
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
    if (formatVersion !== FORMAT_VERSION) {
      throw new ServiceError(
        'storage-not-configured',
        'This shape is in a format that this release does not know. Upgrade the service.',
      )
    }
    return { object, options: JSON.parse(readOptions) }
  }

  async delete(id: string): Promise<void> {
    const key = keyOf(id)
    await usingStorage(() => this.bucket.delete(key))
    lastSeen.delete(id)
  }
}

function noteSeen(id: string): void {
  if (lastSeen.size >= MAX_REMEMBERED) lastSeen.clear()
  lastSeen.set(id, Date.now())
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
  return `shapes/${id}`
}

export function shapeNotFound(): ServiceError {
  return new ServiceError(
    'shape-not-found',
    'No stored shape has that id. POST the file to /v1/shapes, which answers with its id.',
  )
}
