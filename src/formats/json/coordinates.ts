// Nested lists of positions, whether still in JSON text or already JavaScript arrays, behind one interface.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Scanner } from '../../kernel/scanner.ts'
import { quote } from '../../wording.ts'
import { parseDecimal } from '../text/numbers.ts'
import { CLOSE_ARRAY, type JsonCursor, OPEN_ARRAY, QUOTE } from './cursor.ts'

const EXTRA_NUMBERS = 'Dropped numbers after the fourth in a position.'
const EXPECTED = {
  number: 'a finite number (check that the nesting suits the geometry type)',
  separator: '"," or "]"',
  position: 'a position such as [1, 2] (check that the nesting suits the geometry type)',
  dimensions: 'a second number',
} as const

/** Stands at one value. Exactly one method consumes it; `encoded` does only if it gives a string. */
export interface Lists {
  each(visit: (item: Lists) => void): void
  /** Adds a list of positions to the pool, or with `onlyOne` a single position. Either may be empty. */
  addPositions(onlyOne: boolean): void
  encoded(): string | undefined
}

/** An array that the outline of a JSON document skipped, because what it means depends on members yet to come. */
export class SkippedArray {
  readonly start: number
  readonly end: number

  constructor(start: number, end: number) {
    this.start = start
    this.end = end
  }
}

export class TextLists implements Lists {
  readonly #cursor: JsonCursor
  readonly #scanner: Scanner
  readonly #builder: ModelBuilder

  constructor(cursor: JsonCursor, scanner: Scanner, builder: ModelBuilder) {
    this.#cursor = cursor
    this.#scanner = scanner
    this.#builder = builder
  }

  each(visit: (item: Lists) => void): void {
    this.#cursor.array(() => visit(this))
  }

  addPositions(onlyOne: boolean): void {
    const cursor = this.#cursor
    const start = cursor.at
    cursor.expect(OPEN_ARRAY, '"["')
    if (cursor.take(CLOSE_ARRAY)) return
    const stop = this.#scanner.scanJson(onlyOne ? start : cursor.at, onlyOne)
    cursor.at = this.#scanner.offset
    if (stop !== 'done') throw cursor.unexpected(EXPECTED[stop])
    if (this.#scanner.dimensions > 4) this.#builder.warn(EXTRA_NUMBERS)
    if (!onlyOne) cursor.expect(CLOSE_ARRAY, '"," or "]"')
  }

  encoded(): string | undefined {
    const cursor = this.#cursor
    if (cursor.peek() !== QUOTE) return undefined
    const start = cursor.at
    const text = cursor.string()
    if (parseDecimal(text) === undefined) return text
    cursor.at = start
    throw cursor.unexpected('a list, or a number without quotes,')
  }
}

export class ArrayLists implements Lists {
  readonly #value: unknown
  readonly #builder: ModelBuilder

  constructor(value: unknown, builder: ModelBuilder) {
    this.#value = value
    this.#builder = builder
  }

  each(visit: (item: Lists) => void): void {
    for (const item of listOf(this.#value)) visit(new ArrayLists(item, this.#builder))
  }

  addPositions(onlyOne: boolean): void {
    const list = listOf(this.#value)
    const { points, warn } = this.#builder
    if (list.length === 0) return
    points.expect(onlyOne ? 1 : list.length)
    for (const position of onlyOne ? [list] : list) {
      const numbers = listOf(position) as number[]
      let [x, y, z, m] = numbers
      if (!isPosition(x, y, z, m)) [x, y, z, m] = this.#mended(numbers)
      if (!isPosition(x, y, z, m)) {
        const found = `[${numbers.slice(0, 4).map(quote).join(', ')}]`
        throw new ZetlandError(
          'bad-geometry',
          `Point ${points.count} is ${found}; expected two to four finite numbers.`,
        )
      }
      if (numbers.length > 4) warn(EXTRA_NUMBERS)
      points.add(x, y, z ?? Number.NaN, m ?? Number.NaN)
    }
  }

  encoded(): string | undefined {
    return typeof this.#value === 'string' ? this.#value : undefined
  }

  /** With quoted numbers as numbers, and a height or measure that is no number as a missing one. */
  #mended(values: unknown[]): number[] {
    return values.slice(0, 4).map((value, at) => {
      const quoted = typeof value === 'string' ? parseDecimal(value.trim()) : undefined
      if (quoted !== undefined) this.#builder.warn('Read coordinates that were in quotes as numbers.')
      const isMissing = at >= 2 && /string|number/.test(typeof value) && !Number.isFinite(value)
      if (isMissing && quoted === undefined && !/^(nan)?$/i.test(String(value)))
        this.#builder.warn('Left out heights that are not numbers.')
      return quoted ?? (isMissing ? undefined : value)
    }) as number[]
  }
}

function isPosition(x: number, y: number, z?: number, m?: number): boolean {
  return Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z ?? 0) && Number.isFinite(m ?? 0)
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value
  const advice = 'Check that the nesting suits the geometry type.'
  throw new ZetlandError('bad-geometry', `Expected an array of coordinates but found ${quote(value)}. ${advice}`)
}
