import { ZetlandError } from '../../library.ts'

/**
 * Keeps the last result for as long as the arguments are the very same, as the parts of a document are that a change left
 * alone. So derive before any `await`: by then the document may be an old one, whose result would displace the present one.
 */
export function memo<Args extends unknown[], Result>(derive: (...args: Args) => Result): (...args: Args) => Result {
  let last: { args: Args; result: Result } | undefined
  return (...args) => {
    if (!last?.args.every((arg, at) => arg === args[at])) last = { args, result: derive(...args) }
    return last.result
  }
}

/** A result, or why the library refused to give it. */
export type Outcome<T> = { value: T; error?: undefined } | { value?: undefined; error: ZetlandError }

export function attempt<T>(step: () => T): Outcome<T> {
  try {
    return { value: step() }
  } catch (error) {
    if (error instanceof ZetlandError) return { error }
    throw error
  }
}
