import { USUAL_PRECISION } from '../formats/format.ts'
import { formatNumber } from '../formats/text/numbers.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { PointCost } from '../kernel/chains.ts'
import type { Viewport } from '../map/viewport.ts'
import type { Marker, Path } from '../providers/provider.ts'
import { PIPE } from '../providers/syntax.ts'
import { SIGNATURE_LENGTH, withKey } from './credentials.ts'
import type { Look } from './holes.ts'
import type { MapRequest } from './request.ts'
import { splitFor } from './splitting.ts'

/** Plain numbers need only the digits that keep a grid cell below this, in pixels. */
const PLAIN_CELL_PIXELS = 0.6
/** A path of one point, and what that point takes as a polyline and as plain numbers. */
const SAMPLE = { xy: Float64Array.of(1, 1), polyline: '_ibE_ibE', plain: `${PIPE}1+1` }

export interface WrittenUrl {
  url: string
  /** With room for a signature. Infinite, and there is no URL, if a limit on counts is broken. */
  length: number
  paths: number
  points: number
}

/** The decimal places worth trying, finest first. The last are the fewest that show no rounding. */
export function digitChoices({ provider }: MapRequest, { pixelsPerDegree }: Viewport): number[] {
  if (provider.escaped) return [USUAL_PRECISION]
  const fewest = Math.max(0, Math.ceil(Math.log10(pixelsPerDegree / PLAIN_CELL_PIXELS)))
  const most = Math.max(USUAL_PRECISION, fewest + 1)
  return Array.from({ length: most - fewest + 1 }, (_, dropped) => most - dropped)
}

/** Writes one request's URLs, and finds what things cost by writing samples of them. */
export class UrlWriter {
  readonly request: MapRequest
  readonly viewport: Viewport
  readonly digits: number
  readonly #lengths = new Map<string, number>()

  constructor(request: MapRequest, viewport: Viewport, digits: number) {
    this.request = request
    this.viewport = viewport
    this.digits = digits
  }

  write(whole: Path[], placed: Marker[]): WrittenUrl {
    const { provider, name, key, signed, baseUrl, style, width, height, scale } = this.request
    // A service that chooses the view is asked for even padding, if any.
    const padding = this.request.padding?.[0]
    const { maxPaths = Infinity, maxMarkers = Infinity, maxOverlays = Infinity, maxPathPoints = Infinity } = provider
    const paths = whole.flatMap((path) => splitFor(provider, path))
    const reach = provider.antimeridian === 'continuous' ? 360 : 180
    const markers = placed.map((marker) =>
      Math.abs(marker.x) <= reach ? marker : { ...marker, x: roundTo(nearLongitude(marker.x), 6) },
    )
    const counts = { paths: paths.length, points: paths.reduce((sum, { xy }) => sum + xy.length / 2, markers.length) }
    const isAllowed =
      paths.length <= maxPaths &&
      markers.length <= maxMarkers &&
      paths.length + markers.length <= maxOverlays &&
      paths.every(({ xy }) => xy.length / 2 <= maxPathPoints)
    const camera = this.viewport.camera
    const plain =
      isAllowed &&
      provider.write({ paths, markers, baseUrl, style, width, height, scale, padding, camera, digits: this.digits })
    if (!plain) return { url: '', length: Infinity, ...counts }
    const url = withKey(plain, name, key)
    return { url, length: url.length + (signed ? SIGNATURE_LENGTH : 0), ...counts }
  }

  pointCost(): PointCost {
    const { escaped } = this.request.provider
    if (escaped) return { escaped }
    // One number in ten ends in a zero, which is not written.
    const [x, y] = this.viewport.centre.map(
      (value) => formatNumber(Math.trunc(nearLongitude(value))).length + (this.digits && this.digits + 0.9),
    )
    return x + y + `${PIPE}+`.length
  }

  /** The length before any path, but with what paths of the usual look have in common. */
  baseLength(usual: Look): number {
    return this.#lengthWith(usual) - this.pathCost(usual, usual)
  }

  /** What a path adds beside one of the usual look, without its points. */
  pathCost(usual: Look, look: Look): number {
    return this.#lengthWith(usual, look) - this.#lengthWith(usual)
  }

  markerCost(marker: Marker): number {
    return this.write([], [marker, marker]).length - this.write([], [marker]).length
  }

  /** With a path of each look, less their points. */
  #lengthWith(...looks: Look[]): number {
    const key = looks.map(({ stroke, fill, width }) => `${stroke}${width}${fill}`).join()
    let length = this.#lengths.get(key)
    if (length === undefined) {
      const paths = looks.map(({ stroke, fill, width }) => ({ xy: SAMPLE.xy, stroke, fill, width }))
      length =
        this.write(paths, []).length -
        looks.length * SAMPLE[this.request.provider.escaped ? 'polyline' : 'plain'].length
      this.#lengths.set(key, length)
    }
    return length
  }
}
