// The view that a service chooses for a URL that gives none. Unlike Zetland's own, it may have to be at a whole zoom.
import type { Feature, Geometry, Position } from 'geojson'
import { latitudeAt, mercatorY, nearLongitude } from '../../geometry/mercator.ts'
import { roundTo } from '../../geometry/rounding.ts'
import type { Place } from './common.ts'

const LONE_POINT_ZOOM = 15
const MAX_ZOOM = 21
/** In pixels: how far the largest pin reaches above its point, and to each side. */
const [PIN_HEIGHT, PIN_REACH] = [35, 13]
const DIGITS = 7

export interface Frame {
  width: number
  height: number
  /** Top, right, bottom and left. */
  padding: number[]
  /** Whether to zoom out further, if a pin would be cut. */
  keepsPinsWhole: boolean
  takesShortWay?: boolean
  center?: Place
}

interface Run {
  /** Longitudes and northings. */
  points: number[][]
  isPin: boolean
}

/** The zoom is for 256-pixel tiles. There is none if there is nothing to fit. */
export function fittedView(features: Feature[], frame: Frame): { center: Place; zoom: number } | undefined {
  const { width, height, padding, center } = frame
  const written = features.flatMap(({ geometry }) => runsOf(geometry)).filter(({ points }) => points.length > 0)
  if (written.length === 0) return undefined
  // They may lie closer together across 180 degrees than across the middle of the map.
  const choices = frame.takesShortWay
    ? (center ? [center[0]] : [0, 180]).map((near) => gathered(written, near))
    : [written]
  const spanOf = (runs: Run[]): number => rangeOf(runs, 0).reduce((west, east) => east - west)
  const runs = choices.reduce((best, other) => (spanOf(other) < spanOf(best) - 1e-9 ? other : best))
  const [[west, east], [south, north]] = [rangeOf(runs, 0), rangeOf(runs, 1)]
  const [x, y] = center ? [center[0], mercatorY(center[1])] : [(west + east) / 2, (south + north) / 2]
  const [top, right, bottom, left] = padding
  const scaleFor = (pixels: number, degrees: number): number =>
    degrees > 1e-7 ? Math.max(0.5, pixels) / degrees : Infinity
  let scale = Math.min(
    scaleFor((width - left - right) / 2, Math.max(east - x, x - west)),
    scaleFor((height - top - bottom) / 2, Math.max(north - y, y - south)),
  )
  for (const { points, isPin } of runs) {
    if (!isPin || !frame.keepsPinsWhole) continue
    const across = scaleFor(Math.max(width / 4, width / 2 - PIN_REACH), Math.abs(points[0][0] - x))
    scale = Math.min(scale, across, scaleFor(Math.max(height / 8, height / 2 - PIN_HEIGHT), points[0][1] - y))
  }
  const zoom = scale === Infinity ? LONE_POINT_ZOOM : Math.max(0, Math.min(MAX_ZOOM, Math.log2((scale * 360) / 256)))
  const [eastward, northward] = [right - left, top - bottom].map((pixels) => (pixels * 180) / 256 / 2 ** zoom)
  const middle = [nearLongitude(x + eastward), latitudeAt(y + northward)].map((degrees) => roundTo(degrees, DIGITS))
  return { center: center ?? (middle as Place), zoom }
}

function runsOf(geometry: Geometry | null): Run[] {
  if (!geometry) return []
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(runsOf)
  const isPin = geometry.type.endsWith('Point')
  const lists = (nested: unknown[]): Position[][] => {
    if (typeof nested[0] === 'number') return [[nested as Position]]
    const isRun = !isPin && typeof (nested[0] as unknown[] | undefined)?.[0] === 'number'
    return isRun ? [nested as Position[]] : (nested as unknown[][]).flatMap(lists)
  }
  return lists(geometry.coordinates).map((list) => ({ isPin, points: list.map(([x, y]) => [x, mercatorY(y)]) }))
}

/** Each run unbroken, and on the copy of the world that is nearest to that longitude. */
function gathered(runs: Run[], near: number): Run[] {
  return runs.map(({ points: written, isPin }) => {
    const points = written.map((point) => [...point])
    for (let at = 1; at < points.length; at++) points[at][0] = nearLongitude(points[at][0], points[at - 1][0])
    const middle = rangeOf([{ points, isPin }], 0).reduce((west, east) => (west + east) / 2)
    for (const point of points) point[0] += nearLongitude(middle, near) - middle
    return { points, isPin }
  })
}

function rangeOf(runs: Run[], axis: 0 | 1): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity]
  for (const { points } of runs)
    for (const point of points) [least, most] = [Math.min(least, point[axis]), Math.max(most, point[axis])]
  return [least, most]
}
