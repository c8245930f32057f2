// Web Mercator, with y in degrees like x: the world is a square from -180 to 180.

export const MAX_MERCATOR_LATITUDE = 85.0511
export const METRES_PER_DEGREE = (6378137 * Math.PI) / 180
export const RADIANS = Math.PI / 180

export function mercatorY(latitude: number): number {
  const clamped = Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, latitude))
  return Math.asinh(Math.tan(clamped * RADIANS)) / RADIANS
}

export function latitudeAt(y: number): number {
  return Math.atan(Math.sinh(y * RADIANS)) / RADIANS
}

/** The same meridian, within 180 degrees of `centre`. */
export function nearLongitude(longitude: number, centre = 0): number {
  return Math.abs(longitude - centre) <= 180 ? longitude : longitude - 360 * Math.round((longitude - centre) / 360)
}
