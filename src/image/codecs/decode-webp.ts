import { webpDecoder } from '../../kernel/webp-decoder.ts'
import { checkPixels, type Pixels } from './pixels.ts'

export async function loadWebpDecoder(): Promise<(bytes: Uint8Array, maxPixels: number) => Pixels> {
  const libwebp = await webpDecoder()
  return (bytes, maxPixels) => {
    checkPixels(...sizeOf(bytes), maxPixels)
    const { width, height, data } = libwebp.decode(bytes as Uint8Array<ArrayBuffer>) as ImageData
    return { width, height, rgba: new Uint8Array(data.buffer, data.byteOffset, data.length) }
  }
}

/** Each of the three kinds of first chunk states it in its own way. */
function sizeOf(bytes: Uint8Array): [width: number, height: number] {
  const file = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const bitsAt = (at: number, shift: number, count: number): number => (file.getUint32(at, true) >>> shift) % 2 ** count
  const kind = String.fromCharCode(...bytes.subarray(12, 16))
  if (kind === 'VP8X') return [bitsAt(24, 0, 24) + 1, bitsAt(26, 8, 24) + 1]
  if (kind === 'VP8L') return [bitsAt(21, 0, 14) + 1, bitsAt(21, 14, 14) + 1]
  return kind === 'VP8 ' ? [bitsAt(26, 0, 14), bitsAt(26, 16, 14)] : [0, 0]
}
