import { execFile, execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { commandOptions } from '../../scripts/bundling.ts'
import { mapImage } from '../../src/image.ts'
import app from '../../src/worker/index.ts'
import { sample } from '../support/corpus.ts'
import { pixelsOf } from '../support/pixels.ts'
import { KEY, servePlain, startTileServer } from '../support/tile-server.ts'

const FILE = resolve('samples/shetland.geojson')
const folder = mkdtempSync(join(tmpdir(), 'zetland-'))
const path = (name: string) => join(folder, name)

beforeAll(() => build({ ...commandOptions, outfile: path('cli.mjs') }))
afterAll(() => rmSync(folder, { recursive: true }))

/** Not synchronous, as the tile server is in this process. */
function image(...args: string[]) {
  const options = { cwd: folder, encoding: 'buffer', env: { ...process.env, XDG_CACHE_HOME: path('cache') } } as const
  return new Promise((done) =>
    execFile(process.execPath, ['cli.mjs', 'image', ...args], options, (error, stdout, stderr) =>
      done({ status: error?.code ?? 0, stdout, stderr: String(stderr) }),
    ),
  )
}

it('writes to a file or to standard output, with warnings in its own terms', async () => {
  const { png } = await mapImage(sample(), { zoom: 10, strokeWidth: 1 })
  const args = [FILE, '--zoom', '10', '--stroke-width', '1']
  const [saved, printed] = [await image(...args, '--output', 'map.png'), await image(...args)]
  expect([readFileSync(path('map.png')).equals(png), saved.stdout.length, printed.stdout.equals(png)]).toEqual([
    true,
    0,
    true,
  ])
  expect(saved.stderr).toMatch(/^warning: .*--style openfreemap/m)
})

it.each([
  [['--output', 'a.JPG'], 'JFIF'],
  [['--output', 'a.webp', '--quality', '50'], 'WEBP'],
  [['--output', 'a.jpg', '--format', 'png'], 'PNG'],
  [['--output', 'a.out'], 'PNG'],
])('with %j writes %s', async (args, signature) => {
  await image(FILE, '--size', '99x99', ...args)
  expect(readFileSync(path(args[1]), 'latin1').slice(0, 12)).toContain(signature)
})

it('draws streets from an archive and a style that are files, and writes over neither', async () => {
  writeFileSync(path('a.pmtiles'), readFileSync('samples/perth.pmtiles'))
  const layers = [{ id: 'lake', type: 'fill', source: 'a', 'source-layer': 'water', paint: { 'fill-color': 'blue' } }]
  writeFileSync(path('a.json'), JSON.stringify({ version: 8, sources: { a: { type: 'vector', url: 'a' } }, layers }))
  const args = [resolve('samples/lake-monger.geojson'), '--archive', 'a.pmtiles', '--style', 'a.json', '--fill', 'none']
  const { stdout, stderr } = await image(...args)
  expect([stderr, pixelsOf(stdout).at(320, 320)]).toEqual(['', [0, 0, 255, 255]])
  for (const name of ['a.pmtiles', 'a.json'])
    expect((await image(...args, '--output', name)).stderr).toContain('is an input')
})

it("draws a map's URL as the library does, in the format of the output", async () => {
  const url = 'https://maps.example/maps/api/staticmap?center=60.3,-1.3&zoom=6&size=200x100&format=jpg&marker=1,2'
  const { stderr } = await image(url, '--output', 'url.png')
  const { png } = await mapImage(url, { format: 'png' })
  expect([readFileSync(path('url.png')).equals(png), stderr]).toEqual([true, 'warning: Ignored "marker" in the URL.\n'])
})

it('refuses to write an SVG', async () => {
  const { status, stderr } = await image(FILE, '--output', 'a.svg')
  expect([status, stderr]).toEqual([2, expect.stringContaining('ends in .svg')])
})

it('takes overlays as files or as text, and needs no input for a fixed view', async () => {
  writeFileSync(path('pin.csv'), 'lat,lon\n60,-1')
  const overlay = ['lat,lon\n60,-1', 'POINT(-2 61)']
  const given = await image(FILE, '--overlay', 'pin.csv', '--overlay', overlay[1], '--no-scale-bar', '--size', '99x99')
  expect(given.stdout.equals((await mapImage(sample(), { overlay, size: '99x99' })).png)).toBe(true)
  expect((await image(FILE, '--overlay', 'missing.csv')).stderr).toContain('missing.csv')
  expect((await image(FILE, '--overlay', 'pin.csv', '--output', 'pin.csv')).stderr).toContain('would destroy')

  const bare = execFileSync(process.execPath, [path('cli.mjs'), 'image', '--center', '5,50', '--zoom', '3'], {
    input: '',
  })
  expect(bare.equals((await mapImage(null, { center: [5, 50], zoom: 3 })).png)).toBe(true)
})

it('leaves the old file when it fails', async () => {
  writeFileSync(path('old.png'), 'old')
  const result = await image(FILE, '--basemap', 'tiles', '--output', 'old.png')
  expect([result.status, result.stderr, readFileSync(path('old.png'), 'utf8')]).toEqual([
    2,
    expect.stringContaining('--tile-url'),
    'old',
  ])
})

it('keeps tiles between runs, under names that hold no key', async () => {
  const server = await startTileServer((response, ...rest) =>
    servePlain(response.setHeader('Cache-Control', 'max-age=600'), ...rest),
  )
  onTestFinished(server.stop)
  const run = () => image(FILE, '--tile-url', server.tileUrl, '--attribution', '© Tiles')
  const [first, requests] = [await run(), server.requests.length]
  expect([first.stderr, (await run()).stdout.equals(first.stdout), server.requests.length]).toEqual([
    '',
    true,
    requests,
  ])
  const kept = readdirSync(path('cache/zetland/tiles'))
  expect([kept.length, kept.join().includes(KEY)]).toEqual([requests, false])
})

it('has, in the docs, the curl line of their picture', async () => {
  const [, link] = /'localhost:8787(\/v1\/image\S+)'/.exec(readFileSync('docs/images.md', 'utf8')) ?? []
  const response = await app.request(link, { method: 'POST', body: sample() })
  const [served, shown] = [pixelsOf(await response.arrayBuffer()), pixelsOf(readFileSync('docs/map.png'))]
  expect(Buffer.compare(served.rgba, shown.rgba), 'npm run picture redraws it').toBe(0)
})

it('leaves the credit to the caller when asked, and has help with no object in it', async () => {
  const [shape, archive] = [resolve('samples/lake-monger.geojson'), resolve('samples/perth.pmtiles')]
  const { png } = await mapImage(readFileSync(shape), { archive, size: '200x99', attribution: false })
  const args = [shape, '--archive', archive, '--size', '200x99']
  const drawn = await Promise.all(
    [[], ['--no-attribution'], ['--attribution', 'false']].map((own) => image(...args, ...own)),
  )
  expect(drawn.map(({ stdout }) => stdout.equals(png))).toEqual([false, true, true])
  expect(String((await image('--help')).stdout)).toMatch(/^(?!.*\[object).*--no-attribution/s)
})
