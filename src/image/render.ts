// The stages from a scene to an image. Whatever must be fetched comes first, as painting is one synchronous job.

import { withCanvas } from '../kernel/canvas.ts'
import { MIN_OPACITY } from '../map/colour.ts'
import type { Style } from '../map/styles.ts'
import { loadBase } from './base.ts'
import { loadEncoder } from './codecs/encode.ts'
import type { ImageFormat } from './codecs/formats.ts'
import { furnish, settle } from './overlays/furnish.ts'
import { drawGeometry } from './overlays/geometry.ts'
import { NO_ICONS } from './overlays/icons.ts'
import { drawMarkers, placeMarkers } from './overlays/markers.ts'
import { Typeface } from './overlays/typeface.ts'
import type { ImageRequest } from './request.ts'
import { Loader, type ResourceHost } from './resources/loader.ts'
import type { Scene } from './scene.ts'

export interface MapImage {
  bytes: Uint8Array<ArrayBuffer>
  type: `image/${ImageFormat}`
  /** The same as `bytes`. It is absent if `format` is another. */
  png: Uint8Array<ArrayBuffer>
  /** The view, as the options of these names would give it. */
  center: [longitude: number, latitude: number]
  zoom: number
  warnings: string[]
}

export interface DrawnImage extends Omit<MapImage, 'png'> {
  /** False if tiles are missing, so that another try may do better. */
  isComplete: boolean
}

export interface ImageHost extends ResourceHost {
  /** In about nanoseconds. Long lines or large shapes that overlap many thousands of times can take minutes. */
  maxWork: number
  /** Called once the geometry is needed no more, which is before the most memory is. */
  onPainted?(): void
}

/** @internal */
export async function render(given: Scene, request: ImageRequest, host: ImageHost): Promise<DrawnImage> {
  const loader = new Loader(host)

  // 1. Settle the view, which makes room for the markers and the notes.
  const settled = await settle(given, request, loader)
  const { scene } = settled
  const { view, center } = scene

  // 2. Fetch the base map.
  const base = await loadBase(scene, request, loader)

  // 3. Place the caller's markers, notes and labels, and then the base map's labels in the room that is left.
  const furniture = await furnish(settled, base, request, loader, host.maxWork)
  await base.placeLabels?.(furniture.room)

  // 4. Paint, from the bottom up, and encode.
  const { format = 'png', quality } = request
  const encode = await loadEncoder(format, quality, loader.warn)
  const bytes = withCanvas(view.width, view.height, host.maxWork - furniture.work, (canvas) => {
    base.drawGround?.(canvas)
    drawGeometry(canvas, scene, request, { drawLabels: base.drawLabels })
    host.onPainted?.()
    furniture.draw(canvas)
    return encode(canvas, base.content)
  })
  return {
    bytes,
    type: `image/${format}`,
    center,
    zoom: view.zoom,
    warnings: [...scene.warnings, ...scene.viewWarnings, ...loader.warnings],
    isComplete: loader.isComplete,
  }
}

/** Whether any pixel of the input is strong enough to see. Overlays, circles, ends and casings do not count. @internal */
export function showsGeometry(scene: Scene, request: ImageRequest, maxWork: number): boolean {
  // Their symbols would need lettering, and change nothing here.
  const looks = scene.looks.map((look) => ({ ...look, label: undefined }))
  const isWanted = ({ isAdded }: Style): boolean => !isAdded
  return withCanvas(scene.view.width, scene.view.height, maxWork, (canvas) => {
    drawGeometry(canvas, scene, { ...request, casing: undefined }, { isWanted })
    drawMarkers(canvas, placeMarkers({ ...scene, looks }, NO_ICONS, isWanted), NO_ICONS, new Typeface(), request.scale)
    const { pixels } = canvas
    for (let at = 3; at < pixels.length; at += 4) if (pixels[at] >= MIN_OPACITY * 255) return true
    return false
  })
}
