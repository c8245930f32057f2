// From the files that were chosen or dropped to the document's sources.
import { zipSync } from 'fflate'
import { LIMITS, quote } from '../../library.ts'
import { type Doc, type Source, withSources } from './document.ts'

/** A browser's text box crawls with more than this. */
export const MAX_SHOWN_LENGTH = 400_000
const SHAPEFILE_PART = /\.(shp|shx|dbf|prj|cpg|qpj|qix|qmd|sbn|sbx|shp\.xml)$/i

export interface OpenedFile {
  name: string
  bytes: Uint8Array
}

/** Reading one byte past the limit is enough for the library to refuse it. A folder gives no bytes. */
export async function openFile(file: File): Promise<OpenedFile> {
  const buffer = await file
    .slice(0, LIMITS.bytes + 1)
    .arrayBuffer()
    .catch(() => new ArrayBuffer(0))
  return { name: file.name, bytes: new Uint8Array(buffer) }
}

/** If all are empty, the geometry stays as it was. */
export function withFiles(doc: Doc, files: OpenedFile[]): Doc {
  const filled = files.filter(({ bytes }) => bytes.length > 0)
  const notes = files
    .filter((file) => !filled.includes(file))
    .map(({ name }) => `${quote(name)} is empty, or is no file.`)
  return filled.length > 0 ? withSources(doc, sourcesOf(filled), notes) : { ...doc, notes }
}

/** The files of each shapefile are zipped into one source. */
function sourcesOf(files: OpenedFile[]): Source[] {
  const stemOf = ({ name }: OpenedFile): string | undefined =>
    SHAPEFILE_PART.test(name) ? name.replace(SHAPEFILE_PART, '').toLowerCase() : undefined
  const shapefiles = files.filter(({ name }) => /\.shp$/i.test(name))
  return files.flatMap((file): Source[] => {
    const parts = shapefiles.some((shp) => stemOf(shp) === stemOf(file))
      ? files.filter((each) => stemOf(each) === stemOf(file))
      : []
    if (parts.length < 2) return [{ name: file.name, content: textOf(file.bytes) ?? file.bytes }]
    if (!shapefiles.includes(file)) return []
    const content = zipSync(Object.fromEntries(parts.map(({ name, bytes }) => [name, bytes])), { level: 0 })
    return [{ name: file.name.replace(/shp$/i, 'zip'), content }]
  })
}

/** Nothing, if it is too large or too binary to show. */
function textOf(bytes: Uint8Array): string | undefined {
  const text = bytes.length <= MAX_SHOWN_LENGTH ? new TextDecoder().decode(bytes) : '\0'
  return text.includes('\0') || text.includes('\ufffd') ? undefined : text
}
