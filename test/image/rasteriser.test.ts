// The rasteriser's own promises: misuse throws, work is limited, and any zlib can read its rows.
import { deflateSync, inflateSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { type Canvas, type Pen, PIXELS, withCanvas } from '../../src/kernel/canvas.ts'
import type { LayerPainter } from '../../src/kernel/layers.ts'
import { seeded } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'

const INK = { stroke: 0xff0000ff, strokeWidth: 2 }
const PAINT = { colour: { r: 1, g: 0, b: 0, a: 1 }, opacity: 1 }
const kept = <T>(run: (keep: (value: T) => void) => void) => {
  let value: T | undefined
  run((given) => (value = given))
  return value as T
}

describe('misuse throws', () => {
  it.each<[string, (canvas: Canvas) => unknown, RegExp]>([
    ['a canvas made inside draw', (canvas) => canvas.draw(() => canvas.sibling(4, 4)), /inside draw/],
    ['a draw inside a draw', (canvas) => canvas.draw(() => canvas.draw(() => {})), /inside draw/],
    [
      'a canvas kept past its scope',
      (canvas) => kept<Canvas>((keep) => canvas.scoped(() => keep(canvas.sibling(4, 4)))).clear(0),
      /had ended/,
    ],
    ['a pen kept past its draw', (canvas) => kept<Pen>((keep) => canvas.draw(keep)).shape(INK, PIXELS), /only inside/],
    ['a path with no shape', (canvas) => canvas.draw((pen) => pen.path(Float64Array.of(0, 0, 1, 1))), /Call shape/],
    [
      'a painter kept past its layers',
      (canvas) => kept<LayerPainter>((keep) => canvas.layers(keep)).cover([0, 0, 4, 4], PAINT),
      /had ended/,
    ],
    ['dashes of no length', (canvas) => canvas.draw((pen) => pen.shape({ ...INK, dashes: [0, 0] }, PIXELS)), /Dashes/],
    ['a canvas too wide for its strokes', (canvas) => canvas.sibling(4096, 1), /4095 wide/],
  ])('%s', (_, misuse, message) => expect(() => withCanvas(8, 8, Infinity, misuse)).toThrow(message))

  it('a canvas kept past its job', () =>
    expect(() => withCanvas(8, 8, Infinity, (canvas) => canvas).pixels).toThrow(/had ended/))
})

it('strokes right across the widest canvas', () => {
  const alphas = withCanvas(4095, 8, Infinity, (canvas) => {
    canvas.draw((pen) => pen.shape(INK, PIXELS, [-50, 4, 4200, 4.01]))
    return [0, 2000, 3900, 4094].map((x) => canvas.pixels[(4 * 4095 + x) * 4 + 3])
  })
  expect(alphas).toEqual([255, 255, 255, 255])
})

it('paints a layer only within its clip, and charges it only for that', () => {
  const paint = (layers: number) =>
    withCanvas(1000, 1000, 2e6, (canvas) => {
      canvas.layers((painter) => {
        for (let layer = 0; layer < layers; layer++) painter.cover([11, 0, 21, 100], PAINT)
      })
      return [10, 11, 20, 21].map((x) => canvas.pixels[x * 4 + 3])
    })
  expect(paint(500)).toEqual([0, 255, 255, 0])
  expect(refusal(() => paint(5000)).code).toBe('too-large')
})

it('compresses rows that zlib reads back exactly, and about as well', () => {
  const random = seeded(2)
  for (let round = 0; round < 60; round++) {
    const [width, height] =
      round < 3
        ? [
            [1, 1],
            [4095, 40],
            [1, 3000],
          ][round]
        : [random.int(1, 500), random.int(1, 400)]
    const [colours, runLength] = [random.pick([2, 200, 5000, 2 ** 32]), random.pick([1, 3, 40, 2000])]
    const content = random.pick(['flat', 'translucent', 'shaded'] as const)
    const pixels = new Uint32Array(width * height)
    for (let at = 0; at < pixels.length; at += random.int(1, runLength)) {
      // Squared, so that some bytes are very rare and their codes long.
      const colour =
        Math.imul(Math.floor(random.next() ** 2 * colours), 0x9e3779b1) | (content === 'translucent' ? 0 : 0xff000000)
      pixels.fill(colour, at, at + runLength)
    }
    const rgba = new Uint8Array(pixels.buffer)
    const { pieces, channels, palette } = withCanvas(width, height, Infinity, (canvas) => {
      canvas.pixels.set(rgba)
      return canvas.scanlines(content)
    })
    const rows = inflateSync(Buffer.concat(pieces))
    const stride = width * channels + 1
    expect(Buffer.concat(pieces).length).toBeLessThan(deflateSync(rows).length * 1.6 + 4 * height + 200)
    for (let at = stride; at < rows.length; at++)
      if (at % stride && rows[at - (at % stride)] === 2) rows[at] += rows[at - stride]
    const read = rgba.map((_, at) => {
      const start = Math.floor(at / 4 / width) * stride + 1 + ((at >> 2) % width) * channels
      return palette ? palette[rows[start] * 4 + (at % 4)] : at % 4 < channels ? rows[start + (at % 4)] : 255
    })
    expect(Buffer.compare(read, rgba)).toBe(0)
  }
})
