// The adapters' own subpaths take every format that `read` does, and give every one that `write` does.
import type { GeoJSON } from 'geojson'
import { geoJsonOf, toLngLat } from '../adapter-kit.ts'
import { type FormatName, type Input, type Model, read, write } from '../index.ts'

export function lngLatGeoJson(input: Input): GeoJSON {
  return geoJsonOf(toLngLat(read(input), 'A map', () => undefined))
}

export function modelOrText(input: Input, format: FormatName | undefined): Model | string {
  return format === undefined ? read(input) : write(input, format)
}
