// How the next features are drawn: where they go, what they are clipped to, and what with.
//
// A style's layers follow MapLibre's rules for edges, so each pixel is judged at its centre, and colours are premultiplied.
import { record } from '../memory'
import { Canvas } from './canvas'

@unmanaged
export class Layer {
  canvas: Canvas
  /** A point goes to the pixel `point * scale + x, y`. */
  scale: f64
  x: f64
  y: f64
  /** Only pixels from `left` and `top` up to `right` and `bottom` change. */
  left: i32
  top: i32
  right: i32
  bottom: i32
  /** Premultiplied, from 0 to 1. With a texture, `alpha` is its opacity. */
  red: f32
  green: f32
  blue: f32
  alpha: f32
  texture: Canvas | null
  /** Texels to a pixel, and the pixel at which the texture starts. */
  texelsPerPixel: f64
  textureX: f64
  textureY: f64
  /** Its unit is about what it takes to fill a pixel. Drawing stops once none is left. */
  workLeft: f64
}

export function createLayer(canvas: Canvas): Layer {
  const layer = record<Layer>()
  layer.canvas = canvas
  return layer
}

export function setTransform(layer: Layer, scale: f64, x: f64, y: f64): void {
  layer.scale = scale
  layer.x = x
  layer.y = y
}

/** To the pixels whose centres are within these edges. */
export function setClip(layer: Layer, left: f64, top: f64, right: f64, bottom: f64): void {
  const canvas = layer.canvas
  layer.left = pixelFrom(left, 0, canvas.width)
  layer.top = pixelFrom(top, 0, canvas.height)
  layer.right = pixelFrom(right, 0, canvas.width)
  layer.bottom = pixelFrom(bottom, 0, canvas.height)
}

export function setColour(layer: Layer, red: f32, green: f32, blue: f32, alpha: f32): void {
  layer.red = red
  layer.green = green
  layer.blue = blue
  layer.alpha = alpha
  layer.texture = null
}

export function setTexture(layer: Layer, texture: Canvas, opacity: f32, texelsPerPixel: f64, x: f64, y: f64): void {
  layer.texture = texture
  layer.alpha = opacity
  layer.texelsPerPixel = texelsPerPixel
  layer.textureX = x
  layer.textureY = y
}

export function setWorkLeft(layer: Layer, work: f64): void {
  layer.workLeft = work
}

export function workLeftOf(layer: Layer): f64 {
  return layer.workLeft
}

/**
 * The first pixel whose centre is at or past a position, kept from `least` to `most`. NaN gives `least`.
 * @inline
 */
export function pixelFrom(position: f64, least: i32, most: i32): i32 {
  const pixel = ceil(position - 0.5)
  return pixel > <f64>least ? (pixel < <f64>most ? <i32>pixel : most) : least
}

/** @inline */
export function pixelAddress(layer: Layer, x: i32, y: i32): usize {
  return changetype<usize>(layer.canvas.pixels) + ((<usize>(y * layer.canvas.width + x)) << 2)
}

/**
 * WASM's own `min` and `max` are slow, as they must look out for NaN and -0.
 * @inline
 */
export function lesser(a: f64, b: f64): f64 {
  return a < b ? a : b
}

/** @inline */
export function greater(a: f64, b: f64): f64 {
  return a > b ? a : b
}
