// The package as users get it: packed, installed outside the checkout, and used with no settings for WASM.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { launch, openFiles } from '../support/browser.ts'
import { bundle } from '../support/bundle.ts'
import { example } from '../support/docs.ts'
import { pixelsOf, WATER } from '../support/pixels.ts'
import { cardiff, named, zip } from '../support/shapefile.ts'
import { serve } from '../support/wrangler.ts'

const tool = (name: string) => resolve('node_modules/.bin', name)
const folders: string[] = []
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true })
})

// Without the project's own Node, so that the package meets the machine's, which may be as old as 20.
const PATH = (process.env.PATH ?? '')
  .split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter)
const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE$)/.test(name))), PATH }
const run = (cwd: string, command: string, ...args: string[]) =>
  String(execFileSync(command, args, { cwd, env, stdio: 'pipe' })).trim()
const runTool = (cwd: string, name: string, ...args: string[]) =>
  execFileSync(tool(name), args, { cwd, encoding: 'utf8' })

function project(files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'zetland-'))
  folders.push(folder)
  for (const [name, text] of Object.entries({ 'package.json': '{"type":"module","private":true}', ...files }))
    writeFileSync(join(folder, name), text)
  return folder
}

const ENCODE = "import { write } from 'zetland'\nconst encoded = write('POINT(2 1)', 'polyline').trim()\n"
const app = project({
  'node.js': `${ENCODE}
    for (const name of ['gis', 'image', 'leaflet', 'google-maps', 'arcgis', 'wicket', 'worker']) await import('zetland/' + name)
    console.log(encoded, write(Buffer.from('name,lat,lon\\n\\x80,1,2', 'latin1'), 'csv').trim().at(-1))`,
  'index.html': '<!doctype html><script type="module" src="page.js"></script>',
  'page.js': `${ENCODE}document.title = encoded`,
  'worker.js': `${ENCODE}import { Hono } from 'hono'\nimport zetland from 'zetland/worker'
    export default new Hono().route('/maps', zetland).get('/own', (c) => c.text(encoded))`,
  'wrangler.toml': 'name = "user"\nmain = "worker.js"\ncompatibility_date = "2026-08-01"',
  'typed.ts': `import { read, staticMapUrl, staticMapUrls, type MapUrl } from 'zetland'
    import { read as readGis } from 'zetland/gis'
    import { mapImage, mapImages, type MapImage } from 'zetland/image'
    import { tileSet, type TileJson } from 'zetland/tiles'
    import zetland from 'zetland/worker'
    import { fromObject } from 'zetland/arcgis'
    import Wkt from 'zetland/wicket'
    import { toObject } from 'zetland/leaflet'
    export const result: MapUrl = staticMapUrl(read('POINT(1 2)'), { provider: 'mapbox' })
    staticMapUrl(readGis(new Uint8Array(), { layer: 'wards', toSrid: 4326 }))
    export const image: Promise<MapImage> = mapImage('POINT(1 2)', { basemap: 'none', center: [1, 2], feature: '0' })
    export const tileJson: TileJson = tileSet('POINT(1 2)', { labels: true, properties: ['a'] }).tileJson('')
    for (const each of staticMapUrls('', { join: [{ a: 1 }], joinOn: 'a' })) each.url === undefined ? each.error.code : each.error.maxPixels
    for await (const each of mapImages('')) each.error ? each.error.code : each.png.length
    // @ts-expect-error
    mapImage('', { basemap: 'other' })
    // @ts-expect-error
    staticMapUrl('', { provider: 'other' })
    export const others = [zetland.fetch, fromObject, toObject, new Wkt.Wkt().write()]`,
  'gis.js': `import { readFileSync } from 'node:fs'
    import { write } from 'zetland'
    import { read } from 'zetland/gis'
    console.log(write(read(readFileSync('cardiff.zip')), 'polyline'))`,
  'image.js': `import { writeFileSync } from 'node:fs'
    import { mapImage } from 'zetland/image'
    writeFileSync('library.png', (await mapImage('POINT(2 1)', { zoom: 5 })).png)`,
  'readme.js': `${example('README.md', 'zetland/tiles')}console.log(url.slice(0, 22), png[1], tile.length > 0, JSON.parse(geojson).type)`,
  'shape.wkt': 'POINT(2 1)',
})
writeFileSync(join(app, 'cardiff.zip'), zip(named('a', cardiff())))
execFileSync('npm', ['pack', '--pack-destination', app], { stdio: 'pipe' })
run(
  app,
  'npm',
  'install',
  `./zetland-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`,
  '@types/leaflet',
  '@types/google.maps',
)

it('passes publint', () => {
  expect(runTool('.', 'publint', '--strict')).toContain('All good')
})

it('runs in Node, as a library and as a command', () => {
  expect(run(app, 'node', 'node.js')).toBe('_ibE_seK €')
  expect(run(app, join(app, 'node_modules/.bin/zetland'), 'url', 'shape.wkt')).toMatch(/^https:\S+markers=1,2$/)
})

it('draws the same image as a library and as a command, and carries the licence of its font', () => {
  run(app, 'node', 'image.js')
  run(app, join(app, 'node_modules/.bin/zetland'), 'image', 'shape.wkt', '--zoom', '5', '--output', 'command.png')
  const [library, command] = ['library.png', 'command.png'].map((name) => readFileSync(join(app, name)))
  expect([library.equals(command), pixelsOf(library).at(320, 600)]).toEqual([true, WATER])
  const licences = readFileSync(join(app, 'node_modules/zetland/dist/THIRD-PARTY-LICENSES.txt'), 'utf8')
  expect(licences).toMatch(/jpeg-js.*Natural Earth.*SIL OPEN FONT LICENSE/s)
})

