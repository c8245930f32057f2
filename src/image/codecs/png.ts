// The PNG container.
import { concatBytes } from '../../buffers.ts'
import { crc32 } from '../../crc32.ts'
import type { Scanlines } from '../../kernel/scanlines.ts'

export const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10)
/** A chunk's length and type come before its data, and its CRC after. */
export const [CHUNK_HEAD, CHUNK_TAIL] = [8, 4]
const COLOUR_TYPES = { 1: 3, 3: 2, 4: 6 }

export function encodePng({ width, height, pieces, channels, palette }: Scanlines): Uint8Array<ArrayBuffer> {
  const header = Uint8Array.of(...bigEndian(width), ...bigEndian(height), 8, COLOUR_TYPES[channels], 0, 0, 0)
  const chunks = [chunk('IHDR', header)]
  if (palette) {
    const [colours, alphas] = [palette.filter((_, at) => at % 4 < 3), palette.filter((_, at) => at % 4 === 3)]
    chunks.push(chunk('PLTE', colours))
    if (alphas.some((alpha) => alpha < 255)) chunks.push(chunk('tRNS', alphas))
  }
  return concatBytes([SIGNATURE, ...chunks.flat(), ...chunk('IDAT', ...pieces), ...chunk('IEND')])
}

function chunk(type: string, ...data: Uint8Array[]): Uint8Array[] {
  const head = chunkHead(
    type,
    data.reduce((length, piece) => length + piece.length, 0),
  )
  const crc = data.reduce((before, piece) => crc32(piece, before), crc32(head.subarray(4)))
  return [head, ...data, Uint8Array.from(bigEndian(crc))]
}

export function chunkHead(type: string, length: number): Uint8Array {
  return Uint8Array.of(...bigEndian(length), ...new TextEncoder().encode(type))
}

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255)
}
