import { describe, expect, it, onTestFinished } from 'vitest'
import { prepareImage } from '../../src/library.ts'
import { boxOf, draw, hexOf, inkIn, point } from '../support/draw.ts'
import { seeded, times } from '../support/random.ts'
import { glyphRangeOf } from '../support/resources.ts'
import { collection, feature, line, multiPolygon, patchwork, polygon, square } from '../support/shapes.ts'
import { startTileServer } from '../support/tile-server.ts'

const VIEW = { size: '200x100', center: [0, 0], zoom: 5 }
const isLettering = ([red, green, blue, alpha]: number[]) => Math.max(red, green, blue) < 110 && alpha > 200
const middleOf = ([left, top, right, bottom]: number[]) => [(left + right) / 2, (top + bottom) / 2]
const near = (values: number[], slack: number) => values.map((value) => expect.closeTo(value, -Math.log10(2 * slack)))
const labelled = (geometry: object, options = {}) =>
  draw(feature(geometry, { name: 'Name' }), { label: 'name', size: '300x300', ...options })

describe('a label', () => {
  it.each([
    [{ marker: 'none' }, {}],
    [{}, { 'marker-color': 'none' }],
  ])('is a short marker-symbol that has no marker to hold it: %j %j', async (options, own) => {
    const drawn = (properties: object, label?: string) =>
      draw(point(0, 0, { ...own, ...properties }), { ...VIEW, ...options, label })
    expect((await drawn({ 'marker-symbol': 'NY' })).png).toEqual((await drawn({ name: 'NY' }, 'name')).png)
    expect(inkIn((await drawn({ 'marker-symbol': 'cafe' })).all())).toBe(0)
  })

  it.each(['\u202f', '\u2009', '\u3000', '\t'])('keeps words apart at %j, which the font lacks', async (space) => {
    const [odd, usual] = await Promise.all(
      [space, ' '].map((each) => draw(point(0, 0, { name: `10${each}000` }), { ...VIEW, label: 'name' })),
    )
    expect(odd.png).toEqual(usual.png)
  })

  it('is in the widest part of a polygon, and not at its centroid or in its hole', async () => {
    const image = await labelled(polygon(square(0, 0, 10), square(0.5, 0.5, 6)))
    const [x, y] = middleOf(boxOf(image, isLettering))
    const [holeRight, holeTop] = image.project([6.5, 6.5])
    expect([x > holeRight, y < holeTop]).toEqual([true, true])
  })

  it('is written once, in the largest part, and in what is in view', async () => {
    const parts = await labelled(multiPolygon([[square(0, 0, 1)], [square(3, 0, 2)]]))
    expect(middleOf(boxOf(parts, isLettering))).toEqual(near(parts.project([4, 1]), 2))
    const corner = await labelled(polygon(square(0, 0, 50)), { center: [0, 0], zoom: 6 })
    expect(middleOf(boxOf(corner, isLettering))).toEqual(near([225, 75], 2))
  })

  it('follows a line, beside it', async () => {
    const [left, top, right, bottom] = boxOf(
      await labelled(
        line([
          [0, 0],
          [0, 1],
        ]),
      ),
      isLettering,
    )
    expect([bottom - top > 2 * (right - left), left > 151 || right < 149]).toEqual([true, true])
  })

  it("is a polygon's or a line's marker-symbol, however short", async () => {
    for (const geometry of [
      polygon(square(0, 0, 1)),
      line([
        [0, 0],
        [1, 0],
      ]),
    ]) {
      const { all, warnings } = await draw(feature(geometry, { 'marker-symbol': 'A' }), { size: '99x99' })
      expect([all().some(isLettering), warnings]).toEqual([true, []])
    }
  })

  it('is text, whatever it looks like', async () => {
    const widths = []
    for (const name of ['{a}', 'x', 0, false])
      widths.push(boxOf(await draw(point(0, 0, { name, a: 'x' }), { ...VIEW, label: 'name' }))[2])
    expect([new Set(widths).size > 2, widths[0] > widths[1], Math.min(...widths) > 115]).toEqual([true, true, true])
  })

  it('is cut short, and reported', async () => {
    const { warnings } = await draw(point(0, 0, { name: 'word '.repeat(1e5) }), { label: 'name' })
    expect(warnings).toEqual(['Cut 1 label short, at 80 characters.'])
  })

  it('that no feature has is refused, with those that they do have', async () => {
    for (const label of ['Name', 'constructor'])
      await expect(draw(point(0, 0, { name: 'a' }), { label })).rejects.toThrow(
        /no feature has that property. They have "name"/,
      )
  })

  it('in another script is reported, or written with the glyphs option', async () => {
    const tokyo = point(0, 0, { 'marker-symbol': '東京' })
    const without = await draw(tokyo, VIEW)
    expect([without.png, without.warnings]).toEqual([
      (await draw(point(0, 0), VIEW)).png,
      [expect.stringContaining('"東京"')],
    ])

    const server = await startTileServer((response) =>
      response.end(glyphRangeOf([...'東京'].map((each) => each.charCodeAt(0)))),
    )
    onTestFinished(server.stop)
    const { warnings } = await draw(tokyo, {
      ...VIEW,
      glyphs: `${server.origin}/{fontstack}/{range}.pbf`,
      title: '京',
    })
    expect([server.requests.length, warnings]).toEqual([2, []])
  })
})

