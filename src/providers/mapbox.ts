// docs.mapbox.com/api/maps/static-images
import { decodePolyline } from '../formats/polyline-codec.ts'
import type { Colour } from '../map/colour.ts'
import { opacityOf, parseHexColour, rgbOf, withOpacity } from '../map/colour.ts'
import { MAKI_ICONS } from '../map/maki.ts'
import { shortHex } from './colour.ts'
import type { MapContents, Marker, Path, Provider } from './provider.ts'
import {
  cameraAndSize,
  cameraInPath,
  ESCAPED_IN_PATH,
  joinPresent,
  lngLat,
  parseMarker,
  pathPolyline,
  withQuery,
} from './syntax.ts'

export const mapbox: Provider = {
  origin: 'https://api.mapbox.com',
  keyParameter: 'access_token',
  maxLength: 8192,
  sizeRange: () => ({ min: 1, maxWidth: 1280, maxHeight: 1280 }),
  scales: [1, 2],
  defaultStyle: 'mapbox/streets-v12',
  styles: {
    pattern: /^(mapbox:\/\/styles\/)?(?!(mapbox\/)?standard(-satellite)?$)(\w[\w.-]*\/)?[\w-]+$/,
    example: 'mapbox/light-v11 (Mapbox makes no static maps of its Standard styles)',
  },
  worldPixels: 512,
  maxZoom: 22,
  zoomDigits: 2,
  autoFit: 'padded',
  autoPadding: (_, shorterSide) => Math.min(12, Math.ceil(shorterSide / 20)),
  antimeridian: 'cut',
  escaped: ESCAPED_IN_PATH,
  // Stated in 2018, and unconfirmed since.
  maxOverlays: 100,
  labels: new RegExp(`^([a-z]|[1-9]?\\d|${MAKI_ICONS.join('|')})$`, 'i'),
  markerSizes: ['small', 'large'],

  write(parts) {
    const style = parts.style.replace('mapbox://styles/', '')
    const overlays = [...parts.paths.map(pathOverlay), ...parts.markers.map(markerOverlay)].join(',')
    const address = `${parts.baseUrl}/styles/v1/${style.includes('/') ? style : `mapbox/${style}`}/static`
    const hasPadding = !parts.camera && parts.padding !== undefined
    return withQuery(joinPresent([address, overlays, cameraAndSize(parts)], '/'), [
      hasPadding && `padding=${parts.padding}`,
    ])
  },
}

export function parseMapbox(url: URL): MapContents {
  const overlays = url.pathname.split('/').at(-3) ?? ''
  return {
    camera: cameraInPath(url),
    paths: Array.from(
      overlays.matchAll(/path-([\d.]+)\+([^+(]+)(?:\+([^(]+))?\(([^)]*)\)/g),
      ([, width, stroke, fill, line]) => ({
        xy: decodePolyline(decodeURIComponent(line)),
        stroke: parsePaint(stroke),
        fill: parsePaint(fill),
        width: Number(width),
      }),
    ),
    markers: Array.from(
      overlays.matchAll(/pin-[sl](?:-([\w-]+))?\+(\w+)\(([^,]+),([^)]+)\)/g),
      ([, label, colour, x, y]) => parseMarker(x, y, parseHexColour(colour), label),
    ),
  }
}

// A fill needs a stroke before it, and a width must be positive, so a stroke is hidden by its opacity.
function pathOverlay({ xy, stroke, fill, width }: Path): string {
  const outline = stroke ? `${width}+${paint(stroke).replace(/-1$/, '')}` : '1+000-0'
  return `path-${outline}${fill ? `+${paint(fill)}` : ''}(${pathPolyline(xy)})`
}

function markerOverlay(marker: Marker): string {
  const { size, label, colour } = marker
  return `pin-${size === 'large' ? 'l' : 's'}${label ? `-${label.toLowerCase()}` : ''}+${shortHex(rgbOf(colour))}(${lngLat(marker)})`
}

function paint(colour: Colour): string {
  return `${shortHex(rgbOf(colour))}-${opacityOf(colour)}`
}

function parsePaint(text = ''): Colour | undefined {
  const [digits, opacity = '1'] = text.split('-')
  const colour = parseHexColour(digits)
  return colour && opacity !== '0' ? withOpacity(colour, Number(opacity)) : undefined
}
