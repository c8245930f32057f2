import { isIgnored, type OptionSchemas, quote, unknownOption, ZetlandError } from '../../library.ts'

/** An option whose schema is an array may be repeated, and has all its values in order. */
export type Query = Record<string, string | string[]>

/** The query's parameters, each of which must be known or ignored. */
export function queryOf(url: string, schemas: OptionSchemas): Query {
  const query: Query = {}
  for (const [name, value] of new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?') + 1) : '')) {
    if (!Object.hasOwn(schemas, name)) {
      if (isIgnored(name)) continue
      throw unknownOption(name, Object.keys(schemas))
    }
    if (schemas[name].wrapped.type === 'array') query[name] = [...(query[name] ?? []), value]
    else if (name in query) throw new ZetlandError('bad-option', `${quote(name)} is given twice; expected it once.`)
    else query[name] = value
  }
  return query
}
