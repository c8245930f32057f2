import type { CircleValues } from '../style/values.ts'
import { frameOf, type TileBatches } from './batches.ts'
import type { Surface } from './surface.ts'

export function paintCircles({ painter, view: { scale } }: Surface, tiles: TileBatches<CircleValues>[]): void {
  const batches = tiles.flatMap((tile) => tile.batches.map((batch) => ({ tile, ...batch })))
  // Circles are not clipped to their tiles, so their order holds from one tile to another.
  batches.sort((a, b) => (a.values['circle-sort-key'] ?? 0) - (b.values['circle-sort-key'] ?? 0))
  for (const { tile, values, features } of batches) {
    const [radius, rimWidth] = [values['circle-radius'], values['circle-stroke-width']].map(
      (size) => Math.max(0, size) * scale,
    )
    const frame = frameOf(tile, painter.whole, values['circle-translate'], scale)
    const side = frame.scale * tile.extent
    const { r, g, b, a } = values['circle-stroke-color']
    const opacity = values['circle-stroke-opacity']
    painter.circles(
      features,
      frame,
      { colour: values['circle-color'], opacity: values['circle-opacity'] },
      {
        radius,
        rimWidth,
        fade: Math.max(1, values['circle-blur'] * (radius + rimWidth)),
        rim: { r: r * opacity, g: g * opacity, b: b * opacity, a: a * opacity },
        centresIn: [frame.x, frame.y, frame.x + side, frame.y + side],
      },
    )
  }
}
