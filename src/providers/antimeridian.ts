// Cuts paths at the edge of the world, for services that cannot draw across it.
import { clipPath, crossingOf } from '../geometry/clip.ts'
import { boundsOf } from '../geometry/planar.ts'
import type { Path } from './provider.ts'

/** The path within 180 degrees of `centre`: moved there whole if it can be, and otherwise in pieces. */
export function cutToWorld(path: Path, centre = 0): Path[] {
  const [west, , east] = boundsOf(path.xy).map((value) => value - centre)
  if (west >= -180 && east <= 180) return [path]
  const copies: number[] = []
  for (let middle = Math.floor((west + 180) / 360) * 360; middle - 180 < east; middle += 360) copies.push(middle)
  if (copies.length <= 1) return [{ ...path, xy: shifted(path.xy, -Math.round((west + east) / 720) * 360) }]

  const xy = withoutLongSteps(shifted(path.xy, -centre))
  // Stroking the filled pieces would draw the cut.
  const fills = (path.fill ? copies : []).map((middle) => {
    const points: number[] = []
    clipPath(xy, [middle - 180, -90, middle + 180, 90], true, (x, y) => points.push(x, y))
    return { ...path, stroke: undefined, xy: shifted(points, centre - middle) }
  })
  const strokes = (path.stroke ? cutLine(xy) : []).map(({ points, middle }) => ({
    ...path,
    fill: undefined,
    xy: shifted(points, centre - middle),
  }))
  return [...fills, ...strokes]
}

export function shifted(xy: ArrayLike<number>, degrees: number): Float64Array {
  return Float64Array.from(xy, (value, at) => (at % 2 ? value : value + degrees))
}

/** A step of 180 degrees or more could be drawn the other way round. */
export function withoutLongSteps(xy: Float64Array): Float64Array {
  const points = [xy[0], xy[1]]
  for (let at = 2; at < xy.length; at += 2) {
    const [ax, ay, bx, by] = xy.subarray(at - 2, at + 2)
    const pieces = Math.abs(bx - ax) >= 180 ? Math.ceil(Math.abs(bx - ax) / 179) : 1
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
  // A ring's last piece runs on into its first, which saves a path.
  const [first, last] = [pieces[0], pieces[pieces.length - 1]]
  if (first !== last && first.middle === last.middle && xy[0] === xy.at(-2) && xy[1] === xy.at(-1)) {
    last.points = last.points.concat(first.points.slice(2))
    pieces.shift()
  }
  return pieces.filter(({ points }) => points.length > 2)
}
