// One JSON line for each request that did work or failed. Queries, bodies and error messages can all hold geometry or
// keys, so none of them is logged.
import { routePath } from 'hono/route'
import type { RequestContext } from './env.ts'
import { codeOf } from './problem.ts'

export function logRequest(c: RequestContext): void {
  const cache = c.res.headers.get('X-Cache') ?? undefined
  if (cache === 'HIT' || (!c.error && c.get('inputBytes') === undefined && c.req.method !== 'DELETE')) return
  const code = c.error && codeOf(c.error)
  const { method } = c.req
  const entry = {
    event: 'request',
    method,
    route: routePath(c),
    status: c.res.status,
    cache,
    inputBytes: c.get('inputBytes'),
    code,
  }
  console.log(JSON.stringify(entry))
  if (code === 'internal-error') logFault('request', c.error)
}

export function logFault(source: 'request' | 'cache' | 'storage' | 'limiter', error: unknown): void {
  const { name = 'unknown', message = '', stack = '' } = error instanceof Error ? error : {}
  const frames = stack
    .replace(message, '')
    .match(/^\s+at .*/gm)
    ?.map((frame) => frame.trim())
  console.error(JSON.stringify({ event: 'fault', source, error: name, frames }))
}
