// npm run bench [-- WORD...]. Each word narrows the run to a runtime, a race or an input: `node decoding wales`.
import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { FORMATS, reportFormats } from './formats.ts'
import { generated, RACES, type Result } from './races.ts'
import { brief, printTable } from './timing.ts'
import { startWorker } from './workerd.ts'

type Heat = [race: keyof typeof RACES, name: string, bytes: () => Uint8Array, maxLength?: number]

const words = process.argv.slice(2).map((word) => word.toLowerCase())
const isWanted = (...names: string[]) => words.every((word) => names.join(' ').toLowerCase().includes(word))
const shape = (name: string) => [name, () => corpusFile(`shapes/${name}.geojson`)] as const
if (!hasCorpus) console.log('No corpus (see CORPUS_DIR): using the shipped sample instead.\n')
const small = hasCorpus ? shape('ze2') : (['sample', sample] as const)
let million: Uint8Array | undefined
const huge = ['million-point ring', () => (million ??= generated(1e6))] as const
const inputs = [small, ...(hasCorpus ? [shape('wales')] : []), huge]
const races = ['encoding', 'decoding', 'readingWkt', 'readingGeoJson', 'writingGeoJson', 'writingWkt'] as const
const heats = [
  ...races.flatMap((race) => inputs.map((input): Heat => [race, ...input])),
  ['wholeJob', ...small, 2083] as Heat,
  ...(hasCorpus ? ['shetland-wards', 'western-isles', 'wales'] : []).map(
    (name): Heat => ['wholeJob', ...shape(name), 16_384],
  ),
  ['scaling', 'million-point ring', () => new Uint8Array()] as Heat,
]
const [inNode, inWorkerd] = ['node', 'workerd'].map((runtime) =>
  heats.filter(([race, name]) => isWanted(runtime, race, name)),
)

async function report(title: string, chosen: Heat[], run: (heat: Heat) => Promise<Result[]> | Result[]) {
  const rows = []
  for (const heat of chosen) {
    for (const { work, ours, peer, theirs, target, floor } of await run(heat)) {
      const verdict = target === undefined ? '' : `${brief(target)}x ${theirs / ours >= target ? 'met' : 'MISSED'}`
      const [input, ratio] = [heat[1], `${brief(theirs / ours)}x`]
      rows.push({
        work,
        input,
        ms: brief(ours),
        'floor ms': floor ? brief(floor) : '',
        against: peer,
        'its ms': brief(theirs),
        ratio,
        target: verdict,
      })
    }
  }
  console.log(`${title}, ${cpus().length} cores of ${cpus()[0].model}\n`)
  printTable(rows)
}

if (inNode.length > 0)
  await report(`Node ${process.version}`, inNode, ([race, , bytes, maxLength = 0]) => RACES[race](bytes(), maxLength))
if (inWorkerd.length > 0) {
  const worker = await startWorker('test/bench/races-worker.ts', { compatibilityFlags: ['nodejs_compat'] })
  try {
    await report('workerd', inWorkerd, async ([race, , bytes, maxLength]) => {
      const reply = await worker.dispatchFetch(`http://localhost/${race}?maxLength=${maxLength}`, {
        method: 'POST',
        body: bytes(),
      })
      if (!reply.ok) throw new Error(await reply.text())
      return (await reply.json()) as Result[]
    })
  } finally {
    await worker.dispose()
  }
}
reportFormats(FORMATS.filter((format) => isWanted('node', 'formats', format)))
for (const name of ['tiles', 'image', 'streets', 'each'].filter((each) => isWanted('node', each)))
  execFileSync(process.execPath, [`test/bench/${name}.ts`], { stdio: 'inherit' })
