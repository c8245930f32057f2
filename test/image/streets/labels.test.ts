import { encode } from 'fast-png'
import { describe, expect, it } from 'vitest'
import { joinArabic } from '../../../src/image/symbols/arabic.ts'
import { orderOf } from '../../../src/image/symbols/bidi.ts'
import { lineEndsOf } from '../../../src/image/symbols/line-breaks.ts'
import { plainText } from '../../../src/image/symbols/text.ts'
import { seeded, times } from '../../support/random.ts'
import { glyphRangeOf, serveFiles } from '../../support/resources.ts'
import { drawn, lineThrough, placeAt, pointAt, polygonOf, ringOf, SIDE, styleOf } from '../../support/styles.ts'

const labels = (layout = {}, paint = {}) => ({
  type: 'symbol',
  layout: { 'text-field': '{name}', ...layout },
  paint: { 'text-color': 'blue', ...paint },
})
const isBlue = ([red, green, blue, alpha]: number[]) => alpha > 128 && blue > 200 && red + green < 100
const isGreen = ([red, green, blue, alpha]: number[]) => alpha > 128 && green > 200 && red + blue < 100
const middleOf = ([left, top, right, bottom]: number[] = []) => [(left + right) / 2, (top + bottom) / 2]
const distance = (a: number[], b: number[]) => Math.hypot(a[0] - b[0], a[1] - b[1])

