// The `zetland/leaflet` subpath.
import type { Layer } from 'leaflet'
import type { FormatName, Input, Model } from '../../index.ts'
import { lngLatGeoJson, modelOrText } from '../any-format.ts'
import { CIRCLE_SIDES } from '../shared.ts'
import { geoJsonOfLayer, type LayerOptions, type LeafletLibrary, type LeafletObject, layerOf } from './convert.ts'

/**
 * A Leaflet layer for anything that `read` takes. Several shapes come as a feature group.
 *
 * @example
 * toObject('POLYGON((0 0,4 0,4 4,0 0))', L, { color: 'red' }).addTo(map)
 */
export function toObject(input: Input, L: LeafletLibrary, options?: LayerOptions): Layer {
  return layerOf(lngLatGeoJson(input), L, options)
}

/**
 * The model of a layer, a group or an array of them; or, given a format, its text.
 *
 * @example
 * fromObject(polygon, L, 'wkt')
 */
export function fromObject(object: LeafletObject, L: LeafletLibrary): Model
export function fromObject(object: LeafletObject, L: LeafletLibrary, format: FormatName): string
export function fromObject(object: LeafletObject, L: LeafletLibrary, format?: FormatName): Model | string {
  return modelOrText(geoJsonOfLayer(object, L, CIRCLE_SIDES), format)
}
