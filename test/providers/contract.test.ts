// What every provider must do. Each URL is read back by test/support/read-url.ts, not by the product.
import { describe, expect, it } from 'vitest'
import { previewMap, staticMapUrl } from '../../src/index.ts'
import { PROVIDER_NAMES } from '../../src/providers/registry.ts'
import { coats, crossings, distanceTo, extentOf, mercator, pixelError, segmentsOf } from '../support/brute-force.ts'
import { seeded, times } from '../support/random.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { refusal } from '../support/refusal.ts'
import { coast, collection, feature, line, multiPolygon, patchwork, polygon, square } from '../support/shapes.ts'

const LIMITS = {
  google: { length: 16_384, world: 256 },
  mapbox: { length: 8192, world: 512, overlays: 100 },
  maptiler: { length: 8192, world: 512 },
  tileserver: { length: 12_000, world: 256 },
  bing: { length: 2083, world: 256, paths: 5, markers: 18 },
  azure: { length: 8192, world: 512, paths: 10, points: 100 },
}
const KEY = "k'é y&#+"
const random = seeded(1)
const archipelago = multiPolygon([
  [coast(4000)],
  ...times(900, (seed) => [
    coast(20, { seed, x: 1 + (seed % 30) / 10, y: 59.5 + Math.floor(seed / 30) / 18, radius: 0.02 }),
  ]),
])
const scatter = {
  type: 'MultiPoint',
  coordinates: times(5000, (index) =>
    index < 4900 ? [random.between(0, 1), random.between(50, 51)] : [random.between(0, 9), random.between(47, 53)],
  ),
}

