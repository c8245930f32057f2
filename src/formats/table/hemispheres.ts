// A table may keep the sign of a coordinate apart from its number: in a column of compass letters, or in the header.
import type { Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import { NO_VALUE } from './cells.ts'
import { HEMISPHERE_NAME, plainName, wordsOf } from './names.ts'

/** For x, then y. "O" is east in German, and west in French, Italian, Portuguese and Spanish. */
const LETTERS = [/^(?:[NS][ /]?(?=.$))?([EWO])(?:ast|est)?\.?$/i, /^([NS])(?:orth|outh|[ /]?[EW])?\.?$/i]
const HEADER_WORDS = [
  { negative: /\b(w|west|oeste|ouest|ovest|barat)\b/, positive: /\b(e|east|este?|leste|timur)\b/ },
  { negative: /\b(s|south|su[rdl]|selatan)\b/, positive: /\b(n|north|nord|norte|utara)\b/ },
]

/** For x and for y, the column that holds its hemisphere, or -1. `sample` is the first rows. */
export function hemisphereColumns(header: string[], numbers: number[], sample: string[][], warn: Warn): number[] {
  const isTelling = (column: number): boolean => HEMISPHERE_NAME.test(plainName(header[column]))
  const found = numbers.map((number, axis) => {
    const holdsLetters = (column: number): boolean => {
      const cells = sample.map((row) => row[column] ?? '').filter((cell) => !NO_VALUE.test(cell))
      const letters = cells.filter((cell) => LETTERS[axis].test(cell)).length
      return letters > 0 && letters > (isTelling(column) ? cells.length / 2 : cells.length - 1)
    }
    const nearness = (column: number): number => Math.abs(column - number - 0.25)
    const candidates = [...header.keys()].filter((column) => !numbers.includes(column) && holdsLetters(column))
    return candidates.sort((a, b) => Number(isTelling(b)) - Number(isTelling(a)) || nearness(a) - nearness(b))[0] ?? -1
  })
  // A wind's direction or a shirt's size has such letters too, so a column with a name of its own needs a partner.
  return found.map((column, axis) => {
    if (column < 0 || isTelling(column)) return column
    const isBeside = Math.abs(column - numbers[axis]) === 1
    const [name, of] = [column, numbers[axis]].map((each) => quote(header[each]))
    if (!found.includes(-1) || (isBeside && plainName(header[column]).length <= 2)) {
      warn(`Took the letters in column ${column + 1}, ${name}, for the hemisphere of ${of}.`)
      return column
    }
    if (isBeside) warn(`Did not take ${name} for the hemisphere of ${of}. If it is, name it ${axis ? 'N/S' : 'E/W'}.`)
    return -1
  })
}

/** In capitals. Nothing if the cell names no hemisphere of that axis. */
export function hemisphereIn(cell: string, axis: number): string | undefined {
  return LETTERS[axis].exec(cell)?.[1].toUpperCase()
}

/** Whether a name such as "Longitude (°W)" counts the other way. `names` are those of x and y. */
export function countsBackwards(names: string[], axis: number): boolean {
  const name = names[axis]
  const [words, otherWords] = [name, names[1 - axis]].map((each) => wordsOf(each.replace(/['\u2019]s\b/i, '')))
  const { negative, positive } = HEADER_WORDS[axis]
  // What both names have is about something else, as the start is in "s_lat" and "s_lon".
  if (negative.test(otherWords)) return false
  // As in "longitude (negative for west)", which describes the usual signs.
  const describesSigns = /neg|minus|[-\u2212] ?(ve|[=:]|for|is)|[=:] ?[-\u2212]|[([] ?[-\u2212]/i.test(name)
  return negative.test(words) && !positive.test(words) && !describesSigns
}
