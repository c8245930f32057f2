import { describe, expect, it } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { prepareImage, staticMapUrl } from '../../src/library.ts'
import { corpusText, hasCorpus, sample } from '../support/corpus.ts'
import { atlas } from '../support/countries.ts'
import { draw, point } from '../support/draw.ts'
import { CLEAR } from '../support/pixels.ts'
import { seeded, times } from '../support/random.ts'
import { disagreement, render, svgOf } from '../support/resvg.ts'
import { collection, feature, line, multiPolygon, patchwork, polygon, round, square } from '../support/shapes.ts'

const alphasOf = (pixels: number[][]) => [...new Set(pixels.map((pixel) => pixel[3]))].sort((a, b) => a - b)

describe('against resvg', () => {
  async function compare(json, { width = 640, height = 640, scale = 1, strokeWidth = 2, ...view } = {}) {
    const image = await draw(json, { size: `${width}x${height}`, scale, strokeWidth, ...view })
    return disagreement(image.rgba, render(svgOf(json, image, { width, height, scale, strokeWidth }), 'pixels'))
  }

  it.each([
    {},
    { scale: 2, width: 301, height: 203 },
    { strokeWidth: 0.75, scale: 2 },
    { strokeWidth: 17 },
    { zoom: 11.37, center: [-1.2, 60.3], strokeWidth: 5 },
  ])('the sample agrees with %j', async (options) => {
    expect(await compare(JSON.parse(new TextDecoder().decode(sample())), options)).toBeLessThan(0.002)
  })

  it('US counties agree with one path for them all, which inks a shared border once', async () => {
    const counties = atlas('us-atlas/counties-10m', 'counties').filter(({ id }) => !/^(02|15|6|7)/.test(id))
    const image = await draw(collection(counties.map(({ geometry }) => feature(geometry))), { strokeWidth: 2 })
    const onePath = svgOf(multiPolygon(counties.flatMap(({ geometry }) => geometry.coordinates)), image)
    expect(disagreement(image.rgba, render(onePath, 'pixels'))).toBeLessThan(0.002)
  })

  it
    .skipIf(!hasCorpus)
    .each('wales western-isles shetland-wards italy new-zealand sweden-route ze2 ta2 ab42 yo1 ab-districts'.split(' '))(
    '%s agrees',
    async (name) => {
      expect(await compare(JSON.parse(corpusText(`shapes/${name}.geojson`)))).toBeLessThan(0.01)
    },
  )

  it('a coast keeps its usual outline however many islets it has, but a crowd of equal parts does not', async () => {
    const islets = times(900, (at) => [square(2 + (at % 30) / 30, Math.floor(at / 30) / 30, 0.01)])
    const isThinned = async (coordinates: unknown[]) => {
      const [usual, given] = await Promise.all(
        [{}, { strokeWidth: 2 }].map((options) => draw({ type: 'MultiPolygon', coordinates }, options)),
      )
      return Buffer.compare(usual.rgba, given.rgba) !== 0
    }
    expect([await isThinned([[square(0, 0, 1.9)], ...islets]), await isThinned(islets)]).toEqual([false, true])
  })

  it('scribbles agree, however they cross themselves and the edges of the image', async () => {
    const random = seeded(1)
    for (let trial = 0; trial < 150; trial++) {
      // Whole degrees give level and upright edges, and repeated points.
      const digits = random.pick([0, 4])
      const place = () => times(2, () => round(random.between(-6, 6), digits))
      const path = [[0.1, 0.1], ...times(random.int(3, 40), place)]
      const json = trial % 2 ? line(path) : polygon([...path, path[0]])
      const [width, height] = times(2, () => random.int(40, 150))
      const options = {
        width,
        height,
        center: [0, 0],
        zoom: random.between(2, 6),
        strokeWidth: random.between(1.5, 30),
      }
      expect(await compare(json, options), `trial ${trial}`).toBeLessThan(0.01)
    }
  })

  it('the comparison notices another colour', async () => {
    const json = polygon(square(0, 0, 1))
    const image = await draw(json, { stroke: 'blue', fill: 'blue' })
    const red = render(svgOf(json, image, { fillOpacity: 1 }), 'pixels')
    expect(disagreement(image.rgba, red)).toBeGreaterThan(0.99)
  })

  it('a stroke at the far side of the widest image agrees', async () => {
    const json = line([
      [-9, 0.1],
      [9, -0.1],
    ])
    expect(await compare(json, { width: 4000, height: 60, strokeWidth: 5 })).toBeLessThan(0.002)
  })

  it('the comparison notices a shift of half a pixel', async () => {
    const json = JSON.parse(new TextDecoder().decode(sample()))
    const { rgba, center, zoom } = await draw(json)
    const shifted = { center: [center[0] + 180 / 256 / 2 ** zoom, center[1]], zoom }
    expect(disagreement(rgba, render(svgOf(json, shifted), 'pixels'))).toBeGreaterThan(0.05)
  })
})

