import { LIMITS, type Limits } from '../../limits.ts'

/** Real files have few values as long as this, if any. */
const LONG_TEXT = 500_000

/** Counts what costs far more in memory than it does in a file: different names, and very long values. */
export class Tally {
  readonly #names = new Set<string>()
  readonly #limits: Limits
  #longTexts = 0

  constructor(limits: Limits) {
    this.#limits = limits
  }

  /** Gives the name back. */
  addName(name: string): string {
    const { size } = this.#names
    if (this.#names.add(name).size > size) {
      this.#limits.checkScaled(size + 1, LIMITS.names, 'different names', 'Leave some properties out')
    }
    return name
  }

  /** For a value that is still growing. */
  checkText(length: number): void {
    if (length <= LONG_TEXT) return
    this.#limits.checkText(length)
    this.#limits.checkText(this.#longTexts + length, 'very long values together')
  }

  addText(length: number): void {
    this.checkText(length)
    if (length > LONG_TEXT) this.#longTexts += length
  }
}
