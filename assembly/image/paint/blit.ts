// Icons, glyphs and raster tiles: a rectangle of a picture, laid on the canvas at any size and angle.
import { Slice } from '../../memory'
import { Canvas } from '../canvas'
import { greater, Layer, lesser, pixelAddress, pixelFrom } from '../layer'
import { roundedIntegers, scaled } from './colour'
import { blendFour, eased, firstOfFour, greenAlphaOf, opacityOf, ramp, redBlueOf } from './solid'
import { blendOne, sample, TEXTURE_WORK } from './texture'

const FIELD_WORK = 5

/** The host writes it, as ten floats. */
@unmanaged
export class Quad {
  /** The pixel of the rectangle's first corner, and the steps from there to the corners across and down from it. */
  x: f64
  y: f64
  acrossX: f64
  acrossY: f64
  downX: f64
  downY: f64
  /** The rectangle, in texels. */
  u: f64
  v: f64
  width: f64
  height: f64
}

/** @inline */
function firstPixel(start: f64, across: f64, down: f64, least: i32, most: i32): i32 {
  return pixelFrom(start + lesser(0, across) + lesser(0, down), least, most)
}

/** @inline */
function endPixel(start: f64, across: f64, down: f64, least: i32, most: i32): i32 {
  return pixelFrom(start + greater(0, across) + greater(0, down), least, most)
}

export function blitTexture(layer: Layer, quad: Quad, isNearest: bool): void {
  const texture = changetype<Canvas>(layer.texture)
  const left = firstPixel(quad.x, quad.acrossX, quad.downX, layer.left, layer.right)
  const right = endPixel(quad.x, quad.acrossX, quad.downX, layer.left, layer.right)
  const bottom = endPixel(quad.y, quad.acrossY, quad.downY, layer.top, layer.bottom)
  const perArea = 1 / (quad.acrossX * quad.downY - quad.acrossY * quad.downX)
  // An upright quad is all of its box. Asking again, with other rounding, could leave a seam between two.
  const isUpright = quad.acrossY === 0 && quad.downX === 0
  for (let y = firstPixel(quad.y, quad.acrossY, quad.downY, layer.top, layer.bottom); y < bottom; y++) {
    layer.workLeft -= (right - left) * TEXTURE_WORK
    const dy = <f64>y + 0.5 - quad.y
    for (let x = left; x < right; x++) {
      const dx = <f64>x + 0.5 - quad.x
      const across = (dx * quad.downY - dy * quad.downX) * perArea
      const down = (dy * quad.acrossX - dx * quad.acrossY) * perArea
      if (!isUpright && !(across >= 0 && across < 1 && down >= 0 && down < 1)) continue
      const u = quad.u + across * quad.width
      const v = quad.v + down * quad.height
      const texel = sample(texture, isNearest ? floor(u) + 0.5 : u, isNearest ? floor(v) + 0.5 : v, false)
      blendOne(pixelAddress(layer, x, y), scaled(texel, layer.alpha))
    }
  }
}

/**
 * Paints where a signed distance field, from 0 to 1, is above `edge`, with an edge that is `softness` deep each way.
 * Above `hollow` it fades out again, so that a halo does not show through its letter.
 */
