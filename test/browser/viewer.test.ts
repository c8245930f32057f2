// The viewer, on tiles from `npm start`.
import { readFileSync } from 'node:fs'
import type { Page } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { deleteShape, eventually, gateway, origin, settled, storeShape, useBrowser, WIDTHS } from '../support/pages.ts'
import { LAND, pixelsOf, WATER } from '../support/pixels.ts'
import { collection, feature, polygon, square } from '../support/shapes.ts'

const openTab = await useBrowser()

const HOSTILE = '<img src=x onerror="document.title=1">'
const LONG_NAME = 'a_field_name_with_no_spaces_'.repeat(4)
const INK = [11, 110, 153, 255]
const point = (x: number, y: number, properties = {}) => feature({ type: 'Point', coordinates: [x, y] }, properties)

/** Two squares side by side that meet at `x`. The east one has a hole in its middle. */
const pair = (x = 10) =>
  collection([
    { ...feature(polygon(square(x - 2, -1, 2)), { name: 'West', [LONG_NAME]: HOSTILE, tags: ['a'] }), id: 7 },
    feature(polygon(square(x, -1, 2), square(x + 0.7, -0.3, 0.6)), { name: 'East' }),
  ])

async function openViewer(
  width: number,
  query: string,
  { at = origin, allows }: { at?: string; allows?: RegExp } = {},
) {
  const page = await openTab(width, allows)
  await page.goto(`${at}/viewer?${query}`)
  await settled(page)
  return page
}

/** Where a place is on the page, by the view in its address. */
async function pixelOf(page: Page, longitude: number, latitude: number): Promise<[number, number]> {
  const { x, y, width, height } = await page.locator('#map').boundingBox()
  const [zoom, middleY, middleX] = (await page.evaluate(() => location.hash.slice(1))).split('/').map(Number)
  const north = (degrees: number) => (Math.asinh(Math.tan((degrees * Math.PI) / 180)) * 180) / Math.PI
  const east = longitude - middleX - 360 * Math.round((longitude - middleX) / 360)
  const scale = (512 * 2 ** zoom) / 360
  return [x + width / 2 + east * scale, y + height / 2 - (north(latitude) - north(middleY)) * scale]
}

const details = async (page: Page) =>
  (await page.isVisible('#details')) ? (await page.innerText('#features')).replace(/\s+/g, ' ').trim() : ''

/** A tap on a phone, and otherwise a click. */
async function detailsAt(page: Page, longitude: number, latitude: number, right = 0) {
  await page.keyboard.press('Escape')
  const [x, y] = await pixelOf(page, longitude, latitude)
  const clicked = page.evaluate(
    () => new Promise((resolve) => addEventListener('click', () => resolve(0), { once: true })),
  )
  await page.evaluate(() => 0)
  await (page.viewportSize().width < 500 ? page.touchscreen.tap(x + right, y) : page.mouse.click(x + right, y))
  await clicked
  return details(page)
}

async function colourAt(page: Page, longitude: number, latitude: number) {
  const [x, y] = await pixelOf(page, longitude, latitude)
  return pixelsOf(await page.screenshot({ clip: { x, y, width: 1, height: 1 } })).at(0, 0)
}

async function goTo(page: Page, view: string) {
  await page.evaluate((hash) => location.assign(hash), `#${view}`)
}

