import { afterEach, expect, it, vi } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { countries } from '../support/countries.ts'
import { LAND, pixelsOf, WATER } from '../support/pixels.ts'
import { render, svgOf } from '../support/resvg.ts'
import { multiPolygon } from '../support/shapes.ts'

const FAR_AWAY = 'LINESTRING(-130 -50,-130.001 -50)'

afterEach(() => vi.restoreAllMocks())

it.each([
  ['the Sahara', 2, 27, LAND],
  ['the Atlantic', -35, 30, WATER],
  ['the Caspian', 51, 42, WATER],
  ['Lake Michigan', -87, 43.3, WATER],
  ['Chukotka, past 180 degrees', -178, 67.3, LAND],
  ['Chukotka, on it', 180, 67, LAND],
  ['Antarctica', 90, -84, LAND],
])('has %s at every level of detail, and fetches nothing', async (_, x, y, colour) => {
  const fetch = vi.spyOn(globalThis, 'fetch')
  for (const zoom of [2, 4, 9]) {
    const { png } = await mapImage(FAR_AWAY, { size: '9x9', center: [x, y], zoom })
    expect(pixelsOf(png).at(4, 4), `zoom ${zoom}`).toEqual(colour)
  }
  expect(fetch).not.toHaveBeenCalled()
})

it.each([
  ['Iceland', [-19, 65], 4],
  ['Iceland', [-22, 65.5], 7.5],
  ['Madagascar', [47, -19], 2],
  ['Fiji', [180, -16.7], 8],
])("puts the coast of %s where resvg puts Natural Earth's", async (name, center, zoom) => {
  const side = zoom > 2 ? 200 : 24
  const { coordinates } = countries().find((country) => country.name === name).geometry
  const svg = svgOf(
    multiPolygon(coordinates),
    { center, zoom },
    { width: side, height: side, strokeWidth: 0, fillOpacity: 1 },
  )
  const expected = render(svg, 'pixels')
  const { png } = await mapImage(FAR_AWAY, { size: `${side}x${side}`, center, zoom })
  const shares = pixelsOf(png)
    .all()
    .map(([red]) => (red - WATER[0]) / (LAND[0] - WATER[0]))
  const wrong = shares.filter((share, at) => Math.abs(share - expected[at * 4 + 3] / 255) > 0.6)
  expect(wrong.length / shares.filter((share) => share > 0).length).toBeLessThan(0.005)
})

it('draws borders', async () => {
  // Egypt meets Libya along 25 degrees east.
  const { at } = pixelsOf((await mapImage(FAR_AWAY, { size: '9x9', center: [24.981, 25], zoom: 5 })).png)
  expect([at(1, 4), at(4, 4)[0] < 220, at(7, 4)]).toEqual([LAND, true, LAND])
})

it.each([
  [0, 12, 1, 2000],
  [60, 12, 2, 2000],
  [0, 19, 1, 20],
])('at latitude %i and zoom %i, has plain ground, a true scale bar and advice', async (y, zoom, scale, metres) => {
  const { png, warnings } = await mapImage(`POINT(-30 ${y})`, { zoom, scale })
  const { at, all, width, height } = pixelsOf(png)
  const row = height - 10 * scale - 1
  const bar = all(10 * scale, row, width, row + 1).findIndex(([red]) => red > 100) - scale
  const metresPerPixel = (40_075_017 * Math.cos((y * Math.PI) / 180)) / 256 / 2 ** zoom / scale
  expect([at(5, 5), bar]).toEqual([LAND, Math.round(metres / metresPerPixel)])
  expect(warnings).toEqual([expect.stringMatching(/past zoom 9.*For streets, use style=openfreemap\/liberty/)])
})

it.each(['world', 'none'])('says which other base maps basemap=%s leaves unused', async (basemap) => {
  const others = { style: 'dark', archive: new Uint8Array(1), tileUrl: 'http://localhost/{z}/{x}/{y}.png' }
  const { warnings } = await mapImage(null, { size: '99x99', center: [0, 0], zoom: 1, basemap, ...others })
  expect(warnings).toEqual(Object.keys(others).map((name) => `Ignored ${name}, as the base map is ${basemap}.`))
})
