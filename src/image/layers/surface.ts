// What every layer is painted with.
import type { Color, ResolvedImage } from '@maplibre/maplibre-gl-style-spec'
import type { Box, LayerPainter, Paint } from '../../kernel/layers.ts'
import type { SpriteImage } from '../resources/style-resources.ts'
import type { View } from '../view.ts'

export interface Surface {
  painter: LayerPainter
  view: View
  /** How much larger tiles are than at the whole zoom, from 1 up to 2. Patterns and dashes grow with them. */
  growth: number
  images: Map<string, SpriteImage>
  /** Where there is a background. */
  boxes: Box[]
}

/** A pattern is fixed to the world. One that the sprites lack draws nothing. */
export function paintOf(
  { view, growth, images }: Surface,
  colour: Color,
  pattern: ResolvedImage | undefined,
  opacity: number,
): Paint | undefined {
  if (!(opacity > 0)) return undefined
  if (!pattern) return colour.a > 0 ? { colour, opacity } : undefined
  const texture = images.get(pattern.name)
  if (!texture) return undefined
  return { texture, opacity, scale: (view.scale * growth) / texture.pixelRatio, x: view.xOf(-180), y: view.yOf(180) }
}

/** For `fill-layer-opacity` and `line-layer-opacity`. */
export function withLayerOpacity(surface: Surface, opacity: number, paint: (surface: Surface) => void): void {
  if (opacity >= 1) paint(surface)
  else if (opacity > 0) surface.painter.group(opacity, (painter) => paint({ ...surface, painter }))
}
