import { distance } from 'fastest-levenshtein'
import * as v from 'valibot'
import { ZetlandError } from '../errors.ts'
import { parseDecimal } from '../formats/text/numbers.ts'
import { quote } from '../wording.ts'
import { LIMIT_OPTIONS, type OptionSchema, type OptionSchemas } from './schemas.ts'

const TRUTH = new Map([
  ['true', true],
  ['1', true],
  ['', true],
  ['false', false],
  ['0', false],
])

/**
 * Checks options and normalises them, so that two that mean the same are the same. Text is accepted for any of them,
 * as it comes from a query string or a command line. The result has its names in order, and none that is undefined.
 * The limits are accepted besides `own`.
 */
export function parseOptions<T>(own: OptionSchemas, options: unknown): T {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new ZetlandError('bad-option', `Expected the options as an object, but got ${quote(options)}.`)
  }
  const parsed: Record<string, unknown> = {}
  for (const [name, value] of Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (value === undefined) continue
    const schemas: OptionSchemas = Object.hasOwn(own, name) ? own : LIMIT_OPTIONS
    if (!Object.hasOwn(schemas, name)) throw unknownOption(name, Object.keys({ ...own, ...schemas }))
    const result = v.safeParse(schemas[name], coerce(schemas[name], value), { abortPipeEarly: true })
    if (!result.success) {
      // A key is a secret, and an address may hold one, so they stay out of the message.
      const isList = Array.isArray(value) && schemas[name].wrapped.type !== 'array'
      const shown = ['key', 'tileUrl', 'glyphs'].includes(name) ? 'not valid' : quote(isList ? value.join() : value)
      throw new ZetlandError('bad-option', `${name} is ${shown}; expected ${result.issues[0].message}.`)
    }
    parsed[name] = result.output
  }
  return parsed as T
}

function coerce({ wrapped: { type } }: OptionSchema, value: unknown): unknown {
  if (type === 'string' || type === 'union')
    return typeof value === 'number' || Array.isArray(value) ? String(value) : value
  // An array of numbers, or of arrays, is one value: a geometry's coordinates.
  if (type === 'array') return Array.isArray(value) && !isCoordinates(value) ? value : [value]
  if (typeof value !== 'string') return value
  if (type === 'number') return /^infinity$/i.test(value) ? Infinity : (parseDecimal(value) ?? value)
  if (type === 'boolean') return TRUTH.get(value.toLowerCase()) ?? value
  return type === 'picklist' ? value.toLowerCase() : value
}

function isCoordinates([first]: unknown[]): boolean {
  return typeof first === 'number' || (Array.isArray(first) && isCoordinates(first))
}

export function unknownOption(name: string, known: string[]): ZetlandError {
  const fold = (text: string): string => text.slice(0, 40).toLowerCase().replace(/[-_]/g, '')
  const lettersOf = (text: string): string => [...text].sort().join('')
  const given = fold(name)
  // Letters out of order are one slip, and a third of a name may be wrong.
  const slips = known
    .map(fold)
    .map((other) => Math.min(distance(given, other), lettersOf(given) === lettersOf(other) ? 1 : Infinity))
  const fewest = Math.min(...slips)
  const guess = fewest <= given.length / 3 ? ` Did you mean "${known[slips.indexOf(fewest)]}"?` : ''
  return new ZetlandError('unknown-option', `There is no option ${quote(name)}.${guess}`)
}
