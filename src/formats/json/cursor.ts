import type { ZetlandError } from '../../errors.ts'
import type { Warn } from '../../geometry/model.ts'
import { checkDepth, LIMITS, type Limits } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { decodeText, shortAscii, textChunks } from '../text/encoding.ts'
import { unexpected } from '../text/error-place.ts'
import { Tally } from '../text/tally.ts'

export const QUOTE = 0x22
export const COMMA = 0x2c
export const COLON = 0x3a
export const OPEN_ARRAY = 0x5b
export const CLOSE_ARRAY = 0x5d
export const OPEN_OBJECT = 0x7b
export const CLOSE_OBJECT = 0x7d

const BACKSLASH = 0x5c
/** With more members, an object is a hash table, which takes ten times the memory for each. */
export const WIDE_OBJECT = 1000
const MAX_WIDE_MEMBERS = 200_000
/** An object that is filled member by member becomes a hash table as early as this. */
const NARROW_OBJECT = 16
const LONG_STRING = 64 * 1024
const LONGEST_ESCAPE = 6
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/
const WORDS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
])

export type JsonObject = Record<string, unknown>

/** Reads JSON from bytes a value at a time. JSON.parse would give no places, and check no limit until too late. */
export class JsonCursor {
  readonly bytes: Uint8Array
  readonly limits: Limits
  at = 0
  valueCount = 0
  readonly #warn: Warn
  readonly #tally: Tally
  readonly #names = new Array<string>(64).fill('')
  #wideMembers = 0

  constructor(bytes: Uint8Array, { limits, warn }: { limits: Limits; warn: Warn }, tally = new Tally(limits)) {
    this.bytes = bytes
    this.limits = limits
    this.#warn = warn
    this.#tally = tally
  }

  /** The next byte that is not white space. */
  peek(): number {
    const { bytes } = this
    let { at } = this
    while (at < bytes.length && bytes[at] <= 0x20 && bytes[at] > 0) at++
    this.at = at
    return at < bytes.length ? bytes[at] : -1
  }

  take(byte: number): boolean {
    if (this.peek() !== byte) return false
    this.at++
    return true
  }

  expect(byte: number, expected: string): void {
    if (!this.take(byte)) throw this.unexpected(expected)
  }

  unexpected(expected: string): ZetlandError {
    return unexpected(this.bytes, this.at, 'JSON', expected)
  }

