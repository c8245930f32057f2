// From Google's or Mapbox's URL for a static map to an ordinary request for an image.
import type { Feature, FeatureCollection } from 'geojson'
import { ZetlandError } from '../errors.ts'
import type { UrlPicture } from '../formats/map-url/common.ts'
import { pictureOfUrl } from '../formats/map-url/read.ts'
import type { Warn } from '../geometry/model.ts'
import { fitsInMarker } from '../image/overlays/label-texts.ts'
import type { ImageDrawOptions } from '../image/request.ts'
import { BUILT_IN_STYLES } from '../image/resources/style-names.ts'
import { collectWarnings } from '../map/warnings.ts'
import { quote } from '../wording.ts'

export interface UrlImage {
  geometry: FeatureCollection | null
  options: UrlPicture['options'] & { style?: string }
  /** The URL's `key` or `access_token`. */
  key?: string
  warnings: string[]
}

/** `styles` are the names that there are. Without them, the base map is not the URL's to choose. */
export function imageOfUrl(url: string, styles?: readonly string[]): UrlImage {
  const { warnings, warn } = collectWarnings([])
  const { features, options, base, key } = pictureOfUrl(url, warn)
  const style = [...base.names, base.nearest].find((name) => name && styles?.includes(name))
  if (styles && !style && (base.nearest || !base.isAlike))
    warn(`Drew the usual base map, as there is no style named ${quote(base.names[0])}.`)
  const drawn = features.map((feature) => withoutCaption(feature, warn))
  const geometry = drawn.length > 0 ? ({ type: 'FeatureCollection', features: drawn } as const) : null
  return { geometry, options: { ...options, style }, key, warnings: [...warnings] }
}

/** Zetland would write such a symbol beside its pin, which neither service does. */
function withoutCaption(feature: Feature, warn: Warn): Feature {
  const { 'marker-symbol': symbol, ...properties } = feature.properties ?? {}
  if (!symbol || fitsInMarker(String(symbol).trim())) return feature
  warn(`Left out the marker's label ${quote(symbol)}, which is no icon's name and cannot be written in a pin.`)
  return { ...feature, properties }
}

/** A URL always states its view, so it has a picture even if none of its shapes can be seen. */
export function evenIfBlank<T>(withShapes: () => T, without: (warning: string) => T): T {
  try {
    return withShapes()
  } catch (error) {
    if (!(error instanceof ZetlandError && error.code === 'nothing-to-draw')) throw error
    return without(error.message)
  }
}

/** As the library draws it: the caller's own options outrank the URL's. */
export function imageOfUrlWith<Options extends ImageDrawOptions>(
  url: string,
  given: Options,
): Omit<UrlImage, 'options'> & { options: Options } {
  const { archive, style, tileUrl, basemap, center, zoom, bbox } = given
  const isChosen = style || (basemap ? basemap !== 'streets' : tileUrl && !archive)
  const { options, ...image } = imageOfUrl(url, isChosen ? undefined : archive ? BUILT_IN_STYLES : [])
  if (bbox) options.center = options.zoom = undefined
  if (center || zoom !== undefined) options.bbox = options.padding = undefined
  const own = Object.entries(given).filter(([, value]) => value !== undefined)
  return { ...image, options: { ...options, ...Object.fromEntries(own) } as Options }
}
