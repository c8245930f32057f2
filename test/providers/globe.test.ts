// The contract over seeded maps. What each service would draw comes from its model in test/support/services.
import { describe, expect, it } from 'vitest'
import { previewMap } from '../../src/index.ts'
import { PROVIDER_NAMES } from '../../src/providers/registry.ts'
import { coats, distanceTo, extentOf, segmentsOf } from '../support/brute-force.ts'
import { seeded } from '../support/random.ts'
import { randomMap } from '../support/random-maps.ts'
import { imageOf } from '../support/read-url.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 120)

const paintOf = (hex: string) =>
  hex === 'none' ? undefined : [hex.slice(0, 6), expect.closeTo(Number.parseInt(hex.slice(6), 16) / 255, 2)]

function check({ shapes, options, size, boxes, marker, inBox }: ReturnType<typeof randomMap>) {
  const result = previewMap(shapes, options as never)
  const image = imageOf(result)
  const said = (pattern: RegExp) => result.warnings.some((warning) => pattern.test(warning))
  const [stroked, filled] = [image.paths.filter((path) => path.stroked), image.paths.filter((path) => path.filled)]

  // It is drawn as it was asked for, or a warning says otherwise.
  expect([image.size, image.scale]).toEqual([said(/511 pixels/) ? [511, size[1]] : size, options.scale])
  for (const { stroke } of stroked) expect(stroke).toEqual(paintOf(options.stroke))
  for (const { fill } of filled) expect(fill).toEqual(paintOf(options.fill))
  for (const { width } of stroked) expect(width !== options.strokeWidth).toBe(said(/Rounded strokeWidth/))
  if (options.zoom !== undefined) expect(image.zoom !== options.zoom).toBe(said(/Changed the zoom/))
  if (options.center && !said(/Moved the centre/)) {
    const [x, y] = image.size.map((side) => side / 2)
    expect(image.pixelsOf(options.center).some((pixel) => Math.hypot(pixel[0] - x, pixel[1] - y) < 1.5)).toBe(true)
  }

  // Everything is in view, and lies where the base map has it.
  const mayBeOutOfView = options.zoom !== undefined || said(/out of view/)
  // A path is written once, and whether Azure repeats it where the view comes round the world is not known.
  const isUnknown = options.provider === 'azure' && mayBeOutOfView && image.size[0] > 256 * 2 ** image.zoom
  const shownAt = (place: number[], isShown: (pixel: number[]) => boolean) => {
    const pixels = image.pixelsOf(place)
    if (!mayBeOutOfView || (pixels.length > 0 && !isUnknown)) expect(pixels.some(isShown), `at ${place}`).toBe(true)
  }
  const outline = segmentsOf(stroked.map((path) => path.points))
  for (const box of boxes) {
    for (const across of [0, 0.3, 0.7, 1]) {
      for (const up of [0, 1])
        shownAt(inBox(box, across, up), (pixel) => options.stroke === 'none' || distanceTo(pixel, outline) < 1)
      const middle = inBox(box, 0.1 + across * 0.8, 0.5)
      shownAt(middle, (pixel) => coats(image, pixel) === Number(options.fill !== 'none'))
    }
  }
  for (const pixel of image.pixelsOf(inBox(boxes[0], -0.03, 0.5))) expect(coats(image, pixel)).toBe(0)
  if (marker) shownAt(marker, ([x, y]) => image.markers.some((pin) => Math.hypot(pin[0] - x, pin[1] - y) < 1))

  // The preview has the same pixels.
  const [, drawn] = result.svg.split('class="drawn"')
  const isInImage = (points: number[][]) =>
    extentOf(points).every(([low, high], axis) => high > 0.5 && low < image.size[axis] - 0.5)
  const numbersIn = (pattern: RegExp) =>
    Array.from(drawn.matchAll(pattern), ([, text]) => text.split(' ').map((pair) => pair.split(',').map(Number)))
  const near = (points: number[][]) => points.map((point) => point.map((value) => expect.closeTo(value, 0)))
  expect(result.svg).toContain(`viewBox="0 0 ${image.size.join(' ')}"`)
  expect(numbersIn(/^<path .* d="M(.*)"/gm).filter(isInImage)).toEqual(
    image.paths
      .map((path) => path.points)
      .filter(isInImage)
      .map(near),
  )
  const pins = Array.from(drawn.matchAll(/translate\((\S+) (\S+?)\)/g), ([, x, y]) => [Number(x), Number(y)])
  const inImage = (places: number[][]) => places.filter((place) => isInImage([place]))
  expect(inImage(pins)).toEqual(near(inImage(image.markers)))
}

describe.each(PROVIDER_NAMES)('%s', (provider) => {
  it('draws and previews boxes all round the globe, in any style and size', () => {
    for (let seed = 1; seed <= ROUNDS; seed++) {
      const map = randomMap(provider, seeded(seed))
      try {
        check(map)
      } catch (error) {
        error.message += `\nSeed ${seed}: ${JSON.stringify([map.boxes, map.options])}`
        throw error
      }
    }
  })
})
