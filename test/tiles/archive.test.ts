// `zetland tiles`, judged by the `pmtiles` reader.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { build } from 'esbuild'
import { PMTiles } from 'pmtiles'
import { beforeAll, expect, it } from 'vitest'
import { commandOptions } from '../../scripts/bundling.ts'
import { tileSet } from '../../src/tiles.ts'
import { grid, numbered, point } from '../support/crowds.ts'
import { workspace } from '../support/gdal.ts'
import { seeded, times } from '../support/random.ts'
import { coast, collection, feature, polygon, square } from '../support/shapes.ts'
import { decode, locate, tilesOver } from '../support/tiles.ts'

const COMMAND = resolve('build/test/cli-tiles.mjs')
beforeAll(() => build({ ...commandOptions, outfile: COMMAND }))

const ring = coast(3000)
const SHAPES = JSON.stringify(
  collection([
    feature(polygon(ring, coast(200, { radius: 0.1 })), { name: 'Isle', size: 1 }),
    feature({ type: 'Point', coordinates: [1.5, 59] }, { name: 'Rock' }),
  ]),
)

function archive(input: string, flags = '', nodeFlags: string[] = []) {
  const { path } = workspace({ 'in.geojson': input, 'out.pmtiles': 'before' })
  const args = [...nodeFlags, COMMAND, ...`tiles in.geojson --output out.pmtiles ${flags}`.trim().split(' ')]
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: path(''), encoding: 'utf8' })
  const file = new Uint8Array(readFileSync(path('out.pmtiles')))
  const reader = new PMTiles({
    getKey: () => path(''),
    getBytes: async (offset, length) => ({ data: file.slice(offset, offset + length).buffer }),
  })
  const tile = async (z: number, x: number, y: number) => {
    const found = await reader.getZxy(z, x, y)
    return found && new Uint8Array(found.data)
  }
  return { status, stdout, stderr, file, reader, tile, files: readdirSync(path('')) }
}

it("has the library's tiles, and no others, with their bounds, zooms and fields", async () => {
  const { tile, reader, ...result } = archive(SHAPES, '--max-zoom 11 --labels --properties name')
  const library = tileSet(SHAPES, { maxZoom: 11, labels: true, properties: 'name' })
  const { bounds, vector_layers } = library.tileJson('')
  expect(result).toMatchObject({ status: 0, stdout: '', stderr: '', files: ['in.geojson', 'out.pmtiles'] })
  let count = 0
  for (const address of times(12, (z) => tilesOver([-3.5, 58.5, 2, 61.5], z)).flat()) {
    const found = await tile(...address)
    expect(String(found), String(address)).toBe(String(library.tile(...address)))
    if (found) count++
  }
  const [minLon, minLat, maxLon, maxLat] = bounds.map((degrees) => expect.closeTo(degrees, 6))
  expect(await reader.getHeader()).toMatchObject({
    minZoom: 0,
    maxZoom: 11,
    minLon,
    minLat,
    maxLon,
    maxLat,
    tileType: 1,
    numAddressedTiles: count,
  })
  expect(await reader.getMetadata()).toMatchObject({ vector_layers })
})

it('stores the inside of a polygon once, and has leaf directories when the root would be too long', async () => {
  const { tile, reader, file } = archive(SHAPES, '--max-zoom 18 --feature Isle')
  const library = tileSet(SHAPES, { maxZoom: 18, feature: 'Isle' })
  const { leafDirectoryLength, numAddressedTiles } = await reader.getHeader()
  expect([leafDirectoryLength > 0, numAddressedTiles > file.length / 5]).toEqual([true, true])
  const random = seeded(1)
  for (const place of [
    [1.5, 59],
    ...times(100, () => random.pick(ring)),
    ...times(100, () => [random.between(-3, 0), random.between(59.5, 61)]),
  ]) {
    const { tile: address } = locate(place, random.int(14, 18))
    expect(String(await tile(...address)), String(address)).toBe(String(library.tile(...address)))
  }
})

it.each(['POINT(10.5 50.25)', 'LINESTRING(1 2,3 2)', 'LINESTRING(1 2,1 3)', 'POINT(-180 -90)', 'POINT(180 90)'])(
  'has bounds with an area for %s, as the reader demands',
  async (wkt) => {
    const { minLon, minLat, maxLon, maxLat } = await archive(wkt, '--max-zoom 3').reader.getHeader()
    expect([-180 <= minLon, minLon < maxLon, maxLon <= 180, minLat < maxLat]).toEqual([true, true, true, true])
  },
)

