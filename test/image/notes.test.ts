import { describe, expect, it } from 'vitest'
import { boxOf, draw, hexOf, inkIn, point } from '../support/draw.ts'
import { metresBetween } from '../support/haversine.ts'
import { seeded, times } from '../support/random.ts'
import { collection, feature, line, polygon, square } from '../support/shapes.ts'

const isPlate = ([red, green, blue, alpha]: number[]) => alpha > 0 && Math.min(red, green, blue) === 255
const reds = ({ all }) => all().filter((pixel: number[]) => hexOf(pixel) === 'ff0000ff').length

it('keeps notes clear of the geometry, in a view that can be asked for again', async () => {
  const random = seeded(2)
  const shapes = ['LINESTRING(0 51,0.032 51.02)', polygon(square(0, 0, 1)), 'MULTIPOINT(0 0,1 0,0 1,1 1)']
  for (const input of [
    ...shapes,
    ...times(8, () => line(times(12, () => [random.between(0, 1), random.between(0, 1)]))),
  ]) {
    const notes = { size: '200x200', scaleBar: true, title: 'Title', attribution: '© A credit' }
    const noted = await draw(input, notes)
    const view = { center: noted.center, zoom: noted.zoom }
    expect(reds(noted)).toBe(reds(await draw(input, { size: '200x200', ...view })))
    expect((await draw(input, { ...notes, ...view })).png).toEqual(noted.png)
  }
})

it.each([
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
])('puts the legend in the empty corner, %i across and %i up', async (x, y) => {
  const cells = [0, 1, 2, 3]
    .filter((at) => at !== x + 2 * y)
    .map((at) => feature(polygon(square(at % 2, at >> 1, 1)), { n: at }))
  const image = await draw(collection(cells), { size: '300x300', fillBy: 'n', stroke: 'none' })
  const [left, top] = boxOf(image, isPlate)
  expect([left > 150, top < 150]).toEqual([!!x, !!y])
})

it('leaves a legend out if told to, or out of a thumbnail unless it is asked for', async () => {
  const dots = collection(times(30, (at) => point(at % 6, at / 6, { population: at * 1e4 })))
  const [off, small, asked] = await Promise.all(
    [{ legend: false }, {}, { legend: true }].map((options) =>
      draw(dots, { fillBy: 'population', size: '120x120', ...options }),
    ),
  )
  expect([small.png, off.warnings, small.warnings]).toEqual([off.png, [], [expect.stringContaining('legend')]])
  expect([inkIn(asked.all()) > inkIn(off.all()) + 3000, asked.warnings]).toEqual([true, []])
})

it.each([0, 60])('has a scale bar that is true at latitude %i', async (latitude) => {
  const image = await draw(null, { center: [0, latitude], zoom: 12, scale: 2, size: '400x200', scaleBar: true })
  const row = image.all(0, 378, 800, 379).map(hexOf)
  const start = row.indexOf('33383dff')
  const pixels = row.findIndex((pixel, at) => at > start && pixel !== '33383dff') - start - 2
  const metres = metresBetween([0, latitude], [(pixels * 360) / 512 / 2 ** 12, latitude], 6378137)
  expect(metres / 2000).toBeCloseTo(1, 1.7)
})

it('has a scale bar on plain ground, unless told not to', async () => {
  const colours = async (scaleBar?: boolean) =>
    new Set(
      (await draw(null, { center: [0, 0], zoom: 12, size: '99x99', basemap: 'world', scaleBar })).all().map(hexOf),
    ).size
  expect([(await colours()) > 1, await colours(false)]).toEqual([true, 1])
})

describe('a long credit', () => {
  const attribution = '© OpenStreetMap contributors © Protomaps, Natural Earth'
  const view = { center: [0, 0], zoom: 1, attribution }

  it('is smaller in a thumbnail', async () => {
    const { all, warnings } = await draw(null, { ...view, size: '120x90' })
    expect([inkIn(all()) < 120 * 90 * 0.3, warnings]).toEqual([true, []])
  })

  it('is reported if it still covers much', async () => {
    expect((await draw(null, { ...view, size: '70x60' })).warnings).toEqual([
      expect.stringMatching(/attribution covers \d+%/),
    ])
  })
})

it('wraps a title within the picture, and has a limit on it', async () => {
  const view = { center: [0, 0], zoom: 1, size: '300x300' }
  const [left, top, right, bottom] = boxOf(await draw(null, { ...view, title: '<b>A & B</b> '.repeat(8) }))
  expect([left, top, right <= 292, bottom < 60]).toEqual([8, 8, true, true])
  await expect(draw(null, { ...view, title: 'a'.repeat(201) })).rejects.toThrow(/1 to 200 characters/)
})
