import polyline from '@mapbox/polyline'
import simplify from 'simplify-js'
import { describe, expect, it } from 'vitest'
import { staticMapUrl } from '../../src/index.ts'
import {
  coats,
  crossings,
  distanceTo,
  linesOf,
  mercator,
  pixelError,
  segmentsOf,
  windingNumber,
} from '../support/brute-force.ts'
import { corpusText, hasCorpus, sample } from '../support/corpus.ts'
import { seeded, times } from '../support/random.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import {
  coast,
  collection,
  feature,
  line,
  multiPolygon,
  patchwork,
  polygon,
  round,
  spiral,
  square,
} from '../support/shapes.ts'

const shetland = JSON.parse(new TextDecoder().decode(sample()))

function draw(shape, options = {}) {
  const result = staticMapUrl(shape, { maxLength: 2083, ...options })
  const drawn = readUrl(result)
  expect(result.length).toBeLessThanOrEqual(result.maxLength)
  return { ...result, drawn, outlines: outlinesOf(drawn) }
}

/** Douglas-Peucker in Mercator, at the finest tolerance whose URL fits. */
function douglasPeucker(rings: number[][][], maxLength: number) {
  const points = rings.map((ring) => ring.map((place) => ({ x: place[0], y: mercator(place)[1], place })))
  for (let tolerance = 1e-4; ; tolerance *= 1.03) {
    const kept = points
      .map((ring) => simplify(ring, tolerance, true).map(({ place }) => place))
      .filter((ring) => ring.length > 3)
    const lengths = kept.map((ring) => 63 + encodeURIComponent(polyline.encode(ring.map(([x, y]) => [y, x]))).length)
    if (lengths.reduce((sum, length) => sum + length, 59) <= maxLength) return kept
  }
}

describe('fidelity', () => {
  it.each([
    ['the sample', shetland, 2083],
    ['the sample', shetland, 8192],
    ['a generated coast', polygon(coast(3000, { seed: 4 })), 2083],
  ])('beats Douglas-Peucker on %s (%#), and reports its own error truly', (_, shape, maxLength) => {
    const { outlines, error, length } = draw(shape, { maxLength })
    const [ours, theirs] = [outlines, douglasPeucker(linesOf(shape), maxLength)].map((lines) =>
      pixelError(linesOf(shape), lines),
    )
    expect(ours.mean / theirs.mean).toBeLessThan(0.7)
    expect(Math.abs(error.meanPixels / ours.mean - 1)).toBeLessThan(0.15)
    expect(Math.abs(error.maxPixels / ours.max - 1)).toBeLessThan(0.1)
    expect(length).toBeGreaterThan(maxLength * 0.98)
  })

  it('reports the largest error in metres too', () => {
    // Sampling leaves the straight line, 0.01 degrees of latitude from the middle point.
    const { error } = staticMapUrl('LINESTRING(0 60,0.5 60.01,1 60)', { every: 2 })
    expect(error.maxMetres).toBe(1110)
  })

  it('finds the largest error on the ground, which is not where the largest on the map is', () => {
    const { error } = staticMapUrl('MULTILINESTRING((0 0,1 0.1,2 0),(0 80,1 80.02,2 80))', { every: 2 })
    expect(error.maxMetres).toBe(11_100)
  })

  it('leaves out only fills that the stroke would hide', () => {
    const islets = times(6, (at) => [square(1 + at / 3, 60, at < 3 ? 0.001 : 0.05)])
    const filled = (options: object) =>
      draw(multiPolygon([[coast(3000)], ...islets]), options).drawn.paths.map((path) => path.filled)
    expect(filled({})).toEqual([true, false, false, false, true, true, true])
    expect(filled({ stroke: 'ff000080' })).not.toContain(false)
  })

  it('keeps a remote islet before a larger skerry beside the coast', () => {
    const main = coast(2000, { radius: 0.5 })
    const skerries = times(40, (index) => {
      const [x, y] = main[index * 50]
      return [square(round(x + (x + 1.3) * 0.12), round(y + (y - 60.3) * 0.12), 0.006)]
    })
    const { outlines, rings } = draw(multiPolygon([[main], ...skerries, [square(-4, 60.3, 0.002)]]), {
      maxLength: 1200,
    })
    expect(outlines.some((ring) => ring[0][0] < -3.9)).toBe(true)
    expect(rings.out).toBeLessThan(10)
  })

  it('keeps the ends and the turning point of an out-and-back route', () => {
    const out = times(3000, (step) => [round(step / 3000, 5), round(50 + Math.sin(step / 90) / 50, 5)])
    const [route] = draw(line([...out, ...out.toReversed().slice(1, -200)]), { maxLength: 400 }).outlines
    expect([route[0], route.at(-1)]).toEqual([out[0], out[200]])
    expect(route).toContainEqual(out.at(-1))
  })

  it('fills the budget with shapes that cannot be made any shorter', () => {
    const random = seeded(5)
    const houses = times(3000, () => [square(round(random.next()), round(50 + random.next()), 0.0003)])
    expect(draw(multiPolygon(houses), { maxLength: 16_384 }).length).toBeGreaterThan(15_000)
  })

  it('gives the same URL every time, whatever ran in between', () => {
    const first = draw(shetland).url
    draw(polygon(coast(50_000)), { provider: 'azure' })
    expect(draw(shetland).url).toBe(first)
  })

  it.skipIf(!hasCorpus)("draws all four of ZE2's rings, and all 33 AB districts, in 2,083 characters", () => {
    expect(draw(corpusText('shapes/ze2.geojson')).outlines).toHaveLength(4)
    expect(draw(corpusText('shapes/ab-districts.geojson')).rings).toEqual({ in: 33, out: 33 })
  })
})

