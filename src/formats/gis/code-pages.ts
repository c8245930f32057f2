// The encoding of a .dbf's text. Its .cpg names it, or else a byte of its header does.
import type { Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import { decodeText, isUtf8, shortAscii } from '../text/encoding.ts'

/** The header's "language driver", for the code pages that JavaScript decodes and the two commonest of DOS. */
const CODE_PAGE_OF_DRIVER: Record<number, number> = {
  1: 437,
  2: 850,
  3: 1252,
  19: 932,
  38: 866,
  77: 936,
  78: 949,
  79: 950,
  80: 874,
  88: 1252,
  89: 1252,
  101: 866,
  120: 950,
  121: 949,
  122: 936,
  123: 932,
  124: 874,
  125: 1255,
  126: 1256,
  200: 1250,
  201: 1251,
  202: 1254,
  203: 1253,
  204: 1257,
}
const LABEL_OF_CODE_PAGE: Record<string, string> = {
  866: 'ibm866',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  20866: 'koi8-r',
  65001: 'utf-8',
}
/** Characters 128 to 255 of the code pages that TextDecoder lacks. */
const UPPER_HALVES: Record<string, string> = {
  437: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  850: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
}

/** `encoding` is the option, which outranks what the files say. */
export function dbfDecoder(
  encoding: string | undefined,
  cpg: string | undefined,
  driver: number,
  warn: Warn,
): (bytes: Uint8Array) => string {
  const name = encoding ?? (cpg || CODE_PAGE_OF_DRIVER[driver]?.toString())
  const stated = name === undefined ? undefined : decoderOf(name, warn)
  if (name !== undefined && !stated) warn(`Ignored the .cpg's encoding ${quote(name)}, which is not known here.`)
  return (bytes) => {
    const plain = shortAscii(bytes)
    if (plain !== undefined) return plain
    // The header's byte is often a writer's default, left there whatever the text is.
    const isStated = stated && (encoding || cpg || !isUtf8(bytes) || !/^(437|850|1252)$/.test(name as string))
    return isStated ? stated(bytes) : decodeText(bytes, warn)
  }
}

function decoderOf(name: string, warn: Warn): ((bytes: Uint8Array) => string) | undefined {
  const page = /^(?:ansi|oem|cp|windows)?[ _-]?(\d+)$/i.exec(name)?.[1]
  const upperHalf = UPPER_HALVES[page ?? '']
  if (upperHalf)
    return (bytes) => Array.from(bytes, (byte) => upperHalf[byte - 0x80] ?? String.fromCharCode(byte)).join('')
  const isoPart = /^(?:iso)?[ _-]?(?:8859|2859)[ _-]?(\d+)$/i.exec(name)?.[1]
  const label = isoPart
    ? `iso-8859-${isoPart}`
    : page
      ? (LABEL_OF_CODE_PAGE[page] ?? `windows-${page}`)
      : name.replace(/^utf.?8$/i, 'utf-8')
  if (label === 'utf-8') return (bytes) => decodeText(bytes, warn)
  try {
    const decoder = new TextDecoder(label)
    // Streaming avoids a shortcut in some releases of Node that reads Windows-1252 as Latin-1.
    return (bytes) => decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    return undefined
  }
}
