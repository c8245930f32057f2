import {
  fieldsAndLine,
  line,
  match,
  need,
  onlyParameters,
  opacityOfHex,
  paint,
  place,
  type Service,
  whole,
} from './grammar.ts'

// With six digits or a name, Google would choose the opacity.
function colour(text?: string) {
  const [rgb, alpha] = match(text, /^0x([\da-f]{6})([\da-f]{2})$/i)
  return paint(rgb, opacityOfHex(alpha))
}

function latLng(text: string | null) {
  const [lat, lng] = match(text, /^([^,]+),([^,]+)$/)
  return place(lng, lat)
}

export const google: Service = {
  worldPixels: 256,
  repeats: { paths: true, markers: true },
  takesShortWay: true,
  fitsWholeZooms: true,
  maxZoom: 21,
  read(url) {
    need(url.origin + url.pathname === 'https://maps.googleapis.com/maps/api/staticmap', url.pathname)
    const query = onlyParameters(
      url,
      ['size', 'scale', 'maptype', 'center', 'zoom', 'key', 'signature'],
      ['path', 'markers'],
    )
    match(query.get('maptype') ?? 'roadmap', /^(roadmap|satellite|terrain|hybrid)$/)
    const size = match(query.get('size'), /^(\d+)x(\d+)$/).map((side) => whole(side, 1, 640))
    return {
      size,
      scale: whole(query.get('scale') ?? '1', 1, 2),
      view:
        query.has('center') || query.has('zoom')
          ? [...latLng(query.get('center')), whole(query.get('zoom'), 0, 21)]
          : undefined,
      // Its margin is not published. This is the one that docs/providers.md says the preview assumes.
      padding: size.map(() => Math.min(12, ...size.map((side) => side / 8))),
      paths: query.getAll('path').map((text) => {
        const { fields, encoded } = fieldsAndLine(text, ['color', 'weight', 'fillcolor'])
        const width = whole(fields.get('weight') ?? '5', 0, Infinity)
        const points = line(encoded)
        need(
          points.every(([lng], at) => Math.abs(lng - points[at - 1]?.[0]) !== 180),
          'a step of half the world',
        )
        return {
          points,
          width,
          stroke: width > 0 ? colour(fields.get('color')) : undefined,
          fill: fields.has('fillcolor') ? colour(fields.get('fillcolor')) : undefined,
        }
      }),
      markers: query.getAll('markers').flatMap((text) => {
        const [markerSize, label, places] = match(
          text,
          /^(?:color:0x[\da-f]{6}\|)?(?:size:(tiny|small|mid)\|)?(?:label:([A-Z\d])\|)?([^:]+)$/,
        )
        need(!label || !markerSize || markerSize === 'mid', 'a label on a small marker')
        return places.split('|').map(latLng)
      }),
    }
  },
}
