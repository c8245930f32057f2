// Splits text into rows of cells, a chunk at a time.
import { dsvFormat } from 'd3-dsv'
import { ZetlandError } from '../../errors.ts'
import type { Limits } from '../../limits.ts'
import { ByteSink } from '../text/byte-sink.ts'
import { slicesOf } from '../text/long-text.ts'
import { Tally } from '../text/tally.ts'

/** Stands for a table of one column, whose cells may hold any separator unquoted. */
export const NO_DELIMITER = '\x1f'
/** Columns lined up with spaces. */
export const SPACES = ' '
export const MAX_COLUMNS = 16_384

const LONG_SHAPE = 128 * 1024
const MAX_DECORATION = 4096
/** psql's and MySQL's rules and footers, and comments. */
const DECORATION = /^([-+|=: \u2500-\u257f]{2,}|\(\d+ \p{L}+\)|\d+ rows? in set.*|Time: .*|sep=.|#.*)$/u
/** What puts the parser back in each state, where the text has been cut. `closed` is just after a closing quote. */
const OPENINGS = { start: '', bare: '_', quoted: '"', closed: '""', afterClosed: '""' }

export interface Row {
  cells: string[]
  line: number
  /** The whole of a long geometry, of which its cell has only the start. */
  shape?: Uint8Array
  /** For a source whose values have types, the one that each cell stands for. */
  values?: unknown[]
}

export interface RowOptions {
  /** Without them the text is only a file's start, so a fault in its last row is let pass. */
  limits?: Limits
  shapeColumn?: number
}

/** The rows that have anything in them, with their cells trimmed. */
export function* rowsOf(
  chunks: Iterable<string>,
  delimiter: string,
  { limits, shapeColumn }: RowOptions = {},
): Generator<Row> {
  let row: Row = { cells: [], line: 1 }
  let line = 1
  let cutCell: CutCell | undefined
  const tally = limits && new Tally(limits)
  const { parseRows } = dsvFormat(delimiter)
  for (const { text, isBare, isLast, fault } of piecesOf(chunks, delimiter)) {
    const data = parseRows(`${text}\n`)
    if (isBare) data[0][0] = data[0][0].slice(1)
    const hasQuotes = text.includes('"')
    for (let index = 0; index < data.length; index++) {
      const cells = data[index]
      if (limits && fault && index === data.length - 1)
        throw badRow(row.line, `${fault}. A quote inside a quoted cell must be doubled`)
      const isCut = !isLast && index === data.length - 1
      for (let at = 0; at < cells.length; at++) {
        if (hasQuotes) line += countNewlines(cells[at])
        const goesOn = isCut && at === cells.length - 1
        if (goesOn)
          cutCell ??= new CutCell(
            tally,
            row.cells.length === shapeColumn ? new ByteSink(limits?.bytes ?? 0) : undefined,
          )
        cutCell?.add(cells[at])
        if (goesOn) break
        const cell = cutCell?.end(row) ?? cells[at]
        tally?.addText(cell.length)
        if (row.cells.push(cell.trim()) > MAX_COLUMNS)
          throw new ZetlandError('too-large', `A row of the table has more than ${MAX_COLUMNS} cells.`)
        cutCell = undefined
      }
      if (isCut) break
      if (delimiter === SPACES) row.cells = row.cells.filter(Boolean)
      const isDecoration = row.cells.length === 1 && DECORATION.test(row.cells[0].slice(0, MAX_DECORATION))
      if (!isDecoration && row.cells.some(Boolean)) yield row
      row = { cells: [], line: ++line }
    }
  }
}

/** A cell that runs on from one piece of text to the next. */
class CutCell {
  readonly #tally?: Tally
  /** Geometry is parsed from bytes, so a long one need never be a string as well. */
  readonly #shape?: ByteSink
  readonly #parts: string[] = []
  #length = 0

  constructor(tally?: Tally, shape?: ByteSink) {
    this.#tally = tally
    this.#shape = shape
  }

  add(part: string): void {
    const shape = this.#shape
    if (shape && this.#length >= LONG_SHAPE) {
      shape.write(shape.length > 0 ? part : this.#parts.join('') + part)
      return
    }
    this.#length += part.length
    this.#tally?.checkText(this.#length)
    this.#parts.push(part)
  }

  /** Gives its text, and gives the row its bytes if it has any. */
  end(row: Row): string {
    if (this.#shape?.length) row.shape = this.#shape.bytes
    return this.#parts.join('')
  }
}

interface Piece {
  text: string
  /** Whether it starts with a character that stands for the start of an unquoted cell. */
  isBare: boolean
  isLast?: true
  /** What is wrong with its last row. */
  fault?: string
}

/**
 * Cuts the text into short pieces, closing and opening again any cell that is cut, as the parser takes thirty times the
 * memory of a cell of doubled quotes. The parser also needs a closing quote to end its cell, and does not check that.
 */
function* piecesOf(chunks: Iterable<string>, delimiter: string): Generator<Piece> {
  let state = 'start' as keyof typeof OPENINGS
  let endedInReturn = false
  const opened = (): Piece => ({ text: OPENINGS[state], isBare: state === 'bare' })
  for (const chunk of chunks) {
    for (const slice of slicesOf(chunk)) {
      const text: string = (endedInReturn && slice[0] === '\n' ? slice.slice(1) : slice).replace(/\r\n?/g, '\n')
      endedInReturn = slice.endsWith('\r')
      let piece = opened()
      let start = 0
      const isPlain = (state === 'start' || state === 'bare') && !text.includes('"')
      for (let at = isPlain ? Math.max(0, text.length - 1) : 0; at < text.length; at++) {
        if (state === 'quoted') at = text.indexOf('"', at)
        if (at < 0) break
        const char = text[at]
        if (state === 'quoted') state = 'closed'
        else if (char === delimiter || char === '\n') state = 'start'
        // A doubled quote closes the cell and opens it again.
        else if (char === '"' && (state === 'start' || state === 'closed')) state = 'quoted'
        else if (state === 'start' || state === 'bare') state = 'bare'
        else {
          state = 'afterClosed'
          piece.text += text.slice(start, at)
          start = at + 1
          if (!char.trim()) continue
          yield { ...piece, fault: 'text follows the quote that closes a cell' }
          piece = opened()
        }
      }
      yield { ...piece, text: piece.text + text.slice(start) + (state === 'quoted' ? '"' : '') }
    }
  }
  const last: Piece = { ...opened(), isLast: true }
  yield state === 'quoted' ? { ...last, text: '""', fault: 'a quoted cell is never closed' } : last
}

function countNewlines(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

export function badRow(line: number, problem: string): ZetlandError {
  return new ZetlandError('syntax-error', `The table at line ${line}: ${problem}.`, { line })
}
