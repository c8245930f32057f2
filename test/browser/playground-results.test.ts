// The playground's picture, URL and conversion: each is what the library gives for what the page shows.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import type { Page } from 'playwright-core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { staticMapUrl, write } from '../../src/index.ts'
import { sample } from '../support/corpus.ts'
import { eventually, gateway, origin, settled, WIDTHS } from '../support/pages.ts'
import { pixelsOf } from '../support/pixels.ts'
import {
  choose,
  control,
  downloaded,
  openFiles,
  outputOf,
  paste,
  textOf,
  usePlayground,
} from '../support/playground.ts'
import { cardiff, named } from '../support/shapefile.ts'
import { collection, feature, polygon, square } from '../support/shapes.ts'

const open = await usePlayground()

const PARK = readFileSync('samples/lake-monger.geojson', 'utf8')
const LOOK = { size: '640x480', stroke: '4527c9', fill: '5c6cff33' }
const STREETS = { ...LOOK, scale: 2, archive: 'samples/perth.pmtiles' }
const PLOTS = collection(
  [3, 40, 500].map((price, at) =>
    feature(polygon(square(115.81 + at / 200, -31.93, 0.004)), { name: `O'Neill $HOME \\${at}`, price }),
  ),
)

const isSamePicture = (a: Uint8Array, b: Uint8Array) => Buffer.compare(pixelsOf(a).rgba, pixelsOf(b).rgba) === 0

async function shownPicture(page: Page) {
  await settled(page)
  return (await downloaded(page, '#download')).bytes
}

/** A folder in which the package is installed, as far as a command or a program can tell. */
function projectFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'zetland-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(resolve('.'), join(folder, 'node_modules/zetland'))
  symlinkSync(resolve('samples'), join(folder, 'samples'))
  return folder
}

async function runOutput(page: Page, kind: string, cwd: string) {
  await choose(page, kind)
  const text = await outputOf(page)
  if (kind === 'Library') return String(execFileSync(process.execPath, ['--input-type=module', '-e', text], { cwd }))
  const script = text.replace('npx zetland', `'${process.execPath}' node_modules/zetland/dist/cli.js`)
  return String(execFileSync('sh', ['-c', script], { cwd, stdio: 'pipe' }))
}

