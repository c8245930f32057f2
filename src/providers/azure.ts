// Azure Maps, Render API 2024-04-01: Get Map Static Image
import { formatNumber } from '../formats/text/numbers.ts'
import { boundsOf } from '../geometry/planar.ts'
import type { Colour } from '../map/colour.ts'
import { opacityOf, rgbOf, withOpacity } from '../map/colour.ts'
import type { Camera } from '../map/renderer.ts'
import type { MapContents, Marker, Path, Provider } from './provider.ts'
import { groupMarkers, joinPresent, lngLat, PIPE, parseMarker, withQuery } from './syntax.ts'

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
  styles: {
    pattern: /^\w[\w.]*$/,
    documented: /^microsoft\.(base\.road|base\.darkgrey|imagery)$/,
    example: 'microsoft.base.road or microsoft.imagery',
  },
  worldPixels: 512,
  maxZoom: 20,
  zoomRange: (style) => (style === 'microsoft.imagery' ? [0, 19] : undefined),
  hasWholeZooms: true,
  hasWholeWidths: true,
  autoFit: 'never',
  antimeridian: 'continuous',
  maxPaths: 10,
  maxPathPoints: 100,
  maxMarkers: PIN_PARAMETERS * PINS_PER_PARAMETER,
  labels: /^[a-z\d]{1,32}$/i,

  write({ baseUrl, style, camera, width, height, paths, markers, digits }) {
    const pins = groupMarkers(markers, ({ colour }) => rgbOf(colour).toUpperCase()).flatMap(([rgb, group]) =>
      Array.from({ length: Math.ceil(group.length / PINS_PER_PARAMETER) }, (_, index) => {
        const places = group.slice(index * PINS_PER_PARAMETER, (index + 1) * PINS_PER_PARAMETER).map(pinPlace)
        return `pins=${['default', `co${rgb}`, '', ...places].join(PIPE)}`
      }),
    )
    if (pins.length > PIN_PARAMETERS) return undefined
    return withQuery(`${baseUrl}/map/static`, [
      `api-version=2024-04-01&tilesetId=${style}`,
      `center=${lngLat(camera as Camera)}&zoom=${camera?.zoom}&width=${width}&height=${height}`,
      ...paths.map((path) => pathParameter(path, camera as Camera, digits)),
      ...pins,
    ])
  },
}

export function parseAzure({ searchParams }: URL): MapContents {
  return {
    camera: cameraOf(searchParams),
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
        parseMarker(x, y, colour, label),
      )
    }),
  }
}

function cameraOf(query: URLSearchParams): Camera {
  const [x, y] = String(query.get('center')).split(',').map(Number)
  return { x, y, zoom: Number(query.get('zoom')) }
}

function pathParameter({ xy, stroke, fill, width }: Path, camera: Camera, digits: number): string {
  const shift = shiftTowards(camera.x, xy)
  const look = [
    stroke ? `lc${rgbOf(stroke).toUpperCase()}` : 'la0',
    stroke && opacityOf(stroke) < 1 && `la${opacityOf(stroke)}`,
    stroke && `lw${width}`,
    // Any path with equal ends is a polygon, and the service does not say what it fills one with by default.
    fill ? `fc${rgbOf(fill).toUpperCase()}${PIPE}fa${opacityOf(fill)}` : 'fa0',
  ]
  let text = `path=${joinPresent(look, PIPE)}${PIPE}`
  for (let at = 0; at < xy.length; at += 2)
    text += `${PIPE}${formatNumber(xy[at] + shift, digits)}+${formatNumber(xy[at + 1], digits)}`
  return text
}

/** The centre stays within 180 degrees, so a path goes on the copy of the world nearest it, if that is within 360. */
function shiftTowards(centre: number, xy: Float64Array): number {
  const [west, , east] = boundsOf(xy)
  const shift = 360 * Math.round((centre - (west + east) / 2) / 360)
  return west + shift >= -360 && east + shift <= 360 ? shift : 0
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
