import { Hono, type MiddlewareHandler } from 'hono'
import buildId from '../../build/build-id.js'
import { checkToken } from './access.ts'
import type { Env, RequestContext } from './env.ts'
import { GEOMETRY_ROUTES } from './geometry-routes.ts'
import { logRequest } from './log.ts'
import { openApiDocument } from './openapi.ts'
import { problemResponse, ServiceError } from './problem.ts'
import { deleteShape, downloadShape, storeShape } from './shape-routes.ts'
import { tile, tileJson } from './tile-routes.ts'

type Handler = (c: RequestContext) => Response | Promise<Response>

const COMMON_HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers': 'ETag, Location, Retry-After, X-Cache, X-Read-Options, X-Warnings',
  'X-Content-Type-Options': 'nosniff',
}

const finishReply: MiddlewareHandler<Env> = async (c, next) => {
  await next()
  const { headers } = c.res
  for (const [name, value] of Object.entries(COMMON_HEADERS)) headers.set(name, value)
  // Workers Cache keeps a reply that says nothing for two hours.
  if (!headers.has('Cache-Control')) headers.set('Cache-Control', 'no-store')
  logRequest(c)
}

/**
 * Zetland's HTTP API as a Hono app.
 *
 * @example
 * import zetland from 'zetland/worker'
 * export default new Hono().route('/maps', zetland)
 */
export const app = new Hono<Env>()

/** Middleware is attached path by path, so that mounting the app leaves the host's other routes alone. */
function serve(path: string, handlers: Record<string, Handler>): void {
  const allowed = [...Object.keys(handlers), ...(handlers.GET ? ['HEAD'] : []), 'OPTIONS'].join(', ')
  app.all(path, finishReply, async (c) => {
    const { method } = c.req
    if (method === 'OPTIONS') return preflight(c, allowed)
    const handler = handlers[method === 'HEAD' ? 'GET' : method]
    if (!handler) throw new ServiceError('method-not-allowed', `This route takes ${allowed}.`, { Allow: allowed })
    await checkToken(c)
    return handler(c)
  })
}

function preflight(c: RequestContext, allowed: string): Response {
  const headers = {
    'Access-Control-Allow-Methods': allowed,
    'Access-Control-Allow-Headers': c.req.header('Access-Control-Request-Headers') ?? 'Authorization, Content-Type',
    'Access-Control-Max-Age': '86400',
  }
  return new Response(null, { status: 204, headers })
}

for (const [name, { handle }] of Object.entries(GEOMETRY_ROUTES)) serve(`/v1/${name}`, { GET: handle, POST: handle })
serve('/v1/shapes', { POST: storeShape })
serve('/v1/shapes/:id', { GET: downloadShape, DELETE: deleteShape })
serve('/v1/tiles/:file', { GET: tileJson })
serve('/v1/tiles/:id/:z/:x/:file', { GET: tile })
serve('/health', { GET: () => Response.json({ status: 'ok', build: buildId }) })
serve('/openapi.json', {
  GET(c) {
    const server = c.req.path.slice(0, -'/openapi.json'.length) || '/'
    return Response.json(openApiDocument(server), { headers: { 'Cache-Control': 'public, max-age=3600' } })
  },
})

app.onError(problemResponse)
app.notFound(() => {
  const response = problemResponse(new ServiceError('not-found', 'There is no such route. /openapi.json lists them.'))
  for (const [name, value] of Object.entries(COMMON_HEADERS)) response.headers.set(name, value)
  return response
})
