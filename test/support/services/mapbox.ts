import { decimal, line, match, need, onlyParameters, paint, place, type Service, viewInPath, whole } from './grammar.ts'

const HEX = '([\\da-f]{6}|[\\da-f]{3})'
const PATH = new RegExp(`^path-([\\d.]+)\\+${HEX}(?:-([\\d.]+))?(?:\\+${HEX}-([\\d.]+))?\\(([^()]+)\\)$`)
/** Of Maki's icons, only those that the tests use. */
const PIN = new RegExp(`^pin-[sl](?:-(?:[a-z]|[1-9]?\\d|airport|fire-station))?\\+${HEX}\\(([^,]+),([^,]+)\\)$`)

export const mapbox: Service = {
  worldPixels: 512,
  repeats: { paths: true, markers: true },
  maxZoom: 22,
  read(url) {
    const [style, overlayText, viewText, width, height, retina] = match(
      url.origin + url.pathname,
      /^https:\/\/api\.mapbox\.com\/styles\/v1\/([^/]+\/[^/]+)\/static\/(?:([^/]+)\/)?([^/]+)\/(\d+)x(\d+)(@2x)?$/,
    )
    const query = onlyParameters(url, ['padding', 'access_token'])
    const size = [width, height].map((side) => whole(side, 1, 1280))
    const overlays = overlayText?.split(/(?<=\)),/) ?? []
    const view = viewInPath(viewText)
    const shorter = Math.min(...size)
    const padding = whole(
      query.get('padding') ?? String(Math.min(12, Math.ceil(shorter * 0.05))),
      0,
      Math.max(1, shorter / 2),
    )
    need(!/^mapbox\/standard/.test(style), style)
    need(view ? !query.has('padding') && !/\.\d{3,}$/.test(viewText) : overlays.length > 0, viewText)
    need(overlays.length <= 100, 'so many overlays')
    return {
      size,
      scale: retina ? 2 : 1,
      view,
      padding: [padding, padding],
      paths: overlays
        .filter((text) => text.startsWith('path'))
        .map((text) => {
          const [strokeWidth, stroke, strokeOpacity = '1', fill, fillOpacity, encoded] = match(text, PATH)
          return {
            points: line(decodeURIComponent(encoded)),
            width: decimal(strokeWidth, Number.MIN_VALUE, Infinity),
            stroke: paint(stroke, decimal(strokeOpacity, 0, 1)),
            fill: fill ? paint(fill, decimal(fillOpacity, 0, 1)) : undefined,
          }
        }),
      markers: overlays
        .filter((text) => !text.startsWith('path'))
        .map((text) => {
          const [, lng, lat] = match(text, PIN)
          return place(lng, lat)
        }),
    }
  },
}
