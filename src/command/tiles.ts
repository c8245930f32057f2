// `zetland tiles`.
import { setImmediate } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { archiveOf, type CheckedTileOptions, parseOptions, prepare, read, TILE_OPTIONS } from '../library.ts'
import { destinationOf, save } from './output.ts'
import type { Action } from './subcommand.ts'

/** Without --max-zoom, the outlines may pass through this many tiles, or one for each few points if that is more. */
const MAX_TILES = { least: 20_000, perPoint: 0.1 }
/** How often the bar is drawn, and an interruption is heard. */
const PAUSE_MS = 100
const BAR_WIDTH = 30
const CLEAR_LINE = '\r\x1b[K'

export const writeTiles: Action = async ({ output, ...given }, load) => {
  const options = parseOptions<CheckedTileOptions>(TILE_OPTIONS, given)
  const destination = destinationOf(output, 'An archive')
  const model = read(await load(options), { feature: options.feature })
  const maxTiles = Math.max(MAX_TILES.least, (model.xy.length / 2) * MAX_TILES.perPoint)
  const prepared = prepare(model, { ...options, maxTiles, isSpare: true })
  const show = (text: string): void => void (process.stderr.isTTY && process.stderr.write(CLEAR_LINE + text))
  let warnings: string[] = []
  await save(destination, async () => {
    const archiving = archiveOf(prepared, options, gzipSync)
    let step = archiving.next()
    for (let pauseAt = 0; !step.done; step = archiving.next()) {
      if (Date.now() < pauseAt) continue
      const { zoom, share } = step.value
      const bar = '#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '.')
      show(`[${bar}] ${Math.floor(share * 100)}%, zoom ${zoom} of ${prepared.summary.maxZoom}`)
      await setImmediate()
      pauseAt = Date.now() + PAUSE_MS
    }
    warnings = step.value.warnings
    return step.value.pieces
  }).finally(() => show(''))
  return { pieces: [], warnings }
}
