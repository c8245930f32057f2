// Small styles whose features are given in the picture's own pixels.
import { mapImage } from '../../src/image.ts'
import { pixelsOf } from './pixels.ts'

export const SIDE = 200
/** At the style's zoom 10, with the picture's middle inside one tile. */
const [ZOOM, CENTRE] = [11, [0.17578125, 0.17578097]]
const WORLD = 256 * 2 ** ZOOM

export const placeAt = ([x, y]: number[]) => [
  CENTRE[0] + ((x - SIDE / 2) * 360) / WORLD,
  (Math.atan(Math.sinh(Math.asinh(Math.tan((CENTRE[1] * Math.PI) / 180)) - ((y - SIDE / 2) * 2 * Math.PI) / WORLD)) *
    180) /
    Math.PI,
]
const featureOf = (type: string, coordinates: unknown, properties: object) => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
})
export const pointAt = (at: number[], properties = {}) => featureOf('Point', placeAt(at), properties)
export const lineThrough = (points: number[][], properties = {}) =>
  featureOf('LineString', points.map(placeAt), properties)
export const polygonOf = (rings: number[][][], properties = {}) =>
  featureOf(
    'Polygon',
    rings.map((ring) => [...ring, ring[0]].map(placeAt)),
    properties,
  )
export const ringOf = (left: number, top: number, right: number, bottom: number) => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
]

export function styleOf(features: object[], layers: object[], more = {}) {
  const source = { type: 'geojson', data: { type: 'FeatureCollection', features }, tolerance: 0, lineMetrics: true }
  return {
    version: 8,
    sources: { own: source },
    layers: layers.map((layer, at) => ({ id: `layer ${at}`, source: 'own', ...layer })),
    ...more,
  }
}

export async function drawn(style: object, options = {}, input: string | object | null = null) {
  const image = await mapImage(input, { style, center: CENTRE.join(), zoom: ZOOM, size: `${SIDE}x${SIDE}`, ...options })
  const pixels = pixelsOf(image.png)
  /** The box round the pixels that pass, or nothing if none does. */
  const inkBox = (passes = (pixel: number[]) => pixel[3] > 128) => {
    const inked = pixels
      .all()
      .flatMap((pixel, at) => (passes(pixel) ? [[at % pixels.width, Math.floor(at / pixels.width)]] : []))
    const [xs, ys] = [inked.map(([x]) => x), inked.map(([, y]) => y)]
    return inked.length > 0 ? [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1] : undefined
  }
  return { ...image, ...pixels, inkBox }
}
