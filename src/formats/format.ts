import type { ModelBuilder } from '../geometry/builder.ts'
import type { Model, Reprojection, Warn } from '../geometry/model.ts'
import type { LimitOptions } from '../limits.ts'
import type { JsonAccess } from './json/access.ts'
import type { JsonObject } from './json/cursor.ts'
import type { Pieces } from './text/pieces.ts'

const PRECISIONS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10] as const

/** Google's, which a polyline has unless something says otherwise. */
export const USUAL_PRECISION = 5

export const FORMAT_NAMES = [
  ...(['wkt', 'ewkt', 'wkb', 'ewkb', 'geojson', 'esri', 'kml', 'gpx', 'csv', 'tsv'] as const),
  ...(['flexpolyline', 'geojson-polyline', 'polyline'] as const),
  ...PRECISIONS.map((precision) => `polyline${precision}` as const),
]
export type FormatName = (typeof FORMAT_NAMES)[number]

/** Those that `zetland/gis` adds are read, but not written. */
export const INPUT_FORMAT_NAMES = [
  ...(['shapefile', 'geopackage', 'kmz', 'topojson', 'tcx', 'xlsx'] as const),
  ...FORMAT_NAMES,
]
type InputFormatName = (typeof INPUT_FORMAT_NAMES)[number]

export interface ReadOptions extends LimitOptions {
  /** The input's format. Sniffed if left out. */
  from?: InputFormatName
  /** What bare points mean: a polyline's, a table's or a plain array's. */
  as?: 'line' | 'polygon' | 'points'
  /** The order of two unnamed number columns, or of a plain array's pairs. */
  axis?: 'latlng' | 'lnglat'
  /** Keeps one feature, by index, id or name. */
  feature?: string | number
  /** One layer of a zip archive or a GeoPackage, one sheet of a workbook, or one object of a TopoJSON file, by name. */
  layer?: string
  /** The name of a table's geometry column; or of its two coordinate columns, as in `east,north`. */
  column?: string
  /** A column: makes one feature of the rows that have each of its values. */
  groupBy?: string
  /** A column to sort the rows by, as numbers where it can be. */
  orderBy?: string
  /** `auto`, or the columns whose text is to be read as numbers. */
  numeric?: string | string[]
  /** A table with no geometry, whose columns become properties: its text, its bytes, or its rows as objects. */
  join?: string | Uint8Array | ArrayBuffer | object[]
  /** The property and then the column of `join` that are to match, as in `name,district`. One name stands for both. */
  joinOn?: string | string[]
  /** The EPSG code of an input that gives none. */
  srid?: number
  /** 4326 reprojects to longitude and latitude. */
  toSrid?: 4326
  /** The text encoding of a file that is neither Unicode nor Windows-1252, such as `shift_jis`. */
  encoding?: string
}

export interface ReaderOptions extends ReadOptions {
  gis?: Gis
  /** Lifts the limits that earlier releases did not have. */
  isStored?: boolean
  /** Adds the limit that only the service has. */
  isSent?: boolean
  /** For a file in a zip archive: how many archives are round it, and the size of all that they hold. */
  enclosing?: { depth: number; bytes: number }
}

export interface KnownSystem {
  srid?: number
  reprojection: Reprojection
  /** Whether its authority lists the northing or latitude first. */
  isNorthFirst?: boolean
}

/** What `zetland/gis` hands in. */
export interface Gis {
  readZip: Reader
  readShp: Reader
  readGeoPackage: Reader
  readTcx: Reader
  /** The sheets of a workbook, each as CSV. */
  sheetsIn(bytes: Uint8Array, builder: ModelBuilder): Iterable<Uint8Array>
  readTopology(topology: JsonObject, context: JsonAccess & { options: ReaderOptions }): void
  /** By its code, or by a name or well-known text. */
  findSystem(system: number | string): KnownSystem | undefined
}

export interface EncodeOptions {
  /** Decimal places to round to. By default nothing is rounded. */
  digits?: number
  /** For WKB and EWKB: bytes instead of hex. */
  binary?: boolean
  /** For WKB and EWKB. Little-endian by default. */
  byteOrder?: 'little' | 'big'
  /** For EWKT and EWKB: 0 leaves the SRID out. */
  srid?: number
}

/** `bytes` is a binary format, or text in UTF-8 or a one-byte code page, without a byte-order mark. */
export type Reader = (bytes: Uint8Array, builder: ModelBuilder, options: ReaderOptions) => void

export interface Writer {
  contentType: string
  needsLngLat?: boolean
  /** Whether it forbids paths with too few points, and empty members. */
  needsValidParts?: boolean
  /** Anything else that the model has is reported as lost. */
  holds: readonly ('ids' | 'properties' | 'foreignMembers' | 'z' | 'm' | 'times' | 'srid')[]
  /** Warns and throws before it returns, so that the pieces can be streamed after the headers. */
  write(model: Model, options: EncodeOptions, warn: Warn): Pieces
}

/** The decimal places of a format that keeps coordinates on a fixed grid. */
export function polylinePrecision(format: InputFormatName | undefined): number | undefined {
  if (format === 'geojson-polyline' || format === 'polyline') return USUAL_PRECISION
  return format?.startsWith('polyline') ? Number(format.slice('polyline'.length)) : undefined
}
