// A style's ground, against resvg where that can draw the same, and otherwise against the specification's words.
import { encode } from 'fast-png'
import { describe, expect, it, vi } from 'vitest'
import { CLEAR } from '../../support/pixels.ts'
import { seeded, times } from '../../support/random.ts'
import { serveFiles } from '../../support/resources.ts'
import { render } from '../../support/resvg.ts'
import { drawn, lineThrough, pointAt, polygonOf, ringOf, SIDE, styleOf } from '../../support/styles.ts'

const [RED, BLUE] = [
  [255, 0, 0, 255],
  [0, 0, 255, 255],
]
const SQUARE = polygonOf([ringOf(50, 50, 150, 150)])
const ACROSS = lineThrough([
  [20, 100],
  [180, 100],
])

/** Of the pixels that either paints, the share that one has solid and the other nearly clear. */
function clash(ours: Uint8Array, shapes: string) {
  const theirs = render(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${SIDE}" height="${SIDE}">${shapes}</svg>`,
    'pixels',
  )
  const alphas = times(SIDE * SIDE, (at) => [ours[at * 4 + 3], theirs[at * 4 + 3]]).filter(([a, b]) => a || b)
  expect(alphas.length).toBeGreaterThan(300)
  return alphas.filter(([a, b]) => Math.abs(a - b) > 170).length / alphas.length
}

describe('lines', () => {
  const styles = ['butt', 'round', 'square'].flatMap((cap) => ['miter', 'round', 'bevel'].map((join) => [cap, join]))
  it.each(styles)('with %s caps and %s joins are where resvg puts them', async (cap, join) => {
    const random = seeded(cap.length * 10 + join.length)
    for (let round = 0; round < 8; round++) {
      // From side to side, so that corners are sharp or blunt, but each segment is long.
      const points = times(5, (at) => [random.between(-20, 70) + (at % 2) * 150, random.between(0, 200)])
      const width = random.between(1.5, 14)
      const layer = { type: 'line', layout: { 'line-cap': cap, 'line-join': join }, paint: { 'line-width': width } }
      const { rgba } = await drawn(styleOf([lineThrough(points)], [layer]))
      const stroke = `stroke-width="${width}" stroke-linecap="${cap}" stroke-linejoin="${join}" stroke-miterlimit="2"`
      expect(clash(rgba, `<path d="M${points.join(' ')}" fill="none" stroke="black" ${stroke}/>`)).toBeLessThan(0.002)
    }
  })

  it.each([
    ['butt', [3, 2]],
    ['round', [0, 2]],
    ['butt', [4, 1, 1, 1]],
  ])('with %s dashes of %s are too', async (cap, dashes) => {
    const points = [
      [15, 20],
      [180, 60],
      [190, 185],
    ]
    const layer = {
      type: 'line',
      layout: { 'line-cap': cap, 'line-join': 'round' },
      paint: { 'line-width': 6, 'line-dasharray': dashes },
    }
    const { rgba } = await drawn(styleOf([lineThrough(points)], [layer]))
    const stroke = `stroke-width="6" stroke-linecap="${cap}" stroke-linejoin="round" stroke-dasharray="${dashes.map((length) => length * 6)}"`
    expect(clash(rgba, `<path d="M${points.join(' ')}" fill="none" stroke="black" ${stroke}/>`)).toBeLessThan(0.01)
  })

  it('that are translucent are no darker, and have no crack, at a join', async () => {
    const points = times(12, (at) => [100 + 70 * Math.cos(at / 2), 100 + 70 * Math.sin(at / 2)])
    const layer = { type: 'line', layout: { 'line-join': 'round' }, paint: { 'line-width': 12, 'line-opacity': 0.5 } }
    const { at } = await drawn(styleOf([lineThrough(points)], [layer]))
    const near = points
      .slice(1, -1)
      .flatMap(([x, y]) => times(25, (step) => at(x - 2 + (step % 5), y - 2 + step / 5)[3]))
    expect(new Set(near).size).toBe(1)
    expect(Math.abs(near[0] - 127.5)).toBeLessThan(1)
  })

  it.each([
    [{ 'line-width': 4, 'line-gap-width': 10 }, [91, 92, 93, 94, 105, 106, 107, 108]],
    [{ 'line-width': 2, 'line-offset': 10 }, [109, 110]],
    [{ 'line-width': 2, 'line-translate': [0, -20] }, [79, 80]],
    [
      {
        'line-width': {
          stops: [
            [9, 2],
            [11, 6],
          ],
        },
      },
      [98, 99, 100, 101],
    ],
  ])('with %j cover the right rows', async (paint, rows) => {
    const { at } = await drawn(styleOf([ACROSS], [{ type: 'line', paint }]))
    expect(times(SIDE, (y) => y).filter((y) => at(100, y)[3] > 200)).toEqual(rows)
  })

  it('repeat a pattern along them, at their own width', async () => {
    const png = encode({ width: 4, height: 1, data: Uint8Array.from([RED, RED, BLUE, BLUE].flat()) })
    const { origin } = await serveFiles({
      's.json': { bars: { x: 0, y: 0, width: 4, height: 1, pixelRatio: 1 } },
      's.png': png,
    })
    const layer = { type: 'line', paint: { 'line-width': 10, 'line-pattern': 'bars' } }
    const { at } = await drawn(styleOf([ACROSS], [layer], { sprite: `${origin}/s` }))
    expect([30, 50, 70, 90].map((x) => at(x, 100))).toEqual([RED, BLUE, RED, BLUE])
  })

  it('take a gradient from end to end', async () => {
    const gradient = ['interpolate', ['linear'], ['line-progress'], 0, 'red', 1, 'blue']
    const { at } = await drawn(
      styleOf([ACROSS], [{ type: 'line', paint: { 'line-width': 6, 'line-gradient': gradient } }]),
    )
    for (const x of [25, 100, 175]) expect(Math.abs(at(x, 100)[2] - ((x - 20) / 160) * 255)).toBeLessThan(4)
  })
})

