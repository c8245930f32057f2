// A canvas's rows as a PNG holds them: each after its filter's number, and all compressed as one zlib stream.
import type { CanvasHandle, ImageExports } from './image-exports.ts'
import type { Instance } from './instance.ts'

/** Rows are compressed about this many bytes at a time, each lot with codes of its own. */
const BLOCK_BYTES = 192 * 1024
const UP_FILTER = 2
const ZLIB_HEADER = Uint8Array.of(0x78, 1)

/** Flat colours compress best as they are. Those that are `shaded` do better filtered. */
export type Content = 'translucent' | 'flat' | 'shaded'

export interface Scanlines {
  width: number
  height: number
  pieces: Uint8Array[]
  /** Bytes to a pixel: 1 with a palette, 3 if it is opaque, or else 4. */
  channels: 1 | 3 | 4
  /** Four bytes to a colour. */
  palette?: Uint8Array
}

export function scanlinesOf(
  instance: Instance<ImageExports>,
  canvas: CanvasHandle,
  width: number,
  height: number,
  content: Content,
): Scanlines {
  const { exports } = instance
  const found = exports.findPalette(canvas)
  const [count, colours] = [instance.result(0), instance.result(1)]
  const palette = count > 0 ? instance.bytes.slice(colours, colours + count * 4) : undefined
  const channels = palette ? 1 : content === 'translucent' ? 4 : 3
  const isFiltered = channels === 3 && content === 'shaded'
  const stride = width * channels + 1
  const maxRows = Math.min(height, Math.ceil(BLOCK_BYTES / stride))
  const deflater = exports.createDeflater(channels, stride, maxRows)
  const [block, output, pixels] = [instance.result(0), instance.result(1), exports.pixelsOf(canvas)]
  const pieces = [ZLIB_HEADER]
  for (let top = 0; top < height; top += maxRows) {
    const bottom = Math.min(height, top + maxRows)
    for (let y = top, at = block; y < bottom; y++, at += stride) {
      instance.bytes[at] = isFiltered ? UP_FILTER : 0
      if (channels === 1) exports.packIndexed(canvas, y, found, at + 1)
      else if (channels === 3) exports.packRgb(canvas, y, isFiltered, at + 1)
      else instance.bytes.copyWithin(at + 1, pixels + y * width * 4, pixels + (y + 1) * width * 4)
    }
    const length = exports.deflateRows(deflater, bottom - top, bottom === height)
    pieces.push(instance.bytes.slice(output, output + length))
  }
  pieces.push(Uint8Array.from([24, 16, 8, 0], (shift) => instance.result(0) >>> shift))
  return { width, height, pieces, channels, palette }
}
