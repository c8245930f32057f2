// A file writes its decimals with a point or with a comma, and may group thousands with the other.
export type DecimalMark = '.' | ','

/** The most significant digits that every decimal keeps as a double, and that any does. */
const DIGITS = { always: 15, ever: 17 }
const MAX_LENGTH = 100
/** Could be a decimal or a whole number with its thousands grouped. */
export const THREE_AFTER_MARK = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([,'\u2019\s]\d{2,3})*[,'\u2019\s]\d{3}(\.\d+)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'\u2019\s]\d{3})+(,\d+)?$/,
}

/** `coordinates` are cells that are known to be decimals, and `sample` is the first rows. */
export function decimalMarkOf(delimiter: string, sample: string[][], coordinates: string[] = []): DecimalMark {
  const vote = (cells: string[], pattern: RegExp): number =>
    cells.reduce((sum, cell) => sum + ({ ',': 1, '.': -1 }[pattern.exec(cell)?.[1] as DecimalMark] ?? 0), 0)
  const clear = sample.flat().filter((cell) => cell.length <= MAX_LENGTH && !THREE_AFTER_MARK.test(cell))
  const balance =
    vote(coordinates, /\d([.,])\d+\D*$/) ||
    (delimiter === ',' ? -1 : vote(clear, /^[+-]?(?:\d+|\d{1,3}(?:\.\d{3})+(?=,)|\d{1,3}(?:,\d{3})+(?=\.))([.,])\d+$/))
  return balance > 0 || (balance === 0 && delimiter === ';') ? ',' : '.'
}

/** Nothing if it has more digits than a number holds. With `mayGroup`, thousands may be grouped. */
export function numberIn(cell: string, mark: DecimalMark, mayGroup = false): number | undefined {
  if (cell.length > MAX_LENGTH) return undefined
  let text = cell.trim().replace('\u2212', '-')
  if (mayGroup && GROUPED[mark].test(text)) text = text.replace(/[^\d+-]/g, (char) => (char === mark ? char : ''))
  const [, whole, own = mark, fraction = '', power] =
    /^[+-]?(?=[.,]?\d)(\d*)(?:([.,])(\d*))?(e[+-]?\d+)?$/i.exec(text) ?? []
  if (whole === undefined || own !== mark) return undefined
  const value = Number(text.replace(',', '.'))
  const digits = (whole + fraction).replace(/^0+|0+$/g, '')
  if (!Number.isFinite(value) || (value === 0 && digits)) return undefined
  if (!fraction && !power) return Number.isSafeInteger(value) ? value : undefined
  if (digits.length <= DIGITS.always) return value
  const digitsOf = (decimals?: number): string => value.toExponential(decimals).replace(/e.*|\D/g, '')
  return digits.length <= DIGITS.ever && [digitsOf(), digitsOf(digits.length - 1)].includes(digits) ? value : undefined
}
