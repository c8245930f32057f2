// Cuts paths where a service cannot take them whole: at 180 degrees, and at its limit on points.
import { clipPath, crossingOf } from '../geometry/clip.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import { boundsOf } from '../geometry/planar.ts'
import type { Path, Provider } from '../providers/provider.ts'

export function splitFor(provider: Provider, path: Path): Path[] {
  return atAntimeridian(provider, path).flatMap((piece) => atPointLimit(piece, provider.maxPathPoints ?? Infinity))
}

function atAntimeridian({ antimeridian }: Provider, path: Path): Path[] {
  const [west, , east] = boundsOf(path.xy)
  if (antimeridian === 'continuous' && west >= -360 && east <= 360) return [path]
  const xy = east - west > 180 ? withoutLongSteps(path.xy) : path.xy
  if (west >= -180 && east <= 180) return [{ ...path, xy }]
  if (antimeridian === 'short-way')
    return [{ ...path, xy: xy.map((value, at) => (at % 2 ? value : nearLongitude(value))) }]

  const copies: number[] = []
  for (let middle = Math.floor((west + 180) / 360) * 360; middle - 180 < east; middle += 360) copies.push(middle)
  const moved = (points: ArrayLike<number>, middle: number): Float64Array =>
    Float64Array.from(points, (value, at) => (at % 2 ? value : value - middle))
  if (copies.length <= 1) return [{ ...path, xy: moved(xy, Math.round((west + east) / 720) * 360) }]
  // Stroking the filled pieces would draw the cut.
  const fills = (path.fill ? copies : []).map((middle) => {
    const points: number[] = []
    clipPath(xy, [middle - 180, -90, middle + 180, 90], true, (x, y) => points.push(x, y))
    return { ...path, stroke: undefined, xy: moved(points, middle) }
  })
  const strokes = (path.stroke ? cutLine(xy) : []).map(({ points, middle }) => ({
    ...path,
    fill: undefined,
    xy: moved(points, middle),
  }))
  return [...fills, ...strokes]
}

/** A step of more than 180 degrees would be drawn the short way. */
function withoutLongSteps(xy: Float64Array): Float64Array {
  const points = [xy[0], xy[1]]
  for (let at = 2; at < xy.length; at += 2) {
    const [ax, ay, bx, by] = xy.subarray(at - 2, at + 2)
    const pieces = Math.abs(bx - ax) > 180 ? Math.ceil(Math.abs(bx - ax) / 179) : 1
    for (let piece = 1; piece < pieces; piece++) {
      const x = ax + ((bx - ax) * piece) / pieces
      points.push(x, crossingOf(ax, ay, bx, by, 0, x))
    }
    points.push(bx, by)
  }
  return Float64Array.from(points)
}

/** Each piece lies within the copy of the world that is centred on `middle`. */
function cutLine(xy: Float64Array): { points: number[]; middle: number }[] {
  const pieces = [{ points: [xy[0], xy[1]], middle: Math.round(xy[0] / 360) * 360 }]
  for (let at = 2; at < xy.length; at += 2) {
    const [ax, ay, bx, by] = xy.subarray(at - 2, at + 2)
    const { points, middle } = pieces[pieces.length - 1]
    if (Math.abs(bx - middle) <= 180) {
      points.push(bx, by)
      continue
    }
    const edge = middle + 180 * Math.sign(bx - middle)
    const y = ax === edge ? ay : crossingOf(ax, ay, bx, by, 0, edge)
    if (ax !== edge) points.push(edge, y)
    pieces.push({ points: [edge, y, bx, by], middle: edge * 2 - middle })
  }
  return pieces.filter(({ points }) => points.length > 2)
}

/** A filled path cannot be cut, so it stays too long, for the caller to refuse. */
function atPointLimit(path: Path, maxPoints: number): Path[] {
  const segments = path.xy.length / 2 - 1
  if (segments < maxPoints || path.fill) return [path]
  const stride = (maxPoints - 1) * 2
  return Array.from({ length: Math.ceil(segments / (maxPoints - 1)) }, (_, index) => ({
    ...path,
    xy: path.xy.subarray(index * stride, (index + 1) * stride + 2),
  }))
}
