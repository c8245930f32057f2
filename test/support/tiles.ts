// Reads vector tiles with Mapbox's decoder, and places points on them by the textbook formula.
import { VectorTile } from '@mapbox/vector-tile'
import { PbfReader } from 'pbf'
import { multiPolygon } from './shapes.ts'

export const EXTENT = 4096

export const ringArea = (ring: number[][]) =>
  ring.slice(1).reduce((sum, [x, y], at) => sum + ring[at][0] * y - x * ring[at][1], 0) / 2

/** A layer's features. `rings` are in the tile's units, and `geometry` groups them by their winding, as MVT says to. */
export function decode(bytes: Uint8Array | undefined, name = 'shapes') {
  const layer = bytes && new VectorTile(new PbfReader(bytes)).layers[name]
  return Array.from({ length: layer?.length ?? 0 }, (_, index) => {
    const feature = layer.feature(index)
    const rings = feature.loadGeometry().map((ring) => ring.map(({ x, y }) => [x, y]))
    const polygons: number[][][][] = []
    for (const ring of feature.type === 3 ? rings : []) {
      if (ringArea(ring) > 0) polygons.push([ring])
      else polygons[polygons.length - 1].push(ring)
    }
    const { id, type } = feature
    const area = polygons.flat().reduce((sum, ring) => sum + ringArea(ring), 0)
    return { id, type, properties: { ...feature.properties }, rings, area, geometry: multiPolygon(polygons), layer }
  })
}

/** In the units of tile `x`, `y`. */
export const project = ([longitude, latitude]: number[], z: number, x = 0, y = 0) => [
  ((longitude / 360 + 0.5) * 2 ** z - x) * EXTENT,
  ((0.5 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / 2 / Math.PI) * 2 ** z - y) * EXTENT,
]

export const unproject = ([u, v]: number[], z: number, x = 0, y = 0) => [
  ((u / EXTENT + x) / 2 ** z - 0.5) * 360,
  (Math.atan(Math.sinh((0.5 - (v / EXTENT + y) / 2 ** z) * 2 * Math.PI)) * 180) / Math.PI,
]

/** The tile that a place is in, and where in it. */
export function locate(place: number[], z: number) {
  const [x, y] = project(place, z).map((units) => Math.floor(units / EXTENT))
  return { tile: [z, x, y] as [number, number, number], at: project(place, z, x, y) }
}

/** The tiles that a box meets. */
export function tilesOver([west, south, east, north]: number[], z: number) {
  const [[, left, top], [, right, bottom]] = [locate([west, north], z).tile, locate([east, south], z).tile]
  const tiles: [number, number, number][] = []
  for (let x = left; x <= Math.min(right, 2 ** z - 1); x++) for (let y = top; y <= bottom; y++) tiles.push([z, x, y])
  return tiles
}

export function windingAt(rings: number[][][], [x, y]: number[]) {
  let winding = 0
  for (const ring of rings) {
    for (let at = 1; at < ring.length; at++) {
      const [[ax, ay], [bx, by]] = [ring[at - 1], ring[at]]
      if (ay > y !== by > y && ax + ((y - ay) * (bx - ax)) / (by - ay) < x) winding += by < ay ? 1 : -1
    }
  }
  return winding
}

export function distanceTo(paths: number[][][], [x, y]: number[]) {
  let least = Infinity
  for (const path of paths) {
    for (let at = 1; at < path.length; at++) {
      const [[ax, ay], [bx, by]] = [path[at - 1], path[at]]
      const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1)
      const t = Math.max(0, Math.min(1, along))
      least = Math.min(least, (x - ax - t * (bx - ax)) ** 2 + (y - ay - t * (by - ay)) ** 2)
    }
  }
  return Math.sqrt(least)
}
