import { unlessRefused } from '../errors.ts'
import type { ReadOptions } from '../formats/format.ts'
import { polylineSpans } from '../formats/polyline.ts'
import { encodePolyline } from '../formats/polyline-codec.ts'
import { type Input, readModel } from '../formats/read.ts'
import { lengthOf } from '../formats/text/pieces.ts'
import { wktWriterOf } from '../formats/wkt-write.ts'
import { type Antimeridian, longEdgeWays, type Way } from '../geometry/antimeridian.ts'
import { geodesicMeasures } from '../geometry/geodesic.ts'
import {
  collectionOf,
  type Feature,
  type Geometry,
  type GeometryType,
  leavesOf,
  type Model,
  POLYGON,
  type Properties,
  pointsOf,
} from '../geometry/model.ts'
import { type Bounds, boundsOf, centroidOf } from '../geometry/planar.ts'
import { toLngLat } from '../geometry/reference-system.ts'
import { findFeature } from '../geometry/select.ts'
import { parseOptions } from './options.ts'
import { INSPECT_OPTIONS } from './schemas.ts'

export interface InspectOptions extends ReadOptions {
  /** `complexity` puts the longest WKT first. */
  sort?: 'complexity'
  /** `multipart-with-holes` keeps multipolygons with more rings than parts. */
  only?: 'multipart-with-holes'
  /** An edge of over 180 degrees goes the `short` way round (the default), or is measured `plain`, as written. */
  antimeridian?: Antimeridian
}

/** Each figure is the one that the PostGIS function named beside it gives. */
export interface FeatureReport {
  index: number
  id: string | number | null
  properties: Properties
  type: GeometryType | null
  /** ST_NumGeometries */
  parts: number
  /** ST_NRings: the rings of polygons. */
  rings: number
  holes: number
  /** ST_NPoints */
  points: number
  bbox: Bounds | null
  /** ST_Centroid */
  centroid: [number, number] | null
  /** ST_Area of the geography. Null unless the coordinates are longitude and latitude. */
  areaSquareMetres: number | null
  /** ST_Length plus ST_Perimeter of the geography. Null unless the coordinates are longitude and latitude. */
  lengthMetres: number | null
  wktLength: number
  /** Of its polylines at precision 5, unescaped and without line ends. */
  encodedLength: number | null
}

export interface Inspection {
  features: FeatureReport[]
  warnings: string[]
}

/**
 * Counts and measures each feature.
 *
 * @example
 * inspect(districts, { sort: 'complexity' }).features[0].properties // the most intricate district
 */
export function inspect(input: Input, options: InspectOptions = {}): Inspection {
  const { features, warnings } = inspectEach(input, options)
  return { features: [...features], warnings: [...warnings] }
}

/** `inspect`, for callers that stream the result. The warnings are complete once the features have been gone through. */
export function inspectEach(
  input: Input,
  given: InspectOptions,
): { features: Iterable<FeatureReport>; warnings: Set<string> } {
  const options = parseOptions<InspectOptions>(INSPECT_OPTIONS, given)
  const whole = readModel(input, { ...options, feature: undefined })
  const firstIndex = options.feature === undefined ? 0 : findFeature(whole, options.feature).index
  const model = readModel(whole, { feature: options.feature })
  const warnings = new Set(model.warnings)
  const lngLat = unlessRefused(() => toLngLat(model, 'Measuring', () => undefined))
  if (!lngLat) warnings.add('The coordinates are not longitude and latitude, so there are no areas or lengths.')
  const ways = lngLat ? longEdgeWays(lngLat, options.antimeridian, (message) => warnings.add(message)) : new Map()
  const chosen = [...model.features.keys()].filter(
    (index) => !options.only || isMultipartWithHoles(model, model.features[index]),
  )
  const wktOf = wktWriterOf(model)
  const wktLengths = new Uint32Array(model.features.length)
  for (const index of chosen) {
    const { geometry } = model.features[index]
    if (geometry) wktLengths[index] = lengthOf(wktOf(geometry))
  }
  if (options.sort) chosen.sort((a, b) => wktLengths[b] - wktLengths[a])
  function* features(): Generator<FeatureReport> {
    for (const index of chosen) {
      const each = report(model, lngLat, ways, model.features[index], firstIndex + index, wktLengths[index])
      if (lngLat && each.areaSquareMetres === null)
        warnings.add("A polygon's holes are larger than its shell, so it has no area.")
      yield each
    }
  }
  return { features: features(), warnings }
}

function report(
  model: Model,
  lngLat: Model | undefined,
  ways: Map<number, Way>,
  feature: Feature,
  index: number,
  wktLength: number,
): FeatureReport {
  const geometry = feature.geometry ?? collectionOf([], 0, 0)
  const { firstPart, endPart } = geometry
  const span = pointsOf(model, firstPart, endPart)
  const points = span[1] - span[0]
  const { rings, shells } = countRings(model, geometry)
  const measures = lngLat && geodesicMeasures(lngLat, geometry, ways)
  return {
    index,
    id: feature.id ?? null,
    properties: feature.properties ?? {},
    type: feature.geometry?.type ?? null,
    parts: points === 0 ? 0 : (geometry.geometries?.length ?? endPart - firstPart),
    rings,
    holes: rings - shells,
    points,
    bbox: points > 0 ? boundsOf(model.xy, span) : null,
    centroid: centroidOf(model, geometry),
    areaSquareMetres: measures?.area ?? null,
    lengthMetres: measures?.length ?? null,
    wktLength,
    encodedLength: lngLat ? encodedLength(lngLat, geometry) : null,
  }
}

function countRings(
  { partKinds, partOffsets }: Model,
  { firstPart, endPart }: Geometry,
): { rings: number; shells: number } {
  const counts = { rings: 0, shells: 0 }
  for (let part = firstPart; part < endPart; part++) {
    const rings = partKinds[part] === POLYGON ? partOffsets[part + 1] - partOffsets[part] : 0
    counts.rings += rings
    counts.shells += Math.min(rings, 1)
  }
  return counts
}

/** A collection of polygons counts, as that is how KML and some GeoJSON spell a multipolygon. */
function isMultipartWithHoles(model: Model, { geometry }: Feature): boolean {
  if (!geometry || geometry.type === 'Polygon') return false
  const { rings, shells } = countRings(model, geometry)
  return rings > shells && leavesOf(geometry).every(({ type }) => type.endsWith('Polygon'))
}

function encodedLength(model: Model, geometry: Geometry): number {
  return polylineSpans(model, geometry).reduce(
    (length, [start, end]) => length + encodePolyline(model.xy.subarray(start * 2, end * 2)).length,
    0,
  )
}
