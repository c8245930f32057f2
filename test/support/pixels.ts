import { convertIndexedToRgb, decode } from 'fast-png'

/** A PNG as four bytes to a pixel, with its checksums verified. */
export function pixelsOf(bytes: Uint8Array | ArrayBuffer) {
  const png = decode(bytes, { checkCrc: true })
  const { width, height } = png
  const data = png.palette ? convertIndexedToRgb(png) : png.data
  const channels = data.length / (width * height)
  const rgba = new Uint8Array(width * height * 4).fill(255)
  for (let at = 0; at < data.length; at++) rgba[Math.floor(at / channels) * 4 + (at % channels)] = data[at]
  const at = (x: number, y: number) => {
    const start = (Math.floor(y) * width + Math.floor(x)) * 4
    return [...rgba.subarray(start, start + 4)]
  }
  /** Those of a box, or of the whole image. */
  const all = (left = 0, top = 0, right = width, bottom = height) =>
    Array.from({ length: (right - left) * (bottom - top) }, (_, index) =>
      at(left + (index % (right - left)), top + index / (right - left)),
    )
  return { width, height, rgba, at, all }
}

export const LAND = [247, 245, 240, 255]
export const WATER = [211, 224, 232, 255]
export const CLEAR = [0, 0, 0, 0]
