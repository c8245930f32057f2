// The bytes that the command is to read.
import { createReadStream, existsSync, readdirSync } from 'node:fs'
import { stat } from 'node:fs/promises'
import { join, parse } from 'node:path'
import { zipSync } from 'fflate'
import { discard, enlarged, isMapUrl, type Limits, ZetlandError } from '../library.ts'

const CHUNK_BYTES = 1024 * 1024
const SIBLING = /^\.(shx|dbf|prj|cpg|cst)$/i

/** Whether an option's value names a file, rather than being geometry itself. A missing file is told by its extension. */
export function isPath(value: string): boolean {
  return (/^[^(){}<\n]*\.[a-z]\w*$/i.test(value) && !isMapUrl(value)) || existsSync(value)
}

/** The file, and for a .shp its sibling files too. */
export function pathsOf(file: string): string[] {
  const { dir, name, ext } = parse(file)
  if (ext.toLowerCase() !== '.shp') return [file]
  const siblings = new Map<string, string>()
  for (const other of readdirSync(dir || '.')) {
    const sibling = parse(other)
    if (sibling.name.toLowerCase() !== name.toLowerCase() || !SIBLING.test(sibling.ext)) continue
    const key = sibling.ext.toLowerCase()
    // A name that differs in case counts only for want of one that does not.
    if (sibling.name === name || !siblings.has(key)) siblings.set(key, join(dir, other))
  }
  return [file, ...siblings.values()]
}

/** "-" is standard input. A .shp comes with its sibling files, as a zip archive. A map's URL is its own content. */
export async function readInput(file: string, limits: Limits): Promise<Uint8Array> {
  if (isMapUrl(file)) return new TextEncoder().encode(file)
  // Its message would repeat the address, which may hold a key.
  if (/^https?:\/\//i.test(file))
    throw new ZetlandError(
      'bad-option',
      "The input is an address, but not a static map's in Google's or Mapbox's form. Download it first.",
    )
  const bytes = await (file === '-' ? readAll(process.stdin, 0, limits) : readFile(file, limits))
  const { name, ext } = parse(file)
  // As with any file, the content decides: a shapefile starts with a zero, and no text does.
  if (ext.toLowerCase() !== '.shp' || bytes[0] !== 0) return bytes
  const parts = { [`${name}.shp`]: bytes }
  for (const path of pathsOf(file).slice(1)) parts[name + parse(path).ext.toLowerCase()] = await readFile(path, limits)
  limits.checkSize(Object.values(parts).reduce((sum, part) => sum + part.length, 0))
  const archive = zipSync(parts, { level: 0 })
  Object.values(parts).forEach(discard)
  return archive
}

async function readFile(path: string, limits: Limits): Promise<Uint8Array> {
  const { size } = await stat(path)
  limits.checkSize(size)
  return readAll(createReadStream(path, { highWaterMark: CHUNK_BYTES }), size, limits)
}

/** Into one array, so that a file is never in memory twice. A pipe has no `expected` size. */
async function readAll(stream: AsyncIterable<Uint8Array>, expected: number, limits: Limits): Promise<Uint8Array> {
  let bytes = new Uint8Array(expected)
  let length = 0
  for await (const chunk of stream) {
    const needed = length + chunk.length
    limits.checkSize(needed)
    if (needed > bytes.length) bytes = enlarged(bytes, Math.min(needed * 2, limits.bytes))
    bytes.set(chunk, length)
    length = needed
  }
  return bytes.subarray(0, length)
}
