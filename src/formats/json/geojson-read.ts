// GeoJSON, in which any list of positions may also be an encoded polyline (geojson-polyline).
import { ZetlandError } from '../../errors.ts'
import {
  type Feature,
  GEOMETRY_TYPES,
  type Geometry,
  isMulti,
  kindOf,
  type PartKind,
  POINT,
  POLYGON,
  type Properties,
} from '../../geometry/model.ts'
import { checkDepth } from '../../limits.ts'
import { quote, quoteSome } from '../../wording.ts'
import { polylinePrecision, USUAL_PRECISION } from '../format.ts'
import { addPolylines } from '../polyline.ts'
import type { JsonContext } from './context.ts'
import type { Lists } from './coordinates.ts'
import { isObject, type JsonObject, setMember } from './cursor.ts'
import { geometryTypeOf, typeNameOf, warnOfUnread } from './kinds.ts'
import { warnIfTruncated } from './truncation.ts'

// A `bbox` only repeats what the coordinates say, and would go stale when they change.
const COLLECTION_MEMBERS = ['type', 'bbox', 'crs', 'features']
const FEATURE_MEMBERS = ['type', 'bbox', 'crs', 'id', 'properties', 'geometry']
const GEOMETRY_MEMBERS = ['type', 'bbox', 'crs', 'coordinates', 'geometries']

export function readGeoJson(object: JsonObject, context: JsonContext): void {
  const { builder } = context
  const type = typeNameOf(object)
  if (type === 'featurecollection' || (!type && 'features' in object)) {
    readCrs(object, context)
    const members = arrayMember(object, 'features')
    for (const member of members) readMember(context.feature(member), context)
    warnIfTruncated(object, members.length, builder.warn)
    builder.container = 'collection'
    const foreign = foreignMembers(object, COLLECTION_MEMBERS, context)
    warnOfUnread(foreign, builder.warn)
    if (foreign) builder.foreignMembers = { ...builder.foreignMembers, ...foreign }
  } else {
    if (isFeature(object) && builder.container === 'geometry') builder.container = 'feature'
    readMember(object, context)
  }
}

function isFeature(object: JsonObject): boolean {
  const type = typeNameOf(object)
  return type === 'feature' || (!type && 'geometry' in object)
}

function readMember(member: unknown, context: JsonContext): void {
  const { builder } = context
  if (!isObject(member) || !isFeature(member)) {
    builder.addFeature({ geometry: builder.recordGeometry(() => readGeometry(member, 1, context)) })
    return
  }
  readCrs(member, context)
  const { geometry = null, id = null, properties = null } = member
  const feature: Feature = {
    geometry: geometry === null ? null : builder.recordGeometry(() => readGeometry(geometry, 1, context)),
    properties: isObject(properties) ? properties : null,
  }
  if (typeof id === 'string' || typeof id === 'number') feature.id = id
  else if (id !== null) builder.warn('Dropped feature ids that were neither text nor numbers.')
  // PHP writes an empty object as [].
  if (properties !== null && !isObject(properties) && !(Array.isArray(properties) && properties.length === 0)) {
    builder.warn('Dropped "properties" that were not objects.')
  }
  const foreign = foreignMembers(member, FEATURE_MEMBERS, context)
  warnOfUnread(foreign, builder.warn)
  if (foreign) feature.foreignMembers = foreign
  builder.addFeature(feature)
}

export function readGeometry(object: unknown, depth: number, context: JsonContext): Geometry {
  checkDepth(depth)
  const { builder } = context
  const type = geometryTypeOf(object)
  if (!isObject(object) || !type) {
    const found = isObject(object) ? `the type ${quote(object.type)}` : quote(object)
    throw badFeature(context, `has ${found} where a geometry should be; expected one of ${GEOMETRY_TYPES.join(', ')}`)
  }
  readCrs(object, context)
  warnOfForeign(object, GEOMETRY_MEMBERS, context)

  const firstPart = builder.partCount
  if (type === 'GeometryCollection') {
    const members = Array.from(arrayMember(object, 'geometries'), (member) => {
      builder.countMember()
      return readGeometry(member, depth + 1, context)
    })
    return builder.collection(members, firstPart)
  }
  if (object.coordinates === undefined) throw badFeature(context, `has a ${type} without "coordinates"`)
  const kind = kindOf(type)
  context.withLists(object.coordinates, (lists) => {
    const start = builder.points.count
    if (!isMulti(type)) readPart(lists, kind, context)
    else if (kind !== POINT || !addEncoded(lists, context)) lists.each((item) => readPart(item, kind, context))
    else builder.addPointParts(start)
  })
  return builder.geometry(type, firstPart)
}

function readPart(lists: Lists, kind: PartKind, context: JsonContext): void {
  const { builder } = context
  const addRun = (run: Lists): number => {
    const start = builder.points.count
    if (!addEncoded(run, context)) run.addPositions(kind === POINT)
    if (kind === POINT && builder.points.count > start + 1)
      throw badFeature(context, 'has a Point with several positions')
    return start
  }
  if (kind === POLYGON) {
    lists.each((ring) => builder.addRing(addRun(ring)))
    builder.endPart(kind)
  } else {
    builder.addPart(kind, addRun(lists))
  }
}

function addEncoded(lists: Lists, context: JsonContext): boolean {
  const text = lists.encoded()
  if (text === undefined) return false
  context.flush()
  addPolylines(context.builder, text, polylinePrecision(context.options.from) ?? USUAL_PRECISION)
  return true
}

/** The `crs` of GeoJSON's first edition, which PostGIS and GDAL still write. */
export function readCrs({ crs }: JsonObject, context: JsonContext): void {
  if (crs === undefined || crs === null) return
  const properties = isObject(crs) && isObject(crs.properties) ? crs.properties : {}
  const name = [crs, properties.name, properties.code].find((value) => /string|number/.test(typeof value))
  // Of a system with heights, as GDAL names it, only the horizontal part matters.
  const horizontal = String(name)
    .slice(0, 200)
    .replace(/(,crs:.*),crs:.*/, '$1')
  const code = /^(?:.*EPSG.*[:/])?(\d{1,9})$/i.exec(horizontal)
  if (code) context.builder.setSrid(Number(code[1]))
  else if (name === undefined) context.builder.warn(`Ignored a "crs" that names no EPSG code.`)
  else if (!/CRS:?84/i.test(String(name))) context.builder.describeSystem(String(name))
}

function foreignMembers(object: JsonObject, known: string[], context: JsonContext): Properties | undefined {
  let members: Properties | undefined
  for (const key in object) {
    if (known.includes(key) || object[key] === undefined) continue
    members ??= {}
    setMember(members, key, context.resolve(object[key]))
  }
  return members
}

export function warnOfForeign(object: JsonObject, known: string[], context: JsonContext, owner = 'geometry'): void {
  const foreign = foreignMembers(object, known, context)
  if (foreign) context.builder.warn(`Dropped a ${owner}'s foreign members: ${quoteSome(Object.keys(foreign))}.`)
}

export function arrayMember(object: JsonObject, key: string): unknown[] {
  const value = object[key]
  if (Array.isArray(value)) return value
  throw new ZetlandError('bad-geometry', `Expected an array as "${key}" but found ${quote(value)}.`)
}

function badFeature({ builder }: JsonContext, problem: string): ZetlandError {
  return new ZetlandError('bad-geometry', `GeoJSON feature ${builder.features.length} ${problem}.`)
}
