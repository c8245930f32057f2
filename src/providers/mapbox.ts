// docs.mapbox.com/api/maps/static-images
import { decodePolyline } from '../formats/polyline-codec.ts'
import { opacityOf, parseHexColour, rgbOf, shortHex, withOpacity } from './colour.ts'
import type { Colour, Marker, Path, Provider } from './provider.ts'
import { ESCAPED_IN_PATH, joinPresent, lngLat, markerAt, pathPolyline, viewAndSize, withQuery } from './syntax.ts'

export const mapbox: Provider = {
  origin: 'https://api.mapbox.com',
  keyParameter: 'access_token',
  maxLength: 8192,
  sizeRange: () => ({ min: 1, maxWidth: 1280, maxHeight: 1280 }),
  scales: [1, 2],
  defaultStyle: 'mapbox/streets-v12',
  styles: { pattern: /^(mapbox:\/\/styles\/)?(\w[\w.-]*\/)?[\w-]+$/, example: 'mapbox/light-v11' },
  worldPixels: 512,
  maxZoom: 22,
  autoFit: 'padded',
  antimeridian: 'cut',
  escaped: ESCAPED_IN_PATH,
  // Stated in 2018, and unconfirmed since.
  maxOverlays: 100,
  labels: /^[a-z\d][a-z\d-]{0,31}$/i,

  write(scene) {
    const style = scene.style.replace('mapbox://styles/', '')
    const overlays = [...scene.paths.map(pathOverlay), ...scene.markers.map(markerOverlay)].join(',')
    const address = `${scene.baseUrl}/styles/v1/${style.includes('/') ? style : `mapbox/${style}`}/static`
    const hasPadding = !scene.view && scene.padding !== undefined
    return withQuery(joinPresent([address, overlays, viewAndSize(scene)], '/'), [
      hasPadding && `padding=${scene.padding}`,
    ])
  },

  parse({ pathname }) {
    const overlays = pathname.split('/').at(-3) ?? ''
    return {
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
        ([, label, colour, x, y]) => markerAt(x, y, parseHexColour(colour), label),
      ),
    }
  },
}

// A fill needs a stroke before it. Width 0 is not known to hide one, so it is made transparent as well.
function pathOverlay({ xy, stroke, fill, width }: Path): string {
  const outline = stroke ? `${width}+${paint(stroke).replace(/-1$/, '')}` : '0+000-0'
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
