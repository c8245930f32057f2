// docs.maptiler.com/cloud/api/static-maps
import { roundTo } from '../geometry/rounding.ts'
import { cssColour, parseCssColour, withOpacity } from './colour.ts'
import type { Path, Provider, Scene } from './provider.ts'
import {
  ESCAPED_IN_QUERY,
  joinPresent,
  lngLat,
  markerAt,
  PIPE,
  parseEncodedPath,
  queryPolyline,
  viewAndSize,
  withQuery,
} from './syntax.ts'

export const maptiler: Provider = {
  origin: 'https://api.maptiler.com',
  isSelfHostable: true,
  keyParameter: 'key',
  // Stated for MapTiler Server; the cloud service gives no figure.
  maxLength: 8192,
  sizeRange: () => ({ min: 1, maxWidth: 2048, maxHeight: 2048 }),
  scales: [1, 2],
  defaultStyle: 'streets-v2',
  styles: { pattern: /^\w[\w.-]*$/, example: 'streets-v2' },
  worldPixels: 512,
  maxZoom: 22,
  autoFit: 'padded',
  antimeridian: 'cut',
  escaped: ESCAPED_IN_QUERY,

  write(scene) {
    const pins = scene.markers.map((marker) => `${lngLat(marker)},${cssColour(withOpacity(marker.colour, 1), false)}`)
    return withQuery(`${scene.baseUrl}/maps/${scene.style}/static/${viewAndSize(scene)}.png`, [
      paddingFraction(scene),
      ...scene.paths.map(pathParameter),
      pins.length > 0 && `markers=${pins.join(PIPE)}`,
    ])
  },

  parse: ({ searchParams }) => ({
    paths: searchParams.getAll('path').map((text) => {
      const { fields, xy } = parseEncodedPath(text)
      return {
        xy,
        stroke: parseCssColour(fields.stroke),
        fill: parseCssColour(fields.fill),
        width: Number(fields.width ?? 1),
      }
    }),
    markers: (searchParams.get('markers')?.split('|') ?? []).map((text) => {
      const [x, y, colour] = text.split(',')
      return markerAt(x, y, parseCssColour(colour))
    }),
  }),
}

/** Padding is given as a share of what lies inside it. */
export function paddingFraction({ view, padding, width, height }: Scene): string | undefined {
  if (view || padding === undefined) return undefined
  return `padding=${roundTo(padding / (Math.min(width, height) - 2 * padding), 3)}`
}

// Even an open path is filled unless it says otherwise.
function pathParameter({ xy, stroke, fill, width }: Path): string {
  const outline = stroke ? [`stroke:${cssColour(stroke, false)}`, `width:${width}`] : ['stroke:transparent']
  return `path=${joinPresent([`fill:${fill ? cssColour(fill, false) : 'none'}`, ...outline, `enc:${queryPolyline(xy)}`], PIPE)}`
}
