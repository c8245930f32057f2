// The playground's input, map and history: nothing that a user gave is lost.
import { gzipSync } from 'node:zlib'
import type { Page } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { eventually, origin, settled, WIDTHS } from '../support/pages.ts'
import { LAND, pixelsOf, WATER } from '../support/pixels.ts'
import {
  choose,
  clickMap,
  control,
  drag,
  dragVertex,
  openFiles,
  outputOf,
  paste,
  placeMarker,
  textOf,
  usePlayground,
  useTool,
} from '../support/playground.ts'
import { collection, feature, polygon, square } from '../support/shapes.ts'

const open = await usePlayground()

const SQUARE = 'POLYGON((0 0,4 0,4 4,0 4,0 0))'
const input = (page: Page) => page.inputValue('#input')
const pointsCsv = (count: number, x = 10) =>
  `lon,lat,name\n${Array.from({ length: count }, (_, at) => `${x + (at % 100) / 50},${45 + Math.floor(at / 100) / 50},p${at}`).join('\n')}`

async function featuresOf(page: Page) {
  await choose(page, 'Convert')
  return read(await outputOf(page)).features
}

describe.each(WIDTHS)('at %i pixels', (width) => {
  it('keeps every property and every other point when a vertex is moved, and can undo that', async () => {
    const page = await open(width)
    const kml = write(
      collection([
        feature(polygon(square(0.123456789, 0, 2)), { name: 'West', description: 'One' }),
        feature(polygon(square(3.123456789, 0, 2)), { name: 'East', ward: 'Two' }),
      ]),
      'kml',
    )
    await openFiles(page, { 'districts.kml': kml })
    await useTool(page, 'Edit Layers')
    await dragVertex(page)
    const [edited, expected] = [JSON.parse(await input(page)), JSON.parse(write(kml, 'geojson'))]
    const [moved] = edited.features[0].geometry.coordinates[0]
    expect(moved[0]).toBeGreaterThan(0.5)
    Object.assign(expected.features[0].geometry.coordinates[0], { 0: moved, 4: moved })
    expect(edited).toEqual(expected)
    expect(await textOf(page, '#map-notes')).toContain('rewritten as GeoJSON')
    await page.click('#undo')
    expect([await input(page), await textOf(page, '#map-notes')]).toEqual([kml, ''])
  })

  it('has one history for the text, the map and the options', async () => {
    const page = await open(width)
    const line = 'LINESTRING ZM(0 0 1 2,4 1 3 4,5 4 5 6)'
    await paste(page, line)
    await useTool(page, 'Edit Layers')
    await dragVertex(page)
    const once = await input(page)
    expect(once).toMatch(/^LINESTRING ZM ?\(0\.\d+ 0\.\d+ 1 2,4 1 3 4,5 4 5 6\)\s*$/)
    // The tool stays on, though its layers are made afresh.
    await dragVertex(page)
    const twice = await input(page)
    await control(page, 'format').selectOption('jpeg')
    await page.focus('#input')
    const states = []
    for (const keys of ['Control+z', 'Control+z', 'Control+z', 'Control+Shift+z', 'Control+y', 'Control+y']) {
      await page.keyboard.press(keys)
      states.push([await input(page), await control(page, 'format').inputValue()])
    }
    expect(new Set([line, once, twice]).size).toBe(3)
    expect(states).toEqual([...[twice, once, line, once, twice].map((text) => [text, 'png']), [twice, 'jpeg']])
  })

  it('keeps both the text and a marker that is placed while the text is broken', async () => {
    const page = await open(width)
    const broken = SQUARE.slice(0, -1)
    await paste(page, broken)
    await placeMarker(page)
    expect([await input(page), await textOf(page, '#settings')]).toEqual([broken, '1 shape drawn beside the input'])
    expect(
      await page.$eval('.leaflet-marker-icon', (pin) => pin.decode().then(() => pin.naturalWidth)),
    ).toBeGreaterThan(0)
    await paste(page, SQUARE)
    expect((await featuresOf(page)).map(({ geometry }) => geometry?.type)).toEqual(['Polygon', 'Point'])
  })

  it('shows a file that is too large to edit, adds a marker to it, and keeps both through a reload', async () => {
    const page = await open(width)
    await control(page, 'style').selectOption('world')
    await choose(page, 'Convert')
    await openFiles(page, { 'many.csv.gz': gzipSync(pointsCsv(5100)) })
    expect(await textOf(page, '#map-notes')).toContain('too large to edit')
    await eventually(async () => {
      const { at, width: across, height } = pixelsOf(await page.locator('#map').screenshot())
      return [WATER, LAND].some((ground) => String(at(across * 0.55, height * 0.52)) === String(ground))
    }).toBe(false)
    await placeMarker(page)
    await page.reload()
    await eventually(() => textOf(page, '#input-status')).toBe('many.csv.gz · 5,101 features · 5,101 points')
    await control(page, 'to').selectOption('csv')
    const { features, xy } = read(await outputOf(page))
    expect(features[5099].properties).toEqual({ name: 'p5099' })
    // The map had gone to the file.
    expect([Math.round(xy[10_200]), Math.abs(xy[10_201] - 45.5) < 0.5]).toEqual([11, true])
  })

  it('keeps what was typed and chosen through a reload, and a visit to another page', async () => {
    const page = await open(width)
    await control(page, 'size').fill('300x200')
    await page.fill('#input', 'POINT(1 2')
    const state = async () => [await input(page), await control(page, 'size').inputValue()]
    await page.reload()
    await eventually(state).toEqual(['POINT(1 2', '300x200'])
    await page.goto(`${origin}/viewer`)
    await page.goBack()
    await eventually(state).toEqual(['POINT(1 2', '300x200'])
  })

  it('draws and removes a shape one world to the east, with its longitudes wrapped', async () => {
    const page = await open(width)
    await control(page, 'style').selectOption('world')
    await paste(page, 'LINESTRING(-60 0,0 40,60 0)')
    // Those 120 degrees are this many pixels.
    const turn = (await page.locator('.leaflet-interactive').evaluate((line) => line.getBBox().width)) * 3
    await page.focus('#map')
    for (let moved = 0; moved < turn - 120; moved += 240) {
      await page.keyboard.press('Shift+ArrowRight')
      await page.waitForSelector('.leaflet-pan-anim', { state: 'detached' })
    }
    await useTool(page, 'Draw Polygons')
    await clickMap(page, [150, 300], [250, 300], [200, 370], [150, 300])
    await eventually(() => input(page)).toMatch(
      /^LINESTRING\(-60 0,0 40,60 0\)\nPOLYGON\(\(([-\d. ]+),[-\d. ]+,[-\d. ]+,\1\)\)/,
    )
    expect(Math.max(...read(await input(page)).xy.map(Math.abs))).toBeLessThan(90)
    await settled(page)
    expect(pixelsOf(await page.locator('#map').screenshot()).rgba.join()).toContain(WATER.join())
    // It is still where it was drawn.
    await useTool(page, 'Remove Layers')
    await clickMap(page, [200, 325])
    await eventually(() => input(page)).toMatch(/^LINESTRING\(-60 0,0 40,60 0\)\s*$/)
  })

  it('fits a shape that crosses 180 degrees, and moves a marker beyond it', async () => {
    const page = await open(width)
    await paste(page, 'POLYGON((170 -46,-176 -44,178 -36,170 -46))\nPOINT(-178 -38)')
    const [map, shape] = await Promise.all(
      ['#map', 'path.leaflet-interactive'].map((part) => page.locator(part).boundingBox()),
    )
    expect(shape.width / map.width).toSatisfy((share: number) => share > 0.6 && share < 1)
    await page.click('#enlarge')
    expect((await page.locator('#map').boundingBox()).height).toBeGreaterThan(600)
    await page.click('#enlarge')
    await page.click('#fit')
    await useTool(page, 'Drag Layers')
    await drag(page, 'img.leaflet-marker-icon', 0, -40)
    await eventually(() => input(page)).toMatch(
      /^POLYGON\(\(170 -46,-176 -44,178 -36,170 -46\)\)\nPOINT\(-17[78][\d.]* -3[56]\.\d+\)/,
    )
  })

  it('reads every file that is chosen, and says which is empty or broken', async () => {
    const page = await open(width)
    await openFiles(page, { 'a.wkt': SQUARE, 'b.csv': 'lat,lon,name\n1,2,Pier' })
    expect((await featuresOf(page)).map(({ properties }) => properties)).toEqual([{}, { name: 'Pier' }])
    await openFiles(page, { 'none.kml': '' })
    expect([await textOf(page, '#input-notes'), await textOf(page, '#input-status')]).toEqual([
      expect.stringContaining('"none.kml" is empty'),
      'a.wkt · b.csv · 2 features · 6 points',
    ])
    await openFiles(page, { 'a.wkt': SQUARE, 'c.wkt': 'POINT(1' })
    expect([await textOf(page, '#error-text'), await outputOf(page)]).toEqual([
      expect.stringMatching(/^"c\.wkt": /),
      '',
    ])
  })

  it('names its own controls in errors, shows what is set, and clears that with a click', async () => {
    const page = await open(width)
    await paste(page, 'POINT(318000 176000)')
    expect(await textOf(page, '#error-text')).not.toContain('srid')
    await page.locator('#error').getByRole('button', { name: 'EPSG code' }).click()
    await page.keyboard.type('27700')
    await choose(page, 'Provider URL')
    expect(await outputOf(page)).toMatch(/markers=\S*51\.47\d+,-3\.18/)
    await page.getByText('How to read it').click()
    await paste(page, 'POINT(2 1)')
    await page.getByRole('button', { name: 'Clear EPSG code: 27700' }).click()
    expect(await outputOf(page)).toMatch(/markers=\S*1,2/)

    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer()
      transfer.items.add(new File(['1,2\n3,4\n'], 'places.csv'))
      return transfer
    })
    await page.dispatchEvent('body', 'drop', { dataTransfer })
    await page.locator('#error').getByRole('button', { name: 'Unnamed columns: lat, lng' }).click()
    expect(await outputOf(page)).toContain('1,2%7C3,4')

    await openFiles(page, { 'vans.csv': 'van id,lat,lon\nA,1,1\nA,1,2\nA,2,2\nB,3,1\nB,3,2\nB,4,2' })
    await control(page, 'as').selectOption('line')
    await page.getByRole('button', { name: 'Group rows by: van id' }).click()
    expect(await textOf(page, '#input-status')).toContain('2 features')

    await page.click('#clear')
    await paste(page, 'POLYGON((0 0,4 0,\n4 <b>4,0 0))')
    await page.getByRole('button', { name: 'Go to line 2, column 3' }).click()
    expect(await page.$eval('#input', (box) => box.value.slice(box.selectionStart, box.selectionEnd))).toBe('<')
    expect([await textOf(page, '#error-text'), await outputOf(page)]).toEqual([expect.stringContaining('<b>4'), ''])
  })

  it('is quick to cross by keyboard, with 300 markers', async () => {
    const page = await open(width)
    await paste(page, pointsCsv(300))
    const stops = []
    for (let count = 0; count < 60 && stops.at(-1) !== 'Licences'; count++) {
      await page.keyboard.press('Tab')
      stops.push(await page.evaluate(() => document.activeElement.id || document.activeElement.textContent))
    }
    expect([stops.indexOf('copy'), stops.at(-1)]).toEqual([expect.toSatisfy((at) => at > 0 && at < 22), 'Licences'])
    await page.press('#copy', 'Enter')
    await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(await outputOf(page))
    await page.getByRole('button', { name: 'Draw Polygons' }).press('Enter')
    await page.waitForSelector('.leaflet-pm-toolbar .button-container.active')
  })
})
