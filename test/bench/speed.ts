// npm run bench [-- node|workerd [race]]
import { cpus } from 'node:os'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { generated, RACES, type Result } from './races.ts'
import { brief, printTable } from './timing.ts'
import { startWorker } from './workerd.ts'

type Heat = [race: keyof typeof RACES, name: string, bytes: Uint8Array, maxLength?: number]

const [onlyRuntime, onlyRace] = process.argv.slice(2)
const shape = (name: string): [string, Uint8Array] => [name, corpusFile(`shapes/${name}.geojson`)]
if (!hasCorpus) console.log('No corpus (see CORPUS_DIR): using the shipped sample instead.\n')
const small: [string, Uint8Array] = hasCorpus ? shape('ze2') : ['sample', sample()]
const inputs = [small, ...(hasCorpus ? [shape('western-isles')] : []), ['million-point ring', generated(1e6)] as const]
const heats = [
  ...(['encoding', 'decoding', 'reading'] as const).flatMap((race) => inputs.map((input): Heat => [race, ...input])),
  ['wholeJob', ...small, 2083] as Heat,
  ...(hasCorpus ? ['shetland-wards', 'western-isles', 'wales'] : []).map(
    (name): Heat => ['wholeJob', ...shape(name), 16_384],
  ),
  ['scaling', 'million-point ring', new Uint8Array()] as Heat,
].filter(([race]) => !onlyRace || race === onlyRace)

async function report(title: string, run: (heat: Heat) => Promise<Result[]> | Result[]) {
  const rows = []
  for (const heat of heats) {
    for (const { work, ours, peer, theirs, target } of await run(heat)) {
      const verdict = target === undefined ? '' : `${brief(target)}x ${theirs / ours >= target ? 'met' : 'MISSED'}`
      const [input, ratio] = [heat[1], `${brief(theirs / ours)}x`]
      rows.push({ work, input, ms: brief(ours), against: peer, 'its ms': brief(theirs), ratio, target: verdict })
    }
  }
  console.log(`${title}, ${cpus().length} cores of ${cpus()[0].model}\n`)
  printTable(rows)
}

if (onlyRuntime !== 'workerd')
  await report(`Node ${process.version}`, ([race, , bytes, maxLength = 0]) => RACES[race](bytes, maxLength))
if (onlyRuntime !== 'node') {
  const worker = await startWorker('test/bench/races-worker.ts', { compatibilityFlags: ['nodejs_compat'] })
  try {
    await report('workerd', async ([race, , body, maxLength]) => {
      const reply = await worker.dispatchFetch(`http://localhost/${race}?maxLength=${maxLength}`, {
        method: 'POST',
        body,
      })
      if (!reply.ok) throw new Error(await reply.text())
      return (await reply.json()) as Result[]
    })
  } finally {
    await worker.dispose()
  }
}