describe('a label', () => {
  it('is centred on its point, and is twice the size at scale 2', async () => {
    const style = styleOf([pointAt([80, 60], { name: 'HOHOH' })], [labels()])
    const [small, large] = [(await drawn(style)).inkBox(), (await drawn(style, { scale: 2 })).inkBox()] as number[][]
    expect(distance(middleOf(small), [80, 60])).toBeLessThan(2)
    expect(small[3] - small[1]).toBeCloseTo(16 * 0.714, -0.4)
    for (const [at, edge] of large.entries()) expect(Math.abs(edge - small[at] * 2)).toBeLessThanOrEqual(2)
  })

  it('goes in the roomiest part of a polygon, and not at a centre that is outside it', async () => {
    const ring = [
      [10, 10],
      [90, 10],
      [90, 90],
      [20, 90],
      [20, 180],
      [190, 180],
      [190, 190],
      [10, 190],
    ]
    const { inkBox } = await drawn(styleOf([polygonOf([ring], { name: 'HOH' })], [labels()]))
    expect(distance(middleOf(inkBox()), [50, 50])).toBeLessThan(3)
  })

  it('follows a line, and reads the same way up whichever way that goes', async () => {
    const points = [
      [20, 160],
      [180, 40],
    ]
    const [forward, back] = await Promise.all(
      [points, points.toReversed()].map((each) =>
        drawn(styleOf([lineThrough(each, { name: 'Long Lane' })], [labels({ 'symbol-placement': 'line-center' })])),
      ),
    )
    const offLine = forward
      .all()
      .flatMap((pixel, at) => (isBlue(pixel) ? Math.abs(((at % SIDE) - 100) * 0.6 + (at / SIDE - 100) * 0.8) : []))
    expect(offLine.length).toBeGreaterThan(100)
    expect(Math.max(...offLine)).toBeLessThan(11)
    expect(forward.rgba.filter((value, at) => at % 4 === 3 && Math.abs(value - back.rgba[at]) > 40)).toHaveLength(0)
  })

  it('is kept off a sharp bend, and uses two pieces of one street as one', async () => {
    const shows = async (...lines: number[][][]) =>
      !!(
        await drawn(
          styleOf(
            lines.map((line) => lineThrough(line, { name: 'Long Long Lane' })),
            [labels({ 'symbol-placement': 'line' })],
          ),
        )
      ).inkBox()
    expect(
      await shows([
        [20, 100],
        [100, 100],
      ]),
    ).toBe(false)
    expect(
      await shows(
        [
          [20, 100],
          [100, 100],
        ],
        [
          [100, 100],
          [180, 100],
        ],
      ),
    ).toBe(true)
    expect(
      await shows([
        [20, 100],
        [100, 100],
        [100, 180],
      ]),
    ).toBe(false)
  })

  it('has a halo round it', async () => {
    const halo = { 'text-halo-color': 'lime', 'text-halo-width': 2 }
    const { inkBox } = await drawn(styleOf([pointAt([100, 100], { name: 'HOH' })], [labels({ 'text-size': 24 }, halo)]))
    const [text, round] = [inkBox(isBlue), inkBox(isGreen)] as number[][]
    for (const [at, edge] of round.entries())
      expect(Math.abs((edge - text[at]) * (at < 2 ? -1 : 1) - 2)).toBeLessThanOrEqual(1)
  })

  it('gives way to one in a higher layer, or moves to its next anchor', async () => {
    const features = [pointAt([100, 100], { name: 'HHHH' })]
    const top = labels({ 'text-anchor': 'left', 'text-offset': [0.5, 0] }, { 'text-color': 'lime' })
    const fixed = await drawn(styleOf(features, [labels({ 'text-anchor': 'left' }), top]))
    expect([fixed.inkBox(isBlue), fixed.inkBox(isGreen)]).toEqual([undefined, expect.any(Array)])
    const moved = await drawn(styleOf(features, [labels({ 'text-variable-anchor': ['left', 'right'] }), top]))
    expect(moved.inkBox(isBlue)?.[2]).toBeLessThan(100)
  })

  it("is never cut by the picture's edge, unless edgeLabels=cut", async () => {
    const random = seeded(5)
    const near = () => [random.between(-30, 230), random.between(-30, 230)]
    const features = [
      ...times(60, () => pointAt(near(), { name: 'Égypt Quay' })),
      ...times(40, () => lineThrough([near(), near()], { name: 'Road' })),
    ]
    const halo = { 'text-halo-width': 1.5, 'text-halo-color': 'blue' }
    const style = styleOf(features, [
      labels({ 'symbol-placement': 'line', 'symbol-spacing': 20, 'text-allow-overlap': true }, halo),
      labels({ 'text-allow-overlap': true }, halo),
    ])
    const solidOnEdge = async (options: object) => {
      const { all } = await drawn(style, options)
      expect(all().filter(isBlue).length).toBeGreaterThan(1000)
      return [all(0, 0, SIDE, 1), all(0, SIDE - 1), all(0, 0, 1), all(SIDE - 1, 0)]
        .flat()
        .filter((pixel) => pixel[3] === 255).length
    }
    expect(await solidOnEdge({})).toBe(0)
    expect(await solidOnEdge({ edgeLabels: 'cut' })).toBeGreaterThan(50)
  })

  it("is over the caller's fills, under its lines, and never behind its pins", async () => {
    const features = [pointAt([100, 100], { name: 'HHHH' }), polygonOf([ringOf(0, 0, 9, 9)])]
    // Even where the style has ground above its labels.
    const style = styleOf(features, [labels({ 'text-allow-overlap': true }), { type: 'fill' }])
    const [bare, filled, lined, pinned] = await Promise.all([
      drawn(style),
      drawn(style, { fill: 'ff0000ff' }, polygonOf([ringOf(20, 20, 180, 180)])),
      drawn(
        style,
        { strokeWidth: 30 },
        lineThrough([
          [20, 100],
          [180, 100],
        ]),
      ),
      drawn(style, {}, `POINT(${placeAt([100, 110]).join(' ')})`),
    ])
    expect(distance(middleOf(filled.inkBox(isBlue)), middleOf(bare.inkBox(isBlue)))).toBeLessThan(1.5)
    expect([lined.inkBox(isBlue), pinned.inkBox(isBlue)]).toEqual([undefined, undefined])
  })

  it('in a script that the built-in fonts lack is left out whole, with a warning', async () => {
    const { inkBox, warnings } = await drawn(styleOf([pointAt([100, 100], { name: 'JR 渋谷' })], [labels()]))
    expect([inkBox(), warnings]).toEqual([undefined, [expect.stringContaining('The glyphs option')]])
  })

  it('loses whole words, and not letters, if some of its glyphs cannot be fetched', async () => {
    const { origin } = await serveFiles({ '0-255.pbf': glyphRangeOf([32, 0xe0, 0xe1]), '256-511.pbf': 500 })
    const glyphs = `${origin}/{range}.pbf?{fontstack}`
    const [whole, partial] = await Promise.all(
      ['àá', 'àá àĀá'].map((name) => drawn(styleOf([pointAt([100, 100], { name })], [labels()], { glyphs }))),
    )
    expect([partial.inkBox(), partial.warnings]).toEqual([
      whole.inkBox() ?? 'some',
      [expect.stringContaining('1 glyph range')],
    ])
  })

  it('asks for ideographs only if it finds room', async () => {
    const { origin, paths } = await serveFiles({ '19968-20223.pbf': glyphRangeOf([0x4ee0]) })
    const crowd = times(30, (at) => pointAt([100, 100], { name: String.fromCodePoint(0x4ee0 + at * 256) }))
    const { inkBox, warnings } = await drawn(
      styleOf(crowd, [labels()], { glyphs: `${origin}/{range}.pbf?{fontstack}` }),
    )
    expect([!!inkBox(), warnings, paths()]).toEqual([true, [], [expect.stringContaining('/19968-20223.pbf')]])
  })

  it('in a script that needs shaping gets a warning', async () => {
    const { origin } = await serveFiles({ '2304-2559.pbf': glyphRangeOf([0x926, 0x93f]) })
    const style = styleOf([pointAt([100, 100], { name: 'दि' })], [labels()], {
      glyphs: `${origin}/{range}.pbf?{fontstack}`,
    })
    expect((await drawn(style)).warnings).toEqual([expect.stringContaining('letter by letter')])
  })

  it('stretches its shield round its text, but not the corners', async () => {
    const pixel = (at: number) => ([0, 1, 6, 7].includes(at % 8) ? [255, 0, 0, 255] : [0, 255, 0, 255])
    const shield = {
      x: 0,
      y: 0,
      width: 8,
      height: 8,
      pixelRatio: 1,
      stretchX: [[3, 5]],
      stretchY: [[3, 5]],
      content: [2, 2, 6, 6],
    }
    const { origin } = await serveFiles({
      's.json': { shield },
      's.png': encode({ width: 8, height: 8, data: Uint8Array.from(times(64, pixel).flat()) }),
    })
    const layer = labels({ 'icon-image': 'shield', 'icon-text-fit': 'both' })
    const { inkBox } = await drawn(
      styleOf([pointAt([100, 100], { name: 'HHHHHH' })], [layer], { sprite: `${origin}/s` }),
    )
    const [text, inside, whole] = [inkBox(isBlue), inkBox(isGreen), inkBox()] as number[][]
    expect(text[0] - inside[0]).toBeCloseTo(2, -0.5)
    expect(whole[2] - whole[0] - (inside[2] - inside[0])).toBeCloseTo(5, -0.5)
  })
})

