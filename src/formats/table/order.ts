// Sorts rows by a column: numbers and times by their value, and text as a person would, with "P9" before "P10".
import { discard, enlarged } from '../../buffers.ts'
import { IntList } from '../../geometry/int-list.ts'
import type { Warn } from '../../geometry/model.ts'
import { LIMITS, type Limits } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { parseTime } from '../point-times.ts'
import { compact } from '../text/long-text.ts'
import { type DecimalMark, numberIn } from './decimals.ts'
import { foldText } from './names.ts'

const LOCAL_DATE = /^\d\d?[-/. ]\w+[-/. ]\d\d|^[a-z]+ \d\d?,? \d{4}|\d ?[ap]m$/i

export type Compare = (a: number, b: number) => number

/** A column's value in each row, as an index into its different values. */
export class Labels {
  /** In order of first appearance. */
  readonly indexOfName = new Map<string, number>()
  readonly rows = new IntList()

  add(name: string): number {
    let index = this.indexOfName.get(name)
    if (index === undefined) {
      index = this.indexOfName.size
      this.indexOfName.set(compact(name), index)
    }
    this.rows.push(index)
    return index
  }

  /** For groups, which are then likely not the ones that were meant. `column` is what they are the values of. */
  warnOfStrays(column: string, warn: Warn): void {
    if (this.indexOfName.has('')) warn(`The rows with no ${quote(column)} are one feature.`)
    const firstLike = new Map<string, string>()
    for (const name of this.indexOfName.keys()) {
      const key = foldText(name.slice(0, 1000))
      if (!firstLike.has(key)) firstLike.set(key, name)
      else {
        warn(`${quote(firstLike.get(key))} and ${quote(name)} are spelt differently, and so are two features.`)
        return
      }
    }
  }

  byName(): Compare {
    if (this.indexOfName.size < 2) return () => 0
    const ranks = new Int32Array(this.indexOfName.size)
    const sorted = [...this.indexOfName.keys()].sort(new Intl.Collator('en', { numeric: true }).compare)
    for (const [rank, name] of sorted.entries()) ranks[this.indexOfName.get(name) as number] = rank
    return (a, b) => ranks[this.rows.values[a]] - ranks[this.rows.values[b]]
  }
}

export class Order {
  /** Whether every value so far is a whole number. */
  isWhole = true
  readonly #mark: DecimalMark
  readonly #limits: Limits
  #numbers: Float64Array = new Float64Array()
  #count = 0
  /** For the rows that have text, whose number is infinite. */
  readonly #texts = new Labels()
  #odd?: string

  constructor(mark: DecimalMark, limits: Limits) {
    this.#mark = mark
    this.#limits = limits
  }

  add(value: unknown): void {
    const cell = String(value ?? '')
    const isPlain = typeof value === 'number' || /^\d{1,15}$/.test(cell)
    const number = isPlain ? Number(value) : numberIn(cell, this.#mark, true)
    const place = number ?? parseTime(cell)
    const isText = Number.isNaN(place)
    this.isWhole &&= Number.isInteger(number)
    if (this.#count === this.#numbers.length)
      this.#numbers = new Float64Array(enlarged(new Uint8Array(this.#numbers.buffer), this.#count * 16 + 64).buffer)
    this.#numbers[this.#count++] = isText ? Infinity : place
    if (!isText) return
    const { rows, indexOfName } = this.#texts
    const { size } = indexOfName
    while (rows.length < this.#count - 1) rows.push(0)
    if (this.#texts.add(cell) < size) return
    this.#limits.checkScaled(size, LIMITS.names, 'different words to sort by', 'Number the rows instead')
    if (LOCAL_DATE.test(cell.slice(0, 100))) this.#odd ??= cell
  }

  /** `name` is the column's. */
  comparer(name: string, warn: Warn): Compare {
    const numbers = this.#numbers.subarray(0, this.#count)
    const byText = this.#texts.byName()
    if (this.#odd)
      warn(`Sorted ${quote(name)} as text, so ${quote(this.#odd)} is no date. Write it as 2030-01-31 13:00.`)
    else if (numbers.includes(Infinity) && numbers.some(Number.isFinite))
      warn(`Some of ${quote(name)} are not numbers. Those rows come last.`)
    return (a, b) => numbers[a] - numbers[b] || (numbers[a] < Infinity ? 0 : byText(a, b))
  }

  discard(): void {
    discard(this.#numbers)
    discard(this.#texts.rows.values)
  }
}
