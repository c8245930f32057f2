// Texts in Protocol Buffers. `pbf` makes room for four bytes a character, which is too much for a long one.
import type { PbfWriter } from 'pbf'

export const LENGTH_DELIMITED = 2
const LONG_TEXT = 1024
const encoder = new TextEncoder()

export function utf8Length(text: string): number {
  let bytes = text.length
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code <= 0x7f) continue
    bytes += code > 0x7ff ? 2 : 1
    if (code >> 10 === 0x36 && text.charCodeAt(at + 1) >> 10 === 0x37) at++
  }
  return bytes
}

export function writeText(pbf: PbfWriter, text: string): void {
  if (text.length < LONG_TEXT) {
    pbf.writeString(text)
    return
  }
  const length = utf8Length(text)
  pbf.writeVarint(length)
  pbf.realloc(length)
  pbf.pos += encoder.encodeInto(text, pbf.buf.subarray(pbf.pos)).written
}