describe.each(PROVIDER_NAMES)('%s', (provider) => {
  const limits: Record<string, number> = LIMITS[provider]
  const base = { provider, key: KEY, baseUrl: provider === 'tileserver' ? 'http://localhost:8080/maps/' : undefined }

  /** Fits, and checks everything that must hold of any URL. */
  function draw(input, options = {}) {
    const result = staticMapUrl(input, { ...base, ...options })
    const drawn = readUrl(result)
    const { paths, markers } = drawn
    expect(new URL(result.url).href).toBe(result.url)
    expect(result.url).toMatch(/^[\w.~:/?@!$&()*+,;=%-]+$/)
    expect([...new URL(result.url).searchParams.values()].at(-1)).toBe(KEY)
    expect(result.length).toBe(result.url.length)
    expect(result.length).toBeLessThanOrEqual({ maxLength: limits.length, ...options }.maxLength)
    expect(paths.length).toBeLessThanOrEqual(limits.paths ?? Infinity)
    expect(markers.length).toBeLessThanOrEqual(limits.markers ?? Infinity)
    expect(paths.length + markers.length).toBeLessThanOrEqual(limits.overlays ?? Infinity)
    expect(Math.max(...paths.map(({ points }) => points.length))).toBeLessThanOrEqual(limits.points ?? Infinity)
    expect(result.points.out).toBe(paths.reduce((sum, { points }) => sum + points.length, markers.length))
    return { ...result, ...drawn, drawn }
  }

  it('sends whole what fits whole', () => {
    const ring = coast(60, { digits: 5 })
    const { paths, markers, warnings, length } = draw(
      collection([feature(polygon(ring)), feature({ type: 'Point', coordinates: [-1.25, 60.12345] })]),
    )
    expect([paths, markers, warnings]).toMatchObject([
      [{ points: ring, stroked: true, filled: true }],
      [[-1.25, 60.12345]],
      [],
    ])
    expect(draw(polygon(ring), { maxLength: length }).paths[0].points).toEqual(ring)
  })

  it.each([500, 2083, limits.length])('draws a coast within %i characters, closed and uncrossed', (maxLength) => {
    const { drawn, paths, length } = draw(polygon(coast(5000)), { maxLength })
    expect(length).toBeGreaterThan(maxLength * 0.85)
    expect(crossings(outlinesOf(drawn))).toBe(0)
    for (const { points } of paths.filter((path) => path.filled)) expect(points.at(-1)).toEqual(points[0])
    expect(pixelError([coast(5000)], outlinesOf(drawn), 300).mean).toBeLessThan(3000 / maxLength)
  })

  it('keeps to its limits on an archipelago and a patchwork, and says what it dropped', () => {
    const { rings, warnings } = draw(archipelago)
    expect(warnings).toContain(`Left out ${901 - rings.out} rings of 901: dropped to fit.`)
    const { drawn } = draw(multiPolygon(patchwork(6, 6, 40).map((ring) => [ring])))
    expect([coats(drawn, [5.51, 45.52]), crossings(outlinesOf(drawn))]).toEqual([1, 0])
  })

  it.each([
    ['whole', 'POLYGON((0 0,9 0,9 9,0 9,0 0),(1 1,1 4,4 4,1 1))', [2, 3], [6, 2]],
    ['simplified', polygon(coast(3000), coast(900, { radius: 0.3 })), [-1.3, 60.3], [-1.3, 60.55]],
  ])('leaves a hole unpainted, %s, and strokes no cut', (_, shape, inHole, inShell) => {
    const { drawn } = draw(shape, { maxLength: 2083 })
    expect([coats(drawn, inHole), coats(drawn, inShell), outlinesOf(drawn).length]).toEqual([0, 1, 2])
    const unstroked = draw(shape, { maxLength: 2083, stroke: 'none' }).drawn
    expect([coats(unstroked, inHole), coats(unstroked, inShell), outlinesOf(unstroked).length]).toEqual([0, 1, 0])
  })

  it('never fills a line, and keeps its ends', () => {
    const route = coast(3000, { digits: 5 }).slice(0, 2500)
    const { paths } = draw(collection([feature(line(route)), feature(polygon(square(3, 60, 1)))]), { fill: '00ff00' })
    const lines = paths.filter((path) => !path.filled)
    expect(paths.length - lines.length).toBe(1)
    for (const end of [0, -1])
      expect(lines.at(end)?.points.at(end)).toEqual(
        route.at(end)?.map((value) => expect.closeTo(value, provider === 'azure' ? 2 : 9)),
      )
  })

  it('takes the short way across 180 degrees', () => {
    const { paths, view = [] } = draw('LINESTRING(178 -17,-178 -18)')
    const steps = segmentsOf(paths.map(({ points }) => points)).map(([a, b]) => b[0] - a[0])
    // Google takes the short way by itself.
    expect(steps.reduce((sum, step) => sum + step, provider === 'google' ? 360 : 0)).toBeCloseTo(4)
    expect(Math.abs(view[0])).toBe(180)
    const widthInPixels = (4 / 360) * limits.world * 2 ** view[2]
    expect(widthInPixels > 300 && widthInPixels <= 640).toBe(true)
    if (!/azure|tileserver/.test(provider))
      expect(paths.flatMap(({ points }) => points).every(([x]) => Math.abs(x) <= 180)).toBe(true)
  })

  it('fits a coast that lies across 180 degrees', () => {
    const ring = coast(3000, { x: 179.8, y: -17 })
    const { drawn, length } = draw(polygon(ring.map(([x, y]) => [x > 180 ? x - 360 : x, y])))
    const eastward = outlinesOf(drawn).map((points) => points.map(([x, y]) => [x < 0 ? x + 360 : x, y]))
    expect(pixelError([ring], eastward, 300).mean).toBeLessThan(1.5)
    expect(length).toBeGreaterThan(limits.length * 0.7)
  })

  it('spreads as many of 5,000 markers as fit, and counts the rest', () => {
    const { markers, warnings, length } = draw(scatter)
    expect(warnings).toEqual([`Left out ${5000 - markers.length} markers of 5000: dropped to fit.`])
    expect(length > limits.length - 60 || [18, 100].includes(markers.length)).toBe(true)
    const gaps = scatter.coordinates.slice(4900).map((place) =>
      distanceTo(
        place,
        markers.map((marker) => [marker, marker]),
      ),
    )
    expect(Math.max(...gaps)).toBeLessThan(12 / Math.sqrt(markers.length))
  })

  it('shares the budget between a shape and markers', () => {
    const { markers, drawn } = draw({
      type: 'GeometryCollection',
      geometries: [polygon(coast(3000, { x: 4, y: 50, radius: 4 })), scatter],
    })
    expect(markers.length).toBeGreaterThan(8)
    expect(outlinesOf(drawn).flat().length).toBeGreaterThan(40)
  })

  it.each([polygon(coast(500)), scatter, line(coast(50).slice(9)), archipelago])(
    'gives the smallest length that works for a $type',
    (shape) => {
      const { code, minLength = 0, message } = refusal(() => staticMapUrl(shape, { ...base, maxLength: 50 }))
      expect([code, message.includes(String(minLength))]).toEqual(['budget-too-small', true])
      expect(refusal(() => staticMapUrl(shape, { ...base, maxLength: minLength - 1 })).minLength).toBe(minLength)
      for (const spare of [0, 1, 7, 30, 100])
        expect(draw(shape, { maxLength: minLength + spare }).points.out).toBeGreaterThan(0)
    },
  )

  it('states a view that shows everything, when it must', () => {
    const ring = coast(200)
    const { view = [], url } = draw(polygon(ring), { size: '400x300', center: [-1, 60] })
    const scale = (limits.world * 2 ** view[2]) / 360
    const reach = extentOf(ring.map(mercator)).map(
      (ends, axis) => Math.max(...ends.map((end) => Math.abs(end - mercator(view)[axis]))) * scale,
    )
    const fullness = Math.max(reach[0] / 200, reach[1] / 150)
    expect([view.slice(0, 2), fullness <= 1, fullness > 0.4, /400\D+300/.test(url)]).toEqual([
      [-1, 60],
      true,
      true,
      true,
    ])
  })

  it('previews the paths and markers of its own URL, with their colours', () => {
    const shapes = collection([
      feature(polygon(square(0, 0, 9), square(1, 1, 3)), { stroke: '#123456', fill: '#abc', 'fill-opacity': 0.6 }),
      feature({ type: 'Point', coordinates: [5, 5] }),
    ])
    const [, drawn] = previewMap(shapes, base).svg.split('class="drawn"')
    expect(drawn.match(/stroke="#123456"/g)).toHaveLength(2)
    expect(drawn.match(/fill="#aabbcc" fill-opacity="0.6"/g)).toHaveLength(1)
    expect(drawn.match(/translate/g)).toHaveLength(1)
  })
})
