// Scaling with the Catmull-Rom filter, which keeps a base map's lettering sharp. One pass goes across, and one down.
import { Slice, slice } from '../../memory'
import { Canvas, overlay } from '../canvas'
import { channelsOf, colourOf, scaled } from './colour'

/** How far the filter reaches, in the larger of the two sizes of pixel. */
const REACH: f64 = 2

/** Draws an opaque, square `source` into a rectangle of the canvas, which may reach far beyond it. */
export function resample(canvas: Canvas, source: Canvas, left: i32, top: i32, width: i32, height: i32): void {
  const side = source.width
  if (width === side && height === side) {
    overlay(canvas, source, left, top)
    return
  }
  const fromX = max(0, left)
  const columns = min(canvas.width, left + width) - fromX
  if (columns <= 0) return
  const weights = slice<f32>(side)
  const widened = slice<u32>(columns * side)
  for (let x = 0; x < columns; x++) {
    resampleLine(weights, fromX + x - left, width, side, source.pixels, 1, side, side, offset(widened, x), columns)
  }
  for (let y = max(0, top); y < min(canvas.height, top + height); y++) {
    const target = offset(canvas.pixels, y * canvas.width + fromX)
    resampleLine(weights, y - top, height, side, widened, columns, 1, columns, target, 1)
  }
}

/** @inline */
function offset(pixels: Slice<u32>, count: i32): Slice<u32> {
  return changetype<Slice<u32>>(changetype<usize>(pixels) + ((<usize>count) << 2))
}

/** Makes line `line` of `lines` from the `side` lines of the source, which lie `lineStep` apart. */
function resampleLine(
  weights: Slice<f32>,
  line: i32,
  lines: i32,
  side: i32,
  source: Slice<u32>,
  lineStep: i32,
  pixelStep: i32,
  length: i32,
  target: Slice<u32>,
  targetStep: i32,
): void {
  const centre = ((<f64>line + 0.5) * side) / lines - 0.5
  const spread = max<f64>(1, <f64>side / lines)
  const first = max(0, <i32>ceil(centre - REACH * spread))
  const taps = min(side - 1, <i32>floor(centre + REACH * spread)) - first + 1
  let total: f32 = 0
  for (let tap = 0; tap < taps; tap++) {
    weights[tap] = <f32>catmullRom(abs(<f64>(first + tap) - centre) / spread)
    total += weights[tap]
  }
  for (let pixel = 0; pixel < length; pixel++) {
    const start = first * lineStep + pixel * pixelStep
    let sum = f32x4.splat(0)
    for (let tap = 0; tap < taps; tap++) {
      sum = f32x4.add(sum, scaled(channelsOf(source[start + tap * lineStep]), weights[tap]))
    }
    target[pixel * targetStep] = colourOf(scaled(sum, <f32>1 / total))
  }
}

function catmullRom(d: f64): f64 {
  return d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((-0.5 * d + 2.5) * d - 4) * d + 2
}
