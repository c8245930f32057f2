// Where the real server would say nothing and draw the wrong picture, this refuses.
import {
  cssPaint,
  decimal,
  fieldsAndLine,
  line,
  match,
  need,
  onlyParameters,
  type Path,
  type Service,
  viewInPath,
  whole,
} from './grammar.ts'

const FIELDS = ['fill', 'stroke', 'width']

const isDot = ({ points: [a, b, more], width }: Path) =>
  width === 12 && !more && Math.hypot(a[0] - b[0], a[1] - b[1]) < 3e-5

export const tileserver: Service = {
  worldPixels: 256,
  repeats: { paths: false, markers: false },
  read(url) {
    const [viewText, width, height, factor = '1'] = match(
      url.pathname,
      /\/styles\/[\w.-]+\/static\/([^/]+)\/(\d+)x(\d+)(?:@([23])x)?\.png$/,
    )
    const query = onlyParameters(url, [...FIELDS, 'linecap', 'linejoin', 'key'], ['path'])
    const scale = Number(factor)
    const size = [width, height].map((side) => whole(side, 1, 2048 / scale))
    const view = viewInPath(viewText)
    need(view, 'auto, which can crop the overlay')
    need(size[0] !== 512 && view[2] >= 1, 'the base map, at another scale than the overlay')
    const world = 256 * 2 ** view[2]
    const fromEquator = (Math.abs(Math.atanh(Math.sin((view[1] * Math.PI) / 180))) * world) / (2 * Math.PI)
    need(fromEquator + size[1] / 2 <= world / 2 + 1, 'an image that passes the top or bottom of the map')
    need(
      query.get('linecap') === 'round' && query.get('linejoin') === 'round',
      'dots as nothing, and corners as spikes',
    )

    const all = query.getAll('path').map((text) => {
      const { fields, encoded } = fieldsAndLine(text, FIELDS)
      const [fill, stroke, strokeWidth] = FIELDS.map((name) => fields.get(name) ?? query.get(name))
      return {
        points: line(encoded, -Infinity),
        width: decimal(strokeWidth ?? '1', 0, 500),
        stroke: cssPaint(stroke, true),
        fill: cssPaint(fill ?? 'none', true),
      }
    })
    return {
      size,
      scale,
      view,
      paths: all.filter((path) => !isDot(path)),
      markers: all.filter(isDot).map(({ points }) => points[0]),
    }
  },
}
