import { RADIANS } from './mercator.ts'

/** A closed ring at an angular distance from a centre on a sphere, counter-clockwise from due east. */
export function circleAround(longitude: number, latitude: number, radians: number, sides: number): number[][] {
  const [sinLat, cosLat] = [Math.sin(latitude * RADIANS), Math.cos(latitude * RADIANS)]
  return Array.from({ length: sides + 1 }, (_, corner) => {
    const angle = ((corner % sides) / sides) * 2 * Math.PI
    const [east, north] = [Math.cos(angle) * Math.sin(radians), Math.sin(angle) * Math.sin(radians)]
    const outward = cosLat * Math.cos(radians) - sinLat * north
    const upward = sinLat * Math.cos(radians) + cosLat * north
    return [longitude + Math.atan2(east, outward) / RADIANS, Math.atan2(upward, Math.hypot(east, outward)) / RADIANS]
  })
}

const FLATTENING = 1 / 298.257223563
const POLAR_RADIUS = 6378137 * (1 - FLATTENING)

/**
 * A closed ring at a distance from a centre on the WGS 84 ellipsoid, clockwise from the side that faces the nearer pole.
 * Its longitudes are within 180 degrees of the centre's. If it goes round that pole, it has the point beyond the pole twice,
 * a whole turn apart.
 */
export function groundCircle(longitude: number, latitude: number, metres: number, sides: number): number[] {
  const xy: number[] = []
  for (let corner = 0; corner < sides; corner++) {
    const [east, reached] = travel(latitude, (latitude < 0 ? Math.PI : 0) + (corner / sides) * 2 * Math.PI, metres)
    xy.push(longitude + east, reached)
  }
  if (Math.abs(xy[0] - longitude) > 90) {
    const half = 180 * Math.sign(xy[2] - longitude)
    xy[0] = longitude + half
    xy.push(longitude - half, xy[1])
  }
  return [...xy, xy[0], xy[1]]
}

/** Vincenty's direct solution (1975), good to a millimetre. GeographicLib's would add 9 kB to `staticMapUrl`. */
function travel(latitude: number, azimuth: number, metres: number): [degreesEast: number, latitude: number] {
  const reduced = Math.atan((1 - FLATTENING) * Math.tan(latitude * RADIANS))
  const [sinU, cosU, sinAzimuth, cosAzimuth] = [
    Math.sin(reduced),
    Math.cos(reduced),
    Math.sin(azimuth),
    Math.cos(azimuth),
  ]
  const fromEquator = Math.atan2(sinU, cosU * cosAzimuth)
  const sinAlpha = cosU * sinAzimuth
  const cos2Alpha = 1 - sinAlpha ** 2
  const root = Math.sqrt(1 + cos2Alpha * ((1 - FLATTENING) ** -2 - 1))
  const k = (root - 1) / (root + 1)
  const b = k * (1 - (3 / 8) * k * k)
  const plainArc = (metres * (1 - k)) / (POLAR_RADIUS * (1 + (k * k) / 4))
  let [arc, cosMiddle] = [plainArc, 0]
  for (let step = 0; step < 3; step++) {
    cosMiddle = Math.cos(2 * fromEquator + arc)
    arc = plainArc + b * Math.sin(arc) * (cosMiddle + (b / 4) * Math.cos(arc) * (2 * cosMiddle ** 2 - 1))
  }
  const [sinArc, cosArc] = [Math.sin(arc), Math.cos(arc)]
  const across = (1 - FLATTENING) * Math.hypot(sinAlpha, sinU * sinArc - cosU * cosArc * cosAzimuth)
  const onSphere = Math.atan2(sinArc * sinAzimuth, cosU * cosArc - sinU * sinArc * cosAzimuth)
  const c = (FLATTENING / 16) * cos2Alpha * (4 + FLATTENING * (4 - 3 * cos2Alpha))
  const lag = (1 - c) * FLATTENING * sinAlpha * (arc + c * sinArc * (cosMiddle + c * cosArc * (2 * cosMiddle ** 2 - 1)))
  return [(onSphere - lag) / RADIANS, Math.atan2(sinU * cosArc + cosU * sinArc * cosAzimuth, across) / RADIANS]
}
