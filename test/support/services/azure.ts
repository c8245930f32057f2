import { decimal, match, need, onlyParameters, paint, place, type Service, whole } from './grammar.ts'

const PARAMETERS = ['api-version', 'tilesetId', 'center', 'zoom', 'width', 'height', 'subscription-key']
const PATH = /^(?:lc([\dA-F]{6})\|)?(?:la([^|]+)\|)?(?:lw([^|]+)\|)?(?:fc([\dA-F]{6})\|)?(?:fa([^|]+)\|)?\|(.+)$/

export const azure: Service = {
  worldPixels: 512,
  repeats: { paths: false, markers: true },
  read(url) {
    need(url.origin + url.pathname === 'https://atlas.microsoft.com/map/static', url.pathname)
    const query = onlyParameters(url, PARAMETERS, ['path', 'pins'])
    const [style] = match(query.get('tilesetId'), /^microsoft\.(base\.road|base\.darkgrey|imagery)$/)
    const [lng, lat] = match(query.get('center'), /^([^,]+),([^,]+)$/)
    need(query.get('api-version') === '2024-04-01', 'another version')
    need(query.getAll('path').length <= 10 && query.getAll('pins').length <= 25, 'so many overlays')
    return {
      size: [whole(query.get('width'), 80, 2000), whole(query.get('height'), 80, 1500)],
      scale: 1,
      view: [...place(lng, lat), whole(query.get('zoom'), 0, style === 'imagery' ? 19 : 20)],
      paths: query.getAll('path').map((text) => {
        const [stroke, strokeOpacity = '1', width = '2', fill, fillOpacity, places] = match(text, PATH)
        const points = places.split('|').map((each) => {
          const [x, y] = match(each, /^(\S+) (\S+)$/)
          return [decimal(x, -360, 360), decimal(y, -90, 90)]
        })
        const isPolygon = String(points[0]) === String(points.at(-1))
        need(points.length >= 2 && points.length <= 100, `a path of ${points.length} points`)
        need(stroke || strokeOpacity === '0', 'a line in a colour of its own')
        need(fill ? isPolygon : !isPolygon || fillOpacity === '0', 'the fill')
        return {
          points,
          width: whole(width, 1, 50),
          stroke: stroke ? paint(stroke, decimal(strokeOpacity, 0, 1)) : undefined,
          fill: fill ? paint(fill, decimal(fillOpacity, 0, 1)) : undefined,
        }
      }),
      markers: query.getAll('pins').flatMap((text) => {
        const pins = match(text, /^default\|co[\dA-F]{6}\|\|(.+)$/)[0].split('|')
        need(pins.length <= 50, 'so many pins in a parameter')
        return pins.map((pin) => place(...(match(pin, /^(?:'[^'|]+')?(\S+) (\S+)$/) as [string, string])))
      }),
    }
  },
}
