// The position in a row of a table of points.
import { unlessRefused } from '../../errors.ts'
import type { Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import type { ReadOptions } from '../format.ts'
import { compassOf, NO_VALUE, parseCoordinate, splitPair } from './cells.ts'
import { numberIn, THREE_AFTER_MARK } from './decimals.ts'
import { countsBackwards, hemisphereColumns, hemisphereIn } from './hemispheres.ts'
import type { Layout, PointColumns } from './layout.ts'
import { pairOrderOf, plainName, sixtiethsOf } from './names.ts'
import { badRow, type Row } from './rows.ts'
import { type Position, type SparePair, sparePairOf } from './spare-pair.ts'

const GRID_NAME = /(east|north)ing/i

/** Where one coordinate is. A column that there is not is -1. */
interface Axis {
  column: number
  minutes: number
  seconds: number
  hemisphere: number
  isBackwards: boolean
}

export class Positions {
  /** False if the table does not say which coordinate is which, so that they come in the order written. */
  readonly isOrdered: boolean
  /** The columns that positions are made from, besides the main ones. */
  readonly otherColumns: number[]
  readonly #columns: PointColumns
  readonly #header: string[]
  readonly #warn: Warn
  readonly #axes: Axis[]
  readonly #isSwapped: boolean
  /** Whether other coordinates show that the comma in "447,125" is a decimal one. */
  readonly #hasDecimalCommas: boolean
  /** Those that no sampled coordinate shows to be a decimal mark. */
  readonly #doubtfulMarks: string[]
  readonly #findSpare: () => SparePair
  #spare?: SparePair
  #latest?: Position

  constructor(layout: Layout, columns: PointColumns, order: ReadOptions['axis'], warn: Warn) {
    const { header, sample } = layout
    this.#columns = columns
    this.#header = header
    this.#warn = warn
    const isNamed = columns.kind === 'named'
    const numbers = columns.kind === 'pair' ? [columns.column, columns.column] : [columns.x, columns.y]
    const hemispheres = isNamed ? hemisphereColumns(header, numbers, sample, warn) : [-1, -1]
    this.#axes = numbers.map((column, axis) => {
      const [minutes, seconds] = isNamed ? sixtiethsOf(header.map(plainName), column) : [-1, -1]
      const isBackwards =
        isNamed &&
        countsBackwards(
          numbers.map((each) => header[each]),
          axis,
        )
      return { column, minutes, seconds, hemisphere: hemispheres[axis], isBackwards }
    })
    this.otherColumns = this.#axes.flatMap(({ minutes, seconds, hemisphere }) => [minutes, seconds, hemisphere])
    const texts = sample.flatMap((cells) => this.#textsIn(cells) ?? [])
    this.#hasDecimalCommas = texts.some((text) => /^[+-]?\d+,\d+$/.test(text) && !THREE_AFTER_MARK.test(text))
    this.#doubtfulMarks = ['.', ','].filter((mark) =>
      texts.every((text) => !text.includes(mark) || THREE_AFTER_MARK.test(text)),
    )
    this.#findSpare = () => {
      const known = sample.map((cells) => unlessRefused(() => this.#readMain({ cells, line: 0 })))
      return sparePairOf(layout, known, order, warn)
    }

    const letters = sample.map((cells) => (this.#textsIn(cells) ?? []).map(compassOf).join(''))
    const lettered = letters.find((pair) => /^([NS][EW]|[EW][NS])$/.test(pair))
    const named = columns.kind === 'pair' ? pairOrderOf(header[columns.column]) : isNamed ? 'lnglat' : undefined
    this.isOrdered = !!(lettered ?? named)
    this.#isSwapped = lettered ? /^[NS]/.test(lettered) : named === 'latlng'
    if (named && this.#isSwapped !== (named === 'latlng')) {
      warn('The compass letters show that latitude and longitude are the other way round from the header.')
    }
  }

  /** Nothing if the row leaves it blank. */
  read(row: Row): Position | undefined {
    const position = this.#readMain(row)
    this.#latest = position ?? this.#latest
    if (position || this.#columns.kind !== 'named') return position
    this.#spare ??= this.#findSpare()
    return this.#spare(row.cells, this.#latest)
  }

  #readMain({ cells, line }: Row): Position | undefined {
    const texts = this.#textsIn(cells)
    if (!texts) throw this.#unexpected(line, 'two numbers', this.#axes[0].column, cells)
    const [x, y] = texts.map((text, axis) => this.#coordinate(text, axis, cells, line))
    if (Number.isNaN(x) !== Number.isNaN(y)) throw badRow(line, 'found one coordinate but expected two')
    return Number.isNaN(x) ? undefined : this.#isSwapped ? [y, x] : [x, y]
  }

  #textsIn(cells: string[]): string[] | undefined {
    const columns = this.#columns
    if (columns.kind !== 'pair') return [cells[columns.x] ?? '', cells[columns.y] ?? '']
    const cell = cells[columns.column] ?? ''
    return NO_VALUE.test(cell) ? ['', ''] : splitPair(cell)
  }

  /** Where it cannot be degrees, "173,000" may as well be a whole number. Stored tables have these, so it is not refused. */
  #warnIfGrouped(text: string, value: number, axis: number): void {
    const mark = text.at(-4) ?? ''
    if (!this.#doubtfulMarks.includes(mark) || !THREE_AFTER_MARK.test(text)) return
    const name = this.#header[this.#axes[axis].column]
    if (GRID_NAME.test(name) || (axis === 1 && value > 90))
      this.#warn(`Took "${mark}" in ${quote(name)} for a decimal mark. If it groups thousands, remove it.`)
  }

  #coordinate(text: string, axis: number, cells: string[], line: number): number {
    const { column, minutes, seconds, hemisphere, isBackwards } = this.#axes[axis]
    const isNamed = this.#columns.kind === 'named'
    let value = parseCoordinate(text, isNamed)
    if (isNamed && value !== undefined) this.#warnIfGrouped(text, value, axis)
    if (this.#hasDecimalCommas) value ??= numberIn(text, ',')
    if (value === undefined && NO_VALUE.test(text)) return Number.NaN
    if (value === undefined) throw this.#unexpected(line, 'a number', column, cells)
    if (minutes >= 0) {
      const [m, s] = [minutes, seconds].map((each) => {
        const part = cells[each] ? parseCoordinate(cells[each]) : 0
        if (part !== undefined && part >= 0 && part <= 60) return part
        throw this.#unexpected(line, 'a number from 0 to 60', each, cells)
      })
      value += (value < 0 || Object.is(value, -0) ? -1 : 1) * (m / 60 + s / 3600)
    }
    if (hemisphere < 0 && !isBackwards) return value

    const cell = cells[hemisphere] ?? ''
    const letter = compassOf(text) ?? hemisphereIn(cell, axis)
    const name = quote(this.#header[column])
    if (letter === 'S' || letter === 'W') return -Math.abs(value)
    if (letter === 'O') this.#warn(`"O" may be east or west, so ${name} kept its sign. Change it to E or W.`)
    else if (letter && value < 0) this.#warn(`Some of ${name} are negative but marked ${letter}; they stayed negative.`)
    else if (!letter && !NO_VALUE.test(cell))
      this.#warn(`Some of ${name} have no known hemisphere, and kept their sign.`)
    if (letter || !isBackwards) return value
    const side = axis ? 'south' : 'west'
    this.#warn(value < 0 ? `Negative values of ${name} stayed negative.` : `Read ${name} as degrees ${side}.`)
    return -Math.abs(value)
  }

  #unexpected(line: number, expected: string, column: number, cells: string[]): Error {
    const name = quote(this.#header[column] || column + 1)
    return badRow(line, `expected ${expected} in column ${name} but found ${quote(cells[column])}`)
  }
}
