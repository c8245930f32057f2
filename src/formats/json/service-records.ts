// A service's record of one thing, with its geometry in a member: Nominatim's places, Strava's activities and routes,
// and the rows that a database exports as JSON.
import { type Geometry, POINT, type Properties } from '../../geometry/model.ts'
import { bareGeometry } from '../bare-points.ts'
import { polylinePrecision, USUAL_PRECISION } from '../format.ts'
import { addPolylines } from '../polyline.ts'
import type { JsonContext } from './context.ts'
import { isObject, type JsonObject } from './cursor.ts'
import { readGeometry } from './geojson-read.ts'
import { geometryTypeOf, isGeometry, warnOfUnread } from './kinds.ts'

export function isServiceRecord(record: JsonObject): boolean {
  return geometryKeyOf(record) !== undefined || isPlace(record)
}

export function readServiceRecord(record: JsonObject, context: JsonContext): void {
  const { builder } = context
  const key = geometryKeyOf(record)
  const entries = Object.entries(record).filter(([name]) => name !== key)
  const properties: Properties = Object.fromEntries(entries.map(([name, value]) => [name, context.resolve(value)]))
  const geometry = builder.recordGeometry(() =>
    key === undefined ? placeOf(record, context) : geometryIn(record[key], context),
  )
  if (!geometry) builder.warn(`Found no geometry in record ${builder.features.length}.`)
  warnOfUnread(properties, builder.warn)
  builder.addFeature({ geometry, properties })
  if (builder.container === 'geometry') builder.container = 'feature'
}

function geometryKeyOf(record: JsonObject): string | undefined {
  const keys = Object.keys(record).filter((key) => isGeometry(record[key]))
  const key = keys.find((name) => /^(geojson|geometry|geom|the_geom)$/i.test(name)) ?? keys[0]
  const { map } = record
  return key ?? (isObject(map) && ('polyline' in map || 'summary_polyline' in map) ? 'map' : undefined)
}

function isPlace(record: JsonObject): boolean {
  return 'lat' in record && 'lon' in record && ('place_id' in record || 'osm_type' in record)
}

function geometryIn(member: unknown, context: JsonContext): Geometry | null {
  const { builder, options } = context
  if (geometryTypeOf(member)) return readGeometry(member, 1, context)
  const { polyline, summary_polyline } = member as JsonObject
  const text = polyline || summary_polyline
  if (!text || typeof text !== 'string') return null
  context.flush()
  return bareGeometry(
    builder,
    addPolylines(builder, text, polylinePrecision(options.from) ?? USUAL_PRECISION),
    options.as ?? 'line',
  )
}

function placeOf({ lat, lon }: JsonObject, context: JsonContext): Geometry | null {
  if (lat === undefined && lon === undefined) return null
  const { builder } = context
  const start = builder.points.count
  // Nominatim always quotes its numbers, so that is no fault to report.
  const position = [lon, lat].map((value) => (typeof value === 'string' && value.trim() ? Number(value) : value))
  context.withLists(position, (lists) => lists.addPositions(true))
  builder.addPart(POINT, start)
  return builder.geometry('Point', builder.partCount - 1)
}
