import { mapImage } from '../../src/image.ts'
import { pixelsOf } from './pixels.ts'
import { projection } from './resvg.ts'
import { feature } from './shapes.ts'

/** On no base map, with its pixels, and the way from a place to one of them. */
export async function draw(input, options = {}) {
  const image = await mapImage(input, { basemap: 'none', ...options })
  const pixels = pixelsOf(image.png)
  const scale = options.scale ?? 1
  const project = projection(image, pixels.width / scale, pixels.height / scale, scale)
  return { ...image, ...pixels, project, atPlace: (...place: number[]) => pixels.at(...project(place)) }
}

export const point = (x: number, y: number, properties = {}) =>
  feature({ type: 'Point', coordinates: [x, y] }, properties)

export const inkIn = (pixels: number[][]) => pixels.filter((pixel) => pixel[3] > 0).length

/** The box round the pixels that pass `test`, up to but not including its right and bottom. */
export function boxOf({ width, rgba }, test = (pixel: number[]) => pixel[3] > 0) {
  const box = [Infinity, Infinity, -Infinity, -Infinity]
  for (let at = 0; at < rgba.length / 4; at++) {
    if (!test([rgba[at * 4], rgba[at * 4 + 1], rgba[at * 4 + 2], rgba[at * 4 + 3]])) continue
    const [x, y] = [at % width, Math.floor(at / width)]
    box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x + 1), Math.max(box[3], y + 1))
  }
  return box
}

export const hexOf = (pixel: number[]) => pixel.map((channel) => channel.toString(16).padStart(2, '0')).join('')
