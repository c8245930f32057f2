import geographiclib from 'geographiclib-geodesic'
import { type Geometry, type Model, POINT, POLYGON, ringsOf } from './model.ts'

/** Area, and the length of all lines and rings, on the WGS 84 ellipsoid. */
export function geodesicMeasures(model: Model, { firstPart, endPart }: Geometry): { area: number; length: number } {
  const { xy } = model
  const totals = { area: 0, length: 0 }
  for (let part = firstPart; part < endPart; part++) {
    const kind = model.partKinds[part]
    if (kind === POINT) continue
    for (const [index, [start, end]] of ringsOf(model, part).entries()) {
      const path = geographiclib.Geodesic.WGS84.Polygon(kind !== POLYGON)
      for (let point = start; point < end; point++) path.AddPoint(xy[point * 2 + 1], xy[point * 2])
      const { perimeter, area = 0 } = path.Compute(false, true)
      totals.length += perimeter
      totals.area += index === 0 ? Math.abs(area) : -Math.abs(area)
    }
  }
  return totals
}
