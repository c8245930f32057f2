// A label's text as characters, each with its font, before any glyph is known.
import type { Premultiplied } from '../../kernel/layers.ts'
import type { SymbolValues } from '../style/values.ts'
import { joinArabic } from './arabic.ts'

/** Glyphs are measured in pixels of an em this large. */
export const EM = 24
/** Breaking lines takes the square of this. No name is near it. */
const MAX_CHARACTERS = 1000
export const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/
/** Scripts whose letters change shape or order by rules that a glyph server's ranges do not hold. */
export const NEEDS_SHAPING = /[\u0900-\u0dff\u0f00-\u109f\u1780-\u17ff]/
/** Stands in the text for an image. */
export const IMAGE_CODE = 0xfffc

/** A stretch of text in one font, or an image. */
export interface Section {
  fontStack: string
  scale: number
  /** Where it sits in a taller line, from 0 for the top to 1 for the bottom. */
  drop: number
  colour?: Premultiplied
  image?: string
}

/** In the order that it is read. */
export interface Text {
  string: string
  codes: number[]
  /** For each code point. */
  sections: Section[]
}

export function textOf(values: SymbolValues): Text | undefined {
  const text: Text = { string: '', codes: [], sections: [] }
  const transform = values['text-transform']
  for (const given of values['text-field']?.sections ?? []) {
    const cased =
      transform === 'uppercase'
        ? given.text.toUpperCase()
        : transform === 'lowercase'
          ? given.text.toLowerCase()
          : given.text
    append(text, given.image ? String.fromCodePoint(IMAGE_CODE) : cased, {
      fontStack: given.fontStack ?? values['text-font'].join(),
      scale: given.scale ?? 1,
      drop: given.verticalAlign === 'top' ? 0 : given.verticalAlign === 'center' ? 0.5 : 1,
      colour: given.textColor ?? undefined,
      image: given.image?.name,
    })
  }
  return text.codes.length > 0 ? text : undefined
}

export function plainText(string: string, fontStack: string): Text {
  return append({ string: '', codes: [], sections: [] }, string, { fontStack, scale: 1, drop: 1 })
}

function append(text: Text, given: string, section: Section): Text {
  const string = joinArabic(given.slice(0, Math.max(0, MAX_CHARACTERS - text.string.length)))
  text.string += string
  for (let at = 0; at < string.length; at++) {
    const code = string.codePointAt(at) as number
    if (code > 0xffff) at++
    text.codes.push(code)
    text.sections.push(section)
  }
  return text
}

/** A word with a letter missing would be another word, so it is left out, with the space before it. */
export function wholeWordsOf(text: Text, hasGlyph: (code: number, section: Section) => boolean): Text {
  const kept: Text = { string: '', codes: [], sections: [] }
  for (let start = 0, end = 1; start < text.codes.length; start = end++) {
    while (end < text.codes.length && !isSpace(text.codes[end])) end++
    const [codes, sections] = [text.codes.slice(start, end), text.sections.slice(start, end)]
    if (!codes.every((code, at) => isSpace(code) || sections[at].image || hasGlyph(code, sections[at]))) continue
    kept.codes.push(...codes)
    kept.sections.push(...sections)
  }
  return { ...kept, string: String.fromCodePoint(...kept.codes) }
}

export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13)
}
