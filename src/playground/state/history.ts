// The one history, of the text, the map and the options alike.
import type { Doc } from './document.ts'

const MAX_STEPS = 200
/** Keystrokes that are closer together than this are undone together. */
const RUN_MS = 1000

export class History {
  #doc: Doc
  readonly #past: Doc[] = []
  readonly #future: Doc[] = []
  #run?: { name: string; at: number }
  readonly #listeners: ((doc: Doc, isRunning: boolean) => void)[] = []

  constructor(doc: Doc) {
    this.#doc = doc
  }

  get doc(): Doc {
    return this.#doc
  }

  get canUndo(): boolean {
    return this.#past.length > 0
  }

  get canRedo(): boolean {
    return this.#future.length > 0
  }

  /** Calls it now, and after each change. While `isRunning`, more changes are likely to follow. */
  watch(listener: (doc: Doc, isRunning: boolean) => void): void {
    this.#listeners.push(listener)
    listener(this.#doc, false)
  }

  /** Changes that follow each other closely under the same `run` make one step. */
  change(doc: Doc, run?: string): void {
    if (doc === this.#doc) return
    const continues = this.#run && this.#run.name === run && Date.now() - this.#run.at < RUN_MS
    if (!continues && this.#past.push(this.#doc) > MAX_STEPS) this.#past.shift()
    this.#future.length = 0
    this.#show(doc, run)
  }

  /** For what is not worth a step, such as the choice of tab. */
  amend(doc: Doc): void {
    if (doc !== this.#doc) this.#show(doc)
  }

  undo(): void {
    this.#step(this.#past, this.#future)
  }

  redo(): void {
    this.#step(this.#future, this.#past)
  }

  #step(from: Doc[], to: Doc[]): void {
    const doc = from.pop()
    if (!doc) return
    to.push(this.#doc)
    this.#show(doc)
  }

  #show(doc: Doc, run?: string): void {
    this.#doc = doc
    this.#run = run === undefined ? undefined : { name: run, at: Date.now() }
    for (const listener of this.#listeners) listener(doc, run !== undefined)
  }
}
