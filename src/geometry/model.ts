/**
 * What `read` gives. All points lie in one flat array, cut into rings, and rings into parts:
 *
 *     ring r  = points ringOffsets[r] up to ringOffsets[r + 1]
 *     part p  = rings  partOffsets[p] up to partOffsets[p + 1]
 *
 * A part is one point, line or polygon (shell first, then holes). An empty one has no rings.
 */
export interface Model {
  /** x, y, x, y, ...: longitude first. */
  xy: Float64Array
  /** Heights and measures, NaN where a point has none. */
  z?: Float64Array
  m?: Float64Array
  ringOffsets: Uint32Array
  partOffsets: Uint32Array
  /** Each part's dimension: 0 for a point, 1 for a line, 2 for a polygon. */
  partKinds: Uint8Array
  features: Feature[]
  /** What the input was as a whole, so that GeoJSON comes out as it went in. */
  container: 'geometry' | 'feature' | 'collection'
  /** The EPSG code, if the input gave one. */
  srid?: number
  /** The way to longitude and latitude, where that takes `zetland/gis` and it did the reading. */
  reprojection?: Reprojection
  /** A GeoJSON collection's foreign members. */
  foreignMembers?: Properties
  /** For a table that writes its decimals with a comma, as any in its properties then have. */
  decimalMark?: ','
  /** The limit that it was read under, if one was given. Simplifying may take memory in proportion. */
  maxPoints?: number
  /** What reading dropped or repaired. */
  warnings: string[]
}

/** Turns x, y pairs into longitude and latitude on WGS 84, in place. */
export type Reprojection = (xy: Float64Array, warn: Warn) => void

export type Properties = Record<string, unknown>

export interface Feature {
  geometry: Geometry | null
  id?: string | number
  properties?: Properties | null
  foreignMembers?: Properties
  /** A GPX route, which is a plan, where a track is a record. */
  isRoute?: true
}

/** Covers parts `firstPart` up to `endPart`. */
export interface Geometry {
  type: GeometryType
  firstPart: number
  endPart: number
  hasZ: boolean
  hasM: boolean
  /** Given as a box from west to east, so its edges run as written, however wide it is. */
  isBox?: true
  /** A recorded track: its values in `m` are no measures, but times in milliseconds since 1970. */
  hasTimes?: true
  /** The members of a GeometryCollection. */
  geometries?: Geometry[]
}

export const POINT = 0
export const LINE = 1
export const POLYGON = 2
export type PartKind = typeof POINT | typeof LINE | typeof POLYGON

/** In the order of their WKB codes, from 1. */
export const GEOMETRY_TYPES = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
] as const
export type GeometryType = (typeof GEOMETRY_TYPES)[number]

/** Points `start` up to `end`. */
export type Span = [start: number, end: number]

export type Warn = (message: string) => void

/** A model's points and parts, without its features. */
export type Shapes = Pick<Model, 'xy' | 'ringOffsets' | 'partOffsets' | 'partKinds' | 'maxPoints'>

export function isModel(value: unknown): value is Model {
  return typeof value === 'object' && value !== null && 'ringOffsets' in value && ArrayBuffer.isView(value.ringOffsets)
}

/** Only its own, so that a name such as `constructor` finds nothing. */
export function propertyOf({ properties }: Pick<Feature, 'properties'>, name: string): unknown {
  return properties && Object.hasOwn(properties, name) ? properties[name] : undefined
}

export function isMulti(type: GeometryType): boolean {
  return type.startsWith('Multi')
}

/** What the parts of any type but GeometryCollection are. */
export function kindOf(type: GeometryType): PartKind {
  return (GEOMETRY_TYPES.indexOf(type) % 3) as PartKind
}

export function typeOf(kind: number, multi: boolean): GeometryType {
  return GEOMETRY_TYPES[kind + (multi ? 3 : 0)]
}

type Offsets = Pick<Model, 'partOffsets' | 'ringOffsets'>

export function ringsOf({ partOffsets, ringOffsets }: Offsets, firstPart: number, endPart = firstPart + 1): Span[] {
  const rings: Span[] = []
  for (let ring = partOffsets[firstPart]; ring < partOffsets[endPart]; ring++) {
    rings.push([ringOffsets[ring], ringOffsets[ring + 1]])
  }
  return rings
}

export function pointsOf({ partOffsets, ringOffsets }: Offsets, firstPart: number, endPart = firstPart + 1): Span {
  return [ringOffsets[partOffsets[firstPart]], ringOffsets[partOffsets[endPart]]]
}

/** A geometry itself, or everything that a collection holds at any depth. */
export function leavesOf(geometry: Geometry | null): Geometry[] {
  if (!geometry) return []
  return geometry.geometries ? geometry.geometries.flatMap(leavesOf) : [geometry]
}

/** All the features as one geometry. */
export function wholeGeometry(model: Model): Geometry {
  const geometries = model.features.flatMap((feature) => feature.geometry ?? [])
  return geometries.length === 1 ? geometries[0] : collectionOf(geometries, 0, model.partKinds.length)
}

export function collectionOf(geometries: Geometry[], firstPart: number, endPart: number): Geometry {
  const hasZ = geometries.some((member) => member.hasZ)
  const hasM = geometries.some((member) => member.hasM)
  return { type: 'GeometryCollection', firstPart, endPart, hasZ, hasM, geometries }
}

/** What a feature's `fill` property has when there is no `fill-opacity`. */
export const SIMPLESTYLE_FILL_OPACITY = 0.6
