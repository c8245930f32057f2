// The options that a URL and an image share, with their defaults filled in.
import { roundTo } from '../geometry/rounding.ts'
import { type Colour, parseHexColour, withOpacity } from './colour.ts'
import type { Renderer } from './renderer.ts'

export const DEFAULT_STROKE = 'ff0000ff'
export const IGNORED_PADDING = 'Ignored padding, as zoom fixes the view.'
const DEFAULT_FILL_OPACITY = 0.2
/** Any more could be written with an exponent. */
const ZOOM_DIGITS = 6
const THINNEST_STROKE = 0.01

/** What a URL and an image have in common. */
export interface PictureOptions {
  /** Pixels, as in the default `640x640`. */
  size?: string
  /** 2 for a high-density image. */
  scale?: number
  /** Longitude, then latitude. */
  center?: readonly [number, number] | string
  zoom?: number
  /** Pixels between the geometry and the image's edge. */
  padding?: number
  /** `rrggbb`, `rrggbbaa` or `none`, with or without `#`. Red by default. */
  stroke?: string
  /** As `stroke`. By default the stroke's colour, a fifth opaque. */
  fill?: string
  /** Pixels, 2 by default. */
  strokeWidth?: number
  /** An edge of over 180 degrees goes the `short` way round (the default), or is drawn `plain`, as written. */
  antimeridian?: 'short' | 'plain'
}

interface Picture extends Pick<PictureOptions, 'zoom' | 'padding' | 'antimeridian'> {
  width: number
  height: number
  scale: number
  center?: readonly [number, number]
  stroke?: Colour
  fill?: Colour
  strokeWidth: number
}

export interface PictureRequest extends Picture {
  renderer: Renderer
  /** What warnings call it. */
  drawnBy: string
  zoomRange: [min: number, max: number]
}

export function pictureOf(options: PictureOptions): Picture {
  const { size = '640x640', scale = 1, strokeWidth = 2, zoom, padding, center, antimeridian } = options
  const [width, height] = size.split('x').map(Number)
  const visible = (text: string): Colour | undefined => parseHexColour(text)?.replace(/^.{6}00$/, '') || undefined
  const strokeColour = visible(options.stroke ?? DEFAULT_STROKE)
  return {
    ...{ width, height, scale, strokeWidth, padding, antimeridian },
    stroke: strokeWidth > 0 ? strokeColour : undefined,
    fill: options.fill ? visible(options.fill) : withOpacity(strokeColour ?? DEFAULT_STROKE, DEFAULT_FILL_OPACITY),
    zoom: zoom && roundTo(zoom, ZOOM_DIGITS),
    center: typeof center === 'string' ? (center.split(',').map(Number) as [number, number]) : center,
  }
}

/** The nearest width that the renderer draws. Only 0 gives 0. */
export function drawnStrokeWidth({ hasWholeWidths }: Renderer, width: number): number {
  return width && (hasWholeWidths ? Math.max(1, Math.round(width)) : Math.max(THINNEST_STROKE, roundTo(width, 2)))
}
