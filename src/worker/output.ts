// Turns a result's pieces into a body: whole if it is small, and a stream if not.
import { concatBytes } from '../library.ts'
import { busy, type Lease, MAX_BODY_BYTES } from './memory.ts'

/** A larger result is neither held whole nor cached. */
const MAX_WHOLE_BYTES = 4 * 1024 * 1024
const CHUNK_LENGTH = 64 * 1024

const encoder = new TextEncoder()

export type Pieces = Iterable<string | Uint8Array>

/** A stream takes the lease over, and releases it when it ends. */
export function bodyOf(pieces: Pieces, lease: Lease): Uint8Array | ReadableStream<Uint8Array> {
  let chunks: Iterator<Uint8Array> | undefined = chunksOf(pieces)
  const head: Uint8Array[] = []
  for (let length = 0; length <= MAX_WHOLE_BYTES; ) {
    const { done, value } = chunks.next()
    if (done) return head.length === 1 ? head[0] : concatBytes(head)
    head.push(value)
    length += value.length
  }

  // The rest is made as the caller reads it, so the model stays in memory until then.
  if (!lease.tryResize(MAX_BODY_BYTES)) throw busy()
  const stop = (): void => {
    chunks = undefined
    head.length = 0
    lease.release()
  }
  lease.onLapse = stop
  return new ReadableStream({
    pull(controller) {
      if (!chunks) return controller.error(new Error('The reply was not read in time.'))
      lease.renew()
      const chunk: Uint8Array | undefined = head.shift() ?? chunks.next().value
      if (chunk) return controller.enqueue(chunk)
      stop()
      controller.close()
    },
    cancel: stop,
  })
}

function* chunksOf(pieces: Pieces): Generator<Uint8Array> {
  let text = ''
  let binary: Uint8Array[] = []
  let length = 0
  const flush = (): Uint8Array => {
    const chunk = binary.length > 0 ? concatBytes(binary) : encoder.encode(text)
    text = ''
    binary = []
    length = 0
    return chunk
  }
  for (const piece of pieces) {
    if (typeof piece === 'string') text += piece
    else binary.push(piece)
    length += piece.length
    if (length >= CHUNK_LENGTH) yield flush()
  }
  if (length > 0) yield flush()
}
