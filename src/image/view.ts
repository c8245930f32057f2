// Where places fall in the image.
import { latitudeAt, mercatorY } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import type { Transform } from '../kernel/canvas.ts'
import type { PictureRequest } from '../map/request.ts'
import type { Viewport } from '../map/viewport.ts'

/** Its pixels are the PNG's own, so there are `scale` of them to each that the options speak of. */
export class View {
  readonly width: number
  readonly height: number
  readonly scale: number
  readonly zoom: number
  readonly longitude: number
  readonly latitude: number
  readonly pixelsPerDegree: number
  readonly #middle: number

  constructor(
    { width, height, scale }: Pick<PictureRequest, 'width' | 'height' | 'scale'>,
    { centre, pixelsPerDegree }: Pick<Viewport, 'centre' | 'pixelsPerDegree'>,
    zoom: number,
  ) {
    this.width = Math.round(width * scale)
    this.height = Math.round(height * scale)
    this.scale = scale
    this.zoom = zoom
    this.longitude = centre[0]
    this.latitude = centre[1]
    this.pixelsPerDegree = pixelsPerDegree * scale
    this.#middle = mercatorY(this.latitude)
  }

  /** The zoom whose pixels are as fine as this image's. */
  get detail(): number {
    return this.zoom + Math.log2(this.scale)
  }

  xOf(longitude: number): number {
    return this.width / 2 + (longitude - this.longitude) * this.pixelsPerDegree
  }

  /** `northing` is what `mercatorY` gives. */
  yOf(northing: number): number {
    return this.height / 2 - (northing - this.#middle) * this.pixelsPerDegree
  }

  /** The image's edges, or those of a frame this many pixels outside them. */
  bounds(margin = 0): Bounds {
    const [across, down] = [this.width, this.height].map((side) => (side / 2 + margin) / this.pixelsPerDegree)
    return [
      this.longitude - across,
      latitudeAt(this.#middle - down),
      this.longitude + across,
      latitudeAt(this.#middle + down),
    ]
  }

  /** The degrees to add to longitudes from `west` to `east`, for each copy of the world on which some of them show. */
  shiftsOf(west: number, east: number, margin = 0): number[] {
    const [left, , right] = this.bounds(margin)
    const first = Math.ceil((left - east) / 360)
    return Array.from({ length: Math.floor((right - west) / 360) - first + 1 }, (_, turn) => (first + turn) * 360)
  }

  /** For longitudes and latitudes, which are drawn `shift` degrees further east. */
  transform(shift: number): Transform {
    const origin: Transform['origin'] = [this.longitude - shift, this.latitude]
    return { x: this.width / 2, y: this.height / 2, scale: this.pixelsPerDegree, origin }
  }
}

export function overlaps(a: Bounds, b: Bounds, shift: number): boolean {
  return a[0] + shift <= b[2] && a[2] + shift >= b[0] && a[1] <= b[3] && a[3] >= b[1]
}
