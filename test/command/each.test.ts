import { existsSync, readdirSync, readFileSync } from 'node:fs'
import Papa from 'papaparse'
import { describe, expect, it } from 'vitest'
import { fileNamesOf } from '../../src/command/file-names.ts'
import { mapImage, mapImages } from '../../src/image.ts'
import { read, signMapUrl, staticMapUrl, staticMapUrls } from '../../src/index.ts'
import { useCommand } from '../support/command.ts'
import { sample } from '../support/corpus.ts'
import { times } from '../support/random.ts'
import { cardiff, named, zip } from '../support/shapefile.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'
import { tableFile } from '../support/tables.ts'

const folder = useCommand()
const shape = (at: number) => polygon(coast(200, { x: at / 10, radius: 0.05, seed: at }))
const FEATURES = [
  feature(shape(0), { name: '=a, "b"', url: 'x' }),
  feature(null, { name: 'none' }),
  feature(shape(2), { name: 'c' }),
]
const FILES = { 'a.json': JSON.stringify(collection(FEATURES)) }
const rowsOf = (csv: string) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data

describe('url --each', () => {
  it('prints each feature with its URL, and goes on past a bad one', () => {
    const { status, stdout, stderr } = folder(FILES).sh('zetland url a.json --each --max-length 400')
    const urlOf = (index: number) => staticMapUrl(FILES['a.json'], { feature: index, maxLength: 400 }).url
    expect(rowsOf(stdout)).toEqual([
      { name: `'=a, "b"`, url_2: 'x', url: urlOf(0) },
      { name: 'none', url_2: '', url: '' },
      { name: 'c', url_2: '', url: urlOf(2) },
    ])
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: feature 1 \("none"\): .*1 of 3 features/s)])
  })

  it('prints lines of JSON, signed', async () => {
    const { stdout } = folder(FILES).sh(
      'export GOOGLE_SIGNING_SECRET=c2VjcmV0; zetland url a.json --each --json --signed --key K',
    )
    const [first, second] = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
    const [expected] = staticMapUrls(FILES['a.json'], { key: 'K', signed: true })
    const url = await signMapUrl(expected.url as string, 'c2VjcmV0')
    expect([first, second.error.code]).toEqual([{ ...expected, url, length: url.length }, 'nothing-to-draw'])
  })
})

