// From any known system to longitude and latitude on WGS 84.
import proj4 from 'proj4'
import { ZetlandError } from '../../errors.ts'
import { nearLongitude, RADIANS } from '../../geometry/mercator.ts'
import type { Reprojection } from '../../geometry/model.ts'
import { type Bounds, boundsOf } from '../../geometry/planar.ts'
import { isLngLat } from '../../geometry/reference-system.ts'
import { type Point, shifterOf } from './helmert.ts'
import { formatProjection } from './projection.ts'
import type { Shift, System } from './systems.ts'

/** A datum shift that is less accurate than this many metres is warned of. */
const GOOD_ACCURACY = 5
/** Degrees. A shift is used this far outside its area, where PROJ's use of none would put a step in a coastline. */
const AREA_MARGIN = 0.5
/** Metres. Far from its origin a projection's inverse gives nonsense, which projecting it again shows. */
const MAX_ROUND_TRIP_MISS = 5
/** PROJ and Esri use a sphere for these on any datum, where proj4 would not. */
const SPHERICAL_METHODS = new Set(['eqc'])

/** `label` names the system in messages. */
export function reprojectionOf(system: System, label: string): Reprojection {
  return (xy, warn) => {
    const { shifts } = system.datum
    const bounds = boundsOf(xy)
    warn(`Reprojected from ${label} to longitude and latitude.`)
    if (system.projection.method !== 'longlat' && xy.length > 0 && isLngLat(bounds)) {
      warn(
        `The coordinates are small enough to be degrees already. If they are, ${label} is the wrong system for them.`,
      )
    }
    const unproject = unprojectorOf(system, label, bounds)
    const shifters = shifts.map((shift) => shifterOf(system.datum, shift.helmert))
    let accuracy = 0
    let isOutside = false
    for (let at = 0; at < xy.length; at += 2) {
      let point = unproject(xy[at], xy[at + 1])
      if (shifts.length > 0) {
        const [index, distance] = nearestShift(shifts, point)
        const shift = shifters[index]
        accuracy = Math.max(accuracy, shifts[index].accuracy)
        isOutside ||= distance > 0 && !!shift
        if (shift && distance <= AREA_MARGIN) point = shift(point)
      }
      xy[at] = point.x
      xy[at + 1] = point.y
    }
    if (shifts.length === 0) {
      warn(`No shift to WGS 84 is known for the datum of ${label}, so positions may be out by hundreds of metres.`)
    }
    if (accuracy > GOOD_ACCURACY) warn(`The shift to WGS 84 from the datum of ${label} is good to about ${accuracy} m.`)
    if (isOutside) {
      warn(
        `Some points lie outside the area where the datum shift of ${label} is known. They may be out by hundreds of metres, or the system may be the wrong one.`,
      )
    }
  }
}

/** To degrees from Greenwich, on the system's own datum. */
function unprojectorOf(system: System, label: string, bounds: Bounds): (x: number, y: number) => Point {
  const { pm = 0, to_meter = 1, to_degree = 1, sphere, ...parameters } = system.projection.parameters
  const { method } = system.projection
  const outOfRange = (x: number, y: number): ZetlandError =>
    new ZetlandError(
      'out-of-range',
      `The point (${x} ${y}) is nowhere on the Earth in ${label}. Check the system, and that x comes first.`,
    )
  if (method === 'longlat') {
    return (x, y) => {
      if (Math.abs(x * to_degree) > 360 || Math.abs(y * to_degree) > 90) throw outOfRange(x, y)
      return { x: nearLongitude(x * to_degree + pm), y: y * to_degree }
    }
  }
  // proj4 takes a parallel of 0 for one that was not given.
  if (parameters.lat_1) parameters.lat_2 ??= 1e-10
  if (method === 'cea') parameters.lat_ts ??= 0
  if (method === 'omerc') Object.assign(parameters, { lonc: parameters.lon_0 ?? 0, gamma: parameters.gamma ?? 0 })
  const ellipsoid = ellipsoidOf(system, !!sphere || SPHERICAL_METHODS.has(method))
  const definition = `+proj=${formatProjection({ method, parameters }).replaceAll(' ', ' +')} ${ellipsoid}`
  const projection = unlessThrown(() => new proj4.Proj(definition))
  const [west, south, east, north] = bounds
  return (x, y) => {
    const point = unlessThrown(() => projection?.inverse({ x: x * to_meter, y: y * to_meter }))
    if (!point || !Number.isFinite(point.x) || !(Math.abs(point.y) <= Math.PI / 2)) throw outOfRange(x, y)
    if (x === west || x === east || y === south || y === north) {
      const again = unlessThrown(() => projection?.forward({ ...point }))
      const miss = again ? Math.hypot(again.x - x * to_meter, again.y - y * to_meter) : Number.NaN
      if (!(miss <= MAX_ROUND_TRIP_MISS)) throw outOfRange(x, y)
    }
    return { x: nearLongitude(point.x / RADIANS + pm), y: point.y / RADIANS }
  }
}

/** The first shift whose area holds the point, as in PROJ; else the nearest, and how far off its area is. */
function nearestShift(shifts: Shift[], { x, y }: Point): [index: number, degrees: number] {
  let nearest = 0
  let least = Infinity
  for (let index = 0; index < shifts.length && least > 0; index++) {
    const [west, south, east, north] = shifts[index].area
    const halfWidth = (east - west + (east < west ? 360 : 0)) / 2
    const across = Math.abs(nearLongitude(x - west - halfWidth)) - halfWidth
    const distance = Math.max(0, across, south - y, y - north)
    if (distance < least) [nearest, least] = [index, distance]
  }
  return [nearest, least]
}

function ellipsoidOf({ datum: { semiMajorAxis, inverseFlattening } }: System, isSphere: boolean): string {
  return `+a=${semiMajorAxis} ${inverseFlattening && !isSphere ? `+rf=${inverseFlattening}` : `+b=${semiMajorAxis}`}`
}

/** proj4 answers impossible values now with NaN, now with nothing, and now with an exception. */
function unlessThrown<T>(attempt: () => T): T | undefined {
  try {
    return attempt()
  } catch {
    return undefined
  }
}
