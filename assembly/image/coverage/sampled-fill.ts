// Even-odd fills. Each edge flips the samples to its right within one pixel, and a sweep carries that along the row.
import { loadFour, storeFour } from '../../lanes'
import { blend, isOpaque, paintOf } from '../paint/colour'
import { Box, firstPointOf, firstRunOf, POINT_BYTES, SAMPLES, Shape } from '../path/drawing'
import { addressOf, areClear, Band, forgetMasks, hold, isNear, settle, touch, WHOLE } from './band'

/** Each row's samples stand a different way across their columns, which gives an upright edge 64 shades, not 8. */
export const STAGGER = memory.data<f32>([0.0625, 0.5625, 0.3125, 0.8125, 0.1875, 0.6875, 0.4375, 0.9375], 16)
const LAST_COLUMN: u64 = 0x8080808080808080
/** Shapes that share no more of a pixel's samples are neighbours whose borders differ a little. */
const SLIVER_SAMPLES: u64 = 8
const FLIP_WORK = 3

export function fillShape(band: Band, shape: Shape): void {
  for (let at = firstRunOf(shape); at < shape.end; at = changetype<Box>(at).end) {
    const run = changetype<Box>(at)
    if (!isNear(band, run, 0)) continue
    touch(band, run, 0)
    flipEdges(band, run)
  }
  const paint = paintOf(shape.fill)
  for (let y = band.fromY; y < band.toY; y++) sweep(band, y, shape.fill, paint)
  forgetMasks(band)
}

/**
 * The first row of samples at or below a height.
 * @inline
 */
function rowAt(y: f32): i32 {
  return <i32>ceil(y - 0.5)
}

function flipEdges(band: Band, run: Box): void {
  const firstRow = band.top * SAMPLES
  const endRow = firstRow + band.rows * SAMPLES
  const endColumn = band.canvas.width * SAMPLES
  const masks = band.masks
  const stride = band.stride
  let rowBefore = rowAt(load<f32>(firstPointOf(run), 4))
  for (let at = firstPointOf(run) + POINT_BYTES; at < run.end; at += POINT_BYTES) {
    const rowAfter = rowAt(load<f32>(at, 4))
    const from = max(firstRow, min(rowBefore, rowAfter))
    const to = min(endRow, max(rowBefore, rowAfter))
    // Always from the top, so that two neighbours round their common edge alike.
    const upper = rowBefore < rowAfter ? at - POINT_BYTES : at
    const lower = rowBefore < rowAfter ? at : at - POINT_BYTES
    rowBefore = rowAfter
    if (from >= to) continue
    band.work += (to - from) * FLIP_WORK
    const x = load<f32>(upper)
    const y = load<f32>(upper, 4)
    const slope = (load<f32>(lower) - x) / (load<f32>(lower, 4) - y)
    for (let row = from; row < to; row++) {
      const crossing = x + (<f32>row + 0.5 - y) * slope - load<f32>(STAGGER + ((row & 7) << 2))
      const column = max(0, min(endColumn, <i32>(crossing + 1)))
      const byte = addressOf(masks, ((row - firstRow) >> 3) * stride + (column >> 3)) + (row & 7)
      store<u8>(byte, <i32>load<u8>(byte) ^ (0xff << (column & 7)))
    }
  }
}

function sweep(band: Band, y: i32, colour: u32, paint: v128): void {
  const masks = band.masks
  const held = band.held
  const pixels = band.canvas.pixels
  const width = band.canvas.width
  const row = y * band.stride
  const pixelRow = (band.top + y) * width
  const toX = min(band.toX, width)
  // The ground under a fill is mostly of one colour, which need be blended only once.
  let ground: u32 = 0
  let blended = colour
  let carried: u64 = 0
  for (let x = band.fromX; x < toX; x++) {
    const cell = row + x
    const pixel = pixelRow + x
    if (areClear(masks, cell)) {
      if (!carried) {
        x += 3
        continue
      }
      const isPlain = isOpaque(colour) || i32x4.all_true(i32x4.eq(loadFour(pixels, pixel), i32x4.splat(ground)))
      if (carried === WHOLE && x + 4 <= toX && isPlain && areClear(held, cell)) {
        storeFour(pixels, pixel, i32x4.splat(blended))
        x += 3
        continue
      }
    }
    const mask = masks[cell] ^ carried
    masks[cell] = 0
    carried = ((mask & LAST_COLUMN) >> 7) * 0xff
    if (!mask) continue
    if (held[cell] && (mask === WHOLE || popcnt(mask & held[cell]) > SLIVER_SAMPLES)) settle(band, cell, pixel)
    if (mask !== WHOLE) {
      hold(band, cell, mask, paint)
      continue
    }
    if (pixels[pixel] !== ground) {
      ground = pixels[pixel]
      blended = blend(paint, ground)
    }
    pixels[pixel] = blended
  }
  masks[row + width] = 0
}
