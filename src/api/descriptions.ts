// What the options of schemas.ts mean, for the command's help and OpenAPI. Apart, so that no page has to carry it.
import * as v from 'valibot'
import {
  CONVERT_OPTIONS,
  INSPECT_OPTIONS,
  LIMIT_OPTIONS,
  MAP_OPTIONS,
  type OptionSchema,
  type OptionSchemas,
  READ_OPTIONS,
} from './schemas.ts'

type Shared = keyof typeof READ_OPTIONS | 'antimeridian'

function described<Name extends string>(schemas: OptionSchemas, texts: Record<Name, string>): [OptionSchema, string][] {
  return Object.entries<string>(texts).map(([name, text]) => [schemas[name], text])
}

const DESCRIPTIONS = new Map([
  ...described<keyof typeof LIMIT_OPTIONS>(LIMIT_OPTIONS, {
    maxBytes: 'The most bytes of input, after unzipping, such as 1e9 or Infinity. Default: 25 MB.',
    maxPoints: 'The most points of input. Default: 1000000.',
    maxFeatures: 'The most features of input. Default: 100000.',
  }),
  ...described<keyof typeof READ_OPTIONS>(READ_OPTIONS, {
    from: "The input's format. Sniffed if left out.",
    as: 'What bare points mean.',
    axis: 'The order of two unnamed number columns.',
    layer:
      'One layer of a zip archive or a GeoPackage, one sheet of a workbook, or one object of a TopoJSON file, by name.',
    column: "The name of a table's geometry column; or of its two coordinate columns, as in east,north.",
    groupBy: 'A column: makes one feature of the rows that have each of its values.',
    orderBy: 'A column to sort the rows by, as numbers where it can be.',
    numeric: 'auto, or the columns whose text is to be read as numbers, with commas between.',
    join: 'A table with no geometry, whose columns become properties of the features that they match.',
    joinOn: 'The property and then the column of the joined table that are to match, as in name,district.',
    srid: 'The EPSG code of an input that gives none. 0 leaves it out of EWKT and EWKB.',
    toSrid: '4326 reprojects to longitude and latitude.',
    encoding: 'The text encoding of a file that is neither Unicode nor Windows-1252.',
    feature: 'One feature out of a collection, by index, id or name.',
  }),
  ...described<Exclude<keyof typeof MAP_OPTIONS, keyof typeof READ_OPTIONS>>(MAP_OPTIONS, {
    provider: 'The map service. Default: google.',
    maxLength: "The longest the whole URL may be. Default: the provider's limit.",
    size: 'Width and height in pixels. Default: 640x640.',
    scale: '2 for a high-density image.',
    style: "The base map, in the provider's own terms.",
    center: 'The middle of the image, as longitude,latitude.',
    zoom: "The provider's zoom level. What is out of view is left out.",
    bbox: 'The view, as west,south,east,north.',
    maxZoom: 'The closest that a fitted view may go.',
    padding: "Pixels between the geometry and the image's edge: one number, or up to four as in CSS.",
    stroke: 'Outline colour: any CSS colour, rrggbb, rrggbbaa or none. Default: ff0000.',
    fill: "Fill colour, as stroke. Default: the stroke's, a fifth opaque.",
    strokeWidth: 'Outline width in pixels. Default: 2.',
    overlay: 'More geometry, drawn above the input. For the command, it may be a file. It may be repeated.',
    radius: "A circle round each point: metres, or a property's name.",
    ends: "Mark each line's start and finish.",
    key: "The provider's API key.",
    baseUrl: 'The address of a self-hosted server.',
    method: 'best (the default), or nth for every nth point.',
    every: 'The step for method=nth. Default: the smallest that fits.',
    signed: 'Leave room within maxLength for a Google signature.',
    antimeridian:
      'short (the default) takes an edge of over 180 degrees the other way round; plain draws it as written.',
  }),
  ...described<Exclude<keyof typeof CONVERT_OPTIONS, Shared>>(CONVERT_OPTIONS, {
    to: 'The format to write.',
    winding: 'Which way shells run; holes run the other way. Default: keep.',
    digits: 'Decimal places to round to.',
    maxLength: 'Simplify until the output has at most this many characters.',
    tolerance: 'Simplify, staying within this many metres.',
    zoom: 'Simplify to the detail that a tile map shows at this zoom.',
    binary: 'For wkb and ewkb: bytes instead of hex.',
    byteOrder: 'For wkb and ewkb. Default: little.',
  }),
  ...described<Exclude<keyof typeof INSPECT_OPTIONS, Shared>>(INSPECT_OPTIONS, {
    sort: 'complexity puts the longest WKT first.',
    only: 'multipart-with-holes keeps multipolygons with more rings than parts.',
  }),
])

export function descriptionOf(option: OptionSchema): string | undefined {
  return DESCRIPTIONS.get(option) ?? v.getDescription(option.wrapped)
}