describe('a picture of each feature', () => {
  const options = { size: '90x60', basemap: 'none' } as const
  const IMAGE = 'zetland image a.json --size 90x60 --basemap none --each'

  it('is the one that it has alone, from the library and the command', async () => {
    const results = await Array.fromAsync(mapImages(FILES['a.json'], options))
    const alone = await mapImage(FILES['a.json'], { ...options, feature: 2 })
    expect(results.slice(1)).toEqual([
      {
        index: 1,
        properties: { name: 'none' },
        error: expect.objectContaining({ code: 'nothing-to-draw' }),
        warnings: [],
      },
      { index: 2, properties: { name: 'c' }, ...alone },
    ])
    const { sh, path } = folder(FILES)
    const { status, stdout } = sh(`${IMAGE} --list --output 'maps/{index}/{NAME}.png'`)
    expect([status, rowsOf(stdout).map(({ file }) => file)]).toEqual([1, ['maps/0/=a, _b_.png', '', 'maps/2/c.png']])
    expect(readFileSync(path('maps/2/c.png')).equals(alone.png)).toBe(true)
  })

  it('has a name that stays in the folder, and is its own', () => {
    const names = [
      '../../x',
      '..',
      '.',
      '/etc/x',
      'a\\b',
      'Å',
      'a\u030a',
      'å',
      'å-2',
      '',
      null,
      'NUL',
      '-rf',
      'a\0\n',
      'é'.repeat(300),
      'é'.repeat(301),
    ]
    const model = read(collection(names.map((name) => feature(null, { name }))))
    const long = 'é'.repeat(100)
    const expected = [
      '_._.._x',
      '__',
      '_',
      '_etc_x',
      'a_b',
      'Å',
      'a\u030a-2',
      'å-3',
      'å-2-2',
      '9',
      '10',
      'NUL_',
      '_rf',
      'a_',
      long,
      `${long}-2`,
    ]
    expect(fileNamesOf('m/{name}.png', model)).toEqual(expected.map((name) => `m/${name}.png`))
    expect(fileNamesOf('{name}/{name}.png', model).slice(1, 3)).toEqual(['__/__.png', '_/_.png'])
  })

  it('follows no link out of the folder', () => {
    const { sh, path } = folder({ ...FILES, outside: 'old' })
    sh(`mkdir -p maps other; ln -s ../outside maps/c.png; ln -s ../other maps/c; ${IMAGE} --output 'maps/{name}.png'`)
    expect([readFileSync(path('outside'), 'utf8'), readFileSync(path('maps/c.png'))[1]]).toEqual(['old', 0x50])
    expect(sh(`${IMAGE} --feature c --output 'maps/{name}/a.png'`).stderr).toContain('would leave')
    expect(readdirSync(path('other'))).toEqual([])
  })

  it.each([
    ['--output a.png', /needs a name for each/],
    ["--output '{title}.png'", /"title".*It has "name"/],
    ["--output '{index}.png' --threads 0", /--threads is "0"/],
    ["--output '{name}' --join c --join-on name", /is an input/],
  ])('is refused with %s', (flags, message) => {
    const { sh, path } = folder({ ...FILES, c: 'name,a\nc,1' })
    expect(sh(`${IMAGE} ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) })
    expect(readdirSync(path())).toEqual(['a.json', 'c'])
  })

  it.skipIf(!existsSync('/usr/bin/script') || process.platform !== 'linux')(
    'shows progress on a terminal alone',
    () => {
      const { sh } = folder(FILES)
      const command = `${IMAGE} --output {index}.png`
      expect(sh(`script -qec "${command.replace('zetland', '$ZETLAND')}" /dev/null`).stdout).toContain('] 33%, 1 of 3')
      expect(sh(command).stderr).not.toContain('%')
    },
  )
})

it.each([
  ['url many.json --each > out', 'cat out'],
  ['url grid.zip --each > out', 'cat out'],
  ["image many.json --each --size 64x64 --output 'maps/{index}.png'", 'cat maps/*'],
  ['tiles many.json coast.json --labels --max-zoom 9 --output out', 'cat out'],
])('gives the same bytes from several threads: %s', (command, show) => {
  const many = JSON.stringify(collection(times(12, (at) => feature(at === 1 ? null : shape(at), { at }))))
  const { sh } = folder({ 'many.json': many, 'coast.json': sample(), 'grid.zip': zip(named('a', cardiff())) })
  const [one, three] = [1, 3].map((threads) =>
    sh(`export NODE_DEBUG=zetland; zetland ${command} --threads ${threads}; ${show} | cksum`),
  )
  const [debug, warnings] = [/ZETLAND.*\n/, (text: string) => text.replace(debug, '')]
  expect([three.stdout, warnings(three.stderr)]).toEqual([one.stdout, warnings(one.stderr)])
  expect([one.stdout, three.stderr]).toEqual([
    expect.not.stringMatching(/ 0\n/),
    expect.stringMatching(/each thread: \d+,[1-9]/),
  ])
})

it('says that a picture with no input has nothing to join a table to', () => {
  const { sh } = folder({ 'b.csv': 'name,rate\na,1' })
  const flags = '--center 0,0 --zoom 1 --size 64x64 --join b.csv --join-on name --output m.png'
  expect(sh(`zetland image ${flags} < /dev/null`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Ignored --join,'),
  })
})

describe('several files', () => {
  it('are one collection, in one system', () => {
    const { shp, dbf, prj } = cardiff()
    const { sh } = folder({
      'a.wkt': 'POINT Z (1 2 3)',
      'c.shp': shp,
      'c.dbf': dbf,
      'c.prj': prj,
      'b.csv': 'lat,lon,n\n4,5,x\n,,y',
    })
    const { stdout, stderr } = sh('zetland convert a.wkt c.* b.csv --to geojson --digits 2')
    const places = JSON.parse(stdout).features.map(({ geometry }) => geometry?.coordinates.flat(2).slice(0, 3))
    expect(places).toEqual([[1, 2, 3], [-3.18, 51.48, expect.any(Number)], [5, 4], undefined])
    expect(stderr).toMatch(/"c.shp": Reprojected.*"b.csv": Found no geometry/s)
  })

  it('are grouped, typed and limited together, and named in errors', () => {
    const { sh } = folder({
      'a.csv': 'k,code,lat,lon\np,01,1,1',
      'b.csv': 'k,code,lat,lon\np,01,2,2\nq,2,3,3',
      'c.wkt': 'POINT(1',
    })
    const { features } = JSON.parse(sh('zetland convert a.csv b.csv --group-by k --numeric auto --to geojson').stdout)
    expect(features.map(({ geometry, properties }) => [geometry.type, properties.code])).toEqual([
      ['MultiPoint', '01'],
      ['Point', '2'],
    ])
    expect(sh('zetland url a.csv b.csv --max-features 2').stderr).toContain('--max-features')
    expect(sh('zetland url a.csv c.wkt').stderr).toMatch(/^error: "c.wkt": WKT at line 1/)
  })
})

it('joins a file, and colours by figures with decimal commas', async () => {
  const { sh, path } = folder({
    ...FILES,
    'b.csv': 'District;rate\nC;1.200,5\n=A, "B";9,5',
    'b.xlsx': tableFile('shared.xlsx'),
  })
  sh('zetland image a.json --join b.csv --join-on name,district --fill-by rate --basemap none --output m.png')
  const figures = FEATURES.map((each, at) => ({ ...each, properties: { rate: [9.5, null, 1200.5][at] } }))
  const { png } = await mapImage(collection(figures), { fillBy: 'rate', basemap: 'none' })
  expect(readFileSync(path('m.png')).equals(png)).toBe(true)
  expect(sh('zetland convert b.xlsx --join b.xlsx --join-on name,site --to csv').stdout).toContain('1682.5')
})

it('names the flag that would tell joined rows apart', () => {
  const { sh } = folder({ 'a.csv': 'Post Code,lat,lon\na,1,1\na,2,2\nb,3,3\nb,4,4' })
  expect(sh('zetland convert a.csv --as line --to wkt').stderr).toContain('--group-by "Post Code"')
})
