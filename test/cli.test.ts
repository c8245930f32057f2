import { spawnSync } from 'node:child_process'
import { build } from 'esbuild'
import { beforeAll, expect, it } from 'vitest'
import { commandOptions } from '../scripts/bundling.ts'
import { inspect, previewMap, signLink, signMapUrl, staticMapUrl } from '../src/index.ts'
import { sample } from './support/corpus.ts'
import { workspace } from './support/gdal.ts'
import { cardiff } from './support/shapefile.ts'

const FILE = 'samples/shetland.geojson'
// One bundle starts several times sooner than its many modules.
const COMMAND = 'build/test/cli.mjs'
beforeAll(() => build({ ...commandOptions, outfile: COMMAND }))

function zetland(args: string, input: string | Uint8Array = '', env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args.split(' ')], {
    input,
    env: { ...process.env, ...env },
  })
  return { status, stdout: String(stdout), stderr: String(stderr), bytes: stdout }
}

it('prints the URL alone, with warnings on standard error', () => {
  const { url, warnings } = staticMapUrl(sample(), { maxLength: 2083, center: [-1.3, 60.3] })
  expect(zetland(`url ${FILE} --max-length 2083 --center -1.3,60.3`)).toMatchObject({
    status: 0,
    stdout: `${url}\n`,
    stderr: `warning: ${warnings[0]}\n`,
  })
})

it('signs with the secret from the environment', async () => {
  const { url } = JSON.parse(
    zetland('url --signed --key K --json', 'POINT(1 2)', { GOOGLE_SIGNING_SECRET: 'c2VjcmV0' }).stdout,
  )
  expect(url).toBe(await signMapUrl(staticMapUrl('POINT(1 2)', { key: 'K' }).url, 'c2VjcmV0'))
})

it.each(['1900000000', '2030-03-17T17:46:40Z'])('signs a link that expires at %s', async (expires) => {
  expect(zetland(`sign /v1/map?shape=ab --expires ${expires}`, '', { LINK_SECRET: 's' }).stdout).toBe(
    `${await signLink('/v1/map?shape=ab', 's', { expires: 1_900_000_000 })}\n`,
  )
})

it('converts, inspects and previews standard input', () => {
  expect(zetland('convert --to wkt', zetland('convert - --to wkb --binary', 'POINT(1 2)').bytes).stdout).toBe(
    'POINT(1 2)\n',
  )
  for (const input of [sample(), 'POLYGON((0 0,1 0,1 1))\nPOINT(1 2)', '{"type":"FeatureCollection","features":[]}']) {
    expect(zetland('inspect', input).stdout).toBe(`${JSON.stringify(inspect(input), null, 2)}\n`)
  }
  expect(zetland('preview --provider bing', sample()).stdout).toBe(previewMap(sample(), { provider: 'bing' }).svg)
})

it('finds the other files of a .shp, in any letter case', () => {
  const { shp, dbf, prj } = cardiff()
  const { path } = workspace({ 'a.b.shp': shp, 'A.B.DBF': dbf, 'a.b.prj': prj, 'a.prj': 'not this one' })
  expect(zetland(`convert ${path('a.b.shp')} --to csv --to-srid 4326 --digits 2`)).toMatchObject({
    stdout: expect.stringMatching(/POLYGON\(\(-3.18 51.48,.*Caerdydd/),
    stderr: 'warning: Reprojected from SRID 27700 to longitude and latitude.\n',
  })
})

it('reads past 25 MB, from a file or a pipe, only if told to', () => {
  const padded = `${' '.repeat(26 * 1024 * 1024)}POINT(1 2)`
  const { path } = workspace({ 'a.wkt': padded })
  expect(zetland(`convert ${path('a.wkt')} --to wkt`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/larger than 25 MB.*raise --max-bytes\./),
  })
  expect(zetland(`convert ${path('a.wkt')} --to wkt --max-bytes 3e7`).stdout).toBe('POINT(1 2)\n')
  expect(zetland('convert --to wkt --max-bytes Infinity', padded).stdout).toBe('POINT(1 2)\n')
})

it.each([
  ['url --max-points 1', 'LINESTRING(1 2,3 4)', 1, /raise --max-points\./],
  ['tiles --output build/test/none --max-features 1', 'POINT(1 2)\nPOINT(3 4)', 1, /raise --max-features\./],
  ['url', 'POINT(1', 1, /line 1, column 8/],
  ['url missing.wkt', '', 1, /missing\.wkt/],
  ['convert --to wkt', '1,2', 1, /--axis latlng/],
  ['url --max-lenght 5', '', 2, /--max-length/],
  ['url --max-length soon', '', 2, /--max-length is "soon"/],
  ['draw', '', 2, /unknown command/],
])('fails on "%s" with %j', (args, input, status, message) => {
  expect(zetland(args, input)).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) })
})

it('lists the options in its help', () => {
  expect(zetland('convert --help')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--to .*geojson.*--byte-order.*Exit codes/s),
  })
})
