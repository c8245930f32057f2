import { discard } from '../buffers.ts'

const SMALL = 16

/** A growable list of 32-bit integers, at half the memory of an array. */
export class IntList {
  length = 0
  /** Replaced as the list grows, which empties any view on it. */
  values: Int32Array

  constructor(expected = 0) {
    this.values = new Int32Array(Math.max(SMALL, expected))
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const values = new Int32Array(this.length * 2)
      values.set(this.values)
      if (this.length > SMALL) discard(this.values)
      this.values = values
    }
    this.values[this.length++] = value
  }

  /** For reading only. */
  view(): Int32Array {
    // A view would move a small array off the heap, which takes longer than a copy.
    return this.values.length > SMALL ? this.values.subarray(0, this.length) : this.values.slice(0, this.length)
  }
}