  /** Calls `item` with the cursor before each element of an array. */
  array(item: () => void): void {
    this.expect(OPEN_ARRAY, '"["')
    if (this.take(CLOSE_ARRAY)) return
    do item()
    while (this.#hasMore(CLOSE_ARRAY))
    this.expect(CLOSE_ARRAY, '"," or "]"')
  }

  /** Calls `member` with the cursor before each value of an object. */
  object(member: (key: string) => unknown): JsonObject {
    const object: JsonObject = {}
    this.expect(OPEN_OBJECT, '"{"')
    if (this.take(CLOSE_OBJECT)) return object
    let count = 0
    do {
      if (this.peek() !== QUOTE) throw this.unexpected('a name in double quotes')
      const key = this.#tally.addName(this.name())
      this.expect(COLON, '":"')
      if (Object.hasOwn(object, key)) this.#warn(`A JSON object has ${quote(key)} twice; the last one counts.`)
      setMember(object, key, member(key))
      if (++count > WIDE_OBJECT) checkWideMembers(++this.#wideMembers, this.limits)
    } while (this.#hasMore(CLOSE_OBJECT))
    this.expect(CLOSE_OBJECT, '"," or "}"')
    return packed(object, count)
  }

  value(depth: number): unknown {
    this.limits.checkPropertyValues(++this.valueCount)
    const first = this.peek()
    if (first === QUOTE) return this.#tally.hold(this.string())
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return this.#word()
    checkDepth(depth)
    // An array or object weighs about as much as three plain values.
    this.valueCount += 2
    if (first === OPEN_OBJECT) return this.object(() => this.value(depth + 1))
    const items: unknown[] = []
    this.array(() => {
      this.limits.checkScaled(items.push(this.value(depth + 1)), LIMITS.points, 'values in one list', 'Shorten it')
    })
    // A copy has no room to spare, which a short list is mostly made of.
    return items.length > WIDE_OBJECT ? items : items.slice()
  }

  /** A string that is likely to come again. Making it afresh each time, and hashing it, is most of reading a feature. */
  name(): string {
    const { bytes, at } = this
    const slot = (bytes[at + 1] * 5 + bytes[at + 2] + bytes[at + 3] * 3) & 63
    const known = this.#names[slot]
    let same = 0
    while (same < known.length && bytes[at + 1 + same] === known.charCodeAt(same)) same++
    if (same > 0 && same === known.length && bytes[at + 1 + same] === QUOTE) {
      this.at += same + 2
      return known
    }
    const name = this.string()
    // One with an escape could match other bytes than its own.
    if (name.length === this.at - at - 2) this.#names[slot] = name
    return name
  }

  string(): string {
    const { bytes } = this
    const start = this.at
    let end = start + 1
    let hasEscapes = false
    for (; bytes[end] !== QUOTE; end++) {
      if (end >= bytes.length) throw unexpected(bytes, bytes.length, 'JSON', 'a closing quote')
      if (bytes[end] !== BACKSLASH) continue
      hasEscapes = true
      end++
    }
    this.#tally.addText(end - start - 1)
    try {
      const value = hasEscapes ? this.#unescaped(start + 1, end) : this.#text(start + 1, end)
      this.at = end + 1
      return value
    } catch {
      throw this.unexpected('a string with valid escapes, each backslash of its own doubled,')
    }
  }

  #hasMore(closing: number): boolean {
    if (!this.take(COMMA)) return false
    if (this.peek() !== closing) return true
    this.#warn('Ignored a comma before a closing bracket, which JSON does not allow.')
    return false
  }

  #word(): unknown {
    const { bytes } = this
    let end = this.at
    while (bytes[end] > QUOTE && bytes[end] !== COMMA && bytes[end] !== CLOSE_ARRAY && bytes[end] !== CLOSE_OBJECT)
      end++
    this.#tally.addText(end - this.at)
    const word = this.#text(this.at, end)
    const isNumber = NUMBER.test(word)
    if (!isNumber && !WORDS.has(word) && !/^(NaN|-?Infinity)$/.test(word)) throw this.unexpected('a value')
    this.at = end
    if (WORDS.has(word)) return WORDS.get(word)
    const value = Number(word)
    if (!Number.isFinite(value)) {
      this.#warn('Read numbers that are not finite as null.')
      return null
    }
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER || /[.e]/i.test(word) || String(value) === word) return value
    this.#warn('Kept whole numbers too large for JavaScript as text, so that they keep every digit.')
    return word
  }

  /** A piece at a time, so that a long text is not in memory both escaped and not. */
  #unescaped(start: number, end: number): string {
    const isShort = end - start < LONG_STRING
    let [text, rest] = ['', '']
    for (const chunk of isShort ? [this.#text(start, end)] : textChunks(this.bytes.subarray(start, end), this.#warn)) {
      const escaped = rest + chunk
      const cut = isShort ? escaped.length : endOfWholeEscapes(escaped)
      text += JSON.parse(`"${escaped.slice(0, cut)}"`)
      rest = escaped.slice(cut)
    }
    return rest ? text + JSON.parse(`"${rest}"`) : text
  }

  #text(start: number, end: number): string {
    return shortAscii(this.bytes, start, end) ?? decodeText(this.bytes.subarray(start, end), this.#warn)
  }
}

function endOfWholeEscapes(text: string): number {
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at + 2)) {
    if (at + LONGEST_ESCAPE > text.length) return at
  }
  return text.length
}

/** Plain assignment of `__proto__` would change the prototype instead. */
export function setMember(object: JsonObject, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
}

/** `count` is of the members that objects have past `WIDE_OBJECT`, in all. */
export function checkWideMembers(count: number, limits: Limits): void {
  limits.checkScaled(count, MAX_WIDE_MEMBERS, 'members of very large objects', 'Leave some out')
}

/** The object, in as little memory as its `count` of members allows. */
export function packed(object: JsonObject, count: number): JsonObject {
  return count > NARROW_OBJECT && count <= WIDE_OBJECT ? { ...object } : object
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
