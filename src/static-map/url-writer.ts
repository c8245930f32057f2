import type { Drawing, DrawnMarker, DrawnPath, Sketch, Tariff } from '../fit/sketch.ts'
import { formatNumber } from '../formats/text/numbers.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { Overlays } from '../providers/provider.ts'
import { PIPE } from '../providers/syntax.ts'
import { SIGNATURE_LENGTH, withKey } from './credentials.ts'
import type { MapRequest } from './request.ts'
import { splitFor } from './splitting.ts'
import type { Style } from './styles.ts'
import type { Viewport } from './viewport.ts'

const POLYLINE_PRECISION = 5
const FIRST_POLYLINE_CHAR = 63
/** Plain numbers get the digits that keep a grid cell below this, in pixels. */
const PLAIN_CELL_PIXELS = 0.6

/** Writes drawings as one request's URLs, and prices things for the fitter by writing samples of them. */
export class UrlWriter {
  readonly #request: MapRequest
  readonly #styles: Style[]
  readonly #viewport: Viewport
  readonly #corner: [number, number]
  readonly #pathPrices = new Map<number, number>()

  constructor(request: MapRequest, styles: Style[], viewport: Viewport, { bounds }: Sketch) {
    this.#request = request
    this.#styles = styles
    this.#viewport = viewport
    this.#corner = [nearLongitude(bounds[0]), bounds[3]]
  }

  /** The first is the finest. Plain numbers are given a second, with only the digits that show. */
  tariffs(): Tariff[] {
    const { escaped } = this.#request.provider
    const visibleDigits = Math.max(0, Math.ceil(Math.log10(this.#viewport.pixelsPerDegree / PLAIN_CELL_PIXELS)))
    const precisions = escaped ? [POLYLINE_PRECISION] : [Math.max(POLYLINE_PRECISION, visibleDigits), visibleDigits]
    return precisions.map((precision) => this.#tariff(precision))
  }

  overlaysOf({ paths, markers }: Drawing): Overlays {
    const { provider } = this.#request
    return {
      paths: paths.flatMap(({ xy, style, isStroked, isFilled }) => {
        const { stroke, fill, width } = this.#styles[style]
        return splitFor(provider, {
          xy,
          width,
          stroke: isStroked ? stroke : undefined,
          fill: isFilled ? fill : undefined,
        })
      }),
      markers: markers.map(({ x, y, style }) => {
        const isKept = Math.abs(x) <= (provider.antimeridian === 'continuous' ? 360 : 180)
        return { ...this.#styles[style].marker, x: isKept ? x : roundTo(nearLongitude(x), 6), y }
      }),
    }
  }

  /** Undefined if the overlays break one of the provider's limits on counts. */
  urlOf(overlays: Overlays, precision: number): string | undefined {
    const { provider, name, key, baseUrl, style, width, height, scale, padding } = this.#request
    const { maxPaths = Infinity, maxMarkers = Infinity, maxOverlays = Infinity, maxPathPoints = Infinity } = provider
    const { paths, markers } = overlays
    if (paths.length > maxPaths || markers.length > maxMarkers || paths.length + markers.length > maxOverlays)
      return undefined
    if (paths.some(({ xy }) => xy.length / 2 > maxPathPoints)) return undefined
    const view = this.#viewport.stated
    const url = provider.write({ paths, markers, baseUrl, style, width, height, scale, padding, view, precision })
    return url && withKey(url, name, key)
  }

  #tariff(precision: number): Tariff {
    const { provider, maxLength, signed } = this.#request
    const {
      escaped,
      maxPaths = Infinity,
      maxMarkers = Infinity,
      maxOverlays = Infinity,
      maxPathPoints = Infinity,
    } = provider
    const lengthOf = (drawing: Drawing): number =>
      (this.urlOf(this.overlaysOf(drawing), precision)?.length ?? Infinity) + (signed ? SIGNATURE_LENGTH : 0)
    const plainPoint = this.#corner.map(
      (value) => formatNumber(Math.trunc(value)).length + (precision && precision + 0.9),
    )
    return {
      ...{ maxLength, precision, maxPaths, maxMarkers, maxOverlays, maxPathPoints, lengthOf },
      pointPrice: escaped
        ? new Uint8Array(64).map((_, chunk) =>
            escaped.includes(String.fromCharCode(chunk + FIRST_POLYLINE_CHAR)) ? 3 : 1,
          )
        : plainPoint[0] + plainPoint[1] + PIPE.length + 1,
      pathPrice: (style, isStroked, isFilled) => {
        const key = (style * 4 + Number(isStroked) * 2 + Number(isFilled)) * 16 + precision
        const path: DrawnPath = { xy: Float64Array.from(this.#corner), style, isStroked, isFilled }
        const price =
          this.#pathPrices.get(key) ??
          lengthOf({ paths: [path, path], markers: [] }) - lengthOf({ paths: [path], markers: [] })
        this.#pathPrices.set(key, price)
        return price
      },
      markerPrice: (marker: DrawnMarker) =>
        lengthOf({ paths: [], markers: [marker, marker] }) - lengthOf({ paths: [], markers: [marker] }),
    }
  }
}
