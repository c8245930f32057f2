import { ZetlandError } from '../errors.ts'
import { counted } from '../wording.ts'
import type { Warn } from './model.ts'

const MAX_WARNINGS = 20
const MAX_NAMED_FAULTS = 5
/** Any other code, such as a limit's, speaks of the whole input. */
const RECORD_FAULTS = new Set(['bad-geometry', 'syntax-error', 'unknown-format', 'unsupported-format', 'out-of-range'])

/** What reading has dropped or repaired. One bad record costs that record, unless no record is good. */
export class ReadingNotes {
  readonly #warnings = new Set<string>()
  readonly #namedFaults: string[] = []
  readonly #maxFaults: number
  #isOverflowing = false
  #firstFault?: ZetlandError
  #faults = 0

  constructor(maxFaults: number) {
    this.#maxFaults = maxFaults
  }

  readonly warn: Warn = (message) => {
    if (this.#warnings.size < MAX_WARNINGS) this.#warnings.add(message)
    else this.#isOverflowing ||= !this.#warnings.has(message)
  }

  /** Notes what a record's fault has cost, or throws it on if it is not the record's own. */
  addFault(error: unknown, cost: string): void {
    if (!(error instanceof ZetlandError && RECORD_FAULTS.has(error.code))) throw error
    this.#firstFault ??= error
    if (++this.#faults > this.#maxFaults) throw this.#firstFault
    if (this.#faults <= MAX_NAMED_FAULTS) this.#namedFaults.push(`${cost} ${error.message}`)
  }

  finish(hasGoodRecord: boolean): string[] {
    if (this.#firstFault && !hasGoodRecord) throw this.#firstFault
    const unnamed = this.#faults - this.#namedFaults.length
    return [
      ...this.#namedFaults,
      ...(unnamed > 0 ? [`Could not read ${counted(unnamed, 'more record')}.`] : []),
      ...this.#warnings,
      ...(this.#isOverflowing ? ['Further warnings were left out.'] : []),
    ]
  }
}
