// How degrees become the kernel's integers. These are finer than the output's grid by a whole `step`.
import { INTEGER_BIAS, nearestInteger, roundAwayBiased } from '../../codec/grid'
import { pinned } from '../../lanes'
import { record, Slice } from '../../memory'
import { mercatorY, stretchAt } from '../../spatial/mercator'

/** A point has an x, a latitude, and a y in which distances are measured: Mercator's, or the latitude again. */
@unmanaged
export class Plane {
  /** Cells of the output's grid in a degree. */
  factor: f64
  step: i32
  inverseStep: f64
  degreesPerUnit: f64
  /** The origin, in cells. */
  west: f64
  south: f64
  southY: f64
  /** One integer, in pixels, or in metres along a meridian. */
  unit: f64
  isMercator: bool
  /** Whether the output's edges are straight in Mercator, as on a map, and not in degrees, as in a file. */
  isMap: bool
  /** Whether the output is rounded to the cells. If not, it has more digits than the integers do. */
  hasCells: bool
  /** Whether a source segment comes out exactly as it went in. */
  isVerbatim: bool

  /**
   * The cell that an x or a latitude rounds to.
   */
  @inline
  cellOf(value: i32): i32 {
    return nearestInteger(<f64>value * this.inverseStep)
  }

  @inline
  round(value: i32): i32 {
    return this.cellOf(value) * this.step
  }

  @inline
  degreesNorth(lat: i32): f64 {
    return (<f64>lat + this.south * this.step) * this.degreesPerUnit
  }

  yOf(lat: i32): i32 {
    if (!this.isMercator) return lat
    return nearestInteger((mercatorY(this.degreesNorth(lat)) - this.southY) * (this.factor * this.step))
  }

  /** How much y grows for each unit of latitude. */
  stretchAt(lat: i32): f64 {
    return this.isMercator ? stretchAt(this.degreesNorth(lat)) : 1
  }

  /** Points keep within the cell that they themselves round to, so that rounding twice gives what rounding once would. */
  project(xy: usize, count: i32, xs: Slice<i32>, lats: Slice<i32>, ys: Slice<i32>, first: i32): void {
    const bias = pinned(f64x2.splat(INTEGER_BIAS))
    const lowestBit = pinned(i64x2.splat(1))
    const factor = f64x2.splat(this.factor)
    const steps = f64x2.splat(this.step)
    const most = f64x2.splat((this.step - 1) >> 1)
    const least = f64x2.neg(most)
    const origin = f64x2.add(f64x2(this.west, this.south), bias)
    for (let index = 0; index < count; index++) {
      const cells = f64x2.mul(v128.load(xy + ((<usize>index) << 4)), factor)
      const biased = roundAwayBiased(cells, lowestBit, bias)
      const rest = f64x2.pmin(most, f64x2.pmax(least, f64x2.mul(f64x2.sub(cells, f64x2.sub(biased, bias)), steps)))
      const units = f64x2.add(f64x2.add(f64x2.mul(f64x2.sub(biased, origin), steps), rest), bias)
      xs[first + index] = i32x4.extract_lane(units, 0)
      lats[first + index] = i32x4.extract_lane(units, 2)
    }
    const offset = this.south * this.step
    const degreesPerUnit = this.degreesPerUnit
    const unitsPerDegree = this.factor * this.step
    const southY = this.southY
    for (let index = first, end = this.isMercator ? first + count : first; index < end; index++) {
      ys[index] = nearestInteger((mercatorY((<f64>lats[index] + offset) * degreesPerUnit) - southY) * unitsPerDegree)
    }
  }
}

export function createPlane(
  factor: f64,
  step: i32,
  west: f64,
  south: f64,
  perDegree: f64,
  isMercator: bool,
  isMap: bool,
  hasCells: bool,
  isVerbatim: bool,
): Plane {
  const plane = record<Plane>()
  plane.factor = factor
  plane.step = step
  plane.inverseStep = 1 / <f64>step
  plane.degreesPerUnit = 1 / (factor * step)
  plane.west = west
  plane.south = south
  plane.southY = mercatorY(south / factor)
  plane.unit = perDegree * plane.degreesPerUnit
  plane.isMercator = isMercator
  plane.isMap = isMap
  plane.hasCells = hasCells
  plane.isVerbatim = isVerbatim
  return plane
}
