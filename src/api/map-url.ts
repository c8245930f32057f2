// From Google's or Mapbox's URL for a static map to an ordinary request for an image.
import type { FeatureCollection } from 'geojson'
import type { UrlPicture } from '../formats/map-url/common.ts'
import { pictureOfUrl } from '../formats/map-url/read.ts'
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

/** `stylesFor` gives the names that its key can have. Without that, the base map is not the URL's to choose. */
export function imageOfUrl(url: string, stylesFor?: (key?: string) => readonly string[]): UrlImage {
  const { warnings, warn } = collectWarnings([])
  const { features, options, base, key } = pictureOfUrl(url, warn)
  const styles = stylesFor?.(key)
  const style = [...base.names, base.nearest].find((name) => name && styles?.includes(name))
  if (styles && !style && (base.nearest || !base.isAlike))
    warn(`Drew the usual base map, as there is no style named ${quote(base.names[0])}.`)
  const geometry = features.length > 0 ? ({ type: 'FeatureCollection', features } as const) : null
  return { geometry, options: { ...options, style }, key, warnings: [...warnings] }
}

/** As the library draws it: the caller's own options outrank the URL's. */
export function imageOfUrlWith<Options extends ImageDrawOptions>(
  url: string,
  given: Options,
): Omit<UrlImage, 'options'> & { options: Options } {
  const { archive, style, tileUrl, basemap, center, zoom, bbox } = given
  const isChosen = style || (basemap ? basemap !== 'streets' : tileUrl && !archive)
  const { options, ...image } = imageOfUrl(url, isChosen ? undefined : () => (archive ? BUILT_IN_STYLES : []))
  if (bbox) options.center = options.zoom = undefined
  if (center || zoom !== undefined) options.bbox = options.padding = undefined
  const own = Object.entries(given).filter(([, value]) => value !== undefined)
  return { ...image, options: { ...options, ...Object.fromEntries(own) } as Options }
}
