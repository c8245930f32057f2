/** What a byte adds to the CRC when no bytes follow it, and then when one to three do. */
const TABLE = Int32Array.from({ length: 1024 }, (_, at) => {
  let crc = at & 0xff
  for (let bit = 0; bit < 8 * (1 + (at >> 8)); bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1
  return crc
})

/** `before` is the CRC of the bytes that came before these. */
export function crc32(bytes: Uint8Array, before = 0): number {
  let crc = ~before
  let at = 0
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      TABLE[768 + ((crc ^ bytes[at]) & 0xff)] ^
      TABLE[512 + (((crc >>> 8) ^ bytes[at + 1]) & 0xff)] ^
      TABLE[256 + (((crc >>> 16) ^ bytes[at + 2]) & 0xff)] ^
      TABLE[(crc >>> 24) ^ bytes[at + 3]]
  }
  for (; at < bytes.length; at++) crc = TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8)
  return ~crc >>> 0
}
