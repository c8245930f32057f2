// Where each glyph and icon of a placed symbol goes, in the style's pixels.
import type { Box, Premultiplied, Quad } from '../../kernel/layers.ts'
import { GLYPH_BORDER } from '../resources/glyph-range.ts'
import type { Glyph, SpriteImage } from '../resources/style-resources.ts'
import type { Station } from './lines.ts'
import type { Icon } from './look.ts'
import { type Character, GLYPH_RISE } from './shaping.ts'
import { EM } from './text.ts'

/** Each picture is given a clear pixel all round, for its edge to fade into. Quads count their texels from that. */
export const PADDING = 1

export interface Stamp {
  picture: Glyph | SpriteImage
  quad: Quad
  colour?: Premultiplied
}

/** `left` and `top` are from the station to the character's pen, in the pixels of its em, and `size` is an em's. */
export function characterStamp(
  character: Character,
  at: Station,
  left: number,
  top: number,
  size: number,
): Stamp | undefined {
  const { picture, scale, advance, isUpright, section } = character
  const isGlyph = 'advance' in picture
  if (isGlyph && !picture.bitmap) return undefined
  const border = (isGlyph ? GLYPH_BORDER : 0) + PADDING
  const texel = isGlyph ? scale : scale / picture.pixelRatio
  const [width, height] = [picture.width + 2 * border, picture.height + 2 * border]
  // An image sits where a glyph with the usual bearings would.
  let x = (isGlyph ? picture.left : 1) * scale - border * texel
  let y = (isGlyph ? -picture.top : GLYPH_BORDER) * scale - border * texel
  let station = at
  if (isUpright) {
    // It turns back about the middle of its em.
    station = {
      ...moved(at, ((left + advance / 2) * size) / EM, ((top + GLYPH_RISE * scale) * size) / EM),
      angle: at.angle - Math.PI / 2,
    }
    x -= (isGlyph ? picture.advance * scale : advance) / 2
    y -= GLYPH_RISE * scale
  } else {
    x += left
    y += top
  }
  const factor = size / EM
  const box: Box = [x * factor, y * factor, (x + width * texel) * factor, (y + height * texel) * factor]
  return { picture, quad: quadOf(station, box, [0, 0, width, height]), colour: section.colour }
}

/** An icon that is fitted to text grows only in its stretch zones, so it may be several quads. */
export function iconStamps({ image, box, isFitted }: Icon, at: Station, size: number): Stamp[] {
  const content = (isFitted && image.content) || [0, 0, image.width, image.height]
  const [columns, rows] = [0, 1].map((axis) => {
    const length = axis ? image.height : image.width
    const zones = (isFitted && (axis ? image.stretchY : image.stretchX)) || [[-PADDING, length + PADDING]]
    return cutsOf(
      length,
      zones,
      [content[axis], content[axis + 2]],
      [box[axis] * size, box[axis + 2] * size],
      size / image.pixelRatio,
    )
  })
  return rows.slice(1).flatMap(([v, bottom], row) =>
    columns.slice(1).flatMap(([u, right], column): Stamp[] => {
      const [[fromU, left], [fromV, top]] = [columns[column], rows[row]]
      if (!(right > left && bottom > top)) return []
      return [{ picture: image, quad: quadOf(at, [left, top, right, bottom], [fromU, fromV, u, v]) }]
    }),
  )
}

/** Along one axis: each texel at which the scale changes, and where it is drawn so that `content` fills `target`. */
function cutsOf(
  length: number,
  zones: number[][],
  content: number[],
  target: number[],
  fixedScale: number,
): number[][] {
  const stretchyBefore = (texel: number): number =>
    zones.reduce((sum, [from, to]) => sum + Math.max(0, Math.min(to, texel) - from), 0)
  const stretchy = stretchyBefore(content[1]) - stretchyBefore(content[0])
  const fixed = (content[1] - content[0] - stretchy) * fixedScale
  // What cannot stretch is never squeezed.
  const growth = Math.max(1, fixed / (target[1] - target[0]) || 1)
  const stretchScale = stretchy && ((target[1] - target[0]) * growth - fixed) / stretchy
  return [...new Set([-PADDING, ...zones.flat(), length + PADDING])].map((texel) => {
    const stretched = stretchyBefore(texel) - stretchyBefore(content[0])
    return [
      texel + PADDING,
      target[0] * growth + stretched * stretchScale + (texel - content[0] - stretched) * fixedScale,
    ]
  })
}

function moved({ x, y, angle }: Station, along: number, across: number): { x: number; y: number } {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  return { x: x + along * cos - across * sin, y: y + along * sin + across * cos }
}

function quadOf({ x, y, angle }: Station, [left, top, right, bottom]: Box, [u, v, endU, endV]: Box): Quad {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  const [width, height] = [right - left, bottom - top]
  return [
    x + left * cos - top * sin,
    y + left * sin + top * cos,
    width * cos,
    width * sin,
    -height * sin,
    height * cos,
    u,
    v,
    endU - u,
    endV - v,
  ]
}

/** Whether all of a stamp's ink, with `reach` more for a halo, is in a picture of this size. */
export function isInside({ picture, quad }: Stamp, reach: number, width: number, height: number): boolean {
  const [x, y, acrossX, acrossY, downX, downY, , , texelsAcross, texelsDown] = quad
  const border = 'advance' in picture ? GLYPH_BORDER + PADDING : 0
  const [across, down] = [texelsAcross, texelsDown].map((texels) => 0.5 - border / texels)
  const [middleX, middleY] = [x + (acrossX + downX) / 2, y + (acrossY + downY) / 2]
  const reachX = Math.abs(acrossX) * across + Math.abs(downX) * down + reach
  const reachY = Math.abs(acrossY) * across + Math.abs(downY) * down + reach
  return middleX >= reachX && middleX + reachX <= width && middleY >= reachY && middleY + reachY <= height
}