describe('topology', () => {
  it('adds no crossing to nested and crowded rings, at any budget', () => {
    const random = seeded(11)
    for (let seed = 0; seed < 25; seed++) {
      const radius = random.pick([0.002, 0.05, 2])
      const scaled = (share: number) => coast(1200, { seed, radius: radius * share, digits: 9 })
      const shape = multiPolygon([
        [scaled(1), scaled(0.97)],
        [scaled(0.95), scaled(0.9)],
      ])
      const { outlines, warnings } = draw(shape, {
        maxLength: random.int(900, 6000),
        fill: 'none',
        provider: random.pick(['google', 'mapbox']),
      })
      expect([seed, crossings(outlines), warnings.join().includes('cross')]).toEqual([seed, 0, false])
    }
  })

  it('keeps holes inside their shell, and islands outside it, where a shortcut could jump over them', () => {
    const main = coast(4000, { seed: 2 })
    const beside = (share: number) =>
      times(12, (index) => {
        const [x, y] = main[index * 333 + 7]
        return square(round(-1.3 + (x + 1.3) * share), round(60.3 + (y - 60.3) * share), 0.0005)
      })
    let checked = 0
    for (const maxLength of [5000, 7000, 9000, 12_000]) {
      const small = [...beside(0.996), ...beside(1.004)].filter((ring) => crossings([main, ring], 6) === 0)
      const isInside = (ring: number[][], shell: number[][]) => windingNumber(ring[0], shell) !== 0
      const shape = multiPolygon([
        [main, ...small.filter((ring) => isInside(ring, main))],
        ...small.filter((ring) => !isInside(ring, main)).map((ring) => [ring]),
      ])
      const [shell, ...others] = draw(shape, { maxLength, provider: 'tileserver', baseUrl: 'http://localhost' }).drawn
        .paths
      for (const { points, filled } of others) expect(isInside(points, shell.points)).toBe(!filled)
      checked += others.length
    }
    expect(checked).toBeGreaterThan(0)
  })

  it('merges neighbours, so that 36 cells fit where 36 styled paths could not', () => {
    const cells = patchwork(6, 6, 40)
    const { drawn, outlines, rings } = draw(collection(cells.map((ring) => feature(polygon(ring)))), {
      maxLength: 2300,
    })
    expect([rings.out, drawn.paths.filter((path) => path.filled).length, crossings(outlines)]).toEqual([36, 1, 0])
    expect(pixelError(cells, outlines, 500).max).toBeLessThan(12)
  })

  it('gives differently styled neighbours the very same border, with no gap or overlap', () => {
    const cells = patchwork(3, 3, 150)
    const { drawn } = draw(collection(cells.map((ring, index) => feature(polygon(ring), { fill: `#00${index}` }))), {
      maxLength: 4000,
    })
    const random = seeded(3)
    const onBorders = cells[4].map(([x, y]) => [x + random.between(-1, 1) / 2000, y + random.between(-1, 1) / 2000])
    expect([drawn.paths.length, new Set(onBorders.map((place) => coats(drawn, place)))]).toEqual([9, new Set([1])])
  })

  it('leaves the gap among merged neighbours unpainted', () => {
    const { drawn } = draw(
      multiPolygon(
        patchwork(3, 3, 150)
          .toSpliced(4, 1)
          .map((ring) => [ring]),
      ),
    )
    expect([coats(drawn, [5.5, 45.5]), coats(drawn, [5.15, 45.5])]).toEqual([0, 1])
  })
})

