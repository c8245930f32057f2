// Part of npm run bench: images against resvg in Node, and then their CPU time in workerd. Pass node or workerd for one.
import { encode as encodeJpeg } from 'jpeg-js'
import { mapImage } from '../../src/image.ts'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { pixelsOf } from '../support/pixels.ts'
import { disagreement, render, svgOf } from '../support/resvg.ts'
import { startTileServer } from '../support/tile-server.ts'
import { startService } from './service.ts'
import { brief, median, printTable, raceInTurns } from './timing.ts'

const TARGETS = { speed: 5, size: 1.3, disagreement: 0.01 }
const FREE_PLAN_MS = 10
/** The process's clock ticks every 10 ms, so requests are timed together. */
const [BATCHES, BATCH_REQUESTS] = [3, 10]

const [onlyRuntime] = process.argv.slice(2)
const shapes = (...names: string[]): [string, Uint8Array][] =>
  hasCorpus ? names.map((name) => [name, corpusFile(`shapes/${name}.geojson`)]) : [['sample', sample()]]
const verdict = (isMet: boolean) => (isMet ? 'met' : 'MISSED')

async function againstResvg() {
  const rows = []
  for (const [input, bytes] of shapes('wales', 'western-isles')) {
    const bare = () => mapImage(bytes, { basemap: 'none' })
    // The peer is given the view, and need not find it.
    const { png, ...view } = await bare()
    const peer = (form: 'png' | 'pixels') => render(svgOf(JSON.parse(new TextDecoder().decode(bytes)), view), form)
    const [ours, onWorld, theirs] = await raceInTurns([bare, () => mapImage(bytes), () => peer('png')])
    const [size, wrong] = [png.length / peer('png').length, disagreement(pixelsOf(png).rgba, peer('pixels'))]
    rows.push({
      'image of': input,
      ms: brief(ours),
      'ms on the world': brief(onWorld),
      'resvg ms': brief(theirs),
      speed: `${brief(theirs / ours)}x ${verdict(theirs / ours >= TARGETS.speed)}`,
      'file size': `${brief(size)}x ${verdict(size <= TARGETS.size)}`,
      'pixels that differ': `${brief(wrong * 100)}% ${verdict(wrong < TARGETS.disagreement)}`,
    })
  }
  console.log(`Bytes to a 640x640 PNG, against JSON.parse, an SVG and resvg, in Node ${process.version}\n`)
  printTable(rows)
}

async function inWorkerd() {
  // Europe, for every tile.
  const png = hasCorpus
    ? corpusFile('toner/3/4/2.png')
    : (await mapImage('POINT(20 55)', { size: '256x256', zoom: 3 })).png
  const jpeg = encodeJpeg({ width: 256, height: 256, data: pixelsOf(png).rgba }, 85).data
  const server = await startTileServer()
  const service = await startService({ BASEMAP_URL: server.tileUrl, BASEMAP_ATTRIBUTION: '© Tiles' })
  let misses = 0
  const cpuOf = async (body: Uint8Array, query: string) => {
    const times = []
    for (let batch = 0; batch <= BATCHES; batch++) {
      const start = service.cpuTime()
      for (let request = 0; request < BATCH_REQUESTS; request++) {
        const path = `/v1/image?${query}&stroke=${(0xff0000 + misses++).toString(16)}`
        const { status, headers } = await service.send(path, body, { Authorization: 'Bearer bench' })
        if (status !== 200 || headers['x-cache'] !== 'MISS' || headers['x-warnings'])
          throw new Error(`Bad reply: ${path}`)
      }
      times.push((service.cpuTime() - start) / BATCH_REQUESTS)
    }
    const time = median(times.slice(1))
    return `${brief(time)}${time < FREE_PLAN_MS ? ' free' : ''}`
  }
  try {
    const start = service.cpuTime()
    await service.send('/v1/image', sample())
    console.log(`A fresh isolate's first image, on the world: ${service.cpuTime() - start} ms of CPU\n`)
    const rows = []
    for (const [input, body] of shapes('ze2', 'wales')) {
      for (const [basemap, tile] of [['none'], ['world'], ['tiles', png], ['tiles', jpeg]] as const) {
        server.serve = (response) => response.end(tile)
        const row = { 'image of': input, basemap: tile ? `${tile === png ? 'PNG' : 'JPEG'} tiles` : basemap }
        for (const size of ['320x320', '640x640', '640x640&scale=2'])
          row[size] = await cpuOf(body, `basemap=${basemap}&size=${size}`)
        rows.push(row)
      }
    }
    console.log(`CPU ms of a miss in workerd. The free plan allows ${FREE_PLAN_MS}\n`)
    printTable(rows)
  } finally {
    server.stop()
    await service.stop()
  }
}

if (onlyRuntime !== 'workerd') await againstResvg()
if (onlyRuntime !== 'node') await inWorkerd()
