// Valid in, valid out, or a warning. JTS is the judge.
import { describe, expect, it } from 'vitest'
import { unlessRefused } from '../../src/errors.ts'
import { staticMapUrl, write } from '../../src/index.ts'
import { crossings, linesOf, mercator, metresApart } from '../support/brute-force.ts'
import { countries } from '../support/countries.ts'
import { invalidity, mended, overlaps } from '../support/jts.ts'
import { crowd, mapPoints, mosaic } from '../support/lattice.ts'
import { seeded, times } from '../support/random.ts'
import { readUrl } from '../support/read-url.ts'
import { collection, feature, polygon, round } from '../support/shapes.ts'

const SEEDS = process.env.FUZZ_ROUNDS ? 1500 : 60
const HALF_DIAGONAL_METRES = 111_700 / Math.SQRT2

function simplified(input: object, options: object) {
  const warnings: string[] = []
  const output = JSON.parse(write(input, 'geojson', { ...options, onWarning: (each) => warnings.push(each) }))
  return { output, isWarned: warnings.some((each) => each.includes('invalid')) }
}

describe('on coarse grids', () => {
  const cases = times(SEEDS, (seed) => {
    const random = seeded(seed)
    const lattice = (seed % 3 ? mosaic : crowd)(random)
    const cell = random.pick([1, 0.125, 0.01, 0.0007, 0.000033])
    const [west, south] = random.pick([
      [0, 0],
      [8, 47],
      [-70, -60],
    ])
    const geometries = lattice.map((each) =>
      mapPoints(each, ([x, y]) => [round(west + x * cell, 9), round(south + y * cell, 9)]),
    )
    // A point that is on an edge in whole numbers may not be in binary fractions.
    const isSound = geometries.length > 0 && !geometries.some(invalidity) && overlaps(geometries).length === 0
    const input = collection(geometries.map((each, index) => feature(each, { stroke: `#00${index % 10}` })))
    return isSound ? [{ seed, random, cell, input }] : []
  }).flat()

  function faultOf(input: object, options: object) {
    const { output, isWarned } = simplified(input, options)
    const geometries = output.features.map(({ geometry }) => geometry)
    return { output, isWarned, fault: geometries.map(invalidity).find(Boolean) ?? overlaps(geometries)[0] }
  }

  it('keeps every file valid and its neighbours apart, and within its tolerance', () => {
    expect(cases.length).toBeGreaterThan(SEEDS * 0.8)
    for (const { seed, random, cell, input } of cases) {
      const tolerance = cell * 111_000 * random.pick([0, 0.6, 1, 2, 4, 9])
      const zoom = Math.max(0, Math.log2(360 / 256 / cell / random.between(1, 12)))
      const maxLength = Math.round(JSON.stringify(input).length * random.between(0.7, 1))
      for (const options of [{ tolerance }, { zoom }, { maxLength }]) {
        const { output, fault, isWarned } = faultOf(input, options)
        expect({ seed, options, fault, isWarned }).toEqual({ seed, options, fault: undefined, isWarned: false })
        if (options.tolerance !== undefined)
          expect(metresApart(linesOf(input), linesOf(output))).toBeLessThanOrEqual(tolerance + 1e-4)
      }
    }
  })

  it('warns of whatever rounding breaks, and seldom of anything else', () => {
    const counts = { valid: 0, broken: 0, falseAlarms: 0 }
    for (const { seed, random, cell, input } of cases) {
      const tolerance = cell * 111_000 * random.pick([0, 0.6, 2, 9])
      for (const detail of [
        {},
        { tolerance },
        { maxLength: Math.max(300, Math.round(JSON.stringify(input).length * 0.7)) },
      ]) {
        const digits = Math.max(0, Math.floor(-Math.log10(cell)) + random.int(-1, 1))
        const { output, fault, isWarned } = faultOf(input, { ...detail, digits })
        expect({ seed, detail, digits, silentFault: isWarned ? undefined : fault }).toEqual({ seed, detail, digits })
        counts[fault ? 'broken' : isWarned ? 'falseAlarms' : 'valid']++
        if (detail.tolerance !== undefined)
          expect(metresApart(linesOf(input), linesOf(output))).toBeLessThanOrEqual(
            tolerance + HALF_DIAGONAL_METRES / 10 ** digits,
          )
      }
    }
    expect(counts.broken).toBeGreaterThan(SEEDS / 6)
    expect(counts.falseAlarms).toBeLessThan(counts.valid / 15)
  })

  it('keeps every ring of a map simple, and apart from the others, as it is drawn', () => {
    let warned = 0
    for (const { seed, random, input } of cases) {
      const options = { provider: random.pick(['google', 'mapbox', 'azure'] as const), fill: 'none' }
      const whole = staticMapUrl(input, options)
      const shorter = times(3, () =>
        unlessRefused(() =>
          staticMapUrl(input, { ...options, maxLength: Math.round(whole.length * random.between(0.5, 1)) }),
        ),
      )
      for (const result of [whole, ...shorter].filter((each) => each !== undefined)) {
        const lines = readUrl(result).paths.map(({ points }) => points.map(mercator))
        const rings = lines.filter((line) => String(line[0]) === String(line.at(-1)))
        const fault = crossings(lines, 10) || rings.map((ring) => invalidity(polygon(ring))).find(Boolean)
        if (result.warnings.join().includes('invalid')) warned++
        else expect({ seed, url: result.url, fault }).toEqual({ seed, url: result.url })
      }
    }
    expect(warned).toBeLessThan(cases.length / 8)
  })
})

describe("Natural Earth's countries", () => {
  // Quantising has left some with rings that touch themselves. Those are mended when they are first found out.
  const all = countries()

  it.each([{ tolerance: 3000, digits: 3 }, { tolerance: 15_000 }, { tolerance: 100_000 }])(
    'stay valid at %j',
    (options) => {
      const faultOf = ({ geometry, isMended = false }) => {
        const { output, isWarned } = simplified(geometry, { ...options, antimeridian: 'plain' })
        // Mending leaves gaps of a nanometre, which no rounding can keep.
        return isWarned ? !(isMended && options.digits) : invalidity(output)
      }
      const spoilt = all.filter((country) => {
        if (!faultOf(country)) return false
        const geometry = mended(country.geometry)
        if (geometry !== country.geometry) Object.assign(country, { geometry, isMended: true })
        return faultOf(country)
      })
      expect([all.length, spoilt.map(({ name }) => name)]).toEqual([254, []])
    },
  )
})
