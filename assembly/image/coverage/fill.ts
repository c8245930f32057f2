// A style's fills. A pixel is painted if its centre is inside, and a hairline round the outside then softens the edge.
import { filledSlice, record, Slice, slice } from '../../memory'
import { Canvas } from '../canvas'
import { greater, Layer, lesser, pixelAddress, pixelFrom } from '../layer'
import { colourOf, scaled } from '../paint/colour'
import { blendFour, blendPixel, firstOfFour, greenAlphaOf, opacityOf, pixelColourOf, redBlueOf } from '../paint/solid'
import { blendOne, paintAt, TEXTURE_WORK } from '../paint/texture'
import { areaOf, Geometry } from '../path/geometry'

const CROSSING_WORK = 8
const HAIRLINE_WORK = 8

/** Where a polygon's edges cross each row. It is clear between polygons. */
@unmanaged
export class Crossings {
  stride: i32
  /** For each pixel, how the winding number changes just before it. */
  turns: Slice<i8>
  /** For each row, the first and last pixels that have a turn. */
  firsts: Slice<i32>
  lasts: Slice<i32>
  top: i32
  bottom: i32
}

export function createCrossings(canvas: Canvas): Crossings {
  const crossings = record<Crossings>()
  crossings.stride = canvas.width + 17
  crossings.turns = filledSlice<i8>(crossings.stride * canvas.height, 0)
  crossings.firsts = slice<i32>(canvas.height)
  crossings.lasts = filledSlice<i32>(canvas.height, 0)
  for (let y = 0; y < canvas.height; y++) crossings.firsts[y] = i32.MAX_VALUE
  crossings.top = i32.MAX_VALUE
  return crossings
}

/** A ring that winds as the first one does starts another polygon. */
export function fillPolygons(layer: Layer, crossings: Crossings, geometry: Geometry): void {
  let outerArea: f64 = 0
  for (let ring = 0; ring < geometry.paths && layer.workLeft >= 0; ring++) {
    const start = geometry.starts[ring]
    const end = geometry.starts[ring + 1]
    const area = geometry.paths > 1 ? areaOf(geometry.xy, start, end) : 1
    if (area === 0) continue
    if (outerArea === 0) outerArea = area
    if (area * outerArea > 0) sweep(layer, crossings)
    addRing(layer, crossings, geometry.xy, start, end)
  }
  sweep(layer, crossings)
}

function addRing(layer: Layer, crossings: Crossings, xy: Slice<f64>, start: i32, end: i32): void {
  let before = end - 1
  let rowBefore = pixelFrom(xy[before * 2 + 1], layer.top, layer.bottom)
  for (let at = start; at < end; before = at++) {
    const row = pixelFrom(xy[at * 2 + 1], layer.top, layer.bottom)
    if (row === rowBefore) continue
    // Always from the top, so that two neighbours round their common edge alike.
    const isDown = row > rowBefore
    const upper = (isDown ? before : at) * 2
    const lower = (isDown ? at : before) * 2
    const top = min(row, rowBefore)
    const bottom = max(row, rowBefore)
    const slope = (xy[lower] - xy[upper]) / (xy[lower + 1] - xy[upper + 1])
    for (let y = top; y < bottom; y++) {
      const x = pixelFrom(xy[upper] + (<f64>y + 0.5 - xy[upper + 1]) * slope, layer.left, layer.right)
      crossings.turns[y * crossings.stride + x] += isDown ? 1 : -1
      crossings.firsts[y] = min(crossings.firsts[y], x)
      crossings.lasts[y] = max(crossings.lasts[y], x)
    }
    crossings.top = min(crossings.top, top)
    crossings.bottom = max(crossings.bottom, bottom)
    layer.workLeft -= (bottom - top) * CROSSING_WORK
    rowBefore = row
  }
}

