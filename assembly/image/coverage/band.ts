// A few rows of the canvas, painted together so that the working memory is small.
//
// Each pixel has 8 by 8 samples. A mask is a u64 with a bit for each: byte j is row j, and bit i of it is column i.
// Shapes gather in a layer before they are blended into the canvas. Two that meet in a pixel take different samples
// of it, and so add up to a whole, where blending them in turn would leave a seam.
import { filledSlice, record, Slice, slice } from '../../memory'
import { Canvas } from '../canvas'
import { blend, scaled } from '../paint/colour'
import { Box, SAMPLES } from '../path/drawing'

export const BAND_ROWS = 32
export const WHOLE: u64 = 0xffffffffffffffff

@unmanaged
export class Band {
  canvas: Canvas
  /** The canvas's row at which it starts. */
  top: i32
  rows: i32
  /** Cells in a row. There are a few more than pixels, for what is drawn past the edge. */
  stride: i32
  /** The masks of what is being drawn. They are clear between shapes. */
  masks: Slice<u64>
  /** The layer: which samples it holds, and their mean paint. */
  held: Slice<u64>
  paints: Slice<v128>
  /** The pixels that `masks` may be set in, from the band's corner. */
  fromX: i32
  toX: i32
  fromY: i32
  toY: i32
  /** For each column, how many before it have a sample not yet in `masks`. Good only if `hasGapCounts`. */
  gapsBefore: Slice<i32>
  hasGapCounts: bool
  /** Rows of strokes drawn since that was counted. */
  strokedRows: i32
  /** All the work so far. Its unit is about what it takes to fill a pixel. */
  work: i64
}

export function createBand(canvas: Canvas): Band {
  const band = record<Band>()
  const stride = (canvas.width + 7) & ~3
  const cells = stride * min(BAND_ROWS, canvas.height)
  band.canvas = canvas
  band.stride = stride
  band.masks = filledSlice<u64>(cells, 0)
  band.held = filledSlice<u64>(cells, 0)
  band.paints = slice<v128>(cells)
  band.gapsBefore = slice<i32>(stride)
  forgetMasks(band)
  return band
}

/** Notes that every mask is clear again, and counts the work of clearing them. */
export function forgetMasks(band: Band): void {
  if (band.toY > band.fromY) band.work += (band.toX - band.fromX) * (band.toY - band.fromY)
  band.fromX = i32.MAX_VALUE
  band.fromY = i32.MAX_VALUE
  band.toX = 0
  band.toY = 0
  band.hasGapCounts = false
  band.strokedRows = 0
}

/** @inline */
export function isNear(band: Band, box: Box, reach: f32): bool {
  return box.bottom + reach > <f32>(band.top * SAMPLES) && box.top - reach < <f32>((band.top + band.rows) * SAMPLES)
}

/**
 * The pixel that a position is in, kept from 0 to `limit`.
 * @inline
 */
export function pixelAt(position: f32, limit: i32): i32 {
  return max(0, min(limit, <i32>position >> 3))
}

/** Notes that masks will be set within `reach` of a box. */
export function touch(band: Band, box: Box, reach: f32): void {
  const top = <f32>(band.top * SAMPLES)
  const width = band.canvas.width
  band.fromX = min(band.fromX, pixelAt(box.left - reach - 1, width))
  band.toX = max(band.toX, pixelAt(box.right + reach + 1, width) + 1)
  band.fromY = min(band.fromY, pixelAt(box.top - reach - top, band.rows))
  band.toY = max(band.toY, pixelAt(box.bottom + reach - top, band.rows - 1) + 1)
}

/** @inline */
export function addressOf(masks: Slice<u64>, cell: i32): usize {
  return changetype<usize>(masks) + ((<usize>cell) << 3)
}

/**
 * Whether four masks in a row are all empty.
 * @inline
 */
export function areClear(masks: Slice<u64>, cell: i32): bool {
  const at = addressOf(masks, cell)
  return !v128.any_true(v128.or(v128.load(at), v128.load(at, 16)))
}

/** @inline */
export function countOf(mask: u64): f32 {
  return <f32>(<i32>popcnt(mask))
}

/**
 * Gives the samples of `mask` this paint, in place of any that they had. The layer knows only its mean.
 * @inline
 */
export function hold(band: Band, cell: i32, mask: u64, paint: v128): void {
  const others = band.held[cell] & ~mask
  const all = others | mask
  const mean = band.paints[cell]
  band.paints[cell] = others ? f32x4.add(paint, scaled(f32x4.sub(mean, paint), countOf(others) / countOf(all))) : paint
  band.held[cell] = all
}

/**
 * Moves a cell of the layer into its pixel.
 * @inline
 */
export function settle(band: Band, cell: i32, pixel: i32): void {
  const pixels = band.canvas.pixels
  const colour = blend(scaled(band.paints[cell], countOf(band.held[cell]) / <f32>(SAMPLES * SAMPLES)), pixels[pixel])
  if (colour >>> 24) pixels[pixel] = colour
  band.held[cell] = 0
}

export function settleLayer(band: Band): void {
  const held = band.held
  const width = band.canvas.width
  for (let y = 0; y < band.rows; y++) {
    const row = y * band.stride
    for (let x = 0; x < width; x += 4) {
      if (areClear(held, row + x)) continue
      for (let each = x; each < x + 4; each++) {
        if (held[row + each]) settle(band, row + each, (band.top + y) * width + each)
      }
    }
  }
}
