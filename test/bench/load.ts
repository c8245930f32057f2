// npm run bench:load. Loopback only, and a fixed number of requests. Every answer is checked against the library.
import { readFileSync } from 'node:fs'
import { signMapUrl, staticMapUrl } from '../../src/index.ts'
import { tileSet } from '../../src/tiles.ts'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { seeded, times } from '../support/random.ts'
import { generated } from './races.ts'
import { MB, type Reply, startService } from './service.ts'
import { isStreetMap, nextView, putStreets, STREET_SETTINGS } from './street-errands.ts'
import { coastalTiles, isTile } from './tile-errands.ts'
import { brief, printTable } from './timing.ts'

const CONNECTIONS = 50
const MIXED_REQUESTS = 10_000
const ALONE_REQUESTS = 3000
/** Of the mix. Each takes as long as dozens of the rest. */
const STREET_MISS_SHARE = 0.02

const FORMS = ['name', 'Google', 'Mapbox'] as const

interface Errand {
  kind: string
  path: string
  body?: Uint8Array | string
  isRight(reply: Reply): boolean | Promise<boolean>
}

const service = await startService(STREET_SETTINGS)
await putStreets(service)
const shape = hasCorpus ? corpusFile('shapes/ze2.geojson') : sample()
let wrong = 0

async function run(errands: Errand[], connections = CONNECTIONS) {
  // Checking answers can block for longer than workerd keeps an idle connection, so let the client see which have closed.
  await new Promise((resolve) => setTimeout(resolve, 50))
  const replies: Reply[] = []
  let next = 0
  const [start, cpuBefore] = [performance.now(), service.cpuTime()]
  const connection = async () => {
    for (let at = next++; at < errands.length; at = next++)
      replies[at] = await service.send(errands[at].path, errands[at].body)
  }
  await Promise.all(times(connections, connection))
  const [seconds, cpu] = [(performance.now() - start) / 1000, service.cpuTime() - cpuBefore]
  // Checked afterwards, so that working out the right answers takes no time from the server.
  for (const [at, { kind, isRight }] of errands.entries()) {
    if (replies[at].status < 500 && (await isRight(replies[at]))) continue
    if (wrong++ < 10) console.log(`Wrong: ${kind}, with status ${replies[at].status}`)
  }
  return { replies, seconds, cpu }
}

function row(name: string, replies: Reply[], seconds: number) {
  const sorted = replies.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b)
  const [p50, p99] = [0.5, 0.99].map((share) => brief(sorted[Math.floor(sorted.length * share)]))
  return {
    requests: name,
    count: replies.length,
    'a second': Math.round(replies.length / seconds),
    'p50 ms': p50,
    'p99 ms': p99,
  }
}

async function stored(kind: string, bytes: Uint8Array): Promise<Errand> {
  const id = await service.store(bytes)
  const url = await signMapUrl(staticMapUrl(bytes, { maxLength: 2083, key: 'KEY', signed: true }).url, 'YmVuY2g=')
  return {
    kind,
    path: `/v1/map?shape=${id}&maxLength=2083`,
    isRight: ({ headers }) => headers.location === url && headers['x-cache'] === 'HIT',
  }
}

let misses = 0
function miss(body = shape, maxLength = 2083): Errand {
  const options = { maxLength: maxLength - (misses % 100), stroke: (misses++).toString(16).padStart(6, '0') }
  const isRight = ({ text, headers }: Reply) =>
    headers['x-cache'] === 'MISS' && text === JSON.stringify(staticMapUrl(body, options))
  return { kind: 'miss', path: `/v1/url?${new URLSearchParams(options as never)}`, body, isRight }
}

/** Each call of what it gives is another tile of the shape. */
async function tilesOf(bytes: Uint8Array) {
  const [id, library, next] = [await service.store(bytes), tileSet(bytes), coastalTiles(bytes, 10, 20)]
  return (kind = 'miss, tile', cache = 'MISS'): Errand => {
    const address = next()
    return {
      kind,
      path: `/v1/tiles/${id}/${address.join('/')}.mvt`,
      isRight: (reply) => isTile(reply, library.tile(...address), cache),
    }
  }
}

const park = readFileSync('samples/lake-monger.geojson', 'utf8')

