import type { ReadOptions } from '../formats/format.ts'
import { type Input, readModel } from '../formats/read.ts'
import type { Model } from '../geometry/model.ts'
import { previewOf } from '../static-map/preview.ts'
import { type DrawOptions, type MapRequest, resolveRequest } from '../static-map/request.ts'
import { fitStaticMap, type MapUrl, type StaticMap } from '../static-map/static-map.ts'
import { showsInput } from '../static-map/visibility.ts'
import { type FeatureFailure, type FeatureKey, failureOf, featureAt, readFeatures } from './each.ts'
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

/** One feature's URL. If it has no `url`, its `error` is what `staticMapUrl` would have thrown. */
export type FeatureUrl = (FeatureKey & MapUrl) | (FeatureFailure & { url?: undefined })

/**
 * What `staticMapUrl` gives for each feature alone. The input is read at once, and each URL is fitted when asked for.
 *
 * @example
 * for (const { properties, url } of staticMapUrls(districts, { maxLength: 2083 })) console.log(properties.name, url)
 */
export function staticMapUrls(input: Input, given: MapOptions = {}): Generator<FeatureUrl, void, undefined> {
  const options = parseOptions<MapOptions>(MAP_OPTIONS, given)
  const request = resolveRequest(options)
  const { model, indexes } = readFeatures(input, options)
  return (function* () {
    for (const index of indexes) yield featureUrl(model, index, request)
  })()
}

function featureUrl(model: Model, index: number, request: MapRequest): FeatureUrl {
  const { alone, key } = featureAt(model, index)
  try {
    return { ...key, ...withError(fitStaticMap(alone, request, true)) }
  } catch (error) {
    return failureOf(key, alone, error)
  }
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

/** For many models, with options that are checked already. */
export function urlFitter(options: MapOptions, isMeasured: boolean): (model: Model) => FittedMap['result'] {
  const request = resolveRequest(options)
  return (model) =>
    isMeasured ? withError(fitStaticMap(model, request, true)) : fitStaticMap(model, request, false).result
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
