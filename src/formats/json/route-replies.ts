// The replies of routing services, pasted whole: OSRM and Mapbox, Valhalla, Google Directions and Routes, HERE,
// openrouteservice and GraphHopper.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import type { Span } from '../../geometry/model.ts'
import { bareGeometry } from '../bare-points.ts'
import { addFlexPolyline } from '../flexpolyline.ts'
import { polylinePrecision, USUAL_PRECISION } from '../format.ts'
import { addPolylines } from '../polyline.ts'
import { decodePolyline } from '../polyline-codec.ts'
import { encodeText } from '../text/encoding.ts'
import { type JsonContext, readRuns } from './context.ts'
import { isObject, type JsonObject } from './cursor.ts'
import { readGeometry } from './geojson-read.ts'
import { addRouteLine } from './route-line.ts'

/** The members of a reply that list alternatives. */
const CHOICES = ['routes', 'paths']
/** The members that list the pieces of one journey, where the service could not join them. */
const PIECES = ['matchings', 'trips']

export function isRouteReply(object: JsonObject): boolean {
  return ['routes', ...PIECES, 'trip'].some((key) => key in object) || isGraphHopper(object)
}

/** Its "paths" are objects, where Esri's are lists. */
export function isGraphHopper({ paths }: JsonObject): boolean {
  return Array.isArray(paths) && isObject(paths[0])
}

export function readRouteReply(reply: JsonObject, context: JsonContext): void {
  const { builder, options } = context
  const [choices, pieces] = [CHOICES, PIECES].map((keys) => keys.flatMap((key) => reply[key] ?? []))
  const first = reply.trip ?? choices[0]
  const routes = first ? [first] : pieces
  if (choices.length > 1 || reply.alternates) builder.warn('Read the first route, and left out the alternatives.')
  context.flush()
  const geometry = routes.length === 1 && lineOf(routes[0])
  if (isObject(geometry)) {
    builder.addFeature({ geometry: readGeometry(geometry, 1, context) })
    return
  }
  const precision = precisionOf(routes[0], reply, context)
  const runs = routes.flatMap((route, index) => {
    const mark = builder.mark()
    try {
      return runsOf(route, reply, precision, context)
    } catch (error) {
      if (routes.length === 1) throw error
      builder.skip(`piece ${index} of the route`, error)
      builder.rollBack(mark)
      return []
    }
  })
  if (runs.length === 0) {
    throw new ZetlandError(
      'bad-geometry',
      'The routing reply has no route geometry. Send routes[0].geometry (OSRM), trip.legs[].shape (Valhalla, with ' +
        'from=polyline6) or routes[0].overview_polyline.points (Google).',
    )
  }
  builder.addFeature({ geometry: bareGeometry(builder, runs, options.as ?? 'line') })
}

/** As GeoJSON, or encoded at a precision that the caller chose. */
function lineOf(route: unknown): unknown {
  return dig(route, 'geometry') ?? dig(route, 'points') ?? dig(route, 'polyline', 'geoJsonLinestring')
}

function runsOf(route: unknown, reply: JsonObject, precision: number, context: JsonContext): Span[] {
  const { builder } = context
  const line = lineOf(route)
  if (isObject(line)) return [...readRuns(line.coordinates, 2, context)]
  const google = dig(route, 'overview_polyline', 'points') ?? dig(route, 'polyline', 'encodedPolyline')
  const clues = {
    hasHeights: dig(reply, 'metadata', 'query', 'elevation') === true,
    mayHaveHeights: isGraphHopper(reply) || 'bbox' in reply || dig(route, 'way_points') !== undefined,
    bbox: context.resolve(dig(route, 'bbox') ?? reply.bbox),
    metres: dig(route, 'distance') ?? dig(route, 'summary', 'distance'),
  }
  return [
    ...texts([line]).flatMap((text) => addRouteLine(builder, text, precision, clues)),
    ...texts([google]).flatMap((text) => addPolylines(builder, text, USUAL_PRECISION)),
    ...texts(digEach(route, 'legs', 'shape')).flatMap((text) => addPolylines(builder, text, 6)),
    ...texts(digEach(route, 'sections', 'polyline')).map((text) => addFlexPolyline(builder, text, encodeText(text), 0)),
  ]
}

/** GraphHopper states it. OSRM does not say whether it used five or six digits, but a route starts at its first waypoint. */
function precisionOf(route: unknown, reply: JsonObject, { options }: JsonContext): number {
  const stated = Math.log10(Number(dig(route, 'points_encoded_multiplier')))
  if (Number.isInteger(stated) && stated >= 0 && stated <= 10) return stated
  const waypoints = [...digEach(reply, 'waypoints', 'location'), ...digEach(reply, 'tracepoints', 'location')]
  const start = waypoints.find((location) => Array.isArray(location) && location.every(Number.isFinite))
  const [text] = texts([lineOf(route)])
  if (!Array.isArray(start) || !text) return polylinePrecision(options.from) ?? USUAL_PRECISION
  const [missAt5, missAt6] = [5, 6].map((precision) => {
    const xy = unlessRefused(() => decodePolyline(text, precision))
    return xy ? Math.hypot(xy[0] - start[0], xy[1] - start[1]) : Infinity
  })
  return missAt6 < missAt5 ? 6 : 5
}

function dig(value: unknown, ...path: string[]): unknown {
  return path.reduce((inner, key) => (isObject(inner) ? inner[key] : undefined), value)
}

function digEach(value: unknown, list: string, key: string): unknown[] {
  const items = dig(value, list)
  return Array.isArray(items) ? items.map((item) => dig(item, key)) : []
}

function texts(values: unknown[]): string[] {
  return values.filter((value) => typeof value === 'string')
}
