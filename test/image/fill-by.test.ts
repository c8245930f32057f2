import { differenceCiede2000, filterDeficiencyDeuter, filterDeficiencyProt, lch } from 'culori'
import { describe, expect, it } from 'vitest'
import { classesOf } from '../../src/image/overlays/classes.ts'
import { colouringOf } from '../../src/image/overlays/fill-by.ts'
import { read } from '../../src/index.ts'
import { boxOf, draw, hexOf, point } from '../support/draw.ts'
import { seeded, times } from '../support/random.ts'
import { collection, feature, line, patchwork, polygon, square } from '../support/shapes.ts'

const GREY = 'c4c4c4ff'
const strip = (values: unknown[]) =>
  collection(values.map((v, at) => feature(polygon(square(at, 0, 1)), { v, fill: 'pink' })))
const keysOf = (values: unknown[], options = {}) =>
  colouringOf(read(strip(values)), { property: 'v', ...options }, () => {}).keys

async function colours(values: unknown[], options = {}) {
  const { atPlace, warnings } = await draw(strip(values), { fillBy: 'v', legend: false, size: '600x60', ...options })
  return { drawn: values.map((_, at) => hexOf(atPlace(at + 0.5, 0.5))), warnings }
}

/** Each colour as the index of its first use. */
const patternOf = ({ drawn }) => drawn.map((colour: string) => [...new Set(drawn)].indexOf(colour)).join('')

describe('numbers', () => {
  const SKEWED = [1, 2, '3', 4, ' 5 ', 6, 7, 8, 9, '1e2']

  it.each([
    [{}, '0011223344'],
    [{ classes: 2 }, '0000011111'],
    [{ breaks: 'equal' }, '0000000001'],
    [{ breaks: [3, 9] }, '0011111122'],
    [{ palette: 'red,rgb(0, 255, 0),00f' }, '0001111222'],
  ])('with %j are in the classes %s', async (options, pattern) => {
    expect(patternOf(await colours(SKEWED, options))).toBe(pattern)
  })

  it.each([
    ['red,blue', ['ff0000ff', '800080ff', '0000ffff']],
    ['ylOrRd', ['ffeda0ff', 'feb24cff', 'f03b20ff']],
    ['viridis', ['440154ff', '21918cff', 'fde725ff']],
  ])('take the palette %s', async (palette, expected) => {
    expect((await colours([1, 2, 3], { palette })).drawn).toEqual(expected)
  })

  it('are grey where there is none, and zero is one', async () => {
    const { drawn, warnings } = await colours([0, 5, null, '', 'n/a', undefined, [1]])
    expect([drawn.map((colour) => colour === GREY), warnings]).toEqual([
      [false, false, true, true, true, true, true],
      [],
    ])
    const noted = await colours([...times(12, (at) => at), 'withheld'])
    expect([noted.drawn[12], noted.warnings]).toEqual([GREY, [expect.stringContaining('"withheld"')]])
  })

  it.each([
    [times(100, (at) => at + 0.5), 'quantile', '0 – 20|20 – 40|40 – 60|60 – 80|80 – 100'],
    [[0, 3, 17, 40, 100_000], 'equal', '0 – 20,000|20,000 – 40,000|40,000 – 60,000|60,000 – 80,000|80,000 – 100,000'],
    [[1990, 2001, 2001], 'quantile', '1990|2001'],
    [[1 / 3, 2 / 3], 'quantile', '0.333|0.667'],
    [[7], 'equal', '7'],
    [[1, 50], [-5, 10], '< -5|-5 to 10|10+'],
  ])('have round numbers in the legend: %#', (values, breaks, names) => {
    expect(classesOf(Float64Array.from(values), 5, breaks).names.join('|')).toBe(names)
  })

  it('lie in the range that the legend gives for their class, whatever their spread', () => {
    const random = seeded(5)
    for (let trial = 0; trial < 400; trial++) {
      const [offset, spread, power] = [random.pick([0, 1e6, -40]), 10 ** random.int(-3, 8), random.pick([1, 6])]
      const ties = random.pick([0, 0, 0.7])
      const values = Float64Array.from(
        times(
          random.int(40, 300),
          () => offset + (random.between(0, 1) < ties ? 0 : spread * random.between(0, 1) ** power),
        ),
      ).sort()
      const [count, method] = [random.int(2, 7), random.pick(['quantile', 'equal'])]
      const { breaks, names } = classesOf(values, count, method)
      const ranges = names.map((name) =>
        name
          .replaceAll(',', '')
          .split(/ – | to /)
          .map(Number),
      )
      const sizes = names.map(() => 0)
      for (const value of values) {
        const at = breaks.filter((least) => value >= least).length
        if (!(value >= ranges[at][0] - 1e-8 && value <= ranges[at].at(-1) + 1e-8))
          expect.fail(`${trial}: ${value} in ${names[at]}`)
        sizes[at]++
      }
      if (ties === 0 && power === 1) expect(names, `trial ${trial}`).toHaveLength(count)
      if (ties === 0 && power === 1 && method === 'quantile')
        for (const size of sizes)
          expect(Math.abs(size - values.length / count), `trial ${trial}`).toBeLessThan(3 + values.length * 0.05)
    }
  })
})

