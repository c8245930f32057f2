// What an image holds while it waits for its base map. In Node, which can be made to collect its garbage.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, it, vi } from 'vitest'
import app from '../../src/worker/index.ts'
import { times } from '../support/random.ts'
import { feature } from '../support/shapes.ts'
import { servePlain, startTileServer } from '../support/tile-server.ts'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')
const MB = 1024 * 1024

async function bytesInUse() {
  for (const _ of [1, 2]) await new Promise((resolve) => setTimeout(resolve, 20, collect()))
  const { heapUsed, external } = process.memoryUsage()
  return heapUsed + external
}

const note = () => 'x'.repeat(10 * MB)
const point = { type: 'Point', coordinates: [1, 2] }

it.each([
  ['GeoJSON', () => JSON.stringify(feature(point, { kind: 'A', note: note() }))],
  ['CSV', () => `lon,lat,marker-symbol,kind,note\n1,2,A label of some length,A kind of some length,${note()}\n`],
])('lets go of a 10 MB property in %s, in six images at once', async (_, make) => {
  const waiting: (() => void)[] = []
  const server = await startTileServer((...given) => waiting.push(() => servePlain(...given)))
  const file = new Blob([make()])
  const customMetadata = { formatVersion: '1', readOptions: '{}' }
  const SHAPES = { get: async () => ({ size: file.size, customMetadata, arrayBuffer: () => file.arrayBuffer() }) }
  const bindings = { SHAPES, BASEMAP_URL: server.tileUrl, BASEMAP_ATTRIBUTION: '© Tiles' }
  const before = await bytesInUse()
  const replies = times(6, (at) =>
    app.request(`/v1/image?shape=${'b'.repeat(32)}&size=400x400&fillBy=kind&zoom=${5 + at}`, {}, bindings),
  )
  await vi.waitFor(() => expect(new Set(server.requests.map(({ url }) => url?.split('/')[2])).size).toBe(6), 30_000)
  const held = (await bytesInUse()) - before
  server.serve = servePlain
  for (const answer of waiting) answer()
  const statuses = (await Promise.all(replies)).map(({ status }) => status)
  server.stop()
  expect(statuses).toEqual(times(6, () => 200))
  // The engine may keep the last text that a regular expression saw.
  expect(held / MB).toBeLessThan(19)
})
