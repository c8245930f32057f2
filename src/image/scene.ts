// The geometry, styled and placed in a view: all of a map but its base.

import { ZetlandError } from '../errors.ts'
import { latitudeAt } from '../geometry/mercator.ts'
import { type Model, POINT, pointsOf } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { Camera } from '../map/renderer.ts'
import { IGNORED_PADDING } from '../map/request.ts'
import type { StyledShapes } from '../map/shapes.ts'
import { ShapesBuilder } from '../map/shapes-builder.ts'
import { styledShapesOf } from '../map/styled-shapes.ts'
import { viewportOf } from '../map/viewport.ts'
import { collectWarnings } from '../map/warnings.ts'
import { counted } from '../wording.ts'
import { PIN_REACH } from './overlays/pins.ts'
import type { ImageRequest } from './request.ts'
import { overlaps, View } from './view.ts'

const CENTRE_DIGITS = 6

export interface Scene {
  shapes: StyledShapes
  view: View
  /** The copies of the world that the shapes are drawn on, as degrees to add to their longitudes. */
  shifts: number[]
  /** As the options of that name would give this view. */
  center: [longitude: number, latitude: number]
  warnings: string[]
}

/** With no model, it is a view of the base map alone. */
export function sceneOf(model: Model | null, request: ImageRequest): Scene {
  const { warnings, warn } = collectWarnings(model?.warnings ?? [])
  const shapes = model ? styledShapesOf(model, request, warn) : noShapes(request)
  const viewport = viewportOf(shapes.bounds, shapes.partKinds.includes(POINT), request)
  const { x, y: middle, zoom } = viewport.camera as Camera
  const y = request.center ? middle : keptOnMap(middle, request.height / 2 / viewport.pixelsPerDegree)
  const view = new View(request, { ...viewport, centre: [viewport.centre[0], y] }, zoom)

  const [west, , east] = shapes.bounds
  const [left, , right] = view.bounds()
  // With no base map to repeat, a second copy would look like more geometry.
  const isDrawnOnce = request.basemap === 'none' && west >= left && east <= right
  const shifts = isDrawnOnce ? [0] : view.shiftsOf(west, east, PIN_REACH * view.scale)
  const unseen = viewport.frame ? countOutOfView(shapes, view, shifts) : 0
  const notes = [
    request.zoom !== undefined && request.padding !== undefined && IGNORED_PADDING,
    ...viewport.warnings,
    unseen > 0 && `Left out ${counted(unseen, 'shape')} of ${shapes.partKinds.length}: out of view.`,
  ]
  return { shapes, view, shifts, center: [x, y], warnings: [...warnings, ...notes.filter((note) => note !== false)] }
}

function noShapes({ center, zoom }: ImageRequest): StyledShapes {
  if (!center || zoom === undefined)
    throw new ZetlandError('empty-input', 'There is no geometry. Give some, or center and zoom for a map without any.')
  return { ...new ShapesBuilder(0).finish([]), bounds: [...center, ...center] }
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
