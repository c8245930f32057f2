// Slow, obvious geometry, to check the product's quick geometry against.
import Flatbush from 'flatbush'
import type { Drawn } from './read-url.ts'

type Line = number[][]

export const segmentsOf = (lines: Line[]) => lines.flatMap((line) => line.slice(1).map((end, at) => [line[at], end]))

export function linesOf(node): Line[] {
  if (!node.coordinates) return (node.features ?? node.geometries ?? [node.geometry]).filter(Boolean).flatMap(linesOf)
  return (
    { LineString: [node.coordinates], MultiPolygon: node.coordinates.flat(), Point: [], MultiPoint: [] }[node.type] ??
    node.coordinates
  )
}

/** Pairs of segments that properly cross, once on a grid of `digits` decimal places. */
export function crossings(lines: Line[], digits = 5) {
  const segments = segmentsOf(
    lines.map((line) => line.map((point) => point.map((value) => Math.round(value * 10 ** digits)))),
  )
    .map(([a, b]) => (a[0] <= b[0] ? [a, b] : [b, a]))
    .sort(([a], [b]) => a[0] - b[0])
  const side = ([a, b]: Line, p: number[]) => Math.sign((b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]))
  const parts = (s: Line, t: Line) => side(s, t[0]) * side(s, t[1]) < 0
  let count = 0
  for (const [index, s] of segments.entries()) {
    for (let other = index + 1; other < segments.length && segments[other][0][0] <= s[1][0]; other++) {
      if (parts(s, segments[other]) && parts(segments[other], s)) count++
    }
  }
  return count
}

export function windingNumber([x, y]: number[], ring: Line) {
  let winding = 0
  for (const [[ax, ay], [bx, by]] of segmentsOf([[...ring, ring[0]]])) {
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) winding += by > ay ? 1 : -1
  }
  return winding
}

/** How many times a place is painted. Throws if the two fill rules would disagree. */
export function coats({ paths }: Drawn, place: number[]) {
  const windings = paths.filter((path) => path.filled).map((path) => Math.abs(windingNumber(place, path.points)))
  if (windings.some((winding) => winding > 1)) throw new Error('The fill depends on the fill rule')
  return windings.filter(Boolean).length
}

export function distanceTo(point: number[], segments: Line[]) {
  let least = Infinity
  for (const segment of segments) least = Math.min(least, squaredDistance(point[0], point[1], segment))
  return Math.sqrt(least)
}

function squaredDistance(x: number, y: number, segment: Line) {
  const ax = segment[0][0] - x
  const ay = segment[0][1] - y
  const dx = segment[1][0] - x - ax
  const dy = segment[1][1] - y - ay
  const t = Math.max(0, Math.min(1, -(ax * dx + ay * dy) / (dx * dx + dy * dy || 1)))
  return (ax + t * dx) ** 2 + (ay + t * dy) ** 2
}

function indexOf(segments: Line[]) {
  const index = new Flatbush(segments.length)
  for (const [[ax, ay], [bx, by]] of segments)
    index.add(Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by))
  index.finish()
  return index
}

/** `distanceTo` for many points, each near the last. Any segment nearer than a known one is in the box that that spans. */
export function distancesTo(segments: Line[]) {
  const index = indexOf(segments)
  let nearest = segments[0]
  return (x: number, y: number) => {
    let least = squaredDistance(x, y, nearest)
    const reach = Math.sqrt(least)
    for (const at of index.search(x - reach, y - reach, x + reach, y + reach)) {
      const distance = squaredDistance(x, y, segments[at])
      if (distance < least) [least, nearest] = [distance, segments[at]]
    }
    return Math.sqrt(least)
  }
}

export const mercator = ([lng, lat]: number[]) => [
  lng,
  (Math.log(Math.tan(Math.PI / 4 + (lat * Math.PI) / 360)) * 180) / Math.PI,
]

/** The farthest that any vertex or middle of an edge lies from the other lines, both ways, in metres. */
export function metresApart(a: Line[], b: Line[]) {
  const oneWay = (from: Line[], to: Line[]) => {
    const segments = segmentsOf(to)
    const degreesAt = distancesTo(segments)
    const index = indexOf(segments)
    let most = 0
    for (const [p, q] of segmentsOf(from)) {
      for (const [x, y] of [p, [(p[0] + q[0]) / 2, (p[1] + q[1]) / 2]]) {
        const degrees = degreesAt(x, y)
        if (degrees * 111_700 <= most) continue
        // The lengths of a degree on the WGS 84 ellipsoid there.
        const w = Math.sqrt(1 - 0.00669438 * Math.sin((y * Math.PI) / 180) ** 2)
        const [east, north] = [(111_319.49 * Math.cos((y * Math.PI) / 180)) / w, 110_574.28 / w ** 3]
        const [wide, high] = [(degrees * 112_000) / east, degrees * 1.02]
        const nearby = index.search(x - wide, y - high, x + wide, y + high)
        const inMetres = nearby.map((at) =>
          segments[at].map((point) => [(point[0] - x) * east, (point[1] - y) * north]),
        )
        most = Math.max(most, distanceTo([0, 0], inMetres))
      }
    }
    return most
  }
  return Math.max(oneWay(a, b), oneWay(b, a))
}

export function extentOf(points: number[][]) {
  return [0, 1].map((axis) =>
    points.reduce(
      ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
      [Infinity, -Infinity],
    ),
  )
}

/** The mean and largest distance between two sets of lines, both ways, in pixels of an image that the first just fills. */
export function pixelError(source: Line[], drawn: Line[], samples = 2000) {
  const scale = 640 / Math.max(...extentOf(source.flat().map(mercator)).map(([low, high]) => high - low))
  const [a, b] = [source, drawn].map((lines) =>
    segmentsOf(lines.map((line) => line.map((point) => mercator(point).map((value) => value * scale)))),
  )
  const oneWay = (from: Line[], to: Line[]) => {
    const lengths = from.map(([p, q]) => Math.hypot(q[0] - p[0], q[1] - p[1]))
    const total = lengths.reduce((sum, length) => sum + length)
    const distanceAt = distancesTo(to)
    let [mean, max] = [0, 0]
    for (const [index, [p, q]] of from.entries()) {
      const steps = Math.ceil((lengths[index] / total) * samples)
      max = Math.max(max, distanceAt(p[0], p[1]))
      for (let step = 0.5; step < steps; step++) {
        const distance = distanceAt(p[0] + ((q[0] - p[0]) * step) / steps, p[1] + ((q[1] - p[1]) * step) / steps)
        mean += (distance * lengths[index]) / steps / total
        max = Math.max(max, distance)
      }
    }
    return { mean, max }
  }
  const [missed, invented] = [oneWay(a, b), oneWay(b, a)]
  return { mean: (missed.mean + invented.mean) / 2, max: Math.max(missed.max, invented.max) }
}