describe('categories', () => {
  it('each have a colour, in alphabetical order', async () => {
    expect(patternOf(await colours(['oak', 'ash', 'oak', true, 7]))).toBe('01023')
    expect(keysOf(['Zone 10', 'Zone 9', null]).map(({ name }) => name)).toEqual(['Zone 9', 'Zone 10', 'No data'])
  })

  it('share one if they are the rarest of too many', async () => {
    const found = await colours([...'aabbcd'], { palette: 'red,blue' })
    expect([patternOf(found), found.warnings]).toEqual(['001122', [expect.stringContaining('rarest 2 of the 4')]])
  })
})

it.each([
  ['5 classes', times(50, (at) => at)],
  ['7 categories', [...'abcdefg']],
  ['9 categories, and others', [...'abcdefghijkl']],
])('has default colours for %s that colour-blind readers can tell apart, and none is grey', (_, values) => {
  const palette = keysOf(values).map(({ colour }) => `#${colour}`)
  expect(Math.min(...palette.map((colour) => lch(colour).c))).toBeGreaterThan(15)
  for (const see of [filterDeficiencyDeuter(1), filterDeficiencyProt(1)])
    for (const [at, a] of palette.entries())
      for (const b of palette.slice(0, at))
        expect(differenceCiede2000()(see(a), see(b)), `${a} ${b}`).toBeGreaterThan(5)
})

it('colours lines and dots, but not overlays', async () => {
  const mixed = collection([
    feature(
      line([
        [0, 0],
        [2, 0],
      ]),
      { v: 'a' },
    ),
    point(0, 1, { v: 'b' }),
  ])
  const overlay = feature(polygon(square(1, 1, 1)), { v: 'a' })
  const { atPlace } = await draw(mixed, { fillBy: 'v', palette: 'blue,lime', legend: false, overlay })
  expect([atPlace(1, 0), atPlace(0, 1), atPlace(1.5, 1.5)].map(hexOf)).toEqual(['0000ffff', '00ff00ff', 'ff000033'])
})

it('colours the circles round points', async () => {
  const dots = collection([point(0, 0, { v: 'a' }), point(1, 0, { v: 'b' })])
  const { atPlace } = await draw(dots, { fillBy: 'v', palette: 'blue,lime', legend: false, radius: 30_000 })
  expect([atPlace(0.2, 0), atPlace(1.2, 0)].map(hexOf)).toEqual(['0000ffff', '00ff00ff'])
})

it.each([
  [{ fillBy: 'w' }, /no feature has that property/],
  [{ classes: 3 }, /fillBy is nothing/],
  [{ fillBy: 'v', breaks: '3,2' }, /rising numbers/],
  [{ fillBy: 'v', breaks: '1,2', classes: 5 }, /one more than the breaks/],
  [{ fillBy: 'fill', breaks: 'equal' }, /breaks needs numbers/],
  [{ fillBy: 'v', palette: 'plaid' }, /ColorBrewer/],
  [{ highlight: 'nobody' }, /No feature has/],
  [{ dash: '0,0' }, /dash is "0,0"/],
])('refuses %j', async (options, message) => {
  await expect(draw(strip([1, 2]), options)).rejects.toThrow(message)
})