it('goes deeper until a crowd fits, and says from which zoom each field is there', async () => {
  const places = grid(60, 50, (u, v) => point([13.4 + u * 0.00002, 52.51 + v * 0.00002]))
  const input = JSON.stringify(numbered(places, (id) => ({ note: `${id}`.padEnd(200, '.') })))
  const { reader, tile } = archive(input)
  const { maxzoom, bounds, vector_layers } = tileSet(input).tileJson('')
  const found = await Promise.all(tilesOver(bounds, maxzoom).map((address) => tile(...address)))
  expect(new Set(found.flatMap((bytes) => decode(bytes).map(({ properties }) => properties.note))).size).toBe(3000)
  expect([(await reader.getHeader()).maxZoom, await reader.getMetadata()]).toMatchObject([maxzoom, { vector_layers }])
  expect(vector_layers[0].field_minzooms).toEqual({ note: maxzoom })
})

it('has a long text at its deepest zoom inside a polygon, where the tiles are all alike', async () => {
  const essay = 'x'.repeat(600_000)
  const { tile } = archive(JSON.stringify(feature(polygon(square(0, 0, 60)), { essay })), '--max-zoom 5')
  const inside = await Promise.all([4, 5].map((z) => tile(...locate([30, 30], z).tile)))
  expect(inside.map((bytes) => decode(bytes)[0].properties.essay?.length)).toEqual([undefined, essay.length])
})

it('stops early rather than copy a huge value into thousands of tiles, within a small heap', async () => {
  const essay = 'x'.repeat(3e6)
  const input = JSON.stringify(feature(polygon(ring), { essay }))
  const { status, stderr, reader, tile } = archive(input, '', ['--max-old-space-size=128'])
  const { maxZoom, numTileContents } = await reader.getHeader()
  expect([status, numTileContents < 200, stderr]).toEqual([
    0,
    true,
    expect.stringContaining(`Stopped at zoom ${maxZoom},`),
  ])
  expect(decode(await tile(...locate(ring[0], maxZoom).tile))[0].properties.essay === essay).toBe(true)
})

it('stops early for a large, plain shape, and says what that costs', async () => {
  const { stderr, reader, tile } = archive(JSON.stringify(polygon(square(-80, -70, 150))))
  const { maxZoom } = await reader.getHeader()
  expect(stderr).toBe(
    `warning: Stopped at zoom ${maxZoom}, which rounds points to a grid of up to 1.2 m. Pass --max-zoom to go deeper.\n`,
  )
  expect(decode(await tile(...locate([1, 1], maxZoom).tile))).toHaveLength(1)
})

it('shows progress on a terminal, and clears it', () => {
  const { stderr } = archive(SHAPES, '--max-zoom 5', ['--import', 'data:text/javascript,process.stderr.isTTY=true'])
  expect(stderr.split('\r\x1b[K')).toEqual([
    '',
    expect.stringMatching(/^\[[#.]{30}\] \d+%, zoom 0 of 5$/),
    ...stderr.split('\r\x1b[K').slice(2, -1),
    '',
  ])
})

it.each([
  ['POINT(1', '', 1],
  [SHAPES, '--properties nope', 2],
])('leaves the old file when it fails (%#)', (input, flags, status) => {
  const result = archive(input, flags)
  expect([result.status, result.files, Buffer.from(result.file).toString()]).toEqual([
    status,
    ['in.geojson', 'out.pmtiles'],
    'before',
  ])
})

it('leaves no file when it is interrupted', async () => {
  const { path } = workspace({ 'in.geojson': SHAPES })
  const child = spawn(
    process.execPath,
    [COMMAND, ...'tiles in.geojson --output out.pmtiles --max-zoom 22'.split(' ')],
    { cwd: path('') },
  )
  const exited = once(child, 'exit')
  await expect
    .poll(() => readdirSync(path('')).length, { timeout: 20_000 })
    .toBe(2)
    .finally(() => child.kill('SIGINT'))
  expect([(await exited)[1], readdirSync(path(''))]).toEqual(['SIGINT', ['in.geojson']])
})
