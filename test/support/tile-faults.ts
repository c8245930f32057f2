// The ways that a tile server can let us down, each with the words that report it.
import { constants, crc32, deflateSync } from 'node:zlib'
import { encode as encodeJpeg } from 'jpeg-js'
import { KEY, plainPng, plainRgba, type Serve } from './tile-server.ts'

const GREY = [9, 9, 9, 255]

function chunk(type: string, data: Uint8Array) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)])
  bytes.writeUInt32BE(data.length)
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4)
  return bytes
}

/** A square PNG around these rows, which start with their filters. `others` go before them. */
export function pngOf(size: number, depth: number, colourType: number, rows: Uint8Array, others = {}) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, colourType, 0, 0, 0])
  for (const at of [0, 4]) header.writeUInt32BE(size, at)
  const data = deflateSync(rows, { strategy: constants.Z_RLE })
  const chunks = [['IHDR', header], ...Object.entries(others), ['IDAT', data], ['IEND', []]]
  return Buffer.concat([
    plainPng(GREY).subarray(0, 8),
    ...chunks.map(([type, bytes]) => chunk(type, Buffer.from(bytes))),
  ])
}

export const plainJpeg = (colour: number[], size = 256) =>
  encodeJpeg({ width: size, height: size, data: plainRgba(colour, size) }, 100).data

const send = (make: () => Uint8Array | string) => (response) => response.end(make())
const redirect = (to: (url: string, port: number) => string) => (response, _, request) =>
  response.writeHead(302, { Location: to(request.url, request.socket.localPort) }).end()

export const FAULTS: Record<string, [reason: string, serve: Serve]> = {
  failing: ['status 500', (response) => response.writeHead(500).end()],
  refused: ['status 403', (response) => response.writeHead(403, `Bad key ${KEY}`).end(plainPng(GREY))],
  dropped: ['the connection failed', (response) => response.destroy()],
  silent: ['no answer in time', () => {}],
  stalled: ['no answer in time', (response) => response.write(plainPng(GREY).subarray(0, 50))],
  endless: ['too large', (response) => response.write(Buffer.concat([plainPng(GREY), Buffer.alloc(5_000_000)]))],
  page: ['not a PNG, JPEG or WebP', send(() => `<html>The key ${KEY} is over its quota`)],
  empty: ['not a PNG, JPEG or WebP', send(() => '')],
  small: ['not 256, 512, 768 or 1,024 pixels square', send(() => plainPng(GREY, 100))],
  vast: ['a damaged or oversized image', send(() => pngOf(60_000, 8, 6, new Uint8Array(9)))],
  vastJpeg: ['a damaged or oversized image', send(() => plainJpeg(GREY, 1100))],
  cutShort: ['a damaged or oversized image', send(() => plainPng(GREY).subarray(0, 200))],
  cutShortJpeg: ['a damaged or oversized image', send(() => plainJpeg(GREY).subarray(0, 900))],
  tooFewRows: ['a damaged or oversized image', send(() => pngOf(256, 8, 0, new Uint8Array(257 * 255)))],
  tooManyRows: ['a damaged or oversized image', send(() => pngOf(256, 8, 0, new Uint8Array(20_000_000)))],
  // The same server by another name, so that following it would be seen.
  elsewhere: ['a redirect to another host', redirect((url, port) => `http://localhost:${port}${url}`)],
  circular: ['too many redirects', redirect((url) => url)],
}
