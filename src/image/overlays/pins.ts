// Markers. Each look is drawn once, and then stamped wherever it is needed.
import { mercatorY } from '../../geometry/mercator.ts'
import type { Warn } from '../../geometry/model.ts'
import { type Canvas, type Rgba, rgbaOf } from '../../kernel/canvas.ts'
import type { StyledShapes } from '../../map/shapes.ts'
import { markerParts } from '../../map/shapes.ts'
import type { Style } from '../../map/styles.ts'
import { counted } from '../../wording.ts'
import { circle, teardrop } from '../outlines.ts'
import { CAPITAL_HEIGHT, traceText, widthOf } from '../text.ts'
import type { View } from '../view.ts'
import { drawNames, type Name } from './names.ts'

type Look = Style['marker']

/** The radius of a pin's head, in pixels before `scale`. The measures below are in radii. */
const RADII = { small: 6, medium: 8.5, large: 11 }
const [HEAD_HEIGHT, DOT_RADIUS, LABEL_SIZE, LABEL_WIDTH] = [1.9, 0.33, 1.3, 1.6]
/** In pixels before `scale`. */
const [RIM_WIDTH, SHADOW_WIDTH] = [1, 1]
/** A pin whose point is this many pixels outside the image, before `scale`, may still reach into it. */
export const PIN_REACH = 36
/** A longer label is a name, written beside the pin. */
const MAX_INNER_LABEL = 2
/** At scale 1, where each takes up to 4 kB. Any more are drawn afresh for each pin. */
const MAX_KEPT_STAMPS = 1024

const WHITE = rgbaOf('ffffffff')
const DARK = rgbaOf('23282dff')
const SHADOW = rgbaOf('00000038')

export function drawPins(canvas: Canvas, view: View, shapes: StyledShapes, shifts: number[], warn: Warn): void {
  const stamps = new Map<string, Canvas>()
  const keys = shapes.styles.map(({ marker: { colour, size, label } }) =>
    [colour, size, isName(label) ? '' : label].join(),
  )
  const names: Name[] = []
  forEachPin(view, shapes, shifts, (x, y, style) => {
    const [look, key] = [shapes.styles[style].marker, keys[style]]
    const stamp = (image: Canvas): void =>
      canvas.overlay(image, x - image.width / 2, y + Math.round((RIM_WIDTH + SHADOW_WIDTH) * view.scale) - image.height)
    if (!stamps.has(key) && stamps.size * view.scale ** 2 < MAX_KEPT_STAMPS)
      stamps.set(key, stampOf(canvas, look, view.scale))
    const kept = stamps.get(key)
    if (kept) stamp(kept)
    else canvas.scoped(() => stamp(stampOf(canvas, look, view.scale)))
    const radius = RADII[look.size] * view.scale
    const isInside = x >= 0 && x <= view.width && y >= 0 && y <= view.height
    if (isName(look.label) && isInside) names.push({ text: look.label, x, y: y - HEAD_HEIGHT * radius, radius })
  })
  const unwritten = names.length > 0 ? drawNames(canvas, view.scale, names) : 0
  if (unwritten > 0) warn(`Left out ${counted(unwritten, 'label')} of ${names.length}: no room beside the pin.`)
}

/** In the order given, at the nearest pixel, and without those that a later one on the same spot hides. */
function forEachPin(
  view: View,
  shapes: StyledShapes,
  shifts: number[],
  visit: (x: number, y: number, style: number) => void,
): void {
  const { xy, ringOffsets, partOffsets, partStyles, styles } = shapes
  const parts = markerParts(shapes)
  if (parts.length === 0) return
  const [columns, rows] = [view.width, view.height].map((side) => Math.ceil(side / view.scale) + 2 * PIN_REACH)
  const pointOf = (item: number): number => ringOffsets[partOffsets[parts[item]]] * 2
  const xOf = (item: number, shift: number): number => Math.round(view.xOf(xy[pointOf(item)] + shift))
  const yOf = (item: number): number => Math.round(view.yOf(mercatorY(xy[pointOf(item) + 1])))
  const lookOf = (item: number): Look => styles[partStyles[parts[item]]].marker
  for (const shift of shifts) {
    const largestAt = new Uint8Array(columns * rows)
    const shows = new Uint8Array(parts.length)
    for (let item = parts.length - 1; item >= 0; item--) {
      const column = Math.floor(xOf(item, shift) / view.scale) + PIN_REACH
      const row = Math.floor(yOf(item) / view.scale) + PIN_REACH
      if (column < 0 || column >= columns || row < 0 || row >= rows) continue
      const size = Math.ceil(RADII[lookOf(item).size])
      shows[item] = Number(size > largestAt[row * columns + column] || isName(lookOf(item).label))
      largestAt[row * columns + column] = Math.max(size, largestAt[row * columns + column])
    }
    for (let item = 0; item < parts.length; item++)
      if (shows[item]) visit(xOf(item, shift), yOf(item), partStyles[parts[item]])
  }
}

function isName(label: string | undefined): label is string {
  return label !== undefined && label.normalize().length > MAX_INNER_LABEL
}

/** The tip is half way across, and as far from the bottom as the rim and its shadow are wide. */
function stampOf(canvas: Canvas, { colour, size, label }: Look, scale: number): Canvas {
  const radius = RADII[size] * scale
  const edge = (RIM_WIDTH + SHADOW_WIDTH) * scale
  const stamp = canvas.sibling(
    2 * Math.ceil(radius + edge),
    Math.ceil(Math.ceil((HEAD_HEIGHT + 1) * radius) + 2 * edge),
  )
  const [x, y] = [stamp.width / 2, stamp.height - edge]
  const atTip = { x, y, scale: 1 }
  const outline = teardrop(HEAD_HEIGHT * radius, radius)
  stamp.draw((pen) => {
    pen.shape({ stroke: SHADOW, strokeWidth: 2 * edge }, atTip, outline)
    pen.shape({ stroke: WHITE, strokeWidth: 2 * RIM_WIDTH * scale }, atTip, outline)
  })
  const ink = { fill: contrastWith(colour) }
  stamp.draw((pen) => {
    pen.shape({ fill: rgbaOf(colour) }, atTip, outline)
    if (!label || isName(label)) return pen.shape(ink, atTip, circle(0, -HEAD_HEIGHT * radius, DOT_RADIUS * radius))
    const em = radius * Math.min(LABEL_SIZE, LABEL_WIDTH / widthOf(label, 1))
    traceText(pen, label, x - widthOf(label, em) / 2, y - HEAD_HEIGHT * radius + (CAPITAL_HEIGHT * em) / 2, em, ink)
  })
  return stamp
}

/** By luma, as in ITU-R BT.601. */
function contrastWith(colour: string): Rgba {
  const [red, green, blue] = [0, 2, 4].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
  return 0.299 * red + 0.587 * green + 0.114 * blue > 160 ? DARK : WHITE
}
