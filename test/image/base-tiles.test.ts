import { encode } from 'fast-png'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { corpusFile, hasCorpus } from '../support/corpus.ts'
import { LAND, pixelsOf } from '../support/pixels.ts'
import { seeded, times } from '../support/random.ts'
import { projection } from '../support/resvg.ts'
import { FAULTS, plainJpeg, pngOf } from '../support/tile-faults.ts'
import { colourOf, KEY, plainPng, type Serve, servePlain, startTileServer } from '../support/tile-server.ts'

const SPECK = 'LINESTRING(0 0,0.00001 0)'
/** All four tiles of zoom 1. */
const WHOLE_WORLD = { size: '512x512', center: [0, 0], zoom: 1 }

async function serving(serve?: Serve, onFinished = onTestFinished) {
  const server = await startTileServer(serve)
  onFinished(server.stop)
  const draw = async (options = {}) => {
    const image = await mapImage(SPECK, { tileUrl: server.tileUrl, attribution: '©', ...WHOLE_WORLD, ...options })
    return { ...image, ...pixelsOf(image.png) }
  }
  return { ...server, draw }
}

describe('placing', () => {
  it.each([
    [256, { zoom: 5, center: [10, 50] }, 5],
    [256, { zoom: 5.4, center: [-70, -30] }, 5],
    [256, { zoom: 5.6, center: [179, 0] }, 6],
    [256, { zoom: 5, center: [10, 50], scale: 2 }, 6],
    [512, { zoom: 5, center: [10, 50], scale: 2 }, 5],
    [512, { zoom: 5, center: [10, 50] }, 4],
    [256, { zoom: 20, center: [10, 50] }, 19],
  ])('%i-pixel tiles for %j are those of zoom %i, each in its place', async (size, view, z) => {
    const { draw } = await serving((response, tile) => response.end(plainPng(colourOf(tile), size)))
    const { at, warnings } = await draw({ size: '600x400', ...view })
    const [scale, world] = [view.scale ?? 1, 256 * 2 ** view.zoom * (view.scale ?? 1)]
    const [left, top] = projection({ center: [0, 0], zoom: view.zoom }, 0, 0, scale)(view.center)
    const tileAt = (x: number, y: number) =>
      [left + x - 300 * scale, top + y - 200 * scale].map(
        (pixel) => Math.floor((pixel / world + 0.5) * 2 ** z) % 2 ** z,
      )
    const random = seeded(1)
    const places = times(3000, () => [random.int(0, 600 * scale - 1), random.int(0, 380 * scale)])
    const wrong = places.filter(([x, y]) => String(at(x, y)) !== String(colourOf([z, ...tileAt(x + 0.5, y + 0.5)])))
    expect([wrong, warnings.filter((warning) => !warning.includes('out of view'))]).toEqual([[], []])
  })

  it('repeats the world sideways from one request, with plain ground above it', async () => {
    const { draw, requests } = await serving()
    const { at } = await draw({ size: '900x400', zoom: 0 })
    expect([at(0, 200), at(899, 150), at(450, 10), requests.length]).toEqual([
      colourOf([0, 0, 0]),
      colourOf([0, 0, 0]),
      LAND,
      1,
    ])
  })

  it.skipIf(!hasCorpus).each([2, 2.7])(
    'real tiles have their land where the built-in world does, at zoom %d',
    async (zoom) => {
      const { draw } = await serving((response, tile) => response.end(corpusFile(`toner/${tile.join('/')}.png`)))
      const view = { size: '300x300', center: [135, -15], zoom }
      const [tiles, world] = [(await draw(view)).all(), (await draw({ ...view, basemap: 'world' })).all()]
      // Their lettering accounts for the rest.
      expect(tiles.filter(([red], at) => red > 128 === world[at][0] > 229).length / tiles.length).toBeGreaterThan(0.93)
    },
  )
})

