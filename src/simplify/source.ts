// The first stage: the shapes go into the kernel, as integers, and are cut into arcs.
import { mercatorY } from '../geometry/mercator.ts'
import type { Shapes } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import { isOnGrid, roundTo } from '../geometry/rounding.ts'
import { withKernel } from '../kernel/kernel.ts'
import { type Arcs, KernelSource, type Plane } from '../kernel/source.ts'
import { LIMITS } from '../limits.ts'

/** The kernel adds and multiplies coordinates exactly, which works while they stay below this. */
const MAX_UNITS = 2 ** 30
const MAX_DIGITS = 12
const MAX_EXTRA_DIGITS = 6
/** Room round a map's shapes for vertices to be nudged into, as a share of their size. */
const MARGIN = 0.1
/** In cells: more than adding 360 degrees can shift a number. */
const TIE_WIDTH = 1e-6
/** Each visit to a node takes memory. A file has fewer to spare, as it keeps every border. Both grow with `maxPoints`. */
const MAX_NODE_VISITS = { map: 200_000, file: 120_000 }

export interface Space {
  bounds: Bounds
  /** Decimal places that the output is rounded to, if it is. */
  digits?: number
  /** For a file: the numbers as its writer will get them, and whether it rounds them as decimals or as a polyline. */
  written?: { xy: Float64Array; isDecimal: boolean }
  /** Distances are Mercator pixels, or else metres. */
  isMercator: boolean
  perDegree: number
  /** Whether edges will be drawn straight in Mercator, and not in degrees. */
  isMap: boolean
  /** Whether rings are to be taken one by one, without looking for shared borders. */
  isUnshared?: boolean
}

export class Source extends KernelSource {
  readonly shapes: Shapes
  readonly space: Space
  readonly arcs: Arcs

  constructor(kernel: KernelSource['kernel'], shapes: Shapes, space: Space) {
    const { xy, ringOffsets, partOffsets, partKinds, maxPoints = 0 } = shapes
    super(kernel, planeFor(xy, space), xy, ringOffsets, tieBreaker(space))
    const ringKinds = new Uint8Array(ringOffsets.length - 1)
    for (let part = 0; part < partKinds.length; part++) {
      for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) ringKinds[ring] = partKinds[part]
    }
    this.shapes = shapes
    this.space = space
    const maxVisits = MAX_NODE_VISITS[space.isMap ? 'map' : 'file'] * Math.max(1, maxPoints / LIMITS.points)
    this.arcs = this.findArcs(ringKinds, space.isUnshared ? -1 : maxVisits)
  }
}

/** The source may be simplified any number of times, until `job` returns. */
export function withSource<T>(shapes: Shapes, space: Space, job: (source: Source) => T): T {
  return withKernel((kernel) => job(new Source(kernel, shapes, space)), shapes.xy.length / 2)
}

/** Moves each number that lies halfway between two cells a little towards the one that the writer will choose. */
function tieBreaker({ digits, written }: Space): ((batch: Float64Array, first: number) => void) | undefined {
  if (digits === undefined || !written) return undefined
  const factor = 10 ** digits
  return (batch, first) => {
    for (let at = 0; at < batch.length; at++) {
      const value = written.xy[first + at]
      const cells = value * factor
      if (Math.abs(cells - Math.floor(cells) - 0.5) > TIE_WIDTH) continue
      const rounded = written.isDecimal
        ? roundTo(value, digits)
        : (Math.sign(cells) * Math.round(Math.abs(cells))) / factor
      batch[at] += (rounded - value) * TIE_WIDTH * 4
    }
  }
}

/** The finest grid on which the shapes still fit in the kernel's integers. */
function planeFor(xy: Float64Array, { bounds, digits, written, isMercator, perDegree, isMap }: Space): Plane {
  const [west, south, east, north] = bounds
  const cell = 10 ** -Math.min(digits ?? MAX_DIGITS, MAX_DIGITS)
  const [xMargin, yMargin] = [east - west, north - south].map((size) => size * (isMap ? MARGIN : 0) + 2 * cell)
  const box: Bounds = [west - xMargin, south - yMargin, east + xMargin, north + yMargin]
  const height = isMercator ? mercatorY(box[3]) - mercatorY(box[1] - cell) : 0
  const extent = Math.max(box[2] - box[0], box[3] - box[1], height) + 2 * cell
  // A double has about 15 digits in all, which matters to projected coordinates.
  const spare = 15 - Math.ceil(Math.log10(Math.max(...box.map(Math.abs))))
  const finest = Math.min(
    MAX_DIGITS,
    spare,
    Math.floor(Math.log10(MAX_UNITS / extent)),
    (digits ?? MAX_DIGITS) + MAX_EXTRA_DIGITS,
  )
  const hasCells = digits !== undefined && digits <= finest
  const isVerbatim = !isMap && (digits === undefined || isOnGrid(written?.xy ?? xy, digits))
  const cellDigits = hasCells ? digits : finest
  return {
    digits: cellDigits,
    step: 10 ** (finest - cellDigits),
    box,
    perDegree,
    isMercator,
    isMap,
    hasCells,
    isVerbatim,
  }
}
