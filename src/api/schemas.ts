// Every option, once: these schemas validate the library, HTTP and the command. descriptions.ts says what they mean.
// A schema's message says what was expected; `parseOptions` puts the name and the value before it.

import * as v from 'valibot'
import { FORMAT_NAMES, INPUT_FORMAT_NAMES } from '../formats/format.ts'
import { encodingNamed } from '../formats/text/decoders.ts'
import { parseColour } from '../map/colour.ts'
import { MAX_OVERLAYS, MAX_RADIUS } from '../map/request.ts'
import { PROVIDER_NAMES } from '../providers/registry.ts'

export type OptionSchema = v.OptionalSchema<v.GenericSchema, undefined>
export type OptionSchemas = Record<string, OptionSchema>

/** An option that carries its description. Those in this file do not, so that a page's bundle need not. */
export function option(description: string, schema: v.GenericSchema): OptionSchema {
  return v.optional(v.pipe(schema, v.description(description)))
}

export function whole(min: number, max: number): v.GenericSchema {
  const expected = `a whole number from ${min} to ${max}`
  return v.pipe(v.number(expected), v.integer(expected), v.minValue(min, expected), v.maxValue(max, expected))
}

export function decimal(min: number, max: number): v.GenericSchema {
  const expected = `a number from ${min} to ${max}`
  return v.pipe(v.number(expected), v.minValue(min, expected), v.maxValue(max, expected))
}

export function oneOf(choices: readonly string[]): v.GenericSchema {
  return v.picklist(choices, `one of ${choices.join(', ')}`)
}

/** `normalise` gives undefined for text that it does not accept. */
export function text(expected: string, normalise: (text: string) => string | undefined): v.GenericSchema {
  return v.pipe(v.string(expected), v.maxLength(2048, expected), v.transform(normalise), v.string(expected))
}

/** Those between commas. Anything else there gives NaN. */
export function numbersIn(list: string): number[] {
  return list.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN))
}

export const flag = v.boolean('true or false')
export const anyText = text('text', (value) => value)
export const colour = text('a CSS colour, rrggbb, rrggbbaa or none', parseColour)
const size = text('a width and height such as 640x480', (value) =>
  /^(\d{1,5})[x×](\d{1,5})$/i.exec(value)?.slice(1).map(Number).join('x'),
)
const center = text('longitude,latitude such as -1.3,60.3', (value) => {
  const numbers = numbersIn(value)
  return numbers.length === 2 && Math.abs(numbers[0]) <= 180 && Math.abs(numbers[1]) <= 90 ? numbers.join() : undefined
})
const bbox = text('west,south,east,north such as -2,59.8,-0.7,60.9', (value) => {
  const numbers = numbersIn(value)
  const [west, south, east, north] = numbers
  const isOnEarth = numbers.length === 4 && numbers.every((each, at) => Math.abs(each) <= (at % 2 ? 90 : 360))
  return isOnEarth && south < north && west !== east && west - east < 360 ? numbers.join() : undefined
})
const padding = text('a whole number from 0 to 1024, or up to four, as top,right,bottom,left', (value) => {
  const sides = numbersIn(value)
  const isValid = sides.length <= 4 && sides.every((side) => Number.isInteger(side) && side >= 0 && side <= 1024)
  return isValid ? sides.join() : undefined
})
const radius = text(`metres, over 0 and up to ${MAX_RADIUS}, or a property's name`, (value) => {
  const metres = Number(value)
  return Number.isNaN(metres) ? value : metres > 0 && metres <= MAX_RADIUS ? String(metres) : undefined
})
const overlay = v.pipe(v.array(v.unknown()), v.maxLength(MAX_OVERLAYS, `at most ${MAX_OVERLAYS} overlays`))
const baseUrl = text('an http or https address with no query or password', (value) => {
  const url = URL.canParse(value) ? new URL(value) : undefined
  const isPlain = url && /^https?:$/.test(url.protocol) && !(url.search || url.hash || url.username || url.password)
  return isPlain ? url.origin + url.pathname.replace(/\/+$/, '').replace(/[[\]^|]/g, encodeURIComponent) : undefined
})
const encoding = text('a text encoding such as windows-1250', encodingNamed)

const isTable = (value: unknown): boolean =>
  typeof value === 'string' || Array.isArray(value) || value instanceof Uint8Array || value instanceof ArrayBuffer
// OpenAPI describes what comes before the transform.
const table = v.pipe(
  v.any(),
  v.transform((value) => value),
  v.check(isTable, "a table's text or bytes, or its rows as an array of objects"),
)

export const antimeridian = v.optional(oneOf(['short', 'plain']))

const limit = v.pipe(
  v.number('a whole number from 1, or Infinity'),
  v.check((count) => count >= 1 && count === Math.floor(count), 'a whole number from 1, or Infinity'),
)

/** Every function and subcommand takes these besides its own. They are in no other schema, so every route refuses them. */
export const LIMIT_OPTIONS = {
  maxBytes: v.optional(limit),
  maxPoints: v.optional(limit),
  maxFeatures: v.optional(limit),
}

/** How to read a file. These are kept with a stored shape. */
export const READ_OPTIONS = {
  from: v.optional(oneOf(INPUT_FORMAT_NAMES)),
  as: v.optional(oneOf(['line', 'polygon', 'points'])),
  axis: v.optional(oneOf(['latlng', 'lnglat'])),
  layer: v.optional(anyText),
  column: v.optional(anyText),
  groupBy: v.optional(anyText),
  orderBy: v.optional(anyText),
  numeric: v.optional(anyText),
  join: v.optional(table),
  joinOn: v.optional(anyText),
  srid: v.optional(whole(0, 999_999)),
  toSrid: v.optional(v.pipe(v.number('4326'), v.value(4326, '4326'))),
  encoding: v.optional(encoding),
  feature: v.optional(anyText),
}

export const MAP_OPTIONS = {
  provider: v.optional(oneOf(PROVIDER_NAMES)),
  maxLength: v.optional(whole(1, 1_000_000)),
  size: v.optional(size),
  scale: v.optional(whole(1, 4)),
  style: v.optional(anyText),
  center: v.optional(center),
  zoom: v.optional(decimal(0, 24)),
  bbox: v.optional(bbox),
  maxZoom: v.optional(decimal(0, 24)),
  padding: v.optional(padding),
  stroke: v.optional(colour),
  fill: v.optional(colour),
  strokeWidth: v.optional(decimal(0, 50)),
  overlay: v.optional(overlay),
  radius: v.optional(radius),
  ends: v.optional(flag),
  key: v.optional(anyText),
  baseUrl: v.optional(baseUrl),
  method: v.optional(oneOf(['best', 'nth'])),
  every: v.optional(whole(1, 1_000_000)),
  signed: v.optional(flag),
  antimeridian,
  ...READ_OPTIONS,
}

export const CONVERT_OPTIONS = {
  to: v.optional(oneOf(FORMAT_NAMES)),
  winding: v.optional(oneOf(['ccw', 'cw', 'keep'])),
  digits: v.optional(whole(0, 15)),
  maxLength: v.optional(whole(1, 1_000_000_000)),
  tolerance: v.optional(decimal(0, 40_000_000)),
  zoom: v.optional(decimal(0, 30)),
  binary: v.optional(flag),
  byteOrder: v.optional(oneOf(['little', 'big'])),
  antimeridian,
  ...READ_OPTIONS,
}

export const INSPECT_OPTIONS = {
  sort: v.optional(oneOf(['complexity'])),
  only: v.optional(oneOf(['multipart-with-holes'])),
  antimeridian,
  ...READ_OPTIONS,
}
