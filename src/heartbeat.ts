// A Worker's request can be ended at any line, with no `finally`, and its timers end with it. So whatever makes others
// wait shows by a timer that it is still alive.

const BEAT_MS = 200
const MAX_SILENCE_MS = 1000
/** A long synchronous job holds up every timer. So one gap between two looks counts for no more silence than this. */
const MAX_GAP_MS = 100
/** Longer than any request may compute for by default. */
const ABANDONED_MS = 60_000

export class Heartbeat {
  #lastBeat = 0
  #lastLook = 0
  #silence = 0
  #isStopped = false

  constructor() {
    this.#beat()
  }

  /** It has missed a beat: it was ended, or has only been held up. */
  get isLate(): boolean {
    return Date.now() - this.#lastBeat > 2 * BEAT_MS
  }

  /** True within about a second of its end, for those who keep asking. */
  hasEnded(): boolean {
    const now = Date.now()
    this.#silence += Math.max(0, Math.min(now - this.#lastLook, MAX_GAP_MS))
    this.#lastLook = Math.max(now, this.#lastLook)
    return this.#silence > MAX_SILENCE_MS || now - this.#lastBeat > ABANDONED_MS
  }

  /** It leaves the timer to run out, as another request may be the caller, and timers' ids are each request's own. */
  stop(): void {
    this.#isStopped = true
  }

  #beat(): void {
    if (this.#isStopped) return
    this.#lastBeat = this.#lastLook = Date.now()
    this.#silence = 0
    const timer: unknown = setTimeout(() => this.#beat(), BEAT_MS)
    // It must not keep Node running.
    ;(timer as { unref?(): void }).unref?.()
  }
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds))
}
