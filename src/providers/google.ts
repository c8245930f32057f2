// developers.google.com/maps/documentation/maps-static
import { parseHexColour, rgbOf } from '../map/colour.ts'
import type { Camera } from '../map/renderer.ts'
import type { MapContents, Marker, Path, Provider } from './provider.ts'
import {
  ESCAPED_IN_QUERY,
  groupMarkers,
  joinPresent,
  latLng,
  PIPE,
  parseEncodedPath,
  parseMarker,
  queryPolyline,
  withQuery,
} from './syntax.ts'

const DEFAULT_STYLE = 'roadmap'
const DEFAULT_WEIGHT = 5
const DEFAULT_MARKER = 'ff0000'

export const google: Provider = {
  origin: 'https://maps.googleapis.com',
  keyParameter: 'key',
  maxLength: 16_384,
  sizeRange: () => ({ min: 1, maxWidth: 640, maxHeight: 640 }),
  scales: [1, 2],
  defaultStyle: DEFAULT_STYLE,
  styles: { pattern: /^(roadmap|satellite|terrain|hybrid)$/, example: 'roadmap, satellite, terrain or hybrid' },
  worldPixels: 256,
  maxZoom: 21,
  hasWholeZooms: true,
  hasWholeWidths: true,
  autoFit: 'unpadded',
  // It does not say how much it leaves.
  autoPadding: (_, shorterSide) => Math.min(12, shorterSide / 8),
  antimeridian: 'short-way',
  escaped: ESCAPED_IN_QUERY,
  labels: /^[a-z\d]$/i,
  markerSizes: ['small'],

  write: ({ baseUrl, width, height, scale, style, camera, paths, markers }) =>
    withQuery(`${baseUrl}/maps/api/staticmap`, [
      `size=${width}x${height}`,
      scale > 1 && `scale=${scale}`,
      style !== DEFAULT_STYLE && `maptype=${style}`,
      camera && `center=${latLng(camera)}&zoom=${camera.zoom}`,
      ...paths.map(pathParameter),
      ...groupMarkers(markers, markerStyle).map(
        ([look, group]) => `markers=${joinPresent([look, ...group.map(latLng)], PIPE)}`,
      ),
    ]),
}

export function parseGoogle({ searchParams }: URL): MapContents {
  return {
    camera: cameraOf(searchParams),
    paths: searchParams.getAll('path').map((text) => {
      const { fields, xy } = parseEncodedPath(text)
      return {
        xy,
        stroke: fields.color?.slice(2),
        fill: fields.fillcolor?.slice(2),
        width: Number(fields.weight ?? DEFAULT_WEIGHT),
      }
    }),
    markers: searchParams.getAll('markers').flatMap((text) => {
      const colour = parseHexColour(/color:0x(\w+)/.exec(text)?.[1] ?? DEFAULT_MARKER)
      const label = /label:(\w)/.exec(text)?.[1]
      return Array.from(text.matchAll(/([-\d.]+),([-\d.]+)/g), ([, y, x]) => parseMarker(x, y, colour, label))
    }),
  }
}

function cameraOf(query: URLSearchParams): Camera | undefined {
  const [y, x] = query.get('center')?.split(',').map(Number) ?? []
  return query.has('center') ? { x, y, zoom: Number(query.get('zoom')) } : undefined
}

// Colours keep all eight digits: without an alpha, or by name, Google chooses the opacity.
function pathParameter({ xy, stroke, fill, width }: Path): string {
  const weight = stroke ? width : 0
  const fields = [
    stroke && `color:0x${stroke}`,
    weight !== DEFAULT_WEIGHT && `weight:${weight}`,
    fill && `fillcolor:0x${fill}`,
  ]
  return `path=${joinPresent([...fields, `enc:${queryPolyline(xy)}`], PIPE)}`
}

function markerStyle({ colour, size, label }: Marker): string {
  return joinPresent(
    [
      rgbOf(colour) !== DEFAULT_MARKER && `color:0x${rgbOf(colour)}`,
      // A small marker cannot show a label.
      size === 'small' && `size:${label ? 'mid' : 'small'}`,
      label && `label:${label.toUpperCase()}`,
    ],
    PIPE,
  )
}
