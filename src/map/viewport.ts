// Decides what the image will show, and whether the URL has to say so.

import { latitudeAt, MAX_MERCATOR_LATITUDE, mercatorY, nearLongitude, RADIANS } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { Camera, Renderer } from './renderer.ts'
import type { PictureRequest } from './request.ts'

const DEFAULT_PADDING = 12
/** A pin stands this tall above its point. */
const PIN_PADDING = 36
/** About a neighbourhood, for a lone marker. */
const POINT_PIXELS_PER_DEGREE = (256 * 2 ** 15) / 360

export interface Viewport {
  /** Where the service fits the overlays itself, this is the scale at which they just fill the image. */
  pixelsPerDegree: number
  /** What the image shows, if that may not be everything. */
  frame?: Bounds
  /** The middle of the image, in the shapes' own longitudes. */
  centre: [x: number, y: number]
  /** For the URL. Absent if the service will fit the overlays itself. */
  camera?: Camera
  /** How the view differs from what was asked for. */
  warnings: string[]
}

export function pixelsPerDegreeAt({ worldPixels }: Renderer, zoom: number): number {
  return (worldPixels * 2 ** zoom) / 360
}

export function viewportOf(bounds: Bounds, hasMarkers: boolean, request: PictureRequest): Viewport {
  const { drawnBy, renderer, width, height, center, zoom } = request
  const [west, south, east, north] = bounds
  const [minZoom, maxZoom] = request.zoomRange
  const scaleAt = (level: number): number => pixelsPerDegreeAt(renderer, level)
  const [bottom, top] = [mercatorY(south), mercatorY(north)]
  const [askedX, askedY] = center ? [center[0], mercatorY(center[1])] : [(west + east) / 2, (bottom + top) / 2]
  const [x, spanX] = centreAndSpanAcross(bounds, askedX, request)
  const spanAround = (middle: number): number => Math.max(top - middle, middle - bottom) * 2
  const isPoint = Math.max(spanX, spanAround(askedY)) < 1e-6
  const fitting = (padding: number): number =>
    isPoint
      ? POINT_PIXELS_PER_DEGREE
      : Math.min((width - 2 * padding) / spanX, (height - 2 * padding) / spanAround(askedY), scaleAt(maxZoom))

  // Left to itself, a service would fit a shape that crosses 180 degrees the long way round.
  const canAutoFit = renderer.autoFit === 'padded' || (renderer.autoFit === 'unpadded' && request.padding === undefined)
  const isPlain = !isPoint && west >= -180 && east <= 180 && fitting(0) >= scaleAt(minZoom)
  if (canAutoFit && isPlain && !center && zoom === undefined) {
    return { pixelsPerDegree: fitting(request.padding ?? 0), centre: [x, latitudeAt(askedY)], warnings: [] }
  }

  const padding = request.padding ?? Math.min(hasMarkers ? PIN_PADDING : DEFAULT_PADDING, width / 8, height / 8)
  const steps = renderer.hasWholeZooms ? 1 : 100
  const level = zoom ?? Math.max(minZoom, Math.floor(Math.log2(fitting(padding) / scaleAt(0)) * steps + 1e-9) / steps)
  const pixelsPerDegree = scaleAt(level)
  const reach = [width, height].map((pixels) => pixels / 2 / pixelsPerDegree)
  const y = within(renderer.drawsOneWorld ? 180 - reach[1] : 180, askedY)
  // To the nearest pixel. A degree of latitude has more of them the nearer it is to a pole.
  const [digitsX, digitsY] = [1, Math.cos(latitudeAt(y) * RADIANS)].map((shrink) =>
    center ? 6 : Math.max(0, Math.min(6, Math.ceil(Math.log10(pixelsPerDegree / shrink)))),
  )
  const kept = renderer.keepsCentre ? center : undefined
  const latitude = kept?.[1] ?? roundTo(latitudeAt(y), digitsY)
  const centre: [number, number] = [kept?.[0] ?? roundTo(x, digitsX), within(MAX_MERCATOR_LATITUDE, latitude)]
  const longitude = kept?.[0] ?? roundTo(nearLongitude(centre[0]), digitsX)
  const camera = { x: renderer.drawsOneWorld && longitude === 180 ? -180 : longitude, y: centre[1], zoom: level }

  const overflow = Math.max(spanX / 2 - reach[0], spanAround(y) / 2 - reach[1])
  const isCutOff = zoom === undefined && overflow * pixelsPerDegree > 1
  const isMoved =
    Math.hypot(x - askedX, y - askedY) * pixelsPerDegree > 1 || Math.abs(center?.[1] ?? 0) > MAX_MERCATOR_LATITUDE
  const warnings = [
    isCutOff && `Part of the geometry is out of view: ${drawnBy} draws this map at no zoom below ${level}.`,
    isMoved &&
      (!!center || zoom !== undefined) &&
      `Moved the centre to ${camera.x},${camera.y}, the nearest that ${drawnBy} draws this map around.`,
  ].filter((warning) => warning !== false)
  const frame = zoom !== undefined || isCutOff ? boundsInView(bounds, centre, reach) : undefined
  return { pixelsPerDegree, centre, camera, frame, warnings }
}

/** The centre's longitude, and how many degrees around it show everything. */
function centreAndSpanAcross(
  [west, , east]: Bounds,
  asked: number,
  request: PictureRequest,
): [x: number, span: number] {
  const { renderer, width, zoom, zoomRange } = request
  const spanAround = (x: number): number => Math.max(east - x, x - west) * 2
  if (!renderer.drawsOneWorld) return [asked, spanAround(asked)]
  // It draws a whole world around a western centre, but nothing past 180 degrees from an eastern one.
  const isEastern = (x: number): boolean => nearLongitude(x) > 0 && nearLongitude(x) < 180
  const reach = width / 2 / pixelsPerDegreeAt(renderer, zoom ?? zoomRange[0])
  const greenwich = asked - nearLongitude(asked)
  const comesRound = west < asked - reach && west + 360 < asked + reach
  const showsPast180 = Math.min(comesRound ? Infinity : east, asked + reach) > greenwich + 180
  const x = isEastern(asked) && showsPast180 ? Math.round(asked / 180) * 180 : asked
  return [x, Math.min(spanAround(x), isEastern(x) ? Infinity : 360)]
}

function boundsInView([west, , east]: Bounds, [x, latitude]: [number, number], [reachX, reachY]: number[]): Bounds {
  const [south, north] = [-reachY, reachY].map((reach) => latitudeAt(mercatorY(latitude) + reach))
  // What runs off one side of the image may come round the world, and back in at the other.
  const comesRound = west + 360 < x + reachX || east - 360 > x - reachX
  return comesRound
    ? [Math.min(west, x - reachX), south, Math.max(east, x + reachX), north]
    : [x - reachX, south, x + reachX, north]
}

function within(limit: number, value: number): number {
  return Math.max(-limit, Math.min(limit, value))
}
