// Writers give their output in pieces, so that a large result never has to be in memory whole.
import { concatBytes } from '../../buffers.ts'

const PIECE_LENGTH = 8 * 1024
const CHUNK_LENGTH = 64 * 1024

/** All text, or all bytes. */
export type Pieces = Iterable<string | Uint8Array>

/** The items' pieces between `open` and `close`, with `glue` between one item and the next. */
export function* wrapList<T>(
  open: string,
  items: Iterable<T>,
  write: (item: T) => Iterable<string>,
  close: string,
  glue = ',',
): Generator<string> {
  let text = open
  let before = ''
  for (const item of items) {
    text += before
    before = glue
    // Small pieces are joined here, as each would otherwise pass through every generator above.
    for (const piece of write(item)) {
      text += piece
      if (text.length < PIECE_LENGTH) continue
      yield text
      text = ''
    }
  }
  yield text + close
}

export function* wrap(open: string, pieces: Iterable<string>, close: string): Generator<string> {
  yield open
  yield* pieces
  yield close
}

export function* chain<T = string>(...lists: Iterable<T>[]): Generator<T> {
  for (const pieces of lists) yield* pieces
}

export function* range(start: number, end: number): Generator<number> {
  for (let index = start; index < end; index++) yield index
}

export function lengthOf(pieces: Pieces): number {
  let length = 0
  for (const piece of pieces) length += piece.length
  return length
}

/** The same, joined into pieces large enough to be worth sending. */
export function* chunksOf(pieces: Pieces): Generator<string | Uint8Array> {
  let waiting: (string | Uint8Array)[] = []
  let length = 0
  const joined = (): string | Uint8Array =>
    typeof waiting[0] === 'string' ? waiting.join('') : concatBytes(waiting as Uint8Array[])
  for (const piece of pieces) {
    waiting.push(piece)
    length += piece.length
    if (length < CHUNK_LENGTH) continue
    yield joined()
    waiting = []
    length = 0
  }
  if (length > 0) yield joined()
}
