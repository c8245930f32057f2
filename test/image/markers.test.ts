import { readFileSync } from 'node:fs'
import { encode } from 'fast-png'
import { describe, expect, it, onTestFinished } from 'vitest'
import { loadIcons } from '../../src/image/overlays/icons.ts'
import { withCanvas } from '../../src/kernel/canvas.ts'
import { prepareImage } from '../../src/library.ts'
import { MAKI_ICONS } from '../../src/map/maki.ts'
import { boxOf, draw, hexOf, inkIn, point } from '../support/draw.ts'
import { CLEAR } from '../support/pixels.ts'
import { times } from '../support/random.ts'
import { disagreement, render } from '../support/resvg.ts'
import { collection, line } from '../support/shapes.ts'
import { plainJpeg } from '../support/tile-faults.ts'
import { plainPng, startTileServer } from '../support/tile-server.ts'

const VIEW = { size: '200x100', center: [0, 0], zoom: 5 }

describe('pins', () => {
  it.each([1, 2])('stand on their points at scale %i', async (scale) => {
    const { at, all } = await draw(point(0, 0, { 'marker-color': '#123456' }), { ...VIEW, scale })
    expect(at(100 * scale, 44 * scale)).toEqual([0x12, 0x34, 0x56, 255])
    expect([at(100 * scale, 50 * scale)[3] > 0, inkIn(all(0, 52 * scale))]).toEqual([true, 0])
  })

  it('come in three sizes', async () => {
    const [small, medium, large] = await Promise.all(
      ['small', 'medium', 'large'].map(async (size) =>
        inkIn((await draw(point(0, 0, { 'marker-size': size }), VIEW)).all()),
      ),
    )
    expect([small < medium, medium < large]).toEqual([true, true])
  })

  it('hold a short label, and have a long one beside them', async () => {
    const [plain, a, b, named] = await Promise.all(
      ['', 'A', '12', 'Łódź Київ'].map((symbol) => draw(point(0, 0, { 'marker-symbol': symbol }), VIEW)),
    )
    expect(new Set([plain, a, b].map(({ all }) => String(all(90, 24, 110, 44)))).size).toBe(3)
    expect([inkIn(b.all(112)), inkIn(named.all(112)) > 300, named.warnings]).toEqual([0, true, []])
  })

  it('keep their own colours, however many there are', async () => {
    const colours = times(100, (at) => at + 100)
    const pins = colours.map((blue, at) =>
      point((at % 10) * 2, Math.floor(at / 10) * 2, { 'marker-color': `#0000${blue.toString(16)}` }),
    )
    const { at, project } = await draw(collection(pins))
    const found = pins.map(({ geometry }) => project(geometry.coordinates)).map(([x, y]) => at(x, y - 8)[2])
    expect(found).toEqual(colours)
  })

  it.each(['small', 'medium', 'large'])('are whole in a thumbnail, when %s', async (size) => {
    const look = { 'marker-size': size }
    const one = inkIn((await draw(point(0, 0, look), VIEW)).all())
    for (const other of [
      [0, 51.02],
      [0.02, 51],
      [0.02, 51.02],
    ]) {
      const { all } = await draw(collection([point(0, 51, look), point(...other, look)]), { size: '120x120' })
      expect(inkIn(all())).toBe(2 * one)
    }
    expect(inkIn((await draw(point(0, 0, look), { size: '120x50' })).all())).toBe(one)
  })

  it.each([
    ['#00000000', '00000000'],
    ['transparent', '00000000'],
    ['rgb(0 0 255 / 50%)', '0000ff80'],
  ])('of colour %s are %s', async (colour, drawn) => {
    expect(hexOf((await draw(point(0, 0, { 'marker-color': colour }), VIEW)).at(100, 42))).toBe(drawn)
  })

  it('that others hide cost no work, with or without names', async () => {
    const crowd = collection(times(20_000, (at) => point(at % 10, 0, { 'marker-symbol': `Name ${at}` })))
    for (const zoom of [5, 0]) {
      const { warnings } = await prepareImage(crowd, { basemap: 'world', zoom }, { maxWork: 3e7 }).draw()
      expect(warnings).toEqual([expect.stringMatching(/^Left out \d+ labels of \d+: no room/)])
    }
  })
})

describe('marker', () => {
  it('dot is centred on its point, and none leaves only a label', async () => {
    expect(boxOf(await draw(point(0, 0), { ...VIEW, marker: 'dot' }))).toEqual([93, 43, 107, 57])
    expect(inkIn((await draw(point(0, 0), { ...VIEW, marker: 'none' })).all())).toBe(0)
    const named = await draw(point(0, 0, { name: 'Here' }), { ...VIEW, marker: 'none', label: 'name' })
    expect(boxOf(named)[0]).toBeCloseTo(102, -0.7)
  })
})

describe('ends', () => {
  const [GREEN, BLACK] = ['1a9e5cff', '23282dff']

  it('marks the start and finish of a track in two parts', async () => {
    const { at, project } = await draw('MULTILINESTRING((0 0,1 0),(2 0,3 0))', { ends: true })
    const beside = (x: number) => hexOf(at(project([x, 0])[0], project([x, 0])[1] - 2.5))
    expect([0, 1, 2, 3].map(beside)).toEqual([GREEN, '00000000', '00000000', BLACK])
  })

  it.each([0, 0.004])('shows both on a loop that closes to %d degrees', async (gap) => {
    const { all } = await draw(
      line([
        [0, 0],
        [1, 0],
        [1, 1],
        [0, gap],
      ]),
      { ends: true, size: '200x200' },
    )
    for (const colour of [GREEN, BLACK])
      expect(all().filter((pixel) => hexOf(pixel) === colour).length).toBeGreaterThan(25)
  })
})

