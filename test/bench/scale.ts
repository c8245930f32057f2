// npm run bench:scale [WORD...]. Runs the command on a million points and on ten million, and checks what it writes.
// Words such as "url" or "country" choose among the rows.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { build } from 'esbuild'
import { commandOptions } from '../../scripts/bundling.ts'
import { checkArchive, checkPng, checkUrl, PNG_FLAGS } from './scale-checks.ts'
import { country, districts, type LargeShape, writeGeoJson } from './scale-shapes.ts'
import { brief, printTable } from './timing.ts'

const FOLDER = 'build/scale'
const [COMMAND, INPUT, OUTPUT] = ['cli.mjs', 'input.geojson', 'output'].map((name) => `${FOLDER}/${name}`)
const SIZES = [1_000_000, 10_000_000]
const RAISED = ['--max-bytes', '3e8', '--max-points', '11e6', '--max-features', '3e5']
const ROUNDS = Number(process.env.ROUNDS ?? 3)
const MAX_RATIO = 12
/** The command's own process says what it used, on a descriptor of its own. */
const REPORTER = `data:text/javascript,import { writeSync } from 'node:fs'
  ;process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())))`

interface Job {
  args: string[]
  check(shape: LargeShape, stdout: string): unknown
}

const JOBS: Record<string, Job> = {
  URL: { args: ['url', '--json'], check: (shape, stdout) => checkUrl(shape, JSON.parse(stdout)) },
  PNG: {
    args: ['image', ...PNG_FLAGS, '--stroke-width', '2', '--output', OUTPUT],
    check: (shape) => checkPng(shape, readFileSync(OUTPUT)),
  },
  PMTiles: { args: ['tiles', '--output', OUTPUT], check: (shape) => checkArchive(shape, readFileSync(OUTPUT)) },
}
const SHAPES = { country, districts }

async function measure({ args, check }: Job, shape: LargeShape) {
  const runs = []
  for (let round = 0; round < ROUNDS; round++) {
    rmSync(OUTPUT, { force: true })
    const start = performance.now()
    const { status, output } = spawnSync(process.execPath, ['--import', REPORTER, COMMAND, ...args, INPUT, ...RAISED], {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
    })
    const seconds = (performance.now() - start) / 1000
    assert.equal(status, 0, output[2])
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3])
    runs.push({ seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 })
    await check(shape, output[1])
  }
  const best = (name: string) => Math.min(...runs.map((run) => run[name]))
  return { Seconds: best('seconds'), 'CPU seconds': best('cpu'), 'Peak MB': best('megabytes') }
}

const isChosen = (...names: string[]) =>
  process.argv.slice(2).every((word) => names.join().toLowerCase().includes(word.toLowerCase()))

mkdirSync(FOLDER, { recursive: true })
await build({ ...commandOptions, outfile: COMMAND })
const rows = []
for (const [shapeName, make] of Object.entries(SHAPES)) {
  const jobs = Object.keys(JOBS).filter((name) => isChosen(shapeName, name))
  const results = jobs.map(() => [])
  for (const size of jobs.length > 0 ? SIZES : []) {
    const shape = make(size)
    writeGeoJson(INPUT, shape)
    const { features, ringPoints } = shape
    console.log(`${shapeName}: ${features * ringPoints} points, ${features} features, ${statSync(INPUT).size} bytes`)
    for (const [at, name] of jobs.entries()) results[at].push(await measure(JOBS[name], shape))
  }
  for (const [at, [small, large]] of results.entries()) {
    const ratios = Object.keys(small).map((name) => [name, large[name] / small[name]] as const)
    const cells = ratios.map(([name, ratio]) => [
      name,
      `${brief(small[name])} / ${brief(large[name])}: ${ratio.toFixed(1)}x`,
    ])
    const isWithin = ratios.every(([, ratio]) => ratio <= MAX_RATIO)
    rows.push({
      Shape: shapeName,
      Job: jobs[at],
      ...Object.fromEntries(cells),
      [`Within ${MAX_RATIO}x`]: isWithin ? 'yes' : 'NO',
    })
  }
}
rmSync(FOLDER, { recursive: true })
console.log(`\nAt a million points / at ten million, and their ratio. Each is the best of ${ROUNDS}.\n`)
printTable(rows)
