import type { ReadOptions } from '../formats/format.ts'
import { type Input, readModel } from '../formats/read.ts'
import { previewOf } from '../static-map/preview.ts'
import { type DrawOptions, type MapRequest, resolveRequest } from '../static-map/request.ts'
import { fitStaticMap, type MapUrl, type StaticMap } from '../static-map/static-map.ts'
import { parseOptions } from './options.ts'
import { MAP_OPTIONS } from './schemas.ts'

export interface MapOptions extends DrawOptions, ReadOptions {}

export interface MapPreview extends MapUrl {
  svg: string
}

/**
 * The most faithful static-map URL that fits in `maxLength`.
 *
 * @example
 * const { url, error } = staticMapUrl(geojson, { provider: 'mapbox', key: token, maxLength: 2083 })
 */
export function staticMapUrl(input: Input, options: MapOptions = {}): MapUrl {
  return withError(fitInput(input, options, true))
}

/**
 * What `staticMapUrl` gives, and an SVG of what that URL draws over the faint original. It needs no account.
 *
 * @example
 * const { svg } = previewMap(geojson, { maxLength: 2083 })
 */
export function previewMap(input: Input, options: MapOptions = {}): MapPreview {
  const fitted = fitInput(input, options, true)
  return { ...withError(fitted), svg: previewOf(fitted, fitted.request) }
}

/** For callers that would discard the error, which takes a while to measure. */
export function unmeasuredMap(input: Input, options: MapOptions): StaticMap['result'] & { preview(): string } {
  const fitted = fitInput(input, options, false)
  return { ...fitted.result, preview: () => previewOf(fitted, fitted.request) }
}

/** Refuses bad options without reading anything, and gives them normalised. */
export function checkMapOptions(given: MapOptions): MapOptions {
  const options = parseOptions<MapOptions>(MAP_OPTIONS, given)
  resolveRequest(options)
  return options
}

function fitInput(input: Input, given: MapOptions, isMeasured: boolean): StaticMap & { request: MapRequest } {
  const options = parseOptions<MapOptions>(MAP_OPTIONS, given)
  const request = resolveRequest(options)
  return { ...fitStaticMap(readModel(input, options), request, isMeasured), request }
}

function withError({ result: { warnings, ...counts }, error }: StaticMap): MapUrl {
  return { ...counts, error: error as MapUrl['error'], warnings }
}
