import Papa from 'papaparse'
import { ZetlandError } from '../../errors.ts'

/** Stands for a table of one column, whose cells may hold any separator unquoted. */
export const NO_DELIMITER = '\x1f'
/** Columns lined up with spaces. */
export const SPACES = ' '

const MAX_COLUMNS = 16_384
/** psql's and MySQL's rules and footers, and comments. */
const DECORATION = /^([-+|=: \u2500-\u257f]{2,}|\(\d+ \p{L}+\)|\d+ rows? in set.*|Time: .*|sep=.|#.*)$/u

export interface Row {
  cells: string[]
  line: number
}

/**
 * The rows that have anything in them, with their cells trimmed.
 * With `isComplete` false the text is only a file's start, so a fault in its last row is let pass.
 */
export function* rowsOf(chunks: Iterable<string>, delimiter: string, isComplete = true): Generator<Row> {
  let line = 1
  for (const text of wholeRows(chunks, delimiter)) {
    const { data, errors }: Papa.ParseResult<string[]> = new Papa.Parser({ delimiter, newline: '\n' }).parse(
      text,
      0,
      false,
    )
    const fault = isComplete ? errors[0] : undefined
    for (const [index, raw] of data.entries()) {
      if (index === fault?.row) throw badRow(line, `${fault.message}. A quote inside a quoted cell must be doubled`)
      const cells = raw.map((cell) => cell.trim()).filter((cell) => cell || delimiter !== SPACES)
      const isDecoration = cells.length === 1 && DECORATION.test(cells[0])
      if (!isDecoration && cells.some(Boolean)) yield { cells, line }
      line += raw.reduce((sum, cell) => sum + countNewlines(cell), 1)
    }
    if (data.length === 0) line++
  }
}

/**
 * Regroups the text so that each piece ends with a row. The parser then never sees a huge cell twice, and a row of
 * endless cells is refused before it is split.
 */
function* wholeRows(chunks: Iterable<string>, delimiter: string): Generator<string> {
  let pending = ''
  let state: 'start' | 'bare' | 'quoted' = 'start'
  let columns = 1
  let endedInReturn = false
  for (const chunk of chunks) {
    const text: string = (endedInReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk).replace(/\r\n?/g, '\n')
    endedInReturn = chunk.endsWith('\r')
    let rowEnd = -1
    for (let at = 0; at < text.length; at++) {
      const char = text[at]
      // A doubled quote closes the cell and opens it again.
      if (char === '"' && state !== 'bare') state = state === 'quoted' ? 'start' : 'quoted'
      else if (state !== 'quoted') state = char === delimiter || char === '\n' ? 'start' : 'bare'
      if (state !== 'start' || char === '"') continue
      if (char === '\n') rowEnd = at
      columns = char === '\n' ? 1 : columns + 1
      if (columns > MAX_COLUMNS)
        throw new ZetlandError('too-large', `A row of the table has more than ${MAX_COLUMNS} cells.`)
    }
    if (rowEnd >= 0) yield pending + text.slice(0, rowEnd)
    pending = rowEnd >= 0 ? text.slice(rowEnd + 1) : pending + text
  }
  if (pending) yield pending
}

function countNewlines(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

export function badRow(line: number, problem: string): ZetlandError {
  return new ZetlandError('syntax-error', `The table at line ${line}: ${problem}.`, { line })
}