export function blitField(
  layer: Layer,
  quad: Quad,
  field: Slice<u8>,
  width: i32,
  height: i32,
  edge: f32,
  softness: f32,
  hollow: f32,
): void {
  const left = firstPixel(quad.x, quad.acrossX, quad.downX, layer.left, layer.right)
  const right = endPixel(quad.x, quad.acrossX, quad.downX, layer.left, layer.right)
  const bottom = endPixel(quad.y, quad.acrossY, quad.downY, layer.top, layer.bottom)
  const area = quad.acrossX * quad.downY - quad.acrossY * quad.downX
  const perU = quad.width / area
  const perV = quad.height / area
  const redBlue = redBlueOf(layer)
  const greenAlpha = greenAlphaOf(layer)
  const opacity = opacityOf(layer)
  const steepness = f32x4.splat(<f32>1 / (2 * softness * 255))
  const outside = f32x4.splat((edge - softness) * 255)
  const inside = f32x4.splat((hollow + 2 * softness) * 255)
  const zero = f32x4.splat(0)
  const quadWidth = f32x4.splat(<f32>quad.width)
  const quadHeight = f32x4.splat(<f32>quad.height)
  const firstU = f32x4.splat(<f32>quad.u - 0.5)
  const firstV = f32x4.splat(<f32>quad.v - 0.5)
  const lastU = f32x4.splat(<f32>width - 1.001)
  const lastV = f32x4.splat(<f32>height - 1.001)
  const stepU = f32x4.splat(<f32>(4 * quad.downY * perU))
  const stepV = f32x4.splat(<f32>(-4 * quad.acrossY * perV))
  const dx = <f64>left + 0.5 - quad.x
  for (let y = firstPixel(quad.y, quad.acrossY, quad.downY, layer.top, layer.bottom); y < bottom; y++) {
    layer.workLeft -= (right - left) * FIELD_WORK
    const dy = <f64>y + 0.5 - quad.y
    let across = ramp((dx * quad.downY - dy * quad.downX) * perU, quad.downY * perU)
    let down = ramp((dy * quad.acrossX - dx * quad.acrossY) * perV, -quad.acrossY * perV)
    const row = pixelAddress(layer, 0, y)
    for (let x = left; x < right; x += 4, across = f32x4.add(across, stepU), down = f32x4.add(down, stepV)) {
      const isAcross = v128.and(f32x4.ge(across, zero), f32x4.lt(across, quadWidth))
      const isDown = v128.and(f32x4.ge(down, zero), f32x4.lt(down, quadHeight))
      const isInside = v128.and(v128.and(isAcross, isDown), firstOfFour(right - x))
      if (!v128.any_true(isInside)) continue
      const u = f32x4.pmin(lastU, f32x4.pmax(zero, f32x4.add(across, firstU)))
      const v = f32x4.pmin(lastV, f32x4.pmax(zero, f32x4.add(down, firstV)))
      const distances = sampleField(changetype<usize>(field), width, u, v)
      if (!v128.any_true(f32x4.gt(distances, outside))) continue
      const depth = f32x4.pmin(f32x4.sub(distances, outside), f32x4.sub(inside, distances))
      const coverage = v128.and(eased(f32x4.mul(depth, steepness)), isInside)
      blendFour(row + ((<usize>x) << 2), coverage, redBlue, greenAlpha, opacity)
    }
  }
}

/** @inline */
function sampleField(field: usize, width: i32, u: v128, v: v128): v128 {
  const column = f32x4.floor(u)
  const row = f32x4.floor(v)
  const offsets = roundedIntegers(f32x4.add(f32x4.mul(row, f32x4.splat(<f32>width)), column))
  const share = f32x4.sub(u, column)
  const upper = mixPairs(field, offsets, share)
  const lower = mixPairs(field + width, offsets, share)
  return f32x4.add(upper, f32x4.mul(f32x4.sub(lower, upper), f32x4.sub(v, row)))
}

/**
 * Each of four bytes, mixed with the one after it.
 * @inline
 */
function mixPairs(field: usize, offsets: v128, share: v128): v128 {
  let pairs = v128.load32_zero(field + i32x4.extract_lane(offsets, 0))
  pairs = v128.load32_lane(field + i32x4.extract_lane(offsets, 1), pairs, 1)
  pairs = v128.load32_lane(field + i32x4.extract_lane(offsets, 2), pairs, 2)
  pairs = v128.load32_lane(field + i32x4.extract_lane(offsets, 3), pairs, 3)
  const first = f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.shl(pairs, 24), 24))
  const second = f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.shl(pairs, 16), 24))
  return f32x4.add(first, f32x4.mul(f32x4.sub(second, first), share))
}
