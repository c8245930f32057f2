// Fetches what a view needs of each of a style's sources. Tiles stay as bytes until a layer asks for them.
import type { GeoJSONSourceSpecification } from '@maplibre/maplibre-gl-style-spec'
import { decoderFor, type Pixels } from '../codecs/decode.ts'
import { addressOf, isWithin, nameOf, parentOf, type Square, squaresOf } from '../resources/cover.ts'
import { broken } from '../resources/fault.ts'
import type { StyleResources, TilePosition, TileSource } from '../resources/style-resources.ts'
import type { View } from '../view.ts'
import type { SourceTile } from './tile.ts'
import { readVectorTile } from './vector-tile.ts'

/** Up to this zoom, a tile that is enlarged is treated as its children, each with its own labels and dashes. */
const DEEPEST_CHILDREN = 18
const GEOJSON_MAX_ZOOM = 18
/** How many zooms up to look for a raster tile that is missing. */
const RASTER_FALLBACKS = 6

/** A tile, its place in the image, and the squares of the view that it is drawn in: itself, unless it is enlarged. */
export interface Placed<Tile> {
  tile: Tile
  square: Square
  cells: Square[]
}

export interface LoadedSource {
  vector: Placed<SourceTile>[]
  /** Each is decoded when it is called for. */
  raster: Placed<() => Pixels>[]
  /** The squares that it has no tile for. */
  gaps: Square[]
  about?: TileSource
}

/** `zoom` is the style's. */
export async function loadSource(
  resources: StyleResources,
  name: string,
  view: View,
  zoom: number,
): Promise<LoadedSource> {
  const specification = resources.style.sources[name]
  if (specification.type === 'geojson') return loadGeoJson(resources, name, specification, view, zoom)
  const source = await resources.tileSource(name)
  if (specification.type === 'raster') return loadRaster(source, view, zoom)
  const cells = squaresOf(view, Math.min(Math.floor(zoom), Math.max(source.maxzoom, DEEPEST_CHILDREN)))
  const { placed, gaps } = await place(view, cells, Math.min(Math.floor(zoom), source.maxzoom), async (addresses) => {
    const tiles = await tilesOf(source, addresses)
    return addresses.map(
      (address, at) =>
        tiles[at] && readVectorTile(tiles[at], address, `Tile ${nameOf(address)} of the ${source.label}`),
    )
  })
  return { vector: placed, raster: [], gaps, about: source }
}

async function loadGeoJson(
  resources: StyleResources,
  name: string,
  specification: GeoJSONSourceSpecification,
  view: View,
  zoom: number,
): Promise<LoadedSource> {
  const [data, { geoJsonTiles }] = await Promise.all([resources.geoJson(name), import('./geojson.ts')])
  const z = Math.min(Math.floor(zoom), specification.maxzoom ?? GEOJSON_MAX_ZOOM)
  const { placed, gaps } = await place(view, squaresOf(view, z), z, async (addresses) =>
    data ? geoJsonTiles(name, specification, data, addresses) : [],
  )
  return { vector: placed, raster: [], gaps }
}

async function loadRaster(source: TileSource, view: View, zoom: number): Promise<LoadedSource> {
  const nearest = Math.max(0, Math.min(source.maxzoom, Math.round(zoom + Math.log2(512 / source.tileSize))))
  const encoded: Placed<Uint8Array>[] = []
  let gaps = squaresOf(view, nearest).filter((square) => isWithin(square, source.bounds))
  for (let z = nearest; z >= Math.max(0, nearest - RASTER_FALLBACKS) && gaps.length > 0; z--) {
    const found = await place(view, gaps, z, (addresses) => tilesOf(source, addresses))
    encoded.push(...found.placed)
    gaps = found.gaps
  }
  const decode = await decoderFor(encoded.map(({ tile }) => tile))
  const raster = encoded.map(({ tile: bytes, ...placed }) => {
    const tile = (): Pixels => {
      try {
        return decode(bytes)
      } catch (error) {
        throw broken(`Tile ${nameOf(addressOf(placed.square))} of the ${source.label} is ${(error as Error).message}.`)
      }
    }
    return { ...placed, tile }
  })
  return { vector: [], raster, gaps, about: source }
}

/** Asks only for those that the source says it has. */
async function tilesOf(source: TileSource, addresses: TilePosition[]): Promise<(Uint8Array | undefined)[]> {
  const wanted = addresses.filter((address) => address.z >= source.minzoom && isWithin(address, source.bounds))
  const tiles = wanted.length > 0 ? await source.tiles(wanted) : []
  return addresses.map((address) => tiles[wanted.indexOf(address)])
}

/** Finds the tile at zoom `z` for each cell. One that shows on several copies of the world is loaded once. */
async function place<Tile>(
  view: View,
  cells: Square[],
  z: number,
  load: (addresses: TilePosition[]) => Promise<(Tile | undefined)[]>,
): Promise<{ placed: Placed<Tile>[]; gaps: Square[] }> {
  const parents = new Map<string, { square: Square; cells: Square[] }>()
  for (const cell of cells) {
    const square = parentOf(view, cell, z)
    const parent = parents.get(nameOf(square)) ?? { square, cells: [] }
    parents.set(nameOf(square), parent)
    parent.cells.push(cell)
  }
  const addresses = new Map([...parents.values()].map(({ square }) => [nameOf(addressOf(square)), addressOf(square)]))
  const loaded = await load([...addresses.values()])
  const tiles = new Map([...addresses.keys()].map((name, at) => [name, loaded[at]]))
  const found = { placed: [] as Placed<Tile>[], gaps: [] as Square[] }
  for (const parent of parents.values()) {
    const tile = tiles.get(nameOf(addressOf(parent.square)))
    if (tile) found.placed.push({ ...parent, tile })
    else found.gaps.push(...parent.cells)
  }
  return found
}
