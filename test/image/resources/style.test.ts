import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { createExpression, validateStyleMin } from '@maplibre/maplibre-gl-style-spec'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { plainCredit } from '../../../src/image/resources/credit.ts'
import { corpusPath, corpusText, hasCorpus } from '../../support/corpus.ts'
import {
  archiveOf,
  codesOf,
  glyphRangeOf,
  hostWith,
  opened,
  serveFiles,
  styleWith,
  textOf,
} from '../../support/resources.ts'
import { KEY } from '../../support/tile-server.ts'

const TILE = { z: 2, x: 1, y: 0 }
const POINT = { type: 'Point', coordinates: [1, 2] }
const withLayer = (layer: object) =>
  styleWith({
    sources: { a: { type: 'geojson', data: POINT } },
    layers: [{ id: 'roads', type: 'line', source: 'a', ...layer }],
  })

describe('a style', () => {
  it.each([
    [withLayer({ paint: { 'line-color': 'bluish' } }), /Layer "roads", paint.line-color: color expected/],
    [withLayer({ paint: { 'line-width': ['+', 1, ['nope']] } }), /Layer "roads", paint.line-width.*"nope"/],
    [withLayer({ source: 'b' }), /Layer "roads".*source "b" not found/],
    [styleWith({ layers: [null] }), /Layer 0/],
    [POINT, /not a MapLibre style/],
    [styleWith({ layers: Array(2001).fill({}) }), /more than 2000 layers/],
    [styleWith({ glyphs: `https://fonts.example/?key=${KEY}` }), /^(?!.*secret).*glyphs/],
  ])('that is broken gets an error that says where: %#', async (style, message) => {
    await expect(opened({ style })).rejects.toMatchObject({
      code: 'bad-basemap',
      message: expect.stringMatching(message),
    })
  })

  it('loses a property that is unknown, with a warning, and the caller keeps it', async () => {
    const given = withLayer({ paint: { 'line-colour': 'red', 'line-width': 2 } })
    const { style, loader } = await opened({ style: given })
    expect([style.layers[0].paint, Object.keys(given.layers[0].paint).length]).toEqual([{ 'line-width': 2 }, 2])
    expect([loader.warnings, loader.isComplete]).toEqual([[expect.stringContaining('"line-colour"')], true])
  })

  it('that is not JSON is told the line', async () => {
    const { origin } = await serveFiles({ style: '{\n"version": 8,\n}' })
    await expect(opened({ style: `${origin}/style` })).rejects.toThrow('is not a JSON object: it goes wrong on line 3.')
  })

  it('that is JSON text is not taken for a path', async () => {
    await expect(opened({ style: JSON.stringify(styleWith()) })).rejects.toThrow('style is JSON text')
  })

  it("is told that Mapbox's imports are not drawn", async () => {
    const { loader } = await opened({ style: styleWith({ imports: [{ id: 'base', url: 'mapbox://styles/a/b' }] }) })
    expect(loader.warnings).toEqual([expect.stringContaining('"imports"')])
  })

  it.each([
    [['road', 'water'], []],
    [['streets', 'water_polygons'], [expect.stringMatching(/lacks most of the layers that the style reads: "road"/)]],
  ])('is told if a source that lists %j has other layers than it reads', async (ids, warnings) => {
    const { origin } = await serveFiles({
      listed: { tiles: ['{z}/{x}/{y}'], vector_layers: ids.map((id) => ({ id })) },
      archive: archiveOf([[0, 0, 0, 'top']], ids),
    })
    for (const url of [`${origin}/listed`, `pmtiles://${origin}/archive`]) {
      const style = { ...withLayer({ 'source-layer': 'road' }), sources: { a: { type: 'vector', url } } }
      const { tileSource, loader } = await opened({ style })
      await tileSource('a')
      expect(loader.warnings).toEqual(warnings)
    }
  })

  it('has its ref layers written out', async () => {
    const given = withLayer({})
    given.layers.push({ id: 'casing', ref: 'roads' })
    expect((await opened({ style: given })).style.layers[1]).toEqual({ id: 'casing', type: 'line', source: 'a' })
  })

  it('is checked once, and again if it is changed', async () => {
    const [given, host] = [withLayer({}), hostWith()]
    const { style } = await opened({ style: given }, host)
    expect((await opened({ style: structuredClone(given) }, host)).style).toBe(style)
    given.layers[0].id = 'rails'
    expect((await opened({ style: given }, host)).style.layers[0].id).toBe('rails')
  })

  it.skipIf(!hasCorpus)('in use elsewhere opens with no warning', async () => {
    const names = readdirSync(corpusPath('streets/styles'))
    const styles = await Promise.all(
      names.map((name) => opened({ style: JSON.parse(corpusText(`streets/styles/${name}`)), language: 'de' })),
    )
    expect(styles.map(({ loader, style }) => [loader.warnings, validateStyleMin(style)])).toEqual(
      Array(7).fill([[], []]),
    )
  })

  it.each([403, '<html>', (response) => response.destroy()])(
    'that cannot be had is an error with no key: %s',
    async (file) => {
      const { origin } = await serveFiles({ [KEY]: file })
      const { code, message } = await opened({ style: `${origin}/${KEY}?key=${KEY}` }).catch((error) => error)
      expect([code, message.includes(origin.slice(7)), message.includes(KEY)]).toEqual(['bad-basemap', true, false])
    },
  )

  it.each(['liberty', 'bright', 'positron'])(
    "named openfreemap/%s is fetched from OpenFreeMap's address",
    async (name) => {
      const mock = vi.fn(async () => Response.json(styleWith({ name })))
      vi.stubGlobal('fetch', mock)
      onTestFinished(() => void vi.unstubAllGlobals())
      expect((await opened({ style: `openfreemap/${name}` })).style.name).toBe(name)
      expect(mock.mock.calls.map(([url]) => String(url))).toEqual([`https://tiles.openfreemap.org/styles/${name}`])
    },
  )

  it('that is built in needs an archive, and one that is misspelt is told the names', async () => {
    await expect(opened({ style: 'dark' })).rejects.toThrow(/"dark" needs an archive/)
    await expect(opened({ style: 'greyscale' }, hostWith({ readsFiles: true }))).rejects.toThrow(
      /"greyscale".*grayscale/,
    )
  })

  it.each([
    ['{name:latin} ({ref})', 'Wien (7)'],
    [['upcase', ['get', 'name:latin']], 'WIEN'],
    [{ stops: [[9, '{name:latin}']] }, 'Wien'],
    [['format', ['get', 'name:latin'], {}], 'Wien'],
    [['step', ['zoom'], ['get', 'ref'], 3, ['get', 'name:latin']], 'Wien'],
    [
      {
        stops: [
          [0, '{ref}'],
          [3, '{name:latin}'],
        ],
      },
      'Wien',
    ],
  ])('writes %j in the language asked for, where there is such a name', async (field, otherwise) => {
    const { style } = await opened({
      style: withLayer({ type: 'symbol', layout: { 'text-field': field } }),
      language: 'it-CH',
    })
    const expression = createExpression(style.layers[0].layout['text-field'], 'text-field').value
    const write = (own: object) =>
      String(expression.evaluate({ zoom: 5 }, { properties: { 'name:latin': 'Wien', ref: 7, ...own } }))
    expect([validateStyleMin(style), write({ 'name:it': 'Vienna' }), write({ name_it: 'Vienna' }), write({})]).toEqual([
      [],
      'Vienna',
      'Vienna',
      otherwise,
    ])
  })
})