describe('fills and strokes', () => {
  it('a hole is clear whichever way it runs, and an island in it is filled', async () => {
    for (const hole of [square(2, 2, 5), square(2, 2, 5).reverse()]) {
      const { atPlace } = await draw(multiPolygon([[square(0, 0, 9), hole], [square(4, 4, 1)]]))
      const fill = [255, 0, 0, 51]
      expect([atPlace(1, 1), atPlace(3, 3), atPlace(4.5, 4.5), atPlace(0, 4)]).toEqual([
        fill,
        CLEAR,
        fill,
        [255, 0, 0, 255],
      ])
    }
  })

  it('a translucent stroke is no darker over itself, or over a neighbour of any colour', async () => {
    const cells = patchwork(4, 4, 9).map((ring, at) => feature(polygon(ring), { stroke: at % 3 ? '#00f' : '#0a0' }))
    const knot = feature(
      line([
        [5, 45],
        [6, 46],
        [5, 46],
        [6, 45],
      ]),
    )
    const { all } = await draw(collection([...cells, knot]), {
      size: '200x200',
      stroke: '0000ff80',
      fill: 'none',
      strokeWidth: 7,
    })
    expect(alphasOf(all()).at(-1)).toBe(128)
  })

  it.each(['ff', '66'])('neighbours of alpha %s meet with no seam', async (alpha) => {
    const cells = patchwork(9, 9, 7).map((ring, at) => feature(polygon(ring), { fill: at % 2 ? '#123456' : '#fedcba' }))
    const { all } = await draw(collection(cells), {
      size: '200x200',
      zoom: 8.6,
      stroke: 'none',
      fill: `000000${alpha}`,
    })
    expect(alphasOf(all())).toEqual([Number.parseInt(alpha, 16)])
  })

  it('the counties of the plains meet with no seam', async () => {
    const counties = collection(atlas('us-atlas/counties-10m', 'counties').map(({ geometry }) => feature(geometry)))
    const { all } = await draw(counties, {
      size: '300x200',
      center: [-100, 40],
      zoom: 4.3,
      stroke: 'none',
      fill: '000000',
    })
    expect(alphasOf(all())).toEqual([255])
  })

  it('translucent fills that overlap do add up, in the order given', async () => {
    const [red, blue] = [
      ['#f00', 0],
      ['#00f', 1],
    ].map(([fill, x]) => feature(polygon(square(x, 0, 2)), { fill, 'fill-opacity': 0.6 }))
    expect((await draw(collection([red, blue]))).atPlace(1.5, 1)).toEqual([73, 0, 182, 214])
  })

  it('no fill covers a stroke', async () => {
    const shapes = [
      feature(
        line([
          [0, 1],
          [2, 1],
        ]),
      ),
      feature(polygon(square(0, 0, 2)), { fill: '#00f', 'fill-opacity': 1 }),
    ]
    const { atPlace } = await draw(collection(shapes))
    expect([atPlace(1, 1), atPlace(1, 1.5)]).toEqual([
      [255, 0, 0, 255],
      [0, 0, 255, 255],
    ])
  })

  it('a hairline has its share of ink at any height', async () => {
    for (const y of [0, 0.1, 0.2, 0.3]) {
      const { all } = await draw(
        line([
          [-9, y],
          [9, y],
        ]),
        { size: '9x9', center: [0, 0], zoom: 1, strokeWidth: 0.1 },
      )
      expect(all(4, 0, 5, 9).reduce((sum, pixel) => sum + pixel[3], 0)).toBeCloseTo(25.5, -0.5)
    }
  })

  it('an edge of thousands of kilometres is in its place at the deepest zoom', async () => {
    const triangle = polygon([
      [-50, -50],
      [50, 50],
      [50, -50],
      [-50, -50],
    ])
    const { at } = await draw(triangle, { size: '64x64', center: [0, 0], zoom: 24, stroke: 'none', fill: '000000' })
    expect([at(30, 30)[3], at(33, 33)[3]]).toEqual([0, 255])
  })

  it('follows simplestyle, and reports what it cannot', async () => {
    const properties = { stroke: '#00f', 'stroke-width': 10, 'stroke-opacity': 1, fill: '#0f0', 'fill-opacity': 0.4 }
    const shapes = [feature(polygon(square(0, 0, 2)), properties), feature(polygon(square(3, 0, 2)), { fill: 'plaid' })]
    const { at, atPlace, project, warnings } = await draw(collection(shapes))
    const [x, y] = project([2, 1])
    expect([atPlace(1, 1), at(x + 4, y), at(x + 6, y), atPlace(4, 1)]).toEqual([
      [0, 255, 0, 102],
      [0, 0, 255, 255],
      CLEAR,
      [255, 0, 0, 51],
    ])
    expect(warnings).toEqual([expect.stringContaining('"plaid"')])
  })

  it('refuses, where work is limited, only what overlaps too often', async () => {
    const squares = (count: number) => multiPolygon(times(count, (at) => [square(0, at / 1000, 5)]))
    const drawn = (count: number) => prepareImage(squares(count), { basemap: 'none' }, { maxWork: 1e7 }).draw()
    await expect(drawn(5)).resolves.toHaveProperty('bytes')
    await expect(drawn(100)).rejects.toMatchObject({ code: 'too-large', message: expect.stringContaining('overlap') })
    expect((await draw(squares(100))).atPlace(2, 2)[3]).toBeGreaterThan(250)
  })
})

