// Every tile of a set of shapes, as a PMTiles archive. Only tiles that an edge or a marker reaches are looked into.
import type { TileAddress } from '../kernel/tiles.ts'
import type { LayerOptions } from './options.ts'
import { type Content, type Gzip, hilbertIndex, PmtilesWriter } from './pmtiles.ts'
import type { Prepared } from './prepare.ts'
import { Tiler } from './tiler.ts'

/** A tile to cut, or else a stretch of the Hilbert curve whose tiles are all the same. */
type Stretch = { index: number; tile: TileAddress } | { index: number; count: number; content: Content }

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
  const twins = new Map<string, Content>()
  const contentOf = (bytes: Uint8Array, mayRepeat: boolean): Content => {
    if (!mayRepeat) return writer.addContent(bytes)
    const key = bytes.join()
    return twins.get(key) ?? (twins.set(key, writer.addContent(bytes)).get(key) as Content)
  }

  let stretches: Stretch[] = [{ index: 0, tile: [0, 0, 0] }]
  for (let zoom = 0; zoom <= maxZoom; zoom++) {
    const below: Stretch[] = []
    const addSame = (index: number, count: number, content: Content): void => {
      writer.addTiles(zoom, index, count, content)
      below.push({ index: index * 4, count: count * 4, content })
    }
    for (const [done, stretch] of stretches.entries()) {
      if ('content' in stretch) {
        addSame(stretch.index, stretch.count, stretch.content)
        continue
      }
      const { bytes, isReached } = tiler.tile(stretch.tile)
      const content = bytes && contentOf(bytes, !isReached)
      const isLast = zoom === maxZoom || (!isReached && tiler.isPlain(stretch.tile))
      if (content && isLast && zoom < maxZoom) addSame(stretch.index, 1, content)
      else if (content) writer.addTiles(zoom, stretch.index, 1, content)
      if (!isLast) below.push(...childrenOf(stretch.tile))
      yield { zoom, share: 2 ** (zoom - maxZoom - 1) * (1 + done / stretches.length) }
    }
    stretches = below
  }
  return { pieces: writer.finish(tiler.tileJson('')), warnings: tiler.warnings }
}

function childrenOf([z, x, y]: TileAddress): Stretch[] {
  return [0, 1, 2, 3]
    .map((quarter): TileAddress => [z + 1, x * 2 + (quarter & 1), y * 2 + (quarter >> 1)])
    .map((tile) => ({ index: hilbertIndex(tile), tile }))
    .sort((a, b) => a.index - b.index)
}