describe('a source', () => {
  async function sourceOf(given: object, files: Record<string, unknown>, host = hostWith()) {
    const server = await serveFiles({
      'styles/a.json': styleWith({ sources: { a: { type: 'vector', ...given } } }),
      ...files,
    })
    const { tileSource, loader } = await opened({ style: `${server.origin}/styles/a.json` }, host)
    return { ...(await tileSource('a')), loader }
  }

  it.each([
    [{ tiles: ['../{z}/{x}/{y}'] }, { '2/1/0': 'tile' }],
    [{ tiles: ['/{z}/{x}/{y}'], scheme: 'tms' }, { '2/1/3': 'tile' }],
    [{ tiles: ['/a/{quadkey}', '/b/{quadkey}'] }, { 'b/01': gzipSync('tile') }],
    [{ url: '/set/a.json' }, { 'set/a.json': { tiles: ['{z}-{x}-{y}'], scheme: 'tms' }, 'set/2-1-3': 'tile' }],
    [{ url: 'pmtiles://../a.pmtiles' }, { 'a.pmtiles': archiveOf([[2, 1, 0, 'tile']]) }],
    [{ tiles: ['pmtiles:///a.pmtiles/{z}/{x}/{y}'] }, { 'a.pmtiles': archiveOf([[2, 1, 0, 'tile']]) }],
  ])('given as %j has its tiles', async (given, files) => {
    const { tiles, loader } = await sourceOf(given, files)
    expect([(await tiles([TILE])).map(textOf), loader.warnings]).toEqual([['tile'], []])
  })

  it("takes what the style says over its TileJSON's", async () => {
    const described = { tiles: ['a'], minzoom: 2, maxzoom: 9, bounds: [1, 2, 3, 4], attribution: '<b>&copy; A</b>' }
    const source = await sourceOf({ url: '/a', maxzoom: 5 }, { a: described })
    expect(source).toMatchObject({ minzoom: 2, maxzoom: 5, bounds: [1, 2, 3, 4], attribution: '© A', tileSize: 512 })
  })

  it('loses only the tiles that are missing, and says so', async () => {
    const { tiles, loader } = await sourceOf({ tiles: [`/{x}?key=${KEY}`] }, { 0: 'tile', 1: 204, 2: 500 })
    const found = await tiles([0, 1, 2, 3].map((x) => ({ ...TILE, x })))
    expect([found.map(textOf), loader.isComplete]).toEqual([['tile', undefined, undefined, undefined], false])
    expect(loader.warnings).toEqual([
      expect.stringMatching(/^Left out 2 tiles of the source "a": status \d+; status \d+\.$/),
    ])
  })

  it('that cannot be reached has no tiles, and says so', async () => {
    const { tiles, loader } = await sourceOf({ url: '/a' }, { a: 503 })
    expect([await tiles([TILE]), loader.warnings]).toEqual([
      [undefined],
      [expect.stringContaining('status 503 for the source "a"')],
    ])
  })

  it.each([
    [() => gzipSync(new Uint8Array(13e6)), 'Tile 2/1/0 of the source "a" is too large.'],
    [() => gzipSync('tile').subarray(0, 15), 'Tile 2/1/0 of the source "a" is damaged gzip data.'],
    [() => gzipSync(new Uint8Array(3e6)), 'more than 2 MB of data in this view'],
  ])('refuses a tile that inflates badly: %#', async (make, message) => {
    const { tiles } = await sourceOf({ tiles: ['/a'] }, { a: make() }, hostWith({ maxHeldBytes: 2 ** 21 }))
    await expect(tiles([TILE])).rejects.toThrow(message)
  })

  it("that only trickles is given up at the host's time", async () => {
    const a = (response) => {
      const timer = setInterval(() => response.write('a'), 20)
      response.on('close', () => clearInterval(timer))
    }
    const { origin } = await serveFiles({ a })
    const style = styleWith({ sources: { a: { type: 'vector', tiles: [`${origin}/a`] } } })
    const { tileSource, loader } = await opened({ style }, hostWith({ timeoutMs: 300 }))
    await (await tileSource('a')).tiles([TILE])
    expect(loader.warnings).toEqual(['Left out 1 tile of the source "a": no answer in time.'])
  })

  it('is fetched six tiles at a time', async () => {
    const waiting: (() => void)[] = []
    let most = 0
    const a = (response) => {
      most = Math.max(
        most,
        waiting.push(() => response.end('tile')),
      )
      if (waiting.length === 6) setTimeout(() => waiting.splice(0).map((end) => end()), 30)
    }
    const { tiles } = await sourceOf({ tiles: ['/a?{x}'] }, { a })
    const found = await tiles(Array.from({ length: 18 }, (_, x) => ({ z: 5, x, y: 0 })))
    expect([found.filter(Boolean).length, most]).toEqual([18, 6])
  })

  it.each([
    ['<a href="https://a.example">&copy; A</a><a href="b">B &amp; C</a>', '© A B & C'],
    ['Donn&eacute;es &Ouml;sterreich &Oslash;st &AMP; &nonesuch;', 'Données Österreich Øst & &nonesuch;'],
    ['A<br/>&#169;&#xe9; &lt;b&gt; <script>alert(1)</script>1 < 2', 'A ©é <b> 1 < 2'],
  ])('has its credit %s as plain text', (html, text) => expect(plainCredit(html)).toBe(text))
})

