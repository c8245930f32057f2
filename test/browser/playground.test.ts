// The playground as `npm start` serves it.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import type { Page } from 'playwright-core'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { staticMapUrl } from '../../src/index.ts'
import { launch, openPage } from '../support/browser.ts'
import { sample } from '../support/corpus.ts'
import { LAND, pixelsOf, WATER } from '../support/pixels.ts'
import { cardiff, named } from '../support/shapefile.ts'
import { serve } from '../support/wrangler.ts'

const [browser, server] = await Promise.all([launch(), serve('npm', ['start', '--'])])
afterAll(() => Promise.all([browser.close(), server.stop()]))

async function openPlayground(viewport = { width: 1400, height: 1000 }) {
  const { page, faults, outside } = await openPage(browser, server.origin, { viewport })
  const response = await page.goto(server.origin)
  onTestFinished(async () => {
    await page.close()
    expect([faults, [...outside]]).toEqual([[], ['tile.openstreetmap.org']])
  })
  return { page, headers: response?.headers() ?? {} }
}

const output = (page: Page) => expect.poll(() => page.inputValue('#output'), { timeout: 5000 })
const input = (page: Page) => expect.poll(() => page.inputValue('#input'), { timeout: 5000 })
const choose = (page: Page, name: string) => page.locator('fieldset span', { hasText: new RegExp(`^${name}$`) }).click()

it('opens on the sample, fitted, with no base tiles and under a strict policy', async () => {
  const { page, headers } = await openPlayground()
  const expected = staticMapUrl(sample(), { maxLength: 2083, size: '480x640', stroke: '0b6e99', fill: '20a4c955' })
  await output(page).toBe(expected.url)
  expect(await page.innerText('#best')).toContain(`${70 - expected.rings.out} of 70`)
  await expect
    .poll(() => page.$$eval('figure img', (images) => images.map((image) => image.naturalWidth)))
    .toEqual([480, 480, 480])
  await page.waitForSelector('#tile-note')
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'(?!.*'unsafe-)/)
})

it('works by keyboard: provider, budget, output and copying', async () => {
  const { page } = await openPlayground()
  await page.getByLabel('Provider').press('ArrowDown')
  await page.getByLabel('URL budget').press('End')
  await output(page).toMatch(/^https:\/\/api\.mapbox\.com.{7900,8170}$/)
  await page.keyboard.press('Tab')
  await page.keyboard.press('ArrowRight')
  for (const key of ['Tab', 'Space', 'Tab', 'Enter']) await page.keyboard.press(key)
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toMatch(/^MULTIPOLYGON\(\(\(-0\.9032\+60\.363,/)
  await page.getByRole('button', { name: 'Draw Polygons' }).press('Enter')
  await page.waitForSelector('.leaflet-pm-toolbar .button-container.active')
})

it('gives GeoJSON, a polyline, and a curl line that gives the same URL', async () => {
  const { page } = await openPlayground()
  await page.fill('#input', "name,wkt\nO'Neill $HOME,POINT(2 1)")
  await output(page).toContain('markers=')
  const url = await page.inputValue('#output')
  await choose(page, 'Polyline')
  await output(page).toBe('_ibE_seK\n')
  await choose(page, 'GeoJSON')
  await output(page).toContain("O'Neill $HOME")
  await choose(page, 'curl')
  expect(JSON.parse(String(execFileSync('sh', ['-c', `${await page.inputValue('#output')} -s`]))).url).toBe(url)
})

it('points at the place of an error', async () => {
  const { page } = await openPlayground()
  await page.fill('#input', 'POLYGON((0 0,4 0,\n4 <b>4,0 0))')
  await page.getByRole('button', { name: 'Go to line 2, column 3' }).click()
  expect(await page.$eval('#input', (box) => box.value.slice(box.selectionStart, box.selectionEnd))).toBe('<')
  expect([await page.innerText('#error-text'), await page.inputValue('#output')]).toEqual([
    expect.stringContaining('<b>4'),
    '',
  ])
})

it('takes a dropped file, and asks what it cannot know', async () => {
  const { page } = await openPlayground()
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([Uint8Array.from(bytes)], 'places.csv.gz'))
      return transfer
    },
    [...gzipSync('1,2\n3,4\n')],
  )
  await page.dispatchEvent('body', 'drop', { dataTransfer })
  await page.getByLabel('Unnamed columns').selectOption('latlng')
  await output(page).toContain('1,2%7C3,4')
})