describe('decoding', () => {
  const rows = (bytes: number, value: number) =>
    Uint8Array.from(times(256 * (bytes + 1), (at) => (at % (bytes + 1) ? value : 0)))
  const rgb = (depth: 8 | 16, value: number, options = {}) =>
    encode(
      {
        width: 256,
        height: 256,
        channels: 3,
        depth,
        data: new (depth > 8 ? Uint16Array : Uint8Array)(256 * 256 * 3).fill(value),
      },
      options,
    )
  const PLTE = [0, 0, 0, 10, 20, 30]

  it.each([
    ['a JPEG', () => plainJpeg([100, 100, 100, 255]), [100, 100, 100]],
    ['a large JPEG', () => plainJpeg([100, 100, 100, 255], 512), [100, 100, 100]],
    ['RGB', () => rgb(8, 77), [77, 77, 77]],
    ['16 bits', () => rgb(16, 77 * 257), [77, 77, 77]],
    ['interlacing', () => rgb(8, 77, { interlace: 'Adam7' }), [77, 77, 77]],
    ['grey', () => pngOf(256, 8, 0, rows(256, 77)), [77, 77, 77]],
    ['4-bit grey', () => pngOf(256, 4, 0, rows(128, 0x33)), [51, 51, 51]],
    ['grey and alpha', () => pngOf(256, 8, 4, rows(512, 0)), LAND],
    ['a palette', () => pngOf(256, 8, 3, rows(256, 1), { PLTE }), [10, 20, 30]],
    ['a 1-bit palette', () => pngOf(256, 1, 3, rows(32, 255), { PLTE }), [10, 20, 30]],
    ['a clear palette', () => pngOf(256, 1, 3, rows(32, 255), { PLTE, tRNS: [255, 0] }), LAND],
    ['a chunk that is no part of the picture', () => pngOf(256, 8, 0, rows(256, 77), { iCCP: [1] }), [77, 77, 77]],
  ])('reads %s', async (_, make, colour) => {
    const bytes = make()
    const { at, warnings } = await (await serving((response) => response.end(bytes))).draw()
    expect([at(100, 100).slice(0, 3), at(511, 255).slice(0, 3), warnings]).toEqual([
      colour.slice(0, 3),
      colour.slice(0, 3),
      [],
    ])
  })

  it('copies a tile pixel for pixel at a whole zoom', async () => {
    const random = seeded(1)
    const data = Uint8Array.from(times(256 * 256 * 4, (at) => (at % 4 === 3 ? 255 : random.int(0, 255))))
    const { draw } = await serving((response) => response.end(encode({ width: 256, height: 256, data })))
    const { all } = await draw()
    expect(Buffer.from(all(0, 0, 256, 250).flat()).equals(data.subarray(0, 256 * 250 * 4))).toBe(true)
  })
})

describe.concurrent('a tile that fails leaves plain ground, and is asked for again', () => {
  it.for(Object.entries(FAULTS))('%s', async ([, [reason, fail]], { expect, onTestFinished }) => {
    let isBroken = true
    const { draw, requests } = await serving((response, tile, request) => {
      response.setHeader('Cache-Control', 'max-age=600')
      return (isBroken && String(tile) === '1,0,0' ? fail : servePlain)(response, tile, request)
    }, onTestFinished)
    const { at, warnings } = await draw()
    expect([at(99, 99), at(300, 99)]).toEqual([LAND, colourOf([1, 1, 0])])
    expect(warnings).toEqual([`Drew plain ground in place of 1 base tile of 4: ${reason}.`])
    expect(requests.filter(({ headers }) => !headers.host?.startsWith('127.0.0.1:'))).toEqual([])
    isBroken = false
    expect((await draw()).at(99, 99)).toEqual(colourOf([1, 0, 0]))
  })

  it('a server that never answers holds up a large picture for 8 seconds', async ({ expect, onTestFinished }) => {
    const { draw, requests } = await serving(() => {}, onTestFinished)
    const { warnings } = await draw({ size: '1024x1024', zoom: 6 })
    expect(warnings).toEqual(['Drew plain ground in place of 16 base tiles of 16: no answer in time.'])
    expect(requests.length).toBeLessThanOrEqual(13)
  })
})

