// The options of an image. Those that it shares with a URL are the same schemas.

import * as v from 'valibot'
import { IMAGE_FORMATS } from '../image/codecs/formats.ts'
import { BASEMAPS, EDGE_LABELS } from '../image/request.ts'
import { fillTileTemplate } from '../image/resources/address.ts'
import { iconHosts, OVERLAY_OPTIONS, plainText } from './overlay-schemas.ts'
import { decimal, MAP_OPTIONS, oneOf, option, READ_OPTIONS, text, whole } from './schemas.ts'

export const MAX_ATTRIBUTION_LENGTH = 300
const CREDIT = `text of 1 to ${MAX_ATTRIBUTION_LENGTH} characters`

const tileUrl = text(
  'an http or https address with {z}, {x} and {y} or {-y}, or {quadkey}, after its host, and no password',
  (value) => {
    const [, origin = '', rest = ''] = /^(https?:\/\/[^/\\?#@]+)([/?][^#]*)$/i.exec(value.trim()) ?? []
    const host = origin.replaceAll('{s}', 'a')
    const hasTile = [/\{z\}/, /\{x\}/, /\{-?y\}/].every((field) => field.test(rest)) || /\{(quadkey|bbox-)/.test(rest)
    const hasOthers = /[{}]/.test(host + fillTileTemplate(rest, { z: 0, x: 0, y: 0 }))
    return hasTile && !hasOthers && URL.canParse(host) ? origin + rest : undefined
  },
)
const isPlace = (value: unknown): boolean => typeof value === 'string' && value !== ''
const archive = v.custom(
  (value) => isPlace(value) || value instanceof Uint8Array || typeof Object(value).read === 'function',
  "a PMTiles archive's path or address, its bytes as a Uint8Array, or a reader",
)
const style = v.custom(
  (value) => isPlace(value) || (typeof value === 'object' && value !== null && !Array.isArray(value)),
  "a style's name, or a MapLibre style as an object, a path or an address",
)
const styleName = text("a style's name, such as dark", (value) => /^[\w-]+(\/[\w-]+)?$/.exec(value)?.[0])
const language = text('a language code such as de or zh-Hant', (value) => {
  const [, code, variant = ''] = /^([a-z]{2,3})((?:[-_][a-z\d]{1,8}){0,2})$/i.exec(value) ?? []
  return code && code.toLowerCase() + variant
})
const glyphs = text('an address or path with {fontstack} and {range}', (value) =>
  value.includes('{fontstack}') && value.includes('{range}') ? value : undefined,
)
const userAgent = text('up to 200 printable ASCII characters', (value) => /^[ -~]{1,200}$/.exec(value.trim())?.[0])
const attribution = text(CREDIT, plainText(MAX_ATTRIBUTION_LENGTH))

const { size, center, zoom, bbox, maxZoom, padding, stroke, fill, strokeWidth, antimeridian } = MAP_OPTIONS

/** An image's options over HTTP, where a caller may not name a host. */
export const SERVED_IMAGE_OPTIONS = {
  basemap: option(
    'What is under the geometry. Default: streets or tiles if there are any to use, or else world.',
    oneOf(BASEMAPS),
  ),
  style: option('The style of the streets, by name. Default: light.', styleName),
  language: option('The language of place names, such as de or zh-Hant.', language),
  edgeLabels: option("whole (the default) leaves out labels that the image's edge would cut.", oneOf(EDGE_LABELS)),
  format: option('The kind of image. Default: png.', oneOf(IMAGE_FORMATS)),
  quality: option('For jpeg and webp: more is sharper, and larger. Default: 85.', whole(1, 100)),
  attribution: option('A credit, drawn in the corner as plain text.', attribution),
  size,
  scale: option('Pixels of the image to each of size: 2 for a high-density image.', decimal(0.5, 10)),
  center,
  zoom: option('The zoom level, for 256-pixel tiles. It may be a fraction.', zoom.wrapped),
  ...{ bbox, maxZoom, padding, stroke, fill, strokeWidth },
  ...OVERLAY_OPTIONS,
  antimeridian,
  ...READ_OPTIONS,
}

export const IMAGE_OPTIONS = {
  tileUrl: option(
    'Raster tiles to draw on, such as https://tiles.example/{z}/{x}/{y}.png. They need an attribution.',
    tileUrl,
  ),
  archive: option('A PMTiles archive of streets, as a path or an address. One from Protomaps needs no style.', archive),
  glyphs: option('Lettering for more scripts, such as https://fonts.example/{fontstack}/{range}.pbf.', glyphs),
  userAgent: option('What servers are told is asking. Default: Zetland and its version.', userAgent),
  iconHosts,
  ...SERVED_IMAGE_OPTIONS,
  style: option(
    'light (the default), dark, white, grayscale or black, for an archive; openfreemap/liberty, /bright or /positron; ' +
      'or the path or address of a MapLibre style.',
    style,
  ),
  attribution: option('A credit, drawn in the corner as plain text.', v.union([attribution, v.literal(false)], CREDIT)),
}
