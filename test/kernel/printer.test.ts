import { describe, expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { DOUBLES, expectedText, miswritten, signed } from '../support/numbers.ts'
import { seeded, times } from '../support/random.ts'
import { collection, feature, line } from '../support/shapes.ts'

describe('written numbers are those of String() and toFixed()', () => {
  it.each(Object.keys(DOUBLES))('for %s', (kind) => {
    const random = seeded(1)
    expect(miswritten(signed(random, 20_000, DOUBLES[kind]))).toEqual([])
    for (let digits = 0; digits <= 15; digits++)
      expect(miswritten(signed(random, 1000, DOUBLES[kind]), digits)).toEqual([])
  })

  it('at the edges, each alone and all together', () => {
    const edges = [0, 5e-324, 2 ** -1022, 1e-7, 9.999999e-7, 0.3, 0.5, 99999999.9999999, 1e8, 1e21, Number.MAX_VALUE]
    const values = [...edges, 2 ** 50 + 0.25, 2 ** 50 + 0.75, 2 ** 52 - 0.5, 2 ** 53].map((value) => [value, -value])
    for (const digits of [undefined, 0, 7, 15])
      expect([...values, values.flat()].flatMap((some) => miswritten(some, digits))).toEqual([])
  })

  it('when every one is as long as can be', () => {
    const position = times(4, () => expectedText(-5e-324)).join(' ')
    const wkt = `LINESTRING ZM (${times(3000, () => position)})`
    expect(write(wkt, 'wkt') === wkt).toBe(true)
  })
})

describe('written positions', () => {
  it.each([undefined, 3])('have heights and measures, with gaps as each format wants, at digits=%s', (digits) => {
    const random = seeded(2)
    const number = () => signed(random, 1, random.pick(Object.values(DOUBLES)))[0]
    const extra = () => (random.next() < 0.2 ? Number.NaN : number())
    const points = times(5001, () => [random.between(-180, 180), random.between(-90, 90), extra(), extra()])
    const model = read(`LINESTRING ZM (${points.map((point) => point.join(' '))})`)
    const texts = (gap: string, count: number) =>
      points.map((point) =>
        point.slice(0, count).map((value) => (Number.isNaN(value) ? gap : expectedText(value, digits))),
      )
    const tuples = (count: number) => texts('null', count).map((point) => point.join().replace(/(,null)+$/, ''))
    const expected = {
      wkt: `(${texts('0', 4).map((point) => point.join(' '))})`,
      geojson: `:[[${tuples(3).join('],[')}]]}`,
      esri: `:[[[${tuples(4).join('],[')}]]]`,
      kml: `>${tuples(3).join(' ')}<`,
    }
    const formats = Object.keys(expected) as (keyof typeof expected)[]
    expect(formats.filter((format) => !write(model, format, { digits }).includes(expected[format]))).toEqual([])
  })

  it('are cut rightly from their batches, however long the lines and whichever have heights', () => {
    const random = seeded(3)
    const lines = times(300, () => {
      const [length, width] = [random.pick([2, 2, 3, 31, 32, 33, random.int(2, 6000)]), random.pick([2, 2, 2, 3])]
      const scale = random.pick([8, 7])
      return line(times(length, () => times(width, () => random.int(1, 700) / scale)))
    })
    const text = JSON.stringify(collection(lines.map((geometry) => feature(geometry))))
    expect(write(text, 'geojson') === text).toBe(true)
  })
})
