// Part of npm run bench: from a file's bytes to every tile of some zooms, against the usual pipeline.
import GeoJSONVT from 'geojson-vt'
import vtpbf from 'vt-pbf'
import { tileSet } from '../../src/tiles.ts'
import { corpusFile, hasCorpus, sample } from '../support/corpus.ts'
import { atlas } from '../support/countries.ts'
import { seeded, times } from '../support/random.ts'
import { coast, collection, feature, line, round } from '../support/shapes.ts'
import { brief, printTable, race } from './timing.ts'

type Cut = (z: number, x: number, y: number) => Uint8Array | undefined

/** A call takes tens of milliseconds, so both sides need longer than usual to be fully compiled. */
const WARM_UP_MS = 900
const COASTS = ['shetland-wards', 'western-isles', 'wales']
const counties = Buffer.from(
  JSON.stringify(
    collection(
      atlas('us-atlas/counties-10m', 'counties').map(({ id, name, geometry }) => ({
        ...feature(geometry, { name }),
        id,
      })),
    ),
  ),
)
const random = seeded(1)
const place = () => [round(random.between(-5, 15), 5), round(random.between(42, 55), 5)]
const places = Buffer.from(
  JSON.stringify(
    collection(
      times(5000, (at) => feature({ type: 'Point', coordinates: place() }, { name: `Place ${at}`, rank: at % 9 })),
    ),
  ),
)
const CASES: [name: string, bytes: Uint8Array, maxZoom: number][] = [
  ...(hasCorpus ? COASTS.map((name) => [name, corpusFile(`shapes/${name}.geojson`), 12]) : [['sample', sample(), 12]]),
  ['US counties', counties, 8],
  ['a track of 40,000 points', Buffer.from(JSON.stringify(line(coast(40_000)))), 12],
  ['5,000 named places', places, 9],
]

function ours(bytes: Uint8Array): Cut {
  return tileSet(bytes).tile
}

function peer(bytes: Uint8Array): Cut {
  const index = new GeoJSONVT(JSON.parse(new TextDecoder().decode(bytes)), {})
  return (z, x, y) => {
    const tile = index.getTile(z, x, y)
    return tile?.features.length ? vtpbf.fromGeojsonVt({ shapes: tile }, { version: 2 }) : undefined
  }
}

/** The tiles that show something in either, and the empty ones beside them. */
function addressesOf(cuts: Cut[], maxZoom: number) {
  const addresses = [[0, 0, 0]]
  for (const [z, x, y] of addresses) {
    if (z === maxZoom || !cuts.some((cut) => cut(z, x, y))) continue
    for (const quarter of [0, 1, 2, 3]) addresses.push([z + 1, x * 2 + (quarter & 1), y * 2 + (quarter >> 1)])
  }
  return addresses
}

console.log('Bytes to every vector tile, in Node, against JSON.parse + geojson-vt + vt-pbf\n')
printTable(
  CASES.map(([shape, bytes, maxZoom]) => {
    const addresses = addressesOf([ours(bytes), peer(bytes)], maxZoom)
    const all = (cut: Cut) => addresses.reduce((sum, [z, x, y]) => sum + (cut(z, x, y)?.length ?? 0), 0)
    const taken = race(
      { ours: () => all(ours(bytes)), prepare: () => ours(bytes) },
      { peer: () => all(peer(bytes)) },
      WARM_UP_MS,
    )
    return {
      shape,
      zooms: `0 to ${maxZoom}`,
      tiles: addresses.length,
      'Zetland ms': brief(taken.ours),
      'of which reading and preparing': brief(taken.prepare),
      'peer ms': brief(taken.theirs),
      ratio: `${brief(taken.theirs / taken.ours)}x`,
    }
  }),
)
