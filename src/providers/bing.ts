// learn.microsoft.com/bingmaps/rest-services/imagery/get-a-static-map
import { decodePolyline } from '../formats/polyline-codec.ts'
import type { Colour } from '../map/colour.ts'
import type { Camera } from '../map/renderer.ts'
import type { MapContents, Path, Provider } from './provider.ts'
import { ESCAPED_IN_QUERY, latLng, parseMarker, queryPolyline, withQuery } from './syntax.ts'

const CLEAR = '00000000'

export const bing: Provider = {
  origin: 'https://dev.virtualearth.net',
  keyParameter: 'key',
  maxLength: 2083,
  sizeRange: () => ({ min: 80, maxWidth: 2000, maxHeight: 1500 }),
  scales: [1],
  defaultStyle: 'Road',
  styles: {
    // Streetside is a photograph, and not a map.
    pattern: /^(?!Streetside$)[a-z]+$/i,
    documented: /^(Road|Aerial(WithLabels(OnDemand)?)?|BirdsEye(WithLabels)?|Canvas(Dark|Light|Gray))$/i,
    example: 'Road, Aerial or CanvasGray',
  },
  worldPixels: 256,
  maxZoom: 20,
  zoomRange: (style) => (/^BirdsEye/i.test(style) ? [18, 22] : undefined),
  hasWholeZooms: true,
  hasWholeWidths: true,
  autoFit: 'never',
  antimeridian: 'cut',
  escaped: ESCAPED_IN_QUERY,
  // Not in the documentation: a user reported it.
  maxPaths: 5,
  maxMarkers: 18,
  labels: /^[a-z\d]{1,3}$/i,
  hasOneMarkerColour: true,

  write: ({ baseUrl, style, camera, width, height, paths, markers }) =>
    withQuery(`${baseUrl}/REST/v1/Imagery/Map/${style}/${latLng(camera as Camera)}/${camera?.zoom}`, [
      `mapSize=${width},${height}`,
      ...paths.map(pathParameter),
      ...markers.map((marker) => `pp=${latLng(marker)}${marker.label ? `;;${marker.label}` : ''}`),
    ]),
}

export function parseBing({ pathname, searchParams }: URL): MapContents {
  return {
    camera: cameraOf(pathname),
    paths: searchParams.getAll('dc').map((text) => {
      const [look, line] = text.split(';enc:')
      const [kind, stroke, ...rest] = look.split(',')
      const fill = kind === 'p' ? fromArgb(rest[0]) : undefined
      return { xy: decodePolyline(line), stroke: fromArgb(stroke), fill, width: Number(rest.at(-1)) }
    }),
    markers: searchParams.getAll('pp').map((text) => {
      const [y, x, , label] = text.split(/[,;]/)
      return parseMarker(x, y, undefined, label)
    }),
  }
}

function cameraOf(pathname: string): Camera {
  const [y, x, zoom] = pathname.split(/[/,]/).slice(-3).map(Number)
  return { x, y, zoom }
}

function pathParameter({ xy, stroke, fill, width }: Path): string {
  const look = fill ? `p,${toArgb(stroke)},${toArgb(fill)}` : `l,${toArgb(stroke)}`
  return `dc=${look},${Math.max(1, width)};enc:${queryPolyline(xy)}`
}

function toArgb(colour: Colour = CLEAR): string {
  return (colour.slice(6) + colour.slice(0, 6)).toUpperCase()
}

function fromArgb(text: string): Colour | undefined {
  return text === CLEAR ? undefined : (text.slice(2) + text.slice(0, 2)).toLowerCase()
}