describe.each(WIDTHS)('at %i pixels', (width) => {
  it('opens on the sample on streets, with the input first, and both on the first screen', async () => {
    const page = await open(width)
    await settled(page)
    await page.$eval('#image', (image) => image.decode())
    const [box, image] = await Promise.all(['#input', '#image'].map((part) => page.locator(part).boundingBox()))
    expect([box.y <= image.y, image.y + image.height < 800]).toEqual([true, true])
    expect(isSamePicture(await shownPicture(page), (await mapImage(PARK, STREETS)).bytes)).toBe(true)
    await page.waitForSelector('#map .leaflet-image-layer')
    for (const tab of ['Picture', 'Provider URL', 'Convert']) {
      await choose(page, tab)
      await settled(page)
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width)
    }
  })

  it('saves the picture that was asked for, however soon, in any format', async () => {
    const page = await open(width)
    await control(page, 'style').selectOption('world')
    await page.getByText('More options').click()
    await settled(page)
    await page.getByLabel('Credit').fill('Mine')
    const { name, bytes } = await downloaded(page, '#download')
    const expected = await mapImage(PARK, { ...LOOK, scale: 2, attribution: 'Mine' })
    expect([name, isSamePicture(bytes, expected.bytes)]).toEqual(['map.png', true])

    await control(page, 'size').fill('200x100')
    for (const [format, file, signature] of [
      ['jpeg', 'map.jpg', 'JFIF'],
      ['webp', 'map.webp', 'WEBP'],
    ]) {
      await control(page, 'format').selectOption(format)
      const saved = await downloaded(page, '#download')
      expect([saved.name, saved.bytes.toString('latin1', 0, 12)]).toEqual([file, expect.stringContaining(signature)])
    }
    await control(page, 'style').selectOption('light')
    // The service would refuse it.
    await control(page, 'size').fill('2000x2000')
    expect(await textOf(page, '#image-fault')).toMatch(/^Size is "2000x2000"[^=]*$/)
    expect([await page.isVisible('#image'), await page.isEnabled('#download')]).toEqual([false, false])
  })

  it('keeps the comparison true to the provider, and the length as it was typed', async () => {
    const page = await open(width)
    await choose(page, 'Provider URL')
    await page.click('#sample-coast')
    await control(page, 'size').fill('800x600')
    expect(await textOf(page, '#original')).toMatch(/^Original Size is "800x600"; with Google, expected/)
    await control(page, 'provider').selectOption('mapbox')
    const options = { ...LOOK, size: '800x600', provider: 'mapbox' } as const
    const whole = staticMapUrl(sample(), { ...options, maxLength: 1e6, every: 1 })
    expect(await textOf(page, '#original')).toBe(
      `Original Length ${whole.length.toLocaleString('en')} Points 2,398 Rings 70`,
    )
    await eventually(() => page.$$eval('figure img', (all) => all.map((image) => image.naturalWidth))).toEqual([
      800, 800, 800,
    ])

    await control(page, 'maxLength').fill('5000')
    await control(page, 'provider').selectOption('bing')
    expect([(await outputOf(page)).length <= 2083, await textOf(page, '#limit')]).toEqual([
      true,
      expect.stringMatching(/^Bing takes at most 2,083/),
    ])
    await control(page, 'provider').selectOption('mapbox')
    expect([await outputOf(page), await page.inputValue('#budget')]).toEqual([
      staticMapUrl(sample(), { ...options, maxLength: 5000 }).url,
      '5000',
    ])
    await page.press('#budget', 'End')
    expect(await control(page, 'maxLength').inputValue()).toBe('8192')

    // A URL leaves out a repeated point, and is whole none the less.
    await paste(page, 'POLYGON((0 0,4 0,4 0,4 4,0 0))')
    expect(await textOf(page, '#original')).toContain(`Length ${(await outputOf(page)).length} `)
  })

  it('says truly whether a shapefile was reprojected', async () => {
    const page = await open(width)
    await openFiles(page, named('a', cardiff()))
    expect(await textOf(page, '#warnings')).toContain('Reprojected from SRID 27700')
    await choose(page, 'Convert')
    expect([await outputOf(page), await textOf(page, '#warnings')]).toEqual([
      expect.stringMatching(/\[31\d{4}[,.]/),
      expect.stringMatching(/^These are the input's own coordinates, in EPSG:27700/),
    ])
    await page.locator('#warnings').getByRole('button', { name: 'Coordinates: Longitude, latitude' }).click()
    expect([await outputOf(page), await textOf(page, '#warnings')]).toEqual([
      expect.stringMatching(/\[-3\.\d+,51\./),
      expect.stringMatching(/^Reprojected from SRID 27700/),
    ])
    await paste(page, 'POINT(2 1)')
    await control(page, 'to').selectOption('wkt')
    await page.getByLabel('+ for spaces').check()
    const { name, bytes } = await downloaded(page, '#save')
    expect([name, String(bytes).trim()]).toEqual(['geometry.wkt', 'POINT(2+1)'])
  })

  it("says when the input's own colours outrank the page's, and can remove them", async () => {
    const page = await open(width)
    await choose(page, 'Provider URL')
    await paste(
      page,
      write(feature(polygon(square(0, 0, 2)), { name: 'Plot', stroke: '#ff0000', 'fill-opacity': 0 }), 'kml'),
    )
    await control(page, 'stroke').fill('#00ff00')
    expect([await outputOf(page), await textOf(page, '#look-notes')]).toEqual([
      expect.stringContaining('color:0xff0000'),
      expect.stringContaining('outranks these colours'),
    ])
    await page.getByRole('button', { name: 'Use these instead' }).click()
    expect(await outputOf(page)).toMatch(/color:0x00ff00.*fillcolor/)
    expect(JSON.parse(await page.inputValue('#input')).features[0].properties).toEqual({ name: 'Plot' })
  })
})

const GOOGLE =
  'https://maps.googleapis.com/maps/api/staticmap?size=300x200&scale=2&markers=color:blue|label:A|-31.93,115.82&path=-31.92,115.81|-31.94,115.83&key=SECRET'
const MAPBOX = 'https://api.mapbox.com/styles/v1/mapbox/dark-v11/static/115.82,-31.93,13/300x200?access_token=SECRET'

it.each([
  [1280, GOOGLE, 'light'],
  [390, MAPBOX, 'dark'],
])('at %i pixels, draws a pasted URL as it is, and sends its key nowhere', async (width, url, style) => {
  const [page, folder] = [await open(width), projectFolder()]
  const sent: string[] = []
  page.on('request', (asked) => sent.push(asked.url() + asked.postData()))
  await paste(page, url)
  const [shown, link] = [await shownPicture(page), await outputOf(page)]
  expect([link, await control(page, 'style').inputValue(), await control(page, 'size').count()]).toEqual([
    origin + url.replace(/^https:\/\/[^/]+|[?&]\w+=SECRET/g, ''),
    style,
    0,
  ])
  const pictures = [(await mapImage(url, { archive: STREETS.archive })).bytes, await (await fetch(link)).bytes()]
  await control(page, 'style').selectOption(style)
  pictures.push(await (await fetch(await outputOf(page))).bytes())
  await runOutput(page, width > 500 ? 'Command' : 'Library', folder)
  pictures.push(readFileSync(join(folder, 'map.png')))
  expect(pictures.map((picture) => isSamePicture(picture, shown))).toEqual([true, true, true, true])
  expect(sent.join()).not.toContain('SECRET')
})

it('gives a link, a command, a program and a request that each draw the picture that is shown', async () => {
  const [page, folder] = [await open(1280), projectFolder()]
  await paste(page, PLOTS)
  const chosen = { style: 'dark', label: 'name', fillBy: 'price', scale: '1' }
  for (const [name, value] of Object.entries(chosen)) await control(page, name).selectOption(value)
  const shown = await shownPicture(page)
  const expected = await mapImage(PLOTS, { size: LOOK.size, archive: STREETS.archive, ...chosen, scale: 1 })
  const pictures = [expected.bytes, await (await fetch(await outputOf(page))).bytes()]
  for (const kind of ['Command', 'Library', 'curl']) {
    await runOutput(page, kind, folder)
    pictures.push(readFileSync(join(folder, 'map.png')))
    rmSync(join(folder, 'map.png'))
  }
  expect(pictures.map((picture) => isSamePicture(picture, shown))).toEqual([true, true, true, true, true])
})

it('gives the same for a URL and a conversion, and the file that they read', async () => {
  const [page, folder] = [await open(1280), projectFolder()]
  await choose(page, 'Provider URL')
  await openFiles(page, {
    'coast.geojson': JSON.stringify(JSON.parse(write(sample(), 'geojson'))),
    'pier.wkt': 'POINT(-1.14 60.15)',
  })
  const url = await outputOf(page)
  await choose(page, 'Command')
  const { name, bytes } = await downloaded(page, '#save')
  writeFileSync(join(folder, name), bytes)
  for (const kind of ['Command', 'Library', 'curl'])
    expect(await runOutput(page, kind, folder)).toContain(kind === 'curl' ? JSON.stringify(url) : url)

  await openFiles(page, { "-o'neill.csv": '1,2\n3,4\n' })
  writeFileSync(join(folder, "-o'neill.csv"), '1,2\n3,4\n')
  await page.getByRole('button', { name: 'Unnamed columns: lng, lat' }).click()
  await choose(page, 'Convert', 'Text')
  const text = (await outputOf(page)).trim()
  for (const kind of ['Command', 'Library', 'curl']) expect((await runOutput(page, kind, folder)).trim()).toBe(text)
})

it("draws the sample's streets in the browser where the service gives none, and the service's with its key", async () => {
  const door = await gateway({ key: 'secret' })
  const page = await open(1280, { at: door.origin })
  expect(isSamePicture(await shownPicture(page), (await mapImage(PARK, STREETS)).bytes)).toBe(true)
  expect([await textOf(page, '#image-place'), await outputOf(page), await textOf(page, '#output-notes')]).toEqual([
    'Drawn in your browser',
    expect.stringContaining('basemap=world'),
    expect.stringContaining('does not give that base map'),
  ])
  await page.waitForSelector('#map .leaflet-image-layer')
  expect(door.paths.filter((path) => path.includes('/v1/'))).toEqual([expect.stringMatching(/^GET .*size=1x1/)])

  await page.getByText('More options').click()
  await page.getByLabel("Key to this service's streets").fill('secret')
  expect([await textOf(page, '#image-place'), await outputOf(page)]).toEqual([
    'Drawn by this service',
    expect.stringContaining('key=secret'),
  ])
})

it('asks another host only once that is chosen, and has a strict policy', async () => {
  const page = await open(1280, { allows: /^https:\/\/tiles\.openfreemap\.org\/|ERR_NAME_NOT_RESOLVED/ })
  const hosts = new Set()
  page.on('request', (asked) => hosts.add(new URL(asked.url()).origin))
  await paste(page, polygon(square(-2.1, 57.1, 0.01)))
  expect([...hosts]).toEqual([origin])
  await page.locator('#warnings').getByRole('button', { name: 'Base map: OpenFreeMap Liberty' }).click()
  expect([await textOf(page, '#image-fault'), [...hosts]]).toEqual([
    expect.stringContaining('tiles.openfreemap.org'),
    [origin, 'https://tiles.openfreemap.org'],
  ])
  expect((await fetch(origin)).headers.get('Content-Security-Policy')).toMatch(/^default-src 'none'(?!.*'unsafe-)/)
})
