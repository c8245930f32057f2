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

/** All that an archive needs to know of a tile. */
export interface CutTile {
  gzipped?: Uint8Array
  /** Only for a tile that nothing reaches. One that is wholly inside a polygon has many twins. */
  checksum?: number
  /** Whether the tiles inside it are all alike, at each zoom. */
  isPlain: boolean
  warnings: string[]
}

export interface Archiver {
  gzip: Gzip
  /** What `tileCutter` gives for each, in order. They may be cut anywhere, and in any order. About `later` will follow. */
  cutAll(tiles: TileAddress[], later: number): AsyncIterator<CutTile>
  /** `share` is from 0 to 1, if each zoom takes twice as long as the one before. */
  onProgress(zoom: number, share: number): void
}

export function tileCutter(prepared: Prepared, options: LayerOptions, gzip: Gzip): (tile: TileAddress) => CutTile {
  const tiler = new Tiler(prepared, options)
  const twins = new Twins<Uint8Array>()
  return (tile) => {
    const { bytes, isReached, warnings } = tiler.tile(tile)
    const checksum = bytes && !isReached ? crc32(bytes) : undefined
    // A copy, as what `gzip` gives may be a view on a far larger buffer.
    const gzipped = bytes && twins.of(bytes, checksum, () => new Uint8Array(gzip(bytes)))
    const isPlain = tile[0] < prepared.summary.maxZoom && !isReached && tiler.isPlain(tile)
    return { gzipped, checksum, isPlain, warnings }
  }
}

/** Makes something once for bytes that come again. */
class Twins<Made> {
  readonly #known = new Map<number, { bytes: Uint8Array; made: Made }>()

  of(bytes: Uint8Array, checksum: number | undefined, make: () => Made): Made {
    if (checksum === undefined) return make()
    const twin = this.#known.get(checksum)
    if (twin?.bytes.length === bytes.length && twin.bytes.every((byte, at) => byte === bytes[at])) return twin.made
    const made = make()
    this.#known.set(checksum, { bytes, made })
    return made
  }
}

/** Gives the file in pieces. */
export async function archiveOf(
  prepared: Prepared,
  options: LayerOptions,
  { gzip, cutAll, onProgress }: Archiver,
): Promise<{ pieces: Uint8Array[]; warnings: string[] }> {
  const { maxZoom } = prepared.summary
  const tiler = new Tiler(prepared, options)
  const writer = new PmtilesWriter(gzip)
  const twins = new Twins<Content>()

  let stretches: Stretch[] = [{ index: 0, count: 1, tile: [0, 0, 0] }]
  for (let zoom = 0; zoom <= maxZoom; zoom++) {
    const below: Stretch[] = []
    const uncut = stretches.flatMap(({ tile, content }) => (content ? [] : [tile]))
    const cuts = cutAll(uncut, uncut.length * (2 ** (maxZoom - zoom + 1) - 2))
    for (const [done, stretch] of stretches.entries()) {
      const { index, count, tile } = stretch
      let { content, isPlain } = stretch
      let isWhole = true
      if (!content) {
        const cut: CutTile = (await cuts.next()).value
        const { gzipped } = cut
        content = gzipped && twins.of(gzipped, cut.checksum, () => writer.addContent(gzipped))
        isPlain ||= cut.isPlain
        isWhole = cut.warnings.length === 0
        tiler.note(zoom, cut.warnings)
        onProgress(zoom, 2 ** (zoom - maxZoom - 1) * (1 + done / stretches.length))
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
