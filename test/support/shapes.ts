// Generated geometry for tests and benchmarks.
import { seeded, times } from './random.ts'

/** Adding 0 turns -0, which text formats do not keep, into 0. */
export const round = (value: number, digits = 6) => Math.round(value * 10 ** digits) / 10 ** digits + 0

/** A closed, simple, coast-like ring: a circle whose radius has bumps at every scale. */
export function coast(points: number, { seed = 1, x = -1.3, y = 60.3, radius = 1, digits = 6 } = {}) {
  const random = seeded(seed)
  const waves = times(12, (octave) => ({ turns: 2 + Math.round(2.3 ** octave), phase: random.between(0, 7) }))
  const ring = times(points - 1, (index) => {
    const angle = (index / (points - 1)) * 2 * Math.PI
    let reach = 1
    for (const { turns, phase } of waves)
      if (turns * 3 < points) reach += (0.4 * Math.sin(angle * turns + phase)) / turns ** 0.9
    return [
      round(x + radius * reach * Math.cos(angle), digits),
      round(y + (radius / 2) * reach * Math.sin(angle), digits),
    ]
  })
  return [...ring, ring[0]]
}

export const polygon = (...coordinates: number[][][]) => ({ type: 'Polygon', coordinates })
export const multiPolygon = (coordinates: number[][][][]) => ({ type: 'MultiPolygon', coordinates })
export const polygonsOf = (geometry): number[][][][] =>
  geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates
export const line = (coordinates: number[][]) => ({ type: 'LineString', coordinates })
export const feature = (geometry: object | null, properties: object = {}) => ({ type: 'Feature', properties, geometry })
export const collection = (features: object[]) => ({ type: 'FeatureCollection', features })

export const square = (x: number, y: number, size: number) => [
  [x, y],
  [x + size, y],
  [x + size, y + size],
  [x, y + size],
  [x, y],
]

export const spiral = (points: number, turns: number, growth = 1) =>
  times(points, (index) => {
    const angle = (index / points) * turns * 2 * Math.PI
    const reach = 1 - growth + (growth * (index + 1)) / points
    return [round(10 + reach * Math.cos(angle), 7), round(reach * Math.sin(angle), 7)]
  })

/** A satellite's track, eastwards, with longitudes from -180 to 180. */
export const orbit = (laps: number) =>
  times(laps * 120, (at) => [round(((at * 3.01) % 360) - 180), round(50 * Math.sin(at / 18))])

/** A patchwork of cells whose wavy borders are shared exactly. Gives each cell's ring. */
export function patchwork(columns: number, rows: number, pointsPerSide: number) {
  const bend = (u: number, v: number) => [
    round(5 + (u + 0.12 * Math.sin(v * 5 + u) + 0.01 * Math.sin(v * 31 + u * 7)) / columns),
    round(45 + (v + 0.12 * Math.sin(u * 4 + v * 2) + 0.01 * Math.sin(u * 29 + v * 3)) / rows),
  ]
  const n = pointsPerSide
  return times(columns * rows, (cell) => {
    const [u, v] = [(cell % columns) * n, Math.floor(cell / columns) * n]
    const steps = [
      ...times(n, (i) => [u + i, v]),
      ...times(n, (i) => [u + n, v + i]),
      ...times(n, (i) => [u + n - i, v + n]),
      ...times(n + 1, (i) => [u, v + n - i]),
    ]
    return steps.map(([a, b]) => bend(a / n, b / n))
  })
}
