// An image's options, and the checks on them that depend on each other.
import { ZetlandError } from '../errors.ts'
import type { Colour } from '../map/colour.ts'
import type { Renderer } from '../map/renderer.ts'
import { type PictureOptions, type PictureRequest, pictureOf } from '../map/request.ts'
import { quote } from '../wording.ts'
import type { ImageFormat } from './codecs/formats.ts'
import type { FillBy } from './overlays/fill-by.ts'
import { fitsInMarker } from './overlays/label-texts.ts'
import { uncoveredCharacter } from './resources/built-in/glyphs.ts'
import type { StreetOptions } from './resources/options.ts'
import { MAX_TILE_ZOOM } from './resources/tile-grid.ts'

export const BASEMAPS = ['streets', 'world', 'tiles', 'none'] as const
export const MARKERS = ['pin', 'dot', 'none'] as const
export const EDGE_LABELS = ['whole', 'cut'] as const
/** After `scale`. */
const MAX_SIDE = 4000
const MAX_ZOOM = 24

const RENDERER: Renderer = {
  worldPixels: 256,
  autoFit: 'never',
  isZetland: true,
  markerSizes: ['small', 'large'],
  labels: { test: fitsInMarker },
}

/** What is put on an image, besides what a URL can hold too. */
interface OverlayOptions {
  /** What a point is drawn as. `pin` by default, or `dot` with `fillBy`. */
  marker?: (typeof MARKERS)[number]
  /** The hosts that a `marker-url` may be fetched from, each with its port if that is not the usual one. */
  iconHosts?: readonly string[] | string
  /** The lengths of dashes and gaps in turn, in pixels. */
  dash?: readonly number[] | string
  /** A colour round each stroke, so that it shows on any ground. */
  casing?: string
  /** A property to write in each polygon, along each line or beside each point. */
  label?: string
  /** A property to colour the input by. Numbers get classes, and other values categories. */
  fillBy?: string
  /** 5 by default. */
  classes?: number
  /** `quantile` (the default), `equal`, or the numbers at which each class after the first starts. */
  breaks?: 'quantile' | 'equal' | readonly number[] | (string & {})
  /** `viridis`, the name of a ColorBrewer scheme, or a list of colours. */
  palette?: string | readonly string[]
  /** On by default with `fillBy`. */
  legend?: boolean
  title?: string
  /** On by default only where the built-in world is too close to show anything. */
  scaleBar?: boolean
  /** One feature, named as for `feature`. It is fitted, and the others are drawn quietly. */
  highlight?: string | number
}

export interface ImageDrawOptions extends PictureOptions, OverlayOptions, StreetOptions {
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
  /** The default is `png`. */
  format?: ImageFormat
  /** For `jpeg` and `webp`, from 1 to 100. The default is 85. */
  quality?: number
}

export interface ImageRequest
  extends PictureRequest,
    StreetOptions,
    Pick<ImageDrawOptions, 'tileUrl' | 'attribution' | 'edgeLabels' | 'format' | 'quality'>,
    Pick<OverlayOptions, 'marker' | 'label' | 'legend' | 'title' | 'scaleBar' | 'highlight'> {
  iconHosts: string[]
  /** An even number of lengths. */
  dash?: number[]
  casing?: Colour
  fillBy?: FillBy
  /** Those that are not may be changed to suit the map. */
  isGiven: { stroke: boolean; strokeWidth: boolean }
  basemap: (typeof BASEMAPS)[number]
}

/** Fills in the defaults. Each option must already be valid by itself. */
export function resolveImageRequest(options: ImageDrawOptions, maxPixels = Infinity): ImageRequest {
  const { tileUrl, attribution, archive, style, language, glyphs, edgeLabels, format, quality } = options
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
  expect(
    width * height * scale ** 2 <= maxPixels,
    'size',
    `at most ${maxPixels / 1e6} million pixels here, after scale`,
  )
  expect(
    basemap !== 'streets' || archive || style,
    'archive',
    'a PMTiles archive, or a style, as basemap=streets is given',
  )
  expect(basemap !== 'tiles' || tileUrl, 'tileUrl', 'the address of the tiles, as basemap=tiles is given')
  expect(basemap !== 'tiles' || attribution !== undefined, 'attribution', 'the credit that the tiles ask for')
  for (const name of basemap === 'streets' || glyphs ? [] : (['attribution', 'title'] as const)) {
    const missing = uncoveredCharacter((options[name] || '').normalize())
    expect(!missing, name, `Latin, Greek or Cyrillic text, or the glyphs option: the font has no ${quote(missing)}`)
  }
  const { fillBy, classes, breaks, palette } = options
  for (const name of ['classes', 'breaks', 'palette', 'legend'] as const)
    expect(!options[name] || fillBy !== undefined, 'fillBy', `a property's name, as ${name} is given`)
  const thresholds = /\d/.test(String(breaks)) ? String(breaks).split(',').map(Number) : undefined
  if (thresholds)
    expect((classes ?? thresholds.length + 1) === thresholds.length + 1, 'classes', 'one more than the breaks')
  const dash = options.dash === undefined ? undefined : String(options.dash).split(',').map(Number)
  const { marker, label, legend, title, scaleBar, highlight, casing, iconHosts = '' } = options
  const overlays = {
    ...{ marker, label, legend, title, scaleBar, highlight },
    iconHosts: String(iconHosts).split(','),
    // As in SVG, an odd number of lengths is gone through twice.
    dash: dash && dash.length % 2 ? [...dash, ...dash] : dash,
    casing: casing?.endsWith('00') ? undefined : casing,
    fillBy:
      fillBy === undefined
        ? undefined
        : ({ property: fillBy, classes, breaks: thresholds ?? breaks, palette } as FillBy),
    isGiven: { stroke: options.stroke !== undefined, strokeWidth: options.strokeWidth !== undefined },
  }
  const zoomRange: [number, number] = [0, basemap === 'tiles' ? MAX_TILE_ZOOM : MAX_ZOOM]
  const streets = { archive, style, language, glyphs, edgeLabels }
  return {
    ...picture,
    ...streets,
    ...overlays,
    ...{ format, quality },
    renderer: RENDERER,
    drawnBy: 'Zetland',
    zoomRange,
    basemap,
    tileUrl,
    attribution,
  }
}
