// Esri JSON: a geometry, a feature or a feature set.
import { ZetlandError } from '../../errors.ts'
import { type Feature, type Geometry, LINE, POINT, POLYGON, type Span, typeOf } from '../../geometry/model.ts'
import { nestRings } from '../../geometry/nesting.ts'
import { quote } from '../../wording.ts'
import { type JsonContext, readRuns } from './context.ts'
import { isObject, type JsonObject } from './cursor.ts'
import { arrayMember } from './geojson-read.ts'

const TELLING_KEYS = [
  'x',
  'points',
  'paths',
  'rings',
  'xmin',
  'curvePaths',
  'curveRings',
  'attributes',
  'geometryType',
  'spatialReference',
]
const USUAL_ID_FIELDS = ['OBJECTID', 'FID', 'objectid']

export function isEsri(object: JsonObject): boolean {
  const feature = Array.isArray(object.features) ? object.features[0] : object
  const levels = [object, feature, isObject(feature) && feature.geometry].filter(isObject)
  const isGeoJson = ({ type, coordinates, geometries }: JsonObject): boolean =>
    !!(coordinates || geometries) || (typeof type === 'string' && /^feature/i.test(type))
  return !levels.some(isGeoJson) && levels.some((level) => TELLING_KEYS.some((key) => key in level))
}

export function readEsri(object: JsonObject, context: JsonContext): void {
  const { builder } = context
  if ('features' in object) {
    readSpatialReference(object, context)
    for (const feature of arrayMember(object, 'features')) readFeature(feature, object, context)
    builder.container = 'collection'
    if (object.exceededTransferLimit) builder.warn('The server cut this feature set short (exceededTransferLimit).')
  } else if ('geometry' in object || 'attributes' in object) {
    if (builder.container === 'geometry') builder.container = 'feature'
    readFeature(object, {}, context)
  } else {
    builder.addFeature({ geometry: readGeometry(object, {}, context) })
  }
}

function readFeature(object: unknown, set: JsonObject, context: JsonContext): void {
  if (!isObject(object)) throw badEsri(`a feature, but found ${quote(object)}`)
  const properties = isObject(object.attributes) ? object.attributes : {}
  const geometry = object.geometry ?? null
  const feature: Feature = { geometry: geometry === null ? null : readGeometry(geometry, set, context), properties }
  const idFields = [set.objectIdFieldName, ...USUAL_ID_FIELDS].filter((field) => typeof field === 'string')
  const id = idFields.map((field) => properties[field]).find((value) => /string|number/.test(typeof value))
  if (id !== undefined) feature.id = id as string | number
  context.builder.addFeature(feature)
}

function readGeometry(object: unknown, set: JsonObject, context: JsonContext): Geometry {
  if (!isObject(object)) throw badEsri(`a geometry, but found ${quote(object)}`)
  if (object.curvePaths || object.curveRings) {
    const message = 'The Esri geometry has true curves. Query it with returnTrueCurves=false, or densify it.'
    throw new ZetlandError('unsupported-format', message)
  }
  readSpatialReference(object, context)
  const { builder } = context
  const { points } = builder
  const firstPart = builder.partCount
  const start = points.count
  const runsOf = (key: string, depth: number): Span[] => {
    const runs = readRuns(object[key], depth, context)
    if ((object.hasM ?? set.hasM) && !(object.hasZ ?? set.hasZ)) points.heightsToMeasures([start, points.count])
    return runs
  }

  if (object.points) {
    runsOf('points', 2)
    builder.addPointParts(start)
    return builder.geometry('MultiPoint', firstPart)
  }
  const kind = object.paths ? LINE : object.rings || 'xmin' in object ? POLYGON : POINT
  if (object.paths) for (const [from, to] of runsOf('paths', 3)) builder.addPart(LINE, from, to)
  else if (!object.rings) readCorners(object, context)
  else {
    const rings = runsOf('rings', 3)
    for (const polygon of nestRings(points.xy, rings, true)) builder.addPolygon(polygon)
  }
  if (builder.partCount === firstPart) builder.endPart(kind)
  return builder.geometry(typeOf(kind, builder.partCount > firstPart + 1), firstPart)
}

/** A point or an envelope. Either is empty if its first number is null or "NaN", or it has no numbers. */
function readCorners(object: JsonObject, context: JsonContext): void {
  const { builder } = context
  const keys = 'xmin' in object ? ['xmin', 'ymin', 'xmax', 'ymax'] : ['x', 'y']
  if (object[keys[0]] === null || object[keys[0]] === 'NaN' || Object.keys(object).join() === 'spatialReference') return
  const [x, y, x2, y2] = keys.map((key) => {
    if (!Number.isFinite(object[key])) throw badEsri(`a number as "${key}", but found ${quote(object[key])}`)
    return object[key] as number
  })
  const [z, m] = [object.z, object.m].map((value) => (Number.isFinite(value) ? (value as number) : Number.NaN))
  context.flush()
  if (keys.length === 4) {
    builder.addBox(x, y, x2, y2)
  } else {
    builder.points.add(x, y, z, m)
    builder.addPart(POINT, builder.points.count - 1)
  }
}

function readSpatialReference({ spatialReference }: JsonObject, { builder }: JsonContext): void {
  if (!isObject(spatialReference)) return
  const { latestWkid, wkid, wkt } = spatialReference
  const srid = latestWkid ?? wkid
  if (Number.isInteger(srid)) builder.setSrid(srid === 102100 ? 3857 : (srid as number))
  else if (wkt) builder.warn('Ignored a spatial reference that has no wkid.')
}

function badEsri(expectation: string): ZetlandError {
  return new ZetlandError('bad-geometry', `In Esri JSON, expected ${expectation}.`)
}
