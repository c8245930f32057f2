// What the GeoJSON writer would write, as objects, without the text in between.
import type * as GeoJson from 'geojson'
import { type Feature, type Model, ringsOf, type Span } from '../../geometry/model.ts'
import { geometryOf } from '../../geometry/nested.ts'
import { roundTo } from '../../geometry/rounding.ts'
import { formatTime, hasTimes, TIMES_PROPERTY } from '../point-times.ts'
import { range } from '../text/pieces.ts'
import { crsOf } from './geojson-write.ts'

export function geoJsonObjectsOf(source: Model, digits: number | undefined): GeoJson.GeoJSON {
  const rounded = (value: number): number => roundTo(value, digits)
  const model = digits === undefined ? source : { ...source, xy: source.xy.map(rounded), z: source.z?.map(rounded) }
  const { features, container } = model
  const crs = crsOf(model)
  if (container === 'collection' || features.length !== 1) {
    const members = features.map((feature) => featureOf(model, feature))
    return { type: 'FeatureCollection', ...crs, ...model.foreignMembers, features: members }
  }
  const [only] = features
  const object = container === 'geometry' && only.geometry ? geometryOf(model, only.geometry) : featureOf(model, only)
  return Object.assign(object, crs)
}

function featureOf(model: Model, feature: Feature): GeoJson.Feature {
  const { geometry, id, properties = {}, foreignMembers } = feature
  const isTimed = model.m && hasTimes(feature)
  return {
    type: 'Feature',
    ...(id !== undefined && { id }),
    properties: isTimed ? { ...properties, [TIMES_PROPERTY]: { times: timesIn(model, feature) } } : properties,
    ...foreignMembers,
    geometry: (geometry && geometryOf(model, geometry)) as GeoJson.Geometry,
  }
}

/** A list for a single line, and a list of lists for several. */
function timesIn(model: Model, { geometry }: Feature): unknown[] {
  const list = (span: Span): unknown[] => Array.from(range(...span), (point) => formatTime(model.m?.[point]) ?? null)
  const lines = geometry ? ringsOf(model, geometry.firstPart, geometry.endPart).map(list) : []
  return geometry?.type === 'LineString' ? (lines[0] ?? []) : lines
}
