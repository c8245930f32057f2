// What a route declares. serve.ts applies it, and openapi.ts describes it.
import type { OptionSchemas, Pieces } from '../../library.ts'
import type { LimiterName } from '../access/rate-limit.ts'
import type { RequestContext } from '../env.ts'
import type { SlowPieces } from '../http/body.ts'
import type { Query } from '../http/query.ts'
import type { Answer } from '../http/respond.ts'
import type { Lease } from '../isolate/memory.ts'
import type { ShapeRef } from '../storage/names.ts'
import type { REPLY_SCHEMAS } from './reply-schemas.ts'

interface Declaration {
  /** OpenAPI's operationId. */
  name: string
  summary: string
  methods: ('GET' | 'POST' | 'PUT' | 'DELETE')[]
  /** As OpenAPI writes it. A parameter is a whole segment, but for an extension. */
  path: string
  /** Hono's patterns, for a route that takes more than `path` says, and reads the URL itself. */
  patterns?: string[]
  /** `link` is open to anyone too, but a signature on it is checked, and counts as the operator's consent. */
  access: 'anyone' | 'link' | 'token'
  /** What counts the requests that do work, from callers without the token. */
  limiter: LimiterName | 'none'
  /** Any other parameter is refused. Without this the query is not read, and is the route's own to read or ignore. */
  options?: OptionSchemas
  /** By status. Errors need no mention. */
  replies: Record<number, DeclaredReply>
}

/** Its answer is cached. `plan` runs on every request, before any limit, so it must be cheap. */
export interface CachedRoute extends Declaration {
  plan(call: Call): Plan | Promise<Plan>
}

/** It runs every time. Its reply is `no-store`, unless it says otherwise. */
export interface ActionRoute extends Declaration {
  act(call: Call): Response | Promise<Response>
}

export type Route = CachedRoute | ActionRoute

export interface DeclaredReply {
  description: string
  json?: keyof typeof REPLY_SCHEMAS
  /** Any other content types. */
  types?: readonly string[]
}

export interface Call {
  c: RequestContext
  params: Record<string, string>
  query: Query
  /** For whatever is held across an `await`. It is released once the reply is sent. */
  lease: Lease
  /** Large arrays to free as soon as the reply is whole, and not at some later collection. */
  scratch: (ArrayBufferView | undefined)[]
  /** Counts the request against the route's limiter, once at most. Only a plan that must do some work calls it itself. */
  limit(): Promise<void>
}

export interface Plan {
  /** Everything that decides the answer, as JSON. Only its digest is kept. */
  key: unknown
  /** The key of other work whose cached answer serves just as well. */
  alternativeKey?: unknown
  /** The stored shape that it is about. The answer is not served once that is deleted. */
  shape?: ShapeRef
  /** For an answer that may not be cached for as long as usual. */
  maxSeconds?: number
  /** The work, for a miss. */
  make(): Promise<Result>
  /** Makes the reply from the answer, hit or miss, and so can add what no cache may hold. The default is `respond`. */
  deliver?(answer: Answer): Response | Promise<Response>
}

export interface Result {
  pieces: Pieces | SlowPieces
  contentType: string
  warnings: string[]
  /** No cache may keep it, as when another try may do better. */
  isTransient?: boolean
  /** It holds something that can change while the key does not, such as a base map. Its ETag then follows its bytes. */
  isChangeable?: boolean
}
