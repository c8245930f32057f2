// Azure Maps, Render API 2024-04-01: Get Map Static Image
import { formatNumber } from '../formats/text/numbers.ts'
import { opacityOf, rgbOf, withOpacity } from './colour.ts'
import type { Colour, Marker, Path, Provider, View } from './provider.ts'
import { groupMarkers, joinPresent, lngLat, markerAt, PIPE, wholeWidth, withQuery } from './syntax.ts'

const PIN_PARAMETERS = 25
const PINS_PER_PARAMETER = 50

export const azure: Provider = {
  origin: 'https://atlas.microsoft.com',
  keyParameter: 'subscription-key',
  // The service gives no figure.
  maxLength: 8192,
  sizeRange: () => ({ min: 80, maxWidth: 2000, maxHeight: 1500 }),
  scales: [1],
  defaultStyle: 'microsoft.base.road',
  styles: { pattern: /^\w[\w.]*$/, example: 'microsoft.base.road or microsoft.imagery' },
  worldPixels: 512,
  maxZoom: 20,
  hasWholeZooms: true,
  autoFit: 'never',
  antimeridian: 'continuous',
  maxPaths: 10,
  maxPathPoints: 100,
  maxMarkers: PIN_PARAMETERS * PINS_PER_PARAMETER,
  labels: /^[a-z\d]{1,32}$/i,

  write({ baseUrl, style, view, width, height, paths, markers, precision }) {
    const pins = groupMarkers(markers, ({ colour }) => rgbOf(colour).toUpperCase()).flatMap(([rgb, group]) =>
      Array.from({ length: Math.ceil(group.length / PINS_PER_PARAMETER) }, (_, index) => {
        const places = group.slice(index * PINS_PER_PARAMETER, (index + 1) * PINS_PER_PARAMETER).map(pinPlace)
        return `pins=${['default', `co${rgb}`, '', ...places].join(PIPE)}`
      }),
    )
    if (pins.length > PIN_PARAMETERS) return undefined
    return withQuery(`${baseUrl}/map/static`, [
      `api-version=2024-04-01&tilesetId=${style}`,
      `center=${lngLat(view as View)}&zoom=${view?.zoom}&width=${width}&height=${height}`,
      ...paths.map((path) => pathParameter(path, precision)),
      ...pins,
    ])
  },

  parse: ({ searchParams }) => ({
    paths: searchParams.getAll('path').map((text) => {
      const [look, places] = text.split('||')
      const xy = Float64Array.from(places.split(/[| ]/), Number)
      return {
        xy,
        stroke: parsePaint(look, 'l'),
        fill: parsePaint(look, 'f'),
        width: Number(/lw(\d+)/.exec(look)?.[1] ?? 1),
      }
    }),
    markers: searchParams.getAll('pins').flatMap((text) => {
      const colour = `${/co(\w+)/.exec(text)?.[1].toLowerCase()}ff`
      return Array.from(text.matchAll(/\|(?:'(\w+)')?([-\d.]+) ([-\d.]+)/g), ([, label, x, y]) =>
        markerAt(x, y, colour, label),
      )
    }),
  }),
}

function pathParameter({ xy, stroke, fill, width }: Path, precision: number): string {
  const look = [
    stroke ? `lc${rgbOf(stroke).toUpperCase()}` : 'la0',
    stroke && opacityOf(stroke) < 1 && `la${opacityOf(stroke)}`,
    stroke && `lw${wholeWidth(width)}`,
    fill && `fc${rgbOf(fill).toUpperCase()}${PIPE}fa${opacityOf(fill)}`,
  ]
  let text = `path=${joinPresent(look, PIPE)}${PIPE}`
  for (let at = 0; at < xy.length; at += 2)
    text += `${PIPE}${formatNumber(xy[at], precision)}+${formatNumber(xy[at + 1], precision)}`
  return text
}

// A URL parser escapes apostrophes in a query, so they are written escaped.
function pinPlace(marker: Marker): string {
  return (marker.label ? `%27${marker.label}%27` : '') + lngLat(marker, '+')
}

/** `prefix` is "l" for the line or "f" for the fill. */
function parsePaint(look: string, prefix: string): Colour | undefined {
  const field = (name: string): string | undefined =>
    look
      .split('|')
      .find((each) => each.startsWith(prefix + name))
      ?.slice(2)
  const rgb = field('c')
  return rgb && withOpacity(rgb.toLowerCase(), Number(field('a') ?? 1))
}
