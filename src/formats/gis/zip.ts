// A zip archive's directory. The zip libraries that run in a Worker check neither checksums nor encryption, so they
// would hand over damaged coordinates as if they were sound.
import { Inflate } from 'pako'
import { crc32 } from '../../crc32.ts'
import { ZetlandError } from '../../errors.ts'
import type { Limits } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { decodeText } from '../text/encoding.ts'
import { Inflated } from '../text/inflate.ts'

const SIGNATURES = { entry: 0x04034b50, directory: 0x02014b50, end: 0x06054b50, zip64Locator: 0x07064b50 }
const LENGTHS = { entry: 30, directory: 46, end: 22, zip64Locator: 20, comment: 0xffff }
const METHODS = { stored: 0, deflated: 8 }
const ENCRYPTED = 1
/** Stands for a number that is in a Zip64 record instead. */
const IN_ZIP64 = 0xffffffff
const MAX_ENTRIES = 0xffff

export interface ZipEntry {
  /** With forward slashes. */
  path: string
  /** Unzipped. */
  size: number
  /** A view on the archive if it is stored, and otherwise a buffer of its own. */
  unzip(): Uint8Array
}

/** The sizes that it states must be within the limit together, and no entry may turn out to differ from its own. */
export function entriesOf(bytes: Uint8Array, limits: Limits, alreadyUnzipped = 0): ZipEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const uint = (at: number, length: 2 | 4 | 8): number => {
    if (!(at >= 0 && at + length <= bytes.length)) throw damaged('its directory points outside it')
    if (length === 8) return Number(view.getBigUint64(at, true))
    return length === 2 ? view.getUint16(at, true) : view.getUint32(at, true)
  }
  let end = bytes.length - LENGTHS.end
  const earliest = Math.max(0, end - LENGTHS.comment)
  while (end >= earliest && uint(end, 4) !== SIGNATURES.end) end--
  if (end < earliest) throw damaged('it has no directory at its end')
  if (uint(end + 4, 2) % 0xffff !== 0) throw unsupported('is one part of a split archive. Zip it again as one file')
  const locator = end - LENGTHS.zip64Locator
  const end64 = locator >= 0 && uint(locator, 4) === SIGNATURES.zip64Locator && uint(locator + 8, 8)
  const count = end64 ? uint(end64 + 32, 8) : uint(end + 10, 2)
  if (count > MAX_ENTRIES) throw new ZetlandError('too-large', `The zip archive has more than ${MAX_ENTRIES} files.`)

  let next = end64 ? uint(end64 + 48, 8) : uint(end + 16, 4)
  let total = alreadyUnzipped
  let namesLength = 0
  return Array.from({ length: count }, () => {
    const at = next
    if (uint(at, 4) !== SIGNATURES.directory) throw damaged('its directory is not where it says')
    const extras = at + LENGTHS.directory + uint(at + 28, 2)
    const extrasEnd = extras + uint(at + 30, 2)
    next = extrasEnd + uint(at + 32, 2)
    let wide = extras
    while (wide + 4 <= extrasEnd && uint(wide, 2) !== 1) wide += 4 + uint(wide + 2, 2)
    wide -= 4
    const [size, packedSize, start] = [24, 20, 42].map((field) => {
      if (uint(at + field, 4) !== IN_ZIP64) return uint(at + field, 4)
      wide += 8
      return uint(wide, 8)
    })
    total += size
    limits.checkSize(total)
    namesLength += uint(at + 28, 2)
    limits.checkText(namesLength, 'the names of its files')
    const path = decodeText(bytes.subarray(at + LENGTHS.directory, extras), () => undefined).replaceAll('\\', '/')
    const unzip = (): Uint8Array => {
      const method = uint(at + 10, 2)
      if (uint(at + 8, 2) & ENCRYPTED)
        throw unsupported('is encrypted. Unzip it with its password, and zip it again without one')
      if (method !== METHODS.stored && method !== METHODS.deflated) {
        throw unsupported(`is compressed by method ${method}. Zip it again with Deflate, the usual one`)
      }
      if (uint(start, 4) !== SIGNATURES.entry) throw damaged(`${quote(path)} is not where it says`)
      const first = start + LENGTHS.entry + uint(start + 26, 2) + uint(start + 28, 2)
      const packed = bytes.subarray(first, first + packedSize)
      const content = method === METHODS.stored ? packed : inflate(packed, size, limits)
      if (!content) throw damaged(`${quote(path)} cannot be unzipped`)
      limits.checkSize(total - size + content.length)
      if (content.length !== size || crc32(content) !== uint(at + 16, 4))
        throw damaged(`${quote(path)} fails its checksum`)
      return content
    }
    return { path, size, unzip }
  })
}

/** Nothing if the data is damaged. */
function inflate(packed: Uint8Array, stated: number, limits: Limits): Uint8Array | undefined {
  const output = new Inflated(packed.length, stated, limits)
  const stream = new Inflate({ raw: true })
  stream.onData = output.add
  return stream.push(packed, true) ? output.bytes : undefined
}

function damaged(how: string): ZetlandError {
  return new ZetlandError('syntax-error', `The zip archive is damaged or cut short: ${how}. Download or zip it again.`)
}

function unsupported(problem: string): ZetlandError {
  return new ZetlandError('unsupported-format', `The zip archive ${problem}.`)
}
