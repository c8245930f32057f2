// The reference data's styles and tiles on a loopback server, and the views that MapLibre drew of them.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { PMTiles } from 'pmtiles'
import { corpusPath, corpusText } from './corpus.ts'

export const hasStreets = existsSync(corpusPath('streets/views.json'))
export const hasRenderTests = existsSync(corpusPath('render-tests/manifest.json'))
export const referenceViews = () => (hasStreets ? JSON.parse(corpusText('streets/views.json')) : [])

export function archiveOver(bytes: Uint8Array) {
  const getBytes = async (at: number, length: number) => ({ data: bytes.slice(at, at + length).buffer })
  return new PMTiles({ getKey: () => 'archive', getBytes })
}

/** In its JSON, local:// stands for its own address. Each archive in tiles/ is also there as TileJSON and tiles, and MapLibre is in maplibre/. */
export async function serveReference(folder: string) {
  const archives = new Map<string, PMTiles>()
  async function answer(path: string): Promise<[number, (string | Uint8Array)?]> {
    const [, name, ...address] = /^\/tiles\/(.+?)(?:\.json|\/(\d+)\/(\d+)\/(\d+)\.mvt)$/.exec(path) ?? []
    const packed = corpusPath(join(folder, `tiles/${name}.pmtiles`))
    if (existsSync(packed)) {
      const archive = archives.get(name) ?? archiveOver(new Uint8Array(readFileSync(packed)))
      archives.set(name, archive)
      const [z, x, y] = address.map(Number)
      const tile = address[0] && (await archive.getZxy(z, x, y))
      if (address[0]) return tile ? [200, new Uint8Array(tile.data)] : [204]
      const { minZoom: minzoom, maxZoom: maxzoom } = await archive.getHeader()
      return [200, JSON.stringify({ tiles: [`${origin}/tiles/${name}/{z}/{x}/{y}.mvt`], minzoom, maxzoom })]
    }
    if (path === '/') return [200, '<!doctype html>']
    const isLibrary = path.startsWith('/maplibre/')
    const file = isLibrary ? path.replace('/maplibre', 'node_modules/maplibre-gl/dist') : corpusPath(join(folder, path))
    // A glyph server has every range, though most are empty.
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return [path.startsWith('/glyphs/') ? 200 : 404]
    return [200, file.endsWith('.json') ? local(readFileSync(file, 'utf8')) : readFileSync(file)]
  }
  const server = createServer(async (request, response) => {
    const [status, body] = await answer(decodeURIComponent(new URL(request.url as string, origin).pathname))
    const type = request.url?.includes('.mjs') ? 'text/javascript' : 'text/html'
    response.writeHead(status, { 'Cache-Control': 'max-age=3600', 'Content-Type': type }).end(body)
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const local = (text: string) => text.replaceAll('local://', `${origin}/`)
  return {
    origin,
    styleAt: (path: string) => JSON.parse(local(corpusText(path))),
    styleOf(view) {
      const style = this.styleAt(`streets/styles/${view.style}.json`)
      for (const [name, { type }] of Object.entries<{ type: string }>(style.sources))
        if (type === 'vector') style.sources[name] = { type, url: `${origin}/tiles/${view.archive}.json` }
      return style
    },
    stop() {
      server.closeAllConnections()
      server.close()
    },
  }
}

/** The options that show what MapLibre would. Its zoom is one less. */
export function asMapLibre({ center = [0, 0], zoom = 0, width = 640, height = 640, scale = 1 }) {
  const size = `${width}x${height}`
  return { center: center.join(), zoom: zoom + 1, size, scale, attribution: false, edgeLabels: 'cut' } as const
}
