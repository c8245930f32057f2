// The caller's lines and polygons, a layer at a time.

import { LINE, POINT, POLYGON } from '../../geometry/model.ts'
import { type Canvas, type Ink, rgbaOf } from '../../kernel/canvas.ts'
import { LAYERS } from '../../map/features.ts'
import type { StyledShapes } from '../../map/shapes.ts'
import type { Style } from '../../map/styles.ts'
import type { ImageRequest } from '../request.ts'
import type { Scene } from '../scene.ts'
import { thinningOf } from './crowding.ts'

/** Points wait in memory until they are painted. Past this many, the copies of the world are painted one by one. */
const MAX_WAITING_POINTS = 1_000_000
/** On each side of the stroke, in pixels before `scale`. */
const CASING_WIDTH = 1.5

/** `drawLabels` is called above every fill, and below the strokes that it can be. */
export function drawGeometry(
  canvas: Canvas,
  scene: Scene,
  { dash, casing, isGiven }: ImageRequest,
  { drawLabels, isWanted = () => true }: { drawLabels?(canvas: Canvas): void; isWanted?(style: Style): boolean },
): void {
  const { view, shapes } = scene
  const thinning = isGiven.strokeWidth ? 1 : thinningOf(shapes, view)
  const strokeOf = ({ stroke, width, hasOwnWidth, layer }: Style, isLine: boolean): Ink => {
    const strokeWidth = width * view.scale * (isLine || hasOwnWidth || layer !== LAYERS.input ? 1 : thinning)
    if (!stroke) return {}
    return { stroke: rgbaOf(stroke), strokeWidth, dashes: dash && dashesOf(dash, view.scale, strokeWidth) }
  }
  const fillOf = ({ fill }: Style, isLine: boolean): Ink => (fill && !isLine ? { fill: rgbaOf(fill) } : {})
  const casingOf = (style: Style, isLine: boolean): Ink => {
    const { strokeWidth } = strokeOf(style, isLine)
    return casing && strokeWidth
      ? { stroke: rgbaOf(casing), strokeWidth: strokeWidth + 2 * CASING_WIDTH * view.scale }
      : {}
  }
  const layers = [...new Set([LAYERS.input, ...shapes.styles.map((style) => style.layer)])].sort((a, b) => a - b)
  const labelled = drawLabels && highestFill(shapes)
  for (const layer of layers) {
    const paint = (...inks: (typeof fillOf)[]): void =>
      drawPass(canvas, scene, (style, isLine) =>
        style.layer === layer && isWanted(style) ? Object.assign({}, ...inks.map((inkOf) => inkOf(style, isLine))) : {},
      )
    // One pass paints its fills and then its strokes, which is quickest if nothing must go between them.
    if (!dash && !casing && layer !== labelled) {
      paint(fillOf, strokeOf)
      continue
    }
    paint(fillOf)
    if (layer === labelled) drawLabels?.(canvas)
    paint(casingOf)
    paint(strokeOf)
  }
}

function highestFill({ partKinds, partStyles, styles }: StyledShapes): number {
  return partKinds.reduce((highest, kind, part) => {
    const { fill, layer } = styles[partStyles[part]]
    return kind === POLYGON && fill ? Math.max(highest, layer) : highest
  }, LAYERS.input)
}

function drawPass(
  canvas: Canvas,
  { shapes, view, shifts }: Scene,
  inkOf: (style: Style, isLine: boolean) => Ink,
): void {
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = shapes
  const inks = new Array<Ink | null>(styles.length * 2)
  const inkAt = (part: number): Ink | null => {
    if (partKinds[part] === POINT) return null
    const at = partStyles[part] * 2 + Number(partKinds[part] === LINE)
    if (inks[at] === undefined) {
      const ink = inkOf(styles[partStyles[part]], partKinds[part] === LINE)
      inks[at] = ink.fill || ink.stroke ? ink : null
    }
    return inks[at]
  }
  const first = partKinds.findIndex((_, part) => inkAt(part) !== null)
  if (first < 0) return
  const batches = (xy.length / 2) * shifts.length > MAX_WAITING_POINTS ? shifts.map((shift) => [shift]) : [shifts]
  for (const batch of batches) {
    canvas.draw((pen) => {
      for (const shift of batch) {
        const transform = view.transform(shift)
        for (let part = first; part < partKinds.length; part++) {
          const ink = inkAt(part)
          if (!ink) continue
          pen.shape(ink, transform)
          for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++)
            pen.path(xy, ringOffsets[ring], ringOffsets[ring + 1])
        }
      }
    })
  }
}

/** Each dash's round ends are taken out of its length, so that it and its gap look as long as was asked. */
function dashesOf(dash: number[], scale: number, strokeWidth: number): number[] {
  return dash.map((length, at) => {
    const ends = Math.min(strokeWidth, dash[at - (at % 2)] * scale)
    return length * scale + (at % 2 ? ends : -ends)
  })
}
