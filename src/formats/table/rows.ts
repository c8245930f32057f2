import Papa from 'papaparse'
import { ZetlandError } from '../../errors.ts'

/** Stands for a table of one column, whose cells may hold any separator unquoted. */
export const NO_DELIMITER = '\x1f'
/** Columns lined up with spaces. */
export const SPACES = ' '

const MAX_COLUMNS = 16_384
/** psql's and MySQL's rules and footers, and comments. */
const DECORATION = /^([-+|=: ─-╿]{2,}|\(\d+ \p{L}+\)|\d+ rows? in set.*|Time: .*|sep=.|#.*)$/u

export interface Row {
  cells: string[]
  line: number
}

/**
 * The rows that have anything in them, with their cells trimmed.
 * With `isComplete` false the text is only a file's start, so a fault in its last row is let pass.
 */
export function* rowsOf(chunks: Iterable<string>, delimiter: string, isComplete = true): Generator<Row> {
  let pending = ''
  let retryAt = 0
  let line = 1

  function* parse(isLast: boolean): Generator<Row> {
    // Pipes mean a database's console, which quotes nothing.
    const quoteChar = delimiter === '|' && !/(^|\|)"/.test(pending.slice(0, 1000)) ? '\0' : '"'
    const parser = new Papa.Parser({ delimiter, newline: '\n', quoteChar })
    const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(pending, 0, !isLast)
    const fault = isComplete ? errors.find(({ row = 0 }) => row < data.length) : undefined
    for (const [index, raw] of data.entries()) {
      if (index === fault?.row) throw badRow(line, `${fault.message}. A quote inside a quoted cell must be doubled`)
      if (raw.length > MAX_COLUMNS) throw badRow(line, `the row has more than ${MAX_COLUMNS} cells`)
      const cells = raw.map((cell) => cell.trim()).filter((cell) => cell || delimiter !== SPACES)
      const isDecoration = cells.length === 1 && DECORATION.test(cells[0])
      if (!isDecoration && cells.some(Boolean)) yield { cells, line }
      line += raw.reduce((sum, cell) => sum + countNewlines(cell), 1)
    }
    pending = pending.slice(meta.cursor)
    // Waiting for an unfinished row to double keeps a huge cell from being parsed over and over.
    retryAt = pending.length * 2
  }

  let endedInReturn = false
  for (const chunk of chunks) {
    const text = endedInReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk
    endedInReturn = chunk.endsWith('\r')
    pending += text.replace(/\r\n?/g, '\n')
    if (pending.length >= retryAt) yield* parse(false)
  }
  yield* parse(true)
}

function countNewlines(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

export function badRow(line: number, problem: string): ZetlandError {
  return new ZetlandError('syntax-error', `The table at line ${line}: ${problem}.`, { line })
}
