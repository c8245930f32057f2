import { createCanvas } from '@napi-rs/canvas'
import { encode } from 'fast-png'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { prepareImage } from '../../src/library.ts'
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
    [1024, { zoom: 5, center: [10, 50] }, 3],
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
  const plainWebp = (fillStyle: string) => {
    const canvas = createCanvas(256, 256)
    Object.assign(canvas.getContext('2d'), { fillStyle }).fillRect(0, 0, 256, 256)
    return canvas.encodeSync('webp', 100)
  }
  const PLTE = [0, 0, 0, 10, 20, 30]

  it.each([
    ['a JPEG', () => plainJpeg([100, 100, 100, 255]), [100, 100, 100]],
    ['a large JPEG', () => plainJpeg([100, 100, 100, 255], 512), [100, 100, 100]],
    ['WebP', () => plainWebp('#646464'), [100, 100, 100]],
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

describe('a server that lacks tiles', () => {
  async function drawn(has: (tile: number[]) => boolean, status: number, view: object) {
    const { tileUrl, requests } = await serving((response, tile, request) =>
      has(tile) ? servePlain(response, tile, request) : response.writeHead(status).end(),
    )
    const image = await prepareImage(null, { tileUrl, attribution: '©', ...view }, { maxRequests: 44 }).draw()
    return { ...image, ...pixelsOf(image.bytes), requests }
  }

  it('past a zoom has its deepest enlarged, and the picture is whole', async () => {
    const { at, warnings, isComplete } = await drawn(([z]) => z <= 12, 404, { center: [0, 0], zoom: 17 })
    expect([at(300, 300), at(340, 300), at(300, 340), warnings, isComplete]).toEqual([
      ...[
        [12, 2047, 2047],
        [12, 2048, 2047],
        [12, 2047, 2048],
      ].map(colourOf),
      [],
      true,
    ])
  })

  it.each([204, 404])(
    'past the edge of its data, with %i, has empty ones, and the picture is whole',
    async (status) => {
      const view = { size: '1024x1024', center: [0, 0], zoom: 2 }
      const { at, warnings, isComplete } = await drawn(([z, x]) => z < 2 || x === 0, status, view)
      expect([at(99, 300), at(600, 600), warnings, isComplete]).toEqual([colourOf([2, 0, 1]), LAND, [], true])
    },
  )

  it('everywhere gets a warning, after few requests', async () => {
    const { at, warnings, isComplete, requests } = await drawn(() => false, 404, { center: [5, 5], zoom: 17 })
    expect([at(9, 9), warnings, isComplete]).toEqual([
      LAND,
      [expect.stringContaining('has no tiles for this view')],
      false,
    ])
    expect(requests.length).toBeLessThanOrEqual(15)
  })
})

describe('fetching', () => {
  const redirectOnce: Serve = (response, tile, request) =>
    request.url?.startsWith('/new')
      ? servePlain(response, tile, request)
      : response.writeHead(301, { Location: `/new${request.url}` }).end()

  it('plans for a redirect of each tile', async () => {
    const { tileUrl, requests } = await serving(redirectOnce)
    const options = { tileUrl, attribution: '©', size: '1200x1000', center: [10, 50], zoom: 8 }
    const { bytes, warnings } = await prepareImage(null, options, { maxRequests: 44 }).draw()
    const reds = new Set(
      pixelsOf(bytes)
        .all(0, 500, 1200, 501)
        .map(([red]) => red),
    )
    expect([reds, warnings, requests.length <= 44]).toEqual([new Set([70]), [], true])
  })

  it('leaves redirects and headers to a browser', async () => {
    const { draw, requests } = await serving(redirectOnce)
    const fetched = vi.spyOn(globalThis, 'fetch')
    vi.stubGlobal('location', { origin: 'http://127.0.0.1' })
    onTestFinished(() => void [vi.unstubAllGlobals(), fetched.mockRestore()])
    expect([(await draw()).warnings, requests.length]).toEqual([[], 8])
    expect(fetched.mock.calls.map(([, init]) => [init?.redirect, init?.headers])).toEqual(
      times(4, () => ['follow', {}]),
    )
  })

  it('shares requests among pictures that are drawn at once', async () => {
    const { draw, requests } = await serving()
    const images = await Promise.all(times(5, () => draw()))
    expect([requests.length, images.map(({ at }) => at(300, 99))]).toEqual([4, times(5, () => colourOf([1, 1, 0]))])
  })

  it.each([
    ['{z}/{x}/{-y}', '2/1/3'],
    ['{quadkey}', '01'],
    ['{s}/{z}/{x}/{y}{r}', 'b/2/1/0'],
    ['{bbox-epsg-3857}', '-10018754.171394622,10018754.171394622,0,20037508.342789244'],
  ])('asks %s for %s', async (template, path) => {
    const { draw, origin, requests } = await serving((response) => response.end(plainPng([1, 2, 3, 255])))
    const { at } = await draw({ tileUrl: `${origin}/${template}`, size: '99x99', center: [-45, 79], zoom: 2 })
    expect([at(9, 9), requests.map(({ url }) => url)]).toEqual([[1, 2, 3, 255], [`/${path}`]])
  })

  it('fills {s} in the name of a host', async () => {
    const hosts = new Set()
    vi.stubGlobal('fetch', async ({ host }: URL) => hosts.add(host) && new Response(plainPng([1, 2, 3, 255])))
    onTestFinished(() => void vi.unstubAllGlobals())
    await mapImage(SPECK, { ...WHOLE_WORLD, tileUrl: 'https://{s}.tiles.example/{z}/{x}/{y}', attribution: '©' })
    expect(hosts).toEqual(new Set([...'abc'].map((name) => `${name}.tiles.example`)))
  })

  it.each([
    ['ETag', '"one"', 'if-none-match'],
    ['Last-Modified', 'Mon, 01 Jan 2024 00:00:00 GMT', 'if-modified-since'],
  ])('gives the userAgent, and asks whether an old tile with its %s still stands', async (name, value, condition) => {
    const { draw, requests } = await serving((response, tile, request) => {
      response.setHeader(name, value).setHeader('Cache-Control', 'no-cache')
      return request.headers[condition] === value ? response.writeHead(304).end() : servePlain(response, tile, request)
    })
    const [first, second] = [await draw(), await draw({ userAgent: 'Parcels/1 (a@example.org)' })]
    expect([Buffer.compare(first.png, second.png), second.warnings]).toEqual([0, []])
    expect(requests.slice(4).map(({ headers }) => [headers[condition], headers['user-agent']])).toEqual(
      times(4, () => [value, 'Parcels/1 (a@example.org)']),
    )
  })

  it('names itself, and follows a redirect on the same host', async () => {
    const { draw, requests } = await serving(redirectOnce)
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
