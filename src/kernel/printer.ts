import wasm from '#wasm/printer'
import type { Address, ArenaExports } from './exports.ts'
import { jobRunner } from './instance.ts'

/** What assembly/modules/printer.ts exports. */
interface PrinterExports extends ArenaExports {
  roundValues(values: Address, count: number, digits: number): void
  printPositions(
    xy: Address,
    z: Address,
    m: Address,
    count: number,
    separator: number,
    glue: number,
    fillsGaps: boolean,
    ends: Address,
    out: Address,
    limit: Address,
  ): number
}

/** Keeps a batch's text in the processor's cache, and off V8's slower heap for large objects. */
const ENOUGH_CHARS = 96 * 1024
/** The printer's block of 32 positions, each of four numbers as long as -5e-324 written out, and its overrun. */
const MAX_BLOCK_CHARS = 48 * 1024

/** How a format writes a list of positions. */
export interface PositionSyntax {
  /** One character, between the numbers of a position. */
  separator: string
  /** Up to four characters, between positions. */
  glue: string
  /** Whether a missing height or measure is written as 0. Otherwise it is left out, or is null before a measure. */
  fillsGaps?: boolean
}

export interface PrintedPositions {
  /** Each position, followed by the glue. */
  text: string
  /** Where each ends, if the text is taken to begin at `start`. */
  ends: Int32Array
  start: number
}

/** Writes one or more of the first points, with heights and measures if they are given. */
export type Printer = (
  columns: [xy: Float64Array, z?: Float64Array, m?: Float64Array],
  syntax: PositionSyntax,
  digits?: number,
) => PrintedPositions

/** `formatRare` is asked for numbers under 10^-6 or from 2^52 up. */
export function createPrinter(formatRare: (value: number) => string): Printer {
  const withInstance = jobRunner<PrinterExports>(wasm, (instance) => ({
    printRareNumber(value: number, out: Address): Address {
      for (const char of formatRare(value)) instance.bytes[out++] = char.charCodeAt(0)
      return out
    },
  }))
  return (columns, { separator, glue, fillsGaps = false }, digits) =>
    withInstance((printer) => {
      const { allocate, roundValues, printPositions } = printer.exports
      const [xy, z, m] = columns.map((values) => {
        const address = values ? printer.put(values) : 0
        if (values && digits !== undefined) roundValues(address, values.length, digits)
        return address
      })
      const count = columns[0].length / 2
      const ends = allocate(count * 4)
      const out = allocate(ENOUGH_CHARS + MAX_BLOCK_CHARS)
      const printed = printPositions(
        xy,
        z,
        m,
        count,
        wordOf(separator),
        wordOf(glue),
        fillsGaps,
        ends,
        out,
        out + ENOUGH_CHARS,
      )
      const addresses = printer.intsAt(ends, printed).slice()
      return { text: printer.text(out, addresses[printed - 1]), start: out, ends: addresses }
    })
}

function wordOf(chars: string): number {
  let word = 0
  for (let at = 0; at < chars.length; at++) word |= chars.charCodeAt(at) << (at * 8)
  return word
}
