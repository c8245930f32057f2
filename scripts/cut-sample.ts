// Cuts samples/perth.pmtiles, and the shape that lies on it, from a Protomaps archive that covers Perth.
// Usage: node scripts/cut-sample.ts ARCHIVE
import { readFileSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { VectorTile } from '@mapbox/vector-tile'
import { PbfReader } from 'pbf'
import { PMTiles } from 'pmtiles'
import { latitudeAt } from '../src/geometry/mercator.ts'
import { hilbertIndex, PmtilesWriter } from '../src/tiles/pmtiles.ts'
import type { TileJson } from '../src/tiles/tile-json.ts'

const MAX_ZOOM = 15
/** The tiles of that zoom, from the first up to the last. */
const [WEST, NORTH, EAST, SOUTH] = [26924, 19452, 26927, 19455]
const PARK = { tile: [13, 6731, 4863], id: 35184377081335, name: 'Galup (Lake Monger) Reserve' } as const

const file = readFileSync(process.argv[2])
const archive = new PMTiles({
  getKey: () => 'source',
  getBytes: async (offset, length) => ({ data: Uint8Array.from(file.subarray(offset, offset + length)).buffer }),
})
const tileAt = async (z: number, x: number, y: number): Promise<Uint8Array> => {
  const tile = await archive.getZxy(z, x, y)
  if (!tile) throw new Error(`The archive has no tile ${z}/${x}/${y}`)
  return new Uint8Array(tile.data)
}

const writer = new PmtilesWriter((bytes) => gzipSync(bytes, { level: 9 }))
for (let z = 0; z <= MAX_ZOOM; z++) {
  const [west, north, east, south] = [WEST, NORTH, EAST, SOUTH].map((index) => index >> (MAX_ZOOM - z))
  const tiles: [index: number, bytes: Uint8Array][] = []
  for (let x = west; x <= east; x++)
    for (let y = north; y <= south; y++) tiles.push([hilbertIndex([z, x, y]), await tileAt(z, x, y)])
  for (const [index, bytes] of tiles.sort(([a], [b]) => a - b)) writer.addTiles(z, index, 1, writer.addContent(bytes))
}
// Just inside the tiles' edges, so that no reader asks for their neighbours.
const degreesAt = (index: number): number => (index / 2 ** MAX_ZOOM) * 360 - 180
const [west, north, east, south] = [WEST + 0.001, NORTH + 0.001, EAST + 0.999, SOUTH + 0.999].map(degreesAt)
const bounds = [west, latitudeAt(-south), east, latitudeAt(-north)]
const center = [(west + east) / 2, (bounds[1] + bounds[3]) / 2, 14]
const { attribution, name, version, vector_layers } = (await archive.getMetadata()) as Record<string, unknown>
const description = { bounds, center, minzoom: 0, maxzoom: MAX_ZOOM, vector_layers } as TileJson
const pieces = writer.finish(description, { type: 'baselayer', attribution, name, version })
writeFileSync('samples/perth.pmtiles', Buffer.concat(pieces))

const [z, x, y] = PARK.tile
const { landuse } = new VectorTile(new PbfReader(await tileAt(z, x, y))).layers
const park = Array.from({ length: landuse.length }, (_, at) => landuse.feature(at)).find(({ id }) => id === PARK.id)
if (!park) throw new Error(`The archive has no ${PARK.name}`)
const shape = { type: 'Feature', properties: { name: PARK.name }, geometry: park.toGeoJSON(x, y, z).geometry }
const rounded = (_: string, value: unknown): unknown => (typeof value === 'number' ? Number(value.toFixed(5)) : value)
writeFileSync('samples/lake-monger.geojson', `${JSON.stringify(shape, rounded)}\n`)
