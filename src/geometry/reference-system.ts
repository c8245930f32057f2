import { ZetlandError } from '../errors.ts'
import { LNG_LAT_SRIDS } from './lng-lat-srids.generated.ts'
import { latitudeAt, METRES_PER_DEGREE } from './mercator.ts'
import type { Model, Warn } from './model.ts'
import { type Bounds, boundsOf } from './planar.ts'

export const WGS84 = 4326
const WEB_MERCATOR_SRIDS = new Set([3857, 3785, 900913, 102100, 102113])

export function isWebMercator(srid: number | undefined): boolean {
  return WEB_MERCATOR_SRIDS.has(srid ?? 0)
}

export function isLngLatSrid(srid: number): boolean {
  return LNG_LAT_SRIDS.includes(srid)
}

/** Whether only `zetland/gis` can bring the system to longitude and latitude. */
export function needsReprojection(srid: number): boolean {
  return !isLngLatSrid(srid) && !isWebMercator(srid)
}

/** The model in longitude and latitude, or an error saying why `purpose` (such as "A map") cannot have it. */
export function toLngLat(model: Model, purpose: string, warn: Warn): Model {
  const result = inLngLatSystem(model, purpose, warn)
  checkRange(result.xy, purpose)
  return result
}

/** As `toLngLat`, for callers that check the range in a pass of their own. */
export function inLngLatSystem(model: Model, purpose: string, warn: Warn): Model {
  const { srid, reprojection } = model
  if (reprojection) {
    const xy = model.xy.slice()
    reprojection(xy, warn)
    return { ...model, xy, srid: WGS84, reprojection: undefined }
  }
  if (srid === undefined || isLngLatSrid(srid)) return model
  if (!isWebMercator(srid)) {
    const advice = `Read it with the read function of "zetland/gis", which reprojects, or use ST_Transform(geom, 4326).`
    throw new ZetlandError(
      'not-geographic',
      `${purpose} needs longitude and latitude, but the geometry has SRID ${srid}. ${advice}`,
    )
  }
  warn(`Unprojected from Web Mercator (SRID ${srid}).`)
  const xy = model.xy.map((metres, at) =>
    at % 2 ? latitudeAt(metres / METRES_PER_DEGREE) : metres / METRES_PER_DEGREE,
  )
  return { ...model, xy, srid: WGS84 }
}

/** Longitudes up to 360 pass, because some data counts them from 0 or runs on past 180. */
export function isLngLat([west, south, east, north]: Bounds): boolean {
  return Math.max(-west, east) <= 360 && Math.max(-south, north) <= 90
}

export function checkRange(xy: Float64Array, purpose: string): void {
  if (isLngLat(boundsOf(xy))) return
  const index = xy.findIndex((value, at) => Math.abs(value) > (at % 2 ? 90 : 360)) >> 1
  const [x, y] = xy.subarray(index * 2)
  throw new ZetlandError(
    'out-of-range',
    `${purpose} needs longitude and latitude, but point ${index} is longitude ${x}, latitude ${y}. ` +
      'The axes may be swapped (longitude comes first), or the data may be in a projected system: then srid= gives its EPSG code.',
  )
}