describe('highlight', () => {
  const cells = collection(
    times(25, (at) => feature(polygon(square(at % 5, Math.floor(at / 5), 1)), { name: `c${at}`, v: at })),
  )

  it('is fitted, with its whole outline above its grey neighbours', async () => {
    const image = await draw(cells, { highlight: 'c12', size: '200x200' })
    const box = boxOf(image, (pixel) => hexOf(pixel) === 'ff0000ff')
    expect(box).toEqual([29, 29, 171, 171].map((side) => expect.closeTo(side, -0.5)))
    const sides = [
      [2, 2.5],
      [3, 2.5],
      [2.5, 2],
      [2.5, 3],
    ].map((place) => hexOf(image.atPlace(...place)))
    expect([new Set(sides), hexOf(image.atPlace(1.9, 2.5)), image.warnings]).toEqual([
      new Set(['ff0000ff']),
      '7d85901f',
      [],
    ])
  })

  it('keeps its class with fillBy, and the others are paler', async () => {
    const { atPlace } = await draw(cells, { highlight: 12, fillBy: 'v', legend: false })
    expect([atPlace(2.5, 2.5), atPlace(1.9, 2.5)]).toEqual([
      [...atPlace(1.9, 2.5).slice(0, 3), 255],
      [...atPlace(2.5, 2.5).slice(0, 3), 102],
    ])
  })
})

it('thins the outlines of thousands of polygons, unless their width is given', async () => {
  const cells = collection(patchwork(60, 60, 1).map((ring) => feature(polygon(ring))))
  const opacity = async (options = {}) => {
    const pixels = (await draw(cells, { size: '300x300', ...options })).all(100, 100, 200, 200)
    return pixels.reduce((sum, pixel) => sum + pixel[3], 0) / pixels.length / 255
  }
  expect([(await opacity()) < 0.35, (await opacity({ strokeWidth: 2 })) > 0.75]).toEqual([true, true])
})

it('draws dashes as long as asked, over a solid casing', async () => {
  const options = { size: '200x20', center: [0, 0], zoom: 5, dash: [12, 8], casing: 'blue', strokeWidth: 4, scale: 2 }
  const { all, at } = await draw('LINESTRING(-9 0,9 0)', options)
  const runs = all(0, 20, 400, 21)
    .map(([red]) => Number(red > 127))
    .join('')
    .match(/1+|0+/g)
    .slice(1, -1)
  expect(new Set(runs.map((run) => `${run[0]} ${run.length}`))).toEqual(new Set(['1 24', '0 16']))
  expect([new Set(all(0, 25, 400, 27).map(hexOf)), at(200, 28)[3]]).toEqual([new Set(['0000ffff']), 0])
})

it('says that fillBy and highlight leave a lone overlay as it is', async () => {
  const { warnings } = await draw(null, { overlay: point(0, 0, { n: 1 }), fillBy: 'n', highlight: 0 })
  expect(warnings).toEqual([expect.stringMatching(/^Ignored fillBy/), expect.stringMatching(/^Ignored highlight/)])
})

it('names each option that has no input to work on', async () => {
  const options = {
    size: '99x99',
    center: [0, 0],
    zoom: 3,
    fillBy: 'n',
    highlight: 0,
    feature: 0,
    layer: 'a',
    label: 'n',
    radius: 9,
    ends: true,
  }
  const ignored = (...names: string[]) =>
    names.map((name) => `Ignored ${name}, as there is no input for it to work on.`)
  const ofInput = ignored('fillBy', 'highlight', 'layer', 'feature')
  expect((await draw(null, options)).warnings).toEqual([...ofInput, ...ignored('label', 'radius', 'ends')])
  expect((await draw(null, { ...options, ends: false, overlay: point(0, 0, { n: 1 }) })).warnings).toEqual(ofInput)
})
