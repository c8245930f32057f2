// docs.maptiler.com/cloud/api/static-maps

import { parseCssColour, withOpacity } from '../map/colour.ts'
import { cssColour } from './colour.ts'
import type { MapContents, Path, Provider } from './provider.ts'
import {
  cameraAndSize,
  cameraInPath,
  ESCAPED_IN_QUERY,
  joinPresent,
  lngLat,
  PIPE,
  parseEncodedPath,
  parseMarker,
  queryPolyline,
  withQuery,
} from './syntax.ts'

const ORIGIN = 'https://api.maptiler.com'

export const maptiler: Provider = {
  origin: ORIGIN,
  isSelfHostable: true,
  keyParameter: 'key',
  // Stated for MapTiler Server; the cloud service gives no figure.
  maxLength: 8192,
  sizeRange: () => ({ min: 1, maxWidth: 2048, maxHeight: 2048 }),
  scales: [1, 2],
  defaultStyle: 'streets-v4',
  styles: { pattern: /^\w[\w.-]*$/, example: 'streets-v4' },
  worldPixels: 512,
  maxZoom: 22,
  // Its padding is a fraction of each side, and so cannot say a number of pixels. The default adds a tenth at each end.
  autoFit: 'unpadded',
  autoPadding: (side) => side / 12,
  antimeridian: 'cut',
  escaped: ESCAPED_IN_QUERY,

  write(parts) {
    const pins = parts.markers.map((marker) => `${lngLat(marker)},${cssColour(withOpacity(marker.colour, 1), false)}`)
    return withQuery(`${apiOf(parts.baseUrl)}/maps/${parts.style}/static/${cameraAndSize(parts)}.png`, [
      ...parts.paths.map(pathParameter),
      pins.length > 0 && `markers=${pins.join(PIPE)}`,
    ])
  },
}

export function parseMaptiler(url: URL): MapContents {
  return {
    camera: cameraInPath(url),
    paths: url.searchParams.getAll('path').map((text) => {
      const { fields, xy } = parseEncodedPath(text)
      return {
        xy,
        stroke: parseCssColour(fields.stroke),
        fill: parseCssColour(fields.fill),
        width: Number(fields.width ?? 1),
      }
    }),
    markers: (url.searchParams.get('markers')?.split('|') ?? []).map((text) => {
      const [x, y, colour] = text.split(',')
      return parseMarker(x, y, parseCssColour(colour))
    }),
  }
}

/** A self-hosted MapTiler Server has its routes under /api. */
function apiOf(baseUrl: string): string {
  return baseUrl === ORIGIN || baseUrl.endsWith('/api') ? baseUrl : `${baseUrl}/api`
}

// Even an open path is filled unless it says otherwise.
function pathParameter({ xy, stroke, fill, width }: Path): string {
  const outline = stroke ? [`stroke:${cssColour(stroke, false)}`, `width:${width}`] : ['stroke:transparent']
  return `path=${joinPresent([`fill:${fill ? cssColour(fill, false) : 'none'}`, ...outline, `enc:${queryPolyline(xy)}`], PIPE)}`
}
