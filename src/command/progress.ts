const REDRAW_MS = 100
const BAR_WIDTH = 30
const CLEAR_LINE = '\r\x1b[K'

/** A bar on standard error, if that is a terminal. */
export class ProgressBar {
  #redrawAt = 0

  /** `share` is from 0 to 1. */
  show(share: number, detail: string): void {
    if (!process.stderr.isTTY || Date.now() < this.#redrawAt) return
    this.#redrawAt = Date.now() + REDRAW_MS
    const bar = '#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '.')
    process.stderr.write(`${CLEAR_LINE}[${bar}] ${Math.floor(share * 100)}%, ${detail}`)
  }

  clear(): void {
    if (this.#redrawAt > 0) process.stderr.write(CLEAR_LINE)
    this.#redrawAt = 0
  }
}