describe('fills', () => {
  it('are where resvg puts them, holes too', async () => {
    const random = seeded(3)
    const star = (near: number, far: number) =>
      times(14, (at) =>
        [Math.cos, Math.sin].map(
          (turn) => 100 + turn(at * 0.448) * (near + ((at * 7) % 5) * random.between(0.19, 0.2) * (far - near)),
        ),
      )
    for (let round = 0; round < 5; round++) {
      const rings = [star(60, 130), star(10, 45)]
      const { rgba } = await drawn(styleOf([polygonOf(rings)], [{ type: 'fill' }]))
      const path = rings.map((ring) => `M${ring.join(' ')}Z`).join('')
      expect(clash(rgba, `<path d="${path}" fill-rule="evenodd"/>`)).toBeLessThan(0.002)
    }
  })

  it('that are translucent show no seam, and are not doubled, where four tiles meet', async () => {
    const world = {
      type: 'Feature',
      properties: {},
      geometry: {
        type: 'Polygon',
        coordinates: [
          [
            [-9, -9],
            [9, -9],
            [9, 9],
            [-9, 9],
            [-9, -9],
          ],
        ],
      },
    }
    const style = styleOf([world], [{ type: 'fill', paint: { 'fill-color': 'red', 'fill-opacity': 0.4 } }])
    const { all } = await drawn(style, { center: '0.001,0.002', zoom: 9.37, scale: 1.5 })
    expect(new Set(all().map(String))).toEqual(new Set(['255,0,0,102']))
  })

  it('take their colours and order from the data, by expressions and by old-style filters and functions', async () => {
    const features = [
      polygonOf([ringOf(10, 10, 120, 120)], { kind: 'a', rank: 2 }),
      polygonOf([ringOf(80, 80, 190, 190)], { kind: 'b', rank: 1 }),
      polygonOf([ringOf(130, 10, 190, 70)], { kind: 'c', rank: 3 }),
    ]
    const layout = { 'fill-sort-key': ['get', 'rank'] }
    const layers = [
      { filter: ['!=', ['get', 'kind'], 'c'], paint: { 'fill-color': ['match', ['get', 'kind'], 'a', 'red', 'blue'] } },
      {
        filter: ['in', 'kind', 'a', 'b'],
        paint: {
          'fill-color': {
            property: 'kind',
            type: 'categorical',
            stops: [
              ['a', 'red'],
              ['b', 'blue'],
            ],
          },
        },
      },
    ]
    for (const layer of layers) {
      const { at } = await drawn(styleOf(features, [{ type: 'fill', layout, ...layer }]))
      expect([at(30, 30), at(100, 100), at(170, 170), at(160, 40)]).toEqual([RED, RED, BLUE, CLEAR])
    }
  })

  it('repeat a pattern from any of several sprites, and draw nothing for a feature that has none', async () => {
    const png = encode({ width: 4, height: 1, data: Uint8Array.from([RED, RED, BLUE, BLUE].flat()) })
    const { origin } = await serveFiles({
      'a.json': {},
      'a.png': png,
      'b.json': { bars: { x: 0, y: 0, width: 4, height: 1, pixelRatio: 1 } },
      'b.png': png,
    })
    const sprite = [
      { id: 'default', url: `${origin}/a` },
      { id: 'more', url: `${origin}/b` },
    ]
    const features = [
      polygonOf([ringOf(10, 10, 90, 90)], { pattern: 'more:bars' }),
      polygonOf([ringOf(110, 110, 190, 190)]),
    ]
    const { all, at } = await drawn(
      styleOf(features, [{ type: 'fill', paint: { 'fill-pattern': ['get', 'pattern'] } }], { sprite }),
    )
    expect(all(20, 50, 28, 51)).toEqual([RED, RED, BLUE, BLUE, RED, RED, BLUE, BLUE])
    expect(at(150, 150)).toEqual(CLEAR)
  })

  it('stand for extrusions', async () => {
    const paint = { 'fill-extrusion-color': 'red', 'fill-extrusion-height': 500 }
    const { at, inkBox } = await drawn(styleOf([SQUARE], [{ type: 'fill-extrusion', paint }]))
    expect([at(100, 100), inkBox()]).toEqual([RED, [50, 50, 150, 150]])
  })
})

