// The operator's archive of streets: a key in the bucket, or an address.
import type { ImageOptions } from '../../library.ts'
import type { Bindings } from '../env.ts'
import { logFault } from '../log.ts'
import { badSetting } from '../problem.ts'

type Archive = ImageOptions['archive']
type Reader = Exclude<Archive, string | Uint8Array | undefined>

/** Make one for each request, as it keeps the archive's first bytes. */
export function streetArchiveOf({ BASEMAP_ARCHIVE: place, SHAPES }: Bindings): Archive {
  if (!place || /^(pmtiles:\/\/)?https?:\/\//i.test(place)) return place || undefined
  if (!SHAPES) throw badSetting('BASEMAP_ARCHIVE', 'is a key, but there is no bucket')
  const read: Reader['read'] = async (offset, length) => {
    try {
      const object = await SHAPES.get(place, { range: { offset, length } })
      return object ? { bytes: new Uint8Array(await object.arrayBuffer()), version: object.etag } : undefined
    } catch (error) {
      logFault('storage', error)
      throw error
    }
  }
  // The start is read once, so that the picture is drawn from the version that it is cached under.
  let start: ReturnType<Reader['read']> | undefined
  return {
    name: place,
    read(offset, length) {
      if (offset > 0) return read(offset, length)
      start ??= read(offset, length)
      return start
    },
  }
}