describe('labels', () => {
  it('on one spot take its four sides, and the rest are counted', async () => {
    const crowd = collection(times(9, (at) => point(0, 0, { 'marker-symbol': `Name ${at}` })))
    expect((await draw(crowd, VIEW)).warnings).toEqual(['Left out 5 labels of 9: no room.'])
  })

  it('never cover each other, a marker or the edge', async () => {
    const random = seeded(3)
    const places = times(80, () => [random.between(0, 3), random.between(0, 3)])
    const crowd = collection(places.map(([x, y]) => point(x, y, { name: 'HHH' })))
    const options = { size: '300x300', marker: 'dot', label: 'name' }
    const [many, bare, one] = await Promise.all([
      draw(crowd, options),
      draw(crowd, { ...options, label: undefined }),
      draw(point(0, 0, { name: 'HHH' }), options),
    ])
    const written = 80 - Number(/Left out (\d+) labels of 80/.exec(many.warnings[0])[1])
    const opacityOf = (pixels: number[][]) => pixels.reduce((sum, pixel) => sum + pixel[3], 0)
    const each = opacityOf(one.all(158))
    expect((opacityOf(many.all()) - opacityOf(bare.all())) / each / written).toBeCloseTo(1, 1)
    const reds = ({ all }) => all().filter((pixel: number[]) => hexOf(pixel) === 'ff0000ff').length
    expect([reds(many), written > 20]).toEqual([reds(bare), true])
  })

  it('are left out of a crowd of polygons that they would sprawl over', async () => {
    const cells = collection(patchwork(20, 20, 1).map((ring) => feature(polygon(ring), { name: 'Kirkcudbright' })))
    expect((await draw(cells, { size: '300x300', label: 'name' })).warnings).toEqual([
      'Left out 400 labels of 400: no room.',
    ])
  })

  it('count toward the limit on work', async () => {
    const cells = collection(patchwork(9, 9, 1).map((ring) => feature(polygon(ring), { name: 'A' })))
    const drawn = (label?: string) => prepareImage(cells, { basemap: 'none', label }, { maxWork: 2e7 }).draw()
    await expect(drawn()).resolves.toHaveProperty('bytes')
    await expect(drawn('name')).rejects.toMatchObject({ code: 'too-large', message: expect.stringContaining('labels') })
  })
})

describe('street labels', () => {
  const symbol = { 'text-field': 'HHH', 'text-size': 40 }
  const style = (attribution?: string) => ({
    version: 8,
    sources: { places: { type: 'geojson', data: point(0, 0.5), attribution } },
    layers: [{ id: 'names', type: 'symbol', source: 'places', layout: symbol, paint: { 'text-color': '#00f' } }],
  })
  const onStreets = (input, options = {}) => draw(input, { ...VIEW, basemap: 'streets', style: style(), ...options })
  const blues = ({ all }) => all().filter((pixel: number[]) => hexOf(pixel) === '0000ffff').length

  it('go above fills, and below strokes', async () => {
    const whole = blues(await onStreets(null))
    expect(whole).toBeGreaterThan(50)
    expect(blues(await onStreets(polygon(square(-9, -9, 18)), { fill: 'yellow' }))).toBe(whole)
    expect(
      blues(
        await onStreets(
          line([
            [-9, 0.5],
            [9, 0.5],
          ]),
          { strokeWidth: 30 },
        ),
      ),
    ).toBe(0)
  })

  it.each([
    ['a pin', point(0, 0), {}],
    ['its name', point(-3.6, 0, { 'marker-symbol': 'Longer name' }), {}],
    ['the title', null, { title: 'A title that is wide', size: '200x76' }],
  ])('keep clear of %s', async (_, input, options) => {
    expect(blues(await onStreets(input, options))).toBe(0)
  })

  it("have their source's credit drawn, or else reported", async () => {
    expect(inkIn((await onStreets(null, { style: style('© Maps') })).all(150, 86))).toBeGreaterThan(400)
    expect((await onStreets(null, { style: style('© 地図') })).warnings).toEqual([expect.stringContaining('"© 地図"')])
    const tiny = await onStreets(null, { style: style('© Some mappers'), size: '16x16' })
    expect(tiny.warnings).toEqual([expect.stringMatching(/no room for the credit.*© Some mappers$/)])
  })
})
