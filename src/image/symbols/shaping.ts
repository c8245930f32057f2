// Sets a label's characters in lines. All lengths are in pixels of a 24-pixel em, from the block's top left corner.
import type { Glyph, SpriteImage } from '../resources/style-resources.ts'
import { orderOf } from './bidi.ts'
import { lineEndsOf } from './line-breaks.ts'
import { EM, isSpace, type Section, type Text } from './text.ts'

/** A glyph's `top` is measured from this far above the middle of its line. */
export const GLYPH_RISE = 17
/** Scripts whose letters touch, and so take no spacing. */
const CURSIVE = /[\u0600-\u06ff\u0750-\u077f\u08a0-\u08ff\ufb50-\ufdff\ufe70-\ufefc]/
/** What stays upright when text runs down the page: CJK, less its brackets, dashes and long-vowel mark. */
const UPRIGHT =
  /[\u1100-\u11ff\u2e80-\u3007\u3012\u3013\u3020-\u302f\u3031-\u30fb\u30fd-\ua4cf\ua960-\ua97f\uac00-\ud7ff\uf900-\ufaff\ufe10-\ufe1f\ufe30-\ufe48\uff01-\uff07\uff0a-\uff0c\uff0e-\uff19\uff1f-\uff3a\uff41-\uff5a\u{20000}-\u{3ffff}]/u
/** Among upright characters, a number or a short code is upright too. */
const UPRIGHT_RUN = /(?<![\p{sc=Latin}\d])(\d+|[A-Z\d]{1,3})(?![\p{sc=Latin}\d])/gu

/** The glyphs and images that labels may use. */
export interface Lettering {
  fonts: Map<string, Map<number, Glyph>>
  images: Map<string, SpriteImage>
  /** Some glyphs could not be fetched. */
  isPartial?: boolean
}

export interface ShapingOptions {
  maxWidth: number
  lineHeight: number
  spacing: number
  /** 0 for left, 0.5 for centred and 1 for right. */
  justify: number
  /** What an image's own pixels come to. */
  imageScale: number
  /** The block is to be turned to run down the page. In a column, every letter is upright, and along a line only some. */
  vertical?: 'column' | 'line'
}

export interface Character {
  picture: Glyph | SpriteImage
  section: Section
  x: number
  y: number
  scale: number
  advance: number
  isUpright: boolean
}

export interface Shaping {
  characters: Character[]
  width: number
  height: number
  lineCount: number
}

export function canStandUpright({ string }: Text): boolean {
  return UPRIGHT.test(string)
}

/** A character that the fonts lack is left out. Gives nothing if that leaves none. */
export function shape(text: Text, lettering: Lettering, options: ShapingOptions): Shaping | undefined {
  const { lineHeight, justify, imageScale } = options
  const spacing = options.spacing && !CURSIVE.test(text.string) ? options.spacing : 0
  const pictureOf = (section: Section, code: number): Glyph | SpriteImage | undefined =>
    section.image === undefined
      ? lettering.fonts.get(section.fontStack)?.get(code)
      : lettering.images.get(section.image)
  const scaleOf = (section: Section): number => (section.image === undefined ? section.scale : imageScale)
  const advances = text.codes.map((code, at) => {
    const picture = pictureOf(text.sections[at], code)
    return picture ? advanceOf(picture) * scaleOf(text.sections[at]) + spacing : 0
  })
  const ends = lineEndsOf(text, advances, options.maxWidth)
  const [lineOf, upright] = [orderOf(text), uprightOf(text, options.vertical)]

  const characters: Character[] = []
  const lines: { first: number; width: number }[] = []
  let [height, tallest] = [0, 0]
  for (let [line, start] = [0, 0]; line < ends.length; start = ends[line++]) {
    let end = ends[line]
    while (start < end && isSpace(text.codes[start])) start++
    while (start < end && isSpace(text.codes[end - 1])) end--
    const first = characters.length
    let [x, largest, content] = [0, start < end ? 0 : 1, 0]
    for (const [index, code] of start < end ? lineOf(start, end) : []) {
      const section = text.sections[index]
      const picture = pictureOf(section, code)
      largest = Math.max(largest, section.scale)
      if (!picture) continue
      const [scale, isUpright] = [scaleOf(section), !!upright?.[index]]
      const advance = (isUpright && 'advance' in picture ? EM : advanceOf(picture)) * scale
      content = Math.max(content, heightOf(picture) * scale)
      characters.push({ picture, section, x, y: height, scale, advance, isUpright })
      x += advance + spacing
    }
    content = Math.max(content, largest * EM)
    for (let at = first; at < characters.length; at++) {
      const character = characters[at]
      character.y += (content - heightOf(character.picture) * character.scale) * character.section.drop
    }
    lines.push({ first, width: characters.length > first ? x - spacing : 0 })
    const own = lineHeight * largest + content - largest * EM
    height += own
    tallest = Math.max(tallest, own)
  }
  if (characters.length === 0) return undefined

  const width = Math.max(...lines.map((line) => line.width))
  // Lines of the usual height are centred in it. Any others hang from their tops.
  const drop = Math.abs(tallest - lineHeight) < 1e-9 ? lineHeight / 2 - GLYPH_RISE : 0
  for (const [at, line] of lines.entries()) {
    for (let index = line.first; index < (lines[at + 1]?.first ?? characters.length); index++) {
      characters[index].x += (width - line.width) * justify
      characters[index].y += drop
    }
  }
  return { characters, width, height, lineCount: lines.length }
}

function advanceOf(picture: Glyph | SpriteImage): number {
  return 'advance' in picture ? picture.advance : picture.width / picture.pixelRatio
}

function heightOf(picture: Glyph | SpriteImage): number {
  return 'advance' in picture ? EM : picture.height / picture.pixelRatio
}

function uprightOf({ codes }: Text, vertical: ShapingOptions['vertical']): boolean[] | undefined {
  if (!vertical) return undefined
  const characters = codes.map((code) => String.fromCodePoint(code))
  if (vertical === 'column')
    return characters.map((each, at) => !isSpace(codes[at]) && !CURSIVE.test(each) && each !== '\u30fc')
  const upright = characters.map((each) => UPRIGHT.test(each))
  const units = characters.map((each) => each[0]).join('')
  for (const { index, 0: run } of units.matchAll(UPRIGHT_RUN)) upright.fill(true, index, index + run.length)
  return upright
}
