import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { Warn } from '../../geometry/model.ts'
import { LIMITS, type Limits } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { checkDecoded, decoderOf, encodingNamed } from './decoders.ts'

const CHUNK_BYTES = 64 * 1024
const MAX_SPARE_BYTES = 2 * 1024 * 1024
/** What UTF-8 makes of Chinese or Japanese in any other encoding. */
const MAX_GROWTH = 1.5
const LEGACY = 'windows-1252'
/** Up to this length, joined characters make a flat string. */
export const SHORT_TEXT = 12
const GUESSED = 'The text is not UTF-8, so it was read as Windows-1252. If names look wrong, encoding= names another.'

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
const lenientUtf8 = new TextDecoder()
const encoder = new TextEncoder()
let spare: Uint8Array | undefined

export function encodeText(text: string, room?: Uint8Array): Uint8Array {
  // Most text is ASCII, for which this is much quicker than `encode`.
  const bytes = room?.subarray(0, text.length) ?? new Uint8Array(text.length)
  return encoder.encodeInto(text, bytes).read === text.length ? bytes : encoder.encode(text)
}

/** Lends the text's bytes. A new buffer each time would cost a third of reading, in zeroing and collecting it. */
export function withEncodedText(text: string, job: (bytes: Uint8Array) => void): void {
  const room = spare && spare.length >= text.length ? spare : new Uint8Array(text.length)
  spare = undefined
  job(encodeText(text, room))
  if (room.length <= MAX_SPARE_BYTES) spare = room
  else discard(room)
}

/** Removes a byte-order mark, and turns UTF-16, or the encoding named, into UTF-8. */
export function normaliseEncoding(
  bytes: Uint8Array,
  { limits, warn }: { limits: Limits; warn: Warn },
  named?: string,
): Uint8Array {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3)
  const encoding = wideEncodingOf(bytes) ?? named
  if (!encoding) return bytes
  // It is decoded twice, so that the result is in memory once.
  const scratch = new Uint8Array((Math.min(bytes.length, CHUNK_BYTES) + 4) * 3)
  let length = 0
  for (const chunk of decodeChunks(bytes, encoding)) {
    length += encoder.encodeInto(checkDecoded(chunk, encoding, warn), scratch).written
  }
  limits.checkScaled(length, LIMITS.bytes * MAX_GROWTH, 'bytes as UTF-8', 'Split it')
  const utf8 = new Uint8Array(length)
  length = 0
  for (const chunk of decodeChunks(bytes, encoding)) length += encoder.encodeInto(chunk, utf8.subarray(length)).written
  return utf8
}

/** Without a mark, UTF-16 shows by the zero in every other byte of its first characters. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  if (bytes.length < 4) return undefined
  const [a, b, c, d] = bytes.subarray(0, 4)
  if ((c === 0 && d === 0) || (a === 0 && b === 0)) {
    throw new ZetlandError('unsupported-format', 'The input is UTF-32 or binary data. Save it as UTF-8 text.')
  }
  if ((a === 0xff && b === 0xfe) || (b === 0 && d === 0)) return 'utf-16le'
  if ((a === 0xfe && b === 0xff) || (a === 0 && c === 0)) return 'utf-16be'
  return undefined
}

/** A short run of text, such as one JSON string. */
export function decodeText(bytes: Uint8Array, warn: Warn): string {
  try {
    return strictUtf8.decode(bytes)
  } catch {
    return [...textChunks(bytes, warn)].join('')
  }
}

/** The text, if it is so short that joining characters is quicker than calling a decoder, and is the same in any encoding. */
export function shortAscii(bytes: Uint8Array, start = 0, end = bytes.length): string | undefined {
  if (end - start > SHORT_TEXT) return undefined
  let text = ''
  for (let at = start; at < end; at++) {
    if (bytes[at] > 0x7f) return undefined
    text += String.fromCharCode(bytes[at])
  }
  return text
}

/** A whole file, a piece at a time. Valid UTF-8 outranks a declaration, which editors leave behind when they re-save. */
export function textChunks(bytes: Uint8Array, warn: Warn, declared?: string): Iterable<string> {
  if (isUtf8(bytes)) return decodeChunks(bytes, 'utf-8')
  if (declared && !/^utf/i.test(declared)) return decodeChunks(bytes, declared)
  const isDamaged = isMostlyUtf8(bytes)
  warn(isDamaged ? 'Some bytes of the text are not valid UTF-8, and were replaced with U+FFFD.' : GUESSED)
  return decodeChunks(bytes, isDamaged ? 'utf-8' : LEGACY)
}

/** In Shift-JIS, GBK and Big5 a character's second byte may be a backslash, a bracket or a bar, which breaks syntax. */
export function blameEncoding(error: unknown, bytes: Uint8Array): unknown {
  const isSuspect = error instanceof ZetlandError && /^(syntax-error|unknown-format)$/.test(error.code)
  if (isSuspect && !isUtf8(bytes)) {
    error.message += ' The text is not UTF-8, which may be the cause: name its encoding, as in encoding=shift_jis.'
  }
  return error
}

/** Text pasted from a chat or a README often keeps its Markdown fence. The line breaks stay, so lines count true. */
export function withoutFence(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x60) return bytes
  const opening = /^```[a-z]*(?=[\r\n])/.exec(headOf(bytes, 32))
  const closing = /[\r\n]```\s*$/.exec(headOf(bytes.subarray(-16), 16))
  return opening && closing ? bytes.subarray(opening[0].length, -closing[0].length) : bytes
}

/** Enough of the start to recognise a format by. */
export function headOf(bytes: Uint8Array, length: number): string {
  return lenientUtf8.decode(bytes.subarray(0, length))
}

export function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true })
  try {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true })
    }
    decoder.decode()
    return true
  } catch {
    return false
  }
}

function isMostlyUtf8(bytes: Uint8Array): boolean {
  let balance = 0
  for (const chunk of decodeChunks(bytes, 'utf-8')) {
    for (let at = 0; at < chunk.length; at++)
      if (chunk.charCodeAt(at) > 0x7f) balance += chunk[at] === '\ufffd' ? -2 : 1
  }
  return balance > 0
}

function* decodeChunks(bytes: Uint8Array, label: string): Generator<string> {
  const encoding = label === 'utf-8' ? label : encodingNamed(label)
  if (!encoding) {
    const message = `The text encoding ${quote(label)} is not known here. Save the file as UTF-8.`
    throw new ZetlandError('unsupported-format', message)
  }
  const decode = decoderOf(encoding)
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield decode(bytes.subarray(at, at + CHUNK_BYTES))
  yield decode()
}
