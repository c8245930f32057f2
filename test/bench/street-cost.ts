// Part of npm run bench:load: the CPU time, R2 reads and price of a street map from R2, and where the time goes.
import { readFileSync } from 'node:fs'
import { SourceMap } from 'node:module'
import { startService } from './service.ts'
import { isStreetMap, nextView, putStreets, STREET_SETTINGS } from './street-errands.ts'
import { brief, printTable } from './timing.ts'

const [WARM_UP, ROUNDS, FRESH_ISOLATES] = [20, 30, 3]
/** On Cloudflare's paid plan, beyond its allowance. */
const DOLLARS_A_MILLION = { requests: 0.3, cpuMilliseconds: 0.02, reads: 0.36 }
/** A sample goes to the innermost function that one of these claims. So the kernel's time goes to its caller. */
const STAGES: [name: string, sources: RegExp][] = [
  ['Reading the archive, and inflating', /image\/resources\/(archive|inflate)|worker\/storage\/archive/],
  ['The style, glyphs and sprites', /image\/resources\//],
  ['Filters and expressions', /image\/style\/|image\/sources\/selection/],
  ['Decoding tiles, but for geometry', /image\/sources\//],
  ['Lines: decoding and stroking', /image\/layers\/line/],
  ['Other ground: decoding and filling', /image\/layers\/(fill|circle|background|raster|ground)/],
  ['Shaping and placing labels', /image\/symbols\//],
  ['Painting labels', /image\/layers\/symbol/],
  ['Packing rows, and deflate', /image\/codecs\//],
  ['The rest of the picture', /image\/(render|scene|streets|overlays)/],
  ['The route and its cache', /src\/worker\//],
]

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]
let wrong = 0

async function start() {
  const service = await startService({ ...STREET_SETTINGS, COUNTS_READS: 'on' })
  await putStreets(service)
  // Local R2 and the local cache share the process, and their own first calls are no part of the Worker's time.
  const bucket = await service.bucket()
  for (let round = 0; round < 20; round++) {
    await (await bucket.get(STREET_SETTINGS.BASEMAP_ARCHIVE, { range: { offset: 0, length: 99 } })).arrayBuffer()
    await service.send(`/cache-only?${round}`)
  }
  return service
}

const ask = (service, view: object) => service.send(`/v1/image?${new URLSearchParams(view)}`)

async function costOf(service, view: object, cache: string) {
  const before = service.cpuTime()
  const reply = await ask(service, view)
  const cpu = service.cpuTime() - before
  if (!(await isStreetMap(reply, view, cache))) wrong++
  return { cpu, reads: Number((await service.send('/reads')).text) }
}

function stagesOf({ nodes, samples, timeDeltas }) {
  const map = new SourceMap(JSON.parse(readFileSync('build/bench/service-worker.js.map', 'utf8')))
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const stageOf = new Map<number, string | undefined>()
  const visit = ({ id, callFrame: { url, lineNumber, columnNumber, functionName }, children = [] }, outer?: string) => {
    const source = url.endsWith('.js') ? (map.findEntry(lineNumber, columnNumber).originalSource ?? '') : ''
    const own =
      functionName === '(garbage collector)'
        ? 'Collecting garbage'
        : STAGES.find(([, sources]) => sources.test(source))?.[0]
    stageOf.set(id, own ?? outer)
    for (const child of children) visit(byId.get(child), own ?? outer)
  }
  visit(nodes[0])
  const totals = new Map<string, number>()
  for (const [at, id] of samples.entries()) {
    const stage = stageOf.get(id)
    // A long gap is the isolate waiting, or the process being set aside.
    if (stage) totals.set(stage, (totals.get(stage) ?? 0) + Math.min(timeDeltas[at], 2000))
  }
  const sum = [...totals.values()].reduce((a, b) => a + b)
  return [...totals]
    .sort((a, b) => b[1] - a[1])
    .map(([stage, time]) => ({ stage, share: `${Math.round((100 * time) / sum)}%` }))
}

const costs = { "A fresh isolate's first": [], 'A miss': [], 'A miss, at scale=2': [], 'A hit': [] }
let stages: object[] = []
for (let round = 1; round <= FRESH_ISOLATES; round++) {
  const service = await start()
  try {
    costs["A fresh isolate's first"].push(await costOf(service, nextView(), 'MISS'))
    if (round < FRESH_ISOLATES) continue
    for (let count = 0; count < WARM_UP; count++) await ask(service, nextView())
    await service.send('/reads')
    for (let count = 0; count < ROUNDS; count++) {
      const view = nextView()
      costs['A miss'].push(await costOf(service, view, 'MISS'))
      costs['A hit'].push(await costOf(service, view, 'HIT'))
      if (count % 3 === 0) costs['A miss, at scale=2'].push(await costOf(service, { ...view, scale: 2 }, 'MISS'))
    }
    stages = stagesOf(
      await service.profile(async () => {
        for (let count = 0; count < ROUNDS; count++) await ask(service, nextView())
      }),
    )
  } finally {
    await service.stop()
  }
}

console.log('A street map of Perth, 640 pixels square. Medians, of the whole workerd process with local R2 and cache\n')
printTable(
  Object.entries(costs).map(([request, all]) => {
    const [cpu, reads] = [median(all.map(({ cpu }) => cpu)), median(all.map(({ reads }) => reads))]
    const { requests, cpuMilliseconds, reads: perRead } = DOLLARS_A_MILLION
    const dollars = (requests + cpu * cpuMilliseconds + reads * perRead) / 1000
    return { request, 'CPU ms': brief(cpu), 'R2 reads': reads, '1,000 of them': `$${dollars.toFixed(4)}` }
  }),
)
console.log("A miss's time in the isolate, by stage\n")
printTable(stages)
console.log(`Wrong answers: ${wrong}`)
process.exitCode = wrong > 0 ? 1 : 0