it('draws circles with their rims, at any scale', async () => {
  const paint = { 'circle-radius': 20, 'circle-color': 'red', 'circle-stroke-width': 5, 'circle-stroke-color': 'blue' }
  const { at, inkBox } = await drawn(styleOf([pointAt([60, 80])], [{ type: 'circle', paint }]), { scale: 2 })
  expect([at(120, 160), at(164, 160), at(172, 160)]).toEqual([RED, BLUE, CLEAR])
  expect(inkBox(([, , , alpha]) => alpha > 0)).toEqual([70, 110, 170, 210])
})

it("draws raster tiles with a layer's opacity, and a parent where one is missing", async () => {
  const tile = encode({ width: 2, height: 2, data: Uint8Array.from(times(4, () => RED).flat()) })
  const { origin } = await serveFiles({ '8/128/127.png': tile })
  const sources = { photo: { type: 'raster', tiles: [`${origin}/{z}/{x}/{y}.png`], tileSize: 512 } }
  const layers = [
    { id: 'paper', type: 'background', paint: { 'background-color': 'blue' } },
    { id: 'photo', type: 'raster', source: 'photo', paint: { 'raster-opacity': 0.2 } },
  ]
  const { all } = await drawn({ version: 8, sources, layers })
  expect(new Set(all().map(String))).toEqual(new Set(['51,0,204,255']))
})

it.each([
  [{ 'raster-hue-rotate': 120 }, [0, 255, 0, 255]],
  [{ 'raster-saturation': -1 }, [85, 85, 85, 255]],
  [{ 'raster-contrast': -0.5 }, [191, 64, 64, 255]],
  [{ 'raster-brightness-min': 0.2, 'raster-brightness-max': 0.8 }, [204, 51, 51, 255]],
])('adjusts a red raster by %j', async (paint, colour) => {
  const { origin } = await serveFiles({ 'red.png': encode({ width: 1, height: 1, data: Uint8Array.from(RED) }) })
  const sources = { photo: { type: 'raster', tiles: [`${origin}/red.png?{z}/{x}/{y}`] } }
  const { at } = await drawn({ version: 8, sources, layers: [{ id: 'photo', type: 'raster', source: 'photo', paint }] })
  expect(at(100, 100)).toEqual(colour)
})

it("shows a layer by the style's zoom, which is one less than the option", async () => {
  const style = styleOf([SQUARE], [{ type: 'fill', minzoom: 10, maxzoom: 10.5 }])
  const shown = await Promise.all(
    [10.99, 11, 11.49, 11.5].map(async (zoom) => (await drawn(style, { zoom })).at(100, 100)[3]),
  )
  expect(shown).toEqual([0, 255, 255, 0])
})

it('says once what it does not draw, and draws the rest', async () => {
  const style = styleOf(
    [SQUARE],
    [{ type: 'heatmap' }, { type: 'heatmap' }, { type: 'hillshade', source: 'heights' }, { type: 'fill' }],
    { terrain: { source: 'heights' } },
  )
  Object.assign(style.sources, { heights: { type: 'raster-dem', tiles: ['http://127.0.0.1:1/{z}/{x}/{y}.png'] } })
  const { warnings, at } = await drawn(style)
  expect(warnings).toEqual([expect.stringMatching(/does not draw: terrain, heatmap layers, hillshade layers\.$/)])
  expect(at(100, 100)).toEqual([0, 0, 0, 255])
})

it('uses the default, and writes nothing to the console, where an expression fails for a feature', async ({
  onTestFinished,
}) => {
  const warn = vi.spyOn(console, 'warn')
  onTestFinished(() => warn.mockRestore())
  const layers = [
    { type: 'fill', paint: { 'fill-color': ['get', 'absent'] } },
    { type: 'fill', filter: ['<', ['get', 'absent'], 1], paint: { 'fill-color': 'red' } },
  ]
  expect((await drawn(styleOf([SQUARE], layers))).at(100, 100)).toEqual([0, 0, 0, 255])
  expect(warn).not.toHaveBeenCalled()
})
