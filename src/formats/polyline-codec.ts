import { ZetlandError } from '../errors.ts'
import type { Warn } from '../geometry/model.ts'
import { type DecodeFault, decodeRings, encodeRings, type Rings } from '../kernel/polyline.ts'
import type { Limits } from '../limits.ts'
import { quote } from '../wording.ts'
import { encodeText } from './text/encoding.ts'
import { errorAt } from './text/error-place.ts'
import { TextBuilder } from './text/long-text.ts'

const MAX_PRECISION = 10
const DECORATED = /^(["']?)(enc(?::|%3A))?(.*?)\1$/is

/**
 * Encodes points, longitude first, in Google's polyline format.
 *
 * @example
 * encodePolyline([[-120.2, 38.5], [-120.95, 40.7]]) // '_p~iF~ps|U_ulLnnqC'
 */
export function encodePolyline(points: Float64Array | readonly (readonly number[])[], precision = 5): string {
  checkPrecision(precision)
  const isFlat = points instanceof Float64Array
  if (isFlat ? points.length % 2 !== 0 : !Array.isArray(points)) {
    const expected = 'a Float64Array of x, y pairs or an array of [longitude, latitude]'
    throw new ZetlandError('bad-geometry', `Expected ${expected}, but got ${isFlat ? 'an odd length' : quote(points)}.`)
  }
  const result = encodeRings(points, [], precision)
  if (typeof result === 'string') return result
  const point = isFlat ? [...points.subarray(result * 2, result * 2 + 2)] : points[result]
  throw new ZetlandError(
    'out-of-range',
    `A polyline cannot hold point ${result}, ${Array.isArray(point) ? `[${point.map(quote).join(', ')}]` : quote(point)}. ` +
      'Expected a longitude from -360 to 360, then a latitude from -90 to 90.',
  )
}

/**
 * Decodes a polyline to flat longitude, latitude pairs. Quotes, `enc:` and percent-encoding around it are understood.
 *
 * @example
 * decodePolyline('_p~iF~ps|U') // Float64Array [-120.2, 38.5]
 */
export function decodePolyline(text: string, precision = 5): Float64Array {
  checkPrecision(precision)
  if (typeof text !== 'string') throw new ZetlandError('bad-geometry', `Expected a polyline, but got ${quote(text)}.`)
  const { xy, ringEnds } = decodePolylines(text, precision)
  if (ringEnds.length === 1) return xy
  throw new ZetlandError(
    'bad-geometry',
    `Expected one polyline, but got ${ringEnds.length} lines. Use read() for those.`,
  )
}

/** One polyline a line. `file` is given if one is being read, to which the limits apply. */
export function decodePolylines(text: string, precision: number, file?: { limits: Limits; warn: Warn }): Rings {
  const checkCounts =
    file && ((points: number, rings: number): void => file.limits.checkPoints(Math.max(points, rings)))
  const decode = (plain: string): Rings | DecodeFault => decodeRings(plain, precision, checkCounts)
  let plain = text.trim()
  let result = decode(plain)
  if ('fault' in result && /[^\n?-~]/.test(plain)) {
    checkCounts?.(0, countLines(plain))
    file?.limits.checkText(plain.length, 'polylines that are quoted or escaped')
    plain = withoutDecoration(plain)
    result = decode(plain)
  }
  if (!file && !('fault' in result)) return result
  const single = undoubled(plain)
  const decodesUndoubled = single !== undefined && !('fault' in decode(single))
  if ('fault' in result) throw faultError(text, plain, result, precision, decodesUndoubled)
  if (decodesUndoubled) {
    file?.warn(
      'Every backslash in the polyline is doubled, and was read as two. If it came out of JSON, un-double them.',
    )
  }
  return result
}

function countLines(text: string): number {
  let count = 0
  for (let at = 0; at < text.length; at++)
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) count++
  return count
}

function withoutDecoration(text: string): string {
  const plain = new TextBuilder()
  for (const [, line, end] of text.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
    const [, , , body] = DECORATED.exec(line.trim()) as string[]
    let at = 0
    for (const { index, 1: hex } of body.matchAll(/%([\da-f]{2})/gi)) {
      plain.add(body.slice(at, index) + String.fromCharCode(Number.parseInt(hex, 16)))
      at = index + 3
    }
    plain.add(body.slice(at) + (end && '\n'))
  }
  return plain.take()
}

/** With one backslash for two, if it has some and all are in pairs. */
function undoubled(text: string): string | undefined {
  const single = new TextBuilder()
  let from = 0
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', from)) {
    if (text[at + 1] !== '\\') return undefined
    single.add(text.slice(from, at + 1))
    from = at + 2
  }
  return from > 0 ? single.take() + text.slice(from) : undefined
}

function faultError(
  text: string,
  plain: string,
  found: DecodeFault,
  precision: number,
  isDoubled: boolean,
): ZetlandError {
  const offset = offsetInOriginal(text, plain, found.offset)
  const problem = {
    'bad-character': `has ${quote(plain[found.offset])} at offset ${offset}; expected a character from "?" to "~".`,
    truncated: `ends inside a point, at offset ${offset}. It may have been cut short.`,
    'too-long': `has a value of more than 12 characters at offset ${offset}.`,
    'out-of-range': `gives latitude ${found.latitude}, longitude ${found.longitude} at offset ${offset}, which is out of range.`,
  }[found.fault]
  let advice = ''
  if (isDoubled) advice = ' It decodes once its doubled backslashes are un-doubled: it was probably copied out of JSON.'
  else if (found.fault === 'out-of-range') advice = finerPrecisionAdvice(plain, precision)
  const code = found.fault === 'out-of-range' ? 'out-of-range' : 'syntax-error'
  const before = encodeText(text.slice(0, offset))
  return errorAt(before, before.length, code, `The polyline ${problem}${advice}`)
}

/** Finds a character of the cleaned text in what the user sent, by skipping what the cleaning removed. */
function offsetInOriginal(text: string, plain: string, plainOffset: number): number {
  const decoration = /enc(?::|%3A)|[\s"']/iy
  let at = 0
  for (let index = 0; index <= plainOffset && index < plain.length; index++) {
    if (plain[index] === '\n') continue
    for (decoration.lastIndex = at; !(index === plainOffset && plain[index] === text[at] && text[at] !== 'e'); ) {
      if (!decoration.test(text)) break
      at = decoration.lastIndex
    }
    if (index < plainOffset) at += text[at] === '%' ? 3 : 1
  }
  return Math.min(at, text.length)
}

function finerPrecisionAdvice(plain: string, precision: number): string {
  for (let finer = precision + 1; finer <= MAX_PRECISION; finer++) {
    const result = decodeRings(plain, finer)
    if ('fault' in result) continue
    return ` It starts at (${result.xy[1]},${result.xy[0]}) when read at precision ${finer}: try from=polyline${finer}.`
  }
  return ''
}

function checkPrecision(precision: number): void {
  if (Number.isInteger(precision) && precision >= 0 && precision <= MAX_PRECISION) return
  throw new ZetlandError('bad-option', `precision is ${quote(precision)}; expected a whole number from 0 to 10.`)
}
