import { discard, parseOptions, READ_OPTIONS, type ReadOptions, read } from '../library.ts'
import { limitRate, requireToken } from './access.ts'
import { purgeShape } from './cache.ts'
import type { RequestContext } from './env.ts'
import { Lease } from './memory.ts'
import { queryOf } from './query.ts'
import { ShapeStore } from './shape-store.ts'
import { deleteTiles } from './tile-store.ts'
import { readUpload, type Upload } from './upload.ts'

export async function storeShape(c: RequestContext): Promise<Response> {
  requireToken(c)
  const options = parseOptions<ReadOptions>(READ_OPTIONS, queryOf(c, READ_OPTIONS))
  const store = new ShapeStore(c)
  const lease = new Lease()
  let upload: Upload | undefined
  try {
    upload = await readUpload(c, lease)
    c.set('inputBytes', upload.bytes.length)
    const warnings = [...upload.warnings, ...read(upload.bytes, options).warnings]
    lease.renew()
    const id = await store.put(upload.bytes, options)
    return Response.json({ id, warnings }, { status: 201, headers: { Location: `${c.req.path}/${id}` } })
  } finally {
    discard(upload?.bytes)
    lease.release()
  }
}

/** Streamed from R2, so it needs no lease; and never cached, so that deleting takes effect at once. */
export async function downloadShape(c: RequestContext): Promise<Response> {
  const id = c.req.param('id') ?? ''
  const store = new ShapeStore(c)
  await limitRate(c)
  const { object, options } = await store.get(id)
  const headers = {
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': `attachment; filename="${id}"`,
    'X-Read-Options': new URLSearchParams(options as Record<string, string>).toString(),
  }
  return new Response(object.body, { headers })
}

export async function deleteShape(c: RequestContext): Promise<Response> {
  requireToken(c)
  const id = c.req.param('id') ?? ''
  const store = new ShapeStore(c)
  await store.delete(id)
  await deleteTiles(store, id)
  await purgeShape(c, id)
  return new Response(null, { status: 204 })
}
