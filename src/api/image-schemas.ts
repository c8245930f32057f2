// The options of an image. Those that it shares with a URL are the same schemas.
import * as v from 'valibot'
import { BASEMAPS } from '../image/request.ts'
import { decimal, MAP_OPTIONS, oneOf, option, READ_OPTIONS, text } from './schemas.ts'

const MAX_ATTRIBUTION_LENGTH = 300
const CREDIT = `text of 1 to ${MAX_ATTRIBUTION_LENGTH} characters`

const tileUrl = text(
  'an http or https address with {z}, {x} and {y} after its host, and no other braces or password',
  (value) => {
    const [, origin = '', rest = ''] = /^(https?:\/\/[^/\\?#@{}]+)([/?][^#]*)$/i.exec(value.trim()) ?? []
    const hasAll = ['{z}', '{x}', '{y}'].every((field) => rest.includes(field))
    return hasAll && !/[{}]/.test(rest.replace(/\{[zxy]\}/g, '')) && URL.canParse(origin) ? origin + rest : undefined
  },
)
const attribution = text(CREDIT, (value) => {
  const plain = value.replace(/\s+/g, ' ').trim()
  return plain && plain.length <= MAX_ATTRIBUTION_LENGTH ? plain : undefined
})

const { size, center, zoom, padding, stroke, fill, strokeWidth, antimeridian } = MAP_OPTIONS

/** Those of HTTP, where a caller may not name a host. */
export const SERVED_IMAGE_OPTIONS = {
  basemap: option(
    'What is under the geometry. Default: tiles if there are any to use, or else world.',
    oneOf(BASEMAPS),
  ),
  attribution: option('A credit, drawn in the corner as plain text.', attribution),
  size,
  scale: option('Pixels of the image to each of size: 2 for a high-density image.', decimal(0.5, 10)),
  center,
  zoom: option('The zoom level, for 256-pixel tiles. It may be a fraction.', zoom.wrapped),
  ...{ padding, stroke, fill, strokeWidth, antimeridian },
  ...READ_OPTIONS,
}

export const IMAGE_OPTIONS = {
  tileUrl: option(
    'Raster tiles to draw on, such as https://tiles.example/{z}/{x}/{y}.png. They need an attribution.',
    tileUrl,
  ),
  ...SERVED_IMAGE_OPTIONS,
  attribution: option('A credit, drawn in the corner as plain text.', v.union([attribution, v.literal(false)], CREDIT)),
}
