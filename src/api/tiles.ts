import type { ReadOptions } from '../formats/format.ts'
import { type Input, readModel } from '../formats/read.ts'
import type { Antimeridian } from '../geometry/antimeridian.ts'
import { checkAddress } from '../tiles/options.ts'
import { prepare } from '../tiles/prepare.ts'
import type { TileJson } from '../tiles/tile-json.ts'
import { Tiler } from '../tiles/tiler.ts'
import { parseOptions } from './options.ts'
import { TILE_OPTIONS } from './tile-schemas.ts'

export interface TileOptions extends ReadOptions {
  /** Adds a layer, `labels`, with one point inside each polygon feature. */
  labels?: boolean
  /** The properties to keep. Default: all. */
  properties?: string | string[]
  /** The deepest zoom, at which nothing is simplified. Default: from 14 to 18, as the detail needs. */
  maxZoom?: number
  antimeridian?: Antimeridian
}

/** Checking joins a list of properties with commas. */
export type CheckedTileOptions = TileOptions & { properties?: string }

export interface TileSet {
  /** A Mapbox Vector Tile, not compressed. Undefined if nothing shows in it. */
  tile(z: number, x: number, y: number): Uint8Array | undefined
  /** `urlTemplate` is where you serve the tiles, with `{z}`, `{x}` and `{y}` in it. */
  tileJson(urlTemplate: string): TileJson
  /** What was dropped or repaired. It grows when a tile has to be thinned. */
  readonly warnings: string[]
}

/**
 * Prepares geometry once, and then cuts vector tiles from it on demand.
 *
 * @example
 * const tiles = tileSet(geojson, { labels: true })
 * const bytes = tiles.tile(7, 63, 36)
 */
export function tileSet(input: Input, given: TileOptions = {}): TileSet {
  const options = parseOptions<CheckedTileOptions>(TILE_OPTIONS, given)
  const tiler = new Tiler(prepare(readModel(input, options), options), options)
  return {
    tile: (z, x, y) => tiler.tile(checkAddress(z, x, y)).bytes,
    tileJson: (urlTemplate) => tiler.tileJson(urlTemplate),
    warnings: tiler.warnings,
  }
}