it.each([
  ['Saint Germain des Prés', 12, ['Saint Germain ', 'des Prés']],
  ['Aix-en-Provence', 10, ['Aix-en-', 'Provence']],
  ['One\nTwo', 99, ['One\n', 'Two']],
  ['Unbreakable', 4, ['Unbreakable']],
  ['東京都渋谷区', 3, ['東京都', '渋谷区']],
])('breaks %j into even lines', (string, width, lines) => {
  const text = plainText(string, '')
  const ends = lineEndsOf(
    text,
    text.codes.map(() => 24),
    width * 24,
  )
  expect(ends.map((end, at) => string.slice(ends[at - 1] ?? 0, end))).toEqual(lines)
})

// The forms are those of Unicode's charts: initial, medial, final and isolated, and the lam-alef ligature.
it.each([
  ['مصر', [0xfee3, 0xfebc, 0xfeae]],
  ['الرياض', [0xfe8d, 0xfedf, 0xfeae, 0xfef3, 0xfe8e, 0xfebd]],
  ['سلام', [0xfeb3, 0xfefc, 0xfee1]],
  ['پل گل', [0xfb58, 0xfede, 0x20, 0xfb94, 0xfede]],
  ['بَب', [0xfe91, 0x64e, 0xfe90]],
])('joins %s', (text, codes) => expect(Array.from(joinArabic(text), (each) => each.charCodeAt(0))).toEqual(codes))

it.each([
  ['אבג 12 (ד)', '(ד) 12 גבא'],
  ['Tel אבג Aviv', 'Tel גבא Aviv'],
  ['אָב', 'באָ'],
])('draws %s from left to right as it should look', (string, expected) => {
  const text = plainText(string, '')
  expect(String.fromCodePoint(...orderOf(text)(0, text.codes.length).map(([, code]) => code))).toBe(expected)
})
