// Glyphs come in ranges of 256 code points, of which a picture uses few. Only those are read, and they are copied out.
import { PbfReader } from 'pbf'
import { MB } from '../../limits.ts'
import { Fault } from './fault.ts'
import type { Glyph } from './style-resources.ts'

export const RANGE = 256
export const MAX_RANGE_BYTES = 2 * MB
/** A glyph's bitmap has this many pixels round its letter. */
export const GLYPH_BORDER = 3
/** In pixels of a 24-pixel em. */
const MAX_EXTENT = 255
const [STACK_FIELD, GLYPH_FIELD] = [1, 3]
const [VARINT, BYTES] = [0, 2]

export function firstOfRange(codePoint: number): number {
  return codePoint - (codePoint % RANGE)
}

/** Throws a `Fault` if the bytes are not a range of glyphs. */
export function readGlyphs(bytes: Uint8Array, isWanted: (codePoint: number) => boolean): Map<number, Glyph> {
  const glyphs = new Map<number, Glyph>()
  const pbf = new PbfReader(bytes)
  try {
    eachMessage(pbf, STACK_FIELD, bytes.length, (stackEnd) =>
      eachMessage(pbf, GLYPH_FIELD, stackEnd, (end) => readGlyph(pbf, end, isWanted, glyphs)),
    )
  } catch {
    throw new Fault('not a range of glyphs')
  }
  return glyphs
}

function eachMessage(pbf: PbfReader, field: number, end: number, read: (end: number) => void): void {
  while (pbf.pos < end) {
    const tag = pbf.readVarint()
    const next = endOfValue(pbf, tag, end)
    if (tag === ((field << 3) | BYTES)) read(next)
    pbf.pos = next
  }
}

/** Leaves the reader at the start of the value. */
function endOfValue(pbf: PbfReader, tag: number, limit: number): number {
  const start = pbf.pos
  const number = pbf.readVarint()
  const end = (tag & 7) === BYTES ? pbf.pos + number : pbf.pos
  if (((tag & 7) !== BYTES && (tag & 7) !== VARINT) || !(end > start && end <= limit)) throw new RangeError('Damaged')
  if ((tag & 7) === VARINT) pbf.pos = start
  return end
}

function readGlyph(pbf: PbfReader, end: number, isWanted: (code: number) => boolean, glyphs: Map<number, Glyph>): void {
  const glyph: Glyph = { width: 0, height: 0, left: 0, top: 0, advance: 0 }
  let code: number | undefined
  while (pbf.pos < end) {
    const tag = pbf.readVarint()
    const next = endOfValue(pbf, tag, end)
    const field = tag >> 3
    if (field === 1) code = pbf.readVarint()
    else if (field === 2) glyph.bitmap = pbf.buf.subarray(pbf.pos, next)
    else if (field === 3) glyph.width = pbf.readVarint()
    else if (field === 4) glyph.height = pbf.readVarint()
    else if (field === 5) glyph.left = pbf.readSVarint()
    else if (field === 6) glyph.top = pbf.readSVarint()
    else if (field === 7) glyph.advance = pbf.readVarint()
    if (field === 1 && !isWanted(code as number)) return
    pbf.pos = next
  }
  const { bitmap, width, height, left, top, advance } = glyph
  const isSmall = [width, height, left, top, advance].every((value) => Math.abs(value) <= MAX_EXTENT)
  const isWhole = !bitmap?.length || bitmap.length === (width + 2 * GLYPH_BORDER) * (height + 2 * GLYPH_BORDER)
  if (code === undefined || !isSmall || !isWhole) throw new RangeError('Damaged')
  glyphs.set(code, { ...glyph, bitmap: bitmap?.length ? new Uint8Array(bitmap) : undefined })
}
