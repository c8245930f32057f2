// Splits text into rows of cells, a chunk at a time.
import Papa from 'papaparse'
import { enlarged } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { Limits } from '../../limits.ts'
import { encodeText } from '../text/encoding.ts'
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
/** What puts the parser back in each state at which the text may be cut. */
const OPENINGS = { start: '', bare: '_', quoted: '"' }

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
export function* rowsOf(chunks: Iterable<string>, delimiter: string, options: RowOptions = {}): Generator<Row> {
  let row: Row = { cells: [], line: 1 }
  let line = 1
  let cutCell: CutCell | undefined
  const tally = options.limits && new Tally(options.limits)
  for (const { text, isBare, isLast } of piecesOf(chunks, delimiter)) {
    const parser = new Papa.Parser({ delimiter, newline: '\n' })
    const { data, errors }: Papa.ParseResult<string[]> = parser.parse(text, 0, false)
    if (isBare) data[0][0] = data[0][0].slice(1)
    for (const [index, cells] of data.entries()) {
      if (options.limits && index === errors[0]?.row)
        throw badRow(row.line, `${errors[0].message}. A quote inside a quoted cell must be doubled`)
      const isCut = !isLast && index === data.length - 1
      for (let at = 0; at < cells.length; at++) {
        line += countNewlines(cells[at])
        const goesOn = isCut && at === cells.length - 1
        if (goesOn) cutCell ??= new CutCell(row, options, tally)
        cutCell?.add(cells[at])
        if (goesOn) break
        const cell = cutCell?.text() ?? cells[at]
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

/** The next cell of a row, which runs on from one piece of text to the next. */
class CutCell {
  readonly #row: Row
  readonly #maxBytes: number
  readonly #tally?: Tally
  readonly #isShape: boolean
  readonly #parts: string[] = []
  #length = 0

  constructor(row: Row, { limits, shapeColumn }: RowOptions, tally?: Tally) {
    this.#row = row
    this.#maxBytes = limits?.bytes ?? 0
    this.#tally = tally
    this.#isShape = row.cells.length === shapeColumn
  }

  add(part: string): void {
    if (!this.#isShape || this.#length < LONG_SHAPE) {
      this.#length += part.length
      this.#tally?.checkText(this.#length)
      this.#parts.push(part)
      return
    }
    // Geometry is parsed from bytes, so it need never be a string as well.
    const before = this.#row.shape ?? encodeText(this.text())
    const bytes = encodeText(part)
    const length = before.length + bytes.length
    let room = new Uint8Array(before.buffer)
    if (length > room.length) room = enlarged(room, Math.max(length, Math.min(length * 4, this.#maxBytes)))
    room.set(bytes, length - bytes.length)
    this.#row.shape = room.subarray(0, length)
  }

  text(): string {
    return this.#parts.join('')
  }
}

/**
 * Cuts the text where each chunk ends, closing and opening again any cell that is cut. The parser then never sees more
 * than a chunk: it takes thirty times the memory of a cell that is all doubled quotes.
 */
function* piecesOf(
  chunks: Iterable<string>,
  delimiter: string,
): Generator<{ text: string; isBare: boolean; isLast?: true }> {
  let state = 'start' as keyof typeof OPENINGS | 'closed'
  let pending = ''
  let endedInReturn = false
  for (const chunk of chunks) {
    if (!chunk) continue
    const text: string = (endedInReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk).replace(/\r\n?/g, '\n')
    endedInReturn = chunk.endsWith('\r')
    let cut = 0
    let cutState: keyof typeof OPENINGS = 'start'
    const isPlain = (state === 'start' || state === 'bare') && !text.includes('"')
    for (let at = isPlain ? Math.max(0, text.length - 1) : 0; at < text.length; at++) {
      const char = text[at]
      // A doubled quote closes the cell and opens it again.
      if (char === '"' && state !== 'bare') state = state === 'quoted' ? 'closed' : 'quoted'
      else if (state !== 'quoted' && (char === delimiter || char === '\n')) state = 'start'
      else if (state === 'start' || (state === 'closed' && char.trim())) state = 'bare'
      if (state === 'closed') continue
      cut = at + 1
      cutState = state
    }
    if (cut === 0) {
      // It is only a closing quote, or the white space after one.
      pending += text.slice(0, 2)
      continue
    }
    yield { text: pending + text.slice(0, cut) + (cutState === 'quoted' ? '"' : ''), isBare: pending === OPENINGS.bare }
    pending = OPENINGS[cutState] + text.slice(cut, cut + 2)
  }
  yield { text: `${pending}\n`, isBare: pending === OPENINGS.bare, isLast: true }
}

function countNewlines(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

export function badRow(line: number, problem: string): ZetlandError {
  return new ZetlandError('syntax-error', `The table at line ${line}: ${problem}.`, { line })
}
