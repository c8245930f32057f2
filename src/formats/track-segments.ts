import type { ModelBuilder } from '../geometry/builder.ts'
import { IntList } from '../geometry/int-list.ts'
import { LINE } from '../geometry/model.ts'
import { dropLostFixes } from './lost-fixes.ts'

/** The segments of a recorded track, whose points are added to the pool from now on. */
export class TrackSegments {
  readonly #builder: ModelBuilder
  readonly #ends = new IntList()
  readonly #start: number

  constructor(builder: ModelBuilder) {
    this.#builder = builder
    this.#start = builder.points.count
  }

  endSegment(): void {
    const { count } = this.#builder.points
    if (count > (this.#ends.values[this.#ends.length - 1] ?? this.#start)) this.#ends.push(count)
  }

  /** Adds a line for each. They wait until now, as a whole segment may be lost fixes. */
  finish(): void {
    const builder = this.#builder
    this.endSegment()
    const ends = this.#ends.view()
    builder.points.truncate(dropLostFixes(builder, [this.#start, builder.points.count], ends)[1])
    let start = this.#start
    for (const end of ends) {
      if (end > start) builder.addPart(LINE, start, end)
      start = end
    }
  }
}
