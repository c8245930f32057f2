// Pieces of URL grammar that several services share.
import { decodePolyline, encodePolyline } from '../formats/polyline-codec.ts'
import { formatNumber } from '../formats/text/numbers.ts'
import { MAX_MERCATOR_LATITUDE, nearLongitude } from '../geometry/mercator.ts'
import type { Colour } from '../map/colour.ts'
import type { Camera } from '../map/renderer.ts'
import type { Marker } from './provider.ts'

/** The polyline characters that RFC 3986 does not allow in a query. A path cannot hold "?" either. */
export const ESCAPED_IN_QUERY = '[\\]^`{|}'
export const ESCAPED_IN_PATH = `${ESCAPED_IN_QUERY}?`
export const PIPE = '%7C'
/** Enough for any zoom, and few enough to hide the noise of adding 360. */
const MAX_DIGITS = 9

export function queryPolyline(xy: Float64Array): string {
  return encodeURI(encodePolyline(xy))
}

export function pathPolyline(xy: Float64Array): string {
  return queryPolyline(xy).replaceAll('?', '%3F')
}

/** Splits `name:value|name:value|enc:polyline`. The polyline comes last, as it may hold pipes itself. */
export function parseEncodedPath(text: string): { fields: Record<string, string>; xy: Float64Array } {
  const at = text.indexOf('enc:')
  const fields = Object.fromEntries(
    text
      .slice(0, at)
      .split('|')
      .map((field) => field.split(':')),
  )
  return { fields, xy: decodePolyline(text.slice(at + 'enc:'.length)) }
}

/** The parts that are present, joined. */
export function joinPresent(parts: (string | false | undefined)[], glue: string): string {
  return parts.filter(Boolean).join(glue)
}

/** A single place must lie within 180 degrees, even where a path may run on. */
export function lngLat({ x, y }: Marker | Camera, glue = ','): string {
  return formatNumber(nearLongitude(x), MAX_DIGITS) + glue + formatNumber(onMap(y))
}

export function latLng({ x, y }: Marker | Camera): string {
  return `${formatNumber(onMap(y))},${formatNumber(x)}`
}

/** Rounding can carry a marker at the map's edge past it. */
function onMap(latitude: number): number {
  return Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, latitude))
}

/** The view and size segments of the path that Mapbox, MapTiler and tileserver-gl have in common. */
export function cameraAndSize(parts: { camera?: Camera; width: number; height: number; scale: number }): string {
  const { camera, width, height, scale } = parts
  return `${camera ? `${lngLat(camera)},${camera.zoom}` : 'auto'}/${width}x${height}${scale > 1 ? `@${scale}x` : ''}`
}

/** The reverse of `cameraAndSize`. */
export function cameraInPath({ pathname }: URL): Camera | undefined {
  const camera = pathname.split('/').at(-2) ?? 'auto'
  const [x, y, zoom] = camera.split(',').map(Number)
  return camera === 'auto' ? undefined : { x, y, zoom }
}

export function withQuery(address: string, parameters: (string | false | undefined)[]): string {
  return joinPresent([address, joinPresent(parameters, '&')], '?')
}

/** Markers that look alike can share one parameter. */
export function groupMarkers(markers: Marker[], keyOf: (marker: Marker) => string): [string, Marker[]][] {
  const groups = new Map<string, Marker[]>()
  for (const marker of markers) {
    const key = keyOf(marker)
    if (!groups.get(key)?.push(marker)) groups.set(key, [marker])
  }
  return [...groups]
}

export function parseMarker(x: string, y: string, colour: Colour = 'ff0000ff', label?: string): Marker {
  return { x: Number(x), y: Number(y), colour, size: 'medium', label }
}
