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
  const positions = ([start, end]: Span): number[][] =>
    Array.from({ length: end - start }, (_, index) => {
      const point = start + index
      const position = [model.xy[point * 2], model.xy[point * 2 + 1]]
      if (Number.isFinite(model.z?.[point])) position[2] = model.z?.[point] as number
      if (withMeasures && geometry.hasM && Number.isFinite(model.m?.[point])) position[3] = model.m?.[point] as number
      return position
    })
  const parts = Array.from({ length: endPart - firstPart }, (_, index) => {
    const part = firstPart + index
    if (model.partKinds[part] === POLYGON) return ringsOf(model, part).map(positions)
    const run = positions(pointsOf(model, part))
    return model.partKinds[part] === POINT ? (run[0] ?? []) : run
  })
  return { type, coordinates: isMulti(type) ? parts : parts[0] } as GeoJson.Geometry
}
