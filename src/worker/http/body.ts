// Turns a result's pieces into a body: whole if it is small, and a stream if not.
import { chunksOf, concatBytes, type Pieces } from '../../library.ts'
import { LEASE_MS, type Lease, MAX_BODY_BYTES } from '../isolate/memory.ts'

/** A larger result is neither held whole nor cached. */
const MAX_WHOLE_BYTES = 4 * 1024 * 1024

const encoder = new TextEncoder()

/** A stream takes the lease over, and releases it when it ends. */
export async function bodyOf(pieces: Pieces, lease: Lease): Promise<Uint8Array | ReadableStream<Uint8Array>> {
  let chunks: Iterator<Uint8Array> | undefined = encoded(chunksOf(pieces))
  const head: Uint8Array[] = []
  for (let length = 0; length <= MAX_WHOLE_BYTES; ) {
    const { done, value } = chunks.next()
    if (done) return head.length === 1 ? head[0] : concatBytes(head)
    head.push(value)
    length += value.length
  }

  // The rest is made as the caller reads it, so the model stays in memory until then.
  await lease.resizeNow(MAX_BODY_BYTES)
  const stop = (): void => {
    chunks = undefined
    head.length = 0
    lease.release()
  }
  lease.onLapse = stop
  return new ReadableStream({
    pull(controller) {
      if (!chunks) return controller.error(new Error('The reply was not read in time.'))
      const chunk: Uint8Array | undefined = head.shift() ?? chunks.next().value
      lease.pace(chunk?.length ?? 0, LEASE_MS)
      if (chunk) return controller.enqueue(chunk)
      stop()
      controller.close()
    },
    cancel: stop,
  })
}

function* encoded(chunks: Pieces): Generator<Uint8Array> {
  for (const chunk of chunks) yield typeof chunk === 'string' ? encoder.encode(chunk) : chunk
}