it('shows the WKT of a shape as it is drawn, edited and removed', async () => {
  const { page } = await openPlayground()
  await page.click('#clear')
  await page.getByRole('button', { name: 'Draw Polygons' }).click()
  for (const [x, y] of [
    [200, 100],
    [400, 120],
    [300, 300],
    [200, 100],
  ])
    await page.click('#map', { position: { x, y }, delay: 30 })
  await input(page).toMatch(/^POLYGON\(\(([-\d. ]+),[-\d. ]+,[-\d. ]+,\1\)\)$/)
  await output(page).toContain('fillcolor')

  const drawn = await page.inputValue('#input')
  await page.getByRole('button', { name: 'Edit Layers' }).click()
  await page
    .locator('.marker-icon:not(.marker-icon-middle)')
    .first()
    .dragTo(page.locator('#map'), { targetPosition: { x: 160, y: 60 }, steps: 4 })
  await input(page).not.toBe(drawn)
  await page.getByRole('button', { name: 'Remove Layers' }).click()
  await page.click('#map', { position: { x: 300, y: 170 } })
  await input(page).toBe('')
})

it('shows the image that the library draws, and downloads it', async () => {
  const { page } = await openPlayground()
  const look = { size: '480x640', stroke: '0b6e99', fill: '20a4c955' }
  for (const options of [
    { basemap: 'world', scale: 2 },
    { basemap: 'none', scale: 1 },
  ]) {
    for (const [name, value] of Object.entries(options)) await page.selectOption(`[name=${name}]`, String(value))
    await expect
      .poll(() => page.$eval('#image', (image) => image.naturalWidth), { timeout: 5000 })
      .toBe(480 * options.scale)
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')])
    const [saved, drawn] = [
      readFileSync(await download.path()),
      (await mapImage(sample(), { ...look, ...options })).png,
    ]
    expect([download.suggestedFilename(), Buffer.compare(pixelsOf(saved).rgba, pixelsOf(drawn).rgba)]).toEqual([
      'map.png',
      0,
    ])
  }
  await page.getByLabel('Size').fill('3000x100')
  await expect.poll(() => page.innerText('#image-fault')).toContain('4000x4000')
  expect([await page.isVisible('#image'), await page.isVisible('#download')]).toEqual([false, false])
})

it('draws on the built-in world when the street map cannot be loaded', async () => {
  const { page } = await openPlayground()
  // South of it, the Atlantic is to the west and Africa to the east.
  await page.fill('#input', 'POLYGON((-25 18,-6 18,-6 28,-25 28,-25 18))')
  const colourAt = async (across: number, down: number) => {
    const { at, width, height } = pixelsOf(await page.locator('#map').screenshot())
    return at(width * across, height * down)
  }
  await expect
    .poll(async () => [await colourAt(0.2, 0.9), await colourAt(0.9, 0.9)], { timeout: 10_000 })
    .toEqual([WATER, LAND])
})

it('fits a phone', async () => {
  const { page } = await openPlayground({ width: 360, height: 740 })
  await output(page).toContain('staticmap')
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
})

it('reads the files of a shapefile that are opened together, and reprojects them', async () => {
  const { page } = await openPlayground()
  const files = Object.entries(named('a', cardiff())).map(([name, content]) => ({
    name,
    mimeType: '',
    buffer: Buffer.from(content as string),
  }))
  await page.setInputFiles('#file', files)
  await expect.poll(() => page.innerText('#warnings')).toContain('Reprojected from SRID 27700')
  await output(page).toContain('ebeyHfolR')
  await page.fill('#input', 'POINT(318000 176000)')
  await page.getByLabel('EPSG code').fill('27700')
  await page.keyboard.press('Tab')
  await output(page).toMatch(/markers=\S*51\.47\d+,-3\.18/)
})
