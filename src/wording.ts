// Small pieces of error and warning text.

const QUOTE_LENGTH = 40
const LIST_LENGTH = 5

/** A user's value, shortened and quoted. */
export function quote(value: unknown): string {
  return quoteUpTo(QUOTE_LENGTH, value)
}

function quoteUpTo(length: number, value: unknown): string {
  if (value === undefined) return 'nothing'
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'an array' : 'an object'
  if (typeof value !== 'string') return String(value)
  return JSON.stringify(value.length > length ? `${value.slice(0, length)}...` : value)
}

/** The first few of a user's values, quoted. */
export function quoteSome(values: Iterable<unknown>, count = LIST_LENGTH, length = QUOTE_LENGTH): string {
  const all = [...values]
  const shown = all
    .slice(0, count)
    .map((value) => quoteUpTo(length, value))
    .join(', ')
  return all.length > count ? `${shown} and ${all.length - count} more` : shown
}

/** "1 ring", "2 rings". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
