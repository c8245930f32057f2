import { type ErrorCode, type ErrorDetails, ZetlandError } from '../../errors.ts'
import { quote } from '../../wording.ts'

const EXCERPT_BYTES = 16

/** Counting on from the latest place keeps a file of many bad records from taking quadratic time. */
const latest = new WeakMap<Uint8Array, Place>()

type Place = Required<Pick<ErrorDetails, 'line' | 'column' | 'offset'>>

function placeOf(bytes: Uint8Array, offset: number): Place {
  const known = latest.get(bytes)
  let { line, column, offset: at } = known && known.offset <= offset ? known : { line: 1, column: 1, offset: 0 }
  for (; at < offset; at++) {
    if (bytes[at] === 0x0a || (bytes[at] === 0x0d && bytes[at + 1] !== 0x0a)) {
      line++
      column = 1
    } else if (bytes[at] >> 6 !== 0b10) {
      // UTF-8's continuation bytes are not characters.
      column++
    }
  }
  latest.set(bytes, { line, column, offset })
  return { line, column, offset }
}

export function errorAt(bytes: Uint8Array, offset: number, code: ErrorCode, message: string): ZetlandError {
  return new ZetlandError(code, message, placeOf(bytes, offset))
}

/** "Expected this but found that", with the place. */
export function unexpected(bytes: Uint8Array, offset: number, format: string, expected: string): ZetlandError {
  const place = placeOf(bytes, offset)
  const found =
    offset < bytes.length
      ? quote(new TextDecoder().decode(bytes.subarray(offset, offset + EXCERPT_BYTES)))
      : 'the end of the input. It may have been cut short'
  const where = `line ${place.line}, column ${place.column}`
  return new ZetlandError('syntax-error', `${format} at ${where}: expected ${expected} but found ${found}.`, place)
}