describe('the view', () => {
  it('is the one that a URL states, in 256-pixel tiles', async () => {
    const options = { size: '500x300', padding: 30, center: [-1.2, 60.1] }
    const { center, zoom, width, height } = await draw(sample(), { ...options, scale: 2 })
    const { url } = staticMapUrl(sample(), { ...options, provider: 'mapbox' })
    expect([width, height, url]).toEqual([1000, 600, expect.stringContaining(`/${center},${round(zoom - 1)}/`)])
  })

  it('leaves the padding, and can be asked for again', async () => {
    const options = { size: '200x200', stroke: 'none' }
    const { all, center, zoom, png } = await draw(polygon(square(10, 10, 1)), { ...options, padding: 40 })
    const rows = all(100, 0, 101, 200).flatMap((pixel, row) => (pixel[3] ? row : []))
    expect([rows[0], rows.at(-1)]).toEqual([expect.closeTo(40, -0.4), expect.closeTo(159, -0.4)])
    expect((await draw(polygon(square(10, 10, 1)), { ...options, center, zoom })).png).toEqual(png)
  })

  it('reports shapes that are out of view, and draws one feature alone', async () => {
    const two = collection([feature(polygon(square(0, 0, 1))), feature(polygon(square(50, 0, 1)), { name: 'far' })])
    expect((await draw(two, { center: [0, 0], zoom: 6 })).warnings).toEqual(['Left out 1 shape of 2: out of view.'])
    expect((await draw(two, { feature: 'far' })).center).toEqual([50.5, 0.5])
  })

  it.each([
    'POLYGON((170 0,-170 0,-170 9,170 9,170 0))',
    'MULTIPOLYGON(((170 0,180 0,180 9,170 9,170 0)),((-180 0,-170 0,-170 9,-180 9,-180 0)))',
  ])('joins %s across 180 degrees', async (wkt) => {
    const { all, center, zoom } = await draw(wkt, { stroke: 'none' })
    expect([Math.abs(center[0]), zoom > 5, alphasOf(all(20, 320, 620, 321))]).toEqual([180, true, [51]])
  })

  it.each([
    ['world', 3],
    ['none', 1],
  ])('with basemap=%s, a view of three worlds has the geometry %i times', async (basemap, count) => {
    const { at } = await draw(polygon(square(-9, -9, 18)), { basemap, zoom: 0, fill: '000000' })
    expect([64, 320, 576].filter((x) => String(at(x, 320)) === '0,0,0,255').length).toBe(count)
  })

  it('of a lone point is at zoom 15', async () => {
    expect(await draw('POINT(2 1)')).toMatchObject({ center: [2, 1], zoom: 15 })
  })

  it.each([1, -1])('fills a ring round a pole to the edge of the map, and shows nothing beyond it', async (side) => {
    const cap = polygon([0, 90, 180, -90, 0].map((x) => [x, 70 * side]))
    const { all, atPlace } = await draw(cap, { size: '640x400' })
    const edge = side > 0 ? 0 : 399
    expect([alphasOf(all(20, edge, 620, edge + 1)), atPlace(30, 60 * side)]).toEqual([[51], CLEAR])
  })

  it.each([1, -1])('leaves clear a hole round a pole in a box as wide as the world', async (side) => {
    const box = `(-180 0,180 0,180 ${85 * side},-180 ${85 * side},-180 0)`
    const hole = [0, 120, -120, 0].map((x) => `${x} ${70 * side}`)
    const { atPlace } = await draw(`POLYGON(${box},(${hole}))`, { center: [0, 0], zoom: 1, stroke: 'none' })
    for (const x of [-179, -60, 0, 150, 179])
      expect([-10, 40, 68, 72, 80, 84].map((y) => atPlace(x, y * side)[3])).toEqual([0, 51, 51, 0, 0, 0])
  })

  it('needs no geometry, and keeps its centre to every digit', async () => {
    const view = { center: [17.40054623512618, 51.65364171608446], zoom: 3, basemap: 'world', size: '90x90' }
    const bare = await draw(null, { ...view, attribution: false })
    expect([bare.center, bare.warnings]).toEqual([view.center, []])
    expect(bare.png).toEqual((await draw(point(-100, 0), view)).png)
    await expect(mapImage(null, { zoom: 3 })).rejects.toMatchObject({ code: 'empty-input' })
  })

  it.each([
    [0.5, 13],
    [1.5, 38],
    [10, 250],
  ])('can have scale %d', async (scale, side) => {
    const { width, height, at } = await draw(point(0, 0, { 'marker-color': '#123456' }), { size: '25x25', scale })
    expect([width, height, at(side / 2, side / 4)]).toEqual([side, side, [0x12, 0x34, 0x56, 255]])
  })

  it.each([
    [{ size: '4001x10' }, /size is "4001x10"; expected 1x1 to 4000x4000/],
    [{ size: '2001x10', scale: 2 }, /2000x2000/],
    [{ size: '0x10' }, /size/],
    [{ padding: 320 }, /padding/],
    [{ basemap: 'roads' }, /one of streets, world, tiles, none/],
    [{ provider: 'google' }, /no option "provider"/],
    [{ attribution: '地図' }, /font has no "地"/],
    [{ attribution: 'A credit that is far too long', size: '30x30' }, /room for the attribution/],
  ])('refuses %j', async (options, message) => {
    await expect(mapImage('POINT(1 2)', options)).rejects.toThrow(message)
  })

  it.each(['1x1', '3x4000', '4000x3'])('can be %s', async (size) => {
    for (const basemap of ['none', 'world']) {
      const { width, height } = await draw(collection([point(0, 0), feature(polygon(square(0, 0, 9)))]), {
        size,
        basemap,
      })
      expect(`${width}x${height}`).toBe(size)
    }
  })
})
