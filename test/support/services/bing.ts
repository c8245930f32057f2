import { line, match, need, onlyParameters, opacityOfHex, paint, place, type Service, whole } from './grammar.ts'

const STYLES =
  /^(Road|Aerial|AerialWithLabels|AerialWithLabelsOnDemand|BirdsEye|BirdsEyeWithLabels|CanvasDark|CanvasLight|CanvasGray)$/i

const argb = (digits: string) => paint(digits.slice(2), opacityOfHex(digits.slice(0, 2)))

export const bing: Service = {
  worldPixels: 256,
  repeats: { paths: true, markers: true },
  read(url) {
    const [style, lat, lng, zoom] = match(
      url.origin + url.pathname,
      /^https:\/\/dev\.virtualearth\.net\/REST\/v1\/Imagery\/Map\/(\w+)\/([^,]+),([^/]+)\/([^/]+)$/,
    )
    const query = onlyParameters(url, ['mapSize', 'key'], ['dc', 'pp'])
    const [width, height] = match(query.get('mapSize'), /^(\d+),(\d+)$/)
    match(style, STYLES)
    need(query.getAll('dc').length <= 5 && query.getAll('pp').length <= 18, 'so many overlays')
    return {
      size: [whole(width, 80, 2000), whole(height, 80, 1500)],
      scale: 1,
      view: [...place(lng, lat), /^Birds/i.test(style) ? whole(zoom, 18, 22) : whole(zoom, 0, 20)],
      paths: query.getAll('dc').map((text) => {
        const [kind, stroke, fill, thickness, encoded] = match(
          text,
          /^([lp]),([\dA-F]{8}),(?:([\dA-F]{8}),)?([^,;]+);enc:(.+)$/,
        )
        need((kind === 'p') === !!fill, text)
        return {
          points: line(encoded),
          width: whole(thickness, 1, Infinity),
          stroke: argb(stroke),
          fill: fill ? argb(fill) : undefined,
        }
      }),
      markers: query.getAll('pp').map((text) => {
        const [pinLat, pinLng] = match(text, /^([^,]+),([^;]+)(?:;\d*;[^;]{1,3})?$/)
        return place(pinLng, pinLat)
      }),
    }
  },
}
