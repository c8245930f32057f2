// Chooses what is under the geometry: nothing, streets, raster tiles or the built-in world.
import type { Base } from './base-map.ts'
import { drawBaseTiles } from './raster-base.ts'
import type { ImageRequest } from './request.ts'
import { loadBaseTiles } from './resources/base-tiles.ts'
import type { Loader } from './resources/loader.ts'
import type { Scene } from './scene.ts'
import { drawWorld, LAND, loadWorld, MAX_WORLD_ZOOM } from './world/world.ts'

const TOO_CLOSE = `Drew plain ground, as the built-in world is too coarse past zoom ${MAX_WORLD_ZOOM}.`
const STREETS_ADVICE = 'For streets, use style=openfreemap/liberty, which needs no key.'

export async function loadBase(scene: Scene, request: ImageRequest, loader: Loader): Promise<Base> {
  const { view } = scene
  const isTooClose = request.basemap === 'world' && view.zoom > MAX_WORLD_ZOOM
  // Plain ground has advice of its own about streets.
  for (const name of isTooClose ? (['tileUrl'] as const) : (['style', 'archive', 'tileUrl'] as const))
    if (request[name] && request.basemap !== (name === 'tileUrl' ? 'tiles' : 'streets'))
      loader.warn(`Ignored ${name}, as the base map is ${request.basemap}.`)
  if (request.basemap === 'none') return { content: 'translucent' }
  if (request.basemap === 'streets') return (await import('./street-base.ts')).loadStreetBase(scene, request, loader)
  if (request.basemap === 'tiles') {
    const tiles = await loadBaseTiles(view, request.tileUrl as string, loader)
    return { content: 'shaded', drawGround: (canvas) => drawBaseTiles(canvas, tiles, LAND, loader) }
  }
  if (isTooClose) {
    const advice = request.archive || request.style ? 'For streets, use basemap=streets.' : STREETS_ADVICE
    loader.warn(`${TOO_CLOSE} ${loader.host.streetsAdvice ?? advice}`)
    return { content: 'flat', drawGround: (canvas) => canvas.clear(LAND), isPlain: true }
  }
  const world = await loadWorld(view)
  return { content: 'flat', drawGround: (canvas) => drawWorld(canvas, view, world) }
}
