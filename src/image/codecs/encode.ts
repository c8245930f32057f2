// A canvas to an image's bytes. A codec is loaded only if it is used.
import type { Warn } from '../../geometry/model.ts'
import type { Canvas } from '../../kernel/canvas.ts'
import type { Content } from '../../kernel/scanlines.ts'
import type { ImageFormat } from './formats.ts'
import { encodePng } from './png.ts'

const DEFAULT_QUALITY = 85

/** It may change the canvas. */
type Encode = (canvas: Canvas, content: Content) => Uint8Array<ArrayBuffer>

export async function loadEncoder(format: ImageFormat, quality = DEFAULT_QUALITY, warn: Warn): Promise<Encode> {
  if (format === 'png') return (canvas, content) => encodePng(canvas.scanlines(content))
  if (format === 'webp') {
    const encodeWebp = await (await import('./encode-webp.ts')).loadWebpEncoder()
    return ({ width, height, pixels }) => encodeWebp({ width, height, rgba: pixels }, quality)
  }
  const { encodeJpeg } = await import('./encode-jpeg.ts')
  return ({ width, height, pixels }, content) => {
    if (content === 'translucent' && flatten(pixels)) warn('Drew on white, as a JPEG cannot be transparent.')
    return encodeJpeg({ width, height, rgba: pixels }, quality)
  }
}

/** Puts white behind the pixels, and gives whether any of it shows. */
function flatten(rgba: Uint8Array): boolean {
  let shows = false
  for (let at = 0; at < rgba.length; at += 4) {
    const opacity = rgba[at + 3] / 255
    if (opacity === 1) continue
    shows = true
    for (let channel = at; channel < at + 3; channel++) rgba[channel] = 255.5 + (rgba[channel] - 255) * opacity
  }
  return shows
}
