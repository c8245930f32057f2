import { describe, expect, it } from 'vitest'
import { inspect, staticMapUrl } from '../../src/index.ts'
import { PROVIDER_NAMES } from '../../src/providers/registry.ts'
import { coats, segmentsOf } from '../support/brute-force.ts'
import { toWkt, warningsOf } from '../support/convert.ts'
import { times } from '../support/random.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { line, orbit, polygon, round } from '../support/shapes.ts'

const WIDE = 'POLYGON((-130 20,60 20,60 70,-130 70,-130 20))'
const CAP = 'POLYGON((0 70,60 72,120 70,179 72,-120 70,-60 72,0 70))'
const EARTH_SQUARE_METRES = 510_065_621_724_088

/** On Mapbox, every longitude is within 180 degrees of Greenwich, and every edge is drawn as it is written. */
function draw(input, options = {}) {
  const result = staticMapUrl(input, { provider: 'mapbox', ...options })
  const drawn = readUrl(result)
  return { ...result, drawn, paints: (...places: number[][]) => places.map((place) => coats(drawn, place)) }
}

const parallel = (latitude: number, count: number) => {
  const ring = times(count, (at) => [
    round(((at * 360) / count + 190.3) % 360) - 180,
    round(latitude + Math.sin(at / 7) + Math.sin((at * 14 * Math.PI) / count)),
  ])
  return [...ring, ring[0]]
}

describe('an edge of over 180 degrees', () => {
  const [atlantic, pacific] = [
    [-35, 45],
    [150, 45],
  ]

  it.each(['BOX(-130 20,60 70)', { xmin: -130, ymin: 20, xmax: 60, ymax: 70 }])(
    'runs from west to east in the box %j',
    (box) => {
      const { paints, warnings } = draw(box)
      expect([paints(atlantic, pacific), warnings]).toEqual([[1, 0], []])
      expect(readUrl(staticMapUrl(box, { provider: 'azure', size: '1200x800' })).view?.[0]).toBe(-35)
    },
  )

  it('goes the short way, with a warning that names the other, unless it is told which', () => {
    const outcomes = [undefined, 'short', 'plain'].map((antimeridian) => draw(WIDE, { antimeridian }))
    expect(outcomes.map(({ paints }) => paints(atlantic, pacific))).toEqual([
      [0, 1],
      [0, 1],
      [1, 0],
    ])
    expect(outcomes.map(({ warnings }) => warnings.join().includes('antimeridian=plain'))).toEqual([true, false, false])
    expect(warningsOf(WIDE, 'wkt', { tolerance: 1 })).toContain('antimeridian=plain')
    expect(inspect(WIDE).warnings.join()).toContain('antimeridian=plain')
  })

  it('goes the short way on every lap of a track, so that no stroke runs back across the map', () => {
    const eastward = (options = {}) =>
      outlinesOf(draw(line(orbit(4)), options).drawn).every((path) =>
        path.every(([x], at) => at === 0 || x >= path[at - 1][0]),
      )
    expect([eastward(), eastward({ antimeridian: 'plain' })]).toEqual([true, false])
  })

  it('is simplified the way that it is told to go', () => {
    const wkt = 'LINESTRING(170 0,179 0,-179 0,-170 0)'
    expect((['short', 'plain'] as const).map((antimeridian) => toWkt(wkt, { tolerance: 1, antimeridian }))).toEqual([
      'LINESTRING(170 0,-170 0)',
      wkt,
    ])
  })

  it('needs no warning for a step from one side of 180 degrees to the other', () => {
    expect(draw('LINESTRING(179 0,180 1,-180 1,-179 2)').warnings).toEqual([])
  })

  it.each([179, 180])('runs as written in a mask that reaches %i degrees', (east) => {
    const { paints, warnings } = draw(
      `POLYGON((-${east} -80,${east} -80,${east} 80,-${east} 80,-${east} -80),(0 40,0 50,10 50,10 40,0 40))`,
    )
    expect([paints([5, 45], [100, 0], [-100, 0]), warnings]).toEqual([[0, 1, 1], []])
  })

  it('runs as written along one side of a box whose other side has more points', () => {
    expect(draw('POLYGON((-170 0,170 0,170 10,0 10,-170 10,-170 0))').paints([0, 5], [0, 50])).toEqual([1, 0])
  })
})

