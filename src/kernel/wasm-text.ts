// A WASM module as a string. Base64 spells a byte in three ways, by its place, which hides repeats from gzip and costs a
// third more. Here a byte is always the same: one digit if it is among the commonest, and otherwise a shift and a digit.

/** Printable ASCII, less what a string or a script element would have to escape. */
const ALPHABET = ' !#%&()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_abcdefghijklmnopqrstuvwxyz{|}~'
/** The alphabet's last two characters are the shifts. */
const DIGITS = ALPHABET.length - 2

/** Starts with a list of the bytes that occur, the commonest first, in base64. */
export function textOf(bytes: Uint8Array): string {
  const counts = new Uint32Array(256)
  for (const byte of bytes) counts[byte]++
  const order = [...new Set(bytes)].sort((a, b) => counts[b] - counts[a])
  const spell = (rank: number): string =>
    (rank < DIGITS ? '' : ALPHABET[DIGITS + Math.floor(rank / DIGITS) - 1]) + ALPHABET[rank % DIGITS]
  return `${btoa(String.fromCharCode(...order))} ${Array.from(bytes, (byte) => spell(order.indexOf(byte))).join('')}`
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const start = text.indexOf(' ') + 1
  const order = atob(text.slice(0, start - 1))
  const values = Uint8Array.from({ length: 128 }, (_, code) => ALPHABET.indexOf(String.fromCharCode(code)))
  const bytes = new Uint8Array(text.length)
  let length = 0
  for (let at = start; at < text.length; at++) {
    const value = values[text.charCodeAt(at)]
    const rank = value < DIGITS ? value : (value - DIGITS + 1) * DIGITS + values[text.charCodeAt(++at)]
    bytes[length++] = order.charCodeAt(rank)
  }
  return bytes.subarray(0, length)
}
