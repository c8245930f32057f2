// A scene in, a PNG out: the base map is got ready, and then everything is painted from the bottom up.
import type { Warn } from '../geometry/model.ts'
import { type Canvas, withCanvas } from '../kernel/canvas.ts'
import { drawTiles, loadTiles } from './base-tiles/base-tiles.ts'
import type { TileHost } from './base-tiles/fetch.ts'
import { drawAttribution, drawScaleBar } from './margin-notes.ts'
import { encodePng } from './png.ts'
import type { ImageRequest } from './request.ts'
import { drawScene, type Scene } from './scene.ts'
import type { View } from './view.ts'
import { drawWorld, LAND, loadWorld, MAX_WORLD_ZOOM } from './world/world.ts'

const TOO_CLOSE =
  `Drew plain ground, as the built-in world is too coarse past zoom ${MAX_WORLD_ZOOM}. ` +
  'For streets, use basemap=tiles: give the library or command a tileUrl, or the service a BASEMAP_URL.'

export interface MapImage {
  png: Uint8Array<ArrayBuffer>
  /** The view, as the options of these names would give it. */
  center: [longitude: number, latitude: number]
  zoom: number
  warnings: string[]
}

export interface DrawnImage extends MapImage {
  /** False if tiles are missing, so that another try may do better. */
  isComplete: boolean
}

export interface ImageHost extends TileHost {
  /** In about nanoseconds. Long lines or large shapes that overlap many thousands of times can take minutes. */
  maxWork: number
  /** Called once the geometry is needed no more, which is before the most memory is. */
  onPainted?(): void
}

interface Base {
  content: Parameters<Canvas['scanlines']>[0]
  /** `warn` is told of what is missing from it. */
  draw?(canvas: Canvas, warn: Warn): void
  isPlain?: boolean
}

export async function drawImage(scene: Scene, request: ImageRequest, host: ImageHost): Promise<DrawnImage> {
  const { view, center } = scene
  const base = await baseOf(view, request, host)
  const notes = [...scene.warnings, ...(base.isPlain ? [TOO_CLOSE] : [])]
  const faults: string[] = []
  const scanlines = withCanvas(view.width, view.height, host.maxWork, (canvas) => {
    base.draw?.(canvas, (fault) => faults.push(fault))
    drawScene(canvas, scene, (note) => notes.push(note))
    host.onPainted?.()
    const credit = request.attribution ? drawAttribution(canvas, view, request.attribution) : undefined
    if (base.isPlain) drawScaleBar(canvas, view, credit)
    return canvas.scanlines(base.content)
  })
  const png = await encodePng(scanlines)
  return { png, center, zoom: view.zoom, warnings: [...notes, ...faults], isComplete: faults.length === 0 }
}

async function baseOf(view: View, { basemap, tileUrl }: ImageRequest, host: TileHost): Promise<Base> {
  if (basemap === 'none') return { content: 'translucent' }
  if (basemap === 'tiles') {
    const tiles = await loadTiles(view, tileUrl as string, host)
    return { content: 'shaded', draw: (canvas, warn) => drawTiles(canvas, tiles, LAND, warn) }
  }
  if (view.zoom > MAX_WORLD_ZOOM) return { content: 'flat', draw: (canvas) => canvas.clear(LAND), isPlain: true }
  const world = await loadWorld(view)
  return { content: 'flat', draw: (canvas) => drawWorld(canvas, view, world) }
}
