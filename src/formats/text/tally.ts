import { LIMITS, type Limits } from '../../limits.ts'

/** Real files have few values as long as this, if any. */
const LONG_TEXT = 500_000
/** A string's header and padding, and the slot that refers to it. */
const STRING_BYTES = 18
const WIDE = /[\u0100-\uffff]/

/** Counts what costs far more in memory than it does in a file: different names, very long values and short texts. */
export class Tally {
  readonly #names = new Set<string>()
  readonly #limits: Limits
  #longTexts = 0
  #heldBytes = 0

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

  /** For a value that the model keeps. Gives it back. */
  hold<Value>(value: Value): Value {
    if (!this.#limits.isSent || typeof value !== 'string' || value.length < 2) return value
    // One character beyond Latin-1 makes them all take two bytes.
    this.#heldBytes += STRING_BYTES + value.length * (WIDE.test(value) ? 2 : 1)
    this.#limits.checkHeldText(this.#heldBytes)
    return value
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
