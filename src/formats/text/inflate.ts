import { Inflate } from 'pako/lib/inflate.js'
import { discard, enlarged } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { Limits } from '../../limits.ts'

/** Deflate cannot do better than this. */
const BEST_RATIO = 1032

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b
}

export function gunzip(bytes: Uint8Array, limits: Limits): Uint8Array {
  // The trailer's size covers just the last of several members.
  const stated = bytes.subarray(-4).reduceRight((size, byte) => size * 256 + byte, 0)
  const output = inflate(bytes, stated, false, limits)
  if (typeof output !== 'string') return output
  throw new ZetlandError('syntax-error', `The gzip data is damaged or cut short (${output}). Compress it again.`)
}

/**
 * Stops as soon as the output passes the size limit: `stated` is only a hint, as it may lie. `isRaw` is for a zip's
 * entry, which has no gzip header. Gives the reason instead if the data is damaged.
 */
export function inflate(bytes: Uint8Array, stated: number, isRaw: boolean, limits: Limits): Uint8Array | string {
  let output = new Uint8Array(stated <= Math.min(limits.bytes, bytes.length * BEST_RATIO) ? stated : 0)
  let length = 0
  const stream = new Inflate(isRaw ? { raw: true } : {})
  stream.onData = (chunk: Uint8Array): void => {
    const needed = length + chunk.length
    limits.checkSize(needed)
    if (needed > output.length) output = enlarged(output, Math.min(limits.bytes, needed * 4))
    output.set(chunk, length)
    length = needed
    discard(chunk)
  }
  return stream.push(bytes, true) ? output.subarray(0, length) : stream.msg || 'it ends too soon'
}
