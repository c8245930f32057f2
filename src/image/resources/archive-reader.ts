// Reading ranges of an archive, wherever it is.
import { labelOf } from './address.ts'
import { Fault } from './fault.ts'
import { bodyOf, type Loader } from './loader.ts'
import { readFilePart } from './node.ts'
import type { ArchivePart, ArchiveReader } from './options.ts'

export interface Ranges {
  /** For messages, after "the archive". */
  label: string
  /** For the cache. */
  id: string
  /** Whether to read it again is as quick as to look in the cache. */
  isLocal: boolean
  /** Fewer bytes at its end. Throws a `Fault`. */
  read(offset: number, length: number): Promise<ArchivePart>
}

const ids = new WeakMap<Uint8Array, string>()

/** A string is an address, and not a path. */
export function archiveRanges(archive: string | Uint8Array | ArchiveReader, loader: Loader): Ranges {
  if (typeof archive === 'string')
    return archive.startsWith('file:') ? fileRanges(archive) : httpRanges(archive, loader)
  if ('read' in archive) return readerRanges(archive, loader)
  const id = ids.get(archive) ?? `bytes ${Math.random()}`
  ids.set(archive, id)
  const read: Ranges['read'] = async (offset, length) => ({ bytes: archive.subarray(offset, offset + length) })
  return { label: 'given as bytes', id, isLocal: true, read }
}

function fileRanges(url: string): Ranges {
  const read: Ranges['read'] = async (offset, length) => readFilePart(url, offset, length) ?? absent()
  return { label: labelOf(url), id: url, isLocal: true, read }
}

function httpRanges(url: string, loader: Loader): Ranges {
  let target = url
  const read: Ranges['read'] = async (offset, length) => {
    const reply = await loader.getRange(target, offset, length)
    // A redirect is then paid for once in a picture.
    target = reply.url ?? target
    return { bytes: bodyOf(reply), version: reply.etag?.replace(/^W\//, '') ?? reply.lastModified }
  }
  return { label: labelOf(url), id: url, isLocal: false, read }
}

function readerRanges(reader: ArchiveReader, loader: Loader): Ranges {
  const id = `reader ${reader.name}`
  const attempt = async (offset: number, length: number): Promise<ArchivePart | undefined> => {
    try {
      return await reader.read(offset, length)
    } catch (cause) {
      throw new Fault('its reader failed', { cause })
    }
  }
  const read: Ranges['read'] = async (offset, length) =>
    (await loader.asRequest(`${offset},${length} ${id}`, () => attempt(offset, length))) ?? absent()
  return { label: JSON.stringify(reader.name), id, isLocal: false, read }
}

function absent(): never {
  throw new Fault('there is no such file')
}
