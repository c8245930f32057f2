// Writers give their output in pieces, so that a large result never has to be in memory whole.

/** The items' pieces between `open` and `close`, with `glue` between one item and the next. */
export function* wrapList<T>(
  open: string,
  items: Iterable<T>,
  write: (item: T) => Iterable<string>,
  close: string,
  glue = ',',
): Generator<string> {
  let before = ''
  yield open
  for (const item of items) {
    yield before
    yield* write(item)
    before = glue
  }
  yield close
}

export function* wrap(open: string, pieces: Iterable<string>, close: string): Generator<string> {
  yield open
  yield* pieces
  yield close
}

export function* range(start: number, end: number): Generator<number> {
  for (let index = start; index < end; index++) yield index
}

export function lengthOf(pieces: Iterable<string | Uint8Array>): number {
  let length = 0
  for (const piece of pieces) length += piece.length
  return length
}
