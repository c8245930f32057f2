// Part of npm run bench:load: the CPU of a missed tile, which should not depend on the shape's size. Loopback only.
import { tileSet } from '../../src/tiles.ts'
import { generated } from './races.ts'
import { startService } from './service.ts'
import { coastalTiles, isTile } from './tile-errands.ts'
import { brief, printTable } from './timing.ts'

const SIZES = [40_000, 1e6]
const [WARM_UP, ROUNDS, FRESH_ISOLATES] = [300, 100, 5]
const ZOOMS = { 'zoom 10': [10, 10], 'zooms 11 to 16': [11, 16] }

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]
let service = await startService()
let wrong = 0

async function cpuOf(path: string, isRight: (reply) => boolean) {
  const before = service.cpuTime()
  const reply = await service.send(path)
  const cpu = service.cpuTime() - before
  if (!isRight(reply)) wrong++
  return cpu
}

try {
  const shapes = []
  for (const points of SIZES) {
    const bytes = generated(points)
    const [id, library] = [await service.store(bytes), tileSet(bytes)]
    const preparing = await cpuOf(`/v1/tiles/${id}.json`, ({ status }) => status === 200)
    const objects = []
    for (const key of [`shapes/${id}`, `tiles/${id}`]) {
      const object = await (await service.bucket()).get(key)
      objects.push([key, new Uint8Array(await object.arrayBuffer()), { customMetadata: object.customMetadata }])
    }
    const missAt = (minZoom: number, maxZoom: number) => {
      const next = coastalTiles(bytes, minZoom, maxZoom)
      return (address = next()) =>
        cpuOf(`/v1/tiles/${id}/${address.join('/')}.mvt`, (reply) => isTile(reply, library.tile(...address)))
    }
    shapes.push({ points, preparing, objects, missAt })
  }

  // The shapes take turns, so that a busy machine slows both alike.
  const measure = async (rounds: number, ...zooms: number[]) => {
    const misses = shapes.map(({ missAt }) => missAt(...zooms))
    const all = shapes.map(() => [])
    for (let round = 0; round < rounds; round++) for (const [at, miss] of misses.entries()) all[at].push(await miss())
    return all.map(median)
  }
  const results = { 'Preparing, once': shapes.map(({ preparing }) => preparing) }
  await measure(WARM_UP, 17, 20)
  for (const [name, zooms] of Object.entries(ZOOMS)) results[`A tile at ${name}`] = await measure(ROUNDS, ...zooms)

  const firsts = []
  for (const { objects, missAt } of shapes) {
    const [miss, own] = [missAt(10, 12), []]
    while (own.length < FRESH_ISOLATES) {
      await service.stop()
      service = await startService()
      // Local R2 and the local cache share the process, and their own first calls are no part of the Worker's time.
      const bucket = await service.bucket()
      for (const [key, ...rest] of objects) await bucket.put(key, ...rest)
      for (let round = 0; round < 20; round++) {
        await (await bucket.get(objects[1][0], { range: { offset: 0, length: 99 } })).arrayBuffer()
        await bucket.head(objects[0][0])
        await service.send(`/cache-only?${round}`)
      }
      own.push(await miss())
    }
    firsts.push(median(own))
  }
  results["A fresh isolate's first tile, at zooms 10 to 12"] = firsts

  console.log('Median CPU ms of the whole workerd process, local R2 and cache included\n')
  printTable(
    Object.entries(results).map(([request, [small, large]]) => ({
      request,
      '40,000 points': brief(small),
      'a million': brief(large),
      ratio: `${brief(large / small)}x`,
    })),
  )
  console.log(`Prepared, in MB: ${shapes.map(({ objects }) => brief(objects[1][1].length / 1e6)).join(' and ')}`)
  console.log(`Wrong answers: ${wrong}`)
  process.exitCode = wrong > 0 ? 1 : 0
} finally {
  await service.stop()
}
