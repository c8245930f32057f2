// Skia, by way of @napi-rs/canvas, is the other reader and writer of each format.
import { createCanvas, loadImage } from '@napi-rs/canvas'
import { encode } from 'fast-png'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { decodeImage } from '../../src/image/codecs/decode.ts'
import { UnreadableImage } from '../../src/image/codecs/pixels.ts'
import { mapImage } from '../../src/image.ts'
import { sample } from '../support/corpus.ts'
import { seeded, times } from '../support/random.ts'
import { pngOf } from '../support/tile-faults.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150)

async function skiaPixels(bytes: Uint8Array) {
  const image = await loadImage(Buffer.from(bytes))
  const context = createCanvas(image.width, image.height).getContext('2d')
  context.drawImage(image, 0, 0)
  return context.getImageData(0, 0, image.width, image.height).data
}

const meanError = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  a.length === b.length ? times(a.length, (at) => Math.abs(a[at] - b[at])).reduce((x, y) => x + y) / a.length : Infinity

describe('writing', () => {
  const VIEW = { size: '301x203' }

  it.each(['jpeg', 'webp'] as const)(
    '%s is the same picture as the PNG, and nearer at a higher quality',
    async (format) => {
      const plain = await mapImage(sample(), VIEW)
      const [low, usual] = await Promise.all(
        [20, undefined].map((quality) => mapImage(sample(), { ...VIEW, format, quality })),
      )
      const [lowError, error] = await Promise.all(
        [low, usual].map(async ({ bytes }) => meanError(await skiaPixels(bytes), await skiaPixels(plain.png))),
      )
      expect([plain.type, plain.bytes === plain.png, usual.type, 'png' in usual]).toEqual([
        'image/png',
        true,
        `image/${format}`,
        false,
      ])
      expect(String.fromCharCode(...usual.bytes.subarray(0, 12))).toMatch(format === 'jpeg' ? /JFIF/ : /WEBP/)
      expect([error < 2.5, error < lowError, low.bytes.length < usual.bytes.length]).toEqual([true, true, true])
    },
  )

  it.each([
    ['jpeg', [255, 255, 255, 255], ['Drew on white, as a JPEG cannot be transparent.']],
    ['webp', [0, 0, 0, 0], []],
  ] as const)('%s with no base map has a corner of %j', async (format, corner, expected) => {
    const { bytes, warnings } = await mapImage(sample(), { ...VIEW, format, basemap: 'none' })
    expect([[...(await skiaPixels(bytes)).subarray(0, 4)], warnings]).toEqual([corner, expected])
  })

  it('a JPEG needs no Buffer, and leaves none', async () => {
    const { encodeJpeg } = await import('../../src/image/codecs/encode-jpeg.ts')
    const pixels = { width: 2, height: 2, rgba: new Uint8Array(16).fill(99) }
    const expected = encodeJpeg(pixels, 80)
    onTestFinished(() => void vi.unstubAllGlobals())
    vi.stubGlobal('Buffer', undefined)
    const [bytes, isLeft] = [encodeJpeg(pixels, 80), 'Buffer' in globalThis]
    vi.unstubAllGlobals()
    expect([bytes, isLeft]).toEqual([expected, false])
  })
})

describe('reading', () => {
  const canvas = createCanvas(37, 21)
  const context = canvas.getContext('2d')
  for (const [at, colour] of ['#c84', '#a86', '#888'].entries()) {
    context.fillStyle = colour
    context.fillRect(at * 12, at * 4, 37, 21)
  }
  const opaque = context.getImageData(0, 0, 37, 21).data
  const FILES = {
    png: canvas.encodeSync('png'),
    'interlaced png': encode({ width: 37, height: 21, data: opaque }, { interlace: 'Adam7' }),
    'png whose rows end within a byte': pngOf(3, 2, 0, Uint8Array.of(0, 0x1b, 0, 0xe4, 0, 0x9c)),
    jpeg: canvas.encodeSync('jpeg', 95),
    webp: canvas.encodeSync('webp', 90),
    'lossless webp': canvas.encodeSync('webp', 100),
  }

  it.each(Object.entries(FILES))(
    'a %s has the pixels that Skia finds, if there is room for them',
    async (name, bytes) => {
      const { width, height, rgba } = await decodeImage(bytes)
      // JPEG leaves it to a decoder how to spread colour that is stored at half the size.
      expect(meanError(rgba, await skiaPixels(bytes))).toBeLessThanOrEqual(name === 'jpeg' ? 2 : 0)
      await expect(decodeImage(bytes, width * height - 1)).rejects.toThrow('a damaged or oversized image')
    },
  )

  it.each(Object.entries(FILES))('a damaged %s is refused, or else is whole', async (_, sound) => {
    const random = seeded(1)
    const outcomes = new Set()
    for (let round = 0; round < ROUNDS; round++) {
      const bytes = Uint8Array.from(sound.subarray(0, round % 5 ? undefined : random.int(0, sound.length)))
      times(2, () => (bytes[random.int(0, bytes.length)] = random.int(0, 255)))
      const isWhole = ({ width, height, rgba }) => rgba.length === width * height * 4
      outcomes.add(await decodeImage(bytes, 1e4).then(isWhole, (error) => error instanceof UnreadableImage))
    }
    expect(outcomes).toEqual(new Set([true]))
  })
})
