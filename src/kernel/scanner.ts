import wasm from '#wasm/scanner'
import type { Address, ArenaExports } from './exports.ts'
import { type Instance, jobRunner } from './instance.ts'

/** What assembly/modules/scanner.ts exports. */
interface ScannerExports extends ArenaExports {
  beginScanning(xy: Address, zm: Address, capacity: number): void
  scanJsonPositions(at: Address, count: number, onlyOne: boolean): number
  scanWktPositions(at: Address, count: number, onlyOne: boolean, dimensions: number, thirdIsMeasure: boolean): number
  skipJsonNumbers(at: Address): Address
}

const withInstance = jobRunner<ScannerExports>(wasm, (instance) => ({
  parseNumber: (start: Address, end: Address): number => Number(instance.text(start, end)),
}))

/** The kernel sees the input through a window, so that a large file is never in memory twice. */
const WINDOW_BYTES = 128 * 1024
const BATCH_POINTS = 4096
const COMMA = 0x2c
const STOPS = ['done', 'full', 'number', 'separator', 'position', 'dimensions'] as const

/** `done`, or what the scanner expected and did not find. */
export type Stop = Exclude<(typeof STOPS)[number], 'full'>

/** Where scanned points go. They are counted at once and delivered in batches. */
export interface PointSink {
  /** Makes room for more points, and gives the index of the first. */
  reserve(count: number): number
  /** `progress` is the share of the input that has been read. */
  fill(firstPoint: number, xy: Float64Array, zm: Float64Array | undefined, progress: number): void
}

export function withScanner<T>(sink: PointSink, job: (scanner: Scanner) => T): T {
  return withInstance((kernel) => {
    const scanner = new Scanner(kernel, sink)
    const result = job(scanner)
    scanner.flush()
    return result
  })
}

/** Reads runs of positions from UTF-8 text. */
export class Scanner {
  /** Where the latest scan stopped. */
  offset = 0
  /** The most numbers in a position of the latest scan. */
  dimensions = 0

  readonly #kernel: Instance<ScannerExports>
  readonly #sink: PointSink
  readonly #xy: Address
  readonly #zm: Address
  readonly #window: Address
  #source: Uint8Array = new Uint8Array()
  #windowStart = 0
  #windowEnd = -1
  #pending = 0
  #firstPending = 0
  #hasPendingZm = false

  constructor(kernel: Instance<ScannerExports>, sink: PointSink) {
    const { allocate, beginScanning } = kernel.exports
    this.#kernel = kernel
    this.#sink = sink
    this.#xy = allocate(BATCH_POINTS * 16)
    this.#zm = allocate(BATCH_POINTS * 16)
    this.#window = allocate(0)
    beginScanning(this.#xy, this.#zm, BATCH_POINTS)
  }

  open(source: Uint8Array): void {
    this.#source = source
    this.#windowStart = 0
    this.#windowEnd = -1
  }

  scanJson(offset: number, onlyOne: boolean): Stop {
    return this.#scan(offset, onlyOne, undefined, false)
  }

  /** Every position must have `dimensions` numbers; 0 lets the first one decide. */
  scanWkt(offset: number, onlyOne: boolean, dimensions: number, thirdIsMeasure: boolean): Stop {
    return this.#scan(offset, onlyOne, dimensions, thirdIsMeasure)
  }

  /** The offset of the first quote or brace from here on. */
  skipJsonNumbers(offset: number): number {
    do {
      offset = this.#offsetOf(this.#kernel.exports.skipJsonNumbers(this.#addressOf(offset)))
    } while (this.#isWindowEdge(offset))
    return offset
  }

  /** Delivers the points scanned so far. Needed before the sink is read, or given points by anyone else. */
  flush(): void {
    if (this.#pending === 0) return
    const values = this.#pending * 2
    const zm = this.#hasPendingZm ? this.#kernel.floatsAt(this.#zm, values) : undefined
    this.#sink.fill(this.#firstPending, this.#kernel.floatsAt(this.#xy, values), zm, this.offset / this.#source.length)
    this.#pending = 0
    this.#hasPendingZm = false
  }

  #scan(offset: number, onlyOne: boolean, wktDimensions: number | undefined, thirdIsMeasure: boolean): Stop {
    const kernel = this.#kernel
    this.dimensions = wktDimensions ?? 0
    while (true) {
      const at = this.#addressOf(offset)
      const code =
        wktDimensions === undefined
          ? kernel.exports.scanJsonPositions(at, this.#pending, onlyOne)
          : kernel.exports.scanWktPositions(at, this.#pending, onlyOne, this.dimensions, thirdIsMeasure)
      const stop = STOPS[code]
      this.offset = this.#offsetOf(kernel.result(0))
      this.dimensions = Math.max(this.dimensions, kernel.result(2))
      this.#hasPendingZm ||= this.dimensions > 2
      this.#firstPending = this.#sink.reserve(kernel.result(1) - this.#pending) - this.#pending
      this.#pending = kernel.result(1)
      if (stop === 'done') return stop

      offset = this.#offsetOf(kernel.result(3))
      if (stop === 'full') this.flush()
      else if (this.#isWindowEdge(this.offset)) this.#slideTo(offset, (this.#windowEnd - offset) * 2)
      else return stop
    }
  }

  #isWindowEdge(offset: number): boolean {
    return offset === this.#windowEnd && offset < this.#source.length
  }

  #addressOf(offset: number): Address {
    if (offset < this.#windowStart || offset > this.#windowEnd || this.#isWindowEdge(offset)) this.#slideTo(offset, 0)
    return this.#window + offset - this.#windowStart
  }

  #offsetOf(address: Address): number {
    return address - this.#window + this.#windowStart
  }

  /** The window ends just after a comma, so it never cuts a number in two. */
  #slideTo(start: number, leastBytes: number): void {
    const source = this.#source
    const end = source.indexOf(COMMA, start + Math.max(WINDOW_BYTES, leastBytes)) + 1 || source.length
    this.#kernel.exports.release(this.#window)
    this.#kernel.exports.allocate(end - start + 1)
    const { bytes } = this.#kernel
    bytes.set(source.subarray(start, end), this.#window)
    bytes[this.#window + end - start] = 0
    this.#windowStart = start
    this.#windowEnd = end
  }
}
