import type { Feature, Model, Warn } from '../geometry/model.ts'
import { toLngLat, WGS84 } from '../geometry/reference-system.ts'
import { flexPolylineWriter } from './flexpolyline.ts'
import { type FormatName, polylinePrecision, type Writer } from './format.ts'
import { esriWriter } from './json/esri-write.ts'
import { geoJsonPolylineWriter, geoJsonWriter } from './json/geojson-write.ts'
import { hasTimes } from './point-times.ts'
import { polylineWriter } from './polyline.ts'
import { tableWriter } from './table/write.ts'
import { withValidParts } from './valid-parts.ts'
import { ewkbWriter, wkbWriter } from './wkb-write.ts'
import { ewktWriter, wktWriter } from './wkt-write.ts'
import { gpxWriter } from './xml/gpx-write.ts'
import { kmlWriter } from './xml/kml-write.ts'

const WRITERS: Partial<Record<FormatName, Writer>> = {
  wkt: wktWriter,
  ewkt: ewktWriter,
  wkb: wkbWriter,
  ewkb: ewkbWriter,
  geojson: geoJsonWriter,
  'geojson-polyline': geoJsonPolylineWriter,
  esri: esriWriter,
  kml: kmlWriter,
  gpx: gpxWriter,
  csv: tableWriter(',', 'text/csv; charset=utf-8'),
  tsv: tableWriter('\t', 'text/tab-separated-values; charset=utf-8'),
  flexpolyline: flexPolylineWriter,
}

export const BINARY = 'application/octet-stream'
export const CONTENT_TYPES = [...new Set(Object.values(WRITERS).map(({ contentType }) => contentType)), BINARY]

export function writerFor(format: FormatName): Writer {
  return WRITERS[format] ?? polylineWriter(polylinePrecision(format) as number)
}

/** The model in a system that the format can hold. Warns of everything else that it cannot. */
export function prepareFor(format: FormatName, source: Model, warn: Warn): Model {
  const { needsLngLat, needsValidParts, holds } = writerFor(format)
  const model = needsLngLat ? toLngLat(source, `to=${format}`, warn) : source
  const anyFeature = (test: (feature: Feature) => unknown): boolean => model.features.some(test)
  const contents: [Writer['holds'][number], string, unknown][] = [
    ['ids', 'ids', anyFeature(({ id }) => id !== undefined)],
    ['properties', 'properties', anyFeature(({ properties }) => properties && Object.keys(properties).length > 0)],
    ['foreignMembers', 'foreign members', model.foreignMembers || anyFeature((feature) => feature.foreignMembers)],
    ['z', 'heights (Z)', anyFeature(({ geometry }) => geometry?.hasZ)],
    ['m', 'measures (M)', anyFeature(({ geometry }) => geometry?.hasM)],
    ['times', 'the times of points', model.m && anyFeature(hasTimes)],
    ['srid', `SRID ${model.srid}`, (model.srid ?? WGS84) !== WGS84],
  ]
  const lost = contents.filter(([what, , isPresent]) => isPresent && !holds.includes(what)).map(([, name]) => name)
  if (lost.length > 0) warn(`Left out what ${format} cannot hold: ${lost.join(', ')}.`)
  if (format.startsWith('geojson') && model.container === 'geometry' && anyFeature(hasTimes)) {
    warn('Left out the times of points, as a bare geometry has no properties. With groupBy, it is a feature.')
  }
  if (model.reprojection && model.srid === undefined) {
    warn('Left out the coordinate system, which has no EPSG code. For longitude and latitude, pass toSrid=4326.')
  }
  return needsValidParts ? withValidParts(model, format, warn) : model
}
