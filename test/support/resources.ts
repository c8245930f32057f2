// A server of files on loopback, archives made to order, and a loader to read them with.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { PbfWriter } from 'pbf'
import { onTestFinished } from 'vitest'
import { Loader } from '../../src/image/resources/loader.ts'
import { openStyle } from '../../src/image/resources/open-style.ts'
import { Lru } from '../../src/lru.ts'
import { hilbertIndex, PmtilesWriter } from '../../src/tiles/pmtiles.ts'
import { startTileServer } from './tile-server.ts'

export const SAMPLE_ARCHIVE = 'samples/perth.pmtiles'
export const sampleArchive = () => new Uint8Array(readFileSync(SAMPLE_ARCHIVE))

/** Each is bytes, text, JSON, a status or a handler, by its path. They may be replaced at any time. */
export async function serveFiles(files: Record<string, unknown>, headers = {}) {
  const server = await startTileServer((response, _, request) => {
    const file = files[decodeURIComponent(new URL(request.url as string, server.origin).pathname.slice(1))] ?? 404
    if (typeof file === 'function') return file(response, request)
    if (typeof file === 'number') return response.writeHead(file).end()
    const body = Buffer.from(typeof file === 'string' || file instanceof Uint8Array ? file : JSON.stringify(file))
    const own = { ETag: `"${createHash('sha1').update(body).digest('hex')}"`, ...headers }
    const [, from, to] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '')?.map(Number) ?? []
    if (from === undefined) return response.writeHead(200, own).end(body)
    const part = body.subarray(from, to + 1)
    response
      .writeHead(206, { ...own, 'Content-Range': `bytes ${from}-${from + part.length - 1}/${body.length}` })
      .end(part)
  })
  onTestFinished(server.stop)
  return { ...server, files, paths: () => server.requests.map(({ url }) => decodeURIComponent(url as string)) }
}

export const hostWith = (own = {}) => ({ cache: new Lru(32e6), maxRequests: 400, maxHeldBytes: 1e8, ...own })

export async function opened(options: object, host = hostWith()) {
  const loader = new Loader(host)
  return { ...(await openStyle(options, loader)), loader }
}

export const styleWith = (own = {}) => ({ version: 8, sources: {}, layers: [], ...own })

export function archiveOf(
  tiles: [z: number, x: number, y: number, content: string | Uint8Array][],
  layers = ['earth'],
) {
  const writer = new PmtilesWriter(gzipSync)
  const placed = tiles.map(([z, x, y, content]) => ({ z, index: hilbertIndex([z, x, y]), content }))
  for (const { z, index, content } of placed.sort((a, b) => a.z - b.z || a.index - b.index))
    writer.addTiles(z, index, 1, writer.addContent(gzipSync(Buffer.from(content))))
  const description = { bounds: [-180, -85, 180, 85], center: [0, 0, 0], minzoom: 0, maxzoom: 14 }
  return new Uint8Array(Buffer.concat(writer.finish({ ...description, vector_layers: layers.map((id) => ({ id })) })))
}

/** Each glyph is 2 by 1, and filled with the low byte of its code. */
export function glyphRangeOf(codes: number[]) {
  const pbf = new PbfWriter()
  const writeGlyph = (code: number) => {
    pbf.writeVarintField(1, code)
    pbf.writeBytesField(2, new Uint8Array(8 * 7).fill(code))
    for (const [field, value] of [
      [3, 2],
      [4, 1],
      [5, 1],
      [6, 17],
      [7, 9],
    ])
      pbf.writeVarintField(field, value)
  }
  pbf.writeMessage(1, () => {
    pbf.writeStringField(1, 'A font')
    for (const code of codes) pbf.writeMessage(3, writeGlyph, code)
  })
  return pbf.finish()
}

export const textOf = (bytes?: Uint8Array) => bytes && new TextDecoder().decode(bytes)
export const codesOf = (text: string) => new Set(Array.from(text, (character) => character.codePointAt(0) as number))
