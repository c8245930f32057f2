// The PNG container. Compression is the platform's.
import { concatBytes, discard } from '../../buffers.ts'
import { crc32 } from '../../crc32.ts'
import type { Scanlines } from '../../kernel/canvas.ts'

export const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10)
/** A chunk's length and type come before its data, and its CRC after. */
export const [CHUNK_HEAD, CHUNK_TAIL] = [8, 4]
/** A Worker copies what it is given to compress. */
const PIECE_BYTES = 1024 * 1024
const COLOUR_TYPES = { 1: 3, 3: 2, 4: 6 }

/** Takes the scanlines' bytes, which are empty afterwards. */
export async function encodePng({
  width,
  height,
  bytes,
  channels,
  palette,
}: Scanlines): Promise<Uint8Array<ArrayBuffer>> {
  const header = Uint8Array.of(...bigEndian(width), ...bigEndian(height), 8, COLOUR_TYPES[channels], 0, 0, 0)
  const chunks = [chunk('IHDR', header)]
  if (palette) {
    const [colours, alphas] = [palette.filter((_, at) => at % 4 < 3), palette.filter((_, at) => at % 4 === 3)]
    chunks.push(chunk('PLTE', colours))
    if (alphas.some((alpha) => alpha < 255)) chunks.push(chunk('tRNS', alphas))
  }
  const compressed = await deflate(bytes)
  discard(bytes)
  return concatBytes([SIGNATURE, ...chunks, chunk('IDAT', compressed), chunk('IEND', new Uint8Array())])
}

async function deflate(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const { readable, writable } = new CompressionStream('deflate')
  const writer = writable.getWriter()
  const write = async (): Promise<void> => {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) await writer.write(bytes.subarray(at, at + PIECE_BYTES))
    await writer.close()
  }
  const [compressed] = await Promise.all([new Response(readable).arrayBuffer(), write()])
  return new Uint8Array(compressed)
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const bytes = concatBytes([chunkHead(type, data.length), data, new Uint8Array(CHUNK_TAIL)])
  bytes.set(bigEndian(crc32(bytes.subarray(4, -CHUNK_TAIL))), CHUNK_HEAD + data.length)
  return bytes
}

export function chunkHead(type: string, length: number): Uint8Array {
  return Uint8Array.of(...bigEndian(length), ...new TextEncoder().encode(type))
}

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255)
}
