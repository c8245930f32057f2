// Puts text that runs from right to left in the order that it is drawn.
import bidiFactory from 'bidi-js'
import { RIGHT_TO_LEFT, type Text } from './text.ts'

const MARK = /\p{M}/u

let bidi: ReturnType<typeof bidiFactory> | undefined

/** A character's place in the text, and its code, which may be its mirror image's. */
export type Drawn = [index: number, code: number]

/** Gives a function from a line's start and end to its characters, from left to right. */
export function orderOf({ string, codes }: Text): (start: number, end: number) => Drawn[] {
  const inOrder = (start: number, end: number): Drawn[] => codes.slice(start, end).map((code, at) => [start + at, code])
  if (!RIGHT_TO_LEFT.test(string)) return inOrder
  bidi ??= bidiFactory()
  const { getEmbeddingLevels, getReorderSegments, getMirroredCharacter } = bidi
  // The library counts UTF-16 units, so anything beyond them is stood in for by a letter.
  const units = codes.map((code) => (code > 0xffff ? 'a' : String.fromCharCode(code))).join('')
  const embedding = getEmbeddingLevels(units)
  const isReversed = (index: number): boolean => embedding.levels[index] % 2 === 1
  return (start, end) => {
    const line = inOrder(start, end)
    for (const [from, to] of getReorderSegments(units, embedding, start, end - 1))
      line.splice(from - start, to - from + 1, ...line.slice(from - start, to - start + 1).reverse())
    // A mark is drawn back over the letter before it, so it must follow its letter whichever way the text runs.
    for (let at = 0, marks = 0; at < line.length; at++) {
      const [index] = line[at]
      if (isReversed(index) && MARK.test(units[index])) marks++
      else {
        line.splice(at - marks, marks + 1, ...line.slice(at - marks, at + 1).reverse())
        marks = 0
      }
    }
    return line.map(([index, code]) => [
      index,
      (isReversed(index) && getMirroredCharacter(units[index])?.charCodeAt(0)) || code,
    ])
  }
}

/** The mirror images that drawing the text may need. */
export function mirroredCodes(text: Text): Drawn[] {
  return RIGHT_TO_LEFT.test(text.string)
    ? orderOf(text)(0, text.codes.length).filter(([at, code]) => code !== text.codes[at])
    : []
}
