// From a model to shapes that lie flat on the map, and the grid that holds them.
import { ZetlandError } from '../errors.ts'
import { type Antimeridian, meanLatitude, unrolled, unwrapLongitudes } from '../geometry/antimeridian.ts'
import { cutLaps } from '../geometry/laps.ts'
import { MAX_MERCATOR_LATITUDE, mercatorY } from '../geometry/mercator.ts'
import type { Feature, Model, Shapes, Warn } from '../geometry/model.ts'
import { type Bounds, boundsOf } from '../geometry/planar.ts'
import { toLngLat } from '../geometry/reference-system.ts'
import type { Grid } from '../kernel/tiles.ts'

/** The kernel multiplies coordinates exactly, which works while they stay within this. */
const MAX_UNITS = 2 ** 30
/** About a centimetre at the equator. A finer grid would only make cells larger. */
const FINEST_WORLD = 2 ** 32
/** A closed cap has two points at the pole, and its first point again. */
const CAP_POINTS = 3

export interface Placed extends Shapes {
  features: Feature[]
  /** Longitudes are continuous, so they may pass 180. */
  bounds: Bounds
  grid: Grid
}

export function place(given: Model, antimeridian: Antimeridian | undefined, warn: Warn): Placed {
  const model = cutLaps(toLngLat(given, 'A tile', warn), antimeridian, warn)
  if (model.xy.length === 0) throw new ZetlandError('nothing-to-draw', 'The geometry is empty, so there are no tiles.')
  const { xy, bounds, polarRings } = unwrapLongitudes(model, boundsOf(model.xy), { antimeridian }, warn)
  if (Math.max(-bounds[1], bounds[3]) > MAX_MERCATOR_LATITUDE) {
    warn(`Moved latitudes beyond ${MAX_MERCATOR_LATITUDE} degrees to that edge of the map.`)
  }
  const { ringOffsets, partOffsets, partKinds } = model
  const flat = { xy, ringOffsets, partOffsets, partKinds }
  const shapes = polarRings.size > 0 ? closeCaps(flat, polarRings) : flat
  const whole = polarRings.size > 0 ? boundsOf(shapes.xy) : bounds
  return { ...shapes, features: model.features, bounds: whole, grid: gridFor(whole) }
}

/** Unrolls each ring that goes round a pole, and closes it by way of the pole. Its two sides cancel when it is cut. */
function closeCaps(shapes: Shapes, polarRings: Set<number>): Shapes {
  const { partOffsets } = shapes
  const pointsOf = (ring: number): Float64Array =>
    shapes.xy.subarray(shapes.ringOffsets[ring] * 2, shapes.ringOffsets[ring + 1] * 2)
  const xy = new Float64Array(shapes.xy.length + polarRings.size * CAP_POINTS * 2)
  const ringOffsets = new Uint32Array(shapes.ringOffsets.length)
  for (let ring = 0, part = 0, at = 0; ring < ringOffsets.length - 1; ring++) {
    while (partOffsets[part + 1] <= ring) part++
    const points = pointsOf(ring)
    xy.set(polarRings.has(ring) ? unrolled(points) : points, at)
    at += points.length
    if (polarRings.has(ring)) {
      // A second such ring is a hole, which shows the side that the first one encloses.
      const own = [...polarRings].filter((each) => each >= partOffsets[part] && each < partOffsets[part + 1])
      const [shell, hole] = own.map((each) => meanLatitude(pointsOf(each)))
      const pole = (hole === undefined ? shell : hole - shell) < 0 ? -90 : 90
      xy.set([xy[at - 2], pole, points[0], pole, points[0], points[1]], at)
      at += CAP_POINTS * 2
    }
    ringOffsets[ring + 1] = at / 2
  }
  return { ...shapes, xy, ringOffsets }
}

/** The finest on which the shapes fit in the kernel's integers. */
function gridFor([west, south, east, north]: Bounds): Grid {
  // A little more than their height, as `mercatorY` stops just short of the map's edge.
  const [top, bottom] = [mercatorY(north) + 0.001, mercatorY(south) - 0.001].map((y) =>
    Math.max(-180, Math.min(180, y)),
  )
  const share = Math.max(east - west, top - bottom) / 360
  const world = Math.min(FINEST_WORLD, 2 ** Math.floor(Math.log2(MAX_UNITS / share)))
  return { world, west: Math.floor((0.5 + west / 360) * world), north: Math.floor((0.5 - top / 360) * world) }
}
