// A raster tile server on loopback.
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { encode } from 'fast-png'

export type Tile = [z: number, x: number, y: number]
export type Serve = (response: ServerResponse, tile: Tile, request: IncomingMessage) => unknown

export const KEY = 'tile-secret'

/** One that tells which tile it is. */
export const colourOf = ([z, x, y]: Tile) => [z * 10, (x * 40) % 256, (y * 40) % 256, 255]

export function plainRgba(colour: number[], size: number) {
  return new Uint8Array(new Uint32Array(size * size).fill(new Uint32Array(Uint8Array.from(colour).buffer)[0]).buffer)
}

export const plainPng = (colour: number[], size = 256) =>
  encode({ width: size, height: size, data: plainRgba(colour, size) })

export const servePlain: Serve = (response, tile) => response.end(plainPng(colourOf(tile)))

let servers = 0

/** `serve` may be replaced at any time. Each server has a path of its own, so no cache knows it by a reused port. */
export async function startTileServer(serve = servePlain) {
  const requests: IncomingMessage[] = []
  const server = createServer((request, response) => {
    requests.push(request)
    const tile = /(\d+)\/(\d+)\/(\d+)\.png/
      .exec(request.url ?? '')
      ?.slice(1)
      .map(Number)
    started.serve(response, tile as Tile, request)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  const started = {
    origin,
    tileUrl: `${origin}/map${++servers}/{z}/{x}/{y}.png?key=${KEY}`,
    requests,
    serve,
    stop: () => void server.close().closeAllConnections(),
  }
  return started
}
