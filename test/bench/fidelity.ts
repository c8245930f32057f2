// npm run bench:fidelity. How closely a URL draws shapes that the engine was never tuned on, against the best of today's
// methods. Shapes, peers and scorer all come from npm or from this folder.
import { staticMapUrl } from '../../src/index.ts'
import { crossings, linesOf, mercator, pixelError } from '../support/brute-force.ts'
import { atlas, countries } from '../support/countries.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { multiPolygon, polygonsOf } from '../support/shapes.ts'
import { PEERS } from './fidelity-peers.ts'
import { brief, printTable } from './timing.ts'
import { wrongFill } from './wrong-fill.ts'

const COUNTRIES = ['Norway', 'Chile', 'Philippines', 'Croatia', 'Iceland', 'Denmark', 'Turkey', 'Switzerland', 'Cuba']
const STATES = ['Maryland', 'Michigan', 'Louisiana']
/** By the first digits of their counties' codes. */
const COUNTIES = { "Kentucky's counties": '21', "Maine's counties": '23' }
const BUDGETS = [
  ['google', 2083],
  ['mapbox', 8192],
  ['google', 16_384],
] as const
const SAMPLES = 20_000
/** Errors below these cannot be seen, so they count as equal. */
const INVISIBLE = { mean: 0.01, max: 0.25, fill: 0.001 }

const counties = atlas('us-atlas/counties-10m', 'counties')
const shapes = [
  ...countries().filter(({ name }) => COUNTRIES.includes(name)),
  ...atlas('us-atlas/states-10m', 'states').filter(({ name }) => STATES.includes(name)),
  ...Object.entries(COUNTIES).map(([name, code]) => ({
    name,
    geometry: multiPolygon(
      counties.filter(({ id }) => id.startsWith(code)).flatMap(({ geometry }) => polygonsOf(geometry)),
    ),
  })),
]

const rows = []
const ratios = { mean: [], max: [], fill: [] }
for (const { name, geometry } of shapes) {
  const sourceCrossings = crossings(
    linesOf(geometry).map((ring) => ring.map(mercator)),
    9,
  )
  for (const [provider, maxLength] of BUDGETS) {
    const score = (url: string) => {
      const drawn = readUrl({ url, provider })
      const filled = drawn.paths.filter((path) => path.filled).map((path) => [path.points])
      return {
        ...pixelError(linesOf(geometry), outlinesOf(drawn), SAMPLES),
        fill: wrongFill(polygonsOf(geometry), filled),
        crossings: Math.max(
          0,
          crossings(
            outlinesOf(drawn).map((ring) => ring.map(mercator)),
            9,
          ) - sourceCrossings,
        ),
      }
    }
    const ours = score(staticMapUrl(geometry, { provider, maxLength, key: 'KEY' }).url)
    const peers = Object.values(PEERS)
      .flatMap((peer) => peer(geometry, provider, maxLength) ?? [])
      .map(score)
    const row = { shape: name, provider, characters: maxLength }
    for (const [metric, floor] of Object.entries(INVISIBLE)) {
      const best = Math.min(...peers.map((peer) => peer[metric]))
      const ratio = Math.max(ours[metric], floor) / Math.max(best, floor)
      if (best > floor || ratio > 1) ratios[metric].push(ratio)
      row[metric] = `${brief(ours[metric])} (${ratio.toFixed(2)}x)`
    }
    rows.push({
      ...row,
      'crossings added': ours.crossings,
      "by the peers'": peers.map((peer) => peer.crossings).join(),
    })
  }
}
printTable(rows)
printTable(
  Object.entries(ratios).map(([metric, all]) => ({
    error: metric,
    'geometric mean': Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length).toFixed(2),
    worst: Math.max(...all).toFixed(2),
    'cases above 1': `${all.filter((ratio) => ratio > 1).length} of ${rows.length}`,
  })),
)
