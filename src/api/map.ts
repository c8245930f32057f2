import type { ReadOptions } from '../formats/format.ts'
import { type Input, readModel } from '../formats/read.ts'
import { previewOf } from '../static-map/preview.ts'
import { type DrawOptions, type MapRequest, resolveRequest } from '../static-map/request.ts'
import { fitStaticMap, type MapUrl, type StaticMap } from '../static-map/static-map.ts'
import { showsInput } from '../static-map/visibility.ts'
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

export interface FittedMap {
  /** With no `error` unless it was measured, which takes a while. */
  result: StaticMap['result'] | MapUrl
  preview(): string
  /** Overlays, circles and ends do not count. */
  showsInput(): boolean
}

/** For the project's own front ends. */
export function fitMap(input: Input, options: MapOptions, isMeasured: boolean): FittedMap {
  const fitted = fitInput(input, options, isMeasured)
  return {
    result: isMeasured ? withError(fitted) : fitted.result,
    preview: () => previewOf(fitted, fitted.request),
    showsInput: () => showsInput(fitted, fitted.request),
  }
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