it("runs the README's example, and writes an archive of tiles", () => {
  expect(run(app, 'node', 'readme.js')).toMatch(/^https:\/\/api.mapbox.com 80 true (Polygon|Feature)/)
  run(app, join(app, 'node_modules/.bin/zetland'), 'tiles', 'shape.wkt', '--output', 'shape.pmtiles')
  expect(readFileSync(join(app, 'shape.pmtiles'), 'latin1')).toMatch(/^PMTiles/)
})

it('shares its work between threads, when run through its link', () => {
  writeFileSync(join(app, 'points.wkt'), 'POINT(1 2)\n'.repeat(9))
  const script =
    'NODE_DEBUG=zetland node_modules/.bin/zetland image points.wkt --each --threads 2 --output m/{index}.png 2>&1'
  expect(run(app, 'sh', '-c', script)).toMatch(/each thread: \d+,[1-9]/)
})

it.each([
  ['docs/tiles.md', 'zetland/tiles'],
  ['docs/images.md', 'zetland/image'],
  ['docs/library.md', 'decodePolyline'],
  ['docs/library.md', 'maxBytes'],
  ['docs/library.md', 'staticMapUrls'],
  ['docs/tables.md', 'joinOn'],
])('runs the example in %s with %s', (page, text) => {
  writeFileSync(
    join(app, 'example.js'),
    `${example(page, text).replaceAll('samples/', `${resolve('samples')}/`)}console.log('ran')`,
  )
  expect(run(app, 'node', 'example.js')).toMatch(/ran$/)
})

it('reprojects in the main entry a model that zetland/gis has read', () => {
  const fromCommand = run(app, join(app, 'node_modules/.bin/zetland'), 'convert', 'cardiff.zip', '--to', 'polyline')
  expect([run(app, 'node', 'gis.js'), fromCommand]).toEqual([fromCommand, expect.stringMatching(/^ebeyHfolR/)])
})

it('keeps the readers and tables of zetland/gis out of every other entry but the Worker', () => {
  // A page with no bundler fetches every file that an entry imports, used or not.
  const reaches = (file: string): boolean => {
    const code = readFileSync(join(app, 'node_modules/zetland/dist', file), 'utf8')
    const imports = Array.from(code.matchAll(/"\.\/(chunk-\w+\.js)"/g), ([, chunk]) => chunk)
    return /longlat|\.dbf is damaged/.test(code) || imports.some(reaches)
  }
  const entries = ['index', 'gis', 'tiles', 'image', 'leaflet', 'google-maps', 'arcgis', 'wicket', 'worker']
  expect(entries.filter((entry) => reaches(`${entry}.js`))).toEqual(['gis', 'worker'])
})

it('has types that resolve', () => {
  expect(runTool(app, 'tsc', '--noEmit', '--strict', '--module', 'nodenext', 'typed.ts')).toBe('')
})

it('pulls in neither Hono nor a map library with its main entry', () => {
  runTool(app, 'esbuild', 'page.js', '--bundle', '--outfile=bundle.js', '--metafile=meta.json', '--log-level=error')
  const inputs = Object.keys(JSON.parse(readFileSync(join(app, 'meta.json'), 'utf8')).inputs)
  expect(inputs.filter((path) => !path.includes('zetland/dist/'))).toEqual(['page.js'])
})

it.each([
  ["{ encodePolyline, decodePolyline } from 'zetland'", 8],
  ["{ default } from 'zetland/wicket'", 65],
  ["{ staticMapUrl } from 'zetland'", 155],
])('gives %s in at most %i kB', async (what, limit) => {
  expect((await bundle(what)).kB).toBeLessThanOrEqual(limit)
})

it('bundles without a warning, from every entry', async () => {
  const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(
    (name) => !/json/.test(name),
  )
  for (const entry of entries) expect((await bundle(`* from 'zetland${entry.slice(1)}'`)).warnings).toEqual([])
})

it('runs in a Vite build', async () => {
  runTool(app, 'vite', 'build')
  const browser = await launch()
  try {
    const { page, faults } = await openFiles(
      browser,
      join(app, 'dist'),
      readFileSync(join(app, 'dist/index.html'), 'utf8'),
    )
    expect([await page.title(), faults]).toEqual(['_ibE_seK', []])
  } finally {
    await browser.close()
  }
})

it('runs in another Worker', async () => {
  const { origin, stop } = await serve(tool('wrangler'), ['dev'], app)
  try {
    const texts = await Promise.all(
      ['/own', '/maps/v1/encode?geometry=POINT(2+1)'].map(async (path) => (await fetch(origin + path)).text()),
    )
    expect(texts).toEqual(['_ibE_seK', '_ibE_seK\n'])
    const image = await fetch(`${origin}/maps/v1/image?geometry=POINT(2+1)&zoom=5`)
    expect(pixelsOf(await image.arrayBuffer()).at(320, 600)).toEqual(WATER)
  } finally {
    await stop()
  }
})

it.skipIf(!existsSync('.git'))('installs from a git URL', () => {
  const fromGit = project({ 'node.js': `${ENCODE}console.log(encoded)` })
  run(fromGit, 'npm', 'install', `git+file://${resolve('.')}`)
  expect(run(fromGit, 'node', 'node.js')).toBe('_ibE_seK')
})
