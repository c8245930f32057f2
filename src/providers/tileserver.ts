// github.com/maptiler/tileserver-gl: docs/endpoints.rst, and what src/render.js and src/serve_rendered.js do.

import { parseCssColour } from '../map/colour.ts'
import { cutToWorld } from './antimeridian.ts'
import { cssColour } from './colour.ts'
import type { MapContents, Marker, Path, Provider } from './provider.ts'
import {
  cameraAndSize,
  cameraInPath,
  ESCAPED_IN_QUERY,
  joinPresent,
  PIPE,
  parseEncodedPath,
  queryPolyline,
  withQuery,
} from './syntax.ts'

const MAX_PIXELS = 2048
const WORLD_PIXELS = 256
const MAX_ZOOM = 22
/** The server has no marker icon of its own, so a marker is a dot: one step of a thick line with round ends. */
const DOT_WIDTH = 12
const DOT_STEP = 1e-5
const FIELDS = ['fill', 'stroke', 'width'] as const

type Fields = Record<(typeof FIELDS)[number], string>

export const tileserver: Provider = {
  isSelfHostable: true,
  keyParameter: 'key',
  // Node allows 16 KiB for the URL and the headers together.
  maxLength: 12_000,
  sizeRange: (scale) => ({
    min: 1,
    maxWidth: Math.floor(MAX_PIXELS / scale),
    maxHeight: Math.floor(MAX_PIXELS / scale),
  }),
  scales: [1, 2, 3],
  defaultStyle: 'basic-preview',
  styles: { pattern: /^\w[\w.-]*$/, example: 'basic-preview' },
  // It takes such an image for a large tile, and draws the base map at twice the overlay's scale.
  faultyWidth: 512,
  worldPixels: WORLD_PIXELS,
  maxZoom: MAX_ZOOM,
  // Below zoom 1, or the zoom at which the world is as tall as the image, only the overlay goes on shrinking.
  zoomRange: (_, height) => [Math.max(1, Math.ceil(Math.log2(height / WORLD_PIXELS) * 1000) / 1000), MAX_ZOOM],
  // Its own fitting crops tall shapes in wide images, and zooms in as far as 25.
  autoFit: 'never',
  antimeridian: 'continuous',
  drawsOneWorld: true,
  escaped: ESCAPED_IN_QUERY,
  dotWidth: DOT_WIDTH,

  write(parts) {
    // Longitudes above 180 are clamped, but those below -180 are not, so a western centre can have a world around it.
    const middle = Math.min(0, parts.camera?.x ?? 0)
    const paths = [...parts.paths, ...parts.markers.map(dotOf)].flatMap((path) => cutToWorld(path, middle))
    const looks = paths.map(lookOf)
    const shared = sharedLook(looks)
    const pathParameter = ({ xy }: Path, index: number): string => {
      const own = FIELDS.map(
        (field) => looks[index][field] !== (shared[field] ?? 'transparent') && `${field}:${looks[index][field]}`,
      )
      return `path=${joinPresent([...own, `enc:${queryPolyline(xy)}`], PIPE)}`
    }
    return withQuery(`${parts.baseUrl}/styles/${parts.style}/static/${cameraAndSize(parts)}.png`, [
      ...FIELDS.map((field) => shared[field] && `${field}=${shared[field]}`),
      'linecap=round&linejoin=round',
      ...paths.map(pathParameter),
    ])
  },
}

export function parseTileserver(url: URL): MapContents {
  const { searchParams } = url
  const all = searchParams.getAll('path').map((text) => {
    const { fields, xy } = parseEncodedPath(text)
    const [fill, stroke, width] = FIELDS.map((field) => fields[field] ?? searchParams.get(field))
    return { xy, stroke: parseCssColour(stroke), fill: parseCssColour(fill), width: Number(width) }
  })
  const isDot = ({ xy, width }: Path): boolean =>
    width === DOT_WIDTH && xy.length === 4 && Math.hypot(xy[2] - xy[0], xy[3] - xy[1]) < DOT_STEP * 2.5
  return {
    camera: cameraInPath(url),
    paths: all.filter((path) => !isDot(path)),
    markers: all.filter(isDot).map(({ xy, stroke = '' }) => ({ x: xy[0], y: xy[1], colour: stroke, size: 'small' })),
  }
}

function dotOf({ x, y, colour }: Marker): Path {
  return { xy: Float64Array.of(x, y, x, y > 0 ? y - DOT_STEP : y + DOT_STEP), stroke: colour, width: DOT_WIDTH }
}

function lookOf({ stroke, fill, width }: Path): Fields {
  const css = (colour?: string): string => (colour ? cssColour(colour, true) : 'transparent')
  return { fill: css(fill), stroke: css(stroke), width: String(width) }
}

/** The commonest value of each field becomes the default for every path. A default fill would fill lines too. */
function sharedLook(looks: Fields[]): Partial<Fields> {
  const commonest = (field: keyof Fields): string | undefined => {
    const counts = new Map<string, number>()
    for (const look of looks) counts.set(look[field], (counts.get(look[field]) ?? 0) + 1)
    return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0]
  }
  const fill = commonest('fill')
  return { fill: fill === 'transparent' ? undefined : fill, stroke: commonest('stroke'), width: commonest('width') }
}