describe('a ring round a pole', () => {
  it.each([
    ['north', CAP, 1, 2083],
    ['south', polygon(parallel(-70, 2000)), -1, 1500],
    ['south, written westward', polygon(parallel(-70, 2000).reverse()), -1, 1500],
  ])("is filled to the map's edge in the %s, with no false line", (_, shape, sign, maxLength) => {
    const { paints, drawn, rings } = draw(shape, { maxLength })
    for (const x of [-179, -90, 3, 179])
      expect(paints([x, 84.9 * sign], [x, 76 * sign], [x, 60 * sign])).toEqual([1, 1, 0])
    expect(
      outlinesOf(drawn)
        .flat()
        .filter(([, y]) => Math.abs(y) > 73),
    ).toEqual([])
    expect(segmentsOf(outlinesOf(drawn)).reduce((sum, [a, b]) => sum + b[0] - a[0], 0)).toBeCloseTo(360)
    expect(rings).toEqual({ in: 1, out: 1 })
  })

  it('leaves its holes unpainted, even one round the pole or across 180 degrees', () => {
    const across = [
      [175, 62],
      [-175, 62],
      [-175, 66],
      [175, 66],
      [175, 62],
    ]
    const { paints } = draw(polygon(parallel(50, 40), parallel(78, 40), across))
    expect(paints([0, 40], [0, 64], [178, 64], [-178, 64], [170, 64], [0, 83])).toEqual([0, 1, 0, 0, 1, 0])
  })

  it.each(PROVIDER_NAMES)('fits on %s', (provider) => {
    const result = staticMapUrl(polygon(parallel(70, 3000)), {
      provider,
      maxLength: 2083,
      baseUrl: provider === 'tileserver' ? 'http://localhost' : undefined,
    })
    expect([
      readUrl(result).paths.some(({ filled }) => filled),
      result.length > 1900,
      result.error.maxPixels < 15,
      result.rings.out,
    ]).toEqual([true, true, true, 1])
  })
})

describe('inspect', () => {
  const areaOf = (input: string, options = {}) => inspect(input, options).features[0].areaSquareMetres as number

  it("gives the world's box the Earth's area, and two halves of it the same", () => {
    expect(areaOf('BOX(-180 -90,180 90)') / EARTH_SQUARE_METRES).toBeCloseTo(1, 9)
    expect((areaOf('BOX(-180 -90,180 30)') + areaOf('BOX(-180 30,180 90)')) / EARTH_SQUARE_METRES).toBeCloseTo(1, 6)
  })

  it('measures a mask, and a wide polygon either way', () => {
    const hole = '(0 40,0 50,10 50,10 40,0 40)'
    expect(
      (areaOf(`POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90),${hole})`) + areaOf(`POLYGON(${hole})`)) /
        EARTH_SQUARE_METRES,
    ).toBeCloseTo(1, 9)
    expect(areaOf(WIDE, { antimeridian: 'plain' })).toBeCloseTo(areaOf('BOX(-130 20,60 70)'), -3)
    expect(areaOf(WIDE)).not.toBeCloseTo(areaOf('BOX(-130 20,60 70)'), -12)
  })

  it('gives no area, and says why, rather than a negative one', () => {
    const { features, warnings } = inspect('POLYGON((1 1,2 1,2 2,1 1),(0 0,9 0,9 9,0 0))')
    expect([features[0].areaSquareMetres, warnings]).toEqual([
      null,
      ["A polygon's holes are larger than its shell, so it has no area."],
    ])
  })
})
