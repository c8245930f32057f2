// Measures that treat x and y as a flat plane, as PostGIS's geometry type does.
import { type Geometry, LINE, type Model, POLYGON, pointsOf, ringsOf, type Span } from './model.ts'

export type Bounds = [west: number, south: number, east: number, north: number]

export function boundsOf(xy: Float64Array | Float32Array, [start, end]: Span = [0, xy.length / 2]): Bounds {
  let west = Infinity
  let south = Infinity
  let east = -Infinity
  let north = -Infinity
  for (let at = start * 2; at < end * 2; at += 2) {
    const x = xy[at]
    const y = xy[at + 1]
    if (x < west) west = x
    if (x > east) east = x
    if (y < south) south = y
    if (y > north) north = y
  }
  return [west, south, east, north]
}

/** Positive if the ring runs counter-clockwise. It may be open. */
export function signedArea(xy: ArrayLike<number>, [start, end]: Span = [0, xy.length / 2]): number {
  const x0 = xy[start * 2]
  const y0 = xy[start * 2 + 1]
  let twice = 0
  for (let at = start * 2 + 2; at < end * 2 - 2; at += 2) {
    twice += (xy[at] - x0) * (xy[at + 3] - y0) - (xy[at + 2] - x0) * (xy[at + 1] - y0)
  }
  return twice / 2
}

/** The centre of mass of the areas; failing that of the lines; failing that of the points. */
export function centroidOf(model: Model, { firstPart, endPart }: Geometry): [number, number] | null {
  const { xy } = model
  const [origin] = pointsOf(model, firstPart, endPart)
  // Working from the first point keeps the digits that large coordinates would swamp.
  const [x0, y0] = [xy[origin * 2], xy[origin * 2 + 1]]
  const [areas, lines, points] = [0, 1, 2].map(() => ({ weight: 0, x: 0, y: 0 }))
  const add = (sum: typeof areas, weight: number, x: number, y: number): void => {
    sum.weight += weight
    sum.x += weight * x
    sum.y += weight * y
  }
  for (let part = firstPart; part < endPart; part++) {
    const kind = model.partKinds[part]
    for (const [index, [start, end]] of ringsOf(model, part).entries()) {
      const sign = kind === POLYGON ? Math.sign(signedArea(xy, [start, end])) * (index === 0 ? 1 : -1) : 0
      if (end > start) add(points, 1, xy[start * 2] - x0, xy[start * 2 + 1] - y0)
      for (let at = start * 2; kind >= LINE && at < end * 2 - 2; at += 2) {
        const [ax, ay, bx, by] = [xy[at] - x0, xy[at + 1] - y0, xy[at + 2] - x0, xy[at + 3] - y0]
        add(areas, sign * (ax * by - bx * ay), (ax + bx) / 3, (ay + by) / 3)
        add(lines, Math.hypot(bx - ax, by - ay), (ax + bx) / 2, (ay + by) / 2)
      }
    }
  }
  const sum = [areas, lines, points].find(({ weight }) => weight !== 0)
  return sum ? [x0 + sum.x / sum.weight, y0 + sum.y / sum.weight] : null
}

export function intersection(a: Bounds, b: Bounds): Bounds {
  return [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])]
}
