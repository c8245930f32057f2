import { Hono, type MiddlewareHandler } from 'hono'
import type { Env, RequestContext } from './env.ts'
import { logRequest } from './log.ts'
import { problemResponse, ServiceError } from './problem.ts'
import type { Route } from './routes/route.ts'
import { ROUTES } from './routes/table.ts'
import { serve } from './serve.ts'

const COMMON_HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers': 'ETag, Location, Retry-After, X-Cache, X-Read-Options, X-Styles, X-Warnings',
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

// Middleware is attached path by path, so that mounting the app leaves the host's other routes alone.
for (const path of new Set(ROUTES.map((route) => route.path))) {
  const routes = new Map<string, Route>(
    ROUTES.filter((route) => route.path === path).flatMap((route) => route.methods.map((method) => [method, route])),
  )
  const allowed = [...routes.keys(), ...(routes.has('GET') ? ['HEAD'] : []), 'OPTIONS'].join(', ')
  const patterns = routes.get('GET')?.patterns ?? [path.replace(/\{(\w+)\}[^/]*/g, ':$1')]
  app.on('ALL', patterns, finishReply, (c) => {
    const { method } = c.req
    if (method === 'OPTIONS') return preflight(c, allowed)
    const route = routes.get(method === 'HEAD' ? 'GET' : method)
    if (!route) throw new ServiceError('method-not-allowed', `This route takes ${allowed}.`, { Allow: allowed })
    return serve(c, route)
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

app.onError(problemResponse)
app.notFound(() => {
  const response = problemResponse(new ServiceError('not-found', 'There is no such route. /openapi.json lists them.'))
  for (const [name, value] of Object.entries(COMMON_HEADERS)) response.headers.set(name, value)
  return response
})
