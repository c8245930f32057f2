import geographiclib from 'geographiclib-geodesic'
import type { Way } from './antimeridian.ts'
import { type Geometry, type Model, POINT, POLYGON, type Span } from './model.ts'

const { Geodesic } = geographiclib

/** An edge that runs as written is followed in steps of this many degrees, each of them a geodesic. */
const PLAIN_STEP = 0.25

export interface Measures {
  /** Null if a polygon's holes outweigh its shell. */
  area: number | null
  length: number
}

/** Area, and the length of all lines and rings, on the WGS 84 ellipsoid. `ways` is from `longEdgeWays`. */
export function geodesicMeasures(model: Model, { firstPart, endPart }: Geometry, ways: Map<number, Way>): Measures {
  const { xy, ringOffsets, partOffsets, partKinds } = model
  const totals = { area: 0, length: 0 }
  for (let part = firstPart; part < endPart; part++) {
    if (partKinds[part] === POINT) continue
    let area = 0
    let polarRings = 0
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      const span: Span = [ringOffsets[ring], ringOffsets[ring + 1]]
      const own =
        ways.get(ring) === 'plain' ? plainMeasures(xy, span) : shortMeasures(xy, span, partKinds[part] === POLYGON)
      totals.length += own.length
      polarRings += Number(ways.get(ring) === 'polar')
      if (partKinds[part] === POLYGON) area += Math.abs(own.area) * (ring === partOffsets[part] ? 1 : -1)
    }
    // Of two rings round a pole, either may be the nearer.
    totals.area += area >= 0 || polarRings > 1 ? Math.abs(area) : Number.NaN
  }
  return { area: Number.isNaN(totals.area) ? null : totals.area, length: totals.length }
}

function shortMeasures(xy: Float64Array, [start, end]: Span, isRing: boolean): { area: number; length: number } {
  const path = Geodesic.WGS84.Polygon(!isRing)
  for (let point = start; point < end; point++) path.AddPoint(xy[point * 2 + 1], xy[point * 2])
  const { perimeter, area = 0 } = path.Compute(false, true)
  return { area, length: perimeter }
}

/** Sums the areas between each step and the equator, which holds for a ring of any size. */
function plainMeasures(xy: Float64Array, [start, end]: Span): { area: number; length: number } {
  const totals = { area: 0, length: 0 }
  for (let point = start + 1; point < end; point++) {
    const [ax, ay, bx, by] = xy.subarray(point * 2 - 2, point * 2 + 2)
    const steps = Math.abs(bx - ax) > 180 ? Math.ceil(Math.abs(bx - ax) / PLAIN_STEP) : 1
    const at = (step: number): [number, number] => [ay + ((by - ay) * step) / steps, ax + ((bx - ax) * step) / steps]
    for (let step = 0; step < steps; step++) {
      const { s12 = 0, S12 = 0 } = Geodesic.WGS84.Inverse(
        ...at(step),
        ...at(step + 1),
        Geodesic.DISTANCE | Geodesic.AREA,
      )
      totals.length += s12
      totals.area += S12
    }
  }
  return totals
}
