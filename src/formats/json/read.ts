// Works out which kind of JSON has arrived, and hands it to that kind's reader.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { withScanner } from '../../kernel/scanner.ts'
import { quote, quoteSome } from '../../wording.ts'
import { bareGeometry, settleAxes } from '../bare-points.ts'
import type { Reader, ReadOptions } from '../format.ts'
import { headOf } from '../text/encoding.ts'
import { type JsonContext, readRuns } from './context.ts'
import { ArrayLists, SkippedArray, TextLists } from './coordinates.ts'
import { isObject, JsonCursor, OPEN_ARRAY } from './cursor.ts'
import { isEsri, readEsri } from './esri-read.ts'
import { isGeoJson, readGeoJson } from './geojson-read.ts'
import { readOutline } from './outline.ts'
import { isRouteReply, readRouteReply } from './route-replies.ts'

const STARTS_AS_NUMBERS = /^\s*((?:\[\s*)+)[-\d]/

export const readJson: Reader = (bytes, builder, options) => {
  withScanner(builder.points, (scanner) => {
    scanner.open(bytes)
    const cursor = new JsonCursor(bytes, builder.warn)
    const lists = new TextLists(cursor, scanner, builder)
    const context: JsonContext = {
      builder,
      options,
      flush: () => scanner.flush(),
      withLists(value, read) {
        if (!(value instanceof SkippedArray)) {
          scanner.flush()
          return read(new ArrayLists(value, builder))
        }
        cursor.at = value.start
        read(lists)
        if (cursor.at < value.end) throw cursor.unexpected('the end of the coordinates')
      },
      resolve(value) {
        if (Array.isArray(value)) return value.map(context.resolve)
        if (!isObject(value)) return value
        if (!(value instanceof SkippedArray)) {
          return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, context.resolve(member)]))
        }
        cursor.at = value.start
        return cursor.value(1)
      },
    }
    const brackets = cursor.peek() === OPEN_ARRAY && STARTS_AS_NUMBERS.exec(headOf(bytes, 256))
    if (!brackets) return readDocuments(readOutline(cursor, scanner), context)
    readBareArray(new SkippedArray(0, 0), brackets[1].split('[').length - 1, context)
    if (cursor.peek() >= 0) throw cursor.unexpected('nothing after the array')
  })
}

export function valueContext(builder: ModelBuilder, options: ReadOptions): JsonContext {
  return {
    builder,
    options,
    flush: () => undefined,
    withLists: (lists, read) => read(new ArrayLists(lists, builder)),
    resolve: (member) => member,
  }
}

/** As `readJson`, for JSON that is already parsed. */
export function readJsonValue(value: unknown, builder: ModelBuilder, options: ReadOptions): void {
  const context = valueContext(builder, options)
  let depth = 0
  let first = value
  for (; Array.isArray(first) && depth < 4; first = first[0]) depth++
  if (typeof first === 'number' && depth > 0) readBareArray(value, depth, context)
  else readDocuments([value], context)
}

function readDocuments(documents: unknown[], context: JsonContext): void {
  for (const document of documents.flat()) {
    if (!isObject(document)) throw notGeometry(`has ${quote(document)} where an object should be`)
    if (document.type === 'Topology') {
      const advice = 'Convert it to GeoJSON first, for example with topo2geo or mapshaper.'
      throw new ZetlandError('unsupported-format', `The input is TopoJSON. ${advice}`)
    }
    if (isEsri(document)) readEsri(document, context)
    else if (isGeoJson(document)) readGeoJson(document, context)
    else if (isRouteReply(document)) readRouteReply(document, context)
    else throw notGeometry(`has the members ${quoteSome(Object.keys(document)) || '(none)'}`)
  }
  if (documents.some(Array.isArray)) context.builder.container = 'collection'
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
    `The JSON ${finding}. Expected GeoJSON (with a "type"), Esri JSON, a routing service's reply or an array of ` +
      'positions. Send just the member that holds the geometry.',
  )
}
