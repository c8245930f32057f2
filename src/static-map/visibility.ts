// Whether a map shows anything besides its base map.

import { clipPath } from '../geometry/clip.ts'
import { signedArea } from '../geometry/planar.ts'
import { MIN_OPACITY, opacityOf } from '../map/colour.ts'
import type { Path } from '../providers/provider.ts'
import { drawnMapOf, type Pixel } from './drawn-map.ts'
import type { MapRequest } from './request.ts'
import type { StaticMap } from './static-map.ts'

/** Clipping leaves a path that is out of view along the image's edge, give or take a rounding error. */
const EDGE_PIXELS = 0.01

/** True if a marker, a stretch of line or a pixel of fill of the input is inside the image, and is strong enough to see. */
export function showsInput({ result, inputUrl = result.url }: StaticMap, request: MapRequest): boolean {
  const { bounds, project, paths, markers } = drawnMapOf(inputUrl, request, drawnMapOf(result.url, request).camera)
  const isInside = ([x, y]: Pixel): boolean => Math.min(x, y, request.width - x, request.height - y) > EDGE_PIXELS
  const clipped = (xy: Float64Array, isClosed: boolean): Pixel[] => {
    const pixels: Pixel[] = []
    clipPath(xy, bounds, isClosed, (x, y) => pixels.push(project(x, y)))
    return pixels
  }
  // A line under a pixel wide counts as fainter in proportion.
  const showsStroke = ({ xy, stroke, width }: Path): boolean =>
    !!stroke &&
    opacityOf(stroke) * Math.min(1, width) >= MIN_OPACITY &&
    clipped(xy, false).some(
      ([x, y], at, all) => at > 0 && isInside([(x + all[at - 1][0]) / 2, (y + all[at - 1][1]) / 2]),
    )
  const showsFill = ({ xy, fill }: Path): boolean =>
    !!fill && opacityOf(fill) >= MIN_OPACITY && Math.abs(signedArea(clipped(xy, true).flat())) >= 1
  return markers.some(({ x, y }) => isInside(project(x, y))) || paths.some(showsStroke) || paths.some(showsFill)
}
