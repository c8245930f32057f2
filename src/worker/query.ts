import * as v from 'valibot'
import { type OptionSchemas, quote, unknownOption, ZetlandError } from '../library.ts'
import type { RequestContext } from './env.ts'

/** Where the geometry is, when it is not the body. */
export const LOCATION_OPTIONS: OptionSchemas = {
  geometry: v.optional(v.pipe(v.string(), v.description('The geometry itself, if it is small.'))),
  shape: v.optional(v.pipe(v.string(), v.description("A stored shape's id."))),
}

/** What `signLink` adds. */
export const LINK_OPTIONS: OptionSchemas = {
  expires: v.optional(v.pipe(v.string(), v.description('When a signed link stops working, in seconds since 1970.'))),
  sig: v.optional(v.pipe(v.string(), v.description("A signed link's signature. It comes last."))),
}

/** The query's parameters, each of which must be known, and given once. */
export function queryOf(c: RequestContext, schemas: OptionSchemas): Record<string, string> {
  const { url } = c.req
  const query: Record<string, string> = {}
  for (const [name, value] of new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?') + 1) : '')) {
    if (!Object.hasOwn(schemas, name)) throw unknownOption(name, Object.keys(schemas))
    if (name in query) throw new ZetlandError('bad-option', `${quote(name)} is given twice; expected it once.`)
    query[name] = value
  }
  return query
}
