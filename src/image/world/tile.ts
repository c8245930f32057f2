// The embedded world as XYZ tiles, for a slippy map that has no others.
import { latitudeAt } from '../../geometry/mercator.ts'
import { withCanvas } from '../../kernel/canvas.ts'
import { View } from '../view.ts'
import { drawWorld, LAND, loadWorld, MAX_WORLD_ZOOM } from './world.ts'

const TILE_SIZE = 256

/** Four bytes to a pixel, and 256 pixels a side before `scale`. */
export async function worldTile(
  z: number,
  x: number,
  y: number,
  scale: number,
): Promise<Uint8ClampedArray<ArrayBuffer>> {
  const degrees = 360 / 2 ** z
  const view = new View(
    { width: TILE_SIZE, height: TILE_SIZE, scale },
    {
      centre: [(x + 0.5) * degrees - 180, latitudeAt(180 - (y + 0.5) * degrees)],
      pixelsPerDegree: TILE_SIZE / degrees,
    },
    z,
  )
  const world = z <= MAX_WORLD_ZOOM && (await loadWorld(view))
  return withCanvas(view.width, view.height, Infinity, (canvas) => {
    if (world) drawWorld(canvas, view, world)
    else canvas.clear(LAND)
    return new Uint8ClampedArray(canvas.pixels)
  })
}
