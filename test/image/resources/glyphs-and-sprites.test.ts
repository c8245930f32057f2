import { encode } from 'fast-png'
import { describe, expect, it } from 'vitest'
import { Fault } from '../../../src/image/resources/fault.ts'
import { readGlyphs } from '../../../src/image/resources/glyph-range.ts'
import { seeded, times } from '../../support/random.ts'
import { codesOf, glyphRangeOf, hostWith, opened, serveFiles, styleWith } from '../../support/resources.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 3000)

async function serving(style: object, files: Record<string, unknown>, host = hostWith()) {
  const server = await serveFiles({ style: styleWith(style), ...files })
  return { ...(await opened({ style: `${server.origin}/style` }, host)), paths: () => server.paths().slice(1) }
}

describe('glyphs', () => {
  const STYLE = { glyphs: '/{fontstack}/{range}' }

  it('are only those that are used, from only their ranges', async () => {
    const { glyphs, paths } = await serving(STYLE, { 'A #1,B/0-255': glyphRangeOf([65, 66, 67]) })
    const found = await glyphs('A #1,B', codesOf('BZ'))
    const bitmap = new Uint8Array(56).fill(66)
    expect([...found]).toEqual([[66, { bitmap, width: 2, height: 1, left: -1, top: -9, advance: 9 }]])
    expect([found.get(66)?.bitmap?.buffer.byteLength, paths()]).toEqual([56, ['/A #1,B/0-255']])
  })

  it.each([
    [404, 'status 404'],
    ['<html>', 'not a range of glyphs'],
    [new Uint8Array(3e6), 'too large'],
  ])('lose only the range that fails: %#', async (file, reason) => {
    const { glyphs, loader } = await serving(STYLE, { 'A/0-255': glyphRangeOf([65]), 'A/1024-1279': file })
    expect([...(await glyphs('A', codesOf('AЖ'))).keys()]).toEqual([65])
    expect([loader.warnings, loader.isComplete]).toEqual([
      [`Left out 1 glyph range of the font "A": ${reason}.`],
      false,
    ])
  })

  it('that are commonest come first, if there are too few requests for all', async () => {
    const { glyphs, paths } = await serving(STYLE, {}, hostWith({ maxRequests: 2 }))
    await glyphs('A', codesOf('AЖД'))
    expect(paths()).toEqual(['/A/1024-1279'])
  })

  it('come from the built-in fonts if the style names none', async () => {
    const { glyphs, canWrite } = await opened({ style: styleWith() })
    expect([(await glyphs('Any', codesOf('Aж'))).size, canWrite?.('Aж'), canWrite?.('東')]).toEqual([2, true, false])
  })

  it('that are damaged are refused, or else are safe to draw', () => {
    const random = seeded(1)
    const sound = glyphRangeOf([1, 2, 200])
    const outcomes = new Set()
    for (let round = 0; round < ROUNDS; round++) {
      const bytes = sound.slice(0, round % 5 ? undefined : random.int(0, sound.length))
      times(random.int(1, 4), () =>
        bytes.fill(
          random.pick([0, 255, random.int(0, 255)]),
          ...((at) => [at, at + random.pick([1, 9])])(random.int(0, bytes.length)),
        ),
      )
      try {
        for (const { bitmap, width, height } of readGlyphs(bytes, () => true).values())
          outcomes.add(!bitmap || bitmap.length === (width + 6) * (height + 6))
      } catch (error) {
        outcomes.add(error instanceof Fault ? 'refused' : error)
      }
    }
    expect(outcomes).toEqual(new Set([true, 'refused']))
  })
})

describe('sprites', () => {
  /** Each pixel's red is its place in the sheet, and its green tells the sheet. */
  const sheetOf = (green: number) =>
    encode({ width: 3, height: 2, data: Uint8Array.from(times(6, (at) => [at, green, 0, 128]).flat()) })
  const INDEX = { dot: { x: 1, y: 0, width: 1, height: 2, pixelRatio: 2, sdf: true, stretchX: [[0, 1]] } }
  const FILES = {
    'a.json': INDEX,
    'a.png': sheetOf(1),
    'a@2x.json': INDEX,
    'a@2x.png': sheetOf(2),
    'b.json': INDEX,
    'b.png': sheetOf(3),
  }
  const BOTH = {
    sprite: [
      { id: 'default', url: '/a?key=1' },
      { id: 'b', url: '/b' },
    ],
  }

  it('are cut from the sheet, which is fetched only if it is used', async () => {
    const { images, imageNames, paths } = await serving(BOTH, FILES)
    expect(await imageNames(1)).toEqual(['dot', 'b:dot'])
    const found = await images(new Set(['dot', 'other', 'constructor']), 1)
    const rgba = Uint8Array.of(1, 1, 0, 128, 4, 1, 0, 128)
    expect([...found]).toEqual([['dot', { width: 1, height: 2, pixelRatio: 2, sdf: true, stretchX: [[0, 1]], rgba }]])
    expect(paths().sort()).toEqual(['/a.json?key=1', '/a.png?key=1', '/b.json'])
  })

  it('are the sharper ones at a larger scale, where there are any', async () => {
    const { images, loader } = await serving(BOTH, FILES)
    const found = await images(new Set(['dot', 'b:dot']), 1.5)
    expect([found.get('dot')?.rgba[1], found.get('b:dot')?.rgba[1], loader.warnings]).toEqual([2, 3, []])
  })

  it.each([
    [{ 'a.json': 500 }, 'status 500'],
    [{ 'a.json': '<html>' }, 'its index is not JSON'],
    [{ 'a.png': 404 }, 'status 404'],
    [{ 'a.png': sheetOf(1).subarray(0, 40) }, 'a damaged or oversized image'],
  ])('lose only the one that fails: %#', async (files, reason) => {
    const { images, loader } = await serving(BOTH, { ...FILES, ...files })
    expect([...(await images(new Set(['dot', 'b:dot']), 1)).keys()]).toEqual(['b:dot'])
    expect([loader.warnings, loader.isComplete]).toEqual([[`Left out 1 sprite of the style: ${reason}.`], false])
  })

  it.each([{ x: 3 }, { y: -1 }, { width: 1e9 }, { height: '2' }])(
    'have no image that the index gives as %j',
    async (own) => {
      const { images } = await serving({ sprite: '/a' }, { ...FILES, 'a.json': { dot: { ...INDEX.dot, ...own } } })
      expect((await images(new Set(['dot']), 1)).size).toBe(0)
    },
  )
})
