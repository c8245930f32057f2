// Fetches the glyphs and images that a style's symbols need, and places every layer of them.
//
// Ideographs are spread over some eighty ranges for each font, and each range is a request. But they are all an em square,
// so labels are first placed with a stand-in for them, and only those of the labels that find room are fetched.
import type { Glyph, StyleResources } from '../resources/style-resources.ts'
import type { Sheet } from './anchors.ts'
import type { Room } from './collision.ts'
import { type PlacedSymbol, placeLayer } from './placement.ts'
import type { Lettering } from './shaping.ts'
import { type Needs, noteText } from './sheets.ts'

const IDEOGRAPH = /[\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff\u{20000}-\u{3ffff}]/u
const STAND_IN: Glyph = { bitmap: new Uint8Array(), width: 22, height: 22, left: 1, top: -6, advance: 24 }
/** A true glyph's size may move a label, and so let in another. Any that still lack theirs after this many are left out. */
const MAX_ROUNDS = 3

export class Labelling {
  readonly #resources: StyleResources
  readonly #isComplete: () => boolean
  readonly #fonts: Lettering['fonts'] = new Map()
  images: Lettering['images'] = new Map()

  /** `isComplete` tells whether everything asked for so far could be had. */
  constructor(resources: StyleResources, isComplete: () => boolean) {
    this.#resources = resources
    this.#isComplete = isComplete
  }

  async load({ glyphs, images }: Needs, scale: number): Promise<void> {
    const atOnce: Needs['glyphs'] = new Map()
    for (const [fontStack, codes] of glyphs) {
      const later = [...codes].filter((code) => code >= 0x3400 && IDEOGRAPH.test(String.fromCodePoint(code)))
      const font = new Map(later.map((code) => [code, STAND_IN]))
      this.#fonts.set(fontStack, font)
      atOnce.set(fontStack, new Set([...codes].filter((code) => !font.has(code))))
    }
    const loading = images.size > 0 ? this.#resources.images(images, scale) : this.images
    this.images = (await Promise.all([loading, this.#fetch(atOnce)]))[0]
  }

  /** The top layer chooses first. */
  async place(layers: Sheet[][], taken: Room, mayBeCut: boolean): Promise<PlacedSymbol[][]> {
    for (let round = 1; ; round++) {
      const lettering = { fonts: this.#fonts, images: this.images, isPartial: !this.#isComplete() }
      const placing = { room: taken.copy(), lettering, mayBeCut }
      const placed = layers
        .toReversed()
        .map((sheets) => placeLayer(sheets, placing))
        .reverse()
      const waiting = new Set(placed.flat().filter(({ text }) => text.some(({ picture }) => picture === STAND_IN)))
      if (waiting.size === 0 || round > MAX_ROUNDS)
        return placed.map((symbols) => symbols.filter((each) => !waiting.has(each)))
      const needs: Needs = { glyphs: new Map(), images: new Set() }
      for (const { look } of waiting) noteText(look.text, needs)
      for (const [fontStack, codes] of needs.glyphs)
        for (const code of codes) if (this.#fonts.get(fontStack)?.get(code) !== STAND_IN) codes.delete(code)
      await this.#fetch(needs.glyphs)
    }
  }

  async #fetch(glyphs: Needs['glyphs']): Promise<void> {
    const fetchFont = async ([fontStack, codes]: [string, Set<number>]): Promise<void> => {
      const found = codes.size > 0 ? await this.#resources.glyphs(fontStack, codes) : []
      const font = this.#fonts.get(fontStack) as Map<number, Glyph>
      for (const code of codes) font.delete(code)
      for (const [code, glyph] of found) font.set(code, glyph)
    }
    await Promise.all(Array.from(glyphs, fetchFont))
  }
}
