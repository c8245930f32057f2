// The options that a URL and an image share, with their defaults filled in.

import { ZetlandError } from '../errors.ts'
import type { Input } from '../formats/read.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { LimitOptions } from '../limits.ts'
import { quote } from '../wording.ts'
import { type Colour, parseColour, withOpacity } from './colour.ts'
import type { Renderer } from './renderer.ts'

export const DEFAULT_STROKE = 'ff0000ff'
export const MAX_OVERLAYS = 100
/** In metres. Such a circle holds less than half the globe, so it is plain which side is in. */
export const MAX_RADIUS = 9_000_000
const DEFAULT_FILL_OPACITY = 0.2
/** Any more could be written with an exponent. */
const ZOOM_DIGITS = 6
const THINNEST_STROKE = 0.01

/** What a URL and an image have in common. */
export interface PictureOptions extends LimitOptions {
  /** Pixels, as in the default `640x640`. */
  size?: string
  /** 2 for a high-density image. */
  scale?: number
  /** Longitude, then latitude. */
  center?: readonly [number, number] | string
  zoom?: number
  /** West, south, east and north: the view, in place of `center` and `zoom`. */
  bbox?: readonly number[] | string
  /** The closest that a fitted view may go. */
  maxZoom?: number
  /** Pixels between the geometry and the image's edge. Up to four numbers are top, right, bottom and left, as in CSS. */
  padding?: number | readonly number[] | string
  /** Any CSS colour, `rrggbb`, `rrggbbaa` or `none`. Red by default. */
  stroke?: string
  /** As `stroke`. By default the stroke's colour, a fifth opaque. */
  fill?: string
  /** Pixels, 2 by default. */
  strokeWidth?: number
  /** More geometry, drawn above the input in the order given. Each is styled by its own simplestyle. */
  overlay?: Input | readonly Input[]
  /** A circle on the ground round each point: metres, or the name of a property that holds them. */
  radius?: number | string
  /** Marks each line's start and finish. */
  ends?: boolean
  /** An edge of over 180 degrees goes the `short` way round (the default), or is drawn `plain`, as written. */
  antimeridian?: 'short' | 'plain'
}

/** In pixels. */
export type Sides = [top: number, right: number, bottom: number, left: number]

interface Picture extends Pick<PictureOptions, 'zoom' | 'maxZoom' | 'radius' | 'ends' | 'antimeridian'> {
  width: number
  height: number
  scale: number
  center?: readonly [number, number]
  /** Its middle is within 180 degrees, and `east` is the greater. */
  bbox?: Bounds
  padding?: Sides
  overlays: readonly Input[]
  /** On each overlay. */
  limits: LimitOptions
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

/** Each option must already be valid by itself, and normalised. */
export function pictureOf(options: PictureOptions): Picture {
  const { size = '640x640', scale = 1, strokeWidth = 2, zoom, maxZoom, radius, ends, antimeridian } = options
  const { maxBytes, maxPoints, maxFeatures } = options
  const [width, height] = size.split('x').map(Number)
  const [center, bbox, padding] = [options.center, options.bbox, options.padding].map((list) =>
    list === undefined ? undefined : String(list).split(',').map(Number),
  )
  if (bbox && (center || zoom !== undefined))
    throw new ZetlandError('bad-option', 'Give either bbox, or center and zoom, as each sets the view.')
  const visible = (text: string): Colour | undefined => parseColour(text)?.replace(/^.{6}00$/, '') || undefined
  const strokeColour = visible(options.stroke ?? DEFAULT_STROKE)
  return {
    ...{ width, height, scale, strokeWidth, maxZoom, ends, antimeridian },
    stroke: strokeWidth > 0 ? strokeColour : undefined,
    fill: options.fill ? visible(options.fill) : withOpacity(strokeColour ?? DEFAULT_STROKE, DEFAULT_FILL_OPACITY),
    zoom: zoom && roundTo(zoom, ZOOM_DIGITS),
    center: center as Picture['center'],
    bbox: bbox && continuous(bbox),
    padding: padding && sidesOf(padding, width, height),
    radius: Number(radius) || radius,
    overlays: (options.overlay ?? []) as Input[],
    limits: { maxBytes, maxPoints, maxFeatures },
  }
}

/** What `zoom` leaves with no effect. */
export function ignoredFitting(picture: Picture): string[] {
  return (['padding', 'maxZoom'] as const)
    .filter((name) => picture.zoom !== undefined && picture[name] !== undefined)
    .map((name) => `Ignored ${name}, as zoom fixes the view.`)
}

/** A box whose west is the greater crosses 180 degrees. */
function continuous([west, south, given, north]: number[]): Bounds {
  const east = given < west ? given + 360 : given
  const middle = (west + east) / 2
  const shift = nearLongitude(middle) - middle
  return [west + shift, south, east + shift, north]
}

function sidesOf(given: number[], width: number, height: number): Sides {
  const [top, right = top, bottom = top, left = right] = given
  if (left + right < width && top + bottom < height) return [top, right, bottom, left]
  const expected = given.length > 1 ? 'sides that leave some of the image' : "less than half the image's shorter side"
  throw new ZetlandError(
    'bad-option',
    `padding is ${given.length > 1 ? quote(given.join()) : top}; expected ${expected}.`,
  )
}

/** The nearest width that the renderer draws. Only 0 gives 0. */
export function drawnStrokeWidth({ hasWholeWidths }: Renderer, width: number): number {
  return width && (hasWholeWidths ? Math.max(1, Math.round(width)) : Math.max(THINNEST_STROKE, roundTo(width, 2)))
}
