import { LIMITS, type Limits } from '../../limits.ts'

/** Counts the different names in a file. JavaScript keeps a record of each that is used as a key. */
export class Names {
  readonly #seen = new Set<string>()
  readonly #limits: Limits

  constructor(limits: Limits) {
    this.#limits = limits
  }

  add(name: string): string {
    const { size } = this.#seen
    if (this.#seen.add(name).size > size) {
      this.#limits.checkScaled(size + 1, LIMITS.names, 'different names', 'Leave some properties out')
    }
    return name
  }
}