/** Of a shape by its name, or by Google's or Mapbox's URL. */
function streetMap(form: (typeof FORMS)[number], cache = 'MISS'): Errand {
  const view = nextView('400x300')
  const [x, y] = view.center.split(',')
  const path = {
    name: `/v1/image?shape=park&${new URLSearchParams(view)}`,
    Google: `/maps/api/staticmap?center=${y},${x}&zoom=15&size=400x300&markers=${y},${x}`,
    Mapbox: `/styles/v1/mapbox/dark-v11/static/pin-s+f00(${x},${y})/${x},${y},14/400x300`,
  }[form]
  const vendor = form === 'Google' ? 'https://maps.googleapis.com' : 'https://api.mapbox.com'
  const [options, input] = form === 'name' ? [view, park] : [{}, vendor + path]
  const kind = `${cache.toLowerCase()}, streets by ${form === 'name' ? form : `${form}'s URL`}`
  return { kind, path, isRight: (reply) => isStreetMap(reply, options, cache, input) }
}

try {
  await service.storeAs('park', park)
  const expected = JSON.stringify(staticMapUrl(shape, { maxLength: 2083 }))
  const million = generated(1e6)
  await service.send('/cache-only')
  const [first] = (await run([miss()])).replies
  console.log(`A fresh isolate's first miss: ${brief(first.milliseconds)} ms\n`)
  const tile = await tilesOf(generated(40_000))
  const repeatable: Errand[] = [
    { kind: '/health', path: '/health', isRight: ({ text }) => text.includes('"ok"') },
    { kind: 'Cache API alone', path: '/cache-only', isRight: ({ text }) => text.length === 2083 },
    await stored('hit, stored shape', shape),
    await stored('hit, stored million points', million),
    tile('hit, tile', 'HIT'),
    ...FORMS.map((form) => streetMap(form, 'HIT')),
    {
      kind: 'hit, posted shape',
      path: '/v1/url?maxLength=2083',
      body: shape,
      isRight: ({ text, headers }) => text === expected && headers['x-cache'] === 'HIT',
    },
    {
      kind: 'bad input',
      path: '/v1/url',
      body: 'POLYGON((1 2,3',
      isRight: ({ status, text }) => status === 422 && JSON.parse(text).offset === 14,
    },
  ]
  for (const { path, body } of repeatable) await service.send(path, body)
  const random = seeded(1)
  const mix = (count: number) =>
    times(count, () => {
      const choice = random.next()
      if (choice < STREET_MISS_SHARE) return streetMap(random.pick(FORMS))
      return choice < 0.3 + STREET_MISS_SHARE
        ? random.pick([miss, miss, tile])()
        : random.pick(repeatable.toSpliced(1, 1))
    })
  await run(mix(2000))

  const memory = [await service.isolateBytes()]
  const mixed = mix(MIXED_REQUESTS)
  const quarters = []
  for (const quarter of times(4, (index) =>
    mixed.slice((index * MIXED_REQUESTS) / 4, ((index + 1) * MIXED_REQUESTS) / 4),
  )) {
    quarters.push(await run(quarter))
    memory.push(await service.isolateBytes())
  }
  const [replies, seconds] = [
    quarters.flatMap((each) => each.replies),
    quarters.reduce((sum, each) => sum + each.seconds, 0),
  ]
  const kinds = [...new Set(mixed.map(({ kind }) => kind))].sort()
  console.log(`${MIXED_REQUESTS} mixed requests at ${CONNECTIONS} connections\n`)
  printTable([
    row('all', replies, seconds),
    ...kinds.map((kind) =>
      row(
        kind,
        replies.filter((_, at) => mixed[at].kind === kind),
        seconds,
      ),
    ),
  ])
  console.log(
    `The isolate's memory before, and after each quarter: ${memory.map((bytes) => brief(bytes / MB)).join(', ')} MB\n`,
  )

  const rows = []
  for (const errands of [
    ...repeatable.map((errand) => times(ALONE_REQUESTS, () => errand)),
    times(1000, () => miss()),
    times(1000, () => tile()),
  ]) {
    const alone = await run(errands)
    rows.push({
      ...row(errands[0].kind, alone.replies, alone.seconds),
      'CPU ms each': brief(alone.cpu / errands.length),
    })
  }
  console.log('Each kind alone\n')
  printTable(
    rows.map((each) => ({
      ...each,
      'rate against the Cache API': `${brief(each['a second'] / rows[1]['a second'])}x`,
    })),
  )

  const costs = []
  for (const [points, count] of [
    [10_000, 100],
    [40_000, 50],
    [1e6, 5],
  ]) {
    const body = generated(points)
    for (const maxLength of [2083, 16_384]) {
      const { cpu } = await run(
        times(count, () => miss(body, maxLength)),
        1,
      )
      costs.push({
        'miss, points': points,
        kB: Math.round(body.length / 1000),
        maxLength,
        'CPU ms each': brief(cpu / count),
      })
    }
  }
  printTable(costs)
  console.log(`Wrong answers and 5xx replies: ${wrong}`)
  process.exitCode = wrong > 0 || memory[4] > memory[0] + 5 * MB ? 1 : 0
} finally {
  await service.stop()
}
