import { discard } from '../buffers.ts'

/** A growable list of 32-bit integers, at half the memory of an array. */
export class IntList {
  length = 0
  /** Replaced as the list grows, which empties any view on it. */
  values: Int32Array

  constructor(expected = 0) {
    this.values = new Int32Array(Math.max(16, expected))
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const values = new Int32Array(this.length * 2)
      values.set(this.values)
      discard(this.values)
      this.values = values
    }
    this.values[this.length++] = value
  }

  view(): Int32Array {
    return this.values.subarray(0, this.length)
  }
}
