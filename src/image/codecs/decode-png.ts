import { type DecodedPng, decode } from 'fast-png'
import { Inflate } from 'pako'
import { concatBytes, discard } from '../../buffers.ts'
import { checkPixels, type Pixels, UnreadableImage } from './pixels.ts'
import { CHUNK_HEAD, CHUNK_TAIL, chunkHead, SIGNATURE } from './png.ts'

/** Samples to a pixel, for each of PNG's colour types. */
const CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 }
const MAX_BLOCK_BYTES = 65_535
const ZLIB_START = Uint8Array.of(0x78, 1)
/** A last, empty block, and a blank checksum. */
const ZLIB_END = Uint8Array.of(1, 0, 0, 255, 255, 0, 0, 0, 0)
/** For each pass of an interlaced picture, its first column and row, and the steps between them. */
const PASSES = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'].map((pass) => [...pass].map(Number))

export function decodePng(bytes: Uint8Array, maxPixels: number): Pixels {
  const checked = checkedPng(bytes, maxPixels)
  const png = decode(checked)
  discard(checked)
  const rgba = rgbaOf(png)
  if (rgba !== png.data) discard(png.data)
  return { width: png.width, height: png.height, rgba }
}

/**
 * The same picture, with only the chunks that hold it, and its data uncompressed. The decoder would inflate without
 * limit, and takes missing rows for black.
 */
function checkedPng(bytes: Uint8Array, maxPixels: number): Uint8Array {
  const file = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const chunks: Record<string, Uint8Array[]> = { IHDR: [], PLTE: [], tRNS: [], IDAT: [] }
  for (let at = SIGNATURE.length, type = ''; type !== 'IEND'; at += CHUNK_HEAD + file.getUint32(at) + CHUNK_TAIL) {
    type = String.fromCharCode(...bytes.subarray(at + 4, at + CHUNK_HEAD))
    chunks[type]?.push(bytes.subarray(at + CHUNK_HEAD, at + CHUNK_HEAD + file.getUint32(at)))
  }
  const [header] = chunks.IHDR
  const fields = new DataView(header.buffer, header.byteOffset, header.length)
  const [width, height] = [fields.getUint32(0), fields.getUint32(4)]
  checkPixels(width, height, maxPixels)
  const [depth, colourType, , , isInterlaced] = header.subarray(8)
  if (isInterlaced && depth < 8) throw new UnreadableImage('an interlaced PNG of under 8 bits')
  let length = 0
  for (const [left, top, across, down] of isInterlaced ? PASSES : [[0, 0, 1, 1]]) {
    const rowBytes = Math.ceil((Math.ceil((width - left) / across) * Math.min(16, depth) * CHANNELS[colourType]) / 8)
    // Each row starts with a byte for its filter.
    if (width > left) length += (rowBytes + 1) * Math.ceil((height - top) / down)
  }
  const data = inflateExactly(concatBytes(chunks.IDAT), length)
  const kept = ['IHDR', 'PLTE', 'tRNS'].flatMap((type) =>
    chunks[type].slice(0, 1).flatMap((first) => chunk(type, first)),
  )
  const checked = concatBytes([SIGNATURE, ...kept, ...chunk('IDAT', ...stored(data)), ...chunk('IEND')])
  discard(data)
  return checked
}

/** With a blank checksum, which the decoder does not read. */
function chunk(type: string, ...pieces: Uint8Array[]): Uint8Array[] {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
  return [chunkHead(type, length), ...pieces, new Uint8Array(CHUNK_TAIL)]
}

function inflateExactly(compressed: Uint8Array, length: number): Uint8Array {
  let data: Uint8Array | undefined
  // With room for one byte more, the first piece is all of it, or too much.
  const stream = new Inflate({ chunkSize: length + 1 })
  stream.onData = (piece: Uint8Array): void => {
    if (piece.length !== length) throw new RangeError('The image data has the wrong length')
    data = piece
  }
  if (!stream.push(compressed, true) || !data) throw new RangeError('The image data is damaged')
  return data
}

/** As a zlib stream with no compression. */
function stored(data: Uint8Array): Uint8Array[] {
  const pieces: Uint8Array[] = [ZLIB_START]
  for (let at = 0; at < data.length; at += MAX_BLOCK_BYTES) {
    const block = data.subarray(at, at + MAX_BLOCK_BYTES)
    const size = block.length
    pieces.push(Uint8Array.of(0, size, size >> 8, ~size, ~size >> 8), block)
  }
  return [...pieces, ZLIB_END]
}

function rgbaOf({ width, height, data, depth, channels, palette, transparency }: DecodedPng): Uint8Array {
  if (channels === 4 && depth === 8) return data as Uint8Array
  const most = 2 ** depth - 1
  // Samples of under 8 bits are packed, and each row starts on a whole byte.
  const spareBits = -(width * depth) & 7
  const packedAt = (bit: number): number => (data[bit >> 3] >> (8 - depth - (bit & 7))) & most
  const sampleAt = (index: number): number =>
    depth >= 8 ? data[index] : packedAt(index * depth + Math.floor(index / width) * spareBits)
  const rgba = new Uint8Array(width * height * 4)
  if (palette && channels === 1) {
    const colours = new Uint32Array(Uint8Array.from(palette.flatMap(([r, g, b, a = 255]) => [r, g, b, a])).buffer)
    const pixels = new Uint32Array(rgba.buffer)
    for (let pixel = 0; pixel < pixels.length; pixel++) pixels[pixel] = colours[sampleAt(pixel)]
    return rgba
  }
  const step = channels < 3 ? 0 : 1
  const [clearRed, clearGreen, clearBlue] = [0, 1, 2].map((channel) => transparency?.[channel * step] ?? -1)
  const toByte = 255 / most
  for (let at = 0, index = 0; at < rgba.length; at += 4, index += channels) {
    const red = sampleAt(index)
    const green = sampleAt(index + step)
    const blue = sampleAt(index + 2 * step)
    const isClear = red === clearRed && green === clearGreen && blue === clearBlue
    rgba[at] = red * toByte + 0.5
    rgba[at + 1] = green * toByte + 0.5
    rgba[at + 2] = blue * toByte + 0.5
    rgba[at + 3] = channels % 2 === 0 ? sampleAt(index + channels - 1) * toByte + 0.5 : isClear ? 0 : 255
  }
  return rgba
}
