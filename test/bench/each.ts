// npm run bench -- each. A map for each of the counties of the United States, and the command on all cores against one.
import { execFileSync, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import { commandOptions } from '../../scripts/bundling.ts'
import { read } from '../../src/gis.ts'
import { mapImage, mapImages } from '../../src/image.ts'
import { staticMapUrl, staticMapUrls, write } from '../../src/index.ts'
import { times } from '../support/random.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'
import { brief, printTable } from './timing.ts'

const TARGETS = { share: 1.5, growthMb: 10, speedUp: 1.6 }
const ROUNDS = 3
const IMAGE = { size: '400x300' }
const verdict = (target: string, isMet: boolean) => `${target} ${isMet ? 'met' : 'MISSED'}`

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')
function heldMb() {
  gc()
  const { heapUsed, external } = process.memoryUsage()
  return (heapUsed + external) / 2 ** 20
}
function cpuMs() {
  const { user, system } = process.threadCpuUsage()
  return (user + system) / 1000
}

const topology = readFileSync('node_modules/us-atlas/counties-10m.json')
const all = JSON.parse(write(read(topology, { layer: 'counties' }), 'geojson', { digits: 5 })).features
const features = all.filter(({ geometry }) => /Polygon/.test(geometry?.type)).slice(0, Number(process.argv[2] ?? 3000))
const whole = JSON.stringify({ type: 'FeatureCollection', features })
const files = features.map((each) => JSON.stringify(each))

const rows = []
for (const [work, together, alone] of [
  ['URLs', () => staticMapUrls(whole), (file: string) => staticMapUrl(file)],
  ['pictures', () => mapImages(whole, IMAGE), (file: string) => mapImage(file, IMAGE)],
] as const) {
  const ms = { together: 0, alone: 0 }
  const reading = cpuMs()
  const results = together()
  ms.together = cpuMs() - reading
  const jobs = { together: () => results.next(), alone }
  let early = 0
  // They take turns, and turns at going first, as the second finds the base map's data ready.
  for (const [at, file] of files.entries()) {
    for (const name of at % 2 ? (['together', 'alone'] as const) : (['alone', 'together'] as const)) {
      const start = cpuMs()
      await jobs[name](file)
      ms[name] += cpuMs() - start
    }
    if (at === Math.floor(files.length / 10)) early = heldMb()
  }
  const [share, growth] = [ms.together / ms.alone, heldMb() - early]
  rows.push({
    work: `${features.length} counties to ${work}`,
    'CPU ms': brief(ms.together),
    'from a file each': brief(ms.alone),
    ratio: `${brief(share)}x`,
    target: verdict(`${TARGETS.share}x at most`, share <= TARGETS.share),
    'MB gained after the first tenth': `${growth.toFixed(1)}, ${verdict(`${TARGETS.growthMb} at most`, growth <= TARGETS.growthMb)}`,
  })
}
printTable(rows)

const cwd = mkdtempSync(join(tmpdir(), 'zetland-'))
try {
  await build({ ...commandOptions, entryNames: 'cli', outdir: cwd, splitting: true })
  writeFileSync(join(cwd, 'package.json'), '{"type":"module"}')
  writeFileSync(join(cwd, 'counties.json'), whole)
  // A county's few points fit any URL, so all of them take less time than starting a thread is worth.
  const coasts = times(features.length, (seed) => feature(polygon(coast(300, { seed }))))
  writeFileSync(join(cwd, 'coasts.json'), JSON.stringify(collection(coasts)))
  // One thread is not one core: V8 compiles and collects on another.
  const canPin = spawnSync('taskset', ['-c', '0', 'true']).status === 0
  const run = (command: string, isPinned = false) => {
    rmSync(join(cwd, 'out'), { recursive: true, force: true })
    const [program, ...rest] = [
      ...(isPinned ? ['taskset', '-c', '0'] : []),
      process.execPath,
      'cli.js',
      ...command.split(' '),
    ]
    const start = performance.now()
    const printed = execFileSync(program, rest, { cwd, stdio: 'pipe', maxBuffer: 1e9 })
    const seconds = (performance.now() - start) / 1000
    const hash = createHash('sha256').update(printed)
    for (const name of command.includes('out/') ? readdirSync(join(cwd, 'out')).sort() : [])
      hash.update(readFileSync(join(cwd, 'out', name)))
    return { seconds, digest: hash.digest('hex') }
  }
  // What the machine's second core is worth, with nothing to share or wait for.
  const runTwice = (command: string) => {
    rmSync(join(cwd, 'out'), { recursive: true, force: true })
    const script = `for core in 0 1; do taskset -c $core "$0" cli.js ${command.replace('out/', 'out/$core/')} & done; wait`
    const start = performance.now()
    execFileSync('sh', ['-c', script, process.execPath], { cwd, stdio: 'pipe', maxBuffer: 1e9 })
    return (performance.now() - start) / 1000
  }
  const commands = [
    'url coasts.json --each --max-length 600 --json',
    `image counties.json --each --size ${IMAGE.size} --output out/{id}.png`,
    'tiles counties.json --max-zoom 12 --output -',
    'tiles counties.json --max-zoom 14 --output -',
  ]
  printTable(
    commands.map((command) => {
      const single = `${command} --threads 1`
      const rounds = times(ROUNDS, () => [run(single, canPin), run(single), run(command)])
      const pair = canPin ? Math.min(...times(ROUNDS, () => runTwice(single))) : Number.NaN
      const [core, thread, every] = [0, 1, 2].map((way) => Math.min(...rounds.map((round) => round[way].seconds)))
      return {
        command: command.split(' --json')[0],
        [canPin ? 's on 1 core' : 's on 1 thread, for want of taskset']: brief(core),
        [`s on ${availableParallelism()} cores`]: brief(every),
        ratio: `${brief(core / every)}x`,
        target: verdict(`${TARGETS.speedUp}x`, core / every >= TARGETS.speedUp),
        'two whole runs at once gain': `${brief((core * 2) / pair)}x`,
        'against 1 thread on all cores': `${brief(thread / every)}x`,
        bytes: new Set(rounds.flat().map(({ digest }) => digest)).size === 1 ? 'the same' : 'DIFFERENT',
      }
    }),
  )
} finally {
  rmSync(cwd, { recursive: true })
}
