// The model as GeoJSON objects, for map libraries that want an array for every point.
import type * as GeoJson from 'geojson'
import { type Geometry, isMulti, type Model, POINT, POLYGON, pointsOf, ringsOf, type Span } from './model.ts'

export function geoJsonOf(model: Model): GeoJson.GeoJSON {
  const features = model.features.map(({ geometry, id, properties }) => ({
    type: 'Feature',
    ...(id !== undefined && { id }),
    properties: properties ?? {},
    geometry: geometry && geometryOf(model, geometry),
  })) as GeoJson.Feature[]
  if (model.container === 'collection' || features.length !== 1) return { type: 'FeatureCollection', features }
  return (model.container === 'geometry' && features[0].geometry) || features[0]
}

/** With `withMeasures`, a measure is a position's fourth number, after a height that may be undefined. */
export function geometryOf(model: Model, geometry: Geometry, withMeasures = false): GeoJson.Geometry {
  const { type, firstPart, endPart, geometries } = geometry
  if (geometries)
    return { type: 'GeometryCollection', geometries: geometries.map((each) => geometryOf(model, each, withMeasures)) }
  const z = geometry.hasZ ? model.z : undefined
  const m = withMeasures && geometry.hasM ? model.m : undefined
  const positions = (span: Span): number[][] => {
    const list = positionsOf(model.xy, span)
    for (let index = 0, point = span[0]; (z || m) && point < span[1]; index++, point++) {
      // Adding to an array would leave it with room for 16 more.
      if (z && !Number.isNaN(z[point])) list[index] = [list[index][0], list[index][1], z[point]]
      if (m && !Number.isNaN(m[point])) list[index][3] = m[point]
    }
    return list
  }
  const parts: unknown[] = []
  for (let part = firstPart; part < endPart; part++) {
    const kind = model.partKinds[part]
    if (kind === POLYGON) parts.push(ringsOf(model, part).map(positions))
    else parts.push(kind === POINT ? (positions(pointsOf(model, part))[0] ?? []) : positions(pointsOf(model, part)))
  }
  return { type, coordinates: isMulti(type) ? parts : parts[0] } as GeoJson.Geometry
}

function positionsOf(xy: Float64Array, [start, end]: Span): number[][] {
  const list = new Array<number[]>(end - start)
  for (let index = 0, at = start * 2; index < list.length; index++, at += 2) list[index] = [xy[at], xy[at + 1]]
  return list
}
