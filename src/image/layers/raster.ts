import type { Box, Quad, Texture } from '../../kernel/layers.ts'
import type { Placed } from '../sources/sources.ts'
import type { RasterValues } from '../style/values.ts'
import type { Surface } from './surface.ts'

/** Tiles are decoded one at a time, as they are drawn. */
export function paintRaster({ painter }: Surface, values: RasterValues, tiles: Placed<() => Texture>[]): void {
  const filter = values.resampling === 'nearest' ? 'nearest' : values['raster-resampling']
  for (const { tile, square, cells } of tiles) {
    const texture = adjusted(tile(), values)
    // A tile at its own size stays sharp if it is on whole pixels.
    const isOwnSize = Math.abs(square.box[2] - square.box[0] - texture.width) < 0.01
    const placed = (box: Box): Box => (isOwnSize ? (box.map(Math.round) as unknown as Box) : box)
    const [left, top, right, bottom] = placed(square.box)
    const quad: Quad = [left, top, right - left, 0, 0, bottom - top, 0, 0, texture.width, texture.height]
    painter.scoped(() => {
      for (const { box } of cells) painter.blit(texture, quad, placed(box), values['raster-opacity'], filter)
    })
  }
}

/** Turns the hue about the grey axis, and then sets saturation, contrast and brightness, in that order. */
function adjusted(texture: Texture, values: RasterValues): Texture {
  const { 'raster-brightness-min': darkest, 'raster-brightness-max': lightest } = values
  const { 'raster-saturation': saturation, 'raster-contrast': contrast, 'raster-hue-rotate': degrees } = values
  if (!darkest && lightest === 1 && !saturation && !contrast && !degrees) return texture
  const [own, next, previous] = [0, 120, -120].map((turn) => (1 + 2 * Math.cos(((degrees + turn) * Math.PI) / 180)) / 3)
  const vividness = saturation > 0 ? 1 / (1.001 - saturation) : 1 + saturation
  const steepness = contrast > 0 ? 1 / (1 - contrast) : 1 + contrast
  const given = texture.rgba
  const rgba = new Uint8ClampedArray(given)
  for (let at = 0; at < rgba.length; at += 4) {
    const grey = (given[at] + given[at + 1] + given[at + 2]) / 3
    for (let channel = 0; channel < 3; channel++) {
      const turned =
        own * given[at + channel] + next * given[at + ((channel + 1) % 3)] + previous * given[at + ((channel + 2) % 3)]
      const contrasted = (grey + (turned - grey) * vividness - 127.5) * steepness + 127.5
      rgba[at + channel] = 255 * darkest + (lightest - darkest) * contrasted
    }
  }
  return { ...texture, rgba: new Uint8Array(rgba.buffer) }
}
