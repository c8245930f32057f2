// The one way through a route: access, options, the cache, the rate limit, and only then the work.
import buildId from '../../build/build-id.js'
import { discard, quote, ZetlandError } from '../library.ts'
import { checkLink, LINK_OPTIONS } from './access/links.ts'
import { limitRate } from './access/rate-limit.ts'
import { checkToken, requireToken } from './access/token.ts'
import { sha256 } from './digest.ts'
import type { RequestContext } from './env.ts'
import { bodyOf } from './http/body.ts'
import { queryOf } from './http/query.ts'
import { type Answer, respond, warningHeader } from './http/respond.ts'
import { Lease } from './isolate/memory.ts'
import type { Call, Plan, Route } from './routes/route.ts'
import { readCache, writeCache } from './storage/cache.ts'
import { ShapeStore } from './storage/shapes.ts'

/** An answer about a stored shape must not long outlive the shape. Any other is good until the next release. */
const CACHE_SECONDS = { stored: 3600, sent: 86_400 }

export async function serve(c: RequestContext, route: Route): Promise<Response> {
  await checkToken(c)
  if (route.access === 'token') requireToken(c)
  if (route.access === 'link') await checkLink(c)
  const call = callOf(c, route)
  let isStreaming = false
  try {
    if ('act' in route) {
      await call.limit()
      return await route.act(call)
    }
    const plan = await route.plan(call)
    const answer = await answerTo(call, plan)
    const response = await (plan.deliver?.(answer) ?? respond(c, answer))
    isStreaming = answer.body instanceof ReadableStream
    return response
  } finally {
    // This only saves time. If the request is ended first, the lease lapses and the arrays are collected.
    if (!isStreaming) {
      for (const array of call.scratch) discard(array)
      call.lease.release()
    }
  }
}

function callOf(c: RequestContext, { path, options, access, limiter }: Route): Call {
  const params = paramsOf(c, path)
  const schemas = options && access === 'link' ? { ...options, ...LINK_OPTIONS } : options
  const { sig: _sig, expires: _expires, ...query } = schemas ? queryOf(c.req.url, schemas) : {}
  let counted: Promise<void> | undefined
  const limit = async (): Promise<void> => {
    if (limiter !== 'none') counted ??= limitRate(c, limiter)
    await counted
  }
  return { c, params, query, lease: new Lease(), scratch: [], limit }
}

/** Hono matches a file's name whole, so that a wrong extension can be explained. */
function paramsOf(c: RequestContext, path: string): Record<string, string> {
  const params: Record<string, string> = {}
  for (const [, name, extension] of path.matchAll(/\{(\w+)\}([^/]*)/g)) {
    const segment = c.req.param(name) ?? ''
    if (!segment.endsWith(extension))
      throw new ZetlandError('bad-option', `${quote(segment)} does not end in ${extension}. The route is ${path}.`)
    params[name] = segment.slice(0, segment.length - extension.length)
  }
  return params
}

async function answerTo(
  call: Call,
  { key, alternativeKey, shape, maxSeconds = Infinity, make }: Plan,
): Promise<Answer> {
  const { c, lease } = call
  const tagOf = (of: unknown): Promise<string> => sha256(JSON.stringify([buildId, shape?.id, of]))
  const tag = await tagOf(key)
  const about = { tag, shape, seconds: Math.min(maxSeconds, CACHE_SECONDS[shape ? 'stored' : 'sent']) }
  const cached =
    (await readCache(c, tag)) ?? (alternativeKey ? await readCache(c, await tagOf(alternativeKey)) : undefined)
  if (cached && !(shape && (await new ShapeStore(c).isDeleted(shape.id)))) return { ...cached, ...about, isHit: true }

  await call.limit()
  const { isChangeable, ...made } = await madeBy(make, lease)
  const { body, isTransient } = made
  if (body instanceof ReadableStream || isTransient) return { ...made, ...about, isHit: false }
  for (const array of call.scratch) discard(array)
  const entry = { ...made, body, digest: isChangeable ? await sha256(body) : undefined }
  await writeCache(c, tag, entry, about.seconds)
  return { ...entry, ...about, isHit: false }
}

/** A function of its own, so that the pieces, and the model that they are made from, are let go when it returns. */
async function madeBy(
  make: Plan['make'],
  lease: Lease,
): Promise<Pick<Answer, 'body' | 'contentType' | 'warnings' | 'isTransient'> & { isChangeable?: boolean }> {
  const { pieces, contentType, warnings, isTransient, isChangeable } = await make()
  return {
    body: await bodyOf(pieces, lease),
    contentType,
    warnings: warningHeader(warnings),
    isTransient,
    isChangeable,
  }
}
