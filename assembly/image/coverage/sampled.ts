import { Drawing, Shape } from '../path/drawing'
import { BAND_ROWS, createBand, isNear, settleLayer } from './band'
import { fillShape } from './sampled-fill'
import { holdStrokes, strokeShape } from './sampled-stroke'

/**
 * Paints every fill, in order, and then every stroke, so that no shape covers half of its neighbour's outline.
 * Gives the work that it took, and stops short once that is over `maxWork`.
 */
export function paint(drawing: Drawing, maxWork: f64): f64 {
  const height = drawing.canvas.height
  const band = createBand(drawing.canvas)
  for (band.top = 0; band.top < height; band.top += BAND_ROWS) {
    band.rows = min(BAND_ROWS, height - band.top)
    let isFilled = false
    for (let at = drawing.start; at < drawing.end; at = changetype<Shape>(at).end) {
      const shape = changetype<Shape>(at)
      if (!shape.fill || !isNear(band, shape, 0)) continue
      fillShape(band, shape)
      if (<f64>band.work > maxWork) return <f64>band.work
      isFilled = true
    }
    if (isFilled) settleLayer(band)

    let colour: u32 = 0
    for (let at = drawing.start; at < drawing.end; at = changetype<Shape>(at).end) {
      const shape = changetype<Shape>(at)
      if (!shape.stroke || !isNear(band, shape, shape.radius)) continue
      if (shape.stroke !== colour) holdStrokes(band, colour)
      colour = shape.stroke
      strokeShape(band, shape)
      if (<f64>band.work > maxWork) return <f64>band.work
    }
    holdStrokes(band, colour)
    if (colour) settleLayer(band)
  }
  return <f64>band.work
}
