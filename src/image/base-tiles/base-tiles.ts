// A base map of raster tiles. They are fetched first, and decoded one at a time as they are drawn.
import { discard } from '../../buffers.ts'
import type { Warn } from '../../geometry/model.ts'
import type { Canvas, Rgba } from '../../kernel/canvas.ts'
import { counted } from '../../wording.ts'
import type { View } from '../view.ts'
import { decodeTile, type TilePixels } from './decode.ts'
import { reasonOf } from './fault.ts'
import { type Outcome, TileFetcher, type TileHost } from './fetch.ts'
import { namesOf, type Slot, slotsOf } from './grid.ts'

/** As many as a Worker may have open, and as a browser would. */
const CONNECTIONS = 6
const USUAL_TILE_SIZE = 256

export interface Tiles {
  slots: Slot[]
  outcomes: Map<string, Outcome | TilePixels>
}

export async function loadTiles(view: View, template: string, host: TileHost): Promise<Tiles> {
  const fetcher = new TileFetcher(template, host)
  // The zoom to fetch depends on the tiles' size, which only a tile can tell. That one may then not be needed.
  const maxTiles = host.maxRequests - 1
  const usualNames = namesOf(slotsOf(view, USUAL_TILE_SIZE, maxTiles))
  const sampleName = usualNames[usualNames.length >> 1]
  const pixels = pixelsOf(await fetcher.get(sampleName))
  const slots = slotsOf(view, typeof pixels === 'string' ? USUAL_TILE_SIZE : pixels.size, maxTiles)

  const outcomes = new Map<string, Outcome | TilePixels>([[sampleName, pixels]])
  const waiting = namesOf(slots).filter((name) => name !== sampleName)
  const work = async (): Promise<void> => {
    for (let name = waiting.shift(); name; name = waiting.shift()) outcomes.set(name, await fetcher.get(name))
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, work))
  return { slots, outcomes }
}

export function drawTiles(canvas: Canvas, { slots, outcomes }: Tiles, ground: Rgba, warn: Warn): void {
  canvas.clear(ground)
  const names = namesOf(slots)
  const reasons: string[] = []
  for (const name of names) {
    const pixels = pixelsOf(outcomes.get(name) as Outcome | TilePixels)
    if (typeof pixels === 'string') {
      reasons.push(pixels)
      continue
    }
    canvas.scoped(() => {
      const [given, opaque] = [0, 1].map(() => canvas.sibling(pixels.size, pixels.size))
      given.pixels.set(pixels.rgba)
      opaque.clear(ground)
      opaque.overlay(given, 0, 0)
      for (const { left, top, width, height } of slots.filter((slot) => slot.name === name))
        canvas.resample(opaque, left, top, width, height)
    })
    discard(pixels.rgba)
  }
  if (reasons.length === 0) return
  const causes = [...new Set(reasons)].join('; ')
  warn(`Drew plain ground in place of ${counted(reasons.length, 'base tile')} of ${names.length}: ${causes}.`)
}

/** Or the reason that there are none. */
function pixelsOf(outcome: Outcome | TilePixels): TilePixels | string {
  if (typeof outcome === 'string' || 'rgba' in outcome) return outcome
  try {
    const pixels = decodeTile(outcome.bytes)
    outcome.keep?.()
    return pixels
  } catch (error) {
    return reasonOf(error, 'a damaged or oversized image')
  }
}
