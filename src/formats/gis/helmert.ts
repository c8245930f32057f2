// Moves longitude and latitude from another datum to WGS 84.
//
// This exactly undoes what PROJ does on the way from WGS 84, so that a file that was made from longitude and latitude
// gives those again, and so the same map. proj4's own shift is a millimetre out, which is enough to change a rounding.
import { RADIANS } from '../../geometry/mercator.ts'

export const ARC_SECOND = RADIANS / 3600

export interface Ellipsoid {
  semiMajorAxis: number
  /** 0 for a sphere. */
  inverseFlattening: number
}

export const WGS84_ELLIPSOID: Ellipsoid = { semiMajorAxis: 6378137, inverseFlattening: 298.257223563 }

/** Degrees of longitude and latitude. */
export interface Point {
  x: number
  y: number
}

type Vector = [x: number, y: number, z: number]

/** `helmert` is as PROJ's `towgs84`. Gives nothing if it would change nothing. */
export function shifterOf(ellipsoid: Ellipsoid, helmert: number[]): ((point: Point) => Point) | undefined {
  const { semiMajorAxis } = WGS84_ELLIPSOID
  if (ellipsoid.semiMajorAxis === semiMajorAxis && helmert.every((value) => value === 0)) return undefined
  const [dx, dy, dz, ...others] = helmert
  const [rx, ry, rz] = [0, 1, 2].map((at) => (others[at] ?? 0) * ARC_SECOND)
  const scale = 1 + (others[3] ?? 0) / 1e6
  const squash = squashOf(WGS84_ELLIPSOID)
  const turn = ([x, y, z]: Vector): Vector => [ry * z - rz * y, rz * x - rx * z, rx * y - ry * x]
  const turnAndScale = (vector: Vector): Vector => {
    const once = turn(vector)
    const twice = turn(once)
    const along = (axis: number): number => scale * (vector[axis] + once[axis] + twice[axis])
    return [along(0), along(1), along(2)]
  }
  // In this product, the ellipsoid is a sphere.
  const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + (a[2] * b[2]) / squash

  return (point) => {
    const ground = geocentric(point, ellipsoid)
    const up = turnAndScale([ground[0], ground[1], ground[2] / squashOf(ellipsoid)])
    const turned = turnAndScale(ground)
    const moved: Vector = [turned[0] + dx, turned[1] + dy, turned[2] + dz]
    // The point is taken to be where its plumb line meets the ellipsoid of WGS 84.
    const [excess, slope] = [dot(moved, moved) - semiMajorAxis ** 2, dot(moved, up)]
    const rise = -excess / (slope + Math.sqrt(Math.max(0, slope * slope - dot(up, up) * excess)))
    const [x, y, z] = [moved[0] + rise * up[0], moved[1] + rise * up[1], moved[2] + rise * up[2]]
    return { x: Math.atan2(y, x) / RADIANS, y: Math.atan2(z, squash * Math.sqrt(x * x + y * y)) / RADIANS }
  }
}

/** Metres from the Earth's centre, for a point on the ellipsoid. */
export function geocentric({ x, y }: Point, ellipsoid: Ellipsoid): Vector {
  const squash = squashOf(ellipsoid)
  const [sin, cos] = [Math.sin(y * RADIANS), Math.cos(y * RADIANS)]
  const radius = ellipsoid.semiMajorAxis / Math.sqrt(cos * cos + squash * sin * sin)
  return [radius * cos * Math.cos(x * RADIANS), radius * cos * Math.sin(x * RADIANS), radius * squash * sin]
}

/** The square of the ratio of the axes. */
function squashOf({ inverseFlattening }: Ellipsoid): number {
  return inverseFlattening ? (1 - 1 / inverseFlattening) ** 2 : 1
}
