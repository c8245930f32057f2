// `zetland tiles`.
import { gzipSync } from 'node:zlib'
import {
  archiveOf,
  type CheckedTileOptions,
  type CutTile,
  type Prepared,
  parseOptions,
  prepare,
  read,
  TILE_OPTIONS,
  type TileAddress,
  tileCutter,
} from '../library.ts'
import { destinationOf, save } from './output.ts'
import { ProgressBar } from './progress.ts'
import type { Action } from './subcommand.ts'
import { Crew, type Job, threadsOf } from './threads.ts'

/** Without --max-zoom, the outlines may pass through this many tiles, or one for each few points if that is more. */
const MAX_TILES = { least: 20_000, perPoint: 0.1 }

type Attributes = ReturnType<Prepared['attributesOf']>

interface TileSetup {
  /** For another thread, its attributes are a list. */
  prepared: Prepared | (Omit<Prepared, 'attributesOf'> & { attributes: Attributes[] })
  options: CheckedTileOptions
}

export const TILE_JOB: Job<TileSetup, TileAddress, CutTile> = {
  name: 'tiles',
  start: ({ prepared, options }) =>
    tileCutter(
      'attributes' in prepared ? { ...prepared, attributesOf: (key) => prepared.attributes[key] } : prepared,
      options,
      gzip,
    ),
}

export const writeTiles: Action = async ({ output, threads, ...given }, { load }) => {
  const options = parseOptions<CheckedTileOptions>(TILE_OPTIONS, given)
  const count = threadsOf(threads)
  const destination = destinationOf(output, 'An archive')
  const model = read(await load(options), { feature: options.feature })
  const maxTiles = Math.max(MAX_TILES.least, (model.xy.length / 2) * MAX_TILES.perPoint)
  const prepared = prepare(model, { ...options, maxTiles, isSpare: true })
  const crew = new Crew(TILE_JOB, { prepared, options }, count, () => {
    const { nodes, cells, summary, featureCount } = prepared
    const attributes = Array.from({ length: featureCount }, (_, key) => prepared.attributesOf(key))
    return { prepared: { nodes, cells, summary, featureCount, attributes }, options }
  })
  const bar = new ProgressBar()
  let warnings: string[] = []
  await save(destination, async () => {
    const archive = await archiveOf(prepared, options, {
      gzip,
      cutAll: (tiles, later) => crew.map(tiles, later),
      onProgress: (zoom, share) => bar.show(share, `zoom ${zoom} of ${prepared.summary.maxZoom}`),
    })
    warnings = archive.warnings
    return archive.pieces
  }).finally(() => {
    crew.stop()
    bar.clear()
  })
  return { pieces: [], warnings }
}

/** zlib's usual buffers are a thousand times the size of most tiles, and collecting them would take a core. */
function gzip(bytes: Uint8Array): Uint8Array {
  const windowBits = Math.min(15, Math.ceil(Math.log2(bytes.length + 512)))
  return gzipSync(bytes, { windowBits, memLevel: Math.min(8, windowBits - 6), chunkSize: bytes.length + 128 })
}
