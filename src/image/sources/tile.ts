// What a layer sees of a tile, whether it came as a vector tile or was cut from GeoJSON.
import { decodeFeatures, type TileGeometry } from '../../kernel/tile-geometry.ts'
import type { TilePosition } from '../resources/style-resources.ts'
import type { Description } from '../style/property.ts'
import type { Reads } from '../style/reads.ts'

/** Expressions take geometry in these units to a tile, and labels are laid out in them. */
export const TILE_UNITS = 8192
export const [POINTS, LINES, POLYGONS] = [1, 2, 3] as const

export interface SourceTile {
  address: TilePosition
  layer(name: string | undefined): TileLayer | undefined
}

export interface TileLayer {
  geometry: TileGeometry
  /** Units across the tile. */
  extent: number
  /** For each feature: the start and end of its commands, and its type. */
  ranges: Int32Array
  /** Gives a function from a feature's index to what is read of it. Features alike in that may share one object. */
  describer(reads: Reads): (index: number) => Description
}

/** As `describer`, with the geometry too if that is read. */
export function describerOf(tile: SourceTile, layer: TileLayer, reads: Reads): (index: number) => Description {
  const describe = layer.describer(reads)
  if (!reads.hasGeometry) return describe
  const geometries: { x: number; y: number }[][][] = []
  decodeFeatures(layer.geometry, layer.ranges, { scale: TILE_UNITS / layer.extent, x: 0, y: 0 }, (paths) => {
    geometries.push(
      paths.map((xy) => Array.from({ length: xy.length / 2 }, (_, at) => ({ x: xy[at * 2], y: xy[at * 2 + 1] }))),
    )
  })
  return (index) => ({ ...describe(index), geometry: geometries[index], tile: tile.address })
}

export function rangesOf({ ranges }: TileLayer, indexes: number[]): Int32Array {
  const chosen = new Int32Array(indexes.length * 3)
  for (let at = 0; at < indexes.length; at++)
    for (let field = 0; field < 3; field++) chosen[at * 3 + field] = ranges[indexes[at] * 3 + field]
  return chosen
}
