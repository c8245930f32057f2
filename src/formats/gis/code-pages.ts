// The encoding of a .dbf's text. Its .cpg names it, or else a byte of its header does.
import type { Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import { checkDecoded, decoderOf, encodingNamed } from '../text/decoders.ts'
import { decodeText, isUtf8, shortAscii } from '../text/encoding.ts'

/** The values of the header's "language driver", by code page. 87 is "ANSI", which could be any of Windows'. */
const DRIVERS: Record<number, number[]> = {
  437: [1, 9, 11, 13, 15, 17, 21, 24, 25, 27],
  620: [105],
  737: [106, 134],
  850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  852: [31, 34, 35, 64, 100, 135],
  857: [107, 136],
  860: [36],
  861: [103],
  863: [28, 108],
  865: [8, 23, 102],
  866: [38, 101],
  874: [80, 124],
  895: [104],
  932: [19, 123],
  936: [77, 122],
  949: [78, 121],
  950: [79, 120],
  1250: [200],
  1251: [201],
  1252: [3, 88, 89],
  1253: [203],
  1254: [202],
  1255: [125],
  1256: [126],
  1257: [204],
  10000: [4],
  10007: [150],
  10029: [151],
}
/** Writers leave these in the header whatever the text is. */
const USUAL_DEFAULTS = /^(cp437|cp850|windows-1252)$/
/** A word or two in an alphabet that is all in the upper half can be valid UTF-8 by chance. */
const CONVINCING_BYTES = 6

export interface StatedEncoding {
  /** It outranks what the files say. */
  option?: string
  /** The text of the .cpg, or of the .cst that GeoServer writes. */
  cpg?: string
  driver: number
}

type Decode = (bytes: Uint8Array) => string

/** `texts` are the table's names and values, which may show that what is stated is wrong. */
export function dbfDecoder({ option, cpg, driver }: StatedEncoding, texts: Iterable<Uint8Array>, warn: Warn): Decode {
  const known = (label: string | undefined): string | undefined => {
    const encoding = label && encodingNamed(label)
    if (label && !encoding) warn(`Ignored the .dbf's encoding ${quote(label)}, which is not known here.`)
    return encoding
  }
  const cpgDriver = /^LDID\/(\d+)$/i.exec(cpg ?? '')?.[1]
  const named = option ?? (cpgDriver ? undefined : known(cpg))
  const encoding =
    named || known(Object.entries(DRIVERS).find(([, all]) => all.includes(Number(cpgDriver ?? driver)))?.[0])
  const asUtf8: Decode = (bytes) => shortAscii(bytes) ?? decodeText(bytes, warn)
  if (!encoding || encoding === 'utf-8') return asUtf8
  const decode = decoderOf(encoding)
  const whole: Decode = (bytes) => decode(bytes) + decode()
  const asStated: Decode = (bytes) => shortAscii(bytes) ?? checkDecoded(whole(bytes), encoding, warn)
  if (!named && USUAL_DEFAULTS.test(encoding)) return (bytes) => (isUtf8(bytes) ? asUtf8 : asStated)(bytes)
  if (option || !isReallyUtf8(texts, whole)) return asStated
  warn(`The .dbf's text is said to be ${encoding}, but is UTF-8, and was read as that. encoding= overrides this.`)
  const utf8 = new TextDecoder()
  return (bytes) => utf8.decode(bytes)
}

/** Whether every text is UTF-8, and enough of it is not ASCII. A field's width may have cut its last character. */
function isReallyUtf8(texts: Iterable<Uint8Array>, asStated: Decode): boolean {
  let [evidence, isLatin] = [0, true]
  for (const bytes of texts) {
    if (bytes.every((byte) => byte < 0x80)) continue
    try {
      const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true })
      if (evidence >= CONVINCING_BYTES) continue
      evidence += new TextEncoder().encode(text).filter((byte) => byte >= 0x80).length
      isLatin &&= !/(?![\p{sc=Latin}\p{sc=Common}])\p{L}/u.test(asStated(bytes))
    } catch {
      return false
    }
  }
  return evidence >= (isLatin ? 1 : CONVINCING_BYTES)
}
