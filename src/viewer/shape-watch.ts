// Notices when the shape is deleted or replaced, and when the service stops or starts again.
import { ServiceError } from '../playground/service.ts'
import type { TileJson } from '../tiles.ts'
import { fetchTileJson } from './shape-source.ts'

const RETRY_MS = 2000
const NOT_FOUND = 'shape-not-found'

interface Listener {
  onGone(): void
  /** Its name now stands for other geometry. */
  onReplaced(): void
  onTrouble(message: string): void
  /** What failed may now be tried again. */
  onRecovered(): void
}

export class ShapeWatch {
  readonly #address: string
  readonly #template: string
  readonly #listener: Listener
  #retry?: number
  #isChecking = false
  #isGone = false

  constructor(address: string, { tiles }: TileJson, listener: Listener) {
    this.#address = address
    this.#template = tiles[0]
    this.#listener = listener
  }

  /** Tiles come from the browser's cache long after the shape has gone, so only the TileJSON can tell. */
  check(): void {
    if (!this.#isChecking && this.#retry === undefined) this.#ask(false)
  }

  /** For any request about the shape that failed. */
  fail({ code, message }: ServiceError): void {
    if (code === NOT_FOUND || this.#isGone) {
      this.check()
      return
    }
    this.#listener.onTrouble(`${message} Trying again…`)
    this.#retry ??= window.setTimeout(() => {
      this.#retry = undefined
      this.#ask(true)
    }, RETRY_MS)
  }

  async #ask(isRetry: boolean): Promise<void> {
    if (this.#isGone) return
    this.#isChecking = true
    try {
      const { tiles } = await fetchTileJson(this.#address)
      if (tiles[0] !== this.#template) this.#listener.onReplaced()
      else if (isRetry) this.#listener.onRecovered()
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error
      if (error.code !== NOT_FOUND) this.fail(error)
      else if (!this.#isGone) this.#listener.onGone()
      this.#isGone ||= error.code === NOT_FOUND
    } finally {
      this.#isChecking = false
    }
  }
}
