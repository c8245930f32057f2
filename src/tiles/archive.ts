// Every tile of a set of shapes, as a PMTiles archive. Only tiles that an edge or a marker reaches are looked into.
import { crc32 } from '../crc32.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import type { LayerOptions } from './options.ts'
import { type Content, type Gzip, hilbertIndex, PmtilesWriter } from './pmtiles.ts'
import type { Prepared } from './prepare.ts'
import { Tiler } from './tiler.ts'

/** A stretch of the Hilbert curve whose tiles are all like `tile`. */
interface Stretch {
  index: number
  count: number
  tile: TileAddress
  /** Whether that goes for every deeper zoom too. */
  isPlain?: boolean
  /** Known if its parent left nothing out. */
  content?: Content
}

export interface Progress {
  zoom: number
  /** From 0 to 1, if each zoom takes twice as long as the one before. */
  share: number
}

/** Yields after each tile. Gives the file in pieces. */
export function* archiveOf(
  prepared: Prepared,
  options: LayerOptions,
  gzip: Gzip,
): Generator<Progress, { pieces: Uint8Array[]; warnings: string[] }> {
  const { maxZoom } = prepared.summary
  const tiler = new Tiler(prepared, options)
  const writer = new PmtilesWriter(gzip)
  // A tile that is wholly inside a polygon has many twins.
  const twins = new Map<number, { bytes: Uint8Array; content: Content }>()
  const contentOf = (bytes: Uint8Array, mayRepeat: boolean): Content => {
    if (!mayRepeat) return writer.addContent(bytes)
    const key = crc32(bytes)
    const twin = twins.get(key)
    if (twin?.bytes.length === bytes.length && twin.bytes.every((byte, at) => byte === bytes[at])) return twin.content
    const content = writer.addContent(bytes)
    twins.set(key, { bytes, content })
    return content
  }

  let stretches: Stretch[] = [{ index: 0, count: 1, tile: [0, 0, 0] }]
  for (let zoom = 0; zoom <= maxZoom; zoom++) {
    const below: Stretch[] = []
    for (const [done, stretch] of stretches.entries()) {
      const { index, count, tile } = stretch
      let { content, isPlain } = stretch
      let isWhole = true
      if (!content) {
        const { bytes, isReached, warnings } = tiler.tile(tile)
        content = bytes && contentOf(bytes, !isReached)
        isPlain ||= zoom < maxZoom && !isReached && tiler.isPlain(tile)
        isWhole = warnings.length === 0
        yield { zoom, share: 2 ** (zoom - maxZoom - 1) * (1 + done / stretches.length) }
      }
      if (content) writer.addTiles(zoom, index, count, content)
      if (zoom === maxZoom || (isPlain && !content)) continue
      const first: TileAddress = [zoom + 1, tile[1] * 2, tile[2] * 2]
      if (!isPlain) below.push(...childrenOf(tile))
      else
        below.push({ index: index * 4, count: count * 4, tile: first, isPlain, content: isWhole ? content : undefined })
    }
    stretches = below
  }
  return { pieces: writer.finish(tiler.tileJson('')), warnings: tiler.warnings }
}

function childrenOf([z, x, y]: TileAddress): Stretch[] {
  return [0, 1, 2, 3]
    .map((quarter): TileAddress => [z + 1, x * 2 + (quarter & 1), y * 2 + (quarter >> 1)])
    .map((tile) => ({ index: hilbertIndex(tile), count: 1, tile }))
    .sort((a, b) => a.index - b.index)
}
