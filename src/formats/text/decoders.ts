// Text encodings by any of their usual names. TextDecoder does most; the rest are those of DOS, and Korean on Node.
import { UPPER_HALVES } from './upper-halves.ts'

/** By the name's letters and digits, or by the number of a Windows code page. */
const ALIASES = new Map(
  Object.entries({
    'utf-8': 'utf8 65001',
    ibm866: '866',
    shift_jis: '932 shiftjis sjis 31j',
    'euc-jp': 'eucjp 20932 51932',
    gbk: '936 gb2312 euccn 54936',
    'euc-kr': '949 euckr uhc ksc5601 51949',
    big5: '950 big5hkscs',
    'koi8-r': 'koi8r 20866',
    'koi8-u': 'koi8u 21866',
    'windows-874': 'tis620',
    macintosh: '10000 macroman',
    'x-mac-cyrillic': '10007 maccyrillic',
    cp10029: 'macce maccentraleurope',
  }).flatMap(([name, aliases]) => aliases.split(' ').map((alias) => [alias, name])),
)
const FIRST_ISO_PAGE = 28590
const HANGUL = { first: 0xac00, last: 0xd7a3 }

/** As a TextDecoder that streams. With no bytes, it ends the text. */
export type Decoder = (bytes?: Uint8Array) => string

/** One name for each encoding, or nothing if it is not known. */
export function encodingNamed(label: string): string | undefined {
  const key = label
    .toLowerCase()
    .replace(/[^a-z\d]/g, '')
    .replace(/^(ansi|oem|cp|windows|win|ibm|ms|dos)(?=\d)/, '')
  const isoPart = /^(?:iso)?8859(\d+)$/.exec(key)?.[1] ?? Number(key) - FIRST_ISO_PAGE
  for (const name of [label, ALIASES.get(key) ?? key, `cp${key}`, `windows-${key}`, `iso-8859-${isoPart}`]) {
    if (Object.hasOwn(UPPER_HALVES, name)) return name
    try {
      return new TextDecoder(name).encoding
    } catch {}
  }
  return undefined
}

/** `encoding` is what `encodingNamed` gave. */
export function decoderOf(encoding: string): Decoder {
  const upperHalf = UPPER_HALVES[encoding]
  if (upperHalf) {
    return (bytes) =>
      Array.from(bytes ?? [], (byte) => upperHalf[byte + upperHalf.length - 256] ?? String.fromCharCode(byte)).join('')
  }
  // The standard makes these two the same, but Node does not.
  const decoder = new TextDecoder(encoding === 'gbk' ? 'gb18030' : encoding)
  if (encoding === 'euc-kr' && decoder.decode(Uint8Array.of(0x81, 0x41)) !== '갂') return koreanDecoder(decoder)
  // Streaming also avoids a shortcut in some releases of Node that reads Windows-1252 as Latin-1.
  return (bytes) => decoder.decode(bytes, { stream: !!bytes })
}

let extendedHangul: Map<number, string> | undefined

/** Windows 949, from a decoder that knows only the EUC-KR that it extends. */
function koreanDecoder(eucKr: TextDecoder): Decoder {
  extendedHangul ??= extensionOf(eucKr)
  const extension = extendedHangul
  let lead = 0
  return (bytes) => {
    const chars: string[] = []
    for (const byte of bytes ?? []) {
      if (lead) chars.push(extension.get(lead * 256 + byte) ?? eucKr.decode(Uint8Array.of(lead, byte)))
      else if (byte < 0x80) chars.push(String.fromCharCode(byte))
      lead = lead || byte < 0x80 ? 0 : byte
    }
    if (bytes || !lead) return chars.join('')
    lead = 0
    return '\ufffd'
  }
}

/** The syllables that EUC-KR lacks fill the codes that it leaves free, in Unicode's order. */
function extensionOf(eucKr: TextDecoder): Map<number, string> {
  const listed: number[] = []
  for (let lead = 0xb0; lead <= 0xc8; lead++) for (let trail = 0xa1; trail <= 0xfe; trail++) listed.push(lead, trail)
  const known = new Set(eucKr.decode(Uint8Array.from(listed)))
  const extension = new Map([
    [0xa2e6, '€'],
    [0xa2e7, '®'],
  ])
  const isFree = (lead: number, trail: number): boolean =>
    trail > 0x80 ? trail < (lead < 0xa1 ? 0xff : 0xa1) : /[a-z]/i.test(String.fromCharCode(trail))
  for (let point = HANGUL.first, code = 0x8140; point <= HANGUL.last; point++) {
    const syllable = String.fromCharCode(point)
    if (known.has(syllable)) continue
    do code++
    while (!isFree(code >> 8, code & 0xff))
    extension.set(code, syllable)
  }
  return extension
}

/** Warns if decoding gave what no text means: a replacement, a control of the upper half, or a private character. */
export function checkDecoded(text: string, encoding: string, warn: (message: string) => void): string {
  if (!encoding.startsWith('utf') && /[\x80-\x9f\ue000-\uf8ff\ufffd]/.test(text)) {
    warn(`Some characters are not known in ${encoding} here. If names look wrong, encoding= names another.`)
  }
  return text
}
