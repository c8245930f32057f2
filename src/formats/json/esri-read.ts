// Esri JSON: a geometry, a feature or a feature set.
import { ZetlandError } from '../../errors.ts'
import { type Feature, type Geometry, LINE, POINT, POLYGON, type Span, typeOf } from '../../geometry/model.ts'
import { nestEsriRings } from '../../geometry/nesting.ts'
import { quote } from '../../wording.ts'
import { type JsonContext, readRuns } from './context.ts'
import { isObject, type JsonObject } from './cursor.ts'
import { arrayMember, warnOfForeign } from './geojson-read.ts'
import { warnIfTruncated } from './truncation.ts'

const USUAL_ID_FIELDS = ['OBJECTID', 'FID', 'objectid']
const COMMON_MEMBERS = 'type hasZ hasM spatialReference transform'.split(' ')

export function readEsri(object: JsonObject, context: JsonContext): void {
  const { builder } = context
  if ('features' in object) {
    readSpatialReference(object, context)
    const features = arrayMember(object, 'features')
    for (const feature of features) readFeature(feature, object, context)
    builder.container = 'collection'
    warnIfTruncated(object, features.length, builder.warn)
  } else if ('geometry' in object || 'attributes' in object) {
    if (builder.container === 'geometry') builder.container = 'feature'
    readFeature(object, {}, context)
  } else {
    builder.addFeature({ geometry: builder.recordGeometry(() => readGeometry(object, {}, context)) })
  }
}

function readFeature(object: unknown, set: JsonObject, context: JsonContext): void {
  const properties = isObject(object) && isObject(object.attributes) ? object.attributes : {}
  const geometry = context.builder.recordGeometry(() => {
    if (!isObject(object)) throw badEsri(`a feature, but found ${quote(object)}`)
    warnOfForeign(object, ['attributes', 'geometry', 'spatialReference', 'type'], context, 'feature')
    return (object.geometry ?? null) === null ? null : readGeometry(object.geometry, set, context)
  })
  const feature: Feature = { geometry, properties }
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
  const transform = object.transform ?? set.transform
  const runsOf = (key: string, depth: number): Iterable<Span> => {
    warnOfForeign(object, [...COMMON_MEMBERS, key], context)
    const runs = readRuns(object[key], depth, context)
    if ((object.hasM ?? set.hasM) && !(object.hasZ ?? set.hasZ)) points.heightsToMeasures([start, points.count])
    if (transform) dequantize(transform, runs, context)
    return runs
  }

  if (object.points) {
    runsOf('points', 2)
    builder.addPointParts(start)
    return builder.geometry('MultiPoint', firstPart)
  }
  const kind = object.paths ? LINE : object.rings || 'xmin' in object ? POLYGON : POINT
  if (object.paths) for (const [from, to] of runsOf('paths', 3)) builder.addPart(LINE, from, to)
  else if (object.rings) {
    const rings = [...runsOf('rings', 3)]
    for (const polygon of nestEsriRings(points.xy, rings, builder.warn)) builder.addPolygon(polygon)
  } else {
    readCorners(object, context)
    const corners = Array.from({ length: points.count - start }, (_, at): Span => [start + at, start + at + 1])
    if (transform) dequantize(transform, corners, context)
  }
  if (builder.partCount === firstPart) builder.endPart(kind)
  return builder.geometry(typeOf(kind, builder.partCount > firstPart + 1), firstPart)
}

/** A point or an envelope. Either is empty if its first number is null or "NaN", or it has no numbers. */
function readCorners(object: JsonObject, context: JsonContext): void {
  const { builder } = context
  const keys = 'xmin' in object ? ['xmin', 'ymin', 'xmax', 'ymax'] : ['x', 'y']
  warnOfForeign(object, [...COMMON_MEMBERS, ...keys, 'z', 'm'], context)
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

/** Quantized positions count the cells of a grid: the first of a run from its origin, and each other from the last. */
function dequantize(transform: unknown, runs: Iterable<Span>, { builder }: JsonContext): void {
  const { scale, translate, originPosition = 'upperLeft' } = isObject(transform) ? transform : ({} as JsonObject)
  const isPair = (value: unknown): value is number[] =>
    Array.isArray(value) && [value[0], value[1]].every(Number.isFinite)
  if (!isPair(scale) || !isPair(translate)) {
    builder.warn('Ignored a "transform" that has no scale and translate.')
    return
  }
  if (scale.slice(2).some((factor) => factor && factor !== 1)) {
    builder.warn('The "transform" was applied to x and y, but not to heights or measures.')
  }
  const { xy } = builder.points
  const isFromBelow = /lower|bottom/i.test(String(originPosition))
  if (!isFromBelow && !/upper|top/i.test(String(originPosition))) {
    builder.warn(`Took the unknown "originPosition" ${quote(originPosition)} for "upperLeft".`)
  }
  const yScale = isFromBelow ? scale[1] : -scale[1]
  for (const [start, end] of runs) {
    for (let at = start * 2, column = 0, row = 0; at < end * 2; at += 2) {
      column += xy[at]
      row += xy[at + 1]
      xy[at] = translate[0] + column * scale[0]
      xy[at + 1] = translate[1] + row * yScale
      if (!Number.isFinite(xy[at] + xy[at + 1])) throw badEsri('a "transform" that gives finite numbers')
    }
  }
}

function readSpatialReference({ spatialReference }: JsonObject, { builder }: JsonContext): void {
  if (!isObject(spatialReference)) return
  const { latestWkid, wkid, wkt, wkt2 } = spatialReference
  const srid = latestWkid ?? wkid
  if (Number.isInteger(srid)) builder.setSrid(srid === 102100 ? 3857 : (srid as number))
  else if (wkt || wkt2 || srid) builder.describeSystem(String(wkt || wkt2 || `EPSG:${srid}`))
}

function badEsri(expectation: string): ZetlandError {
  return new ZetlandError('bad-geometry', `In Esri JSON, expected ${expectation}.`)
}
