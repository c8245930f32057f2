// The replies of routing services, pasted whole: OSRM and Mapbox, Valhalla, Google Directions and Routes, HERE.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import type { Span } from '../../geometry/model.ts'
import { bareGeometry } from '../bare-points.ts'
import { addFlexPolyline } from '../flexpolyline.ts'
import { polylinePrecision } from '../format.ts'
import { addPolylines } from '../polyline.ts'
import { decodePolyline } from '../polyline-codec.ts'
import { encodeText } from '../text/encoding.ts'
import type { JsonContext } from './context.ts'
import { isObject, type JsonObject } from './cursor.ts'
import { readGeometry } from './geojson-read.ts'

const ROUTE_LISTS = ['routes', 'matchings', 'trips']

export function isRouteReply(object: JsonObject): boolean {
  return [...ROUTE_LISTS, 'trip'].some((key) => key in object)
}

export function readRouteReply(reply: JsonObject, context: JsonContext): void {
  const { builder, options } = context
  const routes = ROUTE_LISTS.flatMap((key) => reply[key] ?? [])
  const route = reply.trip ?? routes[0]
  if (routes.length > 1 || reply.alternates) builder.warn('Read the first route, and left out the alternatives.')
  context.flush()
  const geometry = dig(route, 'geometry') ?? dig(route, 'polyline', 'geoJsonLinestring')
  if (isObject(geometry)) {
    builder.addFeature({ geometry: readGeometry(geometry, 1, context) })
    return
  }

  const google = dig(route, 'overview_polyline', 'points') ?? dig(route, 'polyline', 'encodedPolyline')
  const runs: Span[] = [
    ...texts([geometry]).flatMap((text) => addPolylines(builder, text, osrmPrecision(text, reply, context))),
    ...texts([google]).flatMap((text) => addPolylines(builder, text, 5)),
    ...texts(digEach(route, 'legs', 'shape')).flatMap((text) => addPolylines(builder, text, 6)),
    ...texts(digEach(route, 'sections', 'polyline')).map((text) => addFlexPolyline(builder, text, encodeText(text), 0)),
  ]
  if (runs.length === 0) {
    throw new ZetlandError(
      'bad-geometry',
      'The routing reply has no route geometry. Send routes[0].geometry (OSRM), trip.legs[].shape (Valhalla, with ' +
        'from=polyline6) or routes[0].overview_polyline.points (Google).',
    )
  }
  builder.addFeature({ geometry: bareGeometry(builder, runs, options.as ?? 'line') })
}

/** OSRM's reply does not say whether it used five or six digits, but a route starts at its first waypoint. */
function osrmPrecision(text: string, reply: JsonObject, { options }: JsonContext): number {
  const waypoints = [...digEach(reply, 'waypoints', 'location'), ...digEach(reply, 'tracepoints', 'location')]
  const start = waypoints.find((location) => Array.isArray(location) && location.every(Number.isFinite))
  if (!Array.isArray(start)) return polylinePrecision(options.from) ?? 5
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
