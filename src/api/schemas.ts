// Every option, once: these schemas validate the library, HTTP and the command, and document all three.

import * as v from 'valibot'
import { FORMAT_NAMES, INPUT_FORMAT_NAMES } from '../formats/format.ts'
import { encodingNamed } from '../formats/text/decoders.ts'
import { parseColour } from '../map/colour.ts'
import { MAX_OVERLAYS, MAX_RADIUS } from '../map/request.ts'
import { PROVIDER_NAMES } from '../providers/registry.ts'

export type OptionSchema = v.OptionalSchema<v.GenericSchema, undefined>
export type OptionSchemas = Record<string, OptionSchema>

// A schema's message says what was expected; `parseOptions` puts the name and the value before it.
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

export const antimeridian = option(
  'short (the default) takes an edge of over 180 degrees the other way round; plain draws it as written.',
  oneOf(['short', 'plain']),
)

const limit = v.pipe(
  v.number('a whole number from 1, or Infinity'),
  v.check((count) => count >= 1 && count === Math.floor(count), 'a whole number from 1, or Infinity'),
)

/** Every function and subcommand takes these besides its own. They are in no other schema, so every route refuses them. */
export const LIMIT_OPTIONS = {
  maxBytes: option('The most bytes of input, after unzipping, such as 1e9 or Infinity. Default: 25 MB.', limit),
  maxPoints: option('The most points of input. Default: 1000000.', limit),
  maxFeatures: option('The most features of input. Default: 100000.', limit),
}

/** How to read a file. These are kept with a stored shape. */
export const READ_OPTIONS = {
  from: option("The input's format. Sniffed if left out.", oneOf(INPUT_FORMAT_NAMES)),
  as: option('What bare points mean.', oneOf(['line', 'polygon', 'points'])),
  axis: option('The order of two unnamed number columns.', oneOf(['latlng', 'lnglat'])),
  layer: option(
    'One layer of a zip archive or a GeoPackage, one sheet of a workbook, or one object of a TopoJSON file, by name.',
    anyText,
  ),
  column: option("The name of a table's geometry column; or of its two coordinate columns, as in east,north.", anyText),
  groupBy: option('A column: makes one feature of the rows that have each of its values.', anyText),
  orderBy: option('A column to sort the rows by, as numbers where it can be.', anyText),
  numeric: option('auto, or the columns whose text is to be read as numbers, with commas between.', anyText),
  join: option('A table with no geometry, whose columns become properties of the features that they match.', table),
  joinOn: option(
    'The property and then the column of the joined table that are to match, as in name,district.',
    anyText,
  ),
  srid: option('The EPSG code of an input that gives none. 0 leaves it out of EWKT and EWKB.', whole(0, 999_999)),
  toSrid: option('4326 reprojects to longitude and latitude.', v.pipe(v.number('4326'), v.value(4326, '4326'))),
  encoding: option('The text encoding of a file that is neither Unicode nor Windows-1252.', encoding),
  feature: option('One feature out of a collection, by index, id or name.', anyText),
}

export const MAP_OPTIONS = {
  provider: option('The map service. Default: google.', oneOf(PROVIDER_NAMES)),
  maxLength: option("The longest the whole URL may be. Default: the provider's limit.", whole(1, 1_000_000)),
  size: option('Width and height in pixels. Default: 640x640.', size),
  scale: option('2 for a high-density image.', whole(1, 4)),
  style: option("The base map, in the provider's own terms.", anyText),
  center: option('The middle of the image, as longitude,latitude.', center),
  zoom: option("The provider's zoom level. What is out of view is left out.", decimal(0, 24)),
  bbox: option('The view, as west,south,east,north.', bbox),
  maxZoom: option('The closest that a fitted view may go.', decimal(0, 24)),
  padding: option("Pixels between the geometry and the image's edge: one number, or up to four as in CSS.", padding),
  stroke: option('Outline colour: any CSS colour, rrggbb, rrggbbaa or none. Default: ff0000.', colour),
  fill: option("Fill colour, as stroke. Default: the stroke's, a fifth opaque.", colour),
  strokeWidth: option('Outline width in pixels. Default: 2.', decimal(0, 50)),
  overlay: option(
    'More geometry, drawn above the input. For the command, it may be a file. It may be repeated.',
    overlay,
  ),
  radius: option("A circle round each point: metres, or a property's name.", radius),
  ends: option("Mark each line's start and finish.", flag),
  key: option("The provider's API key.", anyText),
  baseUrl: option('The address of a self-hosted server.', baseUrl),
  method: option('best (the default), or nth for every nth point.', oneOf(['best', 'nth'])),
  every: option('The step for method=nth. Default: the smallest that fits.', whole(1, 1_000_000)),
  signed: option('Leave room within maxLength for a Google signature.', flag),
  antimeridian,
  ...READ_OPTIONS,
}

export const CONVERT_OPTIONS = {
  to: option('The format to write.', oneOf(FORMAT_NAMES)),
  winding: option('Which way shells run; holes run the other way. Default: keep.', oneOf(['ccw', 'cw', 'keep'])),
  digits: option('Decimal places to round to.', whole(0, 15)),
  maxLength: option('Simplify until the output has at most this many characters.', whole(1, 1_000_000_000)),
  tolerance: option('Simplify, staying within this many metres.', decimal(0, 40_000_000)),
  zoom: option('Simplify to the detail that a tile map shows at this zoom.', decimal(0, 30)),
  binary: option('For wkb and ewkb: bytes instead of hex.', flag),
  byteOrder: option('For wkb and ewkb. Default: little.', oneOf(['little', 'big'])),
  antimeridian,
  ...READ_OPTIONS,
}

export const INSPECT_OPTIONS = {
  sort: option('complexity puts the longest WKT first.', oneOf(['complexity'])),
  only: option('multipart-with-holes keeps multipolygons with more rings than parts.', oneOf(['multipart-with-holes'])),
  antimeridian,
  ...READ_OPTIONS,
}
