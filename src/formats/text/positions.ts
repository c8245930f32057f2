import type { Dimensions } from '../../geometry/builder.ts'
import type { Model, Span } from '../../geometry/model.ts'
import { createPrinter, type PositionSyntax, type PrintedPositions } from '../../kernel/printer.ts'
import { formatNumber } from './numbers.ts'

/** About as many as the printer has room for, if their numbers are long. */
const BATCH_POINTS = 2400

const print = /* @__PURE__ */ createPrinter(formatNumber)

interface Batch extends PrintedPositions {
  first: number
  end: number
}

/**
 * Writes a model's positions. A call to the printer costs as much as a hundred points, so a batch runs on past the ring
 * that was asked for, and later rings and features are cut from it.
 */
export class PositionWriter {
  readonly #model: Model
  readonly #syntax: PositionSyntax
  readonly #digits?: number
  /** The latest for each combination of heights and measures. */
  readonly #batches: Batch[] = []

  constructor(model: Model, syntax: PositionSyntax, digits?: number) {
    this.#model = model
    this.#syntax = syntax
    this.#digits = digits
  }

  /** The positions, with the glue between them. */
  list([start, end]: Span, dimensions: Dimensions, open: string, close: string): Iterable<string> {
    if (start === end) return [open + close]
    const batch = this.#batchAt(start, end, dimensions)
    // Most rings are short, and a generator would take longer than their numbers.
    if (end <= batch.end) return [open + cut(batch, start, end, this.#syntax.glue.length) + close]
    return this.#longList(open + cut(batch, start, batch.end, 0), [batch.end, end], dimensions, close)
  }

  *#longList(head: string, [start, end]: Span, dimensions: Dimensions, close: string): Generator<string> {
    yield head
    let batch = this.#batchAt(start, end, dimensions)
    for (; batch.end < end; batch = this.#batchAt(start, end, dimensions)) {
      yield cut(batch, start, batch.end, 0)
      start = batch.end
    }
    yield* this.list([start, end], dimensions, '', close)
  }

  #batchAt(first: number, wantedEnd: number, { hasZ, hasM }: Dimensions): Batch {
    const slot = Number(hasZ) + Number(hasM) * 2
    const latest: Batch | undefined = this.#batches[slot]
    if (latest && first >= latest.first && first < latest.end) return latest
    // Running ahead only as far as the last batch has earned keeps the work linear, in whatever order spans come.
    const ahead = !latest ? BATCH_POINTS : latest.end === first ? (latest.end - latest.first) * 2 : 0
    const { xy, z, m } = this.#model
    const end = Math.min(Math.max(wantedEnd, first + ahead), first + BATCH_POINTS, xy.length / 2)
    const extras = (values?: Float64Array): Float64Array =>
      values?.subarray(first, end) ?? new Float64Array(end - first).fill(Number.NaN)
    const { text, start, ends } = print(
      [xy.subarray(first * 2, end * 2), hasZ ? extras(z) : undefined, hasM ? extras(m) : undefined],
      this.#syntax,
      this.#digits,
    )
    this.#batches[slot] = { text, start, ends, first, end: first + ends.length }
    return this.#batches[slot]
  }
}

function cut({ text, start, ends, first }: Batch, from: number, to: number, trimmed: number): string {
  return text.slice(from > first ? ends[from - first - 1] - start : 0, ends[to - first - 1] - start - trimmed)
}
