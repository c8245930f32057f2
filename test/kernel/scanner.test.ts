import { describe, expect, it } from 'vitest'
import { read, type ZetlandError } from '../../src/index.ts'
import { DOUBLES, signed } from '../support/numbers.ts'
import { type Random, seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'

const digits = (random: Random, count: number) => times(count, () => random.int(0, 9)).join('')

/** Each text is both an x and a y. */
function expectSameAsNumber(texts: string[]) {
  const pairs = texts.map((text, at) => [text, texts[(at + 1) % texts.length]])
  const layouts = [
    `LINESTRING(${pairs.map(([x, y]) => `${x} ${y}`)})`,
    `{"type":"LineString","coordinates":[${pairs.map(([x, y]) => `[${x},${y}]`)}]}`,
    `{"type":"LineString","coordinates":[${pairs.map(([x, y]) => `\n  [ ${x},\t${y}\r\n]`)}]}`,
  ]
  for (const layout of layouts) {
    const { xy } = read(layout)
    expect(pairs.flat().filter((text, at) => !Object.is(xy[at], Number(text)))).toEqual([])
  }
}

describe('scanned numbers are bit-identical to Number()', () => {
  it('for every count of digits before and after the point', () => {
    const random = seeded(1)
    expectSameAsNumber(
      times(60_000, () => {
        const whole = random.pick(['0', random.int(1, 9) + digits(random, random.pick([0, 1, 2, random.int(0, 21)]))])
        const exponent = random.next() < 0.15 ? random.pick(['e', 'E', 'e+', 'e-']) + random.int(0, 40) : ''
        return `${random.pick(['', '-'])}${whole}${random.next() < 0.9 ? `.${digits(random, random.int(1, 24))}` : ''}${exponent}`
      }),
    )
  })

  it('in unbroken runs of plain decimals, which are read in two passes', () => {
    const random = seeded(3)
    const plain = (decimals: number) => {
      const whole = random.pick([0, random.int(0, 180), random.int(0, 10 ** random.int(1, 8) - 1)])
      return `${random.pick(['', '-'])}${whole}.${digits(random, decimals)}`
    }
    expectSameAsNumber(times(23, (most) => times(1500, () => plain(random.int(1, most + 1)))).flat())
  })

  it('for what the writers make of any double', () => {
    const random = seeded(4)
    expectSameAsNumber(Object.values(DOUBLES).flatMap((make) => signed(random, 4000, make).map(String)))
  })

  it('beside the halfway point between two doubles, where one digit decides', () => {
    const random = seeded(2)
    expectSameAsNumber(
      times(25_000, () => {
        const places = random.int(14, 23)
        const halfway =
          ((BigInt(Math.floor(random.between(2 ** 52, 2 ** 53))) * 2n + 1n) * 10n ** BigInt(places)) >>
          BigInt(random.int(46, 53))
        return [0n, 1n].map((up) => String(halfway + up).replace(new RegExp(`\\d{${places}}$`), '.$&'))
      }).flat(),
    )
  })

  it('at the edges', () => {
    const powers = times(8, (power) => [
      (2 ** power).toFixed(15),
      `${2 ** power - 1}.999999999999999`,
      `${2 ** power}.000000000000001`,
    ])
    const others = [
      '-0',
      '-0.0',
      '0.000000000000000000',
      '5e-324',
      '2e-324',
      '1e-400',
      '1.7976931348623157e308',
      '9007199254740993',
      '0e999999999999',
    ]
    expectSameAsNumber([...powers.flat(), ...others, `0.${'0'.repeat(300_000)}1e300001`])
  })
})

describe('the scanner', () => {
  it.each(['1e999', '1e', '-', '.', '1.2.3', '1-2', 'NaN', '0x10'])('refuses %s in WKT and JSON', (text) => {
    expect(refusal(() => read(`POINT(${text} 1)`, { from: 'wkt' })).code).toBe('syntax-error')
    expect(refusal(() => read(`{"type":"Point","coordinates":[${text},1]}`)).code).toBe('syntax-error')
  })

  it.each(['01', '.5', '1.', '+1'])('refuses %s in JSON, as JSON.parse does', (text) => {
    expect(refusal(() => read(`{"type":"Point","coordinates":[${text},1]}`)).offset).toBe(31)
  })

  it('reads a run as it does single positions, whichever character is changed', () => {
    const outcome = (text: string) => {
      try {
        return read(text).xy.join()
      } catch (error) {
        return `refused at ${(error as ZetlandError).offset}`
      }
    }
    const layouts = [
      (first: string, rest: string) => `LINESTRING(${first} 2.5,${rest}3.5 4.5)`,
      (first: string, rest: string) => `{"type":"LineString","coordinates":[[${first},2.5],${rest}[3.5,4.5]]}`,
    ]
    const runs = ['-10.25 0.123456789012, 1.5 -7.5,', '[-10.25,0.123456789012], [ 1.5, -7.5 ],']
    for (const [index, run] of runs.entries()) {
      for (let at = 0; at < run.length; at++) {
        for (const char of ['', ...'0.-+e ,/:[])é\n\0']) {
          const changed = run.slice(0, at) + char + run.slice(at + 1)
          // After a number that is not plain, the next positions are read one by one.
          const [plain, other] = ['1.0', '1e0'].map((first) => outcome(layouts[index](first, changed)))
          expect(plain, changed).toBe(other)
        }
      }
    }
  })

  it('reads across its window wherever the edge falls, heights included', () => {
    const points = times(12_000, (index) => [index / 64, -index / 128, index])
    for (let shift = 0; shift < 30; shift += 3) {
      const texts = [
        JSON.stringify({ coordinates: points, type: 'LineString' }),
        `LINESTRING(${points.map((point) => point.join(' '))})`,
      ]
      for (const text of texts) {
        const { xy, z } = read(text.replace(/0(,| )0/, `0$1${' '.repeat(shift)}0`))
        expect(
          [xy.join(), z?.join()].join() ===
            [points.map((point) => point.slice(0, 2)), points.map(([, , height]) => height)].join(),
        ).toBe(true)
      }
    }
  })

  it('reads a position with more white space in it than the window holds', () => {
    const gap = ' '.repeat(300_000)
    expect([...read(`{"type":"Point","coordinates":[${gap}1,${gap}2,${gap}3]}`).xy]).toEqual([1, 2])
  })

  it('gives the place of a fault far into the input', () => {
    const text = `LINESTRING(${'1 2,\n'.repeat(100_000)}3 x)`
    expect(refusal(() => read(text))).toMatchObject({ line: 100_001, column: 3, offset: text.length - 2 })
  })
})
