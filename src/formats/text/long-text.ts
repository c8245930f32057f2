// One value may be millions of characters long, and escaping can make it six times that. So it is worked on in slices.

const SLICE_LENGTH = 8 * 1024
const BATCH_PIECES = 1024
/** As text: about the longest that a number is. */
const VALUE_LENGTH = 24
/** Deeper than any input, so that only a cycle gets there, for JSON.stringify to report. */
const MAX_DEPTH = 200

/** The text in short slices, none of which ends inside a surrogate pair. */
export function* slicesOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + SLICE_LENGTH
    if (text.charCodeAt(end - 1) >> 10 === 0xd800 >> 10) end--
    yield text.slice(start, end)
  }
}

/** The pieces of what `change` makes of each character, or of each surrogate pair. */
export function changedSlices(text: string, change: (slice: string) => string): Iterable<string> {
  return text.length <= SLICE_LENGTH ? [change(text)] : mapPieces(slicesOf(text), change)
}

export function* mapPieces(pieces: Iterable<string>, change: (piece: string) => string): Generator<string> {
  for (const piece of pieces) yield change(piece)
}

/**
 * A copy that takes no more memory than its characters. A string that was built one character at a time is a chain of
 * 32 bytes for each, and one that was cut from a longer string keeps all of that alive. A very long one
 * is neither, and is not worth another copy.
 */
export function compact(text: string): string {
  return text.length > SLICE_LENGTH * 8 ? text : ` ${text}`.slice(1)
}

/** Joins many short pieces in batches, so that they are not all held as a chain. */
export class TextBuilder {
  #text = ''
  readonly #batch: string[] = []

  add(piece: string): void {
    if (this.#batch.push(piece) === BATCH_PIECES) this.#text += this.#batch.splice(0).join('')
  }

  /** Gives the text, and starts again. */
  take(): string {
    const text = this.#text + this.#batch.splice(0).join('')
    this.#text = ''
    return text
  }
}

/** What JSON.stringify gives, in short pieces. `indent` is for the first line, and asks for two more spaces a level. */
export function jsonPieces(value: unknown, indent?: string, depth = 0): Iterable<string> {
  if (depth < MAX_DEPTH && roomAfter(value, SLICE_LENGTH) < 0) return longJson(value as string | object, indent, depth)
  if (indent === undefined) return [JSON.stringify(value) ?? 'null']
  return [(JSON.stringify(value, null, 2) ?? 'null').replaceAll('\n', `\n${indent}`)]
}

/** An object without its closing brace, ready for another member to follow. */
export function* openObject(object: object): Generator<string> {
  let [last, isEmpty] = ['', true]
  for (const piece of jsonPieces(object)) {
    if (last) yield last
    isEmpty &&= /^[{}]*$/.test(piece)
    last = piece
  }
  yield last.slice(0, -1) + (isEmpty ? '' : ',')
}

function* longJson(value: string | object, indent: string | undefined, depth: number): Generator<string> {
  if (typeof value === 'string') {
    yield '"'
    for (const slice of slicesOf(value)) yield JSON.stringify(slice).slice(1, -1)
    yield '"'
    return
  }
  const isArray = Array.isArray(value)
  const inner = indent === undefined ? undefined : `${indent}  `
  let glue = ''
  yield isArray ? '[' : '{'
  for (const key of isArray ? value.keys() : Object.keys(value)) {
    const member = (value as Record<string, unknown>)[key]
    if (!isArray && /undefined|function|symbol/.test(typeof member)) continue
    yield inner === undefined ? glue : `${glue}\n${inner}`
    glue = ','
    if (!isArray) {
      yield* jsonPieces(key)
      yield inner === undefined ? ':' : ': '
    }
    yield* jsonPieces(member, inner, depth + 1)
  }
  yield (glue && indent !== undefined ? `\n${indent}` : '') + (isArray ? ']' : '}')
}

/** Counts a value's characters down from `room`, roughly, and stops once that is used up. */
function roomAfter(value: unknown, room: number): number {
  if (typeof value === 'string') return room - value.length
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return room
  let left = room
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && left >= 0; at++) left = roomAfter(value[at], left - VALUE_LENGTH)
    return left
  }
  for (const key in value) {
    if (left < 0) break
    left = roomAfter((value as Record<string, unknown>)[key], left - key.length - VALUE_LENGTH)
  }
  return left
}