function sweep(layer: Layer, crossings: Crossings): void {
  for (let y = crossings.top; y < crossings.bottom; y++) {
    const row = changetype<usize>(crossings.turns) + y * crossings.stride
    let winding: i8 = 0
    let from = 0
    for (let x = crossings.firsts[y]; x <= crossings.lasts[y]; x += 16) {
      for (let bits = i8x16.bitmask(i8x16.ne(v128.load(row + x), i8x16.splat(0))); bits; bits &= bits - 1) {
        const at = x + ctz(bits)
        if (!winding) from = at
        winding += load<i8>(row + at)
        store<i8>(row + at, 0)
        if (!winding) fillSpan(layer, from, at, y)
      }
    }
    crossings.firsts[y] = i32.MAX_VALUE
    crossings.lasts[y] = 0
  }
  crossings.top = i32.MAX_VALUE
  crossings.bottom = 0
}

export function fillClip(layer: Layer): void {
  for (let y = layer.top; y < layer.bottom; y++) fillSpan(layer, layer.left, layer.right, y)
}

function fillSpan(layer: Layer, from: i32, to: i32, y: i32): void {
  let at = pixelAddress(layer, from, y)
  layer.workLeft -= (to - from) * (layer.texture ? TEXTURE_WORK : 1)
  if (layer.texture) {
    for (let x = from; x < to; x++, at += 4) blendOne(at, paintAt(layer, x, y))
  } else if (layer.alpha === 1) {
    const colour = i32x4.splat(colourOf(paintAt(layer, 0, 0)))
    let count = to - from
    for (; count >= 4; count -= 4, at += 16) v128.store(at, colour)
    v128.store(at, v128.bitselect(colour, v128.load(at), firstOfFour(count)))
  } else {
    const redBlue = redBlueOf(layer)
    const greenAlpha = greenAlphaOf(layer)
    const opacity = opacityOf(layer)
    for (let count = to - from; count > 0; count -= 4, at += 16) {
      blendFour(at, v128.and(f32x4.splat(1), firstOfFour(count)), redBlue, greenAlpha, opacity)
    }
  }
}

export function outlinePolygons(layer: Layer, geometry: Geometry): void {
  const xy = geometry.xy
  const colour = pixelColourOf(layer)
  for (let ring = 0; ring < geometry.paths; ring++) {
    let before = (geometry.starts[ring + 1] - 1) * 2
    for (let at = geometry.starts[ring] * 2; at < geometry.starts[ring + 1] * 2; before = at, at += 2) {
      if (layer.workLeft < 0) return
      if (abs(xy[at] - xy[before]) > abs(xy[at + 1] - xy[before + 1])) {
        hairline(layer, colour, false, xy[before], xy[before + 1], xy[at], xy[at + 1])
      } else {
        hairline(layer, colour, true, xy[before + 1], xy[before], xy[at + 1], xy[at])
      }
    }
  }
}

/**
 * One pixel for each that the line moves along its longer axis: the stronger, the nearer the line is to its centre.
 * @inline
 */
function hairline(
  layer: Layer,
  colour: v128,
  isSteep: bool,
  fromAlong: f64,
  fromAcross: f64,
  toAlong: f64,
  toAcross: f64,
): void {
  const least = isSteep ? layer.top : layer.left
  const most = isSteep ? layer.bottom : layer.right
  const first = pixelFrom(lesser(fromAlong, toAlong), least, most)
  const end = pixelFrom(greater(fromAlong, toAlong), least, most)
  if (first >= end) return
  layer.workLeft -= (end - first) * HAIRLINE_WORK
  const slope = (toAcross - fromAcross) / (toAlong - fromAlong)
  const cosine = <f32>1 / sqrt(<f32>(1 + slope * slope))
  const near = <f64>(isSteep ? layer.left : layer.top)
  const far = <f64>(isSteep ? layer.right : layer.bottom)
  for (let along = first; along < end; along++) {
    const position = fromAcross + (<f64>along + 0.5 - fromAlong) * slope
    if (!(position >= near && position < far)) continue
    const across = <i32>position
    const aside = <f32>(position - across) - 0.5
    const strength = <f32>1 - aside * aside * cosine * cosine * (3 - 2 * abs(aside) * cosine)
    const x = isSteep ? across : along
    const y = isSteep ? along : across
    if (layer.texture) blendOne(pixelAddress(layer, x, y), scaled(paintAt(layer, x, y), strength))
    else blendPixel(pixelAddress(layer, x, y), colour, strength)
  }
}