describe('icons', () => {
  const BLUE = [0, 0, 255, 255]
  const uriOf = (bytes: Uint8Array) => `data:image/png;base64,${Buffer.from(bytes).toString('base64')}`
  const drawIcon = (url: string, options = {}, properties = {}) =>
    draw(point(0, 0, { 'marker-url': url, ...properties }), { ...VIEW, ...options })

  it.each(['AB', 'bus'])('say that they have no room for the symbol %s', async (symbol) => {
    const warningsOf = async (url: string, options = {}) =>
      (await drawIcon(url, options, { 'marker-symbol': symbol })).warnings
    const url = uriOf(plainPng(BLUE, 20))
    expect(await warningsOf(url)).toEqual([
      `Left out each marker-symbol, such as "${symbol}", whose marker is a marker-url icon.`,
    ])
    expect(await warningsOf(url, { label: 'marker-symbol' })).toEqual([])
    expect(await warningsOf('data:,')).toEqual([expect.stringMatching(/^Drew a plain marker/)])
  })

  it("are Maki's, as resvg draws them", async () => {
    const icons = await loadIcons([{ label: 'bus' }], 1, [], undefined)
    const wrong = MAKI_ICONS.filter((name) => {
      const svg = readFileSync(`node_modules/@mapbox/maki/icons/${name}.svg`, 'utf8')
      const theirs = render(svg.replace(/(width|height)="15(px)?"/g, '$1="45"'), 'pixels')
      return withCanvas(45, 45, Infinity, (canvas) => {
        canvas.draw((pen) => pen.shape({ fill: 0xff000000 }, { x: 0, y: 0, scale: 3 }, ...icons.outlineOf(name)))
        return !(disagreement(canvas.pixels, theirs) < 0.03)
      })
    })
    expect(wrong).toEqual([])
  })

  it.each([
    [20, {}, 1, 20],
    [20, {}, 2, 40],
    [300, {}, 1, 64],
    [300, { 'marker-size': 'small' }, 1, 32],
  ])('of %i pixels, with %j at scale %i, are %i wide and centred', async (side, properties, scale, drawn) => {
    const image = await drawIcon(uriOf(plainPng(BLUE, side)), { scale }, properties)
    const [x, y, half] = [100 * scale, 50 * scale, drawn / 2]
    expect([boxOf(image), image.at(x - half, y), image.warnings]).toEqual([
      [x - half, y - half, x + half, y + half],
      BLUE,
      [],
    ])
  })

  it('take no colour from clear pixels when they shrink, and may be JPEG', async () => {
    const data = Uint8Array.from(times(128 * 128, (at) => (at % 2 ? BLUE : [255, 0, 0, 0])).flat())
    expect((await drawIcon(uriOf(encode({ width: 128, height: 128, data })))).at(100, 50)).toEqual([0, 0, 255, 128])
    expect((await drawIcon(uriOf(plainJpeg(BLUE)))).at(100, 50)[2]).toBeGreaterThan(250)
  })

  it('are whole in a fitted view', async () => {
    const icon = { 'marker-url': uriOf(plainPng(BLUE, 40)) }
    expect(inkIn((await draw(collection([point(0, 0, icon), point(1, 1, icon)]), { size: '150x150' })).all())).toBe(
      3200,
    )
  })

  it('are fetched once, and only from a host that is listed', async () => {
    const [listed, other] = await Promise.all(
      [0, 1].map(() => startTileServer((response) => response.end(plainPng(BLUE, 10)))),
    )
    for (const { stop } of [listed, other]) onTestFinished(stop)
    const iconHosts = [new URL(listed.origin).host]
    const twice = collection([0, 1].map((x) => point(x, 0, { 'marker-url': `${listed.origin}/a.png` })))
    expect([(await draw(twice, { ...VIEW, iconHosts })).at(100, 53), listed.requests.length]).toEqual([BLUE, 1])

    listed.serve = (response) => response.writeHead(302, { Location: `${other.origin}/a.png` }).end()
    const plain = await draw(point(0, 0), VIEW)
    for (const [url, options, cause] of [
      [`${listed.origin}/b.png`, {}, 'is not in iconHosts'],
      [`${other.origin}/b.png`, { iconHosts }, 'is not in iconHosts'],
      [`${other.origin}/b.png`, { iconHosts: '127.0.0.1' }, 'is not in iconHosts'],
      [other.origin.replace('//', `//${iconHosts}@`), { iconHosts }, 'no password'],
      [`${listed.origin}/moved.png`, { iconHosts }, 'a redirect to another host'],
      ['docs/map.png', { iconHosts }, 'not a data: URI'],
      ['data:image/png;base64,AAAA', {}, 'not a PNG'],
      ['data:image/png;base64,*', {}, 'not base64'],
      [uriOf(plainPng(BLUE, 1100)), {}, 'oversized'],
    ]) {
      const { png, warnings } = await drawIcon(url, options)
      expect([png, warnings]).toEqual([plain.png, [expect.stringContaining(cause)]])
    }
    expect([listed.requests.length, other.requests.length]).toEqual([2, 0])
  })

  it('are at most a hundred', async () => {
    const many = collection(times(102, (at) => point(at, 0, { 'marker-url': uriOf(plainPng([at, 0, 0, 255], 1)) })))
    const { warnings, at } = await draw(many)
    expect([warnings, at(0, 0)]).toEqual([[expect.stringMatching(/2 marker-urls of 102: too many/)], CLEAR])
  })
})