describe('files', () => {
  function folderWith(files: Record<string, string | Uint8Array>) {
    const folder = mkdtempSync(join(tmpdir(), 'zetland #%é '))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    mkdirSync(join(folder, 'A B'))
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
    return folder
  }
  const sources = (prefix: string) => ({
    shape: { type: 'geojson', data: `${prefix}a.geojson` },
    tiles: { type: 'vector', url: `pmtiles://${prefix}a.pmtiles` },
    listed: { type: 'vector', tiles: [`${prefix}a.geojson`] },
  })
  const FILES = {
    'a.geojson': JSON.stringify(POINT),
    'a.pmtiles': archiveOf([[2, 1, 0, 'tile']]),
    'A B/0-255.pbf': glyphRangeOf([65]),
  }

  it('are named by a style that is a file, relative to it', async () => {
    const style = JSON.stringify(styleWith({ sources: sources(''), glyphs: '{fontstack}/{range}.pbf' }))
    const folder = folderWith({ ...FILES, 'style.json': `\ufeff${style}` })
    const { geoJson, tileSource, glyphs } = await opened(
      { style: join(folder, 'style.json') },
      hostWith({ readsFiles: true }),
    )
    const [tile] = await (await tileSource('tiles')).tiles([TILE])
    expect([await geoJson('shape'), textOf(tile), (await glyphs('A B', codesOf('A'))).size]).toEqual([POINT, 'tile', 1])
    await expect(opened({ style: join(folder, 'style.json') })).rejects.toThrow(/needs an http or https address/)
  })

  it.each(['fetched', 'an object'])('are never read for a style that is %s', async (kind) => {
    const prefix = `${pathToFileURL(folderWith(FILES))}/`
    const style = styleWith({
      sources: sources(prefix),
      glyphs: `${prefix}{fontstack}/{range}.pbf`,
      sprite: `${prefix}a`,
    })
    const { origin } = await serveFiles({ style })
    const found = await opened(
      { style: kind === 'fetched' ? `${origin}/style` : style },
      hostWith({ readsFiles: true }),
    )
    const listed = await found.tileSource('listed')
    const reads = [
      found.geoJson('shape'),
      found.tileSource('tiles'),
      listed.tiles([TILE]),
      found.glyphs('A B', codesOf('A')),
      found.imageNames(1),
    ]
    await Promise.all(reads.map((read) => expect(read).rejects.toThrow(/Only a style that is a file may name a path/)))
  })
})
