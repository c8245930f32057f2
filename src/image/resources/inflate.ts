// Streams and compressed bytes from outside, which are stopped as soon as they pass a limit.
import { concatBytes, enlarged } from '../../buffers.ts'
import { Fault } from './fault.ts'
import { zlib } from './node.ts'

export const TOO_LARGE = 'too large'

export async function readStream(
  stream: ReadableStream<Uint8Array> | null,
  maxBytes: number,
  onPiece?: () => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const pieces: Uint8Array[] = []
  const reader = stream?.getReader()
  for (let length = 0, next = await reader?.read(); next?.value; next = await reader?.read()) {
    length += next.value.length
    if (length > maxBytes) {
      await reader?.cancel()
      throw new Fault(TOO_LARGE)
    }
    pieces.push(next.value)
    onPiece?.()
  }
  return concatBytes(pieces)
}

/** What is not gzip is given back as it is. Servers and archives often mislabel it, so only the bytes are believed. */
export async function gunzipIfNeeded(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes
  try {
    // With room for the size that the trailer states, the output is made in one piece, and is not copied.
    const stated = bytes.subarray(-4).reduceRight((size, byte) => size * 256 + byte, 0)
    const chunkSize = Math.min(stated, maxBytes, bytes.length * 64) + 64
    const native = zlib()
    if (!native) return await gunzipInto(new Uint8Array(chunkSize), bytes, maxBytes)
    const { buffer, byteOffset, length } = native.gunzipSync(bytes, { maxOutputLength: maxBytes, chunkSize })
    return new Uint8Array(buffer, byteOffset, length)
  } catch (error) {
    if (error instanceof Fault) throw error
    throw new Fault(error instanceof RangeError ? TOO_LARGE : 'damaged gzip data')
  }
}

async function gunzipInto(room: Uint8Array, bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  const { body } = new Response(bytes as Uint8Array<ArrayBuffer>)
  const reader = body?.pipeThrough(new DecompressionStream('gzip')).getReader()
  let length = 0
  for (let next = await reader?.read(); next?.value; next = await reader?.read()) {
    const end = length + next.value.length
    if (end > maxBytes) {
      await reader?.cancel()
      throw new Fault(TOO_LARGE)
    }
    if (end > room.length) room = enlarged(room, Math.min(maxBytes, end * 2))
    room.set(next.value, length)
    length = end
  }
  return room.subarray(0, length)
}
