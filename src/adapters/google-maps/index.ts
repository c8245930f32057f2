// The `zetland/google-maps` subpath.
import type { FormatName, Input, Model } from '../../index.ts'
import { lngLatGeoJson, modelOrText } from '../any-format.ts'
import { CIRCLE_SIDES } from '../shared.ts'
import {
  type GoogleLibrary,
  type GoogleObject,
  geoJsonOfOverlay,
  type Overlay,
  type OverlayOptions,
  overlaysOf,
} from './convert.ts'

/**
 * A Marker, Polyline or Polygon for anything that `read` takes. Multi types and collections give an array of them.
 *
 * @example
 * toObject('POLYGON((0 0,4 0,4 4,0 0))', google.maps, { map, editable: true })
 */
export function toObject(input: Input, maps: GoogleLibrary, options?: OverlayOptions): Overlay | Overlay[] {
  return overlaysOf(lngLatGeoJson(input), maps, options)
}

/**
 * The model of an overlay, bounds, Data feature or an array of them; or, given a format, its text.
 *
 * @example
 * fromObject(drawnPolygon, google.maps, 'wkt') // closed, whichever way it was drawn
 */
export function fromObject(object: GoogleObject, maps: GoogleLibrary): Model
export function fromObject(object: GoogleObject, maps: GoogleLibrary, format: FormatName): string
export function fromObject(object: GoogleObject, maps: GoogleLibrary, format?: FormatName): Model | string {
  return modelOrText(geoJsonOfOverlay(object, maps, CIRCLE_SIDES), format)
}
