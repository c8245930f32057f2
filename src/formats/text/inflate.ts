import { Gunzip } from 'fflate'
import { enlarged } from '../../buffers.ts'
import { crc32 } from '../../crc32.ts'
import { ZetlandError } from '../../errors.ts'
import type { Limits } from '../../limits.ts'

/** Deflate cannot do better than this. */
const BEST_RATIO = 1032
/** Small enough that one step gives at most 4 MB. */
const STEP_BYTES = 4096
/** More than any header and block together. What has given nothing yet is copied at every step. */
const MAX_IDLE_BYTES = 256 * 1024
const MAX_MEMBERS = 20_000
/** A header, an empty block and a trailer. The last nine bytes of that are zeros. */
const EMPTY_MEMBER = { bytes: 20, zeros: 9 }

/** Gathers what is unzipped, and stops as soon as that passes the size limit. */
export class Inflated {
  length = 0
  readonly #limits: Limits
  #room: Uint8Array

  /** `stated` is only a hint, as it may lie. */
  constructor(packedLength: number, stated: number, limits: Limits) {
    this.#limits = limits
    this.#room = new Uint8Array(stated <= Math.min(limits.bytes, packedLength * BEST_RATIO) ? stated : 0)
  }

  get bytes(): Uint8Array {
    return this.#room.subarray(0, this.length)
  }

  readonly add = (chunk: Uint8Array): void => {
    const needed = this.length + chunk.length
    this.#limits.checkSize(needed)
    if (needed > this.#room.length) this.#room = enlarged(this.#room, Math.min(this.#limits.bytes, needed * 4))
    this.#room.set(chunk, this.length)
    this.length = needed
    // However small, as together they are as large as the result.
    ;(chunk.buffer as ArrayBuffer).transfer?.(0)
  }
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b
}

/** Every page carries this, so it is fflate's, at a quarter of pako's size. That leaves the checksums to be checked here. */
export function gunzip(bytes: Uint8Array, limits: Limits): Uint8Array {
  const uintBefore = (end: number): number =>
    bytes.subarray(end - 4, end).reduceRight((value, byte) => value * 256 + byte, 0)
  // The last trailer's size covers just the last of several members.
  const output = new Inflated(bytes.length, uintBefore(bytes.length), limits)
  let member = { count: 1, start: 0, contentStart: 0 }
  /** The one of these that the member's trailer comes just before. */
  const endAmong = (ends: number[]): number => {
    const content = output.bytes.subarray(member.contentStart)
    const checksum = crc32(content)
    const fits = (end: number): boolean => uintBefore(end) === content.length && uintBefore(end - 4) === checksum
    const found = ends.find((end) => end >= member.start + EMPTY_MEMBER.bytes && end <= bytes.length && fits(end))
    if (found === undefined) throw new Error('it fails its checksum')
    return found
  }
  const stream = new Gunzip(output.add)
  stream.onmember = (start) => {
    member = { count: member.count + 1, start: endAmong([start]), contentStart: output.length }
    limits.checkScaled(member.count, MAX_MEMBERS, 'gzip members', 'Compress it as one')
  }
  // Zeros may pad the file, and may also be the end of its last trailer.
  const filled = bytes.findLastIndex(Boolean) + 1
  try {
    for (let at = 0, idle = 0; at < filled; at += STEP_BYTES) {
      const before = output.length
      stream.push(bytes.subarray(at, Math.min(at + STEP_BYTES, filled)))
      idle = output.length > before ? 0 : idle + STEP_BYTES
      if (idle > MAX_IDLE_BYTES) throw new Error('it holds nothing')
    }
    const end = endAmong(Array.from({ length: EMPTY_MEMBER.zeros + 1 }, (_, zeros) => filled + zeros))
    const { length } = output
    stream.push(bytes.subarray(filled, end), true)
    if (output.length > length) throw new Error('it has no trailer')
  } catch (error) {
    // A RangeError is of memory that could not be had.
    if (error instanceof ZetlandError || error instanceof RangeError) throw error
    const { message } = error as Error
    throw new ZetlandError('syntax-error', `The gzip data is damaged or cut short (${message}). Compress it again.`)
  }
  return output.bytes
}
