// Decides what the image will show, and whether the URL has to say so.

import { latitudeAt, MAX_MERCATOR_LATITUDE, mercatorY, nearLongitude, RADIANS } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { Camera, Renderer } from './renderer.ts'
import type { PictureRequest, Sides } from './request.ts'

const DEFAULT_PADDING = 12
/** A pin stands this tall above its point. */
const PIN_PADDING = 36
const NO_SIDES: Sides = [0, 0, 0, 0]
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

/** What a view is fitted to, where that is more than all the shapes. */
export interface Fit {
  /** Shown in place of all the shapes, unless there is a `bbox`. */
  target?: Bounds
  /** In place of the usual default. */
  padding?: Sides
  /** Room that is kept whatever the padding. The view leaves the middle only as far as it must. */
  margins?: Sides
}

export function pixelsPerDegreeAt({ worldPixels }: Renderer, zoom: number): number {
  return (worldPixels * 2 ** zoom) / 360
}

export function viewportOf(all: Bounds, hasMarkers: boolean, request: PictureRequest, fit: Fit = {}): Viewport {
  const { drawnBy, renderer, width, height, center, zoom, bbox } = request
  const bounds = bbox ?? fit.target ?? all
  const [west, south, east, north] = bounds
  const [minZoom, maxZoom] = request.zoomRange
  const scaleAt = (level: number): number => pixelsPerDegreeAt(renderer, level)
  const closest = scaleAt(Math.max(minZoom, Math.min(maxZoom, request.maxZoom ?? maxZoom)))
  const [bottom, top] = [mercatorY(south), mercatorY(north)]
  const [askedX, askedY] = center ? [center[0], mercatorY(center[1])] : [(west + east) / 2, (bottom + top) / 2]
  const [middleX, spanX] = centreAndSpanAcross(bounds, askedX, request)
  const spanAround = (middle: number): number => Math.max(top - middle, middle - bottom) * 2
  const isPoint = !bbox && Math.max(spanX, spanAround(askedY)) < 1e-6
  const isPinned = !!center || middleX !== askedX
  const extents = [top - askedY, east - middleX, askedY - bottom, middleX - west].map((each, side) =>
    side % 2 && renderer.drawsOneWorld ? spanX / 2 : each,
  )
  const fitting = (sides: Sides): number => {
    if (isPoint) return request.maxZoom === undefined ? POINT_PIXELS_PER_DEGREE : closest
    const scales = isPinned
      ? sides.map((side, at) => Math.max(0.5, (at % 2 ? width : height) / 2 - side) / Math.max(0, extents[at]))
      : [(width - sides[1] - sides[3]) / spanX, (height - sides[0] - sides[2]) / spanAround(askedY)]
    return Math.min(...scales, closest)
  }

  // Left to itself, a service would fit a shape that crosses 180 degrees the long way round.
  const isEven = new Set(request.padding).size <= 1
  const canAutoFit = renderer.autoFit === 'padded' ? isEven : renderer.autoFit === 'unpadded' && !request.padding
  const isPlain = !isPoint && west >= -180 && east <= 180 && fitting(NO_SIDES) >= scaleAt(minZoom)
  const isHeldBack = request.maxZoom !== undefined && fitting(NO_SIDES) >= closest
  if (canAutoFit && isPlain && !isHeldBack && !center && !bbox && zoom === undefined) {
    return {
      pixelsPerDegree: fitting(request.padding ?? NO_SIDES),
      centre: [middleX, latitudeAt(askedY)],
      warnings: [],
    }
  }

  const usual = Math.min(hasMarkers ? PIN_PADDING : DEFAULT_PADDING, width / 8, height / 8)
  const padding = request.padding ?? (bbox ? NO_SIDES : (fit.padding ?? [usual, usual, usual, usual]))
  const room = padding.map((side, at) => Math.max(side, (!bbox && fit.margins?.[at]) || 0)) as Sides
  const isExact = !!bbox && !!renderer.isZetland
  const steps = renderer.hasWholeZooms ? 1 : isExact ? 1e6 : 100
  const level = zoom ?? Math.max(minZoom, Math.floor(Math.log2(fitting(room) / scaleAt(0)) * steps + 1e-9) / steps)
  const pixelsPerDegree = scaleAt(level)
  const reach = [width, height].map((pixels) => pixels / 2 / pixelsPerDegree)
  /** How far the view moves towards one side from the side opposite, to honour uneven padding and then the margins. */
  const moveTowards = (side: number, opposite: number): number => {
    if (isPinned || zoom !== undefined) return 0
    const slackAt = (at: number): number => reach[1 - (at % 2)] - extents[at] - room[at] / pixelsPerDegree
    const even = (padding[side] - padding[opposite]) / 2 / pixelsPerDegree
    return slackAt(side) + slackAt(opposite) < -1e-9
      ? even
      : Math.max(-slackAt(side), Math.min(slackAt(opposite), even))
  }
  const x = middleX + moveTowards(1, 3)
  const y = within(renderer.drawsOneWorld ? 180 - reach[1] : 180, askedY + moveTowards(0, 2))
  // To the nearest pixel. A degree of latitude has more of them the nearer it is to a pole.
  const [digitsX, digitsY] = [1, Math.cos(latitudeAt(y) * RADIANS)].map((shrink) =>
    center || isExact ? 6 : Math.max(0, Math.min(6, Math.ceil(Math.log10(pixelsPerDegree / shrink)))),
  )
  const kept = renderer.isZetland ? center : undefined
  const latitude = kept?.[1] ?? roundTo(latitudeAt(y), digitsY)
  const centre: [number, number] = [kept?.[0] ?? roundTo(x, digitsX), within(MAX_MERCATOR_LATITUDE, latitude)]
  const longitude = kept?.[0] ?? roundTo(nearLongitude(centre[0]), digitsX)
  const camera = { x: renderer.drawsOneWorld && longitude === 180 ? -180 : longitude, y: centre[1], zoom: level }

  const overflow = Math.max(spanX / 2 - reach[0], spanAround(y) / 2 - reach[1])
  const isCutOff = zoom === undefined && overflow * pixelsPerDegree > 1
  const isMoved =
    Math.hypot(x - askedX, y - askedY) * pixelsPerDegree > 1 || Math.abs(center?.[1] ?? 0) > MAX_MERCATOR_LATITUDE
  const warnings = [
    isCutOff &&
      `Part of the ${bbox ? 'bbox' : 'geometry'} is out of view: ${drawnBy} draws this map at no zoom below ${level}.`,
    isMoved &&
      (!!center || zoom !== undefined) &&
      `Moved the centre to ${camera.x},${camera.y}, the nearest that ${drawnBy} draws this map around.`,
    !!(center || bbox) &&
      isSwapped(askedX, latitudeAt(askedY), all) &&
      `The ${center ? 'center' : 'bbox'} is far from the geometry, and its numbers may be swapped: longitude comes first.`,
  ].filter((warning) => warning !== false)
  const frame = zoom !== undefined || bbox || isCutOff ? boundsInView(all, centre, reach) : undefined
  return { pixelsPerDegree, centre, camera, frame, warnings }
}

/** Whether the place is over a degree from the bounds, and far nearer to them with its numbers the other way round. */
function isSwapped(longitude: number, latitude: number, [west, south, east, north]: Bounds): boolean {
  const distance = (x: number, y: number): number => {
    const near = nearLongitude(x, (west + east) / 2)
    return Math.hypot(Math.max(0, west - near, near - east), Math.max(0, south - y, y - north))
  }
  return distance(longitude, latitude) > Math.max(1, 20 * distance(latitude, longitude))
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
