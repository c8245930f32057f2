// From a model to what a map can show of it.
import { ZetlandError } from '../errors.ts'
import type { Paint, Sketch } from '../fit/sketch.ts'
import { unwrapLongitudes } from '../geometry/antimeridian.ts'
import { MAX_MERCATOR_LATITUDE } from '../geometry/mercator.ts'
import { LINE, type Model, POINT, type Warn } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { checkRange, inLngLatSystem, isLngLat } from '../geometry/reference-system.ts'
import { keepParts } from '../geometry/select.ts'
import { opacityOf } from '../providers/colour.ts'
import { counted } from '../wording.ts'
import type { Style, Styling } from './styles.ts'

export function sketchOf(
  source: Model,
  { styles, partStyles }: Styling,
  centre: number | undefined,
  warn: Warn,
): Sketch {
  const model = inLngLatSystem(source, 'A map', warn)
  const paints = styles.map(paintOf)
  const { ringOffsets, partOffsets, partKinds } = model
  const isEmpty = (part: number): boolean => ringOffsets[partOffsets[part]] === ringOffsets[partOffsets[part + 1]]
  const isVisible = (part: number): boolean => {
    const { isStroked, isFilled } = paints[partStyles[part]]
    if (partKinds[part] === POINT) return true
    return (isStroked || (isFilled && partKinds[part] !== LINE)) && hasLength(model, partOffsets[part])
  }
  const invisible = partKinds.reduce((count, _, part) => count + Number(!isEmpty(part) && !isVisible(part)), 0)
  const shows = (part: number): boolean => !isEmpty(part) && isVisible(part)
  const shapes = invisible > 0 ? keepParts(model, shows) : model
  if (shapes.xy.length === 0) {
    const reason = invisible > 0 ? 'Every shape has no length, or neither stroke nor fill' : 'The geometry is empty'
    throw new ZetlandError('nothing-to-draw', `${reason}, so there is nothing to draw.`)
  }
  if (invisible > 0) warn(`Left out ${counted(invisible, 'shape')} with no length, or neither stroke nor fill.`)

  let bounds = boundsOf(shapes.xy)
  if (!isLngLat(bounds)) checkRange(model.xy, 'A map')
  let xy = unwrapLongitudes(shapes, bounds, centre)
  if (Math.max(-bounds[1], bounds[3]) > MAX_MERCATOR_LATITUDE) {
    warn(`Moved latitudes beyond ${MAX_MERCATOR_LATITUDE} degrees to that edge of the map.`)
    if (xy === shapes.xy) xy = xy.slice()
    for (let at = 1; at < xy.length; at += 2)
      xy[at] = Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, xy[at]))
  }
  if (xy !== shapes.xy) bounds = boundsOf(xy)
  return {
    xy,
    ringOffsets: shapes.ringOffsets,
    partOffsets: shapes.partOffsets,
    partKinds: shapes.partKinds,
    partStyles: invisible > 0 ? partStyles.filter((_, part) => shows(part)) : partStyles,
    bounds,
    paints,
  }
}

function hasLength({ xy, ringOffsets }: Model, ring: number): boolean {
  const start = ringOffsets[ring] * 2
  for (let at = start + 2; at < ringOffsets[ring + 1] * 2; at++) if (xy[at] !== xy[start + (at % 2)]) return true
  return false
}

function paintOf({ stroke, fill }: Style): Paint {
  return { isStroked: !!stroke, isFilled: !!fill, isOpaque: !!stroke && opacityOf(stroke) === 1 }
}
