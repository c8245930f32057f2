// The raster tiles under a view. They are kept as bytes, to be decoded one at a time as they are drawn.
import { MB } from '../../limits.ts'
import { decoderFor, type Pixels } from '../codecs/decode.ts'
import { UnreadableImage } from '../codecs/pixels.ts'
import type { View } from '../view.ts'
import { fillTileTemplate } from './address.ts'
import { Fault } from './fault.ts'
import type { Reply } from './http.ts'
import type { Loader } from './loader.ts'
import type { TilePosition } from './style-resources.ts'
import { type PlacedTile, tilesAt, zoomFor } from './tile-grid.ts'

const TILE_SIZES = [256, 512, 768, 1024]
const MAX_TILE_PIXELS = 1024 * 1024
/** Room for the largest, if it does not compress at all. */
const MAX_TILE_BYTES = 4.25 * MB
/** From this many zooms up, one pixel of a tile would cover most of a picture. */
const MAX_ENLARGEMENT = 10

export interface BaseTile extends PlacedTile {
  /** Or the reason that there are none. Nothing, if the server says that the tile is empty. */
  pixels(): Pixels | string | undefined
}

type Outcome = Reply | Fault

export async function loadBaseTiles(view: View, template: string, loader: Loader): Promise<BaseTile[]> {
  const urlOf = (tile: TilePosition): string => fillTileTemplate(template, tile, view.scale)
  const asked = new Map<string, Promise<Outcome>>()
  const get = (tile: TilePosition): Promise<Outcome> => {
    const url = urlOf(tile)
    const outcome = asked.get(url) ?? fetchTile(url, loader)
    asked.set(url, outcome)
    return outcome
  }
  const decodable = async (tiles: PlacedTile[]): Promise<BaseTile[]> => {
    const outcomes = await Promise.all(tiles.map(get))
    const decode = await decoderFor(outcomes.flatMap((outcome) => (outcome instanceof Fault ? [] : [outcome.bytes])))
    const pixelsOf = (outcome: Outcome, tile: TilePosition): Pixels | string | undefined => {
      if (outcome instanceof Fault) return outcome.message
      try {
        return isEmpty(outcome) ? undefined : squareOf(decode(outcome.bytes, MAX_TILE_PIXELS))
      } catch (error) {
        loader.forget(urlOf(tile))
        return (error as UnreadableImage).message
      }
    }
    return tiles.map((tile, at) => ({ ...tile, pixels: () => pixelsOf(outcomes[at], tile) }))
  }

  // Only a tile can tell how large the tiles are, how deep they go, and how many requests each takes.
  const usualZoom = zoomFor(view, TILE_SIZES[0], loader.requestsLeft - 1)
  const sample = await findSample(view, usualZoom, get)
  if (!sample) {
    loader.warnIncomplete('Drew plain ground, as the tile server has no tiles for this view. Check its address.')
    return []
  }
  const [outcome, pixels] = [await get(sample), (await decodable([sample]))[0].pixels()]
  const size = typeof pixels === 'object' ? pixels.width : TILE_SIZES[0]
  const requestsEach = outcome instanceof Fault ? 1 : outcome.redirects + 1
  const zoom = Math.min(sample.z, zoomFor(view, size, Math.floor(loader.requestsLeft / requestsEach)))
  const tiles = await decodable(tilesAt(view, zoom))
  const isSample = ({ z, x, y }: TilePosition): boolean => z === sample.z && x === sample.x && y === sample.y
  return tiles.map((tile) => (isSample(tile) ? { ...tile, pixels: () => pixels } : tile))
}

/** A tile in view that the server has, or fails to give, at this zoom or the nearest above it. */
async function findSample(
  view: View,
  zoom: number,
  get: (tile: TilePosition) => Promise<Outcome>,
): Promise<PlacedTile | undefined> {
  for (let z = zoom; z >= Math.max(0, zoom - MAX_ENLARGEMENT); z--) {
    const tiles = tilesAt(view, z)
    if (tiles.length === 0) return undefined
    const row = tiles.filter(({ y }) => y === tiles[tiles.length >> 1].y)
    // If the edge of the server's data crosses the view, then one of the corners is within it.
    const corners = z === zoom ? [0, row.length - 1, -row.length, -1].flatMap((at) => tiles.at(at) ?? []) : []
    for (const tile of [row[row.length >> 1], ...corners]) if (!isEmpty(await get(tile))) return tile
  }
  return undefined
}

async function fetchTile(url: string, loader: Loader): Promise<Outcome> {
  try {
    const reply = await loader.get(url, MAX_TILE_BYTES)
    loader.hold(reply.bytes.length)
    return reply
  } catch (error) {
    if (error instanceof Fault) return error
    throw error
  }
}

function isEmpty(outcome: Outcome): boolean {
  return !(outcome instanceof Fault) && outcome.status !== 200
}

function squareOf(pixels: Pixels): Pixels {
  if (pixels.width === pixels.height && TILE_SIZES.includes(pixels.width)) return pixels
  throw new UnreadableImage('not 256, 512, 768 or 1,024 pixels square')
}
