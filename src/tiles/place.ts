// From a model to shapes that lie flat on the map, and the grid that holds them.

import { ZetlandError } from '../errors.ts'
import { type Antimeridian, unwrapLongitudes } from '../geometry/antimeridian.ts'
import { cutLaps } from '../geometry/laps.ts'
import { MAX_MERCATOR_LATITUDE, mercatorY } from '../geometry/mercator.ts'
import { type Feature, type Model, ringsOf, type Shapes, type Warn } from '../geometry/model.ts'
import { type Bounds, boundsOf } from '../geometry/planar.ts'
import { closeCap } from '../geometry/polar.ts'
import { toLngLat } from '../geometry/reference-system.ts'
import type { Grid } from '../kernel/tiles.ts'

/** The kernel multiplies coordinates exactly, which works while they stay within this. */
const MAX_UNITS = 2 ** 30
/** About a centimetre at the equator. A finer grid would only make cells larger. */
const FINEST_WORLD = 2 ** 32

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
  const shapes = polarRings.size > 0 ? withCapsClosed(flat, polarRings) : flat
  const whole = polarRings.size > 0 ? boundsOf(shapes.xy) : bounds
  return { ...shapes, features: model.features, bounds: whole, grid: gridFor(whole) }
}

/** The two sides of a cap's seam cancel when it is cut. */
function withCapsClosed(shapes: Shapes, polarRings: Set<number>): Shapes {
  const parts = Array.from(
    shapes.partKinds,
    (_, part) =>
      closeCap(shapes, part, polarRings, 0, 90)?.rings ??
      ringsOf(shapes, part).map(([start, end]) => shapes.xy.subarray(start * 2, end * 2)),
  )
  const rings = parts.flat()
  const [partOffsets, ringOffsets] = [parts, rings].map(({ length }) => new Uint32Array(length + 1))
  for (const [part, { length }] of parts.entries()) partOffsets[part + 1] = partOffsets[part] + length
  for (const [ring, { length }] of rings.entries()) ringOffsets[ring + 1] = ringOffsets[ring] + length / 2
  const xy = new Float64Array(ringOffsets[rings.length] * 2)
  for (const [ring, points] of rings.entries()) xy.set(points, ringOffsets[ring] * 2)
  return { ...shapes, xy, ringOffsets, partOffsets }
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
