// Where a request's geometry comes from: its body, its query, or the store.
import * as v from 'valibot'
import { MB, type OptionSchemas, option, type ReadOptions, ZetlandError } from '../../library.ts'
import { sha256 } from '../digest.ts'
import { readUpload } from '../http/upload.ts'
import { isName, lookUpName, recentIdOf, type ShapeRef } from '../storage/names.ts'
import { ShapeStore } from '../storage/shapes.ts'
import type { Call } from './route.ts'

/** A table to join is held beside the shape and its model. */
const MAX_JOIN_BYTES = 5 * MB

export const LOCATION_OPTIONS: OptionSchemas = {
  geometry: option('The geometry itself, if it is small.', v.string()),
  shape: option("A stored shape's id or name.", v.string()),
}

/** Where the geometry is, when it is not the body. */
export interface Location {
  geometry?: string
  shape?: string
}

export interface InputFile {
  input: Uint8Array
  /** Those that it was stored with. */
  options?: ReadOptions
}

export interface InputSource {
  shape?: ShapeRef
  /** Of what was sent. */
  digest?: string
  /** A table that was sent, to join to the stored shape. */
  join?: Uint8Array
  warnings: string[]
  load(): Promise<InputFile>
}

export async function openSource(
  call: Call,
  { geometry, shape }: Location,
  { join, joinOn }: ReadOptions,
): Promise<InputSource | undefined> {
  const { c, lease, scratch } = call
  const upload = c.req.method === 'POST' ? await readUpload(c, lease) : undefined
  scratch.push(upload?.bytes)
  const body = upload?.bytes.length ? upload.bytes : undefined
  const table = shape !== undefined && joinOn !== undefined && join === undefined ? body : undefined
  const given = [geometry, shape, table ? undefined : body].filter((way) => way !== undefined).length
  if (given > 1) {
    const message =
      'Give only one of a body, geometry= and shape=. With joinOn=, a body beside shape= is the table to join.'
    throw new ZetlandError('bad-option', message)
  }
  if (given === 0 && !upload) {
    // A picture of a view alone is work too, and so is logged.
    c.set('inputBytes', 0)
    return undefined
  }
  if (shape !== undefined) {
    if (table && table.length > MAX_JOIN_BYTES)
      throw new ZetlandError(
        'too-large',
        'The table to join is larger than 5 MB. Leave out the columns that are not needed.',
      )
    const store = new ShapeStore(c)
    const found = await findShape(call, store, shape)
    const sent = table && { join: table, digest: await sha256(table) }
    const load = (): Promise<InputFile> => store.load(found.id, lease, table?.length)
    return { ...sent, shape: found, warnings: table && upload ? upload.warnings : [], load }
  }

  const input = geometry === undefined && upload ? upload.bytes : new TextEncoder().encode(geometry)
  c.set('inputBytes', input.length)
  return { digest: await sha256(input), warnings: upload?.warnings ?? [], load: async () => ({ input }) }
}

/** A name can be guessed, so asking R2 for one counts against the rate limit. */
export async function findShape(call: Call, store: ShapeStore, idOrName: string): Promise<ShapeRef> {
  if (!isName(idOrName)) return { id: idOrName }
  const id = recentIdOf(idOrName)
  if (!id) await call.limit()
  return { id: id ?? (await lookUpName(store, idOrName)), name: idOrName }
}
