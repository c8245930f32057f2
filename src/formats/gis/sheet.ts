// A worksheet's XML, as CSV in which each row is on the line of its number.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Limits } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { ownText, weightOf } from '../table/attributes.ts'
import { HEAD_ROWS } from '../table/layout.ts'
import { MAX_COLUMNS } from '../table/rows.ts'
import { ByteSink } from '../text/byte-sink.ts'
import { changedSlices, TextBuilder } from '../text/long-text.ts'
import { parseDecimal } from '../text/numbers.ts'
import type { Attributes, XmlHandler } from '../xml/parse.ts'
import type { CellFormats } from './cell-formats.ts'

const COMMA = 0x2c
const MAX_ROWS = 1_048_576
const CHUNK_LENGTH = 8 * 1024
/** What Excel keeps of a formula's result. The digits after are noise, as in 0.1 + 0.2. */
const FORMULA_DIGITS = 15

/** A string may be in several runs, and have a guide to its pronunciation, which is left out. */
class Runs {
  readonly #text = new TextBuilder()
  readonly #limits: Limits
  #length = 0

  constructor(limits: Limits) {
    this.#limits = limits
  }

  close(name: string, parent: string, text: string): void {
    if (name !== 't' || parent === 'rph') return
    this.#length += text.length
    this.#limits.checkText(this.#length, 'one cell')
    this.#text.add(text)
  }

  take(): string {
    this.#length = 0
    return this.#text.take()
  }
}

export class SharedStrings {
  readonly texts: string[] = []
  readonly handler: Partial<XmlHandler>
  /** About how much memory they take. */
  bytes = 0

  constructor(limits: Limits) {
    const runs = new Runs(limits)
    const close = (name: string, parent: string, piece: string): void => {
      runs.close(name, parent, piece)
      if (name !== 'si') return
      const text = ownText(runs.take())
      this.bytes += weightOf(text)
      limits.checkPropertyValues(this.texts.push(text))
      limits.checkHeld(this.bytes)
    }
    this.handler = { keepsSpace: true, close }
  }
}

export class SheetText {
  readonly #strings: SharedStrings
  readonly #formats: CellFormats
  readonly #builder: ModelBuilder
  readonly #runs: Runs
  readonly #csv: ByteSink
  /** The first rows are padded to the sheet's width, so that the header has a place for every cell below it. */
  readonly #shortRows: { end: number; cells: number }[] = []
  #pending = ''
  readonly #size: number
  #width = 0
  /** Where the sheet has got to, and where the text has, from 1. */
  #at = { row: 0, column: 0 }
  #written = { row: 1, column: 0 }
  #cell: Attributes = {}
  #value?: string
  #isFormula = false

  /** `size` is that of the sheets before, as one string may be used in all their cells. */
  constructor(strings: SharedStrings, formats: CellFormats, builder: ModelBuilder, size: number) {
    this.#strings = strings
    this.#formats = formats
    this.#builder = builder
    this.#runs = new Runs(builder.limits)
    this.#size = size
    this.#csv = new ByteSink(builder.limits.bytes + CHUNK_LENGTH * 8)
  }

  readonly handler: Partial<XmlHandler> = {
    keepsSpace: true,
    open: (name, parent, attributes) => {
      if (name === 'row' && parent === 'sheetdata')
        this.#at = { row: Number(attributes.r ?? this.#at.row + 1), column: 0 }
      if (name !== 'c' || parent !== 'row') return
      const letters = /^[A-Z]{1,4}/.exec(attributes.r ?? '')?.[0]
      const column = letters && [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0)
      this.#at.column = column || this.#at.column + 1
      this.#cell = attributes
      this.#value = undefined
      this.#isFormula = false
    },
    close: (name, parent, text) => {
      if (name === 'v' && parent === 'c') this.#value = text
      else if (name === 'f' && parent === 'c') this.#isFormula = true
      else if (name === 'c' && parent === 'row') this.#addCell(this.#cellText())
      else this.#runs.close(name, parent, text)
    },
  }

  finish(): Uint8Array {
    if (this.#width === 0) return new Uint8Array()
    this.#endRow()
    this.#flush()
    let { length } = this.#csv
    for (const { cells } of this.#shortRows) this.#write(','.repeat(this.#width - cells))
    this.#flush()
    // Those commas are moved to the ends of their rows, from the last.
    const csv = this.#csv.bytes
    let shift = csv.length - length
    for (const { end, cells } of this.#shortRows.toReversed()) {
      csv.copyWithin(end + shift, end, length)
      csv.fill(COMMA, end + shift - (this.#width - cells), end + shift)
      shift -= this.#width - cells
      length = end
    }
    return csv
  }

  #cellText(): string {
    const { t: type, s: style = '0', r: place } = this.#cell
    const value = this.#value ?? ''
    const inline = this.#runs.take()
    if (this.#isFormula && !value && !inline && (type !== 'str' || this.#value === undefined))
      this.#builder.warn('Some formulas have no stored value. Open the workbook in a spreadsheet, and save it again.')
    if (inline || !value.trim()) return inline
    if (type === 'b') return /1|true/.test(value) ? 'TRUE' : 'FALSE'
    if (type === 's')
      return this.#strings.texts[Number(value)] ?? damaged(`the text of cell ${quote(place)} is missing`)
    const number = (type ?? 'n') === 'n' ? parseDecimal(value.trim()) : undefined
    if (number === undefined) return value
    return this.#formats.textOf(this.#isFormula ? Number(number.toPrecision(FORMULA_DIGITS)) : number, Number(style))
  }

  #addCell(text: string): void {
    if (!text) return
    const { row, column } = this.#at
    const isInOrder = row > this.#written.row || (row === this.#written.row && column > this.#written.column)
    if (!isInOrder || row > MAX_ROWS || column > MAX_COLUMNS) damaged(`a cell of row ${row} is out of place`)
    if (row > this.#written.row) {
      this.#endRow()
      this.#write('\n'.repeat(row - this.#written.row))
      this.#written = { row, column: 0 }
    }
    this.#write(','.repeat(column - Math.max(1, this.#written.column)))
    this.#written.column = column
    this.#width = Math.max(this.#width, column)
    // This is how a workbook escapes control characters.
    const plain = (slice: string): string =>
      slice
        .replace(/_x([\da-f]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
        .replaceAll('"', '""')
    const mark = /[",\r\n_]/.test(text) ? '"' : ''
    this.#write(mark)
    for (const slice of changedSlices(text, mark ? plain : String)) this.#write(slice)
    this.#write(mark)
  }

  #endRow(): void {
    const cells = this.#written.column
    if (cells === 0) return
    if (this.#shortRows.length < HEAD_ROWS) {
      this.#flush()
      this.#shortRows.push({ end: this.#csv.length, cells })
    } else if (cells === 1 && this.#width > 1) this.#write(',')
  }

  #write(text: string): void {
    this.#pending += text
    if (this.#pending.length >= CHUNK_LENGTH) this.#flush()
  }

  #flush(): void {
    this.#csv.write(this.#pending)
    this.#pending = ''
    this.#builder.limits.checkSize(this.#size + this.#csv.length)
    this.#builder.limits.checkHeld(this.#csv.length + this.#strings.bytes)
  }
}

function damaged(how: string): never {
  throw new ZetlandError('syntax-error', `The workbook is damaged: ${how}. Save it again.`)
}
