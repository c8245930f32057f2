// Paint that is read from a picture, a pixel at a time. Texel 0 lies from 0 to 1.
import { Canvas } from '../canvas'
import { greater, Layer, lesser } from '../layer'
import { channelsOf, colourOf, over, scaled } from './colour'

/** The work for each pixel. */
export const TEXTURE_WORK = 15

/** @inline */
function between(a: v128, b: v128, share: f64): v128 {
  return f32x4.add(a, scaled(f32x4.sub(b, a), <f32>share))
}

/** @inline */
function within(position: f64, length: i32, repeats: bool): f64 {
  const side = <f64>length
  return lesser(
    greater(repeats ? position - floor(position / side) * side : position, 0),
    repeats ? side - 1e-6 : side - 1,
  )
}

/** The four nearest texels, mixed. Past its edges a texture `repeats`, or else keeps the edge's colour. */
export function sample(texture: Canvas, u: f64, v: f64, repeats: bool): v128 {
  const width = texture.width
  const x = within(u - 0.5, width, repeats)
  const y = within(v - 0.5, texture.height, repeats)
  const left = <i32>x
  const top = <i32>y
  const right = left + 1 < width ? left + 1 : 0
  const upper = top * width
  const lower = top + 1 < texture.height ? upper + width : 0
  const texels = texture.pixels
  return between(
    between(channelsOf(texels[upper + left]), channelsOf(texels[upper + right]), x - left),
    between(channelsOf(texels[lower + left]), channelsOf(texels[lower + right]), x - left),
    y - top,
  )
}

/** @inline */
export function blendOne(at: usize, paint: v128): void {
  store<u32>(at, colourOf(over(paint, channelsOf(load<u32>(at)))))
}

/**
 * The layer's colour, or its texture repeated over the canvas.
 * @inline
 */
export function paintAt(layer: Layer, x: i32, y: i32): v128 {
  const texture = layer.texture
  if (!texture) return scaled(v128.load(changetype<usize>(layer), offsetof<Layer>('red')), 255)
  const u = (<f64>x + 0.5 - layer.textureX) * layer.texelsPerPixel
  const v = (<f64>y + 0.5 - layer.textureY) * layer.texelsPerPixel
  return scaled(sample(texture, u, v, true), layer.alpha)
}
