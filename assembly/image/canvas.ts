import { loadFour, storeFour } from '../lanes'
import { filledSlice, record, Slice } from '../memory'
import { blend, channelsOf, colourOf, isOpaque, paintOf, scaled } from './paint/colour'

/** The alpha bytes of four colours, as `i8x16.bitmask` numbers them. */
const ALPHA_BITS = 0x8888

@unmanaged
export class Canvas {
  width: i32
  height: i32
  /** Colours, row by row. */
  pixels: Slice<u32>
}

/** It is transparent. */
export function createCanvas(width: i32, height: i32): Canvas {
  const canvas = record<Canvas>()
  canvas.width = width
  canvas.height = height
  canvas.pixels = filledSlice<u32>(width * height, 0)
  return canvas
}

export function clear(canvas: Canvas, colour: u32): void {
  const pixels = canvas.pixels
  const count = canvas.width * canvas.height
  for (let at = 0; at < count; at += 4) storeFour(pixels, at, i32x4.splat(colour))
}

export function pixelsOf(canvas: Canvas): usize {
  return changetype<usize>(canvas.pixels)
}

/** Draws `source` over `canvas`, pixel for pixel. */
export function overlay(canvas: Canvas, source: Canvas, left: i32, top: i32): void {
  const from = source.pixels
  const to = canvas.pixels
  const endX = min(source.width, canvas.width - left)
  for (let y = max(0, -top); y < min(source.height, canvas.height - top); y++) {
    const row = y * source.width
    const target = (top + y) * canvas.width + left
    for (let x = max(0, -left); x < endX; x += 4) {
      const four = loadFour(from, row + x)
      if (!v128.any_true(four)) continue
      if (x + 4 <= endX && areOpaque(four)) {
        storeFour(to, target + x, four)
        continue
      }
      for (let each = x; each < min(x + 4, endX); each++) {
        const colour = from[row + each]
        if (colour >>> 24) to[target + each] = isOpaque(colour) ? colour : blend(paintOf(colour), to[target + each])
      }
    }
  }
}

/** To premultiplied colours, or back. Gives whether every pixel is opaque, and so is the same either way. */
export function convertAlpha(canvas: Canvas, toPremultiplied: bool): bool {
  const pixels = canvas.pixels
  const count = canvas.width * canvas.height
  let isSolid = true
  for (let at = 0; at < count; at += 4) {
    const four = loadFour(pixels, at)
    if (areOpaque(four)) continue
    for (let each = at; each < min(at + 4, count); each++) {
      const colour = pixels[each]
      const alpha = colour >>> 24
      if (alpha === 255) continue
      isSolid = false
      if (!colour) continue
      const factor = toPremultiplied ? <f32>alpha / 255 : alpha ? <f32>255 / <f32>alpha : 0
      pixels[each] = (colourOf(scaled(channelsOf(colour), factor)) & 0xffffff) | (alpha << 24)
    }
  }
  return isSolid
}

/** @inline */
function areOpaque(four: v128): bool {
  return (i8x16.bitmask(i8x16.eq(four, i8x16.splat(-1))) & ALPHA_BITS) === ALPHA_BITS
}
