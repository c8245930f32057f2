// Turns a result's pieces into a body: whole if it is small, and a stream if not.
import { chunksOf, concatBytes, MB, type Pieces } from '../../library.ts'
import { LEASE_MS, type Lease, MAX_BODY_BYTES } from '../isolate/memory.ts'

/** A larger result is neither held whole nor cached. */
const MAX_WHOLE_BYTES = 4 * MB

/** Pieces that are always streamed. The lease must already cover what they are made from. */
export type SlowPieces = AsyncGenerator<string | Uint8Array>

const encoder = new TextEncoder()

/** A stream takes the lease over, and releases it when it ends. */
export async function bodyOf(
  pieces: Pieces | SlowPieces,
  lease: Lease,
): Promise<Uint8Array | ReadableStream<Uint8Array>> {
  if (Symbol.asyncIterator in pieces) {
    // Until the first has been made, a failure can still be an error reply.
    const first = await pieces.next()
    return first.done ? new Uint8Array() : streamOf([encoded(first.value)], pieces, lease)
  }
  const chunks = chunksOf(pieces)[Symbol.iterator]()
  const head: Uint8Array[] = []
  for (let length = 0; length <= MAX_WHOLE_BYTES; length += head[head.length - 1].length) {
    const { done, value } = chunks.next()
    if (done) return head.length === 1 ? head[0] : concatBytes(head)
    head.push(encoded(value))
  }
  // The rest is made as the caller reads it, so the model stays in memory until then.
  await lease.resizeNow(MAX_BODY_BYTES)
  return streamOf(head, chunks, lease)
}

function streamOf(
  head: Uint8Array[],
  rest: Iterator<string | Uint8Array> | SlowPieces | undefined,
  lease: Lease,
): ReadableStream<Uint8Array> {
  const stop = (): void => {
    rest = undefined
    head.length = 0
    lease.release()
  }
  lease.onLapse = stop
  return new ReadableStream({
    async pull(controller) {
      try {
        if (!rest) throw new Error('The reply was not read in time.')
        const next = head.shift() ?? (await rest.next()).value
        if (next === undefined) {
          stop()
          return controller.close()
        }
        const chunk = encoded(next)
        lease.pace(chunk.length, LEASE_MS)
        controller.enqueue(chunk)
      } catch (error) {
        stop()
        throw error
      }
    },
    cancel: stop,
  })
}

function encoded(chunk: string | Uint8Array): Uint8Array {
  return typeof chunk === 'string' ? encoder.encode(chunk) : chunk
}
