/** Every error code, with the HTTP status that it maps to. */
export const STATUS_OF_CODE = {
  'unknown-option': 400,
  'bad-option': 400,
  'too-large': 413,
  'too-many-points': 413,
  'too-many-features': 413,
  'too-deep': 413,
  'empty-input': 422,
  'unknown-format': 422,
  'unsupported-format': 422,
  'syntax-error': 422,
  'bad-geometry': 422,
  'out-of-range': 422,
  'ambiguous-input': 422,
  'not-geographic': 422,
  'feature-not-found': 422,
  'nothing-to-draw': 422,
  'budget-too-small': 422,
  'bad-basemap': 502,
} as const

export type ErrorCode = keyof typeof STATUS_OF_CODE

export interface ErrorDetails {
  /** Counted from 1. */
  line?: number
  /** Characters, counted from 1. */
  column?: number
  /** Bytes of UTF-8 from the start of the text, counted from 0. */
  offset?: number
  /** With `budget-too-small`: the smallest `maxLength` that works. */
  minLength?: number
}

/**
 * What the library throws for bad input or options. `code` is stable; `message` is for people.
 *
 * @example
 * try { read('POINT(1') } catch (error) { if (error instanceof ZetlandError) console.log(error.code, error.column) }
 */
export class ZetlandError extends Error implements ErrorDetails {
  override readonly name = 'ZetlandError'
  readonly code: ErrorCode
  declare readonly line?: number
  declare readonly column?: number
  declare readonly offset?: number
  declare readonly minLength?: number

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message)
    this.code = code
    Object.assign(this, details)
  }
}

/** What `attempt` gives, or undefined if it refuses its input. */
export function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt()
  } catch (error) {
    if (error instanceof ZetlandError) return undefined
    throw error
  }
}
