import {
  cssPaint,
  decimal,
  fieldsAndLine,
  line,
  match,
  need,
  onlyParameters,
  place,
  type Service,
  viewInPath,
  whole,
} from './grammar.ts'

export const maptiler: Service = {
  worldPixels: 512,
  repeats: { paths: true, markers: true },
  maxZoom: 22,
  read(url) {
    const [prefix, viewText, width, height, retina] = match(
      url.pathname,
      /^(.*)\/maps\/[\w.-]+\/static\/([^/]+)\/(\d+)x(\d+)(@2x)?\.png$/,
    )
    need(url.origin === 'https://api.maptiler.com' ? prefix === '' : /(?<!\/api)\/api$/.test(prefix), url.pathname)
    const query = onlyParameters(url, ['padding', 'markers', 'key'], ['path'])
    const size = [width, height].map((side) => whole(side, 1, 2048))
    const share = decimal(query.get('padding') ?? '0.1', 0, Infinity)
    return {
      size,
      scale: retina ? 2 : 1,
      view: viewInPath(viewText),
      padding: size.map((side) => (side * share) / (1 + 2 * share)),
      paths: query.getAll('path').map((text) => {
        // Each is required, as the service has colours of its own for a path that leaves one out.
        const { fields, encoded } = fieldsAndLine(text, ['fill', 'stroke', 'width'])
        return {
          points: line(encoded),
          width: decimal(fields.get('width') ?? '1', 0, Infinity),
          stroke: cssPaint(fields.get('stroke'), false),
          fill: cssPaint(fields.get('fill'), false),
        }
      }),
      markers: (query.get('markers')?.split('|') ?? []).map((text) => {
        const [lng, lat, colour] = match(text, /^([^,]+),([^,]+),([^,]+)$/)
        cssPaint(colour, false)
        return place(lng, lat)
      }),
    }
  },
}
