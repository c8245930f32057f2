import {
  type Feature,
  type Geometry,
  isMulti,
  type Model,
  POINT,
  POLYGON,
  type Properties,
  pointsOf,
  ringsOf,
  type Span,
} from '../../geometry/model.ts'
import { WGS84 } from '../../geometry/reference-system.ts'
import type { Writer } from '../format.ts'
import { hasTimes, TIMES_PROPERTY, timesAsJson, warnOfStaleTimes } from '../point-times.ts'
import { encodePolyline } from '../polyline-codec.ts'
import { jsonPieces, openObject } from '../text/long-text.ts'
import { chain, range, wrap, wrapList } from '../text/pieces.ts'
import { PositionWriter } from '../text/positions.ts'

type Coordinates = (geometry: Geometry) => Iterable<string>

export const geoJsonWriter: Writer = {
  contentType: 'application/geo+json',
  holds: ['ids', 'properties', 'foreignMembers', 'z', 'times', 'srid'],
  needsValidParts: true,
  write(model, { digits }, warn) {
    warnOfStaleTimes(model, warn)
    const positions = new PositionWriter(model, { separator: ',', glue: '],[' }, digits)
    return documentOf(model, (geometry) => {
      const dimensions = { hasZ: geometry.hasZ, hasM: false }
      return nest(model, geometry, (span, isPoint) =>
        span[0] === span[1] ? ['[]'] : positions.list(span, dimensions, isPoint ? '[' : '[[', isPoint ? ']' : ']]'),
      )
    })
  },
}

export const geoJsonPolylineWriter: Writer = {
  contentType: 'application/json',
  needsLngLat: true,
  holds: ['ids', 'properties', 'foreignMembers', 'times', 'srid'],
  write(model, _options, warn) {
    warnOfStaleTimes(model, warn)
    const encoded = ([start, end]: Span): Iterable<string> =>
      jsonPieces(encodePolyline(model.xy.subarray(start * 2, end * 2)))
    return documentOf(model, (geometry) =>
      geometry.type === 'MultiPoint'
        ? encoded(pointsOf(model, geometry.firstPart, geometry.endPart))
        : nest(model, geometry, encoded),
    )
  },
}

function nest(
  model: Model,
  geometry: Geometry,
  run: (span: Span, isPoint: boolean) => Iterable<string>,
): Iterable<string> {
  const part = (index: number): Iterable<string> =>
    model.partKinds[index] === POLYGON
      ? wrapList('[', ringsOf(model, index), (ring) => run(ring, false), ']')
      : run(pointsOf(model, index), model.partKinds[index] === POINT)
  const { type, firstPart, endPart } = geometry
  return isMulti(type) ? wrapList('[', range(firstPart, endPart), part, ']') : part(firstPart)
}

/** The member, as GeoJSON's first edition had it, if the system is not the one that GeoJSON assumes. */
export function crsOf({ srid }: Model): Properties | undefined {
  return srid && srid !== WGS84 ? { crs: { type: 'name', properties: { name: `EPSG:${srid}` } } } : undefined
}

function documentOf(model: Model, coordinates: Coordinates): Iterable<string> {
  const { features, container } = model
  const crs = crsOf(model)
  if (container === 'collection' || features.length !== 1) {
    const list = wrapList('"features":[', features, (feature) => featureOf(model, feature, coordinates), ']}')
    return chain(openObject({ type: 'FeatureCollection', ...crs, ...model.foreignMembers }), list)
  }
  const [only] = features
  const isBare = container === 'geometry' && only.geometry
  return isBare ? geometryOf(isBare, coordinates, crs) : featureOf(model, only, coordinates, crs)
}

function* featureOf(model: Model, feature: Feature, coordinates: Coordinates, crs?: Properties): Generator<string> {
  const { geometry, id, properties = {}, foreignMembers } = feature
  if (model.m && hasTimes(feature)) {
    yield* openObject({ type: 'Feature', ...crs, id })
    yield '"properties":'
    yield* openObject({ ...properties, [TIMES_PROPERTY]: undefined })
    yield* wrap(`"${TIMES_PROPERTY}":{"times":`, timesAsJson(model, feature), '}},')
  } else {
    yield* openObject({ type: 'Feature', ...crs, id, properties, ...foreignMembers })
  }
  yield '"geometry":'
  yield* geometry ? geometryOf(geometry, coordinates) : ['null']
  yield '}'
}

function geometryOf(geometry: Geometry, coordinates: Coordinates, crs?: Properties): Iterable<string> {
  const open = `{"type":"${geometry.type}",${crs ? `"crs":${JSON.stringify(crs.crs)},` : ''}`
  if (!geometry.geometries) return wrap(`${open}"coordinates":`, coordinates(geometry), '}')
  return wrapList(`${open}"geometries":[`, geometry.geometries, (member) => geometryOf(member, coordinates), ']}')
}
