// A style's circles: a disc in the layer's colour, with a rim round it.
import { Layer, pixelAddress, pixelFrom } from '../layer'
import { scaled } from '../paint/colour'
import { eased } from '../paint/solid'
import { blendOne, paintAt } from '../paint/texture'

const CIRCLE_WORK = 10

/** The host writes it, as floats. Lengths are in pixels. */
@unmanaged
export class Circle {
  radius: f64
  rimWidth: f64
  /** Each edge fades over this distance, inside it. */
  fade: f64
  /** The rim's colour, premultiplied. */
  red: f64
  green: f64
  blue: f64
  alpha: f64
  /** A circle is not clipped to its tile, so it is drawn only by the tile that its centre is in. */
  left: f64
  top: f64
  right: f64
  bottom: f64
}

export function drawCircle(layer: Layer, circle: Circle, centreX: f64, centreY: f64): void {
  const outer = circle.radius + circle.rimWidth
  const left = pixelFrom(centreX - outer, layer.left, layer.right)
  const right = pixelFrom(centreX + outer, layer.left, layer.right)
  const bottom = pixelFrom(centreY + outer, layer.top, layer.bottom)
  const disc = paintAt(layer, 0, 0)
  const given = scaled(f32x4(<f32>circle.red, <f32>circle.green, <f32>circle.blue, <f32>circle.alpha), 255)
  const rim = circle.rimWidth > 0 ? given : disc
  const edges = f32x4(<f32>outer, <f32>circle.radius, 0, 0)
  for (let y = pixelFrom(centreY - outer, layer.top, layer.bottom); y < bottom; y++) {
    layer.workLeft -= (right - left) * CIRCLE_WORK
    const dy = <f64>y + 0.5 - centreY
    for (let x = left; x < right; x++) {
      const dx = <f64>x + 0.5 - centreX
      const distance = f32x4.splat(<f32>sqrt(dx * dx + dy * dy))
      const inside = eased(scaled(f32x4.sub(edges, distance), <f32>(1 / circle.fade)))
      const paint = f32x4.add(rim, scaled(f32x4.sub(disc, rim), f32x4.extract_lane(inside, 1)))
      blendOne(pixelAddress(layer, x, y), scaled(paint, f32x4.extract_lane(inside, 0)))
    }
  }
}
