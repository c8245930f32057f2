// The bytes that the command is to read.
import { createReadStream } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join, parse } from 'node:path'
import { zipSync } from 'fflate'
import { checkSize, concatBytes } from '../library.ts'

const SIBLING = /^\.(shx|dbf|prj|cpg)$/i

/** "-" is standard input. A .shp comes with its sibling files, as a zip archive. */
export async function readInput(file = '-'): Promise<Uint8Array> {
  const bytes = await readAll(file === '-' ? process.stdin : createReadStream(file))
  const { dir, name, ext } = parse(file)
  // As with any file, the content decides: a shapefile starts with a zero, and no text does.
  if (ext.toLowerCase() !== '.shp' || bytes[0] !== 0) return bytes
  const parts = { [`${name}.shp`]: bytes }
  for (const other of await readdir(dir || '.')) {
    const sibling = parse(other)
    if (sibling.name.toLowerCase() !== name.toLowerCase() || !SIBLING.test(sibling.ext)) continue
    const key = name + sibling.ext.toLowerCase()
    // A name that differs in case counts only for want of one that does not.
    if (sibling.name === name || !parts[key]) parts[key] = await readAll(createReadStream(join(dir, other)))
  }
  return zipSync(parts, { level: 0 })
}

async function readAll(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  let length = 0
  for await (const chunk of stream) {
    length += chunk.length
    checkSize(length)
    chunks.push(chunk)
  }
  return concatBytes(chunks)
}
