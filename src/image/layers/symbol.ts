// Paints symbols that have been placed: a layer's icons, and then its text, each over its halos.
import type { Contour, Field, LayerPainter, Quad, Texture } from '../../kernel/layers.ts'
import { GLYPH_BORDER } from '../resources/glyph-range.ts'
import type { Glyph, SpriteImage } from '../resources/style-resources.ts'
import type { Part, SymbolValues } from '../style/values.ts'
import type { PlacedSymbol } from '../symbols/placement.ts'
import { PADDING, type Stamp } from '../symbols/quads.ts'
import { EM } from '../symbols/text.ts'

/** In a distance field: its value on the outline, and how much that falls in one of its pixels. */
const [OUTLINE, FALL] = [0.75, 1 / 8]
/** Half the depth of a sharp edge, and what a pixel of blur adds, for a field that is drawn at its own size. */
const [SOFTNESS, BLUR_SOFTNESS] = [0.105, 0.149]
const LEAST_OPACITY = 0.1

const fields = new WeakMap<Glyph | SpriteImage, Field>()
const textures = new WeakMap<SpriteImage, Texture>()

/** `scale` is the image's pixels to each of the style's. */
export function paintSymbols(painter: LayerPainter, symbols: PlacedSymbol[], scale: number): void {
  for (const part of ['icon', 'text'] as const)
    for (const isHalo of [true, false])
      for (const symbol of symbols) paintPart(painter, symbol[part], symbol.look.values, part, isHalo, scale)
}

function paintPart(
  painter: LayerPainter,
  stamps: Stamp[],
  values: SymbolValues,
  part: Part,
  isHalo: boolean,
  scale: number,
): void {
  if (stamps.length === 0) return
  const [opacity, size, haloWidth] = [values[`${part}-opacity`], values[`${part}-size`], values[`${part}-halo-width`]]
  const colour = values[isHalo ? (`${part}-halo-color` as const) : (`${part}-color` as const)]
  if (opacity < LEAST_OPACITY || !(size > 0) || (isHalo && !(haloWidth > 0 && colour.a > 0))) return
  const growth = part === 'text' ? size / EM : size
  const contour = contourOf(growth, scale, isHalo ? { width: haloWidth, blur: values[`${part}-halo-blur`] } : undefined)
  for (const stamp of stamps) {
    const { picture } = stamp
    const quad = scaled(stamp.quad, scale)
    if ('advance' in picture || picture.sdf) {
      painter.blitField(fieldOf(picture), quad, { colour: (!isHalo && stamp.colour) || colour, opacity }, contour)
    } else if (!isHalo) {
      // An icon that is drawn pixel for pixel stays sharp, wherever it falls.
      const isSharp =
        part === 'icon' &&
        size === 1 &&
        picture.pixelRatio === scale &&
        quad[3] === 0 &&
        values['symbol-placement'] === 'point'
      painter.blit(textureOf(picture), quad, painter.whole, opacity, isSharp ? 'nearest' : 'linear')
    }
  }
}

/** For a field that is drawn `growth` times its own size. */
export function contourOf(growth: number, scale: number, halo?: { width: number; blur: number }): Contour {
  const softness = (SOFTNESS / scale + BLUR_SOFTNESS * (halo?.blur ?? 0)) / growth
  return halo
    ? { edge: OUTLINE - (halo.width / growth) * FALL, softness, hollow: OUTLINE }
    : { edge: OUTLINE, softness }
}

export function scaled(quad: Quad, scale: number): Quad {
  return scale === 1 ? quad : (quad.map((value, at) => (at < 6 ? value * scale : value)) as Quad)
}

export function fieldOf(picture: Glyph | SpriteImage): Field {
  let field = fields.get(picture)
  if (!field) {
    const isGlyph = 'advance' in picture
    const given = isGlyph ? (picture.bitmap as Uint8Array) : picture.rgba.filter((_, at) => at % 4 === 3)
    const [width, height] = [picture.width, picture.height].map((side) => side + (isGlyph ? 2 * GLYPH_BORDER : 0))
    field = { width: width + 2 * PADDING, height: height + 2 * PADDING, distances: padded(given, width, height, 1) }
    fields.set(picture, field)
  }
  return field
}

function textureOf(image: SpriteImage): Texture {
  const { width, height, rgba } = image
  const texture = textures.get(image) ?? {
    width: width + 2 * PADDING,
    height: height + 2 * PADDING,
    rgba: padded(rgba, width, height, 4),
  }
  textures.set(image, texture)
  return texture
}

function padded(bytes: Uint8Array, width: number, height: number, channels: number): Uint8Array {
  const stride = (width + 2 * PADDING) * channels
  const result = new Uint8Array(stride * (height + 2 * PADDING))
  for (let y = 0; y < height; y++)
    result.set(
      bytes.subarray(y * width * channels, (y + 1) * width * channels),
      (y + PADDING) * stride + PADDING * channels,
    )
  return result
}
