// What is under the geometry: nothing, the built-in world, or tiles.
import type { Warn } from '../geometry/model.ts'
import type { Canvas } from '../kernel/canvas.ts'
import { drawBaseTiles } from './raster-base.ts'
import type { ImageRequest } from './request.ts'
import { loadBaseTiles } from './resources/base-tiles.ts'
import type { Loader } from './resources/loader.ts'
import type { View } from './view.ts'
import { drawWorld, LAND, loadWorld, MAX_WORLD_ZOOM } from './world/world.ts'

const TOO_CLOSE =
  `Drew plain ground, as the built-in world is too coarse past zoom ${MAX_WORLD_ZOOM}. ` +
  'For streets, use basemap=tiles: give the library or command a tileUrl, or the service a BASEMAP_URL.'

/** A base map with everything fetched. `fault` is told of what is missing, which another try may find. */
export interface Base {
  content: Parameters<Canvas['scanlines']>[0]
  /** Under the caller's lines and polygons. */
  drawGround?(canvas: Canvas, fault: Warn): void
  /** Over those, and under the caller's markers. */
  drawLabels?(canvas: Canvas, fault: Warn): void
  /** It shows nothing to judge distances by. */
  isPlain?: boolean
}

export async function loadBase(view: View, request: ImageRequest, loader: Loader, warn: Warn): Promise<Base> {
  if (request.basemap === 'none') return { content: 'translucent' }
  if (request.basemap === 'tiles') {
    const tiles = await loadBaseTiles(view, request.tileUrl as string, loader)
    return { content: 'shaded', drawGround: (canvas) => drawBaseTiles(canvas, tiles, LAND, loader) }
  }
  if (view.zoom > MAX_WORLD_ZOOM) {
    warn(TOO_CLOSE)
    return { content: 'flat', drawGround: (canvas) => canvas.clear(LAND), isPlain: true }
  }
  const world = await loadWorld(view)
  return { content: 'flat', drawGround: (canvas) => drawWorld(canvas, view, world) }
}
