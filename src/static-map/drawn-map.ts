// What a service draws for a URL, and where in the image: read back from the URL itself.
import { latitudeAt, mercatorY, nearLongitude } from '../geometry/mercator.ts'
import { type Bounds, boundsOf } from '../geometry/planar.ts'
import type { Camera } from '../map/renderer.ts'
import { pixelsPerDegreeAt } from '../map/viewport.ts'
import { shifted } from '../providers/antimeridian.ts'
import type { Overlays } from '../providers/provider.ts'
import { URL_PARSERS } from '../providers/registry.ts'
import type { MapRequest } from './request.ts'

export type Pixel = [x: number, y: number]
export type Project = (longitude: number, latitude: number) => Pixel

/** Its overlays have the longitudes of the copy of the world that they are drawn on. */
export interface DrawnMap extends Overlays {
  camera: Camera
  /** The image's edges. */
  bounds: Bounds
  project: Project
}

/** `seenFrom` is in place of the camera that the service would choose. */
export function drawnMapOf(url: string, request: MapRequest, seenFrom?: Camera): DrawnMap {
  const { provider, width, height } = request
  const contents = URL_PARSERS[request.name](new URL(url))
  const camera = contents.camera ?? seenFrom ?? autoCamera(contents, request)
  const scale = pixelsPerDegreeAt(provider, camera.zoom)
  const middle = mercatorY(camera.y)
  const project: Project = (x, y) => [width / 2 + (x - camera.x) * scale, height / 2 - (mercatorY(y) - middle) * scale]

  const [reachX, reachY] = [width / 2 / scale, height / 2 / scale]
  const bounds: Bounds = [
    camera.x - reachX,
    latitudeAt(middle - reachY),
    camera.x + reachX,
    latitudeAt(middle + reachY),
  ]

  /** The shifts to each copy of the world on which this stretch is in the image, or else to the nearest. */
  const copiesOf = (west: number, east: number): number[] => {
    const shifts: number[] = []
    for (let turns = Math.floor((bounds[0] - east) / 360) + 1; west + turns * 360 < bounds[2]; turns++)
      shifts.push(turns * 360)
    return shifts.length > 0 ? shifts : [nearLongitude(west, camera.x) - west]
  }
  const paths = contents.paths.flatMap((path) => {
    if (provider.antimeridian === 'continuous') return path
    const xy = provider.antimeridian === 'short-way' ? takingShortWay(path.xy) : path.xy
    const [west, , east] = boundsOf(xy)
    return copiesOf(west, east).map((shift) => ({ ...path, xy: shifted(xy, shift) }))
  })
  const markers = contents.markers.flatMap((marker) =>
    provider.drawsOneWorld ? marker : copiesOf(marker.x, marker.x).map((shift) => ({ ...marker, x: marker.x + shift })),
  )
  return { camera, bounds, project, paths, markers }
}

function takingShortWay(written: Float64Array): Float64Array {
  const xy = written.slice()
  for (let at = 2; at < xy.length; at += 2) xy[at] = nearLongitude(xy[at], xy[at - 2])
  return xy
}

/** A service fits what it is sent, which can be less than the original if islands were dropped. */
function autoCamera({ paths, markers }: Overlays, { provider, width, height, padding, zoomRange }: MapRequest): Camera {
  const corners: Bounds[] = paths.map(({ xy }) => boundsOf(xy))
  const [west, south, east, north] = boundsOf(
    Float64Array.from([...corners.flat(), ...markers.flatMap(({ x, y }) => [x, y])]),
  )
  const [bottom, top] = [mercatorY(south), mercatorY(north)]
  const room = (side: number): number =>
    Math.max(1, side - 2 * (padding?.[0] ?? provider.autoPadding?.(side, Math.min(width, height)) ?? 0))
  const scale = Math.min(room(width) / (east - west), room(height) / (top - bottom))
  const zoom = Math.max(zoomRange[0], Math.min(zoomRange[1], Math.log2(scale / pixelsPerDegreeAt(provider, 0))))
  return {
    x: (west + east) / 2,
    y: latitudeAt((bottom + top) / 2),
    zoom: provider.hasWholeZooms ? Math.floor(zoom) : zoom,
  }
}