describe.each(WIDTHS)('at %i pixels', (width) => {
  it('fits a shape across 180 degrees, and shows properties as text, all on the screen', async () => {
    const page = await openViewer(width, `shape=${await storeShape(pair(180))}`)
    expect([
      await detailsAt(page, -178.1, 0.9),
      await detailsAt(page, -179, 0),
      await detailsAt(page, 178.1, -0.9),
    ]).toEqual(['name East', '', `Feature 7 name West ${LONG_NAME} ${HOSTILE} tags ["a"]`])
    const hiddenCells = await page.$$eval(
      '#details :is(th, td)',
      (cells) =>
        cells.filter((cell) => {
          const { left, top, right, bottom } = cell.getBoundingClientRect()
          const corners = [
            document.elementFromPoint(left + 1, top + 1),
            document.elementFromPoint(right - 1, bottom - 1),
          ]
          return cell.scrollWidth > cell.clientWidth || corners.some((found) => found !== cell)
        }).length,
    )
    expect([hiddenCells, await page.title()]).toEqual([0, 'Zetland viewer'])
  })

  it('fits three cities clear of every control, and works by touch and by keys', async () => {
    const cities = { Perth: [115.86, -31.95], Oslo: [10.75, 59.91], Tokyo: [139.69, 35.69] }
    const features = Object.entries(cities).map(([name, [x, y]]) => point(x, y, { name }))
    const page = await openViewer(width, `shape=${await storeShape(collection(features))}`)
    // A finger may miss by more than a mouse.
    for (const [name, [x, y]] of Object.entries(cities))
      expect(await detailsAt(page, x, y, width < 500 ? 14 : 5)).toBe(`name ${name}`)
    const sides = await page.$$eval('button', (all) =>
      all.filter((each) => each.offsetParent).map((each) => Math.min(each.offsetWidth, each.offsetHeight)),
    )
    expect(Math.min(...sides)).toBeGreaterThanOrEqual(width < 500 ? 44 : 29)

    await goTo(page, '4/59.91/10.75')
    await eventually(() => page.press('canvas', 'Enter').then(() => details(page))).toBe('name Oslo')
    await page.keyboard.press('Escape')
    expect(await details(page)).toBe('')
  })

  it('has the built-in world to steer by, a button that fits the shape, and an outline on longitude 0', async () => {
    const page = await openViewer(width, `shape=${await storeShape(polygon(square(1e-5, 20, 2)))}&style=world#3/0/0`)
    expect([await colourAt(page, -5, -5), await colourAt(page, -5, 15)]).toEqual([WATER, LAND])
    await page.click('#fit')
    await eventually(async () => (await pixelOf(page, 2, 21))[0] - (await pixelOf(page, 0, 21))[0]).toBeGreaterThan(250)
    // The two sides, as the darkness across each.
    const inkAt = async (longitude: number) => {
      const [x, y] = await pixelOf(page, longitude, 21)
      const strip = pixelsOf(await page.screenshot({ clip: { x: x - 8, y, width: 16, height: 1 } }))
      return strip.all().reduce((sum, [red]) => sum + Math.max(0, 190 - red) / (190 - INK[0]), 0)
    }
    await eventually(async () => Math.min(await inkAt(0), await inkAt(2))).toBeGreaterThan(1.1)
  })

  it('lists each of the features that are alike, and says when a tile left fields out', async () => {
    const noise = (at: number) =>
      Array.from({ length: 40 }, (_, turn) => Math.sin(at * 40 + turn).toString(36)).join('')
    const crowd = Array.from({ length: 1200 }, (_, at) =>
      point(20 + (at % 40) / 20, 10 + Math.floor(at / 40) / 20, { text: noise(at) }),
    )
    const twins = [0, 1].map(() => point(0, 0, { kind: 'Twin', text: 'Short' }))
    const page = await openViewer(
      width,
      `shape=${await storeShape(collection([...crowd, ...twins]))}&style=world#3/5/10`,
    )
    expect(await detailsAt(page, 21, 10.5)).toMatch(/^Left out .*"text".* Zoom in to see more\./)
    // They are on the corner of four tiles.
    await goTo(page, '8/0/0')
    await eventually(() => detailsAt(page, 0, 0)).toBe('kind Twin text Short kind Twin text Short')
  })

  it('says that a shape is gone, on a zoom and on a reload', async () => {
    const id = await storeShape(pair())
    const page = await openViewer(width, `shape=${id}`, { allows: /404/ })
    await deleteShape(id)
    await page.getByRole('button', { name: 'Zoom in' }).click()
    await page.getByText('This shape is gone').waitFor()
    expect(await page.locator('canvas').count()).toBe(0)
    await page.reload()
    await page.getByText('This shape is gone').waitFor()
    expect(await page.getByLabel("A stored shape's id").isVisible()).toBe(true)
  })

  it('says plainly that the service has stopped, and carries on when it starts', async () => {
    const door = await gateway()
    const page = await openViewer(width, `shape=${await storeShape(pair())}&style=world#4/0/10`, {
      at: door.origin,
      allows: /net::ERR_/,
    })
    door.isOpen = false
    await goTo(page, '9/0.5/10.2')
    await eventually(() => page.innerText('#status')).toBe('The service cannot be reached. Trying again…')
    door.isOpen = true
    await eventually(() => page.innerText('#status')).toBe('')
    await eventually(() => detailsAt(page, 10.2, 0.5)).toBe('name East')
  })

  it("has the service's streets under the shape, for a caller with its key", async () => {
    const [door, id] = [
      await gateway({ key: 'secret' }),
      await storeShape(readFileSync('samples/lake-monger.geojson', 'utf8')),
    ]
    const view = '#14/-31.929/115.8335'
    const page = await openViewer(width, `shape=${id}${view}`, { at: door.origin })
    // In the next park.
    const colour = () => colourAt(page, 115.836, -31.9275)
    expect(await colour()).toEqual(LAND)
    await page.goto(`${door.origin}/viewer?shape=${id}&key=secret${view}`)
    await eventually(colour).toSatisfy(([red, green, blue]: number[]) => green > red + 30 && green > blue + 10)
    expect(door.paths.filter((path) => path.includes('style=') && !path.includes('key=secret'))).toEqual([])
  })
})

it('has the border in its place at every zoom, with no gap', async () => {
  const page = await openViewer(1280, `shape=${await storeShape(pair())}&properties=name&style=world`)
  for (const zoom of [2, 12, 19]) {
    await goTo(page, `${zoom}/0.5/10`)
    await eventually(async () => [
      await detailsAt(page, 10, 0.5, -2),
      await detailsAt(page, 10, 0.5),
      await detailsAt(page, 10, 0.5, 2),
    ]).toEqual(['Feature 7 name West', expect.stringMatching(/West|East/), 'name East'])
  }
})

it('asks for a shape when it is given none', async () => {
  const page = await openTab(390)
  await page.goto(`${origin}/viewer`)
  await page.getByLabel("A stored shape's id").fill(await storeShape(pair()))
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Fit to shape' }).waitFor()
})
