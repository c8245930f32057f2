// What each kind of marker looks like. It is drawn once, and then stamped wherever it is needed.
import { type Canvas, rgbaOf } from '../../kernel/canvas.ts'
import { type Colour, channelsOf, withOpacity } from '../../map/colour.ts'
import type { MarkerLook } from '../../map/renderer.ts'
import type { Sides } from '../../map/request.ts'
import type { Pixels } from '../codecs/pixels.ts'
import { circle, teardrop } from '../outlines.ts'
import type { Icons } from './icons.ts'
import { CAPITAL_HEIGHT, type Typeface } from './typeface.ts'

/** In pixels before `scale`: the radius of a pin's head, or of a dot that holds a symbol; and of a bare dot. */
const RADII = { small: 6, medium: 8.5, large: 11 }
const DOT_RADII = { small: 3, medium: 4.5, large: 7 }
/** A start that a finish would cover is `large`, and shows round it. */
const END_RADII = { small: 4.5, medium: 4.5, large: 8.5 }
const [RIM_WIDTH, SHADOW_WIDTH] = [1, 1]
const EDGE = RIM_WIDTH + SHADOW_WIDTH
/** In radii. */
const [HEAD_HEIGHT, EYE_RADIUS, LABEL_SIZE, LABEL_WIDTH, MAKI_WIDTH] = [1.9, 0.33, 1.3, 1.6, 1.35]
const MAKI_UNITS = 15

const WHITE = rgbaOf('ffffffff')
const SHADOW = rgbaOf('00000038')

export interface MarkerStamp {
  image: Canvas
  /** The pixel of it that goes on the marker's point. */
  x: number
  y: number
}

/** Its radius, and how far its middle is above its point. */
function headOf({ shape, size, label }: MarkerLook): { radius: number; rise: number } {
  if (shape === 'start' || shape === 'finish') return { radius: END_RADII[size], rise: 0 }
  if (shape === 'dot') return { radius: (label ? RADII : DOT_RADII)[size], rise: 0 }
  return { radius: RADII[size], rise: HEAD_HEIGHT * RADII[size] }
}

function anchorOf({ anchor = '' }: MarkerLook, { width, height }: Pixels, scale: number): { x: number; y: number } {
  const pixels = /\d/.test(anchor) ? anchor.split(',').map((each) => Math.round(Number(each) * scale)) : []
  const along = (side: number, start: string, end: string): number =>
    anchor.includes(start) ? 0 : anchor.includes(end) ? side : side >> 1
  const [x = along(width, 'left', 'right'), y = along(height, 'top', 'bottom')] = pixels
  return { x: Math.min(x, width), y: Math.min(y, height) }
}

/** How far a marker reaches from its point, in pixels before `scale`. */
export function reachOf(look: MarkerLook, icons: Icons, scale: number): Sides {
  if (look.shape === 'none') return [0, 0, 0, 0]
  const picture = icons.pictureOf(look)
  if (picture) {
    const { x, y } = anchorOf(look, picture, scale)
    return [y, picture.width - x, picture.height - y, x].map((side) => side / scale) as Sides
  }
  const { radius, rise } = headOf(look)
  return [rise + radius + EDGE, radius + EDGE, rise ? EDGE : radius + EDGE, radius + EDGE]
}

export function stampOf(
  canvas: Canvas,
  look: MarkerLook,
  icons: Icons,
  typeface: Typeface,
  scale: number,
): MarkerStamp {
  const picture = icons.pictureOf(look)
  if (picture) {
    const image = canvas.sibling(picture.width, picture.height)
    image.pixels.set(picture.rgba)
    return { image, ...anchorOf(look, picture, scale) }
  }
  const [y, x, below] = reachOf(look, icons, scale).map((side) => Math.ceil(side * scale))
  const image = canvas.sibling(2 * x, y + below)
  const head = headOf(look)
  const [radius, rise] = [head.radius * scale, head.rise * scale]
  const atPoint = { x, y, scale: 1 }
  const outline = rise ? teardrop(rise, radius) : circle(0, 0, radius)
  image.draw((pen) => {
    pen.shape({ stroke: SHADOW, strokeWidth: 2 * EDGE * scale }, atPoint, outline)
    pen.shape({ stroke: WHITE, strokeWidth: 2 * RIM_WIDTH * scale }, atPoint, outline)
  })
  const { colour, label, shape } = look
  const contrast = contrastWith(colour)
  const ink = { fill: rgbaOf(contrast) }
  const maki = label && icons.outlineOf(label)
  image.draw((pen) => {
    pen.shape({ fill: rgbaOf(withOpacity(colour, 1)) }, atPoint, outline)
    if (maki) {
      const side = MAKI_WIDTH * radius
      pen.shape(ink, { x: x - side / 2, y: y - rise - side / 2, scale: side / MAKI_UNITS }, ...maki)
    } else if (!label && (rise || shape === 'finish')) pen.shape(ink, atPoint, circle(0, -rise, EYE_RADIUS * radius))
  })
  if (label && !maki) {
    const em = radius * Math.min(LABEL_SIZE, LABEL_WIDTH / typeface.widthOf(label, 1))
    const [left, baseline] = [x - typeface.widthOf(label, em) / 2, y - rise + (CAPITAL_HEIGHT * em) / 2]
    typeface.write(image, [{ text: label, left, baseline, size: em, colour: contrast }], 1)
  }
  // As a whole, so that its rim does not show through it.
  const { pixels } = image
  const opacity = channelsOf(colour)[3] / 255
  for (let at = 3; opacity < 1 && at < pixels.length; at += 4) pixels[at] = Math.round(pixels[at] * opacity)
  return { image, x, y }
}

/** By luma, as in ITU-R BT.601. */
function contrastWith(colour: Colour): Colour {
  const [red, green, blue] = channelsOf(colour)
  return 0.299 * red + 0.587 * green + 0.114 * blue > 160 ? '23282dff' : 'ffffffff'
}
