// The stages from a scene to an image. Whatever must be fetched comes first, as painting is one synchronous job.
import type { Warn } from '../geometry/model.ts'
import { withCanvas } from '../kernel/canvas.ts'
import { MIN_OPACITY } from '../map/colour.ts'
import { loadBase } from './base.ts'
import { encodePng } from './codecs/png.ts'
import { drawGeometry } from './overlays/geometry.ts'
import { drawAttribution, drawScaleBar } from './overlays/margin-notes.ts'
import { drawPins } from './overlays/pins.ts'
import type { ImageRequest } from './request.ts'
import { Loader, type ResourceHost } from './resources/loader.ts'
import type { Scene } from './scene.ts'
import { Room } from './symbols/collision.ts'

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

export interface ImageHost extends ResourceHost {
  /** In about nanoseconds. Long lines or large shapes that overlap many thousands of times can take minutes. */
  maxWork: number
  /** Called once the geometry is needed no more, which is before the most memory is. */
  onPainted?(): void
}

export async function render(scene: Scene, request: ImageRequest, host: ImageHost): Promise<DrawnImage> {
  const { view, center } = scene
  const notes = [...scene.warnings]
  const loader = new Loader(host)
  const warn: Warn = (note) => notes.push(note)

  const base = await loadBase(view, request, loader, warn)
  base.placeLabels?.(new Room(view.width / view.scale, view.height / view.scale))
  const attribution = request.attribution !== false && [base.credit, request.attribution].filter(Boolean).join(' · ')
  const scanlines = withCanvas(view.width, view.height, host.maxWork, (canvas) => {
    base.drawGround?.(canvas)
    drawGeometry(canvas, scene)
    base.drawLabels?.(canvas)
    drawPins(canvas, view, scene.shapes, scene.shifts, warn)
    host.onPainted?.()
    const credit = attribution ? drawAttribution(canvas, view, attribution) : undefined
    if (base.isPlain) drawScaleBar(canvas, view, credit)
    return canvas.scanlines(base.content)
  })
  const png = await encodePng(scanlines)
  return { png, center, zoom: view.zoom, warnings: [...notes, ...loader.warnings], isComplete: loader.isComplete }
}

/** Whether any pixel of the geometry is strong enough to see. */
export function showsGeometry(scene: Scene, maxWork: number): boolean {
  return withCanvas(scene.view.width, scene.view.height, maxWork, (canvas) => {
    drawGeometry(canvas, scene)
    drawPins(canvas, scene.view, scene.shapes, scene.shifts, () => {})
    const { pixels } = canvas
    for (let at = 3; at < pixels.length; at += 4) if (pixels[at] >= MIN_OPACITY * 255) return true
    return false
  })
}
