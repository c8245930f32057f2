// What is in the bucket, in pages: first the names, and then the shapes.
import { ZetlandError } from '../../library.ts'
import type { Listing } from '../env.ts'
import { ServiceError } from '../problem.ts'
import { NAME_PREFIX } from './names.ts'
import { SHAPE_PREFIX, type ShapeStore, usingStorage } from './shapes.ts'

export interface ShapeList {
  names: { name: string; id: string }[]
  shapes: { id: string; bytes: number; stored: string }[]
  /** Where the next page starts, if there may be one. */
  cursor?: string
}

/** A cursor is the prefix that is being listed, and then R2's own cursor. */
export async function listShapes(store: ShapeStore, limit: number, cursor = NAME_PREFIX): Promise<ShapeList> {
  const page: ShapeList = { names: [], shapes: [] }
  if (cursor.startsWith(NAME_PREFIX)) {
    const { objects, next } = await list(store, NAME_PREFIX, limit, cursor)
    page.names = objects.map(({ key, customMetadata = {} }) => ({
      name: key.slice(NAME_PREFIX.length),
      id: customMetadata.id,
    }))
    if (next || objects.length === limit) return { ...page, cursor: next ?? SHAPE_PREFIX }
  } else if (!cursor.startsWith(SHAPE_PREFIX)) {
    throw new ZetlandError('bad-option', 'cursor is not valid; expected the cursor of the page before.')
  }
  const { objects, next } = await list(store, SHAPE_PREFIX, limit - page.names.length, cursor)
  page.shapes = objects.map(({ key, size, uploaded }) => ({
    id: key.slice(SHAPE_PREFIX.length),
    bytes: size,
    stored: uploaded.toISOString(),
  }))
  return { ...page, cursor: next }
}

/** R2 may give fewer than `limit` even when there are more. */
async function list(
  { bucket }: ShapeStore,
  prefix: string,
  limit: number,
  from: string,
): Promise<{ objects: Listing['objects']; next?: string }> {
  const listObjects = bucket.list?.bind(bucket)
  if (!listObjects) throw new ServiceError('storage-not-configured', "This service's bucket cannot be listed.")
  const cursor = (from.startsWith(prefix) && from.slice(prefix.length)) || undefined
  const options = { prefix, limit, cursor, include: prefix === NAME_PREFIX ? ['customMetadata'] : [] }
  const listing = await usingStorage(() => listObjects(options))
  return { objects: listing.objects, next: listing.truncated ? prefix + listing.cursor : undefined }
}
