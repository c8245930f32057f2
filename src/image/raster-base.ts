// Draws a base map of raster tiles.
import { discard } from '../buffers.ts'
import type { Canvas, Rgba } from '../kernel/canvas.ts'
import { counted } from '../wording.ts'
import type { BaseTile } from './resources/base-tiles.ts'
import type { Loader } from './resources/loader.ts'

export function drawBaseTiles(canvas: Canvas, tiles: BaseTile[], ground: Rgba, loader: Loader): void {
  canvas.clear(ground)
  const reasons: string[] = []
  for (const tile of tiles) {
    const pixels = tile.pixels()
    if (typeof pixels === 'string') reasons.push(pixels)
    if (typeof pixels !== 'object') continue
    canvas.scoped(() => {
      const [given, opaque] = [0, 1].map(() => canvas.sibling(pixels.width, pixels.height))
      given.pixels.set(pixels.rgba)
      opaque.clear(ground)
      opaque.overlay(given, 0, 0)
      for (const { left, top, width, height } of tile.slots) canvas.resample(opaque, left, top, width, height)
    })
    discard(pixels.rgba)
  }
  if (reasons.length === 0) return
  const count = `${counted(reasons.length, 'base tile')} of ${tiles.length}`
  loader.warnIncomplete(`Drew plain ground in place of ${count}: ${[...new Set(reasons)].join('; ')}.`)
}
