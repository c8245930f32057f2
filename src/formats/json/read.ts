// Works out which kind of JSON has arrived, and hands it to that kind's reader.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { quote, quoteSome } from '../../wording.ts'
import { bareGeometry, settleAxes } from '../bare-points.ts'
import { gisFor } from '../extension.ts'
import type { Reader, ReaderOptions } from '../format.ts'
import { readRecordTable } from '../table/records.ts'
import { headOf } from '../text/encoding.ts'
import { type JsonContext, readRuns, textContext, valueContext } from './context.ts'
import { SkippedArray } from './coordinates.ts'
import { isObject, JsonCursor, type JsonObject, OPEN_ARRAY } from './cursor.ts'
import { readEsri } from './esri-read.ts'
import { readGeoJson } from './geojson-read.ts'
import { holdsFeatures, isUmap, readHeldFeatures, readUmap } from './held-features.ts'
import { holds, isEsri, isGeoJson } from './kinds.ts'
import { readOutline } from './outline.ts'
import { isGraphHopper, isRouteReply, readRouteReply } from './route-replies.ts'
import { isServiceRecord, readServiceRecord } from './service-records.ts'

const STARTS_AS_NUMBERS = /^\s*((?:\[\s*)+)[-\d]/
const GEOMETRY_MEMBER = /^([xyzm]|[xyzm](min|max)|type|has[ZM]|spatialReference)$/
/** Where one of these is a list or an object, the JSON is no plain row. */
const NESTED_MEMBERS =
  'geometries properties rings paths points curvePaths curveRings spatialReference transform layers'.split(' ')

export const readJson: Reader = (bytes, builder, options) => {
  builder.scanning((scanner) => {
    scanner.open(bytes)
    const cursor = new JsonCursor(bytes, builder)
    const context = textContext(cursor, scanner, builder, options)
    const brackets = cursor.peek() === OPEN_ARRAY && STARTS_AS_NUMBERS.exec(headOf(bytes, 256))
    if (!brackets) return readDocuments(readOutline(cursor, scanner), context)
    readBareArray(new SkippedArray(0, 0), brackets[1].split('[').length - 1, context)
    if (cursor.peek() >= 0) throw cursor.unexpected('nothing after the array')
  })
}

/** As `readJson`, for JSON that is already parsed. */
export function readJsonValue(value: unknown, builder: ModelBuilder, options: ReaderOptions): void {
  const context = valueContext(builder, options)
  let depth = 0
  let first = value
  for (; Array.isArray(first) && depth < 4; first = first[0]) depth++
  if (typeof first === 'number' && depth > 0) readBareArray(value, depth, context)
  else readDocuments([value], context)
}

function readDocuments(documents: unknown[], context: JsonContext): void {
  const all = documents.flat()
  const isList = all.length > 1 || (all.length === 1 && Array.isArray(documents[0]))
  if (isList && all.every(isRow) && readRecordTable(all, context)) return
  // Among a service's records, one may have no geometry to be known by.
  const hasRecords = all.some((document) => isObject(document) && readerFor(document) === readServiceRecord)
  for (const document of all) {
    const read = isObject(document) && (readerFor(document) ?? (hasRecords && readServiceRecord))
    if (read) {
      read(document, context)
      continue
    }
    const error = notGeometry(describe(document))
    if (all.length === 1) throw error
    context.builder.addFeature({ geometry: context.builder.dropGeometry(error, context.builder.mark()) })
  }
  if (documents.some(Array.isArray)) context.builder.container = 'collection'
}

/** An object that is no other kind of JSON, or only seems so by a column called `x`, `type`, `points` or the like. */
function isRow(document: unknown): document is JsonObject {
  if (!isObject(document)) return false
  const reader = readerFor(document)
  if (!reader || reader === readServiceRecord) return !reader
  const keys = Object.keys(document)
  return keys.length > 1 && keys.some((key) => !GEOMETRY_MEMBER.test(key)) && !holds(document, hasStructure)
}

function hasStructure(value: unknown): boolean {
  if (!isObject(value)) return false
  const isNested = (key: string): boolean => typeof value[key] === 'object' && value[key] !== null
  return 'coordinates' in value || 'geometry' in value || NESTED_MEMBERS.some(isNested)
}

function describe(document: unknown): string {
  if (!isObject(document)) return `has ${quote(document)} where an object should be`
  const type = document.type === undefined ? '' : `, and the type ${quote(document.type)}`
  return `has the members ${quoteSome(Object.keys(document)) || '(none)'}${type}`
}

function readerFor(document: JsonObject): ((document: JsonObject, context: JsonContext) => void) | undefined {
  if (document.type === 'Topology')
    return (topology, context) => gisFor('TopoJSON', context.options).readTopology(topology, context)
  if (isUmap(document)) return readUmap
  if (isEsri(document) && !isGraphHopper(document)) return readEsri
  // With no type, a "geometry" does not show that it is all that there is.
  const isSurelyGeoJson = isGeoJson(document) && ('type' in document || ('features' in document && !document.geometry))
  if (!isSurelyGeoJson && !isRouteReply(document) && holdsFeatures(document)) return readHeldFeatures
  if (isGeoJson(document)) return readGeoJson
  if (isRouteReply(document)) return readRouteReply
  return isServiceRecord(document) ? readServiceRecord : undefined
}

function readBareArray(value: unknown, depth: number, context: JsonContext): void {
  const { builder, options } = context
  if (depth > 3) throw notGeometry('is an array of numbers nested more than three deep')
  const runs = readRuns(value, depth, context)
  settleAxes(builder, options.axis)
  builder.addFeature({ geometry: bareGeometry(builder, runs, options.as ?? 'line') })
}

function notGeometry(finding: string): ZetlandError {
  return new ZetlandError(
    'unknown-format',
    `The JSON ${finding}. Expected GeoJSON, Esri JSON, a routing service's reply or an array of ` +
      'positions. Send just the member that holds the geometry.',
  )
}
