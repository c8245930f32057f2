import { enlarged } from '../../buffers.ts'

const encoder = new TextEncoder()

/** Gathers text as UTF-8 in one buffer, leaving no garbage. */
export class ByteSink {
  length = 0
  readonly #likelyMost: number
  #room = new Uint8Array()

  constructor(likelyMost: number) {
    this.#likelyMost = likelyMost
  }

  get bytes(): Uint8Array {
    return this.#room.subarray(0, this.length)
  }

  write(text: string): void {
    for (let rest = text; ; ) {
      const { read, written } = encoder.encodeInto(rest, this.#room.subarray(this.length))
      this.length += written
      rest = rest.slice(read)
      if (!rest) return
      const needed = this.length + rest.length * 3
      this.#room = enlarged(this.#room, needed > this.#likelyMost ? needed * 2 : Math.min(needed * 8, this.#likelyMost))
    }
  }
}
