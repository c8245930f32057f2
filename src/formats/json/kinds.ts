// Tells the kinds of JSON apart by their members.
import { GEOMETRY_TYPES, type GeometryType, type Warn } from '../../geometry/model.ts'
import { LIMITS } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { isObject, type JsonObject } from './cursor.ts'

const TYPE_OF_NAME = new Map(GEOMETRY_TYPES.map((type) => [type.toLowerCase(), type]))
const MAX_TYPE_LENGTH = 100
const ESRI_KEYS = 'x points paths rings xmin curvePaths curveRings attributes geometryType spatialReference'.split(' ')

export function typeNameOf({ type }: JsonObject): string {
  return typeof type === 'string' && type.length <= MAX_TYPE_LENGTH ? type.trim().toLowerCase() : ''
}

export function geometryTypeOf(object: unknown): GeometryType | undefined {
  return isObject(object) ? TYPE_OF_NAME.get(typeNameOf(object)) : undefined
}

export function isEsri(object: JsonObject): boolean {
  const feature = Array.isArray(object.features) ? object.features[0] : object
  const levels = [object, feature, isObject(feature) && feature.geometry].filter(isObject)
  const isGeoJsonLevel = (level: JsonObject): boolean =>
    typeNameOf(level).startsWith('feature') || (!!geometryTypeOf(level) && !!(level.coordinates || level.geometries))
  return !levels.some(isGeoJsonLevel) && levels.some((level) => ESRI_KEYS.some((key) => key in level))
}

/** Many a service has a "type" or "coordinates" of its own, so one of them alone does not make GeoJSON. */
export function isGeoJson(object: JsonObject): boolean {
  const type = typeNameOf(object)
  if (type) return /^feature(collection)?$/.test(type) || TYPE_OF_NAME.has(type)
  const { features, geometry } = object
  const hasFeatures = Array.isArray(features) && (features.length === 0 || features.some(isObject))
  return (
    hasFeatures ||
    (isObject(geometry) && 'type' in geometry) ||
    (geometry === null && ('type' in object || 'coordinates' in object))
  )
}

export function isFeatureOrCollection(value: unknown): boolean {
  if (!isObject(value)) return false
  const type = typeNameOf(value)
  return type === 'feature' ? 'geometry' in value : type === 'featurecollection' && Array.isArray(value.features)
}

export function isGeometry(value: unknown): boolean {
  return isObject(value) && !!geometryTypeOf(value) && ('coordinates' in value || 'geometries' in value)
}

/** Whether the value, or anything inside it, passes the test. */
export function holds(value: unknown, test: (value: unknown) => boolean, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || depth > LIMITS.depth) return false
  return (
    test(value) || (Array.isArray(value) ? value : Object.values(value)).some((each) => holds(each, test, depth + 1))
  )
}

/** For members that are kept as they are, though they have geometry in them. */
export function warnOfUnread(members: JsonObject | undefined, warn: Warn): void {
  for (const key in members) {
    if (holds(members[key], isGeometry))
      warn(`The geometry in ${quote(key)} was kept as data, and not read as a feature.`)
  }
}
