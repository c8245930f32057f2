// Text that holds one geometry after another, as WKT and hex WKB do. After a bad one, reading resumes at a later line.
import type { ModelBuilder } from '../geometry/builder.ts'
import type { Geometry } from '../geometry/model.ts'
import { headOf } from './text/encoding.ts'

const HEAD_BYTES = 200
/** A misspelt keyword starts a record too, if a bad one. */
const MISSPELT = /^[a-z]+ ?[zm]{0,2} ?\(/i
/** Brackets, commas and signs come before this; digits and letters, after. */
const DIGIT_ZERO = 0x30

export interface GeometryParser {
  at: number
  next(): Geometry
  /** Passes what may stand between geometries. */
  isAtEnd(): boolean
}

export function readRecords(bytes: Uint8Array, parser: GeometryParser, builder: ModelBuilder, opening: RegExp): void {
  const textAt = (offset: number): string => headOf(bytes.subarray(offset), HEAD_BYTES)
  parser.isAtEnd()
  do {
    const start = parser.at
    const geometry = builder.recordGeometry(() => {
      const whole = parser.next()
      const end = parser.at
      if (parser.isAtEnd()) return whole
      const next = parser.at
      const isApart = hasBreak(bytes, end, next)
        ? bytes[next] >= DIGIT_ZERO
        : !hasBreak(bytes, start, end) && opening.test(textAt(next))
      if (isApart) return whole
      // It may have ended too soon, or run on into the next line. It stands only if what follows is a geometry.
      const mark = builder.mark()
      parser.next()
      builder.rollBack(mark)
      parser.at = next
      return whole
    })
    builder.addFeature({ geometry })
    if (geometry) continue
    // The members of a collection may have lines of their own, but they follow a comma or a bracket.
    const mayHaveMembers = /COLLECTION/i.test(textAt(start).split('(')[0])
    const isRecord = ([offset, before]: [number, number]): boolean =>
      !(mayHaveMembers && (before === 0x2c || before === 0x28)) &&
      [opening, MISSPELT].some((pattern) => pattern.test(textAt(offset)))
    parser.at = bytes.length
    for (const line of linesAfter(bytes, start)) {
      if (!isRecord(line)) continue
      parser.at = line[0]
      break
    }
  } while (!parser.isAtEnd())
}

/** Where the text of each later line starts, and the last byte before it that is not white space. */
function* linesAfter(bytes: Uint8Array, start: number): Generator<[offset: number, before: number]> {
  let before = 0
  let isNewLine = false
  for (let at = start; at < bytes.length; at++) {
    isNewLine ||= isLineBreak(bytes[at])
    if (bytes[at] <= 0x20) continue
    if (isNewLine) yield [at, before]
    before = bytes[at]
    isNewLine = false
  }
}

function hasBreak(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (isLineBreak(bytes[at])) return true
  return false
}

function isLineBreak(byte: number): boolean {
  return byte === 0x0a || byte === 0x0d
}
