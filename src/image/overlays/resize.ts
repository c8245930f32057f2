import type { Pixels } from '../codecs/pixels.ts'

/** For icons. Each pixel is a mean of those round it, weighted by nearness and by opacity, so clear ones add no colour. */
export function resized(source: Pixels, width: number, height: number): Pixels {
  if (width === source.width && height === source.height) return source
  const [columns, rows] = [tapsOf(source.width, width), tapsOf(source.height, height)]
  const rgba = new Uint8Array(width * height * 4)
  for (const [y, down] of rows.entries()) {
    for (const [x, across] of columns.entries()) {
      let [red, green, blue, alpha] = [0, 0, 0, 0]
      for (let row = 0; row < down.weights.length; row++) {
        for (let column = 0; column < across.weights.length; column++) {
          const at = ((down.first + row) * source.width + across.first + column) * 4
          const weight = down.weights[row] * across.weights[column] * source.rgba[at + 3]
          red += weight * source.rgba[at]
          green += weight * source.rgba[at + 1]
          blue += weight * source.rgba[at + 2]
          alpha += weight
        }
      }
      if (alpha > 0) rgba.set([red / alpha, green / alpha, blue / alpha, alpha].map(Math.round), (y * width + x) * 4)
    }
  }
  return { width, height, rgba }
}

/** For each pixel along a side, the source's pixels that it is made of. */
function tapsOf(from: number, to: number): { first: number; weights: number[] }[] {
  const reach = Math.max(1, from / to)
  return Array.from({ length: to }, (_, pixel) => {
    const middle = ((pixel + 0.5) * from) / to - 0.5
    const [first, last] = [Math.max(0, Math.ceil(middle - reach)), Math.min(from - 1, Math.floor(middle + reach))]
    const weights = Array.from({ length: last - first + 1 }, (_, at) => reach - Math.abs(first + at - middle))
    const sum = weights.reduce((a, b) => a + b)
    return { first, weights: weights.map((weight) => weight / sum) }
  })
}
