// Decides what the image will show, and whether the URL has to say so.

import { latitudeAt, mercatorY, nearLongitude } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { View } from '../providers/provider.ts'
import type { MapRequest } from './request.ts'

const DEFAULT_PADDING = 12
/** A pin stands this tall above its point. */
const PIN_PADDING = 36
/** About a neighbourhood, for a lone marker. */
const POINT_PIXELS_PER_DEGREE = (256 * 2 ** 15) / 360

export interface Viewport {
  pixelsPerDegree: number
  /** What the image shows, if the caller fixed it. Otherwise it shows everything. */
  view?: Bounds
  /** The middle of the image, in the shapes' own longitudes. */
  centre: [x: number, y: number]
  /** For the URL. Absent if the service will fit the overlays itself. */
  stated?: View
}

export function viewportOf([west, south, east, north]: Bounds, hasMarkers: boolean, request: MapRequest): Viewport {
  const { provider, width, height, center, zoom } = request
  const [bottom, top] = [mercatorY(south), mercatorY(north)]
  const [x, y] = center ? [center[0], mercatorY(center[1])] : [(west + east) / 2, (bottom + top) / 2]
  const [spanX, spanY] = [Math.max(east - x, x - west) * 2, Math.max(top - y, y - bottom) * 2]
  const scaleAt = (level: number): number => (provider.worldPixels * 2 ** level) / 360
  const isPoint = Math.max(spanX, spanY) < 1e-6
  const fitting = (padding: number): number =>
    isPoint
      ? POINT_PIXELS_PER_DEGREE
      : Math.min((width - 2 * padding) / spanX, (height - 2 * padding) / spanY, scaleAt(provider.maxZoom))

  // Left to itself, a service would fit a shape that crosses 180 degrees the long way round.
  const canAutoFit = provider.autoFit === 'padded' || (provider.autoFit === 'unpadded' && request.padding === undefined)
  if (canAutoFit && !center && zoom === undefined && !isPoint && west >= -180 && east <= 180) {
    return { pixelsPerDegree: fitting(request.padding ?? 0), centre: [x, latitudeAt(y)] }
  }

  const padding = request.padding ?? Math.min(hasMarkers ? PIN_PADDING : DEFAULT_PADDING, width / 8, height / 8)
  const steps = provider.hasWholeZooms ? 1 : 100
  const level = zoom ?? Math.max(0, Math.floor(Math.log2(fitting(padding) / scaleAt(0)) * steps + 1e-9) / steps)
  const pixelsPerDegree = scaleAt(level)
  const digits = center ? 6 : Math.max(0, Math.min(6, Math.ceil(Math.log10(pixelsPerDegree))))
  const round = (degrees: number): number => roundTo(degrees, digits)
  const centre: [number, number] = [round(x), Math.max(-85, Math.min(85, round(latitudeAt(y))))]
  const [reachX, reachY] = [width, height].map((pixels) => pixels / 2 / pixelsPerDegree)
  const middle = mercatorY(centre[1])
  return {
    pixelsPerDegree,
    centre,
    stated: { x: round(nearLongitude(centre[0])), y: centre[1], zoom: level },
    view:
      zoom === undefined
        ? undefined
        : [centre[0] - reachX, latitudeAt(middle - reachY), centre[0] + reachX, latitudeAt(middle + reachY)],
  }
}
