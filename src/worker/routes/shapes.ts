// Storing, naming, listing, downloading and deleting shapes.
import {
  anyText,
  isIgnored,
  option,
  parseOptions,
  quoteSome,
  READ_OPTIONS,
  type ReadOptions,
  readSent,
  whole,
  ZetlandError,
} from '../../library.ts'
import type { RequestContext } from '../env.ts'
import { warningHeader } from '../http/respond.ts'
import { readUpload } from '../http/upload.ts'
import { purgeShape } from '../storage/cache.ts'
import { listShapes } from '../storage/list.ts'
import { checkName, deleteName, isName, lookUpName, pointName } from '../storage/names.ts'
import { ShapeStore } from '../storage/shapes.ts'
import { deleteTiles } from '../storage/tiles.ts'
import type { Call, Route } from './route.ts'

const ONE_SHAPE = '/v1/shapes/{id}'
/** Read options are kept in R2's metadata, which is small. */
const MAX_OPTION_BYTES = 2000
const MAX_PAGE = 1000
const LIST_OPTIONS = {
  limit: option(`The most names and shapes in a page. Default: ${MAX_PAGE}.`, whole(1, MAX_PAGE)),
  cursor: option('The cursor of the page before.', anyText),
}

export const store: Route = {
  name: 'storeShape',
  summary: 'Stores a file with its read options',
  methods: ['POST'],
  path: '/v1/shapes',
  access: 'token',
  limiter: 'none',
  options: READ_OPTIONS,
  replies: { 201: { description: 'It is stored', json: 'StoredShape' } },
  async act(call) {
    const stored = await storeUpload(call)
    return Response.json(stored, { status: 201, headers: { Location: `${call.c.req.path}/${stored.id}` } })
  },
}

export const storeNamed: Route = {
  name: 'storeNamedShape',
  summary: 'Stores a file, and points the name in the path at it',
  methods: ['PUT'],
  path: ONE_SHAPE,
  access: 'token',
  limiter: 'none',
  options: READ_OPTIONS,
  replies: {
    200: { description: 'The name points at it now', json: 'StoredShape' },
    201: { description: 'The name is new', json: 'StoredShape' },
  },
  async act(call) {
    const name = call.params.id
    checkName(name)
    const { id, warnings } = await storeUpload(call)
    const isNew = await pointName(new ShapeStore(call.c), name, id)
    await purgeShape(call.c, name)
    return Response.json({ id, name, warnings }, { status: isNew ? 201 : 200 })
  },
}

export const list: Route = {
  name: 'listShapes',
  summary: 'A page of the names and ids that are stored',
  methods: ['GET'],
  path: '/v1/shapes',
  access: 'token',
  limiter: 'none',
  options: LIST_OPTIONS,
  replies: { 200: { description: 'The page', json: 'ShapeList' } },
  async act({ c, query }) {
    const { limit = MAX_PAGE, cursor } = parseOptions<{ limit?: number; cursor?: string }>(LIST_OPTIONS, query)
    return Response.json(await listShapes(new ShapeStore(c), limit, cursor))
  },
}

/** Streamed from R2, so it needs no lease; and never cached, so that deleting takes effect at once. */
export const download: Route = {
  name: 'downloadShape',
  summary: 'The stored bytes',
  methods: ['GET'],
  path: ONE_SHAPE,
  access: 'anyone',
  limiter: 'MISS_LIMITER',
  replies: { 200: { description: 'The file', types: ['application/octet-stream'] } },
  async act({ c, params: { id } }) {
    const shapes = new ShapeStore(c)
    const { object, options } = await shapes.get(isName(id) ? await lookUpName(shapes, id) : id)
    const headers = {
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename="${id}"`,
      'X-Read-Options': new URLSearchParams(options as Record<string, string>).toString(),
      ...queryWarningOf(c),
    }
    return new Response(object.body, { headers })
  },
}

export const remove: Route = {
  name: 'deleteShape',
  summary: 'Removes a stored shape, or only a name',
  methods: ['DELETE'],
  path: ONE_SHAPE,
  access: 'token',
  limiter: 'none',
  replies: { 204: { description: 'It is gone' } },
  async act({ c, params: { id } }) {
    const shapes = new ShapeStore(c)
    if (isName(id)) await deleteName(shapes, id)
    else {
      await shapes.delete(id)
      await deleteTiles(shapes, id)
    }
    await purgeShape(c, id)
    return new Response(null, { status: 204, headers: queryWarningOf(c) })
  },
}

/** Earlier releases took any query on these routes, so it cannot be refused. */
function queryWarningOf(c: RequestContext): Record<string, string> {
  const names = Object.keys(c.req.query()).filter((name) => !isIgnored(name))
  const header = names.length > 0 && warningHeader([`Ignored ${quoteSome(names)}, as this route has no options.`])
  return header ? { 'X-Warnings': header } : {}
}

async function storeUpload({ c, query, lease, scratch }: Call): Promise<{ id: string; warnings: string[] }> {
  const options = parseOptions<ReadOptions>(READ_OPTIONS, query)
  if (options.join !== undefined && new TextEncoder().encode(JSON.stringify(options)).length > MAX_OPTION_BYTES) {
    const advice = 'Store the result of /v1/convert instead, or send the table with each request.'
    throw new ZetlandError(
      'bad-option',
      `join is too long to store: read options have ${MAX_OPTION_BYTES} bytes. ${advice}`,
    )
  }
  const shapes = new ShapeStore(c)
  const upload = await readUpload(c, lease)
  scratch.push(upload.bytes)
  c.set('inputBytes', upload.bytes.length)
  const warnings = [...upload.warnings, ...warningsOf(upload.bytes, options)]
  lease.renew()
  return { id: await shapes.put(upload.bytes, options), warnings }
}

/** Throws if the file cannot be read. The model ends with this call, and so is not held while R2 is written to. */
function warningsOf(bytes: Uint8Array, options: ReadOptions): string[] {
  return readSent(bytes, options).warnings
}
