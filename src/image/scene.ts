// The geometry, styled and placed in a view: all of a map but its base.
import { latitudeAt } from '../geometry/mercator.ts'
import { LINE, type Model, POINT, pointsOf, type Warn } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import { type Canvas, type Ink, type Pen, rgbaOf, withCanvas } from '../kernel/canvas.ts'
import type { View as StatedView } from '../providers/provider.ts'
import { IGNORED_PADDING } from '../static-map/request.ts'
import { MAX_WARNINGS } from '../static-map/static-map.ts'
import { type StyledShapes, styledShapesOf } from '../static-map/styled-shapes.ts'
import { viewportOf } from '../static-map/viewport.ts'
import { MIN_OPACITY } from '../static-map/visibility.ts'
import { counted } from '../wording.ts'
import { drawPins, PIN_REACH } from './pins.ts'
import type { ImageRequest } from './request.ts'
import { overlaps, View } from './view.ts'

const CENTRE_DIGITS = 6
/** Points wait in memory until they are painted. Past this many, the copies of the world are painted one by one. */
const MAX_WAITING_POINTS = 1_000_000

export interface Scene {
  shapes: StyledShapes
  view: View
  /** The copies of the world that the shapes are drawn on, as degrees to add to their longitudes. */
  shifts: number[]
  /** As the options of that name would give this view. */
  center: [longitude: number, latitude: number]
  warnings: string[]
}

export function sceneOf(model: Model, request: ImageRequest): Scene {
  const warnings = new Set(model.warnings)
  const warn: Warn = (message) => warnings.size < MAX_WARNINGS && warnings.add(message)
  const shapes = styledShapesOf(model, request, warn)
  const viewport = viewportOf(shapes.bounds, shapes.partKinds.includes(POINT), request)
  const { x, y: middle, zoom } = viewport.stated as StatedView
  const y = request.center ? middle : keptOnMap(middle, request.height / 2 / viewport.pixelsPerDegree)
  const view = new View(request, { ...viewport, centre: [viewport.centre[0], y] }, zoom)

  const [west, , east] = shapes.bounds
  const [left, , right] = view.bounds()
  // With no base map to repeat, a second copy would look like more geometry.
  const isDrawnOnce = request.basemap === 'none' && west >= left && east <= right
  const shifts = isDrawnOnce ? [0] : view.shiftsOf(west, east, PIN_REACH * view.scale)
  const unseen = viewport.view ? countOutOfView(shapes, view, shifts) : 0
  const notes = [
    request.zoom !== undefined && request.padding !== undefined && IGNORED_PADDING,
    ...viewport.warnings,
    unseen > 0 && `Left out ${counted(unseen, 'shape')} of ${shapes.partKinds.length}: out of view.`,
  ]
  return { shapes, view, shifts, center: [x, y], warnings: [...warnings, ...notes.filter((note) => note !== false)] }
}

/** The nearest latitude from which a view that goes `reach` each way shows least beyond the map's top or bottom. */
function keptOnMap(latitude: number, reach: number): number {
  const limit = roundTo(latitudeAt(Math.max(0, 180 - reach)), CENTRE_DIGITS)
  return Math.max(-limit, Math.min(limit, latitude)) + 0
}

function countOutOfView(shapes: StyledShapes, view: View, shifts: number[]): number {
  const frame = view.bounds()
  let count = 0
  for (let part = 0; part < shapes.partKinds.length; part++) {
    const span = pointsOf(shapes, part)
    const bounds = boundsOf(shapes.xy, span)
    count += Number(span[1] > span[0] && !shifts.some((shift) => overlaps(bounds, frame, shift)))
  }
  return count
}

export function drawScene(canvas: Canvas, { shapes, view, shifts }: Scene, warn: Warn): void {
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = shapes
  const inks = styles.map(({ fill, stroke, width }): { line: Ink; area: Ink } => {
    const line = { stroke: stroke ? rgbaOf(stroke) : 0, strokeWidth: width * view.scale }
    return { line, area: { ...line, fill: fill ? rgbaOf(fill) : 0 } }
  })
  const trace = (pen: Pen, shift: number): void => {
    view.aim(pen, shift)
    for (let part = 0; part < partKinds.length; part++) {
      if (partKinds[part] === POINT) continue
      pen.shape(inks[partStyles[part]][partKinds[part] === LINE ? 'line' : 'area'])
      for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++)
        pen.path(xy, ringOffsets[ring], ringOffsets[ring + 1])
    }
  }
  const batches = (xy.length / 2) * shifts.length > MAX_WAITING_POINTS ? shifts.map((shift) => [shift]) : [shifts]
  for (const batch of batches) {
    canvas.draw((pen) => {
      for (const shift of batch) trace(pen, shift)
    })
  }
  drawPins(canvas, view, shapes, shifts, warn)
}

/** Whether any pixel of the geometry is strong enough to see. */
export function showsGeometry(scene: Scene, maxWork: number): boolean {
  return withCanvas(scene.view.width, scene.view.height, maxWork, (canvas) => {
    drawScene(canvas, scene, () => {})
    const { pixels } = canvas
    for (let at = 3; at < pixels.length; at += 4) if (pixels[at] >= MIN_OPACITY * 255) return true
    return false
  })
}