describe('fetching', () => {
  it('names itself, and follows a redirect on the same host', async () => {
    const { draw, requests } = await serving((response, tile, request) =>
      request.url?.startsWith('/new')
        ? servePlain(response, tile, request)
        : response.writeHead(301, { Location: `/new${request.url}` }).end(),
    )
    expect((await draw()).warnings).toEqual([])
    expect(requests.map(({ headers }) => headers['user-agent'])).toEqual(
      times(8, () => expect.stringMatching(/^Zetland\/\d/)),
    )
  })

  it.each([
    [{ 'Cache-Control': 'max-age=100' }, [4, 4, 8]],
    [{ Expires: 100 }, [4, 4, 8]],
    [{ 'Cache-Control': 'max-age=100', Age: '60' }, [4, 8, 12]],
    [{ 'Cache-Control': 'max-age=100, no-store' }, [4, 8, 12]],
    [{ 'Cache-Control': 'max-age=100, private' }, [4, 8, 12]],
    [{}, [4, 8, 12]],
  ])('keeps tiles as %j allows', async (headers, expected) => {
    const { draw, requests } = await serving((response, tile, request) => {
      const time = (seconds: number) => new Date(Date.now() + seconds * 1000).toUTCString()
      response.writeHead(200, { ...headers, Date: time(0), ...(headers.Expires && { Expires: time(headers.Expires) }) })
      servePlain(response, tile, request)
    })
    onTestFinished(() => void vi.useRealTimers())
    const [start, counts] = [Date.now(), [] as number[]]
    for (const seconds of [0, 50, 110]) {
      vi.useFakeTimers({ toFake: ['Date'], now: start + seconds * 1000 })
      await draw()
      counts.push(requests.length)
    }
    expect(counts).toEqual(expected)
  })

  it('asks for nothing with another base map, or with bad geometry', async () => {
    const { draw, requests, tileUrl } = await serving()
    for (const basemap of ['world', 'none']) await draw({ basemap })
    await expect(mapImage('POINT(1', { tileUrl, attribution: '©' })).rejects.toMatchObject({ code: 'syntax-error' })
    expect(requests).toEqual([])
  })

  it.each([
    `file:///tiles/{z}/{x}/{y}.png?key=${KEY}`,
    `http://127.0.0.1/{z}/{x}.png?key=${KEY}`,
    `http://{x}.localhost/{z}/{x}/{y}.png?key=${KEY}`,
    `http://user:${KEY}@127.0.0.1/{z}/{x}/{y}.png`,
  ])('refuses the address %s without repeating it', async (tileUrl) => {
    const { message } = await mapImage(SPECK, { tileUrl, attribution: '©' }).catch((error) => error)
    expect([message, message.includes(KEY)]).toEqual([expect.stringMatching(/^tileUrl is not valid/), false])
  })
})

describe('attribution', () => {
  it('is required, as is an address', async () => {
    await expect((await serving()).draw({ attribution: undefined })).rejects.toThrow(/^attribution .* credit/)
    await expect(mapImage(SPECK, { basemap: 'tiles' })).rejects.toThrow(/^tileUrl .* address/)
  })

  it('is drawn in the corner, on more lines if it needs them', async () => {
    const { draw } = await serving((response) => response.end(plainPng([255, 255, 255, 255])))
    const hasText = (pixels: number[][]) => pixels.some(([red]) => red < 100)
    const attribution = '© OpenStreetMap contributors'
    const [wide, narrow] = [await draw({ attribution }), await draw({ attribution, size: '100x512' })]
    const boxes = [
      wide.all(370, 498, 380),
      wide.all(500, 498),
      wide.all(0, 498, 350),
      wide.all(0, 484, 512, 498),
      narrow.all(0, 484, 100, 498),
    ]
    expect(boxes.map(hasText)).toEqual([true, true, false, false, true])
  })
})
