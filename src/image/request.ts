// An image's options, and the checks on them that depend on each other.
import { ZetlandError } from '../errors.ts'
import { MAKI_ICONS } from '../map/maki.ts'
import type { Renderer } from '../map/renderer.ts'
import { type PictureOptions, type PictureRequest, pictureOf } from '../map/request.ts'
import { quote } from '../wording.ts'
import { attributionFits } from './overlays/margin-notes.ts'
import type { StreetOptions } from './resources/options.ts'
import { MAX_TILE_ZOOM } from './resources/tile-grid.ts'
import { missingCharacter } from './text.ts'

export const BASEMAPS = ['streets', 'world', 'tiles', 'none'] as const
export const EDGE_LABELS = ['whole', 'cut'] as const
/** After `scale`. */
const MAX_SIDE = 2048
const MAX_ZOOM = 24
const MAX_LABEL_LENGTH = 40

const RENDERER: Renderer = {
  worldPixels: 256,
  autoFit: 'never',
  keepsCentre: true,
  markerSizes: ['small', 'large'],
  // An icon's name asks for the icon, and not for that word.
  labels: { test: (text) => text.length <= MAX_LABEL_LENGTH && !missingCharacter(text) && !MAKI_ICONS.includes(text) },
}

export interface ImageDrawOptions extends PictureOptions, StreetOptions {
  /**
   * `world` is built in, and `none` is transparent. The default is `streets` if there is an `archive` or a `style`,
   * `tiles` if there is a `tileUrl`, or else `world`.
   */
  basemap?: (typeof BASEMAPS)[number]
  /** Raster tiles, as in `https://tiles.example/{z}/{x}/{y}.png`. Without it, nothing is fetched. */
  tileUrl?: string
  /** A credit, drawn in the corner as plain text. Tiles need one, or `false` if you show it yourself. */
  attribution?: string | false
  /** `whole` (the default) leaves out a label that the picture's edge would cut. */
  edgeLabels?: (typeof EDGE_LABELS)[number]
  /** What servers are told is asking. OpenStreetMap's want your application's name, and a way to reach you. */
  userAgent?: string
}

export interface ImageRequest
  extends PictureRequest,
    StreetOptions,
    Pick<ImageDrawOptions, 'tileUrl' | 'attribution' | 'edgeLabels'> {
  basemap: (typeof BASEMAPS)[number]
}

/** Fills in the defaults. Each option must already be valid by itself. */
export function resolveImageRequest(options: ImageDrawOptions): ImageRequest {
  const { tileUrl, attribution, padding = 0, archive, style, language, glyphs, edgeLabels } = options
  const { basemap = archive || style ? 'streets' : tileUrl ? 'tiles' : 'world' } = options
  const picture = pictureOf(options)
  const { width, height, scale } = picture
  const expect = (isValid: unknown, name: keyof ImageDrawOptions, expected: string): void => {
    const value = name === 'size' ? `${width}x${height}` : options[name]
    if (!isValid) throw new ZetlandError('bad-option', `${name} is ${quote(value)}; expected ${expected}.`)
  }
  const most = Math.floor(MAX_SIDE / scale)
  const sizes = `1x1 to ${most}x${most}${scale > 1 ? `, which at scale=${scale} is ${MAX_SIDE} pixels a side at most` : ''}`
  expect(Math.round(Math.min(width, height) * scale) >= 1 && Math.max(width, height) <= most, 'size', sizes)
  expect(padding * 2 < Math.min(width, height), 'padding', "less than half the image's shorter side")
  expect(
    basemap !== 'streets' || archive || style,
    'archive',
    'a PMTiles archive, or a style, as basemap=streets is given',
  )
  expect(basemap !== 'tiles' || tileUrl, 'tileUrl', 'the address of the tiles, as basemap=tiles is given')
  expect(basemap !== 'tiles' || attribution !== undefined, 'attribution', 'the credit that the tiles ask for')
  const missing = missingCharacter(attribution || '')
  expect(!missing, 'attribution', `Latin, Greek or Cyrillic text: the font has no ${quote(missing)}`)
  expect(!attribution || attributionFits(attribution, width, height), 'size', 'room for the attribution')
  const zoomRange: [number, number] = [0, basemap === 'tiles' ? MAX_TILE_ZOOM : MAX_ZOOM]
  const streets = { archive, style, language, glyphs, edgeLabels }
  return { ...picture, ...streets, renderer: RENDERER, drawnBy: 'Zetland', zoomRange, basemap, tileUrl, attribution }
}
