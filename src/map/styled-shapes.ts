// From a model to what a map can show of it.

import { ZetlandError } from '../errors.ts'
import { unwrapLongitudes } from '../geometry/antimeridian.ts'
import { cutLaps } from '../geometry/laps.ts'
import { MAX_MERCATOR_LATITUDE } from '../geometry/mercator.ts'
import { LINE, POINT, ringsOf, type Shapes, type Warn } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { checkRange, isLngLat } from '../geometry/reference-system.ts'
import { counted } from '../wording.ts'
import { CLEAR } from './colour.ts'
import type { MapModel } from './features.ts'
import { withCapsClosed } from './polar.ts'
import type { PictureRequest } from './request.ts'
import type { StyledShapes } from './shapes.ts'
import { ShapesBuilder } from './shapes-builder.ts'
import { styleFeatures } from './styles.ts'

/** `whole` is what `compose` gives. */
export function styledShapesOf(whole: MapModel, request: PictureRequest, warn: Warn): StyledShapes {
  let given = boundsOf(whole.xy)
  if (!isLngLat(given)) checkRange(whole.xy, 'A map')
  const model = given[2] - given[0] > 180 ? cutLaps(whole, request.antimeridian, warn) : whole
  if (model !== whole) given = boundsOf(model.xy)
  const { styles, partStyles } = styleFeatures(model, request, warn)
  const { ringOffsets, partOffsets, partKinds } = model
  const centre = request.bbox ? (request.bbox[0] + request.bbox[2]) / 2 : request.center?.[0]
  const { xy, bounds, polarRings } = unwrapLongitudes(
    model,
    given,
    { antimeridian: request.antimeridian, centre },
    warn,
  )
  let shapes: StyledShapes = { xy, bounds, ringOffsets, partOffsets, partKinds, partStyles, styles }
  if (request.renderer.isZetland) shapes.partFeatures = featuresOfParts(model)
  if (polarRings.size > 0) shapes = withCapsClosed(shapes, polarRings, centre ?? 0)
  shapes = withoutInvisible(shapes, request, warn)
  if (Math.max(-shapes.bounds[1], shapes.bounds[3]) <= MAX_MERCATOR_LATITUDE) return shapes
  warn(`Moved latitudes beyond ${MAX_MERCATOR_LATITUDE} degrees to that edge of the map.`)
  const clamped = shapes.xy === model.xy ? shapes.xy.slice() : shapes.xy
  for (let at = 1; at < clamped.length; at += 2)
    clamped[at] = Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, clamped[at]))
  return { ...shapes, xy: clamped, bounds: boundsOf(clamped) }
}

function featuresOfParts({ features, partKinds }: MapModel): Uint32Array {
  const partFeatures = new Uint32Array(partKinds.length)
  for (let at = 0; at < features.length; at++) {
    const { geometry } = features[at]
    for (let part = geometry?.firstPart ?? 0; part < (geometry?.endPart ?? 0); part++) partFeatures[part] = at
  }
  return partFeatures
}

/** Zetland keeps a clear marker, as it may have a label. */
function withoutInvisible(shapes: StyledShapes, { renderer }: PictureRequest, warn: Warn): StyledShapes {
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = shapes
  const isInvisible = (part: number): boolean => {
    const { stroke, fill, marker } = styles[partStyles[part]]
    if (ringOffsets[partOffsets[part]] === ringOffsets[partOffsets[part + 1]]) return false
    if (partKinds[part] === POINT) return marker.colour === CLEAR && !renderer.isZetland
    return !(stroke || (fill && partKinds[part] !== LINE)) || !hasLength(shapes, partOffsets[part])
  }
  let invisible = 0
  for (let part = 0; part < partKinds.length; part++) invisible += Number(isInvisible(part))
  let visible = shapes
  if (invisible > 0) {
    const builder = new ShapesBuilder(xy.length)
    for (let part = 0; part < partKinds.length; part++) {
      for (const [start, end] of isInvisible(part) ? [] : ringsOf(shapes, part))
        builder.addRing(xy.subarray(start * 2, end * 2))
      builder.endPart(partKinds[part], partStyles[part], shapes.partFeatures?.[part])
    }
    visible = builder.finish(styles)
  }
  if (visible.xy.length === 0) {
    const reason = invisible > 0 ? 'Every shape has no length, or neither stroke nor fill' : 'The geometry is empty'
    throw new ZetlandError('nothing-to-draw', `${reason}, so there is nothing to draw.`)
  }
  if (invisible > 0) warn(`Left out ${counted(invisible, 'shape')} with no length, or neither stroke nor fill.`)
  return visible
}

function hasLength({ xy, ringOffsets }: Shapes, ring: number): boolean {
  const start = ringOffsets[ring] * 2
  for (let at = start + 2; at < ringOffsets[ring + 1] * 2; at++) if (xy[at] !== xy[start + (at % 2)]) return true
  return false
}
