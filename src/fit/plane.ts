import { mercatorY } from '../geometry/mercator.ts'
import type { Shapes } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import { withKernel } from '../kernel/kernel.ts'
import { type Plane, Source } from '../kernel/source.ts'

/** The kernel subtracts and multiplies coordinates exactly, which works while they stay below this. */
const MAX_UNITS = 2 ** 30
const MAX_DIGITS = 12
const MAX_EXTRA_DIGITS = 6
/** Room round the geometry for vertices to be nudged into, as a share of its size. */
const MARGIN = 0.1

export interface Space {
  bounds: Bounds
  /** Decimal places that the output is rounded to, if it is. */
  precision?: number
  isMercator: boolean
  /** Pixels or metres. */
  perDegree: number
}

export function withSource<T>(shapes: Shapes, space: Space, job: (source: Source) => T): T {
  return withKernel(
    (kernel) => job(new Source(kernel, planeFor(space), shapes.xy, shapes.ringOffsets)),
    shapes.xy.length / 2,
  )
}

/** The finest grid on which the geometry still fits in the kernel's integers. */
function planeFor({ bounds: [west, south, east, north], precision, isMercator, perDegree }: Space): Plane {
  const cell = 10 ** -(precision ?? MAX_DIGITS)
  const [xMargin, yMargin] = [east - west, north - south].map((size) => size * MARGIN + 2 * cell)
  const box: Bounds = [west - xMargin, Math.max(-90, south - yMargin), east + xMargin, Math.min(90, north + yMargin)]
  const extent = Math.max(box[2] - box[0], box[3] - box[1], mercatorY(box[3]) - mercatorY(box[1]))
  const digits = Math.min(
    MAX_DIGITS,
    Math.floor(Math.log10(MAX_UNITS / extent)),
    (precision ?? MAX_DIGITS) + MAX_EXTRA_DIGITS,
  )
  const gridDigits = Math.min(precision ?? digits, digits)
  return { precision: gridDigits, step: 10 ** (digits - gridDigits), box, isMercator, perDegree }
}

/** The cell of the output's grid, `factor` to a degree, that a value is written as. */
export function cellOf(degrees: number, factor: number): number {
  return degrees < 0 ? -Math.round(-degrees * factor) : Math.round(degrees * factor)
}

export function intersection(a: Bounds, b: Bounds): Bounds {
  return [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])]
}

/** Each ring's kind, which is its part's. */
export function ringKindsOf({ partKinds, partOffsets, ringOffsets }: Shapes): Uint8Array {
  const kinds = new Uint8Array(ringOffsets.length - 1)
  for (let part = 0; part < partKinds.length; part++) {
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) kinds[ring] = partKinds[part]
  }
  return kinds
}