describe('a fixed view', () => {
  const ring = coast(40_000)
  const view = { center: ring[0] as [number, number], zoom: 12 }

  it('spends nothing on what is out of it', () => {
    const { outlines, drawn, error, warnings } = draw(multiPolygon([[ring], [square(20, 20, 1)]]), view)
    const isInView = (place: number[], margin: number) =>
      mercator(place).every(
        (value, axis) => (Math.abs(value - mercator(view.center)[axis]) * 256 * 4096) / 360 < 320 + margin,
      )
    expect(outlines.flat().filter((place) => !isInView(place, 30))).toEqual([])
    const worst = Math.max(
      ...ring
        .filter((place) => isInView(place, 0))
        .map((place) => distanceTo(mercator(place), segmentsOf(outlines.map((each) => each.map(mercator))))),
    )
    expect((worst * 256 * 4096) / 360).toBeLessThanOrEqual(error.maxPixels * 1.05)
    expect(error.maxPixels).toBeLessThan(3)
    expect([coats(drawn, [ring[0][0] - 0.05, ring[0][1]]), warnings]).toEqual([
      1,
      ['Left out 1 ring of 2: out of view.'],
    ])
  })

  it('paints all of a view that lies inside the shape, and nothing of one outside it', () => {
    expect(coats(draw(polygon(ring), { center: [-1.3, 60.3], zoom: 14 }).drawn, [-1.3, 60.3])).toBe(1)
    expect(draw(polygon(ring), { center: [100, 0], zoom: 14, provider: 'mapbox' }).drawn.paths).toEqual([])
  })
})

describe('awkward input', () => {
  const random = seeded(8)
  const closed = (points: number[][]) => polygon([...points, points[0]])
  const lap = coast(400)
  it.each([
    ['a spiral', line(spiral(60_000, 30)), true],
    ['a spiral too tight for the budget', line(spiral(100_000, 2000)), false],
    ['exact laps', polygon([...times(200, () => lap.slice(0, -1)).flat(), lap[0]]), true],
    [
      'noisy laps',
      line(spiral(100_000, 300, 0).map(([x, y]) => [x + random.next() / 1000, y + random.next() / 1000])),
      false,
    ],
    [
      'a sliver',
      closed([
        ...times(20_000, (at) => [at / 20_000, Math.sin(at / 500) / 10]),
        ...times(20_000, (at) => [1 - at / 20_000, Math.sin((20_000 - at) / 500) / 10 + 0.0001]),
      ]),
      true,
    ],
    ['duplicate points', polygon(lap.flatMap((point) => times(200, () => point))), true],
    ['a straight line', line(times(50_000, (at) => [at / 1000, 0])), true],
    ['a zigzag', line(times(50_000, (at) => [at / 1000, at % 2])), false],
    ['a scribble', closed(times(50_000, () => [random.next(), random.next()])), false],
    ['a scribble on a lattice', closed(times(50_000, () => [random.int(0, 20), random.int(0, 20)])), false],
    ['a thousand copies', multiPolygon(times(1000, () => [lap])), true],
    ['a speck', polygon(coast(20_000, { radius: 1e-6, digits: 12 })), true],
  ])('fits %s', (_, shape, mustNotCross) => {
    const { outlines, error } = draw(shape, { maxLength: 8192 })
    expect([outlines.length > 0, Number.isFinite(error.meanPixels + error.maxMetres)]).toEqual([true, true])
    if (mustNotCross) expect(crossings(outlines)).toBe(0)
  })
})
