// A style's vector or raster source: templates, given in the style or by TileJSON, or an archive.

import type { RasterSourceSpecification, VectorSourceSpecification } from '@maplibre/maplibre-gl-style-spec'
import { MB } from '../../limits.ts'
import { imageTypeOf } from '../codecs/decode.ts'
import { fillTileTemplate, resolveAddress } from './address.ts'
import { Archive, layerNamesOf, MAX_TILE_BYTES } from './archive.ts'
import { archiveRanges } from './archive-reader.ts'
import { plainCredit } from './credit.ts'
import { broken, Fault } from './fault.ts'
import { gunzipIfNeeded } from './inflate.ts'
import { parseObject } from './json.ts'
import { bodyOf, type Loader } from './loader.ts'
import type { TilePosition, TileSource } from './style-resources.ts'

export type TiledSpecification = VectorSourceSpecification | RasterSourceSpecification

const ARCHIVE_SCHEME = 'pmtiles://'
const MAX_TILE_JSON_BYTES = 2 * MB
const MAX_ZOOM = 30

/** Where a source is written. */
export interface SourceContext {
  /** Such as `source "roads"`. */
  label: string
  /** The address of the style, if it has one. */
  base?: string
  scale: number
  loader: Loader
}

type ReadTiles = (addresses: TilePosition[]) => Promise<Promise<Uint8Array | undefined>[]>
type Description = Partial<Record<keyof RasterSourceSpecification | 'vector_layers', unknown>>

/** One that cannot be reached has no tiles. */
export async function openTileSource(given: TiledSpecification, context: SourceContext): Promise<TileSource> {
  const source = await context.loader.optional('source', 'the style', reach(given, context).catch(named(context)))
  return source ?? sourceOf(given, context, async (addresses) => addresses.map(async () => undefined))
}

export function archiveSource(archive: Archive, given: Description, context: SourceContext): TileSource {
  const { minZoom: minzoom, maxZoom: maxzoom, minLon, minLat, maxLon, maxLat } = archive.header
  const { attribution, layers } = archive.metadata
  const bounds = minLon < maxLon && minLat < maxLat ? [minLon, minLat, maxLon, maxLat] : undefined
  const description = { minzoom, maxzoom, bounds, attribution, ...given }
  const source = sourceOf(description, { ...context, label: archive.label }, (addresses) => archive.tiles(addresses))
  return { ...source, layers }
}

async function reach(given: TiledSpecification, context: SourceContext): Promise<TileSource> {
  const { label, base, loader } = context
  const address = given.url ?? given.tiles?.[0]
  if (address?.startsWith(ARCHIVE_SCHEME)) {
    const inner = address.slice(ARCHIVE_SCHEME.length).replace(/\/\{z\}\/\{x\}\/\{y\}(\.\w+)?$/, '')
    const ranges = archiveRanges(resolveAddress(inner, base, `The ${label}`), loader)
    return archiveSource(await Archive.open(ranges, loader), given, context)
  }
  if (!given.url) return templateSource(given, context)
  const tileJsonUrl = resolveAddress(given.url, base, `The ${label}`)
  const { text, url } = await loader.getText(tileJsonUrl, MAX_TILE_JSON_BYTES)
  const described = parseObject(text)
  if (described) return templateSource({ ...described, ...given }, given.tiles ? context : { ...context, base: url })
  loader.forget(tileJsonUrl)
  throw broken(`The url of the ${label} does not give TileJSON. An archive's must start with ${ARCHIVE_SCHEME}.`)
}

function templateSource(description: Description, context: SourceContext): TileSource {
  const { label, base, scale, loader } = context
  const { tiles: templates, scheme, type } = description
  if (!Array.isArray(templates) || templates.length === 0 || templates.some((each) => typeof each !== 'string'))
    throw broken(`The ${label} has no list of "tiles".`)
  const read = async ({ z, x, y }: TilePosition): Promise<Uint8Array> => {
    const template: string = templates[(x + y) % templates.length]
    const filled = fillTileTemplate(
      scheme === 'tms' ? template.replaceAll('{y}', '{-y}') : template,
      { z, x, y },
      scale,
    )
    const url = resolveAddress(filled, base, `The ${label}`)
    const reply = await loader.get(url, MAX_TILE_BYTES)
    // Where a raster source has no tile, its parent is drawn.
    const bytes = type === 'raster' ? reply.bytes : bodyOf(reply)
    try {
      if (type === 'raster' && bytes.length > 0 && !imageTypeOf(bytes)) throw new Fault('not a PNG, JPEG or WebP')
      return await gunzipIfNeeded(bytes, MAX_TILE_BYTES)
    } catch (error) {
      loader.forget(url)
      throw broken(`Tile ${z}/${x}/${y} of the ${label} is ${(error as Fault).message}.`)
    }
  }
  return sourceOf(description, context, async (addresses) => addresses.map(read))
}

function sourceOf(description: Description, { label, loader }: SourceContext, read: ReadTiles): TileSource {
  const { minzoom, maxzoom, tileSize, bounds, attribution } = description
  const within = (value: unknown, least: number, most: number): number | undefined =>
    typeof value === 'number' && value >= least && value <= most ? value : undefined
  const hasBounds = Array.isArray(bounds) && bounds.length === 4 && bounds.every(Number.isFinite)
  return {
    label,
    minzoom: Math.floor(within(minzoom, 0, MAX_ZOOM) ?? 0),
    maxzoom: Math.floor(within(maxzoom, 0, MAX_ZOOM) ?? 22),
    tileSize: (description.type === 'raster' && within(tileSize, 32, 4096)) || 512,
    bounds: hasBounds ? (bounds as TileSource['bounds']) : undefined,
    layers: layerNamesOf(description.vector_layers),
    attribution: plainCredit(attribution),
    async tiles(addresses) {
      const tiles = (await read(addresses)).map(async (tile) => {
        const bytes = await loader.optional('tile', `the ${label}`, tile)
        loader.hold(bytes?.length ?? 0)
        return bytes?.length ? bytes : undefined
      })
      return Promise.all(tiles)
    },
  }
}

function named({ label }: SourceContext): (error: unknown) => never {
  return (error) => {
    throw error instanceof Fault ? new Fault(`${error.message} for the ${label}`) : error
  }
}
