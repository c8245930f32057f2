// Inputs that crowd a tile, and measures of the picture that a zoom's tiles make of them.
import type { TileSet } from '../../src/tiles.ts'
import { type Random, times } from './random.ts'
import { collection, feature, multiPolygon, polygon } from './shapes.ts'
import { decode, EXTENT, project, ringArea, tilesOver } from './tiles.ts'

export const point = (coordinates: number[]) => ({ type: 'Point', coordinates })

export const grid = <T>(columns: number, rows: number, make: (column: number, row: number) => T) =>
  times(columns * rows, (at) => make(at % columns, Math.floor(at / columns)))

export const numbered = (geometries: object[], propertiesOf = (_: number): object => ({})) =>
  collection(geometries.map((geometry, id) => ({ ...feature(geometry, propertiesOf(id)), id })))

/** Each ring as a feature with a number of its own, or all as one. */
export const plots = (rings: number[][][], isDissolved: boolean) =>
  isDissolved
    ? multiPolygon(rings.map((ring) => [ring]))
    : numbered(
        rings.map((ring) => polygon(ring)),
        (id) => ({ value: id + 0.5 }),
      )

export const closed = (ring: number[][]) => [...ring, ring[0]]

export const regular = (x: number, y: number, radius: number, sides: number, phase = 0.5) =>
  closed(
    times(sides, (at) => [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * (at + phase)) / sides))).map(
      ([dx, dy]) => [x + dx, y + dy],
    ),
  )

/** From a lattice's steps to degrees, turned by some angle and put somewhere. */
export function placing(random: Random, step: number) {
  const [x, y, angle] = [random.between(-170, 150), random.between(-50, 50), random.pick([0, random.next()])]
  const [cos, sin] = [Math.cos(angle) * step, Math.sin(angle) * step]
  return ([u, v]: number[]) =>
    [x + u * cos - v * sin, y + u * sin + v * cos].map((each) => Math.round(each * 1e8) / 1e8)
}

/** Every tile of a zoom that shows something, which must be under the limit short of `maxzoom`. */
export function zoomOf(tiles: TileSet, z: number) {
  const { bounds, maxzoom } = tiles.tileJson('')
  return tilesOver(bounds, z).flatMap((tile) => {
    const bytes = tiles.tile(...tile)
    if (bytes?.length >= 500_000 && z < maxzoom) throw new Error(`${tile} has ${bytes.length} bytes`)
    return bytes ? [{ tile, size: bytes.length, features: decode(bytes) }] : []
  })
}

export type Zoom = ReturnType<typeof zoomOf>

/** In square units, of rings that do not overlap. */
export const areaAt = (rings: number[][][], z: number) =>
  rings.reduce((sum, ring) => {
    const points = ring.map((place) => project(place, z))
    return sum + Math.abs(ringArea(points.map(([x, y]) => [x - points[0][0], y - points[0][1]])))
  }, 0)

/** The square units that any polygon covers, by two scan lines through each row. */
export function covered(zoom: Zoom) {
  let area = 0
  for (const { features } of zoom) {
    const rows = times(EXTENT * 2, (): number[][] => [])
    for (const ring of features.flatMap(({ type, rings }) => (type === 3 ? rings : []))) {
      for (let at = 1; at < ring.length; at++) {
        const [[ax, ay], [bx, by]] = [ring[at - 1], ring[at]]
        for (let row = Math.max(0, Math.min(ay, by) * 2); row < Math.min(EXTENT, Math.max(ay, by)) * 2; row++) {
          const x = ax + (((row + 0.5) / 2 - ay) * (bx - ax)) / (by - ay)
          rows[row].push([Math.max(0, Math.min(EXTENT, x)), by < ay ? 1 : -1])
        }
      }
    }
    for (const crossings of rows) {
      let [winding, before] = [0, 0]
      for (const [x, step] of crossings.sort((a, b) => a[0] - b[0])) {
        if (winding > 0) area += (x - before) / 2
        winding += step
        before = x
      }
    }
  }
  return area
}

/** Each line or marker, in units from the world's corner. */
export const pathsOf = (zoom: Zoom) =>
  zoom.flatMap(({ tile, features }) =>
    features.flatMap(({ rings }) =>
      rings.map((ring) => ring.map(([x, y]) => [x + tile[1] * EXTENT, y + tile[2] * EXTENT])),
    ),
  )

/** Tells whether a place is near any of the paths: it is if it is within `reach`, and is not if it is three times as far. */
export function nearness(paths: number[][][], reach: number) {
  const keyOf = (x: number, y: number) => Math.floor(x / reach) * 2 ** 24 + Math.floor(y / reach)
  const inked = new Set<number>()
  for (const path of paths) {
    for (const [at, [bx, by]] of path.entries()) {
      const [ax, ay] = path[Math.max(0, at - 1)]
      const steps = Math.ceil((Math.hypot(bx - ax, by - ay) * 4) / reach) + 1
      for (let step = 1; step <= steps; step++)
        inked.add(keyOf(ax + ((bx - ax) * step) / steps, ay + ((by - ay) * step) / steps))
    }
  }
  return ([x, y]: number[]) =>
    [-reach, 0, reach].some((dx) => [-reach, 0, reach].some((dy) => inked.has(keyOf(x + dx, y + dy))))
}

/** How many pieces the paths make, if they join only where they share a point. */
export function piecesOf(paths: number[][][]) {
  const parents = new Map<string, string>()
  const rootOf = (key: string) => {
    if (!parents.has(key)) parents.set(key, key)
    for (; parents.get(key) !== key; key = parents.get(key)) parents.set(key, parents.get(parents.get(key)))
    return key
  }
  for (const path of paths) for (const each of path) parents.set(rootOf(String(each)), rootOf(String(path[0])))
  return [...parents].filter(([key, parent]) => key === parent).length
}

export const lengthOf = (paths: number[][][]) =>
  paths.reduce(
    (sum, path) => path.slice(1).reduce((own, [x, y], at) => own + Math.hypot(x - path[at][0], y - path[at][1]), sum),
    0,
  )
