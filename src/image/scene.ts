// The geometry, styled and placed in a view: all of a map but its base. It keeps none of the features' properties.
import { detached } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { latitudeAt } from '../geometry/mercator.ts'
import { type Model, pointsOf } from '../geometry/model.ts'
import { type Bounds, boundsOf } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import { compose } from '../map/compose.ts'
import { LAYERS } from '../map/features.ts'
import type { Camera, MarkerLook } from '../map/renderer.ts'
import { ignoredFitting, type Sides } from '../map/request.ts'
import type { StyledShapes } from '../map/shapes.ts'
import { ShapesBuilder } from '../map/shapes-builder.ts'
import { styledShapesOf } from '../map/styled-shapes.ts'
import { viewportOf } from '../map/viewport.ts'
import { collectWarnings } from '../map/warnings.ts'
import { counted } from '../wording.ts'
import { addUnheldLetters, labelTextsOf } from './overlays/label-texts.ts'
import type { Legend } from './overlays/legend.ts'
import { looksOf, MARKER_REACH, usedLooksOf } from './overlays/markers.ts'
import { themed } from './overlays/themes.ts'
import type { ImageRequest } from './request.ts'
import { overlaps, View } from './view.ts'

const CENTRE_DIGITS = 6
/** Of the image, on each side of a highlight, for its neighbours. */
const HIGHLIGHT_PADDING = 0.15

/** A scene before it has a view. */
interface Unframed {
  shapes: StyledShapes
  /** Each style's marker. */
  looks: MarkerLook[]
  /** Those that some point has, and that show. */
  usedLooks: MarkerLook[]
  /** By the feature's index. It is empty if there are none. */
  labels: (string | undefined)[]
  legend?: Legend
  /** The bounds of the highlighted feature. */
  highlight?: Bounds
  warnings: string[]
}

export interface Scene extends Unframed {
  view: View
  /** The copies of the world that the shapes are drawn on, as degrees to add to their longitudes. */
  shifts: number[]
  /** As the options of that name would give this view. */
  center: [longitude: number, latitude: number]
  viewWarnings: string[]
}

/** With no input and no overlay, it is a view of the base map alone. */
export function sceneOf(input: Model | null, request: ImageRequest): Scene {
  if (!input && request.overlays.length === 0)
    return framed({ shapes: noShapes(request), looks: [], usedLooks: [], labels: [], warnings: [] }, request)
  const { warnings, warn } = collectWarnings(input?.warnings ?? [])
  const { model = null, legend } = input ? themed(input, request, warn) : {}
  const whole = compose(model, request, warn)
  const shapes = styledShapesOf(whole, request, warn)
  const labels = labelTextsOf(whole.features, request.label, warn)
  const highlight = input && request.highlight !== undefined ? boundsOfHighlight(shapes) : undefined
  const looks = looksOf(shapes, request.marker)
  addUnheldLetters(labels, shapes, looks)
  return framed(
    {
      shapes,
      looks,
      usedLooks: usedLooksOf(shapes, looks),
      labels,
      legend: legend && detached(legend),
      highlight,
      warnings: [...warnings],
    },
    request,
  )
}

/** A fitted view leaves at least `margins` round what it is fitted to. */
export function framed(content: Unframed, request: ImageRequest, margins?: Sides): Scene {
  const { shapes, usedLooks, highlight } = content
  const { width, height, center, bbox } = request
  const hasPins = usedLooks.some(({ shape }) => shape === 'pin')
  const padding = highlight && ([height, width, height, width].map((side) => side * HIGHLIGHT_PADDING) as Sides)
  const viewport = viewportOf(shapes.bounds, hasPins, request, { target: highlight, padding, margins })
  const { x, y: middle, zoom } = viewport.camera as Camera
  const y = center || bbox ? middle : keptOnMap(middle, height / 2 / viewport.pixelsPerDegree)
  const view = new View(request, { ...viewport, centre: [viewport.centre[0], y] }, zoom)

  const [west, , east] = shapes.bounds
  const [left, , right] = view.bounds()
  // With no base map to repeat, a second copy would look like more geometry.
  const isDrawnOnce = request.basemap === 'none' && west >= left && east <= right
  const shifts = isDrawnOnce ? [0] : view.shiftsOf(west, east, MARKER_REACH * view.scale)
  const unseen = viewport.frame ? countOutOfView(shapes, view, shifts) : 0
  const viewWarnings = [...ignoredFitting(request), ...viewport.warnings]
  if (unseen > 0) viewWarnings.push(`Left out ${counted(unseen, 'shape')} of ${shapes.partKinds.length}: out of view.`)
  return { ...content, view, shifts, center: [x, y], viewWarnings }
}

function noShapes({ center, zoom, bbox }: ImageRequest): StyledShapes {
  const bounds = bbox ?? (center && zoom !== undefined ? ([...center, ...center] as Bounds) : undefined)
  if (bounds) return { ...new ShapesBuilder(0).finish([]), bounds }
  const advice = 'Give some, or for a map without any, center and zoom or a bbox.'
  throw new ZetlandError('empty-input', `There is no geometry. ${advice}`)
}

function boundsOfHighlight(shapes: StyledShapes): Bounds {
  const corners: number[] = []
  for (let part = 0; part < shapes.partKinds.length; part++) {
    if (shapes.styles[shapes.partStyles[part]].layer !== LAYERS.highlight) continue
    const span = pointsOf(shapes, part)
    if (span[1] > span[0]) corners.push(...boundsOf(shapes.xy, span))
  }
  if (corners.length === 0) throw new ZetlandError('nothing-to-draw', 'The feature to highlight has nothing to draw.')
  return boundsOf(Float64Array.from(corners))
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
